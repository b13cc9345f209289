// The API of TypeScript 7, which talks to the compiler's own process. 7.0 keeps it under `unstable/`.
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ERROR, FATAL_CONFIG_ERRORS, distinct, errorLine, firstErrors } from "../protocol.mjs";
import { projectOf } from "./project.mjs";

/** @import { Changes, Compiler } from "../protocol.mjs" */
/** @typedef {ReturnType<typeof JSON.parse>} Untyped The API differs between releases, and comes with the project. */
/** @typedef {{ fileName?: string, pos: number, end: number, code: number, category: number, text: string, messageChain?: Diagnostic[] }} Diagnostic */

/** With more files than this, one call for the whole program is faster than one call for each. */
const MOST_SINGLE_FILES = 30;

/**
 * @param {string} folder
 * @param {{ version: string, exports?: Record<string, string | { default?: string }> }} manifest
 * @returns {Promise<Compiler | { noApi: string }>}
 */
export async function nativeCompiler(folder, manifest) {
  /** @param {string} name */
  function load(name) {
    const entry = manifest.exports?.[`./${name}`] ?? manifest.exports?.[`./unstable/${name}`];
    const file = typeof entry === "string" ? entry : entry?.default;
    return file && import(pathToFileURL(join(realpathSync(folder), file)).href);
  }
  const [sync, ast] = await Promise.all([load("sync"), load("ast")]);
  if (!sync || !ast) return { noApi: `TypeScript ${manifest.version} has none; install 7.0 or later` };

  const api = new sync.API({ cwd: process.cwd() });
  /** @type {{ config: string, snapshot: Untyped } | undefined} */
  let last;

  /** @type {(config: string, changes: Changes) => Untyped} */
  function snapshotOf(config, { files, hasNewLayout }) {
    if (last?.config === config && files.length === 0 && !hasNewLayout) return last.snapshot;
    const projects = last?.config === config ? {} : { openProjects: [config], closeProjects: last ? [last.config] : [] };
    const changed = hasNewLayout ? { invalidateAll: true } : { changed: files };
    const update = { ...projects, fileNotifications: changed, ensurePrograms: true };
    const snapshot = api.createSnapshot
      ? (last?.snapshot.update(update) ?? api.createSnapshot({ openProjects: [config] }))
      : api.updateSnapshot({ ...projects, fileChanges: changed });
    last?.snapshot.dispose();
    last = { config, snapshot };
    return snapshot;
  }

  return {
    open(config, changes) {
      const snapshot = snapshotOf(config, changes);
      const project = snapshot.getConfiguredProject ? snapshot.getConfiguredProject(config) : snapshot.getProject(config);
      /** @type {Diagnostic[]} */
      const errors = project?.program.getConfigFileParsingDiagnostics() ?? [];
      const fatal = errors.find(({ code }) => FATAL_CONFIG_ERRORS.has(code));
      if (fatal || !project) return { badConfig: fatal?.text ?? `${config} cannot be opened` };
      return {
        check: (only) => check(project.program, only),
        emit() {
          throw new Error("TypeScript 7 emits only from its command line");
        },
        project: () => projectOf({ api, sync, ast }, project),
      };
    },
    close: () => api.close(),
  };
}

/** @type {(program: Untyped, only: Set<string> | null) => string} */
function check(program, only) {
  /** @type {string[]} */
  const names = program.getSourceFileNames();
  /** @param {Diagnostic[]} diagnostics */
  const lines = (diagnostics) =>
    diagnostics.filter(({ category }) => category === ERROR).map((it) => errorLine(locate(program, it), it.code, messageOf(it)));
  const semantic = () =>
    only && only.size <= MOST_SINGLE_FILES
      ? names.filter((name) => only.has(name)).flatMap((name) => program.getSemanticDiagnostics(name))
      : program.getSemanticDiagnostics();
  const errors = firstErrors([
    () => lines(program.getSyntacticDiagnostics()),
    () => lines([...program.getProgramDiagnostics(), ...program.getGlobalDiagnostics()]),
    () => lines(semantic()),
  ]);
  return [...distinct([...lines(program.getConfigFileParsingDiagnostics()), ...errors]), ...names].join("\n");
}

/** @type {(program: Untyped, diagnostic: Diagnostic & { startPosition?: { line: number, character: number } }) => Parameters<typeof errorLine>[0]} */
function locate(program, { fileName: file, pos, end, startPosition }) {
  if (!file) return undefined;
  // 7.0 gives only an offset, and has no syntax tree for a config.
  const position = startPosition ?? program.getSourceFile(file)?.getLineAndCharacterOfPosition(pos);
  return { file, length: end - pos, line: 0, character: 0, ...position };
}

/** @type {(diagnostic: Diagnostic, indent?: string) => string} */
function messageOf({ text, messageChain = [] }, indent = "") {
  return [indent + text, ...messageChain.map((part) => messageOf(part, `${indent}  `))].join("\n");
}
