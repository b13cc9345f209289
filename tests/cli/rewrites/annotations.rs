//! The types that `adopt` writes where the code has none. What it must add stands between `«` and `»`.

use super::inference::{assert_adds, before, loose};
use super::{CLASSIC, QUICK, write_and_verify};

#[test]
fn parameters_and_empty_containers_get_the_types_that_they_are_given() {
    let shapes = "export interface Shape { sides: number }\nexport interface Pen { width: number }\nexport declare const pen: Pen;\n";
    let draw = "\
«import type { Shape } from './shapes';

»export function draw(shape«: Shape», label«: string | number») { return measure(shape) + String(label); }
function measure(shape«: Shape») { return shape.sides; }
";
    let main = "\
import { pen«, type Pen» } from './shapes';
import { draw } from './draw';
declare const square: import('./shapes').Shape;
declare function on(handler: (key: string) => void): void;
const press = «(»key«: string)» => key.length;
const widthOf = (used«: Pen», scale?«: number», ...rest«: boolean[]») => [used.width, scale, rest];
export class Log {
  lines«: string[]» = [];
  counts«: Record<string, number>» = {};
  add(line: string) { this.lines.push(line); this.counts[line] = 1; }
}
on(press);
export const all = [draw(square, 1), draw(square, 'a'), widthOf(pen), widthOf(pen, 2, true)];
";
    assert_adds("adopt --only strict", &[("shapes.ts", shapes), ("draw.ts", draw), ("main.ts", main)]);
}

#[test]
fn props_lookup_tables_and_spies_get_the_types_that_a_developer_would_write() {
    let view = "\
declare global { namespace JSX { interface Element {} interface IntrinsicElements { b: {} } } }
function Badge({ label, size, isOpen }«: { label: string; size: number; isOpen?: boolean }») { return <b>{[label, size, isOpen]}</b>; }
export const all = [<Badge label='new' size={1} isOpen />, <Badge label={String(2)} size={2} />];
";
    let code = "\
const widths«: Record<string, number>» = { small: 1, large: 2 };
export const width = (name: string) => widths[name];
declare function collect(into: string[]): void;
const names«: string[]» = [];
export const fill = () => collect(names);
interface Spy<Result = any, Arguments = any> { reset(): Result; calls: Arguments[] }
declare function spyOn(): Spy<void, any[]>;
let spy«: Spy»;
export const hooks = [() => { spy = spyOn(); }, () => spy.reset()];
";
    assert_adds("adopt --only noImplicitAny", &[("view.tsx", view), ("a.ts", code)]);
}

#[test]
fn a_parameter_gets_the_type_that_its_base_declares() {
    let base = "\
export interface Packet { size: number }
export interface Closer { close(force: boolean): void }
export abstract class Transport<T> {
  constructor(readonly options: { port: number }) {}
  abstract write(packets: Packet[], extra: T): void;
}
";
    let code = "\
import { Closer, «type Packet, »Transport } from './base';
export class Polling extends Transport<string> implements Closer {
  constructor(options«: { port: number }») { super(options); }
  write(packets«: Packet[]», extra«: string») { this.log(packets, extra); }
  close(force«: boolean») { return force; }
  private log(packets«: Packet[]», extra«: string») { return [packets, extra]; }
}
";
    assert_adds("adopt --only noImplicitAny", &[("base.ts", base), ("a.ts", code)]);
}

#[test]
fn a_signature_without_a_body_gets_the_result_of_its_implementations() {
    let base = "\
«import type { Packet } from './socket';

»export interface Reader { read(size: number)«: Packet», skip()«: void | Promise<void>» }
export abstract class Transport {
  abstract open()«: void»;
  protected abstract write(text: string /* (raw) */)«: number»
}
export abstract class Polling extends Transport {}
interface Listener { notify()«: void» }
export const tell = (listener: Listener) => { listener.notify(); };
export function log(text: string)«: void»;
export function log(code: number)«: void»;
export function log(it: string | number) { String(it); }
";
    let socket = "\
import { Polling, Reader } from './base';
export interface Packet { size: number }
export class Socket extends Polling implements Reader {
  open() {}
  protected write(text: string) { return text.length; }
  read(size: number): Packet { return { size }; }
  skip() {}
}
export class Slow implements Reader {
  read(size: number): Packet { return { size }; }
  async skip() {}
}
";
    assert_adds("adopt --only noImplicitAny", &[("base.ts", base), ("socket.ts", socket)]);
}

