#!/usr/bin/env node
// Packs the npm tarballs: one for each binary, and the launcher that depends on them.
//
//   node npm/pack.mjs [--out FOLDER] [--repository URL] [PLATFORM=BINARY ...]
//
// Without a binary, it builds one for this machine. Trusted publishing refuses a package that names no repository.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

/** @typedef {{ version: string, description: string, license: string, keywords: string[], repository: string | null }} Crate */

const PLATFORMS = ["linux-x64", "linux-arm64", "darwin-x64", "darwin-arm64", "win32-x64"];
const checkout = fileURLToPath(new URL("..", import.meta.url));

/**
 * @param {string} program
 * @param {string[]} words
 * @param {string} cwd
 * @returns {string}
 */
function run(program, words, cwd) {
  return execFileSync(program, words, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

/**
 * @param {string} platform
 * @returns {string}
 */
function binaryName(platform) {
  return platform.startsWith("win32") ? "tsharden.exe" : "tsharden";
}

/**
 * npm refuses some new unscoped names with "win32" in them as spam.
 * @param {string} platform
 * @returns {string}
 */
function packageName(platform) {
  return `tsharden-${platform.replace("win32", "windows")}`;
}

/**
 * @param {string} argument
 * @returns {{ platform: string, binary: string }}
 */
function parseBinary(argument) {
  const [platform = "", binary = ""] = argument.split(/=(.*)/s);
  if (PLATFORMS.includes(platform) && existsSync(binary)) return { platform, binary };
  console.error(`error: ${argument} names no binary\n  Write PLATFORM=FILE, for one of ${PLATFORMS.join(", ")}.`);
  return process.exit(2);
}

/**
 * @param {string} targetFolder
 * @returns {string}
 */
function buildForThisMachine(targetFolder) {
  run("cargo", ["build", "--release", "--locked"], checkout);
  const platform = `${process.platform}-${process.arch}`;
  return `${platform}=${join(targetFolder, "release", binaryName(platform))}`;
}

/**
 * @param {object} manifest
 * @param {[name: string, source: string]} program
 * @param {string[]} documents Paths in the checkout.
 * @returns {void}
 */
function pack(manifest, [name, source], documents) {
  const folder = mkdtempSync(join(tmpdir(), "tsharden-pack-"));
  try {
    writeFileSync(join(folder, "package.json"), `${JSON.stringify({ ...manifest, ...shared }, null, 2)}\n`);
    for (const document of documents) cpSync(join(checkout, document), join(folder, document), { recursive: true });
    cpSync(source, join(folder, name), { dereference: true });
    chmodSync(join(folder, name), 0o755);
    console.log(join(out, run("npm", ["pack", "--silent", "--pack-destination", out], folder).trim()));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const { values, positionals } = parseArgs({
  options: { out: { type: "string" }, repository: { type: "string" } },
  allowPositionals: true,
});
/** @type {{ packages: [Crate], target_directory: string }} */
const cargo = JSON.parse(run("cargo", ["metadata", "--no-deps", "--format-version", "1"], checkout));
const { version, description, license, keywords, repository } = cargo.packages[0];
const url = values.repository ?? repository;
const shared = { version, license, ...(url && { repository: { type: "git", url: `git+${url}.git` } }) };
const out = resolve(values.out ?? join(cargo.target_directory, "npm"));
const binaries = (positionals.length > 0 ? positionals : [buildForThisMachine(cargo.target_directory)]).map(parseBinary);

mkdirSync(out, { recursive: true });
for (const { platform, binary } of binaries) {
  const [os, cpu] = platform.split("-");
  const about = { name: packageName(platform), description: `The tsharden binary for ${platform}` };
  pack({ ...about, os: [os], cpu: [cpu], preferUnplugged: true }, [binaryName(platform), binary], ["LICENSE"]);
}
pack(
  {
    name: "tsharden",
    description,
    keywords,
    bin: { tsharden: "tsharden.cjs" },
    engines: { node: ">=18" },
    optionalDependencies: Object.fromEntries(binaries.map(({ platform }) => [packageName(platform), version])),
  },
  ["tsharden.cjs", join(checkout, "npm/launcher/tsharden.cjs")],
  ["LICENSE", "README.md", "schema", "presets"],
);
