// Tells whether and how a slot can take `| null`. `slot.rs` describes each field.
import { has, indexIn } from "../../compiler/api/project.mjs";
import { addressedLocationOf } from "./addresses.mjs";
import { isInLibrary } from "./declarations.mjs";
import { NULL, UNDEFINED } from "./slots.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @import { Slots } from "./slots.mjs" */
/** @typedef {ts.Node & { modifiers?: readonly ts.Node[], questionToken?: ts.Node, postfixToken?: ts.Node, initializer?: ts.Node }} Declaration */

/**
 * @param {Project} project
 * @param {Slots} slots
 * @param {Declaration} slot
 */
export function describe(project, slots, slot) {
  const { SyntaxKind, TypeFlags } = project;
  /** @type {Declaration & { elementType?: ts.Node }} */
  const owner = slot.parent;
  const location = addressedLocationOf(project, slot);
  if (!slots.isWritten(slot)) {
    const isConstant = slot.kind === SyntaxKind.VariableDeclaration && Boolean(owner.flags & project.NodeFlags.Const);
    const isProduced = slot.initializer && /[\w)\]]$/.test(slot.initializer.getText()) && !/\?|&&|\|\|/.test(slot.initializer.getText());
    return { ...location, form: isConstant && isProduced ? "constant" : "inferred", accepts: NULL | UNDEFINED };
  }
  const [type] = project.typesAt([slot]);
  const flags = type ? project.partsOf(type).reduce((all, part) => all | part.flags, 0) : 0;
  const hasDefault = owner.kind === SyntaxKind.Parameter && owner.initializer !== undefined;
  const isOptional = hasDefault || (owner.questionToken ?? owner.postfixToken)?.kind === SyntaxKind.QuestionToken;
  const takesAll = flags & (TypeFlags.Any | TypeFlags.Unknown);
  const accepts = takesAll ? NULL | UNDEFINED : slots.nullsIn(type) | (isOptional || flags & TypeFlags.Void ? UNDEFINED : 0);

  const loose = [SyntaxKind.FunctionType, SyntaxKind.ConstructorType, SyntaxKind.ConditionalType];
  const isFixed =
    flags & (TypeFlags.Never | TypeFlags.Void) ||
    slot.kind === SyntaxKind.TypePredicate ||
    slot.kind === SyntaxKind.OptionalType ||
    (owner.kind === SyntaxKind.AsExpression && slot.getText() === "const") ||
    isDecorated(project, slot) ||
    isConstrained(project, slots, slot) ||
    isPassedOn(slots, slot) ||
    isGivenToCallback(project, slots, slot) ||
    isKey(slot);
  const form = isFixed ? "fixed" : owner.elementType ? "element" : loose.includes(slot.kind) ? "function" : "plain";
  return { ...location, form, accepts, isCallbackParameter: owner.kind === SyntaxKind.Parameter && owner.parent.kind === SyntaxKind.FunctionType };
}

/**
 * Whether a slot is a type argument whose constraint has no room for `null` or `undefined`.
 * @param {Project} project
 * @param {Slots} slots
 * @param {ts.Node} slot
 */
function isConstrained(project, slots, slot) {
  /** @type {ts.Node & { typeArguments?: readonly ts.Node[] }} */
  const owner = slot.parent;
  const index = indexIn(owner.typeArguments, slot);
  if (index < 0) return false;
  /** @type {(ts.Node & { typeParameters?: readonly ts.TypeParameterDeclaration[] | undefined }) | undefined} */
  const generic = has(owner, "typeName") ? slots.declarationsAt(owner.typeName)[0] : has(owner, "arguments") ? slots.calleeOf(owner) : undefined;
  const constraint = generic?.typeParameters?.[index]?.constraint;
  const [type] = constraint ? project.typesAt([constraint]) : [];
  return type !== undefined && !slots.nullsIn(type) && !(type.flags & (project.TypeFlags.Any | project.TypeFlags.Unknown));
}

/**
 * Whether a slot hands a type parameter on to a generic type of the project, as in `Config<T>`. A `| null` there would
 * change every member of that type, whereas its authors would add it to the one member that needs it.
 * @param {Slots} slots
 * @param {ts.Node} slot
 */
function isPassedOn(slots, slot) {
  const generic = has(slot.parent, "typeName") && slots.isTypeParameter(slot) ? slots.declarationsAt(slot.parent.typeName)[0] : undefined;
  return generic !== undefined && !isInLibrary(generic);
}

/**
 * Whether a slot is the `T` of a parameter such as `visit: (item: T) => void`. A caller expects its own type back there.
 * @param {Project} project
 * @param {Slots} slots
 * @param {ts.Node} slot
 */
function isGivenToCallback({ SyntaxKind }, slots, slot) {
  const callback = slot.parent.kind === SyntaxKind.Parameter ? slot.parent.parent : undefined;
  return callback?.kind === SyntaxKind.FunctionType && callback.parent.kind === SyntaxKind.Parameter && slots.isTypeParameter(slot);
}

/**
 * Whether a slot is the key of a map. A missing key is a mistake far more often than it is meant.
 * @param {ts.Node & { parent: { typeArguments?: readonly ts.Node[] } }} slot
 */
const isKey = ({ parent, pos }) => parent.typeArguments?.[0]?.pos === pos && /^(?:new )?(?:Readonly)?Map</.test(parent.getText());

/**
 * A decorator may record the types of its member, and those of a class's constructor.
 * @param {Project} project
 * @param {ts.Node} slot
 */
export function isDecorated({ SyntaxKind }, slot) {
  /** @param {Declaration} node */
  const hasDecorator = (node) => node.modifiers?.some(({ kind }) => kind === SyntaxKind.Decorator);
  const isProperty = slot.parent.kind === SyntaxKind.Parameter || slot.parent.kind === SyntaxKind.PropertyDeclaration;
  for (let node = slot.parent; node.parent && node.kind !== SyntaxKind.Block; node = node.parent) {
    if (hasDecorator(node) && (isProperty || node.kind === SyntaxKind.PropertyDeclaration || node === slot.parent)) return true;
    if (has(node.parent, "members") && node.kind !== SyntaxKind.Constructor) return false;
  }
  return false;
}
