// Finds the edits that do harm in one project. Its answer only guides a search: the project's checker has the last word.
import { readFileSync } from "node:fs";
import { openVariants } from "./variants.mjs";

/** @import { Objection } from "./variants.mjs" */
/**
 * @typedef {object} Edit
 * @property {number} id
 * @property {string} file
 * @property {[start: number, end: number, text: string][]} splices
 * @property {[start: number, end: number]} statement
 * @property {number[]} yieldsTo The earlier edits that it cannot be made together with.
 * @property {number} code A bit for each trial of the round that it takes part in.
 */
/**
 * @typedef {object} Question
 * @property {Record<string, boolean>} laterFlags An edit must do no harm with these or without them.
 * @property {Record<string, string>} texts Of the files that have edits.
 * @property {string[]} published Those among them whose declarations must stay.
 * @property {Edit[]} edits
 * @property {number} trials Of the round; 0 where few edits will do harm.
 * @property {number | null} seconds
 */

/** Past this many checks of single files, what is left is better found by further rounds. */
const MOST_PROBES = 1500;

const [typescriptFolder = "", configPath = "", questionPath = ""] = process.argv.slice(2);
/** @type {Question} */
const question = JSON.parse(readFileSync(questionPath, "utf8"));
let objectionsTo = openVariants(typescriptFolder, configPath, question, question.laterFlags);
/** @type {Set<Edit>} */
const harmful = new Set();
let probes = 0;

const hasTime = () => process.uptime() < (question.seconds ?? Infinity) && probes < MOST_PROBES;
const chosen = () => compatible(question.edits.filter((edit) => !harmful.has(edit)));

const harmedFiles = () => new Set([...objectionsTo(chosen()).values()].map(({ file }) => file));

/** @param {Edit[]} edits */
function compatible(edits) {
  /** @type {Set<number>} */
  const taken = new Set();
  return edits.filter(({ id, yieldsTo }) => !yieldsTo.some((other) => taken.has(other)) && taken.add(id));
}

/** An objection that shows in just the trials of one edit names it. */
function round() {
  /** @type {Map<string, number>} */
  const patterns = new Map();
  // A file that takes no harm from all edits together seldom does from some.
  const files = question.trials > 0 ? harmedFiles() : new Set();
  for (let trial = 0; trial < question.trials && files.size > 0; trial++) {
    if (!hasTime()) return;
    const objections = objectionsTo(compatible(question.edits.filter(({ code }) => (code >> trial) & 1)), files);
    for (const key of objections.keys()) patterns.set(key, (patterns.get(key) ?? 0) | (1 << trial));
  }
  const seen = new Set(patterns.values());
  for (const edit of question.edits) if (seen.has(edit.code)) harmful.add(edit);
}

/**
 * The edit with which an objection first shows, when they are made one by one from the nearest on.
 * @param {string} key
 * @param {Objection} objection
 */
function culprit(key, { file, offset }) {
  /** @param {Edit} edit */
  function distance(edit) {
    if (edit.file !== file) return Number.MAX_SAFE_INTEGER;
    const [start, end] = edit.statement;
    return start <= offset && offset < end ? -1 / (end - start) : Math.abs(start - offset);
  }
  const ranked = chosen();
  ranked.sort((one, other) => distance(one) - distance(other));
  let [innocent, guilty] = [0, ranked.length];
  while (guilty - innocent > 1) {
    const count = Math.min(innocent * 4 || 1, (innocent + guilty) >> 1);
    probes++;
    if (objectionsTo(ranked.slice(0, count), new Set([file])).has(key)) guilty = count;
    else innocent = count;
  }
  return ranked[guilty - 1];
}

/** What a round leaves has several causes, or takes several edits at once. */
function settle() {
  for (let count = -1; count < harmful.size && hasTime(); ) {
    count = harmful.size;
    for (const file of harmedFiles()) {
      while (hasTime()) {
        const [first] = objectionsTo(chosen(), new Set([file]));
        const edit = first && culprit(...first);
        if (!edit) break;
        probes++;
        harmful.add(edit);
      }
    }
  }
}

round();
settle();
// An error that only the flags bring can hide one that an edit brings to the same place.
if (Object.keys(question.laterFlags).length > 0 && chosen().length > 0 && hasTime()) {
  // Lets go of the first program before the second is made.
  objectionsTo = () => new Map();
  objectionsTo = openVariants(typescriptFolder, configPath, { ...question, published: [] }, {});
  settle();
}
process.stdout.write(`\n${JSON.stringify({ answer: [...harmful].map(({ id }) => id) })}\n`);
