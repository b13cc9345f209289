// What is kept of a config: flags, bases and file patterns.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {string | undefined} [since] The oldest release worth recording.
 * @property {boolean} [byMinor] Whether a minor version's last patch stands for the others.
 * @property {(version: string) => object | null} facts
 *
 * @typedef {object} Config
 * @property {string | string[] | undefined} [extends]
 * @property {Record<string, unknown>} compilerOptions
 * @property {string[] | undefined} [files]
 * @property {string[] | undefined} [include]
 * @property {string[] | undefined} [exclude]
 */

const ts = createRequire(new URL("../../tests/tools/", import.meta.url))("typescript");

const flagTable = readFileSync(new URL("../../src/tsconfig/flag_table.rs", import.meta.url), "utf8");
const FLAGS = [...flagTable.matchAll(/^ +name: "(\w+)",$/gm)].flatMap((match) => match[1] ?? []);
/** These decide which files a project has. */
const PLACES = ["outDir", "declarationDir", "rootDir", "baseUrl", "paths", "moduleSuffixes", "customConditions"];

/** @type {(program: string, args: string[], cwd?: string) => string} */
export const run = (program, args, cwd) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"], timeout: 600_000 });

/**
 * @template T
 * @param {(folder: string) => T} work
 */
export function inScratch(work) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "record-bases-")));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** @type {(file: string) => Partial<Config>} */
export const readConfig = (file) => ts.parseConfigFileTextToJson(file, readFileSync(file, "utf8")).config ?? {};

/** @type {(config: Partial<Config>) => Config} */
export function reduced({ extends: bases, compilerOptions = {}, files, include, exclude }) {
  const kept = [...FLAGS, ...PLACES].filter((name) => name in compilerOptions);
  const options = Object.fromEntries(kept.map((name) => [name, compilerOptions[name]]));
  return { extends: bases, compilerOptions: options, files, include, exclude };
}
