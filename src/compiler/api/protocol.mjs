// What a worker is asked, and what both generations of the compiler's API offer it.

/** @import { WithAngular } from "./classic/angular.mjs" */
/** @import { Project } from "./project.mjs" */

/**
 * @typedef {object} Request
 * @property {string} config
 * @property {Changes} changes
 * @property {{ check: Selection & { angular: string | null } } | { emit: Selection } | { ask: { script: string, question: unknown } }} task
 *   `angular` is the folder of Angular's compiler, if that is to check the templates.
 */
/**
 * What happened to the mirror since the last request.
 * @typedef {object} Changes
 * @property {string[]} files
 * @property {boolean} hasNewLayout A file was added or removed, so imports may lead elsewhere.
 */
/** @typedef {{ files: string[] | null }} Selection `null` selects every file. */
/** @typedef {{ badConfig: string } | { noApi: string }} Refusal */

/**
 * @typedef {object} Compiler
 * @property {(config: string, changes: Changes, isSmall: boolean) => Program | { badConfig: string }} open A small task
 *   looks at a few files, and so needs little memory.
 * @property {() => void} close
 */
/**
 * @typedef {object} Program
 * @property {(only: Set<string> | null, withAngular?: WithAngular) => string} check Gives what
 *   `tsc --pretty false --listFiles` would print.
 * @property {(only: Set<string> | null) => Record<string, string>} emit Gives the JavaScript of each source file.
 * @property {() => Project} project
 */

/** A base that cannot be found or read, or a circle of them. Other errors in a config leave the types alone. */
export const FATAL_CONFIG_ERRORS = new Set([5083, 6053, 18000]);

/** The number of `DiagnosticCategory.Error` in every version. */
export const ERROR = 1;

/**
 * Prints an error as tsc does, followed by its length for `distinct`. Lines and characters count from 0.
 * @param {{ file: string, line: number, character: number, length: number } | undefined} location
 * @param {number} code
 * @param {string} message
 */
export function errorLine(location, code, message) {
  const start = location ? `${location.file}(${location.line + 1},${location.character + 1}): ` : "";
  // Angular's codes are negative, and it does not indent the later lines of a message.
  return `${start}error ${`TS${code}`.replace("TS-99", "NG")}: ${message.replaceAll(/\n(?! )/g, "\n  ")}\0${location?.length}`;
}

/** @param {string} error */
export const withoutLength = (error) => error.slice(0, error.lastIndexOf("\0"));

/**
 * Drops repeated errors. Those about two parts of a chain such as `a().b.c` differ only in their length, and both stay.
 * @param {string[]} errors
 */
export const distinct = (errors) => [...new Set(errors)].map(withoutLength);

/**
 * Gives the errors of the first stage that has any, because tsc stops there too.
 * @param {(() => string[])[]} stages
 */
export function firstErrors(stages) {
  for (const stage of stages) {
    const errors = stage();
    if (errors.length > 0) return errors;
  }
  return [];
}
