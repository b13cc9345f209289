// Counts the identifiers of one project's files, and finds the cause of each that is `any`.
import { placeOf } from "./causes.mjs";
import { count } from "./count.mjs";
import { ofDeclaration } from "./declarations.mjs";
import { ofName } from "./expressions.mjs";
import { learnSymbols, project, use } from "./facts.mjs";
import { declarationNamed } from "./syntax.mjs";
import { traced } from "./trail.mjs";

/** @import ts from "typescript" */
/** @import { Project } from "../../compiler/api/project.mjs" */
/** @import { Cause } from "./causes.mjs" */

/**
 * @typedef {object} Question
 * @property {string[]} files To count.
 * @property {string} root The audited folder.
 * @property {string[]} edited The files in it that people write.
 * @property {{ file: string, names: string[] }[]} exported Declarations whose `any` showed in other projects.
 */

/** The compiler's stand-in for a failed type is also that of labels, tags and namespaces. Only these are failures. */
const FAILURES = new Set([
  "untyped-import",
  "unreached-types",
  "unresolved-import",
  "unresolved-name",
  "implicit-index",
]);

/**
 * @param {Project} opened
 * @param {Question} question
 */
export default function measure(opened, question) {
  use(opened, question);
  /** @type {Map<Cause, number>} */
  const numbers = new Map();
  const numberOf = (/** @type {Cause} */ cause) => {
    if (!numbers.has(cause)) numbers.set(cause, numbers.size);
    return numbers.get(cause);
  };
  const place = (/** @type {ts.Node} */ node, /** @type {Cause} */ cause) => {
    const { line, column } = placeOf(node);
    return [numberOf(cause), line, column, node.getWidth()];
  };

  // All are counted first, so that following a cause cannot change the order in which the compiler works types out.
  const counts = question.files.map((name) => {
    const file = project.sourceFile(name);
    return file && count(file);
  });
  learnSymbols(counts.flatMap((counted) => (counted ? counted.any.concat(counted.failed) : [])));

  const files = counts.map((counted) => {
    if (!counted) return null;
    const any = counted.any.map((node) => place(node, traced(node, ofName)));
    const unresolved = counted.failed.flatMap((node) => {
      const cause = traced(node, ofName);
      return FAILURES.has(cause.kind) ? [place(node, cause)] : [];
    });
    return { identifiers: counted.identifiers, any, unresolved };
  });

  const exported = question.exported.map(({ file, names }) => {
    const declaration = declarationNamed(project.sourceFile(file), names);
    const cause = declaration && traced(declaration, ofDeclaration);
    return cause && cause.kind !== "other" ? numberOf(cause) : null;
  });

  const causes = Array.from(numbers.keys(), ({ node, kind, name, group, declared }) => {
    const width = node.getText().search(/[\r\n]|$/);
    return { file: node.getSourceFile().fileName, ...placeOf(node), width, kind, name, group, declared };
  });
  return { files, exported, causes };
}
