#!/usr/bin/env node
// Starts the binary from the package for this platform, and ends as it does.
"use strict";

const { spawn } = require("node:child_process");
const { constants } = require("node:os");

const COULD_NOT_DO_THE_JOB = 2;
/** @type {NodeJS.Signals[]} */
const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP"];

/**
 * @param {string} cause
 * @param {string} nextStep
 * @returns {never}
 */
function fail(cause, nextStep) {
  console.error(`error: ${cause}\n  ${nextStep}`);
  process.exit(COULD_NOT_DO_THE_JOB);
}

/** @returns {string} */
function findBinary() {
  const holder = `tsharden-${process.platform.replace("win32", "windows")}-${process.arch}`;
  try {
    return require.resolve(`${holder}/tsharden${process.platform === "win32" ? ".exe" : ""}`);
  } catch {
    return fail(
      `the package ${holder}, which holds the binary, is not installed`,
      "Install tsharden again with its optional dependencies. On other platforms, build it with cargo.",
    );
  }
}

const binary = findBinary();
let wasInterrupted = false;

// The launcher outlives a signal, so that the binary can stop its compilers and clean up first.
for (const signal of FORWARDED) {
  process.on(signal, () => {
    wasInterrupted = true;
    // On Windows the console tells the binary itself, and `kill` would end it at once.
    if (process.platform !== "win32") child.kill(signal);
  });
}

// Only now: a signal that came before the handlers would end the launcher and leave the binary running.
const child = spawn(binary, process.argv.slice(2), { stdio: "inherit" });
child.on("error", (error) => fail(`cannot start ${binary}: ${error.message}`, "Install tsharden again."));
child.on("exit", (code, signal) => {
  if (signal && !wasInterrupted) console.error(`error: tsharden was killed by ${signal}`);
  process.exit(signal ? 128 + constants.signals[signal] : (code ?? COULD_NOT_DO_THE_JOB));
});
