// Describes the node that each address names in a source file. `built.rs` is the other end.
import { nodesByAddress } from "./addresses.mjs";
import { describe } from "./slot-forms.mjs";
import { slotFinder } from "./slots.mjs";

/** @import { Project } from "../../compiler/api/project.mjs" */

export default (/** @type {Project} */ project, /** @type {[file: string, addresses: string[]][]} */ question) => {
  const slots = slotFinder(project);
  return question.flatMap(([name, addresses]) => {
    const file = project.sourceFile(name);
    const nodes = file && nodesByAddress(project, file);
    return addresses.map((address) => nodes?.get(address)).map((node) => (node ? describe(project, slots, node) : null));
  });
};
