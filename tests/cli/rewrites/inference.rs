//! The types that `adopt` infers. In each sample, what it must add stands between `«` and `»`.

use super::{CLASSIC, QUICK, project, strict, write_and_verify};
use crate::harness::{Repo, rows};

pub fn before(sample: &str) -> String {
    sample.split(['«', '»']).step_by(2).collect()
}

pub fn loose(compiler: &str, samples: &[(&str, &str)]) -> Repo {
    let texts = Vec::from_iter(samples.iter().map(|(_, sample)| before(sample)));
    project(
        compiler,
        r#""strict": false"#,
        &Vec::from_iter(samples.iter().zip(&texts).map(|((name, _), text)| (*name, &**text))),
    )
}

#[track_caller]
pub fn assert_adds(command: &str, samples: &[(&str, &str)]) {
    for compiler in ["typescript-4", CLASSIC, QUICK, "typescript-7.1"] {
        let repo = loose(compiler, samples);
        write_and_verify(&repo, compiler, command).omits("warning");
        for (name, sample) in samples {
            assert_eq!(repo.read(name), sample.replace(['«', '»'], ""), "{name} with {compiler}");
        }
    }
}

#[test]
fn null_is_followed_to_the_code_that_tests_for_it() {
    let store = "\
export interface Coupon { code: string }
const all = new Map<string, Coupon>();
export async function load(code: string): Promise<Coupon« | undefined»> { return all.get(code); }
export interface Finder { find(): Coupon« | null» }
export class Nothing implements Finder { find(): Coupon« | null» { return null; } }
export declare function useState<T>(first: T): [T, (next: T) => void];
declare function useRef<T>(first: T | null): { current: T | null };
export const last = useRef<Coupon>(null);
";
    let cart = "\
import { load, useState, Coupon, Finder } from './store';
declare global { namespace JSX { interface Element {} } }
interface Cart { coupon: Coupon« | undefined»; onClose: «(»() => void«) | null» }
const label = (coupon: Coupon« | null | undefined»): string => (coupon ? coupon.code : 'none');
const Badge = ({ coupon }: { coupon: Coupon« | null» }) => label(coupon) as JSX.Element;
export async function open(code: string, finder: Finder) {
  const cart: Cart = { coupon: await load(code), onClose: null };
  const { coupon } = cart;
  const found = finder.find();
  const [chosen, choose] = useState<Coupon« | null»>(null);
  const slots: «(»Coupon« | null)»[] = [null];
  choose(found);
  return [label(coupon), <Badge coupon={chosen} />, slots];
}
export function sign(n: number): number« | undefined» {
  if (n > 0) return 1;
}
";
    assert_adds("adopt --only strictNullChecks", &[("store.ts", store), ("cart.tsx", cart)]);
}

#[test]
fn null_is_followed_inside_promises_arrays_tuples_and_objects() {
    let code = "\
interface User { id: number }
declare const users: User[];
function first(): User« | undefined» { return users.find((it) => it.id > 0); }
export const now = (): Promise<User« | undefined»> => Promise.resolve(first());
export const soon = (): Promise<User« | null»> => Promise.resolve(1).then(() => users[0]).catch(() => null);
export const later = (): Promise<User« | null»> => new Promise((resolve) => resolve(null));
export async function again(): Promise<User« | undefined»> { return now(); }
declare function loadAll(): Promise<User[] | null>;
export const reload: () => Promise<User[]« | null»> = async () => loadAll();
const count = (all: «(»User« | undefined)»[]) => all.filter((it) => it).length;
export const found = count([1, 2].map(() => first()));
type Entry = [name: string, owner: User« | null»];
const entry: Entry = ['a', null];
export const name: string = entry[0];
export const owner: User« | null» = entry[1];
export function* each(): Generator<User« | null»> { yield null; }
const show = (row: { title: string; user: User« | undefined» }) => row.user?.id;
const row = { title: 'a', user: first() };
export const shown = show(row);
interface Page { next: Page« | null» }
declare function fetchPage(): Promise<{ next: Page | null }>;
export const page: Promise<Page> = fetchPage();
";
    assert_adds("adopt --only strictNullChecks", &[("a.ts", code)]);
}

