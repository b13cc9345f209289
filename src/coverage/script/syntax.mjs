// Questions that a syntax tree answers by itself.
import { byKind } from "../../compiler/api/project.mjs";
import { K, remembered } from "./facts.mjs";

/** @import ts from "typescript" */

/**
 * The parts that many kinds of node have.
 * @typedef {object} Parts
 * @property {ts.Node} [name]
 * @property {ts.Node} [body]
 * @property {ts.Node} [expression]
 * @property {ts.Node} [initializer]
 * @property {ts.Node} [moduleSpecifier]
 * @property {string} [text]
 * @property {readonly ts.ParameterDeclaration[]} [parameters]
 * @property {readonly ts.TypeParameterDeclaration[]} [typeParameters]
 * @property {readonly ts.TypeNode[]} [typeArguments]
 * @property {readonly ts.Node[]} [arguments]
 * @property {ts.TypeNode} [default]
 * @property {ts.TypeNode} [defaultType] What 7 calls `default`.
 */

/** @param {ts.Node} node */
export const parts = (node) => /** @type {Parts} */ (node);

/** @param {ts.Node} node */
export function nameOf(node) {
  const { name } = parts(node);
  return name && parts(name).text;
}

/** @param {ts.TypeParameterDeclaration} parameter */
export const defaultOf = (parameter) => parts(parameter).default ?? parts(parameter).defaultType;

/** @param {ts.Node} node */
export function childrenOf(node) {
  /** @type {ts.Node[]} */
  const children = [];
  node.forEachChild((child) => void children.push(child));
  return children;
}

/**
 * The nodes below `root`, the nearest first.
 * @param {ts.Node} root
 * @param {(node: ts.Node) => boolean} enters
 */
export function descendantsOf(root, enters = () => true) {
  const found = childrenOf(root);
  for (const node of found) if (enters(node)) node.forEachChild((child) => void found.push(child));
  return found;
}

/**
 * The node itself, or the nearest around it, that passes the test.
 * @param {ts.Node | undefined} start
 * @param {(node: ts.Node) => unknown} test
 */
export function closest(start, test) {
  let node = start;
  while (node && !test(node)) node = node.parent;
  return node;
}

/** @param {ts.Node} node */
export function isFunction(node) {
  switch (node.kind) {
    case K.FunctionDeclaration:
    case K.FunctionExpression:
    case K.ArrowFunction:
    case K.MethodDeclaration:
    case K.Constructor:
    case K.GetAccessor:
    case K.SetAccessor:
      return true;
    default:
      return false;
  }
}

/**
 * The name in `<div>`.
 * @param {ts.Node} node
 */
export const isIntrinsicTag = (node) =>
  "tagName" in node.parent && node.parent.tagName === node && /^[a-z]/.test(parts(node).text ?? "");

/**
 * Those that have the identifier's name, in the nearest function or file that has any.
 * @param {ts.MemberName} name
 */
export function variablesNamed(name) {
  const namedIn = (/** @type {ts.Node} */ scope) => variablesOf(scope).filter((node) => nameOf(node) === name.text);
  const scope = closest(name, (node) => (isFunction(node) || !node.parent) && namedIn(node).length > 0);
  return scope ? namedIn(scope) : [];
}

const variablesOf = remembered((/** @type {ts.Node} */ scope) => {
  const kinds = [K.VariableDeclaration, K.Parameter, K.BindingElement, K.ImportClause, K.ImportSpecifier];
  return descendantsOf(scope, (node) => !isFunction(node)).filter(({ kind }) => kinds.includes(kind));
});

/**
 * What a function returns.
 * @param {ts.Node} body
 */
export function resultsOf(body) {
  if (body.kind !== K.Block) return [body];
  const inside = descendantsOf(body, (node) => !isFunction(node));
  const exits = inside.filter(({ kind }) => kind === K.ReturnStatement || kind === K.YieldExpression);
  return exits.flatMap((exit) => parts(exit).expression ?? []);
}

