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

/** The results of the oldest programs are dropped beyond this many files in all. */
const MOST_RESULTS = 100_000;
/** These options name a project's own paths or concern only code that runs, so they cause no error in installed declarations. */
const OWN_OPTIONS = new Set([
  ..."configFilePath rootDir outDir declarationDir tsBuildInfoFile noUnusedLocals noUnusedParameters noImplicitReturns".split(" "),
  ..."noFallthroughCasesInSwitch allowUnreachableCode allowUnusedLabels useUnknownInCatchVariables noImplicitOverride".split(" "),
]);
/** A line with nothing but a directive changes errors only in its own file. */
const DIRECTIVE_LINE = /^[ \t]*\/\/ *@ts-(?:expect.error|.gnore)\b.*\r?\n/gm;

/**
 * @param {typeof ts} api
 * @returns {(loaded: Loaded, isWhole: boolean) => (file: ts.SourceFile) => Result}
 */
export function resultCache(api) {
  /** @type {Map<string, Results>} */
  const byProgram = new Map();
  /** @type {Map<string, Map<string, Result>>} */
  const ofLibraries = new Map();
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

  /**
   * Without skipLibCheck, most of a small project's check goes to installed declarations. Programs with the same options and
   * the same globals share the results for those that import no file of the project.
   * @type {(program: ts.Program, files: readonly File[]) => (file: File) => Result | undefined}
   */
  function sharedResults(program, files) {
    const options = program.getCompilerOptions();
    const isOwn = (/** @type {File} */ file) => !file.isDeclarationFile || !(program.isSourceFileDefaultLibrary(file) || file.path.includes("/node_modules/"));
    const dependent = options.skipLibCheck ? undefined : withImporters(program, files.filter(isOwn));
    if (!dependent) return () => undefined;
    const globals = files.flatMap((file) => (versionOf(file).isGlobal ? [file.path, versionOf(file).shape] : []));
    const key = digest(JSON.stringify([Object.entries(options).filter(([name]) => !OWN_OPTIONS.has(name)).sort(), globals]));
    const shared = ofLibraries.get(key) ?? new Map();
    remember(ofLibraries, key, shared);
    return (file) => {
      const name = `${file.path} ${versionOf(file).text}`;
      if (!dependent.has(file.path) && !shared.has(name)) shared.set(name, {});
      return dependent.has(file.path) ? undefined : shared.get(name);
    };
  }

  /**
   * Looks up the results of an earlier program that no edit since then can affect.
   * @type {(program: ts.Program, files: readonly File[], earlier: Results | undefined) => (file: File) => Result | undefined}
   */
  function validResults(program, files, earlier) {
    const isReshaped = (/** @type {File} */ file) => earlier?.get(file.path)?.version.shape !== versionOf(file).shape;
    const affected = earlier?.size === files.length ? withImporters(program, files.filter(isReshaped)) : undefined;
    const isGlobal = (/** @type {File} */ file) => versionOf(file).isGlobal || earlier?.get(file.path)?.version.isGlobal;
    if (!affected || files.some((file) => affected.has(file.path) && isGlobal(file))) return () => undefined;
    return (file) => {
      const known = earlier?.get(file.path);
      return known?.version.text === versionOf(file).text && !affected.has(file.path) ? known.result : undefined;
    };
  }

  return ({ program, key }, isWhole) => {
    const files = /** @type {readonly File[]} */ (program.getSourceFiles());
    // The results of the last check of all files are kept apart, because the partial checks after it can outdate them all.
    const wholeKey = `${key} whole`;
    const ofWhole = validResults(program, files, byProgram.get(wholeKey));
    const ofPartial = validResults(program, files, byProgram.get(key));
    const ofLibrary = sharedResults(program, files);
    /** @type {Results} */
    const results = new Map();
    for (const file of files) {
      results.set(file.path, { version: versionOf(file), result: ofWhole(file) ?? ofPartial(file) ?? ofLibrary(file) ?? {} });
    }
    byProgram.delete(key);
    remember(byProgram, isWhole ? wholeKey : key, results);
    return (file) => results.get(/** @type {File} */ (file).path)?.result ?? {};
  };
}

/**
 * Makes some results the newest of a cache.
 * @template {Map<string, unknown>} Results
 * @param {Map<string, Results>} cache
 * @param {string} key
 * @param {Results} results
 */
function remember(cache, key, results) {
  cache.delete(key);
  let size = [...cache.values(), results].reduce((sum, it) => sum + it.size, 0);
  for (const [oldest, dropped] of cache) {
    if (size <= MOST_RESULTS) break;
    size -= dropped.size;
    cache.delete(oldest);
  }
  cache.set(key, results);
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
