// Expressions, declarations, calls and types contain each other, so the functions that trace them are mutually
// recursive. Each module reaches the two general cases through this one, and so no two modules import each other.
import { project } from "./facts.mjs";
import { parts, typeParametersIn } from "./syntax.mjs";
import { first, likeliest } from "./trail.mjs";

/** @import ts from "typescript" */
/** @import { Found } from "./causes.mjs" */

/**
 * `expressions.mjs` and `declarations.mjs` each set their entry when they load.
 * @type {Record<"expression" | "declaration", (node: ts.Node) => Found>}
 */
export const tracers = Object.create(null);

/** @param {ts.Node | undefined} expression */
export const ofExpression = (expression) => expression && tracers.expression(expression);

/** @param {ts.Node} declaration */
export const ofDeclaration = (declaration) => tracers.declaration(declaration);

/**
 * Of the properties or index signatures of something, whose own type arguments may be what is `any`.
 * @param {ts.Node[]} members
 * @param {() => Found} ofHolder
 * @returns {Found}
 */
export function ofMembers(members, ofHolder) {
  const ofMember = (/** @type {ts.Node} */ member) => {
    const annotation = project.annotationOf(member);
    if (!annotation) return ofDeclaration(member) ?? ofHolder();
    const outer = Array.from(typeParametersIn(annotation)).some((parameter) => parameter.parent !== member);
    return (outer ? ofHolder() : undefined) ?? ofDeclaration(member);
  };
  // A mapped type keeps the declarations of the properties that it gives other types.
  return first(members, ofMember) ?? ofHolder();
}

/**
 * @param {Iterable<ts.Node>} expressions
 * @returns {Found}
 */
export function ofLikeliest(expressions) {
  return first(likeliest(expressions), ofExpression);
}

/**
 * @param {Iterable<ts.ObjectLiteralElementLike>} properties
 * @returns {Found}
 */
export function ofProperties(properties) {
  const shown = Array.from(properties, (property) => parts(property).expression ?? property.name ?? property);
  return first(likeliest(shown, 1), (one) =>
    parts(one.parent).name === one ? ofDeclaration(one.parent) : ofExpression(one),
  );
}
