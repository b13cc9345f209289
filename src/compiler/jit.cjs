// Loaded before every checker, linter and formatter. By default V8 optimises thousands of the compiler's functions that
// run too briefly to repay it, which takes about 40% of the CPU time of a check. These thresholds leave it the hot ones.
// Less inlining makes each of those cheaper to optimise.
"use strict";

if (!("Bun" in globalThis)) {
  const flags =
    Number.parseInt(process.versions.node) <= 20
      ? "--interrupt-budget=600000 --max-inlined-bytecode-size=100 --max-inlined-bytecode-size-cumulative=100"
      : "--invocation-count-for-turbofan=60000 --invocation-count-for-maglev=3000";
  require("node:v8").setFlagsFromString(flags);
}
