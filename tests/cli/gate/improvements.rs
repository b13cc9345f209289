//! Hatches that are narrowed in place, and the marks that come with a flag.

use super::{changed, check};
use crate::harness::{STRICT, rows};

const INDEXED: &str = r#"{ "compilerOptions": { "strict": true, "noUncheckedIndexedAccess": true } }"#;
const LOOSE: &str = r#"{ "compilerOptions": { "strict": false } }"#;
const MARKER: &str = "// @ts-expect-error tsharden(noUncheckedIndexedAccess): TS2532";
const FIRST: &str = "export function first(rows: string[]) {\n  return rows[0].length;\n}\n";

#[test]
fn a_hatch_that_is_narrowed_in_place_passes() {
    let markers = "// @ts-expect-error TS2322\nport = '80';\n".repeat(15);
    for (before, after) in [
        ("const size = (a?: string) => (a as any).length;", "const size = (a?: string) => a!.length;"),
        ("log((a as any).b.c);", "// Shifted.\n\nlog(a!.b!.c);"),
        ("function f(a: any) {\n  log();\n  return a.b;\n}", "function f(a?: A) {\n  log();\n  return a!.b;\n}"),
        ("function f(row) { return (row as any).b; }", "function renamed(row) { return row!.b; }"),
        ("// @ts-ignore\nconst size = () => name.length;", "const size = () => name!.length;"),
        ("// @ts-ignore\nsave(user);", "save(user as any);"),
        ("const a = JSON.parse(s) as unknown as A;", "const a = JSON.parse(s) as A;"),
        (
            "function f(revive: (this: any, value: any) => void) {}",
            "type Revive = (this: any, value: any) => void;\nfunction f(revive: Revive) {}",
        ),
        (
            "function valid(text) {\n  let url;\n  // @ts-ignore\n  url = new URL(text);\n  check(url);\n}",
            "function parsed(text) {\n  // @ts-ignore\n  return new URL(text);\n}\nconst valid = (text) => check(parsed(text));",
        ),
        ("const a = b as unknown as any;", "const a = b as any;"),
        ("const a = (b! as any).c;", "const a = (b as any).c;"),
        ("const a: any = JSON.parse(s);", "const a: A = JSON.parse(s);"),
        (&format!("// @ts-nocheck\n{}", "port = '80';\n".repeat(15)), &markers),
    ] {
        check(&[("a.ts", before)], &[("a.ts", after)]).exits(0);
    }
}

#[test]
fn a_removal_pays_for_nothing_elsewhere_and_for_nothing_as_broad() {
    for (before, after) in [
        ("const f = (a) => (a as any).b;\nconst g = (a) => a.b;", "const f = (a) => a.b;\nconst g = (a) => a!.b;"),
        ("function f(a) { return (a as any).b; }", "function g(other) { return other!.c; }"),
        ("function f(row: any) {\n  log(row);\n}", "function f(row: Row) {\n  log(row);\n}\nfunction g(row: any) {}"),
        ("log((a as any).b);\nlog(c.d);", "log(a.b);\nlog(c!.d);"),
        ("log((a as any).b.c.d.e);", "log(a!.b!.c!.d!.e);"),
        ("log(a!.b);", "log((a as any).b);"),
        ("log(a as any);", "log(a as never);"),
        ("const a = JSON.parse(s) as A;", "const a: A = JSON.parse(s);"),
        ("// @ts-nocheck\nlog(a);", "log(a);\nexport function fresh(b: any) {}"),
    ] {
        check(&[("a.ts", before)], &[("a.ts", after)]).exits(1).says("new hatch");
    }
}

#[test]
fn javascript_may_become_typescript_with_hatches_in_its_old_code() {
    let before = [("a.ts", "let a;"), ("lib/log.js", "export function log(entry, sink) { return [entry, sink]; }")];
    let typed = "interface Sink { put: any }\nexport function log(entry: any, sink: Sink) { return [entry, sink!]; }\n";
    for name in ["lib/log.ts", "src/log.ts"] {
        check(&before, &[("lib/log.js", ""), (name, typed)]).exits(0).says("Allowed 3 new hatches");
    }
    let convert = |text: &str| check(&before, &[("lib/log.js", ""), ("lib/log.ts", text)]);
    convert(&format!("{typed}export const fresh = (b: any) => b;")).exits(1).says("1 new hatch").says("in fresh");
    convert(&format!("// @ts-nocheck\n{typed}")).exits(1);
    check(&before, &[("lib/log.js", ""), ("lib/other.ts", "export let unrelated: any;")]).exits(1);
}

