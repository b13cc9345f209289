import { format } from "legacy";
import { type Bag, type Row, label, read } from "./barrel";

const config = read("{}");
const { port } = config.server;
export const ports = [port].map((one) => one);
export const first = ports[0] as number;
const copy = { port: 1, ...{ host: "" } };
export const host: string = config ? copy.host : "";
export const typed: number = port;

export const shown = [format, label.length];

export function show(rows: Row[], bag: Bag) {
  const [{ extra }] = rows;
  const { colour } = bag;
  return [rows[0].extra, extra, bag.size, colour];
}
