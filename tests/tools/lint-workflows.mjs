// Runs actionlint over the workflows that are named, and exits 1 if it has a complaint.
import { readFileSync } from "node:fs";
import { createLinter } from "actionlint";

// This build of actionlint is older than these runners.
const NEWER_RUNNERS = /^label "(ubuntu-24\.04-arm|macos-15-intel)" is unknown/;

for (const path of process.argv.slice(2)) {
  const lint = await createLinter();
  for (const { line, message } of lint(readFileSync(path, "utf8"), path)) {
    if (NEWER_RUNNERS.test(message)) continue;
    console.error(`${path}:${line}: ${message}`);
    process.exitCode = 1;
  }
}
