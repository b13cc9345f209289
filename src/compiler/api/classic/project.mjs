// The view of a project that scripts get from TypeScript 4 to 6.

/** @import ts from "typescript" */
/** @import { Project } from "../project.mjs" */

/**
 * @param {typeof ts} api
 * @param {ts.Program} program
 * @param {ts.CompilerHost} host
 * @returns {Project}
 */
export function projectOf(api, program, host) {
  const options = program.getCompilerOptions();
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
  };
}
