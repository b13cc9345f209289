// The parts of a type, as both of the compiler's APIs give them.

/** @import ts from "typescript" */
/** @import { Project } from "./project.mjs" */

export const CALL_SIGNATURES = 0;
export const CONSTRUCT_SIGNATURES = 1;

/**
 * @param {Project} project
 * @param {ts.Type} type
 */
export function objectsIn(project, type) {
  const { TypeFlags } = project;
  return project.partsOf(type).filter((part) => part.flags & (TypeFlags.Object | TypeFlags.Intersection));
}

/**
 * What its index signatures give.
 * @param {Project} project
 * @param {ts.Type} type
 */
export function indexedTypes(project, type) {
  /** @type {readonly { type: ts.Type, valueType?: ts.Type }[]} */
  const signatures = project.checker.getIndexInfosOfType(type);
  return signatures.map((signature) => signature.valueType ?? signature.type);
}
