// One view of a project for the classic API (TypeScript 4 to 6) and the native one (7). Both give syntax trees of
// nearly one shape, with parents, and positions in UTF-16 units after any byte order mark. Each call to the native
// API crosses a process, so ask about many nodes at once.
//
// A script for `Checks::ask` has a default export that takes the project and the question, and returns the answer.

/** @import ts from "typescript" */

/**
 * @typedef {object} Project
 * @property {typeof ts.SyntaxKind} SyntaxKind The numbers differ between versions.
 * @property {typeof ts.TypeFlags} TypeFlags
 * @property {typeof ts.SymbolFlags} SymbolFlags
 * @property {typeof ts.NodeFlags & { Reparsed?: number }} NodeFlags 7 copies JSDoc's types into the tree, flagged so.
 * @property {Checker} checker
 * @property {() => readonly string[]} fileNames
 * @property {(name: string) => ts.SourceFile | undefined} sourceFile
 * @property {(nodes: readonly ts.Node[]) => (ts.Type | undefined)[]} typesAt
 * @property {(nodes: readonly ts.Node[]) => (ts.Type | undefined)[]} contextualTypesAt
 * @property {(nodes: readonly ts.Node[]) => (ts.Symbol | undefined)[]} symbolsAt
 * @property {(calls: readonly ts.Node[]) => (ts.Signature | undefined)[]} signaturesAt
 * @property {(owner: ts.Symbol | ts.Signature | ts.IndexInfo | undefined) => ts.Node[]} declarationsOf
 * @property {(type: ts.Type) => readonly ts.Type[]} partsOf Of a union or an intersection; else the type itself.
 * @property {(specifier: ts.StringLiteralLike) => string | undefined} moduleFile Where the API tells, the file
 *   that an import leads to, even one without types.
 * @property {(declaration: ts.Node) => ts.TypeNode | undefined} annotationOf In code or JSDoc. Of a function, that
 *   of its result.
 */

/**
 * What both checkers have under one name. Each is one call.
 * @typedef {Pick<ts.TypeChecker, "typeToString" | "getApparentType" | "getNonNullableType" | "getWidenedType"
 *   | "getBaseTypeOfLiteralType" | "getTypeArguments" | "getPropertyOfType" | "getPropertiesOfType"
 *   | "getIndexInfosOfType" | "getSignaturesOfType" | "getReturnTypeOfSignature" | "getSignatureFromDeclaration"
 *   | "getTypeOfSymbolAtLocation" | "getAliasedSymbol" | "getImmediateAliasedSymbol" | "isTypeAssignableTo"
 *   | "getShorthandAssignmentValueSymbol" | "getTypeAtLocation" | "getSymbolAtLocation" | "getContextualType"
 *   | "getResolvedSignature" | "isArrayType" | "isTupleType">} Checker
 */

/** @typedef {{ file: string, start: number, end: number }} Location */

/**
 * Every kind of node, so that a test of `kind` narrows it.
 * @typedef {Extract<{ [Name in keyof typeof ts]: Guarded<(typeof ts)[Name]> }[keyof typeof ts], ts.Node>} Guardable
 * @typedef {OfOneKind<Guardable> | ts.ThisExpression | ts.KeywordTypeNode<ts.SyntaxKind.AnyKeyword>} SomeNode
 */
/**
 * @template Guard
 * @typedef {Guard extends ((node: ts.Node) => node is infer Node extends ts.Node) ? Node : never} Guarded
 */
/**
 * @template {ts.Node} Node
 * @typedef {Node extends unknown ? (IsUnion<Node["kind"]> extends false ? Node : never) : never} OfOneKind
 */
/**
 * @template Each, [All=Each]
 * @typedef {Each extends unknown ? ([All] extends [Each] ? false : true) : never} IsUnion
 */

/**
 * Lets a `switch` on the node's kind narrow it.
 * @param {ts.Node} node
 */
export const byKind = (node) => /** @type {SomeNode} */ (node);

/**
 * `any` itself, or "error" for the stand-in that the compiler uses as `any` where it could not work a type out.
 * @param {Project} project
 * @param {ts.Type | undefined} type
 * @returns {"any" | "error" | undefined}
 */
export function anyKind(project, type) {
  if (type?.flags !== project.TypeFlags.Any) return undefined;
  return "intrinsicName" in type && type.intrinsicName === "any" ? "any" : "error";
}

/**
 * The innermost node that covers a range.
 * @param {ts.Node} root
 * @param {number} start
 * @param {number} end
 * @returns {ts.Node}
 */
export function nodeAt(root, start, end) {
  const child = root.forEachChild((node) =>
    node.pos <= start && end <= node.end && node.getStart() <= start ? node : undefined,
  );
  return child ? nodeAt(child, start, end) : root;
}

/**
 * Gives the nearest function, method or accessor around a node.
 * @param {ts.Node} node
 * @returns {ts.FunctionLikeDeclaration | undefined}
 */
export function functionAround({ parent }) {
  if (!parent) return undefined;
  const candidate = /** @type {ts.FunctionLikeDeclaration} */ (parent);
  return candidate.parameters ? candidate : functionAround(parent);
}

/**
 * @param {ts.Node} node
 * @returns {Location}
 */
export const locationOf = (node) => ({ file: node.getSourceFile().fileName, start: node.getStart(), end: node.end });

/**
 * Gives a node's index in a list, or -1.
 * @type {(list: readonly ts.Node[] | undefined, node: ts.Node) => number}
 */
export const indexIn = (list, node) => list?.findIndex((it) => it.pos === node.pos && it.end === node.end) ?? -1;

/**
 * Whether a node has a part. The `in` operator does not tell, since in TypeScript 7 every node has every getter.
 * @template {string} Name
 * @param {ts.Node} node
 * @param {Name} name
 * @returns {node is ts.Node & Record<Name, ts.Node>}
 */
export const has = (node, name) => Reflect.get(node, name) !== undefined;
