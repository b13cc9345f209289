// Every place in which type-coverage counts an identifier, or does not.
declare const loose: any;
declare function mark(...all: unknown[]): any;
declare global {
  namespace JSX {
    interface IntrinsicElements {
      a: { title?: string; free?: any };
    }
  }
}

enum Level { Low = loose, High = Low + 1 }
namespace Outer.Inner { export const é = "😀" + loose; }
import Short = Outer.Inner;
type Pair<T extends Level = Level> = [first: T, ...rest: (typeof loose)[]] | [Level?];
type Getters<T> = { [Key in keyof T as `get${Key & string}`]: T[Key] extends infer U ? U : never };
type Made = typeof Map<Level, Pair>;

@mark(loose)
export class Box<T> extends Array<T> implements Iterable<T> {
  #held: any;
  static { loose.ready = new.target; }
  constructor(@mark private readonly owner: any) { super(); }
  get held() { return this.#held; }
  set held(value) { this.#held = value; }
  [loose.key](this: Box<T>): this is Box<T> { return #held in this && super.includes(this.owner); }
}

outer: for (const key in loose) {
  if (key) continue outer;
  else break outer;
}

export const text = mark<Level>`${loose}`;
export const shape = { loose, named: loose, [loose]: 1, method() {} } as const satisfies object;
export const view = <a title={loose} free={loose} {...loose}>{loose}<Box<Level> /></a>;
export const ignored = loose; // type-coverage:ignore-line
/* type-coverage:ignore-next-line */
export const alsoIgnored = loose;
export const notIgnored = ["// type-coverage:ignore-line", loose];
export const inherited = [loose.constructor, loose.toString(), loose.toStringTag, loose.$valueOf];
export default loose;