#[test]
fn a_variable_that_later_gets_null_is_annotated() {
    let code = "\
export class Link { constructor(readonly next: Link« | null») {} }
export const last = new Link(null);
export function length(first: Link) {
  let count = 0;
  for (let at«: Link | null» = first; at; at = at.next) count++;
  return count;
}
export function second(first: Link) {
  let at = first.next;
  if (at) at = at.next;
  return at;
}
export class Counter {
  step«: number | null» = 1;
  stop() { this.step = null; }
}
const pad = (width«: number | null» = 2) => width ?? 0;
export const padded = pad(null);
";
    assert_adds("adopt --only strictNullChecks", &[("a.ts", code)]);
}

#[test]
fn only_the_parts_of_a_chain_that_may_be_missing_are_asserted() {
    let code = "\
declare function options(): { hidden?: string[]; done?: () => { next?: Date } } | undefined;
options()«!».hidden«!».push('a');
options()«!».done«!»().next«!».getTime();
interface Field { parent?: Field; group?: Field[]; control?: { value: string } }
declare const field: Field;
field.parent«!».parent«!».group«!»[0].control«!».value.trim();
export const first = field.parent«!».parent«!».group«!»[0].control;
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn a_parameter_that_is_only_let_go_keeps_its_type() {
    let code = "\
export function upgrade(head: string, later: (next: () => void) => void) {
  later(() => { parseInt(head); head = null«!»; });
}
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn the_target_of_an_update_is_asserted() {
    let code = "\
declare const counter: { clicks?: number; inner?: { depth: number } };
counter.clicks«!» += 1;
counter.inner«!».depth++;
export function reset(other: { left?: number }) { other.left«!»--; }
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn an_alias_that_holds_null_is_asserted_where_a_type_parameter_is_expected() {
    let code = "\
type Maybe<T> = T | null | undefined;
export const has = <T>(all: T[], one: Maybe<T>) => all.includes(one«!»);
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn a_property_of_a_generic_or_implemented_interface_takes_null_itself() {
    let code = "\
interface State<T> { data: T« | undefined»; done: boolean }
export const idle = <T>(): State<T> => ({ data: undefined, done: false });
export const reset = <T>(state: State<T>) => { state.data = undefined; };
interface Box<T> { value: T }
export const empty = (box: Box<string« | null»>) => { box.value = null; };
interface Tracked { parent: Date« | null» }
export class Root implements Tracked { parent = null; }
";
    assert_adds("adopt --only strictNullChecks", &[("a.ts", code)]);
}

#[test]
fn a_type_argument_is_not_widened_past_its_constraint() {
    let code = "\
declare function useList<T extends string[]>(first: T): [T, (next: T) => void];
declare function useValue<T>(first: T): [T, (next: T) => void];
export const [list, setList] = useList<string[]>(null«!»);
export const [value, setValue] = useValue<string[]« | null»>(null);
export function clear() {
  setList(null«!»);
  setValue(null);
}
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn a_value_with_many_unguarded_uses_is_asserted_where_it_is_produced() {
    let code = "\
export class Pool {
  rows: string[] = [];
  owner«!»: string;
  [Symbol.toStringTag]«!»: string;
  timer: { stop(): void }« | undefined»;
  close() { this.rows = null«!»; this.timer?.stop(); }
  sizes() { return [this.rows.length, this.rows.join(), this.owner.length]; }
}
export async function size(names: Map<number, string>, load: () => Promise<string | null>) {
  const name = names.get(1)«!»;
  const loaded = «(»await load()«)!»;
  let last«!»: string;
  names.forEach((it) => { last = it; });
  return name.length + name.length + loaded.length + loaded.length + last.length + last.length;
}
";
    assert_adds("adopt --only strict --non-null", &[("a.ts", code)]);
}

#[test]
fn one_test_among_many_unguarded_uses_does_not_keep_the_assertion_from_the_source() {
    let code = "\
declare function find(): { a: number } | null;
export function often() {
  const it = find()«!»;
  return [it?.a, it.a, it.a, it.a, it.a, it.a];
}
export function seldom() {
  const it = find();
  return [it?.a, it«!».a, it«!».a];
}
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn a_line_that_needs_a_marker_anyway_gets_no_assertion() {
    let code = "\
export function read(row: { id: number }, names: { key?: string }) {
«  // @ts-expect-error tsharden(strictNullChecks): TS2538 Type 'undefined' cannot be used as an index type
»  const value = row[names.key];
  return [value, names.key«!».length];
}
";
    assert_adds("adopt --only strict --non-null", &[("a.ts", code)]);
}

#[test]
fn a_property_that_is_deleted_becomes_optional() {
    let code = "\
export interface Drag { helper«?»: string; done?: boolean }
export class Handle {
  timer«?»: number« | null» = 0;
  stop«?»: () => void;
  end(drag: Drag) { delete drag.helper; delete drag.done; delete this.stop; delete this.timer; }
  reset() { this.timer = null; this.stop?.(); }
}
";
    assert_adds("adopt --only strict,exactOptionalPropertyTypes", &[("a.ts", code)]);
}

#[test]
fn a_variable_that_is_never_assigned_again_is_asserted_like_a_constant() {
    let code = "\
declare function find(): string[] | null;
let once = find()«!»;
export const sizes = [once.length, once.length];
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn a_published_callback_takes_null_only_if_it_is_plainly_given_that() {
    let code = "\
export interface Options { onPick: (id: string) => void; onClear: (id: string« | null») => void }
export function pick({ onPick, onClear }: Options, row: { id?: string }) { onPick(row.id«!»); onClear(null); }
";
    let repo = loose(QUICK, &[("a.ts", code)]);
    repo.write("package.json", r#"{ "name": "picker", "version": "1.0.0" }"#);
    write_and_verify(&repo, QUICK, "adopt --only strictNullChecks --non-null");
    assert_eq!(repo.read("a.ts"), code.replace(['«', '»'], ""));
}

#[test]
fn a_collection_is_not_widened_for_a_lookup_or_a_missing_key() {
    let code = "\
const sizes = new Map<string, number>();
const names: string[] = [];
export const look = (a?: string, b?: string) => [sizes.has(a«!»), sizes.set(b«!», 1), names.includes(a«!»), names.includes(b«!»)];
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn null_goes_to_the_overload_that_the_other_arguments_match() {
    let code = "\
export function put(size: number): void;
export function put(name: string, isNew: boolean): void;
export function put(name: string« | null», size: number): void;
export function put(first: unknown, second?: unknown) {}
put(null, 1);
";
    assert_adds("adopt --only strictNullChecks", &[("a.ts", code)]);
}

#[test]
fn null_is_followed_through_a_function_that_is_passed_by_name() {
    let code = "\
const sizes = new Map<string, number>();
function sizeOf(name: string) { return sizes.get(name); }
const total = (measure: (name: string) => number« | undefined») => measure('a') ?? 0;
export const sum = total(sizeOf);
function show(name: string« | null») { return name ?? ''; }
export const labels = ['a', null].map(show);
declare function later(work: (this: Date, state?: string) => void): void;
export const soon = (work: (this: Date, state?: string) => void) => later(work);
export const next = <T>(queue: T[], visit: (item: T) => void) => visit(queue.shift()«!»);
";
    assert_adds("adopt --only strict --non-null", &[("a.ts", code)]);
}

#[test]
fn a_variable_that_is_tested_before_it_is_assigned_takes_undefined() {
    let code = "\
export function pick(names: string[]) {
  let best: string« | undefined»;
  for (const name of names) if (!best) best = name;
  return best;
}
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn a_placeholder_widens_its_cast_and_is_asserted_in_computed_arguments() {
    let code = "\
type Rest<F> = F extends (first: number, ...rest: infer Others) => void ? Others : never;
declare function send(...rest: Rest<(id: number, body: string) => void>): void;
send(undefined«!»);
export const state = { started: undefined as Date« | undefined» };
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn a_type_parameter_that_is_passed_on_is_not_widened() {
    let code = "\
interface Order<T> { isAfter(a: T, b: T): boolean; first(): T }
export const isLater = <T>(order: Order<T>, a: T | null, b: T | null) => [
  order.isAfter(a«!», b«!»),
  order.isAfter(b«!», a«!»),
];
";
    assert_adds("adopt --only strictNullChecks --non-null", &[("a.ts", code)]);
}

#[test]
fn an_optional_property_is_found_far_from_its_error() {
    let code = "\
interface Mail { port: number; host?: string« | undefined» }
interface Box { label?: string« | undefined» }
declare const env: { HOST?: string };
declare function define<T, F extends () => T | Promise<T> = () => T | Promise<T>>(make: F): F;
export default define<Mail>(() => {
  const port = 25;
  return { port, host: env.HOST };
});
export const load: () => Promise<Box> = async () => { return { label: env.HOST }; };
";
    assert_adds("adopt --only strictNullChecks,exactOptionalPropertyTypes", &[("a.ts", code)]);
}

#[test]
fn a_type_in_a_decorated_signature_is_imported_as_one() {
    let diary = "import { route, «type »Stamp } from './kit';\nexport class Diary { @route last(): Stamp { return { at: 7 }; } }\n";
    let kit = "export interface Stamp { at: number }\nexport const route: MethodDecorator = () => {};\n";
    let options = r#""strict": true, "experimentalDecorators": true, "emitDecoratorMetadata": true"#;
    let repo = project(CLASSIC, options, &[("kit.ts", kit), ("diary.ts", &before(diary))]);
    write_and_verify(&repo, CLASSIC, "adopt --only isolatedModules");
    assert_eq!(repo.read("diary.ts"), diary.replace(['«', '»'], ""));
}

const USERS: &str = "\
export function holder(seat: number): string« | null» { return seat < 0 ? null : 'guest'; }
export declare function getUser(): { name: string } | undefined;
const user = getUser();
export const a = user.name;
export const b = user.name;
export const c = getUser().name;
";

#[test]
fn repairs_alone_change_no_config_and_suppress_nothing() {
    let repo = loose(QUICK, &[("a.ts", USERS)]);
    let outcome = write_and_verify(&repo, QUICK, "adopt --only strictNullChecks --repairs-only");
    outcome.says("strictNullChecks 4 3 1").omits("Turned on");
    assert_eq!(repo.read("a.ts"), USERS.replace(['«', '»'], ""));
    assert_eq!(repo.git("diff --name-only").trim(), "a.ts");
}

#[test]
fn the_causes_of_errors_are_ranked_and_non_null_is_suggested() {
    let repo = loose(QUICK, &[("a.ts", USERS)]);
    let cause = "3 errors come from `getUser` in a.ts:2";
    repo.run("plan --only strictNullChecks").exits(0).says(cause);
    repo.run("adopt --only strictNullChecks")
        .exits(0)
        .says(cause)
        .says("3 markers. With --non-null it would have 0 markers and 2 `!`");
    let documents =
        [repo.json("plan --only strictNullChecks")["flags"][0].clone(), repo.json("adopt --only strictNullChecks")];
    assert_eq!(documents.map(|it| rows(&it["causes"], "name path line errors")), [["getUser a.ts 2 3"]; 2]);
}

#[test]
fn an_object_is_no_cause_of_what_its_method_returns_unless_it_is_a_collection() {
    let code = "\
declare const text: string, sizes: Map<string, number[]>;
export const all = [text.match(/a/).length, text.match(/b/).length, sizes.get('a').length, sizes.get('b').length];
";
    let plan = loose(QUICK, &[("a.ts", code)]).json("plan --only strictNullChecks");
    assert_eq!(rows(&plan["flags"][0]["causes"], "name errors"), ["sizes 2"]);
}

#[test]
fn an_opt_out_of_strict_goes_once_the_project_is_strict() {
    let sample = "«// @ts-strict-ignore\n»export const one = 1;\n/**\n * Says why.\n« * @ts-strict-ignore\n» */\nexport const two = 2;\n";
    let text = sample.replace(['«', '»'], "");
    assert_eq!(project(QUICK, r#""strict": false"#, &[("a.ts", &text)]).run("fix").exits(0).stdout, "");
    let repo = strict(QUICK, &[("a.ts", &text)]);
    write_and_verify(&repo, QUICK, "fix");
    assert!(repo.read("a.ts").starts_with("export const one") && repo.read("a.ts").contains("Says why."));
}
