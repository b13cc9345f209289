// Gives for each error the declaration that its `null` or `undefined` comes from.
import { byKind } from "../../compiler/api/project.mjs";
import { addressedLocationOf } from "./addresses.mjs";
import { isInLibrary } from "./declarations.mjs";
import { mayBeNull, valuesAt } from "./error-values.mjs";
import { slotFinder } from "./slots.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @import { CompilerError } from "./error-values.mjs" */
/** @typedef {ts.Node & { name?: ts.Node | undefined, type?: ts.Node | undefined, initializer?: ts.Node }} Declaration */

const MAX_DEPTH = 5;
/** For these methods of a collection, the collection says more than the method. */
const LOOKUP = /^(?:get|find|findLast|at|pop|shift)$/;

/**
 * Gives the name of a declaration, unless that belongs to a library.
 * @param {Declaration | undefined} declaration
 */
function ownName(declaration) {
  if (!declaration || isInLibrary(declaration)) return undefined;
  return declaration.name ?? /** @type {Declaration} */ (declaration.parent).name;
}

export default (/** @type {Project} */ project, /** @type {CompilerError[]} */ errors) => {
  const { SyntaxKind } = project;
  const slots = slotFinder(project);

  /** @type {(value: ts.Node, depth: number) => ts.Node | undefined} */
  function causeOf(value, depth) {
    const node = byKind(value);
    switch (node.kind) {
      case SyntaxKind.ParenthesizedExpression:
      case SyntaxKind.AwaitExpression:
      case SyntaxKind.ElementAccessExpression:
        return causeOf(node.expression, depth);
      case SyntaxKind.CallExpression: {
        const callee = byKind(node.expression);
        const isLookup = callee.kind === SyntaxKind.PropertyAccessExpression && LOOKUP.test(callee.name.text);
        return ownName(slots.calleeOf(node)) ?? (isLookup ? causeOf(callee.expression, MAX_DEPTH) : undefined);
      }
      case SyntaxKind.Identifier:
      case SyntaxKind.PropertyAccessExpression: {
        /** @type {Declaration | undefined} */
        const declaration = slots.declarationsAt(node)[0];
        if (declaration?.kind === SyntaxKind.BindingElement) return ownName(slots.originsOf(node)[0]?.parent) ?? ownName(declaration);
        const source = declaration?.type ? undefined : declaration?.initializer;
        const isPassedOn = source && depth < MAX_DEPTH && mayBeNull(project, source) && slots.nullsAt(source);
        return (isPassedOn && causeOf(source, depth + 1)) || ownName(declaration);
      }
      default:
        return undefined;
    }
  }

  return errors.map((error) => {
    const name = valuesAt(project, slots, error).map((value) => causeOf(value, 0)).find(Boolean);
    return name?.kind === SyntaxKind.Identifier || name?.kind === SyntaxKind.PrivateIdentifier ? { ...addressedLocationOf(project, name), name: name.getText() } : null;
  });
};
