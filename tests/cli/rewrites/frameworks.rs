//! `adopt` under the checkers that are not tsc.

use super::inference::before;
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
        "noUncheckedIndexedAccess TS2532 at list.ts:4 must be fixed by hand: an Angular template does not support \
        @ts-expect-error. With --non-null, adopt writes `!` there",
    );
    assert_eq!(repo.read("list.ts"), component.replace("{ rows = ", "{ override rows = "));
    repo.shell("node_modules/.bin/ngc -p .").exits(0);
}

const ANGULAR: &str =
    r#""files": ["list.ts"], "angularCompilerOptions": { "strictTemplates": true, "supportTestBed": false }"#;

#[test]
fn an_angular_template_takes_assertions_and_compiles_to_the_same_code() {
    let component = "\
import { Component, Input } from '@angular/core';
@Component({ selector: 'app-row', template: `{{ parts[0]«!».length }}` })
export class Row { @Input() name = ''; parts = ['a']; }
@Component({ templateUrl: './list.html', imports: [Row] })
export class List {
  rows = ['a'];
  actions: Record<string, () => void> = {};
  size(row: string) { return row.length; }
}
";
    let template = "\
<app-row [name]=\"rows[0]«!»\" (click)=\"actions['open']«!»()\" />
<app-row [name]=\"«(»rows.length ? rows[1] : ''«)!»\" />
@if (size(rows[2]«!») > 1) { {{ rows[3]«!».length }} }
";
    let repo = in_browser(&[("list.ts", &before(component)), ("list.html", &before(template))], ANGULAR);
    let compiled = || {
        repo.shell("node_modules/.bin/ngc -p . --noEmit false --outDir ../built").exits(0);
        repo.read("../built/list.js")
    };
    let expected = compiled();
    repo.run(&format!("{ADOPT} --non-null")).exits(0).omits("Left out");
    assert_eq!(
        [repo.read("list.ts"), repo.read("list.html")],
        [component, template].map(|it| it.replace(['«', '»'], ""))
    );
    assert_eq!(compiled(), expected);
}

#[test]
fn a_type_that_an_angular_template_relies_on_is_not_widened() {
    let component = "\
import { Component } from '@angular/core';
@Component({ template: `{{ shown.length }} {{ rows[0].length }}` })
export class List {
  shown: string = null;
  hidden: string = null;
  rows = [];
  add() { this.rows.push('a'); }
}
";
    let repo = in_browser(&[("list.ts", component)], ANGULAR);
    repo.write("tsconfig.json", repo.read("tsconfig.json").replace(r#""strict": true"#, r#""strict": false"#));
    repo.run("adopt --only strictNullChecks --write").exits(0).omits("Left out");
    let text = repo.read("list.ts");
    assert!(
        ["shown: string =", "hidden: string | null", "rows: string[]"].iter().all(|it| text.contains(it)),
        "{text}"
    );
    repo.shell("node_modules/.bin/ngc -p .").exits(0);
}

#[test]
fn angular_starts_afresh_only_to_confirm_and_a_worker_sees_each_edit_of_a_template() {
    let component = "\
import { Component } from '@angular/core';
@Component({ templateUrl: './list.html' })
export class List { rows = [['a']]; }
";
    let repo = in_browser(&[("list.ts", component), ("list.html", "{{ rows[0][0].length }}\n")], ANGULAR);
    let log = repo.run(&format!("{ADOPT} --non-null --verbose")).exits(0).stderr;
    assert_eq!(repo.read("list.html"), "{{ rows[0]![0]!.length }}\n");
    assert_eq!(log.lines().filter(|line| line.contains("@angular/compiler-cli -p")).count(), 1, "{log}");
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