/**
 * The type parameters that a type refers to, and those that their defaults do.
 * @param {ts.Node | undefined} type
 * @param {Set<ts.TypeParameterDeclaration>} found
 */
export function typeParametersIn(type, found = new Set()) {
  for (const node of type ? [type, ...descendantsOf(type)].map(byKind) : []) {
    const parameter = node.kind === K.TypeReference ? typeParameterNamed(node) : undefined;
    if (parameter && !found.has(parameter)) typeParametersIn(defaultOf(parameter), found.add(parameter));
  }
  return found;
}

/** @param {ts.TypeReferenceNode} reference */
export function typeParameterNamed(reference) {
  const declaredBy = (/** @type {ts.Node} */ node) =>
    parts(node).typeParameters?.find((parameter) => parameter.name.text === parts(reference.typeName).text);
  const holder = closest(reference, declaredBy);
  return holder && declaredBy(holder);
}

/**
 * The parameter that takes the argument at an index.
 * @param {ts.Node} signature
 * @param {number} index
 */
export function parameterAt(signature, index) {
  const all = valueParameters(signature);
  return all[index] ?? (all.at(-1)?.dotDotDotToken && all.at(-1));
}

/** @param {ts.Node} signature */
export const valueParameters = (signature) =>
  Array.from(parts(signature).parameters ?? []).filter((parameter) => nameOf(parameter) !== "this");

/**
 * The names of the declarations around a node, from the outermost.
 * @param {ts.Node} start
 */
export function namesAround(start) {
  const names = [];
  for (let node = start; node.parent; node = node.parent) names.unshift(nameOf(node) ?? []);
  return names.flat();
}

/**
 * The declaration in a source that `namesAround` describes in its declaration file, or the nearest around it.
 * @param {ts.SourceFile | undefined} file
 * @param {string[]} names
 */
export function declarationNamed(file, [first, ...inner]) {
  if (!file) return undefined;
  const start = first === undefined || first === "_default" ? file.statements.find(isDefault) : declared(file, first);
  return start && inner.reduce((found, name) => declared(found, name) ?? found, start);
}

/** @param {ts.Node} node */
const isDefault = (node) => node.kind === K.ExportAssignment || (node.kind === K.FunctionDeclaration && !nameOf(node));

/**
 * @param {ts.Node} root
 * @param {string} name
 */
const declared = (root, name) =>
  descendantsOf(root).find((node) => nameOf(node) === name && node.kind !== K.PropertyAccessExpression);

/**
 * `declare module "name";`
 * @param {ts.Node} node
 */
export const isBareModule = (node) => node.kind === K.ModuleDeclaration && !parts(node).body;

/**
 * Whether a value says nothing of a type: it is absent, `null`, `undefined` or `[]`.
 * @param {ts.Node | undefined} value
 */
export const isEmpty = (value) =>
  !value || (value.getWidth() < 12 && /^(null|undefined|void 0|\[\s*\])$/.test(value.getText()));

const LONGEST_QUOTE = 40;

/**
 * A few words of code that say which expression or declaration is meant.
 * @param {ts.Node} start
 * @returns {string}
 */
export function quoted(start) {
  const node = byKind(start);
  const text = node.getWidth() <= 4 * LONGEST_QUOTE ? node.getText().replaceAll(/\s+/g, " ") : undefined;
  switch (node.kind) {
    case K.CallExpression:
    case K.TaggedTemplateExpression:
      return `${quoted(node.kind === K.CallExpression ? node.expression : node.tag)}()`;
    case K.NewExpression:
      return `new ${quoted(node.expression)}`;
    case K.PropertyAccessExpression: {
      const holder = quoted(node.expression);
      return `${holder.length + node.name.text.length < LONGEST_QUOTE ? holder : "…"}.${node.name.text}`;
    }
    default:
      return text !== undefined && text.length <= LONGEST_QUOTE ? text : "…";
  }
}
