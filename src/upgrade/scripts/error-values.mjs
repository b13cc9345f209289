// Finds the values that an error about `null` or `undefined` speaks of.
import { byKind, has, nodeAt } from "../../compiler/api/project.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../compiler/api/project.mjs" */
/** @import { Slots } from "./slots.mjs" */
/** @typedef {Location & { code: number }} CompilerError */

/** Such an error is about a value that is read from or called, and starts where that does. */
const POSSIBLY_MISSING = new Set([2531, 2532, 2533, 2721, 2722, 2723, 18047, 18048, 18049]);

/**
 * @param {Project} project
 * @param {Slots} slots
 * @param {CompilerError} error
 * @returns {ts.Node[]}
 */
export function valuesAt(project, slots, { file, start, code }) {
  const { SyntaxKind } = project;
  const source = project.sourceFile(file);
  /** @type {ts.Node[]} */
  const starting = [];
  for (let node = source && nodeAt(source, start, start + 1); node?.parent && node.getStart() === start; node = node.parent) starting.push(node);

  /** @param {ts.Node} child */
  function isReadFrom(child) {
    const parent = byKind(child.parent);
    if (parent.kind === SyntaxKind.BinaryExpression) return !/^(?:=|&&|\|\||\?\?)=?$/.test(parent.operatorToken.getText());
    return !("questionDotToken" in parent && parent.questionDotToken) && parent.kind !== SyntaxKind.ExpressionStatement;
  }
  /** @type {(node: ts.Node) => readonly (ts.Node | undefined)[]} */
  function valuesGivenBy(node) {
    const [own, parent] = [byKind(node), byKind(node.parent)];
    if (own.kind === SyntaxKind.ReturnStatement) return [own.expression];
    if (own.kind === SyntaxKind.BinaryExpression && own.operatorToken.getText().endsWith("=")) return [own.right];
    if (own.kind === SyntaxKind.JsxAttribute) return [own.initializer && has(own.initializer, "expression") ? own.initializer.expression : undefined];
    if (own.kind === SyntaxKind.BindingElement) return [/** @type {ts.VariableDeclaration} */ (own.parent.parent).initializer];
    if (has(own, "initializer")) return [own.initializer];
    if (has(parent, "name") && parent.name === node && has(parent, "initializer")) return [];
    const callee = parent.kind === SyntaxKind.PropertyAccessExpression && parent.name === node ? parent : node;
    const call = byKind(callee.parent);
    // When no overload matches, the error may stand at the name that is called.
    return call.kind === SyntaxKind.CallExpression && call.expression === callee && code === 2769 ? call.arguments : [];
  }

  const expressions = starting.filter((node) => mayBeNull(project, node));
  if (POSSIBLY_MISSING.has(code)) return expressions.filter(isReadFrom).filter(slots.nullsAt);
  /** @type {ts.Node | undefined} */
  const declaration = starting[0]?.parent;
  const given = [...starting, ...(declaration && has(declaration, "initializer") && declaration.initializer !== starting[0] ? [declaration] : [])];
  const values = given.flatMap(valuesGivenBy).flatMap((value) => (value && mayBeNull(project, value) && slots.nullsAt(value) ? value : []));
  return values.length > 0 ? values : expressions.slice(-1).filter(slots.nullsAt);
}

/**
 * Whether the syntax allows that a node is `null` or `undefined`. It spares the compiler most questions.
 * @param {Project} project
 * @param {ts.Node} node
 */
export function mayBeNull({ SyntaxKind }, node) {
  switch (node.kind) {
    case SyntaxKind.NullKeyword:
    case SyntaxKind.VoidExpression:
    case SyntaxKind.Identifier:
    case SyntaxKind.PropertyAccessExpression:
    case SyntaxKind.ElementAccessExpression:
    case SyntaxKind.CallExpression:
    case SyntaxKind.AwaitExpression:
    case SyntaxKind.ConditionalExpression:
    case SyntaxKind.BinaryExpression:
    case SyntaxKind.ParenthesizedExpression:
    case SyntaxKind.AsExpression:
      return true;
    default:
      return false;
  }
}