#[test]
fn marks_pass_with_their_flag_and_fail_without() {
    for marked in [FIRST.replace("  return", &format!("  {MARKER}\n  return")), FIRST.replace("[0]", "[0]!")] {
        let repo = changed(&[("a.ts", FIRST)], &[]);
        repo.run("audit --format json -o ../base.json").exits(0);
        for base in ["main", "../base.json"] {
            let command = format!("check --base {base} --format json");
            repo.write("a.ts", &marked).write("tsconfig.json", INDEXED);
            assert_eq!(rows(&repo.run(&command).exits(0).json()["adopted"], "scope"), ["first"]);
            repo.write("a.ts", format!("{marked}{}", marked.replace("first", "second"))).run(&command).exits(1);
            repo.write("a.ts", &marked).git("checkout tsconfig.json");
            repo.run(&command).exits(1);
        }
        check(&[("a.ts", FIRST), ("tsconfig.json", INDEXED)], &[("a.ts", &marked)]).exits(1);
    }
}

#[test]
fn a_flag_excuses_only_its_own_marks_on_code_that_is_as_it_was() {
    let before = FIRST.replace("  return", "  lookup.get(rows).run();\n  return");
    for (old, new) in [
        ("get(rows)", "get(rows)!"),
        ("rows[0]", "rows[1]!"),
        ("rows[0]", "(rows[0] as any)"),
        ("  return", "  log(rows[2]!);\n  return"),
        ("  return", "  // @ts-expect-error tsharden(noImplicitAny): TS7006\n  return"),
        ("  return", "  // @ts-expect-error it is there\n  return"),
        ("  return", &format!("  {MARKER}\n  log(rows[2].length);\n  return")),
    ] {
        let after = [("tsconfig.json", INDEXED), ("a.ts", &before.replace(old, new))];
        check(&[("a.ts", &before)], &after).exits(1).says("1 new hatch");
    }
    let elsewhere = [("other/tsconfig.json", INDEXED), ("a.ts", &FIRST.replace("[0]", "[0]!"))];
    check(&[("a.ts", FIRST), ("other/b.ts", "let b;")], &elsewhere).exits(1);
}

#[test]
fn repairs_and_marks_leave_the_old_hatches_of_their_lines_old() {
    let before = "class B extends A {\n  run(id, extra: any) { return (env.HOME as any).at(find(id).rows[id]!); }\n}\n\
        const view = <a title={find(1).name}>{find(2).name}</a>;\n";
    let marker = "@ts-expect-error tsharden(strictNullChecks, noImplicitAny): TS2532";
    let after = format!(
        "class B extends A {{\n  // {marker}\n  override run(id: number, _extra: any) {{ return (env[\"HOME\"]! as any)\
         .at(find(id)!.rows[id]!); }}\n}}\nconst view = <a title={{find(1)!.name}}>{{/* {marker} */}}\n{{find(2).name}}</a>;\n"
    );
    let after = [("tsconfig.json", INDEXED), ("a.tsx", &after)];
    check(&[("tsconfig.json", LOOSE), ("a.tsx", before)], &after).exits(0).says("Allowed 5 new suppressions");
}

