// Keeps the search for causes linear and finite: each node is followed once, and circles are cut.
import { inOwnCode, unexplained } from "./causes.mjs";
import { distanceFromAny } from "./facts.mjs";

/** @import ts from "typescript" */
/** @import { Cause, Found } from "./causes.mjs" */

/** Well within Node's stack. */
const DEEPEST = 250;

/** @type {Map<ts.Node, Found>} */
const settled = new Map();
/**
 * Nodes of this search without an answer yet, each with the depth of the step that its answer waits for.
 * @type {Map<ts.Node, number>}
 */
const waiting = new Map();
let depth = 0;
/** The least depth that the current step has come back to. */
let reached = Infinity;

/**
 * A step that lay too deep to take.
 * @type {{ node: ts.Node, take: () => Found } | undefined}
 */
let postponed;

/**
 * One search, which always ends in a cause. A chain that is too long for the stack is settled from its far end.
 * @param {ts.Node} node
 * @param {(node: ts.Node) => Found} search
 * @returns {Cause}
 */
export function traced(node, search) {
  const steps = [() => search(node)];
  const resumed = new Set();
  let found;
  for (let take = steps.pop(); take; take = steps.pop()) {
    found = afresh(take);
    if (!found && postponed && !resumed.has(postponed.node)) {
      resumed.add(postponed.node);
      steps.push(take, postponed.take);
    }
    postponed = undefined;
  }
  return found ?? unexplained(node);
}

/**
 * The compiler throws on some odd nodes. That leaves one `any` unexplained, and must not cost the whole count.
 * @param {() => Found} take
 */
function afresh(take) {
  waiting.clear();
  depth = 0;
  try {
    return take();
  } catch {
    return undefined;
  }
}

/**
 * One step of a search.
 * @param {ts.Node} node
 * @param {() => Found} search
 * @param {() => Found} [lastResort] For when nothing was found, and no step further out may still find it.
 * @returns {Found}
 */
export function follow(node, search, lastResort) {
  if (settled.has(node)) return settled.get(node);
  if (depth === DEEPEST) postponed ??= { node, take: () => follow(node, search, lastResort) };
  const awaited = depth < DEEPEST ? waiting.get(node) : -1;
  if (awaited !== undefined) {
    reached = Math.min(reached, awaited);
    return undefined;
  }
  const [own, outer] = [depth++, reached];
  waiting.set(node, own);
  reached = Infinity;
  let found = search();
  const isFinal = found !== undefined || reached >= own;
  if (isFinal) {
    found ??= lastResort?.();
    found &&= inOwnCode(found, node);
    settled.set(node, found);
  } else {
    waiting.set(node, reached);
  }
  [depth, reached] = [own, isFinal ? outer : Math.min(outer, reached)];
  return found;
}

/**
 * @template Item
 * @param {Iterable<Item>} items
 * @param {(item: Item) => Found} search
 * @returns {Found}
 */
export function first(items, search) {
  for (const item of items) {
    const found = search(item);
    if (found) return found;
  }
  return undefined;
}

/**
 * The nodes through which an `any` may have come, the likeliest first.
 * @param {Iterable<ts.Node>} nodes
 * @param {number} farthest As `distanceFromAny` counts.
 */
export function likeliest(nodes, farthest = 2) {
  const rated = Array.from(nodes, (node) => ({ node, distance: distanceFromAny(node) }));
  const near = [0, 1, 2].filter((distance) => distance <= farthest);
  return near.flatMap((distance) => rated.filter((one) => one.distance === distance).map((one) => one.node));
}
