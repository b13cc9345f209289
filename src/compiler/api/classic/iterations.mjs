// Up to 6.0, the compiler reports TS2488 for a type such as `string[] | undefined` only where it first iterates over that.
// ts-jest checks the files one by one and in any order, so there each such place can fail a test.

/** @import ts from "typescript" */

const CACHES = ["iterationTypesOfIterable", "iterationTypesOfAsyncIterable"];

/** @type {WeakSet<object>} */
const checkers = new WeakSet();

/**
 * Keeps a checker from remembering that a type with `null` or `undefined` cannot be iterated over.
 * @param {typeof ts} api
 * @param {ts.TypeChecker} checker
 */
export function reportEachIteration(api, checker) {
  checkers.add(checker);
  const prototype = Object.getPrototypeOf(checker.getAnyType());
  for (const name of CACHES.filter((it) => !Object.hasOwn(prototype, it))) {
    Object.defineProperty(prototype, name, {
      /** @type {(this: ts.Type & { checker: object }, value: unknown) => void} */
      set(value) {
        const isNullable = this.isUnion() && this.types.some((it) => it.flags & (api.TypeFlags.Null | api.TypeFlags.Undefined));
        if (!isNullable || !checkers.has(this.checker)) Object.defineProperty(this, name, { value, writable: true });
      },
    });
  }
}
