// What the compiler says of the open project. Each question is asked once, since it may cross a process.
import { anyKind } from "../../compiler/api/project.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */

/** @type {Project} */
export let project;
/** @type {typeof ts.SyntaxKind} */
export let K;
/** @type {(file: ts.SourceFile) => boolean} */
let isOwnFile;

/**
 * @param {Project} opened
 * @param {{ root: string, edited: string[] }} question
 */
export function use(opened, { root, edited }) {
  [project, K] = [opened, opened.SyntaxKind];
  const listed = new Set(edited);
  isOwnFile = remembered(({ fileName, isDeclarationFile }) => {
    const isBeside = !fileName.startsWith(`${root}/`) && !fileName.includes("/node_modules/");
    return listed.has(fileName) || (isBeside && !isDeclarationFile);
  });
}

/**
 * Whether the user can edit it: it is not installed, built or generated.
 * @param {ts.Node} node
 */
export const isOwn = (node) => isOwnFile(node.getSourceFile());

/**
 * @template Key, Value
 * @param {(key: Key) => Value} compute
 * @param {Map<Key, Value>} known
 * @returns {(key: Key) => Value}
 */
export function remembered(compute, known = new Map()) {
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return /** @type {Value} */ (known.get(key));
  };
}

/** @type {Map<ts.Node, ts.Type | undefined>} */
const types = new Map();
/** @type {Map<ts.Node, ts.Symbol | undefined>} */
const symbols = new Map();

export const typeOf = remembered((node) => project.checker.getTypeAtLocation(node), types);
export const symbolOf = remembered((node) => project.checker.getSymbolAtLocation(node), symbols);

/**
 * @param {ts.Node} node
 * @param {ts.Type | undefined} type
 */
export function learnType(node, type) {
  types.set(node, type);
}

/**
 * Asks in one go for the symbols that following these names will need first.
 * @param {ts.Node[]} names
 */
export function learnSymbols(names) {
  const uses = names.filter((name) => {
    const parent = /** @type {ts.Node & { name?: ts.Node }} */ (name.parent);
    return parent.name !== name || (parent.kind === K.PropertyAccessExpression && !isKnownAsAny(parent));
  });
  project.symbolsAt(uses).forEach((symbol, at) => symbols.set(/** @type {ts.Node} */ (uses[at]), symbol));
}

/** @param {ts.Node} access */
const isKnownAsAny = (access) => types.has(namedBy(/** @type {ts.PropertyAccessExpression} */ (access).expression));

/**
 * `a.b` has the type of its `b`, which may be known already.
 * @param {ts.Node} node
 */
const namedBy = (node) =>
  node.kind === K.PropertyAccessExpression ? /** @type {ts.PropertyAccessExpression} */ (node).name : node;

/** @param {ts.Node} node */
export const isAny = (node) => anyKind(project, typeOf(namedBy(node))) !== undefined;

const isSpelledWithAny = remembered((/** @type {ts.Type} */ type) =>
  /\bany\b/.test(project.checker.typeToString(type)),
);

/**
 * How likely an `any` came through a node: 0 if it is one, 1 if its type shows one, 2 if a name may hide one, and 3 if
 * it cannot have.
 * @param {ts.Node} node
 */
export function distanceFromAny(node) {
  const type = typeOf(namedBy(node));
  if (anyKind(project, type)) return 0;
  if (!type || !(type.flags & project.TypeFlags.StructuredOrInstantiable)) return 3;
  return isSpelledWithAny(type) ? 1 : 2;
}

/** @param {ts.Node} node */
export const showsAny = (node) => distanceFromAny(node) <= 1;

/** @param {ts.Node} declaration Of a function. */
export function resultOf(declaration) {
  const signature = project.checker.getSignatureFromDeclaration(/** @type {ts.SignatureDeclaration} */ (declaration));
  return signature && project.checker.getReturnTypeOfSignature(signature);
}

/** @param {ts.Node} declaration Of a function. */
export function returnsAny(declaration) {
  const result = resultOf(declaration);
  return result !== undefined && isSpelledWithAny(result);
}

/** @param {ts.Node} node */
export const declarationsAt = (node) => project.declarationsOf(symbolOf(node));

/**
 * Past every import and export.
 * @param {ts.Node} node
 */
export function targetsAt(node) {
  const symbol = symbolOf(node);
  return project.declarationsOf(symbol && symbol.flags & project.SymbolFlags.Alias ? aliased(symbol) : symbol);
}

const aliased = remembered((/** @type {ts.Symbol} */ symbol) => project.checker.getAliasedSymbol(symbol));

/** The declaration of the overload that a call takes. */
export const signatureOf = remembered((/** @type {ts.Node} */ call) => {
  const signature = project.checker.getResolvedSignature(/** @type {ts.CallExpression} */ (call));
  return /** @type {ts.SignatureDeclaration | undefined} */ (project.declarationsOf(signature)[0]);
});

const presentType = remembered((/** @type {ts.Type} */ type) =>
  project.checker.getApparentType(project.checker.getNonNullableType(type)),
);

/**
 * The declarations of a property of a node's type, or else of its index signatures. `undefined` if it has neither.
 * @param {ts.Node} holder
 * @param {string | undefined} name
 */
export function membersOf(holder, name) {
  const type = typeOf(namedBy(holder));
  if (!type) return undefined;
  const property = name === undefined ? undefined : project.checker.getPropertyOfType(presentType(type), name);
  return property ? project.declarationsOf(property) : indexSignatures(presentType(type));
}

/**
 * The declarations of the class or interface that a node is an instance of.
 * @param {ts.Node} holder
 */
export function classesOf(holder) {
  const type = typeOf(namedBy(holder));
  return project.declarationsOf(type && presentType(type).getSymbol());
}

const indexSignatures = remembered((/** @type {ts.Type} */ type) => {
  const all = project.checker.getIndexInfosOfType(type);
  return all.length > 0 ? all.flatMap((one) => project.declarationsOf(one)) : undefined;
});
