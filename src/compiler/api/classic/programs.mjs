// Builds the program for a config. It parses only the files that changed, and configs share the files that they have
// in common, such as the compiler's libraries.
import { createHash } from "node:crypto";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { FATAL_CONFIG_ERRORS } from "../protocol.mjs";
import { reportEachIteration } from "./iterations.mjs";

/** @import ts from "typescript" */
/** @import { Changes } from "../protocol.mjs" */
/**
 * @typedef {object} Loaded
 * @property {ts.Program} program
 * @property {ts.CompilerHost} host
 * @property {string} config
 * @property {string} base The project's config, which `config` extends by the options of a trial.
 * @property {string} key Equal keys mean equal options and root files.
 * @property {number} layout It grows whenever a file is added or removed.
 */
/** @typedef {{ file: ts.SourceFile, settings: string, realPath: string }} Parsed */

/** Files of other programs are dropped once the cache is this much larger than the largest program. */
const CACHE_GROWTH = 1.15;
/** The heap is collected once it is this much larger than it was after the last collection. */
const HEAP_GROWTH = 1.15;
/** Before a small task there is room for more, and a collection would take a third of its time. */
const HEAP_GROWTH_BEFORE_SMALL_TASK = 1.45;
/** A program cannot take over from one that differs in these options. */
const PARSE_OPTIONS = ["target", "moduleDetection"];
/** These change how a file with code is parsed or bound. */
const BIND_OPTIONS = [
  ...PARSE_OPTIONS,
  ..."module jsx jsxImportSource importHelpers isolatedModules verbatimModuleSyntax preserveConstEnums".split(" "),
  ..."strict alwaysStrict allowUnreachableCode allowUnusedLabels noFallthroughCasesInSwitch".split(" "),
];

/**
 * @param {typeof ts} api
 * @returns {(config: string, changes: Changes, isSmall: boolean) => Loaded | { badConfig: string }}
 */
export function programLoader(api) {
  /** @type {Map<string, Parsed>} */
  const parsed = new Map();
  /** @type {Map<string, ts.ParsedCommandLine>} */
  const configs = new Map();
  const collectGarbage = garbageCollector();
  /** @type {Loaded | undefined} */
  let last;
  let largestProgram = 0;
  let layout = 0;

  /** @param {string} config */
  function readConfig(config) {
    /** @type {ts.Diagnostic[]} */
    const errors = [];
    const reader = { ...api.sys, onUnRecoverableConfigFileDiagnostic: (/** @type {ts.Diagnostic} */ it) => errors.push(it) };
    const read = configs.get(config) ?? api.getParsedCommandLineOfConfigFile(config, undefined, reader);
    const fatal = errors[0] ?? read?.errors.find(({ code }) => FATAL_CONFIG_ERRORS.has(code));
    if (fatal || !read) return { badConfig: api.flattenDiagnosticMessageText(fatal?.messageText, " ") };
    configs.set(config, read);
    return read;
  }

  /** @param {ts.CompilerOptions} options */
  function hostFor(options) {
    const host = api.createCompilerHost(options);
    // From 5.3. It skips the comments that cannot change a type, as tsc does.
    if (api.JSDocParsingMode) host.jsDocParsingMode = api.JSDocParsingMode.ParseForTypeErrors;
    const { getSourceFile } = host;
    const ofCode = BIND_OPTIONS.map((name) => options[name]).join();
    // In declarations, the target decides only which letters a name may have, and that last changed with ES2015.
    const ofTypes = options.target === undefined ? "" : Math.min(options.target, api.ScriptTarget.ES2015);
    host.getSourceFile = (name, format, onError) => {
      const moduleKind = typeof format === "object" ? format.impliedNodeFormat : "";
      const settings = `${/\.d\.[cm]?ts$/.test(name) ? ofTypes : ofCode} ${moduleKind}`;
      const known = parsed.get(name);
      if (known?.settings === settings) return known.file;
      const file = getSourceFile(name, format, onError);
      if (file) parsed.set(name, { file, settings, realPath: api.sys.realpath?.(name) ?? name });
      return file;
    };
    return host;
  }

  /** @param {Changes} changes */
  function forget({ files, hasNewLayout }) {
    const changed = new Set(files);
    for (const [name, { file, realPath }] of parsed) {
      if ((changed.has(name) || changed.has(realPath)) && api.sys.readFile(name) !== file.text) parsed.delete(name);
    }
    if (hasNewLayout || files.some((file) => file.endsWith(".json"))) configs.clear();
    if (hasNewLayout) [last, layout] = [undefined, layout + 1];
  }

  /** @param {ts.Program} program */
  function trimCache(program) {
    largestProgram = Math.max(largestProgram, size(program.getSourceFiles()));
    if (size([...parsed.values()].map(({ file }) => file)) <= largestProgram * CACHE_GROWTH) return;
    for (const name of parsed.keys()) if (!program.getSourceFile(name)) parsed.delete(name);
  }

  return (config, changes, isSmall) => {
    forget(changes);
    if (last?.config === config && changes.files.length === 0) return last;
    const read = readConfig(config);
    if ("badConfig" in read) return read;
    const { options, fileNames: rootNames, projectReferences = [] } = read;
    const host = hostFor(options);
    const isReusable = (/** @type {Loaded} */ old) =>
      folderOf(old.config) === folderOf(config) && PARSE_OPTIONS.every((name) => old.program.getCompilerOptions()[name] === options[name]);
    if (last && !isReusable(last)) {
      // Many files may be parsed anew, and the old program's types need not be kept meanwhile.
      last = undefined;
      collectGarbage(HEAP_GROWTH);
    }
    const program = api.createProgram({
      rootNames,
      options,
      projectReferences,
      host,
      configFileParsingDiagnostics: api.getConfigFileParsingDiagnostics(read),
      ...(last && { oldProgram: last.program }),
    });
    const identity = JSON.stringify([folderOf(config), { ...options, configFilePath: "" }, read.raw?.checker, rootNames, projectReferences]);
    last = { program, host, config, base: read.raw?.extends, key: createHash("sha1").update(identity).digest("hex"), layout };
    trimCache(program);
    // The last program's types are garbage now, and this one's are not made yet.
    collectGarbage(isSmall ? HEAP_GROWTH_BEFORE_SMALL_TASK : HEAP_GROWTH);
    if (read.raw?.checksFilesInAnyOrder) reportEachIteration(api, program.getTypeChecker());
    return last;
  };
}

/** @type {(files: readonly ts.SourceFile[]) => number} */
const size = (files) => files.reduce((sum, file) => sum + file.text.length, 0);

/** @param {string} file */
const folderOf = (file) => file.slice(0, file.lastIndexOf("/"));

/**
 * Left to itself, the heap would grow to hold several dead programs.
 * @returns {(growth: number) => void}
 */
function garbageCollector() {
  if ("Bun" in globalThis) return () => {};
  setFlagsFromString("--expose-gc");
  /** @type {() => void} */
  const collect = runInNewContext("gc");
  let live = 0;
  return (growth) => {
    if (live > 0 && getHeapStatistics().used_heap_size > live * growth) collect();
    else if (live > 0) return;
    live = getHeapStatistics().used_heap_size;
  };
}
