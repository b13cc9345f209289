// The API of TypeScript 4 to 6, which runs in this process.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { ERROR, distinct, errorLine, firstErrors } from "../protocol.mjs";
import { programLoader } from "./programs.mjs";
import { projectOf } from "./project.mjs";
import { resultCache } from "./results.mjs";

/** @import ts from "typescript" */
/** @import { Compiler } from "../protocol.mjs" */
/** @import { Loaded } from "./programs.mjs" */

/** With these options a program emits JavaScript alone, with nothing that depends on comments or positions. */
const JAVASCRIPT_ONLY = {
  noEmit: false,
  noEmitOnError: false,
  emitDeclarationOnly: false,
  declaration: false,
  composite: false,
  removeComments: true,
  sourceMap: false,
  inlineSourceMap: false,
  outFile: undefined,
  out: undefined,
};

/**
 * @param {string} folder
 * @returns {Compiler | { noApi: string }}
 */
export function classicCompiler(folder) {
  // Plug'n'Play can load a file from its cache by path, but not a package's folder, and only for a file of the project.
  const entry = [`${folder}/lib/typescript.js`, `${folder}/index.js`].find((file) => existsSync(file));
  /** @type {typeof ts} */
  const api = entry ? createRequire(`${process.cwd()}/`)(entry) : {};
  if (typeof api.createProgram !== "function") return { noApi: `${folder} does not export one` };
  const load = programLoader(api);
  const resultsOf = resultCache(api);
  const [major = 0, minor = 0] = api.versionMajorMinor.split(".").map(Number);
  // From 5.6 the compiler can work out just the types that the output depends on.
  const emitOptions = { ...JAVASCRIPT_ONLY, ...((major > 5 || (major === 5 && minor >= 6)) && { noCheck: true }) };

  /** @param {readonly ts.Diagnostic[]} diagnostics */
  const lines = (diagnostics) =>
    diagnostics
      .filter(({ category }) => category === ERROR)
      .map(({ file, start = 0, length = 0, code, messageText }) => {
        const location = file && { file: file.fileName, length, ...file.getLineAndCharacterOfPosition(start) };
        return errorLine(location, code, api.flattenDiagnosticMessageText(messageText, "\n"));
      });

  /** @type {(loaded: Loaded, only: Set<string> | null) => string} */
  function check(loaded, only) {
    const { program } = loaded;
    const resultOf = resultsOf(loaded);
    const files = selected(program, only);
    const errors = firstErrors([
      () => lines(program.getSyntacticDiagnostics()),
      () => lines([...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()]),
      () => untilPlaceless(files, (file) => (resultOf(file).errors ??= lines(program.getSemanticDiagnostics(file)))),
    ]);
    for (const file of program.getCompilerOptions().noEmit ? [] : files.filter((it) => !it.isDeclarationFile)) {
      const declarations = (resultOf(file).declarations ??= declarationsOf(program, file));
      for (const [name, text] of declarations.files) api.sys.writeFile(name, text);
      errors.push(...declarations.errors);
    }
    const names = program.getSourceFiles().map((file) => file.fileName);
    return [...distinct([...lines(program.getConfigFileParsingDiagnostics()), ...errors]), ...names].join("\n");
  }

  /** @type {(program: ts.Program, file: ts.SourceFile) => { files: [string, string][], errors: string[] }} */
  function declarationsOf(program, file) {
    /** @type {[string, string][]} */
    const files = [];
    const { diagnostics } = program.emit(file, (name, text) => void files.push([name, text]), undefined, true);
    return { files: files.filter(([name]) => !name.endsWith(".tsbuildinfo")), errors: lines(diagnostics) };
  }

  /** @type {(loaded: Loaded, only: Set<string> | null) => Record<string, string>} */
  function emit(loaded, only) {
    const { program } = loaded;
    const resultOf = resultsOf(loaded);
    // A program with other options would have to check every file again, so this one's are changed for a moment.
    const options = program.getCompilerOptions();
    const usual = { ...options };
    Object.assign(options, emitOptions);
    /** @type {Record<string, string>} */
    const emitted = {};
    for (const file of selected(program, only)) {
      if (file.isDeclarationFile || file.fileName.endsWith(".json")) continue;
      const result = resultOf(file);
      if (result.javascript === undefined) program.emit(file, (_, text) => void (result.javascript ??= text));
      if (result.javascript !== undefined) emitted[file.fileName] = result.javascript;
    }
    for (const name of Object.keys(emitOptions)) options[name] = usual[name];
    return emitted;
  }

  return {
    open(config, changes, isSmall) {
      const loaded = load(config, changes, isSmall);
      if ("badConfig" in loaded) return loaded;
      return {
        check: (only) => check(loaded, only),
        emit: (only) => emit(loaded, only),
        project: () => projectOf(api, loaded.program, loaded.host),
      };
    },
    close() {},
  };
}

/**
 * An error without a place, such as a missing global type, makes the config unmeasurable, so no more files are checked.
 * @type {(files: ts.SourceFile[], errorsOf: (file: ts.SourceFile) => string[]) => string[]}
 */
function untilPlaceless(files, errorsOf) {
  const errors = [];
  for (const file of files) {
    const own = errorsOf(file);
    errors.push(own);
    if (own.some((line) => line.startsWith("error TS"))) break;
  }
  return errors.flat();
}

/** @type {(program: ts.Program, only: Set<string> | null) => ts.SourceFile[]} */
const selected = (program, only) => program.getSourceFiles().filter((file) => only?.has(file.fileName) ?? true);
