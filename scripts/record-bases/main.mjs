// Rewrites presets/bases.jsonl from the real packages. It needs the current Node, tar and scripts/install-tools.
//
//   node scripts/record-bases/main.mjs [--again] [PACKAGE...]
//
// Releases that the table has are not fetched again, unless with --again. It runs the frameworks.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { run } from "./facts.mjs";
import { FRAMEWORKS } from "./frameworks.mjs";
import { PUBLISHED } from "./published.mjs";

/** @typedef {{ package: string, from: string, to: string, facts: object }} Row */
/** @typedef {import("./facts.mjs").Source} Source */

const TABLE = new URL("../../presets/bases.jsonl", import.meta.url);

/** @type {(a: string, b: string) => number} */
const compare = (a, b) => a.localeCompare(b, "en", { numeric: true });

/**
 * The stable releases, oldest first, in groups of which only the last is looked at.
 * @param {Source} source
 */
function releases({ name, since = "0.0.0", byMinor }) {
  /** @type {string[]} */
  const all = [JSON.parse(run("npm", ["view", name, "versions", "--json"]))].flat();
  const stable = all.filter((version) => !version.includes("-") && compare(version, since) >= 0).toSorted(compare);
  /** @type {Map<string, { from: string, to: string }>} */
  const groups = new Map();
  for (const version of stable) {
    const key = byMinor ? version.replace(/\.\d+$/, "") : version;
    groups.set(key, { from: groups.get(key)?.from ?? version, to: version });
  }
  return [...groups.values()];
}

/**
 * Looks at the last release of each major version, and between two releases only if they differ.
 * @param {Source} source
 * @param {Row[]} known
 * @returns {Row[]}
 */
function record(source, known) {
  const groups = releases(source);
  /** @type {(string | undefined)[]} The facts of each group as JSON, or "null" where it could not be run. */
  const facts = [];
  /** @param {number} at */
  const look = (at) => {
    const version = groups[at]?.to;
    if (version === undefined) return "null";
    const row = known.find(({ from, to }) => compare(from, version) <= 0 && compare(version, to) <= 0);
    return (facts[at] ??= JSON.stringify(row?.facts ?? fetchFacts(source, version)));
  };
  /** @type {(low: number, high: number) => void} */
  const bisect = (low, high) => {
    if (look(low) === look(high)) facts.fill(facts[low], low, high);
    else if (high - low > 1) {
      bisect(low, (low + high) >> 1);
      bisect((low + high) >> 1, high);
    }
  };
  let previous = 0;
  groups.forEach(({ to }, at) => {
    if (parseInt(to) === parseInt(groups[at + 1]?.to ?? "")) return;
    bisect(previous, at);
    previous = at;
  });
  /** @type {Row[]} */
  const rows = [];
  groups.forEach(({ from, to }, at) => {
    const last = rows.at(-1);
    if (last && facts[at] === facts[at - 1]) last.to = to;
    else rows.push({ package: source.name, from, to, facts: JSON.parse(look(at)) });
  });
  return rows.filter((row) => row.facts);
}

/** @type {(source: Source, version: string) => object | null} */
function fetchFacts(source, version) {
  console.error(`${source.name}@${version}`);
  try {
    return source.facts(version);
  } catch (error) {
    console.error(`  not recorded: ${String(error).slice(0, 600)}`);
    return null;
  }
}

const { values, positionals } = parseArgs({ options: { again: { type: "boolean" } }, allowPositionals: true });
const sources = [...PUBLISHED, ...FRAMEWORKS];
const stranger = positionals.find((name) => !sources.some((source) => source.name === name));
if (stranger) throw new Error(`${stranger} is not in published.mjs or frameworks.mjs; add it there`);

const lines = existsSync(TABLE) ? readFileSync(TABLE, "utf8").split("\n").filter(Boolean) : [];
/** @type {Map<string, Row[]>} */
const table = Map.groupBy(lines.map((line) => JSON.parse(line)), (row) => row.package);
for (const source of sources.filter(({ name }) => positionals.length === 0 || positionals.includes(name))) {
  table.set(source.name, record(source, values.again ? [] : (table.get(source.name) ?? [])));
  const rows = sources.flatMap(({ name }) => table.get(name) ?? []);
  writeFileSync(TABLE, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
}
