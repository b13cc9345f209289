//! What `adopt` repairs, and where it marks the rest.

use super::{CLASSIC, QUICK, project, strict, write_and_verify};
use crate::harness::{COMPILERS, rows};

const SHAPES: &str = "\
export class Base { area() { return 0; } }
export class Box extends Base { area() { return 1; } }
export interface Options { label?: string; done?: () => void; size?: number }
export const options = (label: string | undefined, done?: () => void): Options => ({ label, done });
export function sign(n: number) {
  if (n > 0) return 1;
}
export function first(rows: string[]): number {
  return rows[0].length;
}
";

#[test]
fn every_compiler_gets_the_same_repairs_and_markers() {
    for (version, compiler) in COMPILERS {
        let repo = strict(compiler, &[("a.ts", SHAPES)]);
        write_and_verify(&repo, compiler, "adopt")
            .says("noUncheckedIndexedAccess 1 0 1")
            .says("added `return undefined` (1)");
        let expected = SHAPES
            .replace("Base { area() { return 1", "Base { override area() { return 1")
            .replace(
                "label?: string; done?: () => void;",
                "label?: string | undefined; done?: (() => void) | undefined;",
            )
            .replace("return 1;\n}", "return 1;\n  return undefined;\n}")
            .replace(
                "  return rows",
                "  // @ts-expect-error tsharden(noUncheckedIndexedAccess): TS2532 Object is possibly 'undefined'\n  return rows",
            );
        assert_eq!(repo.read("a.ts"), expected, "{version}");
        // 4.9 lacks strictBuiltinIteratorReturn.
        assert_eq!(repo.audit()["configScore"], if version == "4.9.5" { 99.0 } else { 100.0 });
    }
}

#[test]
fn the_patch_applies_with_git_and_the_document_counts_it() {
    let repo = strict(QUICK, &[("a.ts", SHAPES)]);
    let document = repo.json("adopt");
    let flags = rows(&document["flags"], "name errors repairs marks");
    for row in ["noUncheckedIndexedAccess 1 0 1", "exactOptionalPropertyTypes 1 2 0", "noImplicitOverride 1 1 0"] {
        assert!(flags.iter().any(|it| it == row), "{row} in {flags:?}");
    }
    assert_eq!(repo.git("status --porcelain"), "");
    repo.shell("$TSHARDEN adopt | git apply").exits(0);
    repo.tsc(QUICK, "-p .").exits(0);
    assert_eq!(document["after"]["score"], repo.audit()["score"]);
}

#[test]
fn a_loose_codebase_gets_the_types_that_its_calls_prove() {
    let code = "\
function twice(n, label) { return label + n * 2; }
const shout = word => word.toUpperCase();
function passedOn(value) { return value; }
function misused(text) { return text.size; }
export const all = [twice(1, 'a'), twice(2, 'b'), shout('a'), passedOn(1), [1].map(passedOn), misused('a')];
export class Account { owner: string; }
export const name: string = null;
";
    for compiler in [CLASSIC, QUICK] {
        let repo = project(compiler, r#""strict": false"#, &[("a.ts", code)]);
        write_and_verify(&repo, compiler, "adopt").says("typed a parameter (4)");
        let marker =
            "// @ts-expect-error tsharden(noImplicitAny): TS7006 Parameter 'text' implicitly has an 'any' type";
        let expected = code
            .replace("(n, label)", "(n: number, label: string)")
            .replace("word =>", "(word: string) =>")
            .replace("(value)", "(value: number)")
            .replace("function misused", &format!("{marker}\nfunction misused"))
            .replace("owner: string", "owner!: string")
            .replace("name: string", "name: string | null");
        assert_eq!(repo.read("a.ts"), expected);
    }
}

#[test]
fn the_strictest_flags_are_repaired_too() {
    let code = "\
import { Shape, unit } from './shape';
export { Shape } from './shape';
export const port = (env: Record<string, string>, unused: Shape) => [env.PORT, env?.HOST, unit];
";
    let repo = strict(QUICK, &[("a.ts", code), ("shape.ts", "export interface Shape {}\nexport const unit = 1;\n")]);
    repo.run("adopt --preset strictest")
        .exits(0)
        .says("verbatimModuleSyntax changes emitted code; to turn it on anyway");
    let flags = "verbatimModuleSyntax,noPropertyAccessFromIndexSignature,noUnusedParameters";
    write_and_verify(&repo, QUICK, &format!("adopt --preset strictest --only {flags}"))
        .says("`a[\"b\"]` (2), added `import type` (2), put `_` before an unused parameter (1)")
        .says("Some repairs change the JavaScript");
    let expected = "\
import { type Shape, unit } from './shape';
export type { Shape } from './shape';
export const port = (env: Record<string, string>, _unused: Shape) => [env['PORT'], env?.['HOST'], unit];
";
    assert_eq!(repo.read("a.ts"), expected);
}

#[test]
fn a_repair_that_only_moves_the_error_is_not_kept() {
    let code = "\
import type { Theirs } from './theirs';
interface Ours { size?: number }
export const make = (size: number | undefined): Ours => ({ size });
export const one = (ours: Ours): Theirs => ours;
export const two = (ours: Ours): Theirs => ours;
";
    let repo =
        strict(QUICK, &[("a.ts", code), ("theirs.ts", "// @generated\nexport interface Theirs { size?: number }\n")]);
    write_and_verify(&repo, QUICK, "adopt").says("exactOptionalPropertyTypes 1 0 1");
    assert!(repo.read("a.ts").contains("interface Ours { size?: number }"));
}

#[test]
fn one_assertion_at_the_lookup_serves_every_use() {
    let code = "\
export function total(rows: { a: number }[], names: string[]) {
  const row = rows[0];
  const twice = row.a * 2;
  const [name] = names;
  return twice + row.a + names[1].length + name.length;
}
";
    let repo = strict(QUICK, &[("a.ts", code)]);
    write_and_verify(&repo, QUICK, "adopt --non-null");
    let expected =
        code.replace("rows[0]", "rows[0]!").replace("names[1]", "names[1]!").replace("name.length", "name!.length");
    assert_eq!(repo.read("a.ts"), expected);
}

