// Finds the expressions that use a declared name, in all files of a project.
import { byKind } from "../../../compiler/api/project.mjs";
import { CALL_SIGNATURES } from "../../../compiler/api/types.mjs";
import { ASSIGNMENT } from "../../scripts/declarations.mjs";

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
      const isImport = (parent.kind === SyntaxKind.ImportSpecifier && !parent.propertyName) || parent.kind === SyntaxKind.ImportClause;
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

/**
 * Gives the value that is assigned to an expression, if there is one.
 * @type {(project: Project, target: ts.Node) => ts.Node[]}
 */
export function assignedTo({ SyntaxKind }, target) {
  const parent = byKind(target.parent);
  const isAssigned = parent.kind === SyntaxKind.BinaryExpression && parent.left === target && ASSIGNMENT.test(parent.operatorToken.getText());
  return isAssigned ? [parent.right] : [];
}

/**
 * Gives the call in which an expression is what is called.
 * @param {Project} project
 * @param {ts.Node} callee
 */
export function callOf({ SyntaxKind }, callee) {
  const call = byKind(callee.parent);
  return (call.kind === SyntaxKind.CallExpression || call.kind === SyntaxKind.NewExpression) && call.expression === callee ? call : undefined;
}

/**
 * Gives the type of a function type's parameter.
 * @type {(project: Project, callable: ts.Type | undefined, index: number, use: ts.Node) => ts.Type | undefined}
 */
export function parameterOf({ checker }, callable, index, use) {
  const [signature] = callable ? checker.getSignaturesOfType(checker.getNonNullableType(callable), CALL_SIGNATURES) : [];
  const expected = signature?.getParameters()[index];
  return expected && checker.getTypeOfSymbolAtLocation(expected, use);
}

/** @type {(map: Map<string, ts.Node[]>, key: string, node: ts.Node) => void} */
function append(map, key, node) {
  if (!map.get(key)?.push(node)) map.set(key, [node]);
}
