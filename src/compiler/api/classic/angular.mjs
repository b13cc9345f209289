// Angular's compiler in a worker. Its program shares the parsed files of the plain one, and reuses the last analysis.
import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";

/** @import ts from "typescript" */
/** @import { Loaded } from "./programs.mjs" */

/** @typedef {{ targetSourceFile: ts.SourceFile, customTransformers: ts.CustomTransformers }} EmitRequest */
/**
 * @typedef {object} NgProgram
 * @property {() => ts.Program} getTsProgram
 * @property {() => ts.Diagnostic[]} getNgOptionDiagnostics
 * @property {(file?: string) => ts.Diagnostic[]} getNgSemanticDiagnostics
 * @property {(options: { forceEmit: boolean, emitCallback(request: EmitRequest): ts.EmitResult }) => unknown} emit
 */
/**
 * @typedef {object} Angular
 * @property {ts.Program} program It has the files of the plain program, and those that Angular generates.
 * @property {() => ts.Diagnostic[]} optionErrors
 * @property {(only: Set<string> | null) => ts.Diagnostic[]} templateErrors They include the errors in decorators.
 * @property {(emit: (file: ts.SourceFile, transformers: ts.CustomTransformers) => void) => void} eachEmitted
 * @property {() => string[]} templates
 */
/** @typedef {(loaded: Loaded, check: (angular: Angular) => string) => string} WithAngular */

/**
 * @param {string} folder The folder of @angular/compiler-cli.
 * @returns {Promise<WithAngular>}
 */
export async function angularCompiler(folder) {
  const require = createRequire(join(realpathSync(folder), "package.json"));
  const ng = await import(pathToFileURL(require.resolve("@angular/compiler-cli")).href);
  /** @type {{ program: NgProgram, identity: string, resources: Map<string, string | undefined> } | undefined} */
  let last;

  /** @param {Loaded} loaded */
  function programOf({ program: plain, host: plainHost, config, base, layout }) {
    const { declarationDir } = plain.getCompilerOptions();
    // Angular refuses to emit declarations alone. Without an `outDir`, it would refuse to write over a JavaScript source.
    const overrides = { emitDeclarationOnly: false, ...(declarationDir && { outDir: declarationDir }) };
    const { rootNames, options } = ng.readConfiguration(config, overrides);
    const identity = `${layout} ${base}`;
    const old = last?.identity === identity ? last : undefined;
    last = undefined;
    const resources = old?.resources ?? new Map();
    const modified = new Set([...resources.keys()].filter((name) => plainHost.readFile(name) !== resources.get(name)));
    const host = {
      ...plainHost,
      getModifiedResourceFiles: () => modified,
      readFile(/** @type {string} */ name) {
        const text = plainHost.readFile(name);
        if (!name.endsWith(".json")) resources.set(name, text);
        return text;
      },
    };
    last = { program: ng.createProgram({ rootNames, options, host, oldProgram: old?.program }), identity, resources };
    return last;
  }

  return (loaded, check) => {
    const files = loaded.program.getSourceFiles();
    const references = files.map((file) => file.referencedFiles);
    const { program, resources } = programOf(loaded);
    const printed = check({
      program: program.getTsProgram(),
      optionErrors: () => program.getNgOptionDiagnostics(),
      templateErrors: (only) =>
        only ? withComponents(files, only).flatMap((file) => program.getNgSemanticDiagnostics(file)) : program.getNgSemanticDiagnostics(),
      eachEmitted(emit) {
        program.emit({
          forceEmit: true,
          emitCallback({ targetSourceFile, customTransformers }) {
            emit(targetSourceFile, customTransformers);
            return { emitSkipped: false, diagnostics: [] };
          },
        });
      },
      templates: () => [...resources.keys()].filter((name) => name.endsWith(".html")),
    });
    // Angular makes each file refer to one that it generates, which a plain program would miss.
    for (const [at, file] of files.entries()) Object.assign(file, { referencedFiles: references[at] });
    return printed;
  };
}

/**
 * Gives the selected scripts, and the components of the selected templates.
 * @param {readonly ts.SourceFile[]} files
 * @param {Set<string>} only
 */
function withComponents(files, only) {
  const templates = [...only].filter((name) => name.endsWith(".html")).map((name) => basename(name));
  const isSelected = (/** @type {ts.SourceFile} */ file) =>
    only.has(file.fileName) || (!file.isDeclarationFile && templates.some((name) => file.text.includes(name)));
  return files.filter(isSelected).map((file) => file.fileName);
}
