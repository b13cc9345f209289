// Runs Angular's compiler as ngc does, and prints as tsc does. ngc itself skips the templates while any script has an
// error, which would hide what a flag costs there. Arguments: the folder of @angular/compiler-cli, then those of tsc.
import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** @typedef {{ fileName: string, getLineAndCharacterOfPosition(at: number): { line: number, character: number } }} File */
/** @typedef {{ category: number, code: number, messageText: string, file?: File, start?: number }} Diagnostic */

const [folder = "", ...words] = process.argv.slice(2);
const require = createRequire(join(realpathSync(folder), "package.json"));
const ts = require("typescript");
const loaded = await import(pathToFileURL(require.resolve("@angular/compiler-cli")).href);
const ng = loaded.readConfiguration ? loaded : loaded.default;

/**
 * Prints the errors among them, and says whether there was one.
 * @param {Diagnostic[]} diagnostics
 */
function report(diagnostics) {
  const errors = diagnostics.filter(({ category }) => category === ts.DiagnosticCategory.Error);
  for (const { code, messageText, file, start = 0 } of errors) {
    const at = file?.getLineAndCharacterOfPosition(start);
    const place = at ? `${file?.fileName}(${at.line + 1},${at.character + 1}): ` : "";
    const message = ts.flattenDiagnosticMessageText(messageText, "\n").replaceAll(/\n(?! )/g, "\n  ");
    console.log(`${place}error ${`TS${code}`.replace("TS-99", "NG")}: ${message}`);
    process.exitCode = 1;
  }
  return errors.length > 0;
}

function check() {
  // Angular refuses to emit declarations alone, so the host drops the rest.
  const given = { ...ts.parseCommandLine(words).options, emitDeclarationOnly: false };
  // Without an `outDir`, the compiler would refuse to write over a JavaScript source.
  if (given.declarationDir) given.outDir = given.declarationDir;
  const { rootNames, options, errors } = ng.readConfiguration(given.project, given);
  // Unknown options hide nothing.
  if (report(errors.filter((/** @type {Diagnostic} */ error) => ![5023, 5025].includes(error.code)))) return;
  const host = ng.createCompilerHost({ options });
  const { readFile, writeFile } = host;
  /** @type {Set<string>} */
  const templates = new Set();
  host.readFile = (/** @type {string} */ name) => {
    if (name.endsWith(".html")) templates.add(name);
    return readFile.call(host, name);
  };
  host.writeFile = (/** @type {string} */ name, /** @type {unknown[]} */ ...rest) => {
    if (/\.d\.[cm]?ts$/.test(name)) writeFile(name, ...rest);
  };
  const program = ng.createProgram({ rootNames, options, host });
  if (report([...program.getTsOptionDiagnostics(), ...program.getNgOptionDiagnostics()])) return;
  if (report(program.getTsSyntacticDiagnostics())) return;
  report([...program.getTsSemanticDiagnostics(), ...program.getNgStructuralDiagnostics()]);
  report(program.getNgSemanticDiagnostics());
  if (!options.noEmit) report(program.emit({ forceEmit: true }).diagnostics);
  for (const { fileName } of program.getTsProgram().getSourceFiles()) {
    if (!fileName.endsWith(".ngtypecheck.ts")) console.log(fileName);
  }
  for (const name of templates) console.log(name);
}

check();
