//! `adopt` under the checkers that are not tsc.

use super::{config, with_checkers};
use crate::harness::{Repo, rows};

const ADOPT: &str = "adopt --only noUncheckedIndexedAccess,noImplicitOverride --write";
const SCRIPT: &str = "const rows = ['a'];\nconst size = rows[0].length;\n";

fn in_browser(files: &[(&str, &str)], keys: &str) -> Repo {
    let options = config(r#""strict": true, "outDir": "out""#).replace(r#"["es2020"]"#, r#"["es2022", "dom"]"#);
    let repo = Repo::new(&[&[("tsconfig.json", &*format!("{{ {keys}, {}", &options[1..]))], files].concat());
    with_checkers(&repo).commit();
    repo
}

#[test]
fn an_error_in_an_angular_template_keeps_its_flag_off() {
    let component = "\
import { Component } from '@angular/core';
class Base { rows: string[] = []; }
@Component({ template: `
  {{ rows[0].length }}` })
export class List extends Base { rows = ['a']; }
";
    let repo = in_browser(
        &[("list.ts", component)],
        r#""files": ["list.ts"], "angularCompilerOptions": { "strictTemplates": true }"#,
    );
    repo.run(ADOPT).exits(0).says(
        "noUncheckedIndexedAccess TS2532 at list.ts:4 must be fixed by hand: @ts-expect-error does not work there",
    );
    assert_eq!(repo.read("list.ts"), component.replace("{ rows = ", "{ override rows = "));
    repo.shell("node_modules/.bin/ngc -p .").exits(0);
}

#[test]
fn svelte_is_marked_in_its_script_and_inside_the_braces_of_its_markup() {
    let component = format!("<script lang=\"ts\">\n{SCRIPT}</script>\n<p>{{size}} {{rows[1].length}}</p>\n");
    let repo = in_browser(&[("A.svelte", &component), ("b.ts", "export {};")], r#""include": ["*.svelte", "*.ts"]"#);
    assert_eq!(rows(&repo.json(ADOPT)["flags"], "errors markers"), ["2 2", "0 0"]);
    repo.shell("node_modules/.bin/svelte-check --tsconfig tsconfig.json").exits(0);
    repo.run("check --base HEAD").exits(0);
}

#[test]
fn a_deno_project_is_marked_under_deno_check() {
    let repo = Repo::new(&[("deno.json", "{}\n"), ("main.ts", &format!("{SCRIPT}export {{ size }};\n"))]);
    assert_eq!(
        rows(&with_checkers(&repo).commit().json(ADOPT)["flags"], "name markers"),
        ["noUncheckedIndexedAccess 1"]
    );
    repo.shell("DENO_NO_UPDATE_CHECK=1 DENO_DIR=$PWD/../cache node_modules/.bin/deno check main.ts").exits(0);
    repo.run("check --base HEAD").exits(0);
}
