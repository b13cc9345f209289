// Which identifiers count, and which of them are `any`. The rules are those of type-coverage without options, so that
// the two give one figure.
import { anyKind, byKind, nodeAt } from "../../compiler/api/project.mjs";
import { K, learnType, project, typeOf } from "./facts.mjs";
import { isIntrinsicTag } from "./syntax.mjs";

/** @import ts from "typescript" */

/** type-coverage passes over the names of what every object inherits. */
const INHERITED = "constructor|toString|toLocaleString|valueOf|hasOwnProperty|isPrototypeOf|propertyIsEnumerable";
const NEVER_COUNTED = new RegExp(String.raw`(?<![\p{ID_Continue}$#])(${INHERITED})`, "gu");

/**
 * @param {ts.SourceFile} file
 * @returns {{ identifiers: number, any: ts.Node[], failed: ts.Node[] }} `failed` have the compiler's stand-in for a
 *   type that it could not work out, which counts as covered.
 */
export function count(file) {
  const all = identifiersOf(file);
  const open = all.filter((node) => !isSurelyTyped(node));
  const types = project.typesAt(open);
  const loose = open.filter((_, at) => anyKind(project, types[at]));
  open.forEach((node, at) => anyKind(project, types[at]) && learnType(node, types[at]));

  // An `any` that is handed to a place with a type counts as covered.
  const handed = loose.filter(mayHaveContext);
  const contexts = project.contextualTypesAt(handed);
  const contextOf = new Map(handed.map((node, at) => [node, contexts[at]]));

  const ignored = ignoredLines(file);
  /** @type {ReturnType<typeof count>} */
  const counted = { identifiers: all.length, any: [], failed: [] };
  for (const node of loose) {
    if (ignored.size > 0 && ignored.has(file.getLineAndCharacterOfPosition(node.getStart()).line)) continue;
    const [own, context] = [anyKind(project, typeOf(node)), contextOf.get(node)];
    const expected = context ? anyKind(project, context) : own;
    if (own === "any" && expected === "any") counted.any.push(node);
    else if (own === "error" && expected && !isIntrinsicTag(node)) counted.failed.push(node);
  }
  return counted;
}

/**
 * In the order of the text. A loop, since generated chains of `+` are deeper than the stack.
 * @param {ts.SourceFile} file
 */
function identifiersOf(file) {
  /** @type {ts.Node[]} */
  const found = [];
  /** @type {ts.Node[]} */
  const pending = [file];
  const fromComment = project.NodeFlags.Reparsed ?? 0;
  const skippedEnds = new Set(Array.from(file.text.matchAll(NEVER_COUNTED), (match) => match.index + match[0].length));
  const add = (/** @type {ts.Node} */ child) => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    const { kind } = node;
    if (kind === K.Identifier || kind === K.PrivateIdentifier || kind === K.ThisKeyword) {
      if (!(node.flags & fromComment) && !skippedEnds.has(node.end)) found.push(node);
    } else if (!(node.flags & fromComment) || kind === K.AsExpression || kind === K.SatisfiesExpression) {
      forEachCountedChild(node, add);
    }
  }
  return found.map((_, at) => /** @type {ts.Node} */ (found[found.length - 1 - at]));
}

/**
 * @param {ts.Node} parent
 * @param {(child: ts.Node) => void} visit
 */
function forEachCountedChild(parent, visit) {
  const node = byKind(parent);
  switch (node.kind) {
    case K.EnumMember:
    case K.OptionalType:
    case K.BreakStatement:
    case K.ContinueStatement:
    case K.JsxNamespacedName:
    case K.ImportAttributes ?? K.AssertClause:
      return;
    case K.TaggedTemplateExpression:
      return visit(node.template);
    case K.TypeQuery:
      return visit(node.exprName);
    case K.MappedType:
      visit(node.typeParameter);
      return node.type && visit(node.type);
    case K.JsxOpeningElement:
    case K.JsxSelfClosingElement:
      visit(node.tagName);
      return visit(node.attributes);
    default:
      return parent.forEachChild(visit);
  }
}

/**
 * Names that declare something which is never `any` need no question.
 * @param {ts.Node} node
 */
function isSurelyTyped(node) {
  const parent = byKind(node.parent);
  switch (parent.kind) {
    case K.FunctionDeclaration:
    case K.MethodDeclaration:
    case K.MethodSignature:
    case K.ClassDeclaration:
    case K.InterfaceDeclaration:
    case K.EnumDeclaration:
    case K.TypeParameter:
    case K.LabeledStatement:
    case K.NamedTupleMember:
      return true;
    default:
      return false;
  }
}

/** @param {ts.Node} node */
function mayHaveContext(node) {
  const parent = byKind(node.parent);
  switch (parent.kind) {
    case K.PropertyAccessExpression:
    case K.ElementAccessExpression:
    case K.PropertySignature:
    case K.ImportSpecifier:
    case K.TypeReference:
    case K.QualifiedName:
      return false;
    case K.VariableDeclaration:
    case K.Parameter:
      return parent.initializer === node;
    default:
      return true;
  }
}

/**
 * The lines, from 0, that type-coverage's comments exempt.
 * @param {ts.SourceFile} file
 */
function ignoredLines(file) {
  const lines = new Set();
  for (const { index, 1: next } of file.text.matchAll(/type-coverage:ignore-(next-)?line/g)) {
    const holder = nodeAt(file, index, index + 1);
    if (holder.kind >= K.FirstLiteralToken && holder.kind <= K.LastTemplateToken) continue;
    const before = file.text.slice(0, index);
    const block = before.lastIndexOf("/*");
    const isInBlock = block > before.lastIndexOf("*/") && !before.includes("//", before.lastIndexOf("\n") + 1);
    lines.add(file.getLineAndCharacterOfPosition(isInBlock ? block : index).line + (next ? 1 : 0));
  }
  return lines;
}
