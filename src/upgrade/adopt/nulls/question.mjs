// Answers the questions of null inference. `question.rs` is the other end, and describes each field.
import { has, locationOf } from "../../../compiler/api/project.mjs";
import { valuesAt } from "../../scripts/error-values.mjs";
import { NULL, UNDEFINED, slotFinder } from "../../scripts/slots.mjs";
import { flowsIn } from "./flows.mjs";
import { testedSlots } from "./null-tests.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @import { Slots } from "../../scripts/slots.mjs" */
/** @import { CompilerError } from "../../scripts/error-values.mjs" */
/** @typedef {{ files: string[], wantsTests: boolean, openEnds: Location[], errors: CompilerError[] }} Question */
/** @typedef {ts.Node & { modifiers?: readonly ts.Node[], questionToken?: ts.Node, postfixToken?: ts.Node, initializer?: ts.Node }} Declaration */

export default (/** @type {Project} */ project, /** @type {Question} */ question) => {
  const slots = slotFinder(project);
  const files = question.files.flatMap((name) => project.sourceFile(name) ?? []);
  /** @type {Map<string, number>} */
  const indices = new Map();
  /** @type {object[]} */
  const table = [];
  /** @param {ts.Node} slot */
  function indexOf(slot) {
    const key = `${slot.getSourceFile().fileName}:${slot.pos}:${slot.end}`;
    if (!indices.has(key)) indices.set(key, table.push(describe(project, slots, slot)) - 1);
    return indices.get(key);
  }

  const flows = flowsIn(project, slots, files, question.openEnds).map(({ value, kind, nulls, origins, targets }) => ({
    value: locationOf(value),
    kind,
    nulls,
    origins: origins.map(indexOf),
    targets: targets.map(indexOf),
  }));
  const tested = question.wantsTests ? testedSlots(project, slots, files).map(indexOf) : [];
  const errors = question.errors.map((error) =>
    valuesAt(project, slots, error).map((value) => ({ value: locationOf(value), origins: slots.originsOf(value).map(indexOf) })),
  );
  return { slots: table, flows, tested, errors };
};

/**
 * @param {Project} project
 * @param {Slots} slots
 * @param {Declaration} slot
 */
function describe(project, slots, slot) {
  const { SyntaxKind, TypeFlags } = project;
  /** @type {Declaration & { type?: ts.Node, typeArguments?: readonly ts.Node[], elementType?: ts.Node }} */
  const owner = slot.parent;
  const location = locationOf(slot);
  if (owner.type !== slot && owner.elementType !== slot && !owner.typeArguments?.includes(slot)) {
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
    isDecorated(project, slot) ||
    isConstrained(project, slots, slot) ||
    isPassedOn(slots, slot) ||
    isKey(slot);
  const form = isFixed ? "fixed" : owner.elementType ? "element" : loose.includes(slot.kind) ? "function" : "plain";
  return { ...location, form, accepts };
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
  const index = owner.typeArguments?.findIndex((it) => it.pos === slot.pos) ?? -1;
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
  return generic !== undefined && !generic.getSourceFile().isDeclarationFile;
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
function isDecorated({ SyntaxKind }, slot) {
  /** @param {Declaration} node */
  const hasDecorator = (node) => node.modifiers?.some(({ kind }) => kind === SyntaxKind.Decorator);
  const isProperty = slot.parent.kind === SyntaxKind.Parameter || slot.parent.kind === SyntaxKind.PropertyDeclaration;
  for (let node = slot.parent; node.parent && node.kind !== SyntaxKind.Block; node = node.parent) {
    if (hasDecorator(node) && (isProperty || node.kind === SyntaxKind.PropertyDeclaration || node === slot.parent)) return true;
    if (has(node.parent, "members") && node.kind !== SyntaxKind.Constructor) return false;
  }
  return false;
}
