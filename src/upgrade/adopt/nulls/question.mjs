// Answers the questions of null inference. `question.rs` is the other end, and describes each field.
import { locationOf } from "../../../compiler/api/project.mjs";
import { valuesAt } from "../../scripts/error-values.mjs";
import { describe } from "../../scripts/slot-forms.mjs";
import { slotFinder } from "../../scripts/slots.mjs";
import { flowsIn } from "./flows.mjs";
import { testedSlots } from "./null-tests.mjs";

/** @import ts from "typescript" */
/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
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
