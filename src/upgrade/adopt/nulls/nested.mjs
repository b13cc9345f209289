// Lists the flows of a `null` that lies inside a value: in a type argument, as in `Promise<User | null>`, or in a property.
import { byKind, functionAround, has } from "../../../compiler/api/project.mjs";
import { isInLibrary } from "../../scripts/declarations.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../../compiler/api/project.mjs" */
/** @import { Loose } from "../../scripts/declarations.mjs" */
/** @import { Slots } from "../../scripts/slots.mjs" */
/** @import { Flow } from "./flows.mjs" */

/** Null is looked for this deep inside a type. */
const MAX_NESTING = 3;
/** It is followed back through this many expressions. */
const MAX_STEPS = 8;
/** The value of `ObjectFlags.Reference` in every version. */
const REFERENCE = 4;

/**
 * @template Key, Value
 * @param {(key: Key) => Value} compute
 * @returns {(key: Key) => Value}
 */
function memoized(compute) {
  /** @type {Map<Key, Value>} */
  const known = new Map();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return /** @type {Value} */ (known.get(key));
  };
}

/**
 * @param {Project} project
 * @param {Slots} slots
 * @param {ts.Node[]} values
 * @param {(ts.Type | undefined)[]} types The type of each value.
 * @returns {Flow[]}
 */
