// The API of TypeScript 4 to 6, which runs in this process.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { ERROR, distinct, errorLine, firstErrors, withoutLength } from "../protocol.mjs";
import { programLoader } from "./programs.mjs";
import { projectOf } from "./project.mjs";
import { resultCache } from "./results.mjs";

/** @import ts from "typescript" */
/** @import { Compiler } from "../protocol.mjs" */
/** @import { Angular } from "./angular.mjs" */
/** @import { Loaded } from "./programs.mjs" */
/** @import { Declarations } from "./results.mjs" */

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

  /** @type {(loaded: Loaded, only: Set<string> | null, angular?: Angular) => string} */
  function check(loaded, only, angular) {
    const { program } = angular ?? loaded;
    const resultOf = resultsOf(loaded, only === null);
    const files = selected(program, only).filter((file) => loaded.program.getSourceFile(file.fileName));
    const setup = firstErrors([
      () => lines(loaded.program.getSyntacticDiagnostics()),
      () => lines([...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics(), ...(angular?.optionErrors() ?? [])]),
    ]);
    const errorsOf = (/** @type {ts.SourceFile} */ file) => (resultOf(file).errors ??= lines(program.getSemanticDiagnostics(file)));
    const errors = setup.length > 0 ? [...setup] : untilPlaceless(files, errorsOf);
    // Angular prints an error twice if a binding has it twice, so these are not made distinct.
    const inTemplates = angular && setup.length === 0 ? lines(angular.templateErrors(only)).map(withoutLength) : [];

    const emitted = new Set(program.getCompilerOptions().noEmit ? [] : files.filter((it) => !it.isDeclarationFile));
    /** @type {(file: ts.SourceFile, transformers?: ts.CustomTransformers) => void} */
    function declare(file, transformers) {
      if (!emitted.has(file)) return;
      const declarations = (resultOf(file).declarations ??= declarationsOf(program, file, transformers));
      for (const [name, text] of declarations.files) api.sys.writeFile(name, text);
      errors.push(...declarations.errors);
    }
    if (!angular) for (const file of emitted) declare(file);
    else if (emitted.size > 0 && setup.length === 0) angular.eachEmitted(declare);

    const names = [...loaded.program.getSourceFiles().map((file) => file.fileName), ...(angular?.templates() ?? [])];
    return [...distinct([...lines(loaded.program.getConfigFileParsingDiagnostics()), ...errors]), ...inTemplates, ...names].join("\n");
  }

  /**
   * Angular's transformers add to the declarations only while they write the JavaScript.
   * @type {(program: ts.Program, file: ts.SourceFile, transformers?: ts.CustomTransformers) => Declarations}
   */
  function declarationsOf(program, file, transformers) {
    /** @type {[string, string][]} */
    const files = [];
    const { diagnostics } = program.emit(file, (name, text) => void files.push([name, text]), undefined, !transformers, transformers);
    return { files: files.filter(([name]) => /\.d(\.[^./]+)?\.[cm]?ts$/.test(name)), errors: lines(diagnostics) };
  }

  /** @type {(loaded: Loaded, only: Set<string> | null) => Record<string, string>} */
  function emit(loaded, only) {
    const { program } = loaded;
    const resultOf = resultsOf(loaded, false);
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
        check: (only, withAngular) => withAngular?.(loaded, (angular) => check(loaded, only, angular)) ?? check(loaded, only),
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
