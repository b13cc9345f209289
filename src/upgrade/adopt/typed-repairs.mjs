// Finds the repairs that only types can tell. Each is an offer, which the project's checker then judges.
import { propertiesGivenUndefined } from "./optional-properties.mjs";
import { provenParameterTypes } from "./parameter-types.mjs";

/** @import { Project } from "../../compiler/api/project.mjs" */
/** @typedef {{ file: string, offset: number }} Place The start of an error. */
/** @typedef {Place & { isPublished: boolean }} Parameter */

export default (/** @type {Project} */ project, /** @type {{ assignments: Place[], parameters: Parameter[] }} */ question) => ({
  properties: question.assignments.map((place) => propertiesGivenUndefined(project, place)),
  parameters: provenParameterTypes(project, question.parameters),
});