#[test]
fn markers_work_in_jsx_and_templates_and_keep_a_lint_comment_on_its_line() {
    let code = "\
declare global { namespace JSX { interface IntrinsicElements { p: { title?: number; children?: unknown } } } }
export const view = (rows: string[]) => (
  <p
    title={rows[0].length}
  >
    {rows[1].length}
    <p>some
    words {rows[2].length}</p>
  </p>
);
export const text = (rows: string[]) => `first
${rows[3].length} last`;
// eslint-disable-next-line no-magic-numbers
export const size = (rows: string[]) => rows[4].length;
";
    for compiler in [CLASSIC, QUICK] {
        let repo = strict(compiler, &[("a.tsx", code)]);
        let emitted = || {
            repo.tsc(compiler, "-p . --noEmit false --removeComments --jsx react --outDir out")
                .exits_one_of(&[0, 1, 2]);
            let text = repo.read("out/a.js");
            repo.remove("out/a.js");
            text.split_whitespace().collect::<Vec<_>>().join(" ").replace("${ ", "${")
        };
        let before = emitted();
        write_and_verify(&repo, compiler, "adopt").says("noUncheckedIndexedAccess 5 0 5");
        assert!(
            repo.read("a.tsx").contains("'undefined'\n// eslint-disable-next-line no-magic-numbers\nexport const size")
        );
        assert_eq!(emitted(), before);
    }
}

#[test]
fn encodings_and_line_ends_survive() {
    let code = "export const a = (rows: string[]) => {\r\n\treturn 'é' + rows[0].length;\r\n};\r\n";
    let marked = code.replace(
        "\treturn",
        "\t// @ts-expect-error tsharden(noUncheckedIndexedAccess): TS2532 Object is possibly 'undefined'\r\n\treturn",
    );
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [(&str, Encode); 3] = [
        ("mark.ts", |text| [b"\xEF\xBB\xBF", text.as_bytes()].concat()),
        ("wide.ts", |text| [0xFF, 0xFE].into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect()),
        ("latin.ts", |text| text.chars().map(|letter| letter as u8).collect()),
    ];
    let repo = strict(CLASSIC, &[]);
    encodings.iter().for_each(|(name, encode)| _ = repo.write(name, encode(code)));
    write_and_verify(repo.commit(), CLASSIC, "adopt");
    for (name, encode) in encodings {
        assert_eq!(std::fs::read(repo.path(name)).unwrap(), encode(&marked), "{name}");
    }
}

#[test]
fn an_error_that_was_there_before_stays_in_sight() {
    let code =
        "export const wrong: number = 'a';\nexport const both = (rows: string[]) => [missing, rows[0].length];\n";
    let repo = strict(QUICK, &[("a.ts", code)]);
    repo.run("adopt --write").exits(0).says("noUncheckedIndexedAccess 1 0 1");
    let left = repo.tsc(QUICK, "-p .").exits_one_of(&[1, 2]).says("TS2322").says("TS2304");
    assert_eq!(left.stdout.lines().count(), 2);
}

#[test]
fn a_script_that_is_emitted_does_not_turn_strict_unasked() {
    let repo = project(CLASSIC, r#""strict": false"#, &[("a.ts", "var total = 1;\n")]);
    repo.write(
        "tsconfig.json",
        repo.read("tsconfig.json").replace(r#""noEmit": true"#, r#""outDir": "node_modules/out""#),
    );
    write_and_verify(repo.commit(), CLASSIC, "adopt").says("alwaysStrict changes emitted code");
    assert_eq!(repo.read("node_modules/out/a.js"), "var total = 1;\n");
}

#[test]
fn the_json_says_which_repairs_alter_the_syntax() {
    let code =
        "export function sign(n: number) { if (n > 0) return 1; }\nexport class A extends Error { message = ''; }\n";
    let repairs = strict(QUICK, &[("a.ts", code)]).json("adopt")["repairs"].clone();
    assert_eq!(Vec::from_iter(repairs.as_array().unwrap().iter().map(|it| &it["altersSyntax"])), [false, true]);
}
