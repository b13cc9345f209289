// Writes the type argument of a call such as `useState(null)`, from what is put in later. The call must start with
// `null`, `undefined`, `[]` or `{}`, or be given null later.
import { byKind, has } from "../../../compiler/api/project.mjs";
import { CALL_SIGNATURES } from "../../../compiler/api/types.mjs";
import { declarationFinder } from "../../scripts/declarations.mjs";
import { PLACEHOLDER, arrayOf, joined, typeArgumentOf, unionOf, withoutAny } from "./type-text.mjs";
import { assignedTo, callOf, parameterOf } from "./uses.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../../compiler/api/project.mjs" */

/**
 * @param {Project} project
 * @param {(name: ts.Node) => ts.Node[]} usesOf
 * @param {ts.Node} declaration A variable or a field, or one name in `const [value, set] = …`.
 */
export function typeArgumentFor(project, usesOf, declaration) {
  const { checker, SyntaxKind, TypeFlags } = project;
  const { calleeOf, isTypeParameter } = declarationFinder(project);
  const variable = declaration.kind === SyntaxKind.BindingElement ? declaration.parent.parent : declaration;
  if (!has(variable, "initializer") || !has(variable, "name") || has(variable, "type")) return null;
  const [call, name] = [byKind(variable.initializer), byKind(variable.name)];
  if ((call.kind !== SyntaxKind.CallExpression && call.kind !== SyntaxKind.NewExpression) || call.typeArguments || !call.arguments) return null;
  const first = call.arguments[0]?.getText().replaceAll(/\s/g, "");
  if (calleeOf(call)?.typeParameters?.length !== 1) return null;

  /**
   * A function that a state hook gets computes the value, and is not the value.
   * @param {ts.Node} value
   */
  const isFunction = (value) => project.typesAt([value]).some((it) => it && checker.getSignaturesOfType(it, CALL_SIGNATURES).length > 0);
  if (name.kind === SyntaxKind.ArrayBindingPattern && call.arguments.some(isFunction)) return null;

  /** @type {Record<"values" | "elements" | "references" | "passedSetters", ts.Node[]>} */
  const { values, elements, references, passedSetters } = { values: [], elements: [], references: [], passedSetters: [] };

  /**
   * Records what a use puts in: `box.value = …`, `box.next(…)`, `box.value.push(…)`, `<Box.Provider value={…}>` and `ref={box}`.
   * @param {ts.Node} use
   */
  function addUse(use) {
    const member = byKind(use.parent);
    if (member.kind === SyntaxKind.JsxExpression) references.push(use);
    if (member.kind !== SyntaxKind.PropertyAccessExpression) return;
    const [outer, method] = [byKind(member.parent), callOf(project, member)];
    values.push(...assignedTo(project, member));
    const taken = method && calleeOf(method)?.parameters[0]?.type;
    if (method?.arguments?.[0] && taken && isTypeParameter(taken)) values.push(method.arguments[0]);
    if (outer.kind === SyntaxKind.PropertyAccessExpression && outer.name.text === "push") elements.push(...(callOf(project, outer)?.arguments ?? []));
    if (outer.kind !== SyntaxKind.JsxOpeningElement && outer.kind !== SyntaxKind.JsxSelfClosingElement) return;
    for (const attribute of outer.attributes.properties) {
      const given = attribute.name?.getText() === "value" && has(attribute, "initializer") ? attribute.initializer : undefined;
      if (given && has(given, "expression")) values.push(given.expression);
    }
  }

  /**
   * Gives the `T` of a prop that takes `{ current: T | null }`.
   * @param {ts.Type | undefined} prop
   */
  function referencedBy(prop) {
    const objects = prop ? project.partsOf(prop).filter((part) => part.flags & TypeFlags.Object) : [];
    const [current] = objects.flatMap((part) => checker.getPropertyOfType(part, "current") ?? []);
    return current && checker.getNonNullableType(checker.getTypeOfSymbolAtLocation(current, call));
  }

  if (name.kind === SyntaxKind.ArrayBindingPattern) {
    const setter = name.elements[1];
    for (const use of setter && has(setter, "name") ? usesOf(setter.name) : []) {
      const [given] = callOf(project, use)?.arguments ?? [];
      if (given && !isFunction(given)) values.push(given);
      if (!callOf(project, use)) passedSetters.push(use);
    }
  } else if (name.kind === SyntaxKind.Identifier || name.kind === SyntaxKind.PrivateIdentifier) {
    usesOf(name).forEach(addUse);
  }

  const valueTexts = [first, ...values.map((it) => it.getText())];
  if (first && !PLACEHOLDER.test(first)) {
    if (!valueTexts.includes("null") && !valueTexts.includes("undefined")) return null;
    values.push(...call.arguments.slice(0, 1));
  }
  const referenced = project.contextualTypesAt(references).flatMap((it) => referencedBy(it) ?? []);
  const passed = project.contextualTypesAt(passedSetters).flatMap((it) => parameterOf(project, it, 0, call) ?? []);
  const types = withoutAny(project, [...project.typesAt(values.filter((it) => !PLACEHOLDER.test(it.getText()))), ...referenced, ...passed]);
  const pushed = unionOf(project, withoutAny(project, project.typesAt(elements)), variable);
  const members = types.length > 0 ? unionOf(project, types, variable) : pushed && [arrayOf(pushed)];
  // What is only used as `ref={box}` needs no `| null`, because an overload of React's `useRef` adds that.
  const nulls = values.length + passed.length === 0 && referenced.length > 0 ? [] : ["null", "undefined"].filter((it) => valueTexts.includes(it));
  return typeArgumentOf(project, call, members && joined([...new Set([...members, ...nulls])]));
}
