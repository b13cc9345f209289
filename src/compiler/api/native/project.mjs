// The view of a project that scripts get from TypeScript 7.

/** @import ts from "typescript" */
/** @import { Project } from "../project.mjs" */
/** @import { Untyped } from "./compiler.mjs" */
/** @typedef {{ resolve(project: unknown): ts.Node | undefined }} Handle */

/** Keeps a message, and the arguments of a call, to a modest size. */
const MOST_NODES_PER_CALL = 5000;

/**
 * @param {{ api: Untyped, sync: Untyped, ast: Untyped }} modules
 * @param {Untyped} project
 * @returns {Project}
 */
export function projectOf({ api, sync, ast }, project) {
  const { program, checker } = project;

  /**
   * A question that takes one node. From 7.1, many of them go in one message.
   * @param {string} method
   */
  const oneByOne = (method) =>
    inParts((nodes) =>
      api.batch
        ? api.batch(...nodes.map((node) => checker[method].gen(node)))
        : nodes.map((node) => checker[method](node)),
    );

  return {
    SyntaxKind: ast.SyntaxKind,
    TypeFlags: sync.TypeFlags,
    SymbolFlags: sync.SymbolFlags,
    NodeFlags: ast.NodeFlags,
    checker,
    fileNames: () => program.getSourceFileNames(),
    sourceFile: (name) => program.getSourceFile(name),
    typesAt: inParts((nodes) => checker.getTypeAtLocation(nodes)),
    contextualTypesAt: oneByOne("getContextualType"),
    symbolsAt: inParts((nodes) => checker.getSymbolAtLocation(nodes)),
    signaturesAt: oneByOne("getResolvedSignature"),
    declarationsOf(owner) {
      const { declaration, declarations } = /** @type {{ declaration?: Handle, declarations?: Handle[] }} */ (
        /** @type {unknown} */ (owner ?? {})
      );
      return (declaration ? [declaration] : (declarations ?? [])).flatMap((handle) => handle.resolve(project) ?? []);
    },
    partsOf(type) {
      const hasParts = type.flags & (sync.TypeFlags.Union | sync.TypeFlags.Intersection);
      return hasParts && "getTypes" in type && typeof type.getTypes === "function" ? type.getTypes() : [type];
    },
    moduleFile: (specifier) => program.getResolvedModuleFromModuleSpecifier?.(specifier)?.resolvedFileName,
    annotationOf: (declaration) => /** @type {{ type?: ts.TypeNode }} */ (declaration).type,
  };
}

/**
 * @template Answer
 * @param {(nodes: readonly ts.Node[]) => Answer[]} ask
 * @returns {(nodes: readonly ts.Node[]) => Answer[]}
 */
function inParts(ask) {
  return (nodes) => {
    const answers = [];
    for (let start = 0; start < nodes.length; start += MOST_NODES_PER_CALL) {
      answers.push(...ask(nodes.slice(start, start + MOST_NODES_PER_CALL)));
    }
    return answers;
  };
}
