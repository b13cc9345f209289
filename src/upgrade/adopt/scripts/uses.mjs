// Finds the expressions that use a declared name, in all files of a project.
import { byKind } from "../../../compiler/api/project.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../../compiler/api/project.mjs" */

/** @param {ts.Node} node */
export const keyOf = (node) => `${node.getSourceFile().fileName}:${node.getStart()}`;

/**
 * Gives a function from the name of a declaration to its uses. The use of a member is the whole `object.member`.
 * @param {Project} project
 * @returns {(name: ts.Node) => ts.Node[]}
 */
export function useFinder(project) {
  const { SyntaxKind, SymbolFlags, checker } = project;
  /** @type {Map<string, ts.Node[]>} */
  const mentions = new Map();
  /** @type {Map<string, Map<string, ts.Node[]>>} */
  const byName = new Map();

  /** @param {ts.Node} child */
  function gather(child) {
    const node = byKind(child);
    if (node.kind === SyntaxKind.Identifier || node.kind === SyntaxKind.PrivateIdentifier) append(mentions, node.text, node);
    child.forEachChild(gather);
  }

  /** @param {ts.Node[]} named */
  function byDeclaration(named) {
    /** @type {Map<string, ts.Node[]>} */
    const uses = new Map();
    project.symbolsAt(named).forEach((symbol, at) => {
      const mention = named[at];
      if (!mention || !symbol) return;
      const parent = byKind(mention.parent);
      const meant = (parent.kind === SyntaxKind.ShorthandPropertyAssignment && checker.getShorthandAssignmentValueSymbol(parent)) || symbol;
      const [declaration] = project.declarationsOf(meant.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(meant) : meant);
      const isImport = parent.kind === SyntaxKind.ImportSpecifier && !parent.propertyName;
      if (!declaration || isImport || (keyOf(declaration) === keyOf(parent) && declaration.kind === parent.kind)) return;
      append(uses, keyOf(declaration), parent.kind === SyntaxKind.PropertyAccessExpression && parent.name === mention ? parent : mention);
    });
    return uses;
  }

  return (name) => {
    const own = mentions.size > 0 ? [] : project.fileNames().filter((file) => !/\/node_modules\/|\.d\.[cm]?ts$/.test(file));
    for (const file of own) project.sourceFile(file)?.forEachChild(gather);
    const uses = byName.get(name.getText()) ?? byDeclaration(mentions.get(name.getText()) ?? []);
    byName.set(name.getText(), uses);
    return uses.get(keyOf(name.parent)) ?? [];
  };
}

/** @type {(map: Map<string, ts.Node[]>, key: string, node: ts.Node) => void} */
function append(map, key, node) {
  if (!map.get(key)?.push(node)) map.set(key, [node]);
}
