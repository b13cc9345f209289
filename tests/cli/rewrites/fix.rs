//! What `fix` removes or narrows.

use super::{CLASSIC, QUICK, strict, write_and_verify};
use crate::harness::rows;

/// Each line before, and after.
fn assert_fixes(compiler: &str, command: &str, lines: &[(&str, &str)]) {
    let text = |side: fn(&(&str, &str)) -> String| lines.iter().map(side).collect::<String>();
    let repo = strict(compiler, &[("a.ts", &text(|it| format!("{}\n", it.0)))]);
    write_and_verify(&repo, compiler, command);
    assert_eq!(repo.read("a.ts"), text(|it| format!("{}\n", it.1)), "{compiler}");
}

fn stays(line: &str) -> (&str, &str) {
    (line, line)
}

#[test]
fn needless_assertions_go_and_needed_ones_stay() {
    for compiler in ["typescript-4", "typescript-7.1"] {
        assert_fixes(
            compiler,
            "fix",
            &[
                stays("interface User { name: string }"),
                ("export const a = (user: User) => user!.name;", "export const a = (user: User) => user.name;"),
                stays("export const b = (user?: User) => user!.name;"),
                ("export const c = (user: User) => (user as any).name;", "export const c = (user: User) => user.name;"),
                stays("export const d = (user: User): number => (user as any).age;"),
                ("export const e = (user: User) => user as unknown as User;", "export const e = (user: User) => user;"),
                (
                    "export const f = (it: object): User => it as unknown as User;",
                    "export const f = (it: object): User => it as User;",
                ),
                stays("export const g = (text: string) => JSON.parse(text) as User;"),
                stays("export const h = (rows: User[]) => rows[0]!.name;"),
            ],
        );
    }
}

#[test]
fn any_becomes_unknown_or_gives_way_to_what_is_inferred() {
    assert_fixes(
        QUICK,
        "fix",
        &[
            (
                "export const log = (value: any) => String(value);",
                "export const log = (value: unknown) => String(value);",
            ),
            stays("export const size = (value: any) => value.size;"),
            ("const count: any = 1 + 1;", "const count = 1 + 1;"),
            ("export const twice = [count].map((n: any) => n * 2);", "export const twice = [count].map((n) => n * 2);"),
            stays("const parsed: any = JSON.parse('1');"),
            stays("export const id = parsed.id;"),
            (
                "export const shout = (word: String) => word.toUpperCase();",
                "export const shout = (word: string) => word.toUpperCase();",
            ),
        ],
    );
}

#[test]
fn no_removal_lets_any_in_or_widens_a_literal() {
    for compiler in [CLASSIC, QUICK] {
        assert_fixes(
            compiler,
            "fix --rule type-assertion,unvalidated-cast",
            &[
                stays("type Bag = Record<string, any>;"),
                stays("declare function get<T = any>(): T;"),
                stays("declare const reply: { data: any }, list: Promise<any[]>, bag: Bag;"),
                stays("export const a = get() as string;"),
                stays("export const b = (reply as { data: string }).data;"),
                stays("export const c = list as Promise<string[]>;"),
                stays("export const d = (bag as { name: string }).name;"),
                stays("export let mode = 'on' as 'on' | 'off';"),
                ("export const e = bag as Bag;", "export const e = bag;"),
            ],
        );
    }
}

#[test]
fn directives_go_or_get_stricter() {
    assert_fixes(
        QUICK,
        "fix",
        &[
            (
                "// eslint-disable-next-line @typescript-eslint/ban-ts-comment\n// @ts-ignore\nexport const a = 1;",
                "export const a = 1;",
            ),
            (
                "// @ts-ignore: their types lag\nexport const b: string = 1;",
                "// @ts-expect-error: their types lag\nexport const b: string = 1;",
            ),
            stays("// @ts-expect-error\nexport const c: string = 1;"),
        ],
    );
}

#[test]
fn nocheck_gives_way_to_markers_only_where_they_weigh_less() {
    let many: String = (0..30).map(|at| format!("export const a{at}: string = 1;\n")).collect();
    let many = format!("// @ts-nocheck\n{many}");
    let repo = strict(QUICK, &[("few.ts", "// @ts-nocheck\nexport const a: string = 1;\n"), ("many.ts", &many)]);
    write_and_verify(&repo, QUICK, "fix").says("ts-nocheck 2 1 1 0");
    assert_eq!(repo.read("few.ts"), "// @ts-expect-error TS2322\nexport const a: string = 1;\n");
    assert_eq!(repo.read("many.ts"), many);
}

#[test]
fn mending_one_type_lets_the_marks_of_adopt_be_swept_away() {
    let uses = "import { pair } from './pair';\nexport const a = pair[0].length;\nexport const b = pair[1].length;\n";
    let repo = strict(QUICK, &[("a.ts", uses), ("pair.ts", "export const pair: string[] = ['a', 'b'];\n")]);
    repo.run("adopt --write").exits(0).says("noUncheckedIndexedAccess 2 0 2");
    repo.write("pair.ts", "export const pair: [string, string] = ['a', 'b'];\n").commit();
    repo.run("fix --check").exits(1);
    write_and_verify(&repo, QUICK, "fix").says("ts-expect-error 2 2 0 0");
    repo.run("fix --check").exits(0);
    assert_eq!(repo.read("a.ts"), uses);
}

#[test]
fn an_import_goes_with_the_last_hatch_that_named_it() {
    let code = "import { type User, me } from './user';\nexport const name = (me as User).name;\n";
    let user = "export interface User { name: string }\nexport const me: User = { name: '' };\n";
    let repo = strict(QUICK, &[("a.ts", code), ("user.ts", user)]);
    write_and_verify(&repo, QUICK, "fix");
    assert_eq!(repo.read("a.ts"), "import { me } from './user';\nexport const name = me.name;\n");
}

#[test]
fn an_enum_is_turned_only_on_request_and_where_the_program_cannot_tell() {
    let code = "\
export enum Color { Red = 'red', Blue = 'blue' }
export enum Size { Small, Large = 5, Huge }
export enum Level { Low }
export enum Step { One }
export enum Shift { A = 1 << 2 }
export enum Twice { A }
export namespace Twice { export const b = 1; }
export declare enum Outside { A }
export const values = [Object.values(Color), Size.Huge, Level[0], Object.keys(Step)];
";
    let repo = strict(QUICK, &[("a.ts", code)]);
    assert_eq!(repo.run("fix").exits(0).stdout, "");
    let values = || {
        repo.tsc(QUICK, "-p . --noEmit false --outDir node_modules/out").exits(0);
        repo.shell(
            "cd node_modules/out; cp a.js a.mjs; node -e 'import(\"./a.mjs\").then(it => console.log(it.values))'",
        )
        .exits(0)
        .stdout
    };
    let (before, document) = (values(), repo.json("fix --rule enum"));
    assert_eq!(
        rows(&document["keptEnums"], "name reason"),
        [
            "Level a.ts:9 may be a reverse lookup",
            "Step a.ts:9 takes it whole, and may iterate over its reverse entries",
            "Shift a member is computed",
            "Twice it is merged with another declaration",
            "Outside it is ambient",
        ]
    );
    write_and_verify(&repo, QUICK, "fix --rule enum");
    let size = "export const Size = { Small: 0, Large: 5, Huge: 6 } as const;\nexport type Size = (typeof Size)[keyof typeof Size];\n";
    assert!(repo.read("a.ts").contains(size));
    assert_eq!(values(), before);
}
