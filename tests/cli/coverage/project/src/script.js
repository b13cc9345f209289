/** @param {any} input */ // => written-any 3 input
export function describe(input) {
  return input.name;
}
