// Checks variants of a project in one process. A whole check then costs under half of a cold one, and one file's far less.
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** @import ts from "typescript" */
/** @import { Edit, Question } from "./guide.mjs" */
/** @typedef {{ file: string, offset: number }} Objection Its offset counts in the text without edits. */
/** @typedef {(edits: Edit[], onlyIn?: Set<string>) => Map<string, Objection>} Objections By a key that all variants share. */

// Left to itself, the heap would grow to hold several dead programs.
setFlagsFromString("--expose-gc");
/** @type {() => void} */
const collectGarbage = runInNewContext("gc");
const PROBES_PER_COLLECTION = 8;

/**
 * Gives what speaks against a variant and not against the project as it is.
 * @param {string} typescriptFolder
 * @param {string} configPath
 * @param {Question} question
 * @param {Record<string, boolean>} flags
 * @returns {Objections}
 */
export function openVariants(typescriptFolder, configPath, { texts, published }, flags) {
  /** @type {typeof ts} */
  const api = createRequire(import.meta.url)(typescriptFolder);
  const emitting = { declaration: true, declarationMap: false, noEmit: false, noEmitOnError: false };
  const overrides = { ...flags, ...(published.length > 0 && emitting), noCheck: false, traceResolution: false };
  const reader = { ...api.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  const config = api.getParsedCommandLineOfConfigFile(configPath, overrides, reader);
  if (!config) throw new Error(`${configPath} cannot be read`);
  const { fileNames: rootNames, options, projectReferences = [] } = config;
  const host = api.createCompilerHost(options);
  if (api.JSDocParsingMode) host.jsDocParsingMode = api.JSDocParsingMode.ParseForTypeErrors;
  const { getSourceFile, readFile } = host;
  /** @type {Map<string, { text: string | undefined, source: ts.SourceFile | undefined }>} */
  const parsed = new Map();
  /** @type {ts.Program | undefined} */
  let program;
  let probes = 0;

  /** @param {Map<string, Edit["splices"]>} splices */
  function programWith(splices) {
    host.getSourceFile = (name, format) => {
      const text = texts[name] && spliced(texts[name], splices.get(name) ?? []);
      const known = parsed.get(name);
      if (known && known.text === text) return known.source;
      host.readFile = (file) => (file === name && text) || readFile(file);
      const source = getSourceFile(name, format);
      parsed.set(name, { text, source });
      return source;
    };
    return (program = api.createProgram({ rootNames, options, projectReferences, host, ...(program && { oldProgram: program }) }));
  }

  /** @type {Objections} */
  function remarks(edits, onlyIn) {
    const splices = byFile(edits);
    const variant = programWith(splices);
    // The last variant's types are dead now, and this one's are not made yet.
    if (onlyIn?.size !== 1 || ++probes % PROBES_PER_COLLECTION === 0) collectGarbage();
    const all = variant.getSourceFiles().filter((file) => !file.isDeclarationFile && !variant.isSourceFileFromExternalLibrary(file));
    /** @type {Map<string, Objection>} */
    const found = new Map();
    for (const source of all.filter(({ fileName }) => onlyIn?.has(fileName) ?? true)) {
      const file = source.fileName;
      for (const { start = 0 } of variant.getSemanticDiagnostics(source)) {
        const offset = oldOffset(splices.get(file) ?? [], start);
        found.set(`${file}:${offset}`, { file, offset });
      }
      // A line of the declarations that was not there before speaks against an edit as an error does.
      if (!published.includes(file) || (edits.length > 0 && !splices.has(file))) continue;
      /** @type {ts.WriteFileCallback} */
      const takeLines = (_, text) => text.split("\n").forEach((line) => found.set(`${file} ${line}`, { file, offset: -1 }));
      variant.emit(source, takeLines, undefined, true);
    }
    return found;
  }

  const known = remarks([]);
  return (edits, onlyIn) => new Map([...remarks(edits, onlyIn)].filter(([key]) => !known.has(key)));
}

/** @param {Edit[]} edits */
function byFile(edits) {
  /** @type {Map<string, Edit["splices"]>} */
  const splices = new Map(edits.map(({ file }) => [file, []]));
  for (const edit of edits) splices.get(edit.file)?.push(...edit.splices);
  for (const own of splices.values()) own.sort(([start, end], [otherStart, otherEnd]) => start - otherStart || end - otherEnd);
  return splices;
}

/** @type {(text: string, splices: Edit["splices"]) => string} */
function spliced(text, splices) {
  const pieces = splices.map(([start, , replacement], at) => text.slice(splices[at - 1]?.[1] ?? 0, start) + replacement);
  return pieces.join("") + text.slice(splices.at(-1)?.[1] ?? 0);
}

/** @type {(splices: Edit["splices"], offset: number) => number} */
function oldOffset(splices, offset) {
  let shift = 0;
  for (const [start, end, replacement] of splices) {
    if (offset < start + shift) break;
    if (offset < start + shift + replacement.length) return start;
    shift += replacement.length - (end - start);
  }
  return offset - shift;
}
