// Follows a value back. Here and in the modules beside it, `ofX` finds the cause of an `any` that X is or holds: the
// `any` of an element is found by way of its array, and that of a result by way of its function.
import { byKind } from "../../compiler/api/project.mjs";
import { ofType } from "./annotations.mjs";
import { ofCall, ofNarrowing } from "./calls.mjs";
import { anchorOf, cause, unexplained } from "./causes.mjs";
import { ofDeclaration } from "./declarations.mjs";
import { ofLikeliest, ofMembers, ofProperties, tracers } from "./dispatch.mjs";
import { K, classesOf, declarationsAt, isAny, isOwn, membersOf, project, symbolOf, typeOf } from "./facts.mjs";
import { closest, isFunction, isIntrinsicTag, nameOf, parts, quoted, variablesNamed } from "./syntax.mjs";
import { first, follow } from "./trail.mjs";

/** @import ts from "typescript" */
/** @import { Found } from "./causes.mjs" */

tracers.expression = ofExpression;

/**
 * Of an identifier, whatever its part in the tree.
 * @param {ts.Node} name
 * @returns {Found}
 */
export function ofName(name) {
  const parent = byKind(name.parent);
  const isOwnName = parts(parent).name === name;
  switch (parent.kind) {
    case K.PropertyAccessExpression:
      return ofExpression(isOwnName ? parent : name);
    case K.QualifiedName:
      return parent.right === name && parent.parent.kind !== K.TypeQuery ? ofName(parent) : ofExpression(name);
    case K.TypeReference:
    case K.ImportType:
      return ofType(parent);
    case K.ImportSpecifier:
    case K.ExportSpecifier:
      return ofDeclaration(parent);
    case K.BindingElement:
      return parent.initializer === name ? ofExpression(name) : ofDeclaration(parent);
    case K.MetaProperty:
      return undefined;
    default:
      return isOwnName ? (ofDeclaration(parent) ?? unexplained(parent)) : ofExpression(name);
  }
}

/**
 * @param {ts.Node} expression
 * @returns {Found}
 */
function ofExpression(expression) {
  if (isFunction(expression) || expression.kind === K.ClassExpression) return ofDeclaration(expression);
  return follow(
    expression,
    () => search(expression),
    () => (isAny(expression) ? unexplained(expression) : undefined),
  );
}

/**
 * @param {ts.Node} expression
 * @returns {Found}
 */
function search(expression) {
  const node = byKind(expression);
  switch (node.kind) {
    case K.Identifier:
    case K.PrivateIdentifier:
      return ofUse(node);
    case K.QualifiedName:
      return ofExpression(node.right);
    case K.ThisKeyword:
      return ofThis(node);
    case K.PropertyAccessExpression:
      return ofProperty(node);
    case K.ElementAccessExpression:
      return ofElement(node);
    case K.CallExpression:
    case K.NewExpression:
    case K.TaggedTemplateExpression:
      return ofCall(node);
    case K.AsExpression:
    case K.TypeAssertionExpression:
      return node.type.getText() === "const" ? ofExpression(node.expression) : ofType(node.type);
    case K.ParenthesizedExpression:
      return ofType(project.annotationOf(node)) ?? ofExpression(node.expression);
    case K.AwaitExpression:
    case K.NonNullExpression:
    case K.SatisfiesExpression:
    case K.SpreadElement:
    case K.JsxExpression:
      return node.expression && ofExpression(node.expression);
    case K.ExpressionWithTypeArguments:
      return ofType(node);
    case K.ConditionalExpression:
      return ofLikeliest([node.whenTrue, node.whenFalse]);
    case K.BinaryExpression:
      return ofLikeliest(operandsInResult(node));
    case K.ArrayLiteralExpression:
      return ofLikeliest(node.elements);
    case K.ObjectLiteralExpression:
      return ofProperties(node.properties);
    case K.YieldExpression:
      return isAny(node) ? cause(node, "implicit-yield", quoted(node)) : undefined;
    default:
      return expression.kind === K.SuperKeyword ? ofThis(expression) : undefined;
  }
}

/**
 * The operands whose types make that of the result.
 * @param {ts.BinaryExpression} node
 */
