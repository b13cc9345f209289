// Answers the questions of null inference. `question.rs` is the other end, and describes each field.
import { locationOf } from "../../../compiler/api/project.mjs";
import { valuesAt } from "../../scripts/error-values.mjs";
import { describe, isDecorated } from "../../scripts/slot-forms.mjs";
import { slotFinder } from "../../scripts/slots.mjs";
import { annotationOf, joined, unionOf } from "../scripts/type-text.mjs";
import { flowsIn } from "./flows.mjs";
import { testedSlots } from "./null-tests.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @import { Slots } from "../../scripts/slots.mjs" */
/** @import { CompilerError } from "../../scripts/error-values.mjs" */
/** @typedef {{ files: string[], wantsTests: boolean, openEnds: Location[], errors: CompilerError[] }} Question */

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
    if (!indices.has(key)) indices.set(key, table.push(describeUntyped(project, slots, slot) ?? describe(project, slots, slot)) - 1);
    return indices.get(key);
  }

  const flows = flowsIn(project, slots, files, question.openEnds).map(({ value, origins, targets, ...rest }) => ({
    ...rest,
    value: locationOf(value),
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
 * Describes the annotation that a variable's name stands for, if its type can be written without an import.
 * @param {Project} project
 * @param {Slots} slots
 * @param {ts.Node} name
 */
function describeUntyped(project, slots, name) {
  if (name.kind !== project.SyntaxKind.Identifier || name.getSourceFile().isDeclarationFile || isDecorated(project, name)) return undefined;
  const [variable, types] = [/** @type {ts.VariableDeclaration} */ (name.parent), project.typesAt([name])];
  const members = variable.type ? undefined : unionOf(project, types, variable);
  const annotation = annotationOf(project, variable, members && joined(members));
  if (!annotation || annotation.imports.length > 0 || /=>|"/.test(annotation.text)) return undefined;
  const location = { ...annotation.name, start: annotation.name.end };
  return { ...location, form: "untyped", accepts: slots.nullsIn(types[0]), inferredType: annotation.text.slice(": ".length) };
}
