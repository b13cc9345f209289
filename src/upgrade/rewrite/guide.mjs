// Checks many variants of a project in one process, where each costs a fraction of a cold run.
// Its answers only guide a search: the project's own checker has the last word.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** @typedef {import("typescript")} TypeScript */
/** @typedef {{ options: Record<string, boolean>, variants: Record<string, string>[], seconds: number | null }} Request */
/** @typedef {[file: string, line: number, column: number, code: number]} Place */

const [typescriptFolder = "", configPath = "", requestPath = ""] = process.argv.slice(2);
/** @type {TypeScript} */
const ts = createRequire(import.meta.url)(typescriptFolder);
/** @type {Request} */
const request = JSON.parse(readFileSync(requestPath, "utf8"));

// Left to itself, the heap would grow to hold several dead programs.
setFlagsFromString("--expose-gc");
/** @type {() => void} */
const collectGarbage = runInNewContext("gc");

const config = ts.getParsedCommandLineOfConfigFile(
  configPath,
  { ...request.options, noCheck: false, skipLibCheck: true },
  { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} },
);
if (!config) throw new Error(`${configPath} cannot be read`);
const { fileNames: rootNames, options, projectReferences = [] } = config;

const host = ts.createCompilerHost(options);
const parse = host.getSourceFile;
/** @type {Map<string, import("typescript").SourceFile | undefined>} */
const unedited = new Map();

/**
 * @param {Record<string, string>} texts
 * @returns {Place[]}
 */
function errorsWith(texts) {
  host.getSourceFile = (name, format) => {
    const text = texts[name];
    if (text !== undefined) return ts.createSourceFile(name, text, format);
    if (!unedited.has(name)) unedited.set(name, parse(name, format));
    return unedited.get(name);
  };
  const program = ts.createProgram({ rootNames, options, projectReferences, host });
  const own = program.getSourceFiles().filter((file) => !file.isDeclarationFile);
  return own
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .flatMap(({ file, start, code }) => {
      if (!file || start === undefined) return [];
      const { line, character } = file.getLineAndCharacterOfPosition(start);
      return [/** @type {Place} */ ([file.fileName, line + 1, character + 1, code])];
    });
}

/** @type {Place[][]} */
const answers = [];
for (const texts of request.variants) {
  if (process.uptime() > (request.seconds ?? Infinity)) break;
  answers.push(errorsWith(texts));
  collectGarbage();
}
process.stdout.write(JSON.stringify(answers));