#[test]
fn a_parameter_does_not_take_null_just_because_it_is_passed_to_one_that_does() {
    let code = "\
declare const rows: any;
function show(at?: number) { return at; }
rows.forEach((index«: number») => show(index));
export {};
";
    assert_adds("adopt --only strict", &[("a.ts", code)]);
}

#[test]
fn a_typed_array_is_written_without_its_type_argument() {
    let code =
        "function size(bytes«: Uint8Array») { return bytes.length; }\nexport const two = size(new Uint8Array(2));\n";
    assert_adds("adopt --only noImplicitAny", &[("a.ts", code)]);
}

#[test]
fn a_result_that_is_used_and_never_implemented_stays_untyped() {
    let code = "interface Store { load() }\nexport const first = (store: Store) => store.load();\n";
    let repo = loose(QUICK, &[("a.ts", code)]);
    write_and_verify(&repo, QUICK, "adopt --only noImplicitAny").says("noImplicitAny 1 0 1");
}

#[test]
fn an_empty_default_for_arrays_of_any_type_takes_no_element() {
    let code = "\
const NONE«: never[]» = [];
export function first<T>(rows: T[] = NONE) { return rows[0]; }
export const size = (names?: string[]) => (names ?? NONE).length;
";
    assert_adds("adopt --only strict", &[("a.ts", code)]);
}

#[test]
fn a_table_whose_keys_are_checked_keeps_its_type() {
    let code = "const widths = { small: 1 };\nexport const width = (name: string) => widths[name] ?? widths.small;\n";
    let repo = loose(QUICK, &[("a.ts", code)]);
    write_and_verify(&repo, QUICK, "adopt --only noImplicitAny");
    assert!(repo.read("a.ts").starts_with("const widths = {"), "{}", repo.read("a.ts"));
}

