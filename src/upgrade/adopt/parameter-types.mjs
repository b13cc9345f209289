// The type of a parameter, where its function is only ever called and the arguments agree.
import { anyKind, byKind, nodeAt } from "../../compiler/api/project.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @import { Parameter } from "./typed-repairs.mjs" */
/** @typedef {ts.Node & { modifiers?: readonly ts.Node[] | undefined }} Modified */

/** More kinds of argument than this suggest a function that takes anything. */
const MOST_ALTERNATIVES = 3;
const LONGEST_TYPE = 80;
const NO_TRUNCATION = 1;
const SAYS_NOTHING = /\b(?:any|unknown|never|void|typeof|import|this)\b|\{\}|\.\.\./;

/**
 * For each parameter the text of its type, or null.
 * @param {Project} project
 * @param {Parameter[]} parameters
 */
export function provenParameterTypes(project, parameters) {
  const subjects = parameters.map((parameter) => subjectAt(project, parameter));
  const calls = callsOf(project, subjects.flatMap((subject) => subject?.name ?? []));
  return subjects.map((subject) => {
    const all = subject && calls.get(keyOf(subject.name.parent));
    return all ? commonType(project, all.flatMap((call) => call.arguments[subject.index] ?? [])) : null;
  });
}

/** @type {(node: Modified, kind: ts.SyntaxKind) => boolean} */
const says = (node, kind) => node.modifiers?.some((modifier) => modifier.kind === kind) ?? false;

/** @param {ts.Node} declaration */
const keyOf = (declaration) => `${declaration.getSourceFile().fileName}:${declaration.getStart()}`;

/**
 * The name by which the parameter's function is called, unless it may have callers that are not seen.
 * @param {Project} project
 * @param {Parameter} parameter
 */
function subjectAt(project, { file, offset, isPublished }) {
  const { SyntaxKind } = project;
  const source = project.sourceFile(file);
  const parameter = source && byKind(nodeAt(source, offset, offset + 1).parent);
  if (parameter?.kind !== SyntaxKind.Parameter || parameter.dotDotDotToken) return undefined;
  const holder = byKind(parameter.parent);
  const variable = byKind(holder.parent);
  const own = parameter.parent.parameters.filter((it) => it.name.getText() !== "this");
  /** @type {(name: ts.Node | undefined, statement: ts.Node) => { name: ts.Node, index: number } | undefined} */
  const named = (name, statement) =>
    name && !says(statement, SyntaxKind.DefaultKeyword) && !(isPublished && says(statement, SyntaxKind.ExportKeyword))
      ? { name, index: own.findIndex((it) => it.pos === parameter.pos) }
      : undefined;

  if (holder.kind === SyntaxKind.FunctionDeclaration) return named(holder.name, holder);
  if (variable.kind === SyntaxKind.VariableDeclaration) return named(variable.name, variable.parent.parent);
  if (holder.kind !== SyntaxKind.MethodDeclaration || variable.kind !== SyntaxKind.ClassDeclaration) return undefined;
  // Any other method may be called through a base, an interface or a framework.
  const isPrivate = says(holder, SyntaxKind.PrivateKeyword) || holder.name.kind === SyntaxKind.PrivateIdentifier;
  return isPrivate ? named(holder.name, holder) : undefined;
}

/**
 * By declaration, its calls; or null if it is also used in another way.
 * @param {Project} project
 * @param {ts.Node[]} names
 */
function callsOf(project, names) {
  const { SyntaxKind, SymbolFlags, checker } = project;
  const wanted = new Set(names.map((name) => name.getText()));
  /** @type {ts.Node[]} */
  const mentions = [];
  /** @param {ts.Node} node */
  function gather(node) {
    const it = byKind(node);
    const isName = it.kind === SyntaxKind.Identifier || it.kind === SyntaxKind.PrivateIdentifier;
    if (isName && wanted.has(it.text)) mentions.push(node);
    node.forEachChild(gather);
  }
  const own = wanted.size > 0 ? project.fileNames().filter((name) => !/\/node_modules\/|\.d\.[cm]?ts$/.test(name)) : [];
  for (const name of own) project.sourceFile(name)?.forEachChild(gather);

  /** @type {Map<string, ts.CallExpression[] | null>} */
  const calls = new Map(names.map((name) => [keyOf(name.parent), []]));
  project.symbolsAt(mentions).forEach((symbol, at) => {
    const mention = mentions[at];
    if (!mention || !symbol) return;
    const parent = byKind(mention.parent);
    const isShorthand = parent.kind === SyntaxKind.ShorthandPropertyAssignment;
    const meant = (isShorthand && checker.getShorthandAssignmentValueSymbol(parent)) || symbol;
    const [declaration] = project.declarationsOf(meant.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(meant) : meant);
    const key = declaration && keyOf(declaration);
    if (!key || !calls.get(key) || key === keyOf(parent)) return;
    if (parent.kind === SyntaxKind.ImportSpecifier && !parent.propertyName) return;
    const isMember = parent.kind === SyntaxKind.PropertyAccessExpression && parent.name.pos === mention.pos;
    const callee = isMember ? parent : mention;
    const call = byKind(callee.parent);
    const isPlainCall =
      call.kind === SyntaxKind.CallExpression &&
      call.expression.pos === callee.pos &&
      call.arguments.every((argument) => argument.kind !== SyntaxKind.SpreadElement);
    if (isPlainCall) calls.get(key)?.push(call);
    else calls.set(key, null);
  });
  return calls;
}

/**
 * @param {Project} project
 * @param {ts.Node[]} values
 */
function commonType(project, values) {
  const { checker, TypeFlags } = project;
  const types = project.typesAt(values).flatMap((type) => (type ? [checker.getBaseTypeOfLiteralType(type)] : []));
  const isOpen = (/** @type {ts.Type} */ type) => anyKind(project, type) || type.flags & TypeFlags.TypeParameter;
  if (types.some(isOpen) || types.every((type) => type.flags & (TypeFlags.Null | TypeFlags.Undefined))) return null;
  const texts = new Set(types.map((type) => checker.typeToString(checker.getWidenedType(type), undefined, NO_TRUNCATION)));
  const text = [...texts].join(" | ").replaceAll("; }", " }");
  const isPlain = texts.size === 1 || (texts.size <= MOST_ALTERNATIVES && !/[{(]/.test(text));
  const unrepeated = /[{(<]/.test(text) ? text : [...new Set(text.split(" | "))].join(" | ");
  return isPlain && text.length <= LONGEST_TYPE && !SAYS_NOTHING.test(text) ? unrepeated : null;
}
