// Loaded before the compiler. The mirror only links to installed packages, and the compiler cannot name a type from a
// package whose real path lies outside the project (TS2742). So real paths are answered with their place in the mirror.
"use strict";

const fs = require("node:fs");
const path = require("node:path");

const mirror = path.resolve(process.env["TSHARDEN_MIRROR"] ?? "");
const { native } = fs.realpathSync;

/**
 * @param {import("node:fs").PathLike} file
 * @param {import("node:fs").EncodingOption} options
 */
function inMirror(file, options) {
  const real = native(file, options);
  if (typeof real !== "string" || real.startsWith(mirror)) return real;
  const mirrored = path.join(mirror, real.replace(/^([a-z]):/i, "$1"));
  return fs.existsSync(mirrored) ? mirrored : real;
}

// Plug'n'Play, which is loaded next, knows a package only by its path from the mirror's map.
if (process.env["TSHARDEN_PNP"]) Object.assign(fs, { realpathSync: inMirror });
Object.assign(fs.realpathSync, { native: inMirror });
