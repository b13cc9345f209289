// Lists the flows through a function that is handed over by its name, as in `rows.forEach(visit)`.
import { CALL_SIGNATURES } from "../../../compiler/api/types.mjs";
import { parametersOf } from "../../scripts/declarations.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../../compiler/api/project.mjs" */
/** @import { Slots } from "../../scripts/slots.mjs" */
/** @import { Flow } from "./flows.mjs" */

/**
 * @param {Project} project
 * @param {Slots} slots
 * @returns {(value: ts.Node, type: ts.Type | undefined) => Flow[]}
 */
export function callbackFlows(project, slots) {
  const { checker, SyntaxKind, TypeFlags } = project;
  /** @type {Map<ts.Type, ts.Signature | undefined>} */
  const known = new Map();

  /** @param {ts.Type | undefined} type */
  function onlySignatureOf(type) {
    const objects = type ? project.partsOf(type).filter((part) => part.flags & TypeFlags.Object) : [];
    const [object] = objects;
    if (!object || objects.length > 1) return undefined;
    if (!known.has(object)) {
      const signatures = checker.getSignaturesOfType(object, CALL_SIGNATURES);
      known.set(object, signatures.length === 1 ? signatures[0] : undefined);
    }
    return known.get(object);
  }

  return (value, type) => {
    const isName = value.kind === SyntaxKind.Identifier || value.kind === SyntaxKind.PropertyAccessExpression;
    const given = isName ? onlySignatureOf(type) : undefined;
    const wanted = given && onlySignatureOf(project.contextualTypesAt([value])[0]);
    const [own, base] = /** @type {(ts.SignatureDeclaration | undefined)[]} */ ([given, wanted].map((it) => project.declarationsOf(it)[0]));
    if (!given || !wanted || !own?.parameters || !base?.parameters || own === base) return [];

    const isResultUsed = base.type && !(checker.getReturnTypeOfSignature(wanted).flags & TypeFlags.Void);
    /** @type {Flow} */
    const result = {
      value,
      kind: "value",
      nulls: isResultUsed ? slots.nullsIn(checker.getReturnTypeOfSignature(given)) : 0,
      origins: slots.slotsOfResult(own, value, false),
      targets: slots.slotsOfResult(base, value.parent, false),
    };
    const parameters = parametersOf(own).flatMap((parameter, at) => {
      const passed = wanted.getParameters()[at];
      const nulls = passed && parameter.type ? slots.nullsIn(checker.getTypeOfSymbolAtLocation(passed, value)) : 0;
      if (!nulls) return [];
      const origins = slots.slotsOfParameter(parametersOf(base)[at], value.parent);
      return { ...result, value: parameter, nulls, origins, targets: slots.slotsOfParameter(parameter, value) };
    });
    return [result, ...parameters].filter((flow) => flow.nulls);
  };
}
