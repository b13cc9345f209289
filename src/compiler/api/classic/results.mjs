// Remembers each file's errors and output, and forgets those that an edit can affect.
import { createHash } from "node:crypto";

/** @import ts from "typescript" */
/** @import { Loaded } from "./programs.mjs" */

/** @typedef {{ files: [string, string][], errors: string[] }} Declarations */
/**
 * @typedef {object} Result
 * @property {string[]} [errors]
 * @property {Declarations} [declarations]
 * @property {string} [javascript]
 */
/** @typedef {{ text: string, shape: string, isGlobal: boolean }} Version The shape is what other files can depend on. */
/** @typedef {Map<string, { version: Version, result: Result }>} Results By the compiler's path of each file. */
/** @typedef {ts.SourceFile & { path: string, externalModuleIndicator?: unknown, moduleAugmentations?: unknown[] }} File */
/** @typedef {ts.Program & { getFileIncludeReasons?(): Map<string, { file?: string }[]> }} Program */

/** Results are kept for this many sets of options. */
const MOST_PROGRAMS = 16;
/** A line with nothing but a directive changes errors only in its own file. */
const DIRECTIVE_LINE = /^[ \t]*\/\/ *@ts-(?:expect.error|.gnore)\b.*\r?\n/gm;

/**
 * @param {typeof ts} api
 * @returns {(loaded: Loaded) => (file: ts.SourceFile) => Result}
 */
export function resultCache(api) {
  /** @type {Map<string, Results>} */
  const byProgram = new Map();
  /** @type {WeakMap<ts.SourceFile, Version>} */
  const versions = new WeakMap();

  /** @param {File} file */
  function versionOf(file) {
    const known = versions.get(file);
    if (known) return known;
    const text = digest(file.text);
    const isGlobal = !file.externalModuleIndicator || Boolean(file.moduleAugmentations?.length);
    const version = { text, shape: file.isDeclarationFile ? text : digest(shapeOf(api, file)), isGlobal };
    versions.set(file, version);
    return version;
  }

  return ({ program, key }) => {
    const files = /** @type {readonly File[]} */ (program.getSourceFiles());
    const earlier = byProgram.get(key);
    const isReshaped = (/** @type {File} */ file) => earlier?.get(file.path)?.version.shape !== versionOf(file).shape;
    const affected = earlier?.size === files.length ? withImporters(program, files.filter(isReshaped)) : undefined;
    const isGlobal = (/** @type {File} */ file) => versionOf(file).isGlobal || earlier?.get(file.path)?.version.isGlobal;
    const keepsAny = affected && !files.some((file) => affected.has(file.path) && isGlobal(file));

    /** @type {Results} */
    const results = new Map();
    for (const file of files) {
      const [version, known] = [versionOf(file), earlier?.get(file.path)];
      const isValid = keepsAny && known?.version.text === version.text && !affected.has(file.path);
      results.set(file.path, { version, result: isValid ? known.result : {} });
    }
    byProgram.delete(key);
    byProgram.set(key, results);
    const [oldest = ""] = byProgram.keys();
    if (byProgram.size > MOST_PROGRAMS) byProgram.delete(oldest);
    return (file) => results.get(/** @type {File} */ (file).path)?.result ?? {};
  };
}

/** @param {string} text */
const digest = (text) => createHash("sha1").update(text).digest("base64");

/**
 * Gives a file's text without the bodies of the functions that declare their result.
 * @param {typeof ts} api
 * @param {ts.SourceFile} file
 */
function shapeOf(api, file) {
  // In JavaScript, an assignment in any body can declare a property.
  if (file.flags & api.NodeFlags.JavaScriptFile) return file.text;
  let [shape, copied] = ["", 0];
  /** @param {ts.Node & { type?: ts.Node, body?: ts.Node }} node */
  function visit(node) {
    if (!node.type || !node.body) return void node.forEachChild(visit);
    shape += file.text.slice(copied, node.body.pos);
    copied = node.body.end;
    return undefined;
  }
  visit(file);
  return (shape + file.text.slice(copied)).replaceAll(DIRECTIVE_LINE, "");
}

/**
 * Gives the paths of the files and of all that import them at any depth, or nothing if the compiler does not tell.
 * @param {Program} program
 * @param {File[]} files
 */
function withImporters(program, files) {
  const reasons = program.getFileIncludeReasons?.();
  if (!reasons) return undefined;
  const found = new Set(files.map((file) => file.path));
  for (const path of found) {
    // The declarations of a referenced project can be listed under the path of their source.
    if (!reasons.has(path)) return undefined;
    for (const { file } of reasons.get(path) ?? []) if (file) found.add(file);
  }
  return found;
}
