export function area(shape) { // => implicit-parameter 3 shape
  return shape.width;
}

export function total({ price }) { // => implicit-parameter 2 { price }
  return price;
}

let current; // => implicit-any 2 current
export const latest = () => current;

export function attempt(run: Function) { // => untyped-call 1 run
  try {
    const result = run();
  } catch (error) { // => catch-variable 2 error
    throw error;
  }
}

export function bound() { // => implicit-any 2 this in bound
  return this.name;
}

export function ping(count: number) {
  return count > 0 ? ping(count - 1) : (count as any); // => written-any 1 count as any
}
export const pinged = ping(3);

declare const notCallable: { size: number };
export const broken = notCallable(); // => unresolved-name 1 notCallable()