#[test]
fn the_assertions_of_adopt_pass_with_their_flag_and_only_on_old_code() {
    let before = "class Cart {\n  items: Item[];\n  owner;\n  close(done: Done) { done(null); this.items = undefined; }\n\
        find(id): Item {\n    let found: Item;\n    if (id) return;\n  }\n}\n";
    let after = before
        .replace("items:", "items!:")
        .replace("owner;", "owner!: User;")
        .replace("done: Done) { done(null", "done?: Done | null) { done!(null!")
        .replace("= undefined", "= undefined!")
        .replace("found:", "found!:")
        .replace("return;", "return undefined!;");
    let from_loose =
        |text: &str| check(&[("tsconfig.json", LOOSE), ("a.ts", before)], &[("tsconfig.json", STRICT), ("a.ts", text)]);
    from_loose(&after).exits(0).says("Allowed 7 new suppressions");
    from_loose(&after.replace("  owner!", "  total!: number;\n  owner!"))
        .exits(1)
        .says("1 new hatch")
        .says("Cart.total");
    check(&[("a.ts", before)], &[("a.ts", &after), ("tsconfig.json", INDEXED)]).exits(1).says("definite-assignment");

    let without = STRICT.replace("true", "true, \"strictPropertyInitialization\": false");
    let with_flag = |text: &str| {
        check(&[("tsconfig.json", &without), ("a.ts", before)], &[("tsconfig.json", STRICT), ("a.ts", text)])
    };
    let exact = STRICT.replace("true", "true, \"exactOptionalPropertyTypes\": true");
    check(&[("a.ts", "row.status = status;")], &[("tsconfig.json", &exact), ("a.ts", "row.status = status!;")])
        .exits(0);
    let shorthand = |text: &str| {
        let loose = [("tsconfig.json", LOOSE), ("a.ts", "send({ id, name });")];
        check(&loose, &[("tsconfig.json", STRICT), ("a.ts", text)])
    };
    shorthand("send({ id: id!, name: name! });").exits(0);
    shorthand("send({ id: name!, name });").exits(1);
    with_flag(&before.replace("items:", "items!:")).exits(0);
    with_flag(&before.replace("done(null", "done!(null")).exits(1);
}

#[test]
fn a_marker_in_a_vue_template_passes() {
    let before = "<script setup lang=\"ts\">const rows = ['a'];</script>\n<template>\n  <p>{{ rows[0].length }}</p>\n</template>";
    let after =
        before.replace("  <p>", "  <!-- @vue-expect-error tsharden(noUncheckedIndexedAccess): TS2532 -->\n  <p>");
    check(&[("a.vue", before)], &[("a.vue", &after), ("tsconfig.json", INDEXED)])
        .exits(0)
        .says("Allowed 1 new suppression,");
    check(&[("a.vue", before)], &[("a.vue", &after)]).exits(1);
}

#[test]
fn what_only_comes_into_sight_is_not_new() {
    let user = ("a.ts", "import type { Raw } from '#raw';\nexport function send(data: Raw) {}");
    let before = [user, ("raw.ts", "export type Raw = any;")];
    let mapped = ("tsconfig.json", r##"{ "compilerOptions": { "strict": true, "paths": { "#raw": ["./raw.ts"] } } }"##);
    let verdict = changed(&before, &[mapped]).run("check --base main --format json").exits(0).json();
    assert_eq!(rows(&verdict["added"], "rule"), ["any-alias"]);
    let untyped = format!("{}\nexport function log(entry) {{}}", user.1);
    let typed = ("a.ts", &*untyped.replace("entry", "entry: Raw"));
    check(&[("a.ts", &untyped), before[1]], &[mapped, typed]).exits(1).says("1 new hatch").says("in log");
    let (strict_import, exact) = (("a.ts", &*user.1.replace("#raw", "./exact")), ("exact.ts", "export type Raw = 1;"));
    check(&[strict_import, exact, before[1], mapped], &[user]).exits(1);
    check(&[user, mapped, ("raw.ts", "export type Raw = string;")], &[before[1]]).exits(1).says("raw.ts:1");

    let lockfile = r#"{ "packages": { "node_modules/typescript": { "version": "4.9.5" } } }"#;
    let ranged = ("package.json", r#"{ "devDependencies": { "typescript": "^4.2.4" } }"#);
    let locked = [("a.ts", "let a;"), ranged, ("package-lock.json", lockfile)];
    check(&locked, &[("package-lock.json", "")]).exits(0);
    check(&locked, &[("package-lock.json", &lockfile.replace("4.9.5", "4.2.4"))])
        .exits(1)
        .says("useUnknownInCatchVariables");
}
