// Types a parameter from its own function: from where it is passed on, how it is called, and its JSDoc comment.
import { byKind, has } from "../../../compiler/api/project.mjs";
import { declarationFinder, isInLibrary } from "../../scripts/declarations.mjs";
import { joined, knownOf, unionOf } from "./type-text.mjs";
import { callOf } from "./uses.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../../compiler/api/project.mjs" */
/** @typedef {(name: ts.Node) => ts.Node[]} UsesOf */

/** @param {ts.SignatureDeclaration | undefined} callee */
const isOwn = (callee) => callee && !isInLibrary(callee) && !callee.typeParameters;

/**
 * Gives the one type as which a parameter is passed on to the project's own functions, if the callers agree with it.
 * @param {Project} project
 * @param {UsesOf} usesOf
 * @param {ts.ParameterDeclaration} parameter
 * @param {(ts.Type | undefined)[]} given What the callers pass.
 */
export function expectedTypeOf(project, usesOf, parameter, given) {
  const { checker, SyntaxKind, TypeFlags } = project;
  const known = knownOf(project, given);
  const isLiteral = (/** @type {ts.Type} */ type) => type.flags & (TypeFlags.StringLiteral | TypeFlags.NumberLiteral);
  if (parameter.dotDotDotToken || parameter.name.kind !== SyntaxKind.Identifier || (known.length === given.length && !known.some(isLiteral))) return undefined;
  const uses = usesOf(parameter.name);
  const passed = uses.filter((use) => has(use.parent, "arguments") && !callOf(project, use));
  // Any other use, such as a test with `typeof`, may mean that the function takes more.
  if (!uses.every((use) => passed.includes(use) || use.parent.kind === SyntaxKind.PropertyAccessExpression)) return undefined;
  const { calleeOf } = declarationFinder(project);
  const [type, ...others] = new Set(project.contextualTypesAt(passed.filter((use) => isOwn(calleeOf(use.parent)))));
  const isCertain = type && others.length === 0 && !(type.flags & (TypeFlags.Any | TypeFlags.Unknown));
  // That another function also takes null is no sign that this one gets it.
  return isCertain ? [checker.getNonNullableType(type), type].find((each) => known.every((it) => checker.isTypeAssignableTo(it, each))) : undefined;
}

/**
 * Gives the type of a parameter that is only ever called, and whose result is ignored.
 * @param {Project} project
 * @param {UsesOf} usesOf
 * @param {ts.ParameterDeclaration} parameter
 */
export function callbackTypeOf(project, usesOf, parameter) {
  const { SyntaxKind } = project;
  const calls = (parameter.name.kind === SyntaxKind.Identifier ? usesOf(parameter.name) : []).map((use) => callOf(project, use));
  const isPlain = (/** @type {ts.CallExpression | ts.NewExpression | undefined} */ call) =>
    call?.kind === SyntaxKind.CallExpression && !call.questionDotToken && call.parent.kind === SyntaxKind.ExpressionStatement;
  const [first, ...others] = calls.map((call) => [...(call?.arguments ?? [])]);
  if (!first || !calls.every(isPlain) || others.some((it) => it.length !== first.length)) return undefined;
  const parameters = first.map((argument, at) => {
    const given = [argument, ...others.flatMap((it) => it[at] ?? [])];
    const name = given.map(byKind).map((it) => (it.kind === SyntaxKind.PropertyAccessExpression ? it.name : it)).find((it) => it.kind === SyntaxKind.Identifier);
    const members = given.some((it) => it.kind === SyntaxKind.SpreadElement) ? undefined : unionOf(project, project.typesAt(given), parameter.parent);
    const label = name?.getText().replace(/^undefined$/, "") || (first.length === 1 ? "value" : undefined);
    return members && label && `${label}: ${joined(members)}`;
  });
  return parameters.every(Boolean) ? `(${parameters.join(", ")}) => void` : undefined;
}

/**
 * Gives the type in `@param {string} name`, which the compiler ignores in a TypeScript file.
 * @param {ts.ParameterDeclaration} parameter
 */
export function documentedTypeOf(parameter) {
  let owner = /** @type {ts.Node} */ (parameter.parent);
  while (owner.parent && !has(owner.parent, "statements") && !has(owner.parent, "members") && !has(owner.parent, "properties")) {
    if (!has(owner.parent, "initializer") && !has(owner.parent, "declarations") && !has(owner.parent, "declarationList")) return undefined;
    owner = owner.parent;
  }
  const comment = owner.getSourceFile().text.slice(owner.pos, owner.getStart());
  const written = [...comment.matchAll(/@param\s+\{([\w[\]| ]+)\}\s+([\w$]+)(?![\w$.])/g)].find((tag) => tag[2] === parameter.name.getText())?.[1];
  if (!written || parameter.dotDotDotToken || /\b(?:[Oo]bject|Function|Array)\b/.test(written)) return undefined;
  return written.trim().replaceAll(/\b(?:String|Number|Boolean)\b/g, (name) => name.toLowerCase()).replaceAll(/ *\| */g, " | ");
}
