//! The types that `adopt` infers where one project sees another through its built declarations.

use super::inference::before;
use super::{CLASSIC, QUICK, config};
use crate::harness::{Repo, rows};

/// `app` references `lib`, which has these options.
fn two_projects(compiler: &str, options: &str, lib: &str, app: &str) -> Repo {
    let own = |options: &str| {
        let text =
            config(&format!(r#"{options}, "composite": true, "outDir": "dist", "experimentalDecorators": true"#));
        if compiler == "typescript-4" { text.replace("bundler", "node") } else { text }
    };
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{ "files": [], "references": [{ "path": "lib" }, { "path": "app" }] }"#),
        ("lib/tsconfig.json", &own(options)),
        ("lib/a.ts", &before(lib)),
        (
            "app/tsconfig.json",
            &own(r#""strict": false"#).replacen('{', r#"{ "references": [{ "path": "../lib" }],"#, 1),
        ),
        ("app/main.ts", &before(app)),
    ]);
    repo.install(compiler).commit();
    repo
}

#[track_caller]
fn assert_adds(compilers: &[&str], options: &str, flags: &str, lib: &str, app: &str) {
    for compiler in compilers {
        let (repo, command) = (two_projects(compiler, options, lib, app), format!("adopt --non-null --only {flags}"));
        repo.run(&format!("{command} --write")).exits(0).omits("warning");
        assert_eq!(repo.read("lib/a.ts"), lib.replace(['«', '»'], ""), "{compiler}");
        assert_eq!(repo.read("app/main.ts"), app.replace(['«', '»'], ""), "{compiler}");
        assert_eq!(repo.run(&command).exits(0).stdout, "");
        repo.tsc(compiler, "-b").exits(0);
    }
}

const LOOSE: &str = r#""strict": false"#;

#[test]
fn null_is_followed_into_another_project_and_out_of_it() {
    let lib = "\
export const Seat = { holder: 'nobody' };
export interface Seat { holder: string« | null»; notes: «(»string« | null)»[]; extra: { row: number« | undefined» } }
export function greet(first: number, name: string« | null») { return name ? name : first; }
export const label = (text: string« | null»): string« | null» => text;
export const api = { send(body: string« | null»): void {} };
export class Cart {
  constructor(readonly owner: string« | null») {}
  add(count: number): void;
  add(name: string« | null», count: number): void;
  add(first: unknown, count?: number) {}
}
export function find(id: number): string« | null» { return id < 0 ? null : 'found'; }
export function guess(id: number) { return find(id); }
";
    let app = "\
import { Cart, Seat, api, greet, guess, label } from '../lib/a';
export const seat: Seat = { holder: null, notes: [null], extra: { row: undefined } };
export const shown: string« | null» = label(null);
export const owner: string« | null» = new Cart(null).owner;
export const found: string« | null» = guess(1);
greet(1, null);
api.send(null);
new Cart('me').add(null, 1);
";
    assert_adds(&["typescript-4", CLASSIC, QUICK, "typescript-7.1"], LOOSE, "strictNullChecks", lib, app);
}

#[test]
fn a_type_stays_if_its_own_project_cannot_take_null_or_decorates_it() {
    let lib = "\
declare const column: PropertyDecorator;
export class User { @column email: string = ''; }
export const size = (text: string) => [text.length, text.trim(), text.toLowerCase()];
";
    let app = "import { User, size } from '../lib/a';\nnew User().email = null«!»;\nsize(null«!»);\n";
    assert_adds(&[CLASSIC, QUICK], LOOSE, "strictNullChecks", lib, app);
}

#[test]
fn a_project_that_is_strict_already_keeps_its_types() {
    let app = "import { greet } from '../lib/a';\ngreet(null«!»);\n";
    assert_adds(
        &[CLASSIC, QUICK],
        r#""strict": true"#,
        "strictNullChecks",
        "export function greet(name: string) {}\n",
        app,
    );
}

#[test]
fn an_optional_property_of_another_project_takes_undefined() {
    let lib = "export interface Mail { host?: string« | undefined»; port?: number }\n";
    let app = "import { Mail } from '../lib/a';\nexport const mail = (host?: string): Mail => ({ host });\n";
    assert_adds(&[CLASSIC, QUICK], LOOSE, "strictNullChecks,exactOptionalPropertyTypes", lib, app);
}

#[test]
fn a_cause_in_another_project_is_named_in_its_source() {
    let lib = "const none = undefined;\n\nexport const getUser = (): { name: string } | undefined => none;\n";
    let app = "import { getUser } from '../lib/a';\nexport const names = [getUser().name, getUser().name];\n";
    let repo = two_projects(CLASSIC, LOOSE, lib, app);
    let documents =
        [repo.json("plan --only strictNullChecks")["flags"][0].clone(), repo.json("adopt --only strictNullChecks")];
    assert_eq!(documents.map(|it| rows(&it["causes"], "name path line errors")), [["getUser lib/a.ts 3 2"]; 2]);
}

/// `site` imports `lib` and needs vue-tsc, which is not installed.
fn with_unchecked_site(members: &str) -> Repo {
    let repo = Repo::new(&[
        ("package.json", &format!(r#"{{ "private": true, "workspaces": [{members}] }}"#)),
        (
            "lib/package.json",
            r#"{ "name": "lib", "version": "1.0.0", "types": "dist/index.d.ts", "exports": "./dist/index.js" }"#,
        ),
        ("lib/tsconfig.json", &config(r#""strict": false, "declaration": true, "outDir": "dist", "rootDir": "src""#)),
        (
            "lib/src/index.ts",
            "export const first = (rows: string[]) => rows.find(Boolean);\nexport const none = (): string => null;\n",
        ),
        ("site/package.json", r#"{ "private": true, "dependencies": { "lib": "^1.0.0", "vue-tsc": "3" } }"#),
        ("site/tsconfig.json", &config(r#""strict": true, "noEmit": true"#)),
        ("site/Page.vue", "<script setup lang=\"ts\">\nimport { first } from 'lib';\nfirst([]);\n</script>\n"),
        ("site/main.ts", "export { none } from 'lib';\n"),
    ]);
    repo.install(CLASSIC).shell("ln -s ../lib node_modules/lib").exits(0);
    repo.commit();
    repo
}

#[test]
fn an_importer_without_its_checker_blocks_no_flag_and_is_told_of_changed_types() {
    let repo = with_unchecked_site(r#""lib", "site""#);
    let outcome = repo.run("adopt --only strictNullChecks --write").exits(0).omits("Left out");
    outcome.says("change types that lib/tsconfig.json exports, so check site/tsconfig.json yourself");
    assert!(repo.read("lib/src/index.ts").contains("// @ts-expect-error tsharden(strictNullChecks)"));
    repo.tsc(CLASSIC, "-p lib --noEmit --strictNullChecks").exits(0);
}

#[test]
fn an_importer_without_its_checker_does_not_keep_types_out_of_a_test_file() {
    let repo = with_unchecked_site(r#""lib", "site""#);
    repo.write("lib/src/index.test.ts", "import { none } from './index';\nlet name: string = null;\nname = none();\n");
    repo.run("adopt --only strictNullChecks --write").exits(0);
    assert!(repo.read("lib/src/index.test.ts").contains("let name: string | null = null;"));
    assert!(repo.read("lib/src/index.ts").contains("(): string => null"));
}

#[test]
fn an_example_that_installs_from_the_registry_has_no_say() {
    let repo = with_unchecked_site(r#""lib""#);
    repo.run("adopt --only strictNullChecks --write").exits(0).omits("Left out").omits("change types");
    assert!(repo.read("lib/src/index.ts").contains("(): string | null => null"));
    repo.write("site/tsconfig.json", config(r#""strict": false"#));
    repo.run("adopt --only strictNullChecks").exits(2).says("vue-tsc, is not installed; run `cd site && npm install");
}
