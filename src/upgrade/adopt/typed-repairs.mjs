// Finds the repairs that only types can tell. Each is an offer, which the project's checker then judges.
import { answer } from "../../compiler/api/project.mjs";
import { propertiesGivenUndefined } from "./optional-properties.mjs";
import { provenParameterTypes } from "./parameter-types.mjs";

/** @typedef {{ file: string, offset: number }} Place The start of an error. */
/** @typedef {Place & { isPublished: boolean }} Parameter */

await answer((project, /** @type {{ assignments: Place[], parameters: Parameter[] }} */ question) => ({
  properties: question.assignments.map((place) => propertiesGivenUndefined(project, place)),
  parameters: provenParameterTypes(project, question.parameters),
}));
