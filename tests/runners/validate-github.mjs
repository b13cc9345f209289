// Validates actions and workflows with GitHub's own parser, and exits 1 if it finds a fault.
//
//   node validate-github.mjs FILE...
import { readFileSync } from "node:fs";
import { register } from "node:module";
import { basename } from "node:path";

// The parser is written for bundlers, and imports its schemas without the attribute that Node asks for.
const hook = `export const load = (url, context, next) =>
  next(url, url.endsWith(".json") ? { ...context, importAttributes: { type: "json" } } : context);`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);
const { NoOperationTraceWriter, convertWorkflowTemplate, parseWorkflow } = await import("@actions/workflow-parser");
const { convertActionTemplate, parseAction } = await import("@actions/workflow-parser/actions/index");

for (const name of process.argv.slice(2)) {
  const isAction = basename(name) === "action.yml";
  const [parse, convert] = isAction ? [parseAction, convertActionTemplate] : [parseWorkflow, convertWorkflowTemplate];
  const { context, value } = parse({ name, content: readFileSync(name, "utf8") }, new NoOperationTraceWriter());
  if (value) await convert(context, value);
  for (const { message } of context.errors.getErrors()) {
    console.error(message);
    process.exitCode = 1;
  }
}
