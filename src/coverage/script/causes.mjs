// A cause is the place in the user's own code at which an `any` enters.
import { byKind } from "../../compiler/api/project.mjs";
import { K, isOwn, remembered } from "./facts.mjs";
import { closest, nameOf, namesAround, parts, quoted } from "./syntax.mjs";

/** @import ts from "typescript" */

/**
 * @typedef {object} Cause
 * @property {ts.Node} node
 * @property {string} kind One of those in `kind.rs`.
 * @property {string} name
 * @property {string} [group] Causes of one kind that share it take one fix.
 * @property {{ file: string, names: string[] }} [declared] Where a declaration file has the `any`.
 */
/** @typedef {Cause | undefined} Found */

/**
 * @param {ts.Node} node
 * @param {string} kind
 * @param {string} name
 * @returns {Cause}
 */
export const cause = (node, kind, name = quoted(parts(node).name ?? node)) => ({ node, kind, name });

export const unexplained = remembered((/** @type {ts.Node} */ node) => cause(node, "other", quoted(node)));

/**
 * The keyword, named after what it annotates.
 * @param {ts.Node} keyword
 */
export function written(keyword) {
  const outside = closest(keyword.parent, ({ kind }) => kind < K.FirstTypeNode || kind > K.LastTypeNode);
  const holder = byKind(outside ?? keyword);
  switch (holder.kind) {
    case K.AsExpression:
    case K.TypeAssertionExpression:
      return cause(keyword, "written-any", `${quoted(holder.expression)} as ${quoted(holder.type)}`);
    case K.CallExpression:
    case K.NewExpression:
    case K.ExpressionWithTypeArguments:
      return cause(keyword, "written-any", quoted(holder.expression));
    default: {
      const named = closest(holder.kind === K.IndexSignature ? holder.parent : holder, (node) => parts(node).name);
      return cause(keyword, "written-any", named && quoted(parts(named).name ?? named));
    }
  }
}

/**
 * Nobody mends a dependency, so a cause in one moves to the first node of the user's that it reaches.
 * @param {Cause} found
 * @param {ts.Node} user
 * @returns {Cause}
 */
export function inOwnCode(found, user) {
  if (isOwn(found.node) || !isOwn(user)) return found;
  const names = namesAround(found.node);
  const file = found.node.getSourceFile();
  const declared = file.isDeclarationFile ? { declared: { file: file.fileName, names } } : {};
  const node = byKind(user);
  switch (node.kind) {
    case K.CallExpression:
    case K.TaggedTemplateExpression:
      return { ...cause(anchorOf(node), "dependency-call", quoted(node).replace(/\(\)$/, "")), ...declared };
    case K.NewExpression:
    case K.TypeReference:
    case K.ExpressionWithTypeArguments:
    case K.ImportType:
      return { ...cause(node, "dependency-type", quoted(node)), ...declared };
    case K.Parameter:
      return { ...passedByDependency(node), ...declared };
    case K.PropertyAccessExpression:
      return { ...cause(anchorOf(node), "dependency-value", quoted(node)), ...declared };
    default:
      return { ...cause(node, "dependency-value"), ...declared };
  }
}

/**
 * Named as in "error of load().catch".
 * @param {ts.ParameterDeclaration} parameter
 */
export function passedByDependency(parameter) {
  const callback = parameter.parent;
  const holder = byKind(callback.parent);
  const taker = holder.kind === K.CallExpression ? quoted(holder.expression) : (nameOf(callback) ?? nameOf(holder));
  return cause(parameter, "dependency-parameter", quoted(parameter.name) + (taker ? ` of ${taker}` : ""));
}

/**
 * A link in a chain of several lines is shown on its own line.
 * @param {ts.Node} node
 */
export function anchorOf(node) {
  const link = byKind((node.kind === K.CallExpression && parts(node).expression) || node);
  return link.kind === K.PropertyAccessExpression && placeOf(link.name).line > placeOf(node).line ? link.name : node;
}

/**
 * Both start at 1.
 * @param {ts.Node} node
 */
export function placeOf(node) {
  const { line, character } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
  return { line: line + 1, column: character + 1 };
}
