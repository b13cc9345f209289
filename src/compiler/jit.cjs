// Loaded before every checker, linter and formatter. By default V8 optimises thousands of the compiler's functions that
// run too briefly to repay it, which takes about 40% of the CPU time of a check. These thresholds leave it the hot ones.
"use strict";

if (!("Bun" in globalThis)) {
  const node = Number.parseInt(process.versions.node);
  const flags = node <= 20 ? "--interrupt-budget=1500000" : "--invocation-count-for-turbofan=60000 --invocation-count-for-maglev=3000";
  require("node:v8").setFlagsFromString(flags);
}
