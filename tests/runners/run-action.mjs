// Runs the steps of a composite action in the working folder, as GitHub's runner would.
//
//   node run-action.mjs ACTION_FOLDER STATE_FOLDER < {"with": {...}, "event": {...}}
//
// GitHub's own library evaluates the expressions. STATE_FOLDER gets the job summary, and stands in for GitHub's cache.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Evaluator, Lexer, Parser, data } from "@actions/expressions";
import { parse } from "yaml";

const [actionFolder, state] = process.argv.slice(2).map((folder) => resolve(folder));
const job = JSON.parse(readFileSync(0, "utf8"));
const action = parse(readFileSync(join(actionFolder, "action.yml"), "utf8"));
mkdirSync(state, { recursive: true });
const temp = mkdtempSync(join(state, "temp"));

for (const name of Object.keys(job.with)) {
  if (!(name in action.inputs)) throw new Error(`the action has no input ${name}`);
}
const defaults = Object.entries(action.inputs).map(([name, input]) => [name, String(input.default)]);
const contexts = {
  inputs: { ...Object.fromEntries(defaults), ...job.with },
  github: { event: job.event },
  runner: { temp, os: "Linux", arch: "X64" },
  steps: {},
};

function evaluate(expression) {
  const tree = new Parser(new Lexer(expression).lex().tokens, Object.keys(contexts), []).parse();
  return new Evaluator(tree, JSON.parse(JSON.stringify(contexts), data.reviver)).evaluate().coerceString();
}

function expand(text) {
  return text.replaceAll(/\$\{\{(.*?)\}\}/gs, (_, expression) => evaluate(expression));
}

function expandAll(values = {}) {
  return Object.fromEntries(Object.entries(values).map(([name, text]) => [name, expand(text)]));
}

function useCache(step) {
  const { path, key } = expandAll(step.with);
  const entry = join(state, "cache", key);
  switch (step.uses.split("@")[0]) {
    case "actions/cache/save":
      cpSync(path, entry, { recursive: true });
      return {};
    case "actions/cache/restore":
      if (!existsSync(entry)) return {};
      cpSync(entry, path, { recursive: true });
      return { "cache-hit": "true" };
    default:
      throw new Error(`cannot run ${step.uses}`);
  }
}

function runScript(step) {
  const [script, outputs] = [join(temp, "step.sh"), join(temp, "outputs")];
  writeFileSync(script, expand(step.run));
  writeFileSync(outputs, "");
  const env = {
    PATH: process.env.PATH,
    GITHUB_ACTION_PATH: actionFolder,
    GITHUB_BASE_REF: job.event.pull_request?.base.ref ?? "",
    GITHUB_OUTPUT: outputs,
    GITHUB_STEP_SUMMARY: join(state, "summary.md"),
    RUNNER_TEMP: temp,
    ...expandAll(step.env),
  };
  const { status } = spawnSync(step.shell, ["--noprofile", "--norc", "-eo", "pipefail", script], { env, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
  return Object.fromEntries(readFileSync(outputs, "utf8").split("\n").map((line) => line.split(/=(.*)/s)));
}

for (const step of action.runs.steps) {
  if (step.if && evaluate(`!!(${step.if})`) !== "true") continue;
  contexts.steps[step.id ?? ""] = { outputs: step.uses ? useCache(step) : runScript(step) };
}
