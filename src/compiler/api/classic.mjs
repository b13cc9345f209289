// The API of TypeScript 4 to 6, which runs in this process.
import { createRequire } from "node:module";

/** @import ts from "typescript" */
/** @import { Project, Refusal } from "./project.mjs" */

/** A base that cannot be found or read, or a circle of them. Other errors in a config leave the types alone. */
export const FATAL_CONFIG_ERRORS = new Set([5083, 6053, 18000]);

/**
 * @param {string} folder
 * @param {string} config
 * @returns {Project | Refusal}
 */
export function openClassic(folder, config) {
  /** @type {typeof ts} */
  const api = createRequire(import.meta.url)(folder);
  if (typeof api.createProgram !== "function") return { noApi: `${folder} does not export one` };

  /** @type {ts.Diagnostic[]} */
  const errors = [];
  const parsed = api.getParsedCommandLineOfConfigFile(config, undefined, {
    ...api.sys,
    onUnRecoverableConfigFileDiagnostic: (error) => errors.push(error),
  });
  const fatal = errors[0] ?? parsed?.errors.find(({ code }) => FATAL_CONFIG_ERRORS.has(code));
  if (fatal || !parsed) return { badConfig: api.flattenDiagnosticMessageText(fatal?.messageText, " ") };

  const options = { ...parsed.options, traceResolution: false };
  const host = api.createCompilerHost(options);
  // From 5.3. It skips the comments that cannot change a type, as tsc does.
  if (api.JSDocParsingMode) host.jsDocParsingMode = api.JSDocParsingMode.ParseForTypeErrors;
  const projectReferences = parsed.projectReferences ?? [];
  const program = api.createProgram({ rootNames: parsed.fileNames, options, host, projectReferences });
  const checker = program.getTypeChecker();

  return {
    SyntaxKind: api.SyntaxKind,
    TypeFlags: api.TypeFlags,
    SymbolFlags: api.SymbolFlags,
    NodeFlags: api.NodeFlags,
    checker,
    fileNames: () => program.getSourceFiles().map((file) => file.fileName),
    sourceFile: (name) => program.getSourceFile(name),
    typesAt: (nodes) => nodes.map((node) => checker.getTypeAtLocation(node)),
    contextualTypesAt: (nodes) => nodes.map((node) => checker.getContextualType(/** @type {ts.Expression} */ (node))),
    symbolsAt: (nodes) => nodes.map((node) => checker.getSymbolAtLocation(node)),
    signaturesAt: (calls) => calls.map((call) => checker.getResolvedSignature(/** @type {ts.CallExpression} */ (call))),
    declarationsOf(owner) {
      if (owner && "declaration" in owner) return owner.declaration ? [owner.declaration] : [];
      return (owner && "declarations" in owner && owner.declarations) || [];
    },
    partsOf: (type) => (type.isUnionOrIntersection() ? type.types : [type]),
    moduleFile(specifier) {
      const file = specifier.getSourceFile();
      const mode = file.impliedNodeFormat;
      const found = api.resolveModuleName(specifier.text, file.fileName, options, host, undefined, undefined, mode);
      return found.resolvedModule?.resolvedFileName;
    },
    annotationOf(declaration) {
      const { type } = /** @type {{ type?: ts.TypeNode }} */ (declaration);
      if (type || !(declaration.flags & api.NodeFlags.JavaScriptFile)) return type;
      return api.isFunctionLike(declaration) ? api.getJSDocReturnType(declaration) : api.getJSDocType(declaration);
    },
    close() {},
  };
}