export function nestedFlows(project, slots, values, types) {
  const { checker, SyntaxKind, TypeFlags } = project;

  /** Gives the object in a type such as `User | null`, if there is just one. */
  const objectIn = memoized((/** @type {ts.Type | undefined} */ type) => {
    const parts = type && type.flags & TypeFlags.Union ? project.partsOf(type) : type ? [type] : [];
    const objects = parts.filter((part) => part.flags & (TypeFlags.Object | TypeFlags.Intersection));
    return objects.length === 1 ? /** @type {ts.TypeReference} */ (objects[0]) : undefined;
  });

  /** Gives the type arguments. Those of a `Record` belong to its alias. */
  const argumentsIn = memoized((/** @type {ts.Type | undefined} */ type) => {
    /** @type {(ts.TypeReference & { getAliasTypeArguments?: () => readonly ts.Type[] }) | undefined} */
    const object = objectIn(type);
    if (object && object.objectFlags & REFERENCE) return checker.getTypeArguments(object);
    return object?.getAliasTypeArguments?.() ?? object?.aliasTypeArguments ?? [];
  });

  /** Gives the properties that the repository declares, without the methods. */
  const propertiesOf = memoized((/** @type {ts.Type | undefined} */ type) => {
    const object = objectIn(type);
    const [declared] = project.declarationsOf(object?.getSymbol());
    // A library's mapped type, such as `Partial<User>`, still has the repository's properties.
    const symbols = object && !(declared && isInLibrary(declared) && !has(declared, "typeParameter")) ? checker.getPropertiesOfType(object) : [];
    return symbols.flatMap((symbol) => {
      const [declaration] = symbol.flags & project.SymbolFlags.Property ? project.declarationsOf(symbol) : [];
      const own = declaration && !isInLibrary(declaration) ? checker.getTypeOfSymbolAtLocation(symbol, declaration) : undefined;
      return declaration && own ? { name: symbol.name, declaration, nulls: slots.nullsIn(own), type: own } : [];
    });
  });

  /** @type {(type: ts.Type | undefined, depth: number) => boolean} */
  const holdsNull = (type, depth) =>
    depth < MAX_NESTING &&
    (argumentsIn(type).some((it) => slots.nullsIn(it) || holdsNull(it, depth + 1)) || propertiesOf(type).some((it) => it.nulls || holdsNull(it.type, depth + 1)));

  /**
   * Gives the expressions that a function returns.
   * @param {ts.Node} owner
   */
  function resultsOf(owner) {
    /** @type {ts.Node[]} */
    const results = [];
    /** @param {ts.Node} node */
    function visit(node) {
      if (node.kind === SyntaxKind.ReturnStatement && has(node, "expression")) results.push(node.expression);
      else if (!has(node, "parameters")) node.forEachChild(visit);
    }
    if (has(owner, "body") && owner.body.kind !== SyntaxKind.Block) return [owner.body];
    if (has(owner, "body")) visit(owner.body);
    return results;
  }

  /**
   * Gives the slots from which null may reach the type argument at `path`. In a call such as `load().then(pick)`, it
   * comes from the object, the arguments or their results.
   * @type {(value: ts.Node | undefined, path: number[], steps: number) => ts.Node[]}
   */
  function originsInside(value, path, steps) {
    if (!value || steps > MAX_STEPS) return [];
    const written = path.reduce((/** @type {Loose | undefined} */ type, at) => slots.argumentsOf(type)[at], slots.writtenTypeOf(value));
    const own = written && !isInLibrary(written) ? slots.slotsOfType(/** @type {ts.TypeNode} */ (written), value) : [];
    if (own.length > 0) return own;
    /** @type {(operand: ts.Node | undefined) => ts.Node[]} */
    const inside = (operand) => originsInside(operand, path, steps + 1);
    /** @type {(operand: ts.Node) => ts.Node[]} */
    const ofOperand = (operand) => {
      if (has(operand, "parameters")) return resultsOf(operand).flatMap(ofOperand);
      const [named] = /** @type {ts.SignatureDeclaration[]} */ (operand.kind === SyntaxKind.Identifier ? slots.declarationsAt(operand) : []);
      if (named?.parameters) return [false, true].flatMap((isAwaited) => slots.slotsOfResult(named, operand, isAwaited));
      return [...(slots.nullsAt(operand) ? slots.originsOf(operand) : []), ...inside(operand)];
    };
    const node = byKind(value);
    switch (node.kind) {
      case SyntaxKind.CallExpression:
      case SyntaxKind.NewExpression: {
        const [callee, called] = [slots.calleeOf(node), byKind(node.expression)];
        if (callee && !callee.type && has(callee, "body")) return resultsOf(callee).flatMap(ofOperand);
        return [...(called.kind === SyntaxKind.PropertyAccessExpression ? inside(called.expression) : []), ...(node.arguments ?? []).flatMap(ofOperand)];
      }
      case SyntaxKind.ArrayLiteralExpression:
        return node.elements.flatMap(ofOperand);
      case SyntaxKind.ConditionalExpression:
        return [node.whenTrue, node.whenFalse].flatMap(inside);
      case SyntaxKind.BinaryExpression:
        return [node.left, node.right].flatMap(inside);
      case SyntaxKind.Identifier:
      case SyntaxKind.PropertyAccessExpression:
        return slots.declarationsAt(node).flatMap((/** @type {Loose} */ it) => inside(it.initializer));
      default:
        return has(node, "expression") ? inside(node.expression) : [];
    }
  }

  /** @type {Flow[]} */
  const flows = [];

  /**
   * Adds the flows from the type of a value, or of the part of it at `path`, into the type that is written for that.
   * @type {(value: ts.Node, given: ts.Type | undefined, written: ts.Node, path: (number | string)[], property: ts.Node | undefined) => void}
   */
  function addFlows(value, given, written, path, property) {
    if (!holdsNull(given, path.length)) return;
    const [wanted] = project.typesAt([written]);
    const [writtenArguments, wantedArguments] = [slots.argumentsOf(written), argumentsIn(wanted)];
    const isTuple = Boolean(objectIn(given) && checker.isTupleType(/** @type {ts.Type} */ (objectIn(given))));
    const writtenTypes = project.typesAt(writtenArguments);
    argumentsIn(given).forEach((type, at) => {
      const index = isTuple && wantedArguments.length === 1 ? 0 : at;
      // The argument of an alias such as `Range<T>` may stand anywhere in the type.
      const slot = writtenTypes[index] === wantedArguments[index] && (isTuple || wantedArguments.length === argumentsIn(given).length) ? writtenArguments[index] : undefined;
      if (!slot) return;
      const [part, nulls] = [[...path, at], slots.nullsIn(type)];
      // These are the indices after the last property's name.
      const indices = part.slice(part.map((it) => typeof it).lastIndexOf("string") + 1).map(Number);
      if (nulls) flows.push({ value, part: part.join(), kind: "value", nulls, origins: originsOfArgument(value, property, indices), targets: slots.slotsOfType(slot, value) });
      addFlows(value, type, slot, part, property);
    });
    if (!objectIn(wanted) || objectIn(wanted) === objectIn(given)) return;
    for (const { name, declaration, nulls, type } of propertiesOf(given)) {
      if (!nulls && !holdsNull(type, path.length + 1)) continue;
      const members = slots.membersNamed(wanted, name).filter((it) => it !== declaration);
      const [part, targets] = [[...path, name], members.flatMap((it) => slots.slotsOfDeclaration(it, value))];
      if (nulls && targets.length > 0) flows.push({ value, part: part.join(), kind: "value", nulls, origins: slots.slotsOfDeclaration(declaration, value), targets });
      for (const member of members) if (has(member, "type")) addFlows(value, type, member.type, part, declaration);
    }
  }

  /** @type {(value: ts.Node, property: Loose | undefined, path: number[]) => ts.Node[]} */
  function originsOfArgument(value, property, path) {
    if (!property?.type) return originsInside(property ? (property.initializer ?? Reflect.get(property, "name")) : value, path, 0);
    const written = path.reduce((/** @type {ts.TypeNode | undefined} */ type, at) => slots.argumentsOf(type)[at], property.type);
    return written ? slots.slotsOfType(written, value) : [];
  }

  values.forEach((value, at) => {
    if (!holdsNull(types[at], 0)) return;
    // A returned promise is compared with the whole result type, even in an async function.
    const owner = value.parent.kind === SyntaxKind.ReturnStatement || value.parent.kind === SyntaxKind.ArrowFunction ? functionAround(value) : undefined;
    const isPromise = owner && slots.membersNamed(types[at], "then").length > 0;
    const results = isPromise ? [owner.type ?? slots.expectedSignatureOf(owner)?.type] : undefined;
    const targets = results?.flatMap((it) => it ?? []) ?? slots.targetsOf(value).filter((it) => slots.isWritten(it));
    for (const written of targets) addFlows(value, types[at], written, [], undefined);
  });
  return flows;
}