function operandsInResult({ left, operatorToken, right }) {
  switch (operatorToken.kind) {
    case K.EqualsToken:
    case K.CommaToken:
      return [right];
    case K.BarBarToken:
    case K.BarBarEqualsToken:
    case K.AmpersandAmpersandToken:
    case K.AmpersandAmpersandEqualsToken:
    case K.QuestionQuestionToken:
    case K.QuestionQuestionEqualsToken:
      return [left, right];
    case K.PlusToken:
    case K.PlusEqualsToken:
      return isAny(left.parent) ? [left, right] : [];
    default:
      return [];
  }
}

/**
 * @param {ts.MemberName} name
 * @returns {Found}
 */
function ofUse(name) {
  const parent = byKind(name.parent);
  if (name.text === "arguments") return cause(name, "implicit-parameter");
  // The compiler gives `<label>` the type of a variable `label`, if there is one.
  if (isIntrinsicTag(name)) return first(variablesNamed(name), ofDeclaration);
  if (symbolOf(name)) return first(declarationsAt(name), ofDeclaration) ?? ofNarrowing(name);
  if (parent.kind === K.QualifiedName) return parent.right === name ? ofExpression(parent.left) : undefined;
  return { ...cause(name, "unresolved-name"), group: name.text };
}

/** @param {ts.Node} node */
const bindsThis = (node) => (isFunction(node) && node.kind !== K.ArrowFunction) || node.kind === K.PropertyDeclaration;

/**
 * @param {ts.Node} keyword
 * @returns {Found}
 */
function ofThis(keyword) {
  const binder = closest(keyword, bindsThis);
  const parameter = binder && parts(binder).parameters?.find((one) => nameOf(one) === "this");
  if (parameter) return ofDeclaration(parameter);
  const holder = binder?.parent;
  if (holder?.kind === K.ClassDeclaration || holder?.kind === K.ClassExpression) return ofDeclaration(holder);
  if (!binder || !isAny(keyword)) return undefined;
  return cause(binder, "implicit-this", nameOf(binder) ? `this in ${nameOf(binder)}` : "this");
}

/**
 * @param {ts.PropertyAccessExpression} access
 * @returns {Found}
 */
function ofProperty(access) {
  const { expression, name } = access;
  if (isAny(expression)) return ofExpression(expression);
  const declared = declarationsAt(name);
  const members = declared.length > 0 ? declared : membersOf(expression, name.text);
  if (!members && isAny(access)) return cause(anchorOf(access), "unresolved-name", quoted(access));
  const found = ofOpenType(members, expression) ?? ofMembers(members ?? [], () => ofExpression(expression));
  return found ?? ofNarrowing(access);
}

/**
 * Where a dependency's type takes any property as `any`, one fix serves every use: at the class that inherits this,
 * or else at the variable.
 * @param {ts.Node[] | undefined} members
 * @param {ts.Node} holder
 * @returns {Found}
 */
function ofOpenType(members, holder) {
  const signatures = (members ?? []).filter((member) => member.kind === K.IndexSignature && !isOwn(member));
  if (!signatures.some((signature) => project.annotationOf(signature)?.kind === K.AnyKeyword)) return undefined;
  const variables = holder.kind === K.Identifier ? declarationsAt(holder) : [];
  const place = classesOf(holder).find(isOwn) ?? variables.find(isOwn);
  return place && cause(parts(place).name ?? place, "dependency-index");
}

/**
 * @param {ts.ElementAccessExpression} access
 * @returns {Found}
 */
function ofElement(access) {
  const { expression, argumentExpression: key } = access;
  if (isAny(expression)) return ofExpression(expression);
  const ofHolder = () => ofExpression(expression);
  const keyType = typeOf(key);
  const names = (keyType ? project.partsOf(keyType) : []).flatMap((part) => ("value" in part ? `${part.value}` : []));
  const members = (names.length > 0 ? names : [undefined]).map((name) => membersOf(expression, name));
  const found = first(members, (declarations) => declarations && ofMembers(declarations, ofHolder));
  if (found || members.some(Boolean) || !isAny(access)) return found;
  return isAny(key) ? ofExpression(key) : cause(access, "implicit-index", quoted(access));
}
