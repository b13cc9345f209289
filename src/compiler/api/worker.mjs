// A process that keeps a compiler loaded. It reads one request as JSON from each line of stdin, and ends when stdin does.
// Its argument is the folder of the `typescript` package. `../worker.rs` is the other end.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { angularCompiler } from "./classic/angular.mjs";
import { classicCompiler } from "./classic/compiler.mjs";
import { nativeCompiler } from "./native/compiler.mjs";

/** @import { WithAngular } from "./classic/angular.mjs" */
/** @import { Compiler, Refusal, Request } from "./protocol.mjs" */

const FEW_FILES = 10;

const [folder = ""] = process.argv.slice(2);
const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const compiler = Number.parseInt(manifest.version) >= 7 ? await nativeCompiler(folder, manifest) : classicCompiler(folder);
/** @type {Map<string, WithAngular>} */
const angularCompilers = new Map();

/**
 * @param {Compiler} loaded
 * @param {Request} request
 * @returns {Promise<Refusal | { answer: unknown }>}
 */
async function reply(loaded, { config, changes, task }) {
  const isSmall = "check" in task && task.check.files !== null && task.check.files.length <= FEW_FILES;
  const program = loaded.open(config, changes, isSmall);
  if ("badConfig" in program) return program;
  if ("check" in task) {
    const { files, angular } = task.check;
    if (angular && !angularCompilers.has(angular)) angularCompilers.set(angular, await angularCompiler(angular));
    return { answer: program.check(files && new Set(files), angularCompilers.get(angular ?? "")) };
  }
  if ("emit" in task) return { answer: program.emit(task.emit.files && new Set(task.emit.files)) };
  const script = await import(pathToFileURL(task.ask.script).href);
  return { answer: script.default(program.project(), task.ask.question) };
}

for await (const line of createInterface({ input: process.stdin })) {
  const answer = "noApi" in compiler ? compiler : await reply(compiler, JSON.parse(line));
  // Whatever else is loaded into Node may print too, so a reply has a line and a prefix of its own.
  process.stdout.write(`\ntsharden: ${JSON.stringify(answer)}\n`);
}
if ("close" in compiler) compiler.close();
