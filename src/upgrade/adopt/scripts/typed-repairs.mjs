// Finds the repairs that only types can tell. Each is an offer, which the project's checker then judges.
import { propertiesGivenUndefined } from "./optional-properties.mjs";
import { parameterAnnotator } from "./parameter-types.mjs";
import { returnAnnotator } from "./return-types.mjs";
import { useFinder } from "./uses.mjs";
import { variableAnnotator } from "./variable-types.mjs";

/** @import { Location, Project } from "../../../compiler/api/project.mjs" */
/** @typedef {{ assignments: Location[], parameters: Location[], results: Location[], others: Location[], published: string[], hasOtherUsers: boolean }} Question */

export default (/** @type {Project} */ project, /** @type {Question} */ question) => {
  const usesOf = useFinder(project);
  return {
    properties: question.assignments.map((error) => propertiesGivenUndefined(project, error)),
    parameters: question.parameters.map(parameterAnnotator(project, usesOf, new Set(question.published))),
    results: question.results.map(returnAnnotator(project, usesOf, question.hasOtherUsers)),
    others: question.others.map(variableAnnotator(project, usesOf, question.hasOtherUsers)),
  };
};
