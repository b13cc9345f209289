// Each `=>` comment gives the kind, the reach and the name of the cause on its line.
import { format } from "legacy"; // => untyped-import 8 legacy
import { gone } from "./missing"; // => unresolved-import 3 ./missing

export function load(text: string) {
  return JSON.parse(text); // => json-parse 8 JSON.parse
}

export interface Row {
  id: number;
  extra: any; // => written-any 4 extra
}

export type Bag = Record<string, any>; // => written-any 3 Bag

export const label = format(1);
export const lost = gone;

export function pick(from: object, key: string) {
  const value = Reflect.get(from, key); // => reflect-get 3 Reflect.get
  return value.inner;
}