#[test]
fn an_untyped_module_is_named_with_its_types_package() {
    let repo = loose(CLASSIC, &[("a.ts", "import pad from 'left-pad';\nexport default pad;\n")]);
    repo.write("node_modules/left-pad/package.json", r#"{ "name": "left-pad", "version": "1.0.0" }"#)
        .write("node_modules/left-pad/index.js", "");
    repo.run("adopt --only noImplicitAny").exits(0).says("@types/left-pad");
}

#[test]
fn a_parameter_is_typed_from_its_callers_its_own_function_or_its_comment() {
    let code = "\
interface User { id: number }
declare const user: User;
declare const parsed: any;
function open(options«: { port: number; host?: string }») { return options.port; }
function greet(who«: User», title«: string | null» = null) { return [who, title]; }
function run(done«: () => void») { return done(); }
function visit(callback«: (user: User) => void») { callback(user); }
declare function setMode(mode: 'off' | 'on'): void;
function toggle(mode«: 'off' | 'on'») { setMode(mode); }
/** @param {Number} width */
export function pad(width«: number») { return width; }
const api = { get(id«: number») { return id; } };
export default function half(size«: number») { return size / 2; }
class Base {}
class Store extends Base {
  ids«: number[]» = [];
  last«: User | undefined»;
  add(added«: User») { this.ids.push(added.id); this.last = added; }
}
open({ port: 1 }), open({ port: 2, host: 'a' }), greet(user, 'Dr'), greet({ id: 2 }), greet(parsed), run(() => {});
visit((it) => it.id), toggle('on'), api.get(1), half(2), new Store().add(user);
";
    assert_adds("adopt --only strict", &[("a.ts", code)]);
}

#[test]
fn an_export_is_typed_from_its_uses_unless_its_package_can_be_imported() {
    let tables = "\
export const WIDTHS«: Record<string, number>» = { small: 1 };
export const half = (size«: number») => size / 2;
";
    let main = "import { WIDTHS, half } from './tables';\nexport const all = Object.keys(WIDTHS).map((it) => [WIDTHS[it], half(2)]);\n";
    for (entry, expected) in [("bin", tables.replace(['«', '»'], "")), ("main", before(tables))] {
        let repo = loose(QUICK, &[("tables.ts", tables), ("main.ts", main)]);
        repo.write("package.json", format!(r#"{{ "name": "widths", "{entry}": "main.js" }}"#)).commit();
        write_and_verify(&repo, QUICK, "adopt --only noImplicitAny");
        let text = repo.read("tables.ts");
        assert_eq!(String::from_iter(text.split_inclusive('\n').filter(|it| !it.starts_with("//"))), expected);
    }
}

#[test]
fn children_get_the_type_that_react_has_for_them() {
    let react = "export type ReactNode = string | JSX.Element;\nexport declare function useId(): string;\n\
        declare global { namespace JSX { interface Element {} interface ElementChildrenAttribute { children: {} } } }\n";
    let view = "\
import { «type ReactNode, »useId } from 'react';
function Card({ title, children }«: { title: string; children: ReactNode }») { return [title, children, useId()]; }
export default function Layout({ children }«: { children: ReactNode }») { return <Card title='a'>{children}</Card>; }
";
    let repo = loose(CLASSIC, &[("view.tsx", view)]);
    repo.write("node_modules/@types/react/index.d.ts", react);
    write_and_verify(&repo, CLASSIC, "adopt --only noImplicitAny");
    assert_eq!(repo.read("view.tsx"), view.replace(['«', '»'], ""));
}

#[test]
fn a_parameter_that_may_get_other_types_stays_untyped() {
    let code = "\
declare const parsed: any;
declare function count(size: number): void;
function size(value) { return typeof value === 'string' ? value.length : 0; }
export function pass(value) { if (typeof value === 'number') count(value); }
size('a'), size(parsed);
";
    let repo = loose(QUICK, &[("a.ts", code)]);
    write_and_verify(&repo, QUICK, "adopt --only noImplicitAny").says("noImplicitAny 2 0 2");
}

#[test]
fn a_call_that_starts_with_a_placeholder_gets_its_type_argument() {
    let code = "\
interface Box { focus(): void }
declare global { namespace JSX { interface Element {} interface IntrinsicElements { b: { ref: { current: Box | null } } } } }
declare function useState<S>(first: S): [S, (next: S | ((last: S) => S)) => void];
declare function useRef<T>(first: T): { current: T };
declare function useRef<T>(first: T | null): { current: T | null };
declare function load(): Promise<string[]>;
declare function shout<T>(last: T): T;
export function Page() {
  const [name, setName] = useState«<string | null>»(null);
  const [rows, setRows] = useState«<string[]>»([]);
  const [size, setSize] = useState«<number | null>»(0);
  const timer = useRef«<number | null>»(null);
  const box = useRef«<Box>»(null);
  setName('a');
  setName(shout);
  setSize(null);
  load().then(setRows);
  timer.current = 1;
  box.current?.focus();
  const sizes = rows.reduce«<Record<string, number>>»((all, row: string) => { all[row] = 1; return all; }, {});
  return [<b ref={box} />, name, size, sizes];
}
";
    assert_adds("adopt --only strict", &[("a.tsx", code)]);
}

#[test]
fn a_parameter_that_is_never_tested_leaves_null_to_its_callers() {
    let code = "\
interface User { name: string }
declare function find(id: number): User | null;
function greet(user«: User») { return user.name; }
function keep(user«: User | null») { return [user]; }
export const all = [greet(find(1)«!»), greet(find(2)«!»), greet({ name: 'a' } as User), keep(find(3))];
";
    assert_adds("adopt --only strict --non-null", &[("users.ts", code)]);
}

#[test]
fn a_parameter_gets_no_type_without_null_if_null_is_meant_or_would_cost_more_markers() {
    let code = "\
interface User { name: string }
declare function find(id: number): User | null;
function once(user) { return user.name; }
function twice(user) { return user.name; }
function tested(user) { return [user ? 1 : 0, user.name]; }
function meant(user, skips: boolean) { return skips ? '' : user.name; }
once(find(1));
twice(find(1));
twice(find(2));
tested(find(1));
meant(null, true);
meant(find(1)!, false);
";
    let repo = loose(QUICK, &[("users.ts", code)]);
    write_and_verify(&repo, QUICK, "adopt --only strict");
    let text = repo.read("users.ts");
    assert_eq!(text.matches("(user: ").count(), 1, "{text}");
    assert!(text.contains("once(user: User)"), "{text}");
    let marker = text.lines().take_while(|line| !line.starts_with("once(")).last().unwrap();
    assert!(marker.starts_with("// @ts-expect-error tsharden(strictNullChecks): TS2345"), "{text}");
}
