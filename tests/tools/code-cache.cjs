// The tests start TypeScript thousands of times, and Node would compile it anew each time. This preload keeps V8's bytecode
// for it in the folder that CODE_CACHE names. The compiler that runs is still the real one.
"use strict";

const { createHash } = require("node:crypto");
const { existsSync, readFileSync, renameSync, writeFileSync } = require("node:fs");
const Module = require("node:module");
const { dirname, join } = require("node:path");
const { cachedDataVersionTag } = require("node:v8");
const { Script } = require("node:vm");

const COMPILER = /\/lib\/(?:typescript|_?tsc)\.js$/;
/** A smaller file only loads the real compiler, or is a test's stand-in for one. */
const LEAST_LENGTH = 1_000_000;
/** V8 compiles a function when it first runs, so only a process that has worked this long has bytecode worth keeping. */
const LEAST_WORK_MS = 1000;

/* oxlint-disable no-underscore-dangle -- Node gives this hook its name. */
const compile = Module.prototype._compile;

Module.prototype._compile = function (source, file, ...rest) {
  const folder = process.env["CODE_CACHE"];
  if (!folder || source.length < LEAST_LENGTH || !COMPILER.test(file)) return compile.call(this, source, file, ...rest);
  // The tag covers V8's version and flags.
  const entry = join(folder, `${createHash("sha1").update(source).digest("hex")}-${cachedDataVersionTag()}`);
  const cachedData = existsSync(entry) ? readFileSync(entry) : undefined;
  const script = new Script(Module.wrap(source), { filename: file, ...(cachedData && { cachedData }) });
  const save = () => {
    if (performance.now() < LEAST_WORK_MS || existsSync(entry)) return;
    writeFileSync(`${entry}.${process.pid}`, script.createCachedData());
    renameSync(`${entry}.${process.pid}`, entry);
  };
  if (!cachedData) {
    process.once("exit", save);
    // A worker is killed, and so never exits by itself.
    setTimeout(save, LEAST_WORK_MS).unref();
  }
  return script.runInThisContext().call(this.exports, this.exports, Module.createRequire(file), this, file, dirname(file));
};
