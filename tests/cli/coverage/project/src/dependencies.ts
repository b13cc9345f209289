import { Model, get, listen, on, route, wrap } from "client";
import type { Reply } from "client";
import { settings } from "client"; // => dependency 3 settings

export async function user() {
  const reply = await get("/user"); // => dependency 2 get
  const known = await get<{ name: string }>("/user");
  void known.raw.size; // => dependency 2 known.raw
  return [reply.body.name, known.body.name, settings.debug];
}

listen((event, count) => event.id + count); // => dependency 3 event of listen

export function body(reply: Reply) { // => dependency 1 Reply
  return reply.body;
}

export function wrapped(input: any) { // => written-any 3 input
  return wrap(input).value;
}

const cache = new Map(); // => dependency 1 new Map
export const cached = cache.get("a");

export function lengths(list: unknown) {
  return Array.isArray(list) ? list.map((item) => item.length) : []; // => narrowing 3 Array.isArray
}

on("reply", (reply) => reply.body); // => dependency 1 reply of on

export async function both() {
  const [parsed, made] = await Promise.all([
    JSON.parse("1"), // => json-parse 1 JSON.parse
    Object.create(null), // => dependency 1 Object.create
  ]);
}

const guard = () => (reply: Reply) => {};
route(guard(), (reply) => reply.body); // => dependency 1 reply of route

class Account extends Model { // => dependency 2 Account
  label = () => `${this.name}`;
}
void new Account().id;
export const fields = (model: Model) => [model.a, model.b]; // => dependency 2 model
