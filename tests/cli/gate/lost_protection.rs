//! Code that leaves the sight of the compiler or of the gate, and how a change that is meant gets through.

use super::{changed, check, fails_until_accepted};
use crate::harness::{Repo, STRICT};

const RATES: &str = "export const rate = (row: Row, table: Table) => table.scale * row.amount;\n";
const LAX_RATES: &str = "export const rate = (row: any, table: Table) => table.scale * row.amount + offset;\n";
const ONLY_SRC: &str = r#"{ "compilerOptions": { "strict": true }, "include": ["src"] }"#;
const BASE: [(&str, &str); 3] = [("tsconfig.json", ONLY_SRC), ("src/a.ts", "let a;"), ("src/rates.ts", RATES)];

#[test]
fn a_source_file_that_turns_generated_or_test_and_gains_hatches_fails() {
    let with_header = format!("// @generated\n{LAX_RATES}");
    fails_until_accepted(&changed(&BASE, &[("src/rates.ts", &with_header)]))
        .says("was source code, now counts as generated");
    for name in ["rates.gen.ts", "rates.test.ts", "generated/rates.ts", "__tests__/rates.ts", "fixtures/prices.ts"] {
        let repo = changed(&BASE, &[("src/rates.ts", ""), (&format!("src/{name}"), LAX_RATES)]);
        fails_until_accepted(&repo).says("was source code as src/rates.ts").says("explicit-any");
    }
}

#[test]
fn what_is_really_generated_or_a_test_passes() {
    let client = "// @generated\nexport const client = (request: any) => request.send();";
    check(&BASE, &[("src/client.ts", client), ("src/rates.test.ts", LAX_RATES)]).exits(0);
    check(&BASE, &[("src/rates.ts", ""), ("src/rates.gen.ts", client)]).exits(0);
    check(&BASE, &[("src/rates.ts", &format!("// @generated\n{RATES}"))]).exits(0);
}

#[test]
fn a_file_does_not_slip_out_behind_a_header_or_into_an_ignored_folder() {
    let excluded = ONLY_SRC.replace("\"include\"", "\"exclude\": [\"src/rates.ts\"], \"include\"");
    let after = [("src/rates.ts", &*format!("// @generated\n{RATES}")), ("tsconfig.json", &excluded)];
    check(&BASE, &after).exits(1).says("No longer checked");
    let before = [&BASE[..], &[("tsharden.json", r#"{ "ignore": ["legacy"] }"#)]].concat();
    check(&before, &[("src/rates.ts", ""), ("src/legacy/rates.ts", LAX_RATES)]).exits(1).says("is now ignored");
}

#[test]
fn new_code_that_no_compiler_checks_fails() {
    let total = "export function total(rows) { return rows.length; }";
    for name in ["billing/total.ts", "billing/total.config.ts", "src/total.js", "billing/total.js"] {
        fails_until_accepted(&changed(&BASE, &[(name, total)])).says("1 new unchecked file").says(name);
    }
    let no_check = ("billing/tsconfig.json", r#"{ "compilerOptions": { "noCheck": true } }"#);
    check(&BASE, &[no_check, ("billing/total.ts", total)]).exits(1).says("billing/total.ts");
    check(&BASE, &[("billing/tsconfig.json", STRICT), ("billing/total.ts", total)]).exits(0);
}

const LOOSE: &str = r#"{ "compilerOptions": { "strict": false } }"#;
const JOB: (&str, &str) = ("jobs/run.ts", "export function run(queue) { return queue.drain(); }");

#[test]
fn a_new_project_must_be_as_strict_as_the_rest() {
    fails_until_accepted(&changed(&BASE, &[("jobs/tsconfig.json", LOOSE), JOB]))
        .says("jobs/tsconfig.json: this new project lacks strictNullChecks, noImplicitAny")
        .says("new-loose-project jobs/tsconfig.json");
    let one_off =
        r#"{ "extends": "../../tsconfig.json", "compilerOptions": { "noImplicitAny": false }, "include": ["."] }"#;
    let nested = [("src/jobs/tsconfig.json", one_off), ("src/jobs/run.ts", JOB.1)];
    check(&BASE, &nested).exits(1).says("lacks noImplicitAny, which");
    check(&[&BASE[..], &[("jobs/tsconfig.json", LOOSE)]].concat(), &[JOB]).exits(1).says("new-loose-project");
    let repo = changed(&BASE, &[]);
    repo.run("audit --format json -o ../base.json").exits(0);
    repo.write("jobs/tsconfig.json", LOOSE).write(JOB.0, JOB.1).run("check --base ../base.json").exits(1);

    // One old project without the flags sets no example, unless that is how the repository is written.
    let old = [("old/tsconfig.json", LOOSE), ("old/a.ts", "let old;")];
    let mostly_strict = [&BASE[..], &old, &[("web/tsconfig.json", STRICT), ("web/a.ts", "let web;")]].concat();
    check(&mostly_strict, &[("jobs/tsconfig.json", LOOSE), JOB]).exits(1);
    check(&[&BASE[..], &[old[0], ("old/a.ts", LAX_RATES)]].concat(), &[("jobs/tsconfig.json", LOOSE), JOB]).exits(0);
}

#[test]
fn a_loose_config_passes_over_old_code_tests_and_tool_configs() {
    let config = ("jobs/tsconfig.json", LOOSE);
    check(&[&BASE[..], &[JOB]].concat(), &[config, ("jobs/more.ts", "let more;")]).exits(0);
    check(&[&BASE[..], &[("jobs/run.js", JOB.1)]].concat(), &[config, ("jobs/run.js", ""), JOB]).exits(0);
    let renamed =
        [(config.0, ""), (JOB.0, ""), ("work/tsconfig.json", LOOSE), ("work/run.ts", JOB.1), ("work/b.ts", "let b;")];
    check(&[&BASE[..], &[config, JOB]].concat(), &renamed).exits(0);
    check(&BASE, &[config, ("jobs/run.test.ts", JOB.1), ("jobs/vite.config.ts", "export default settings;")]).exits(0);
    let more_flags = ONLY_SRC.replace("true", "true, \"noUncheckedIndexedAccess\": true");
    check(&[("tsconfig.json", &more_flags), BASE[1]], &[("jobs/tsconfig.json", STRICT), JOB]).exits(0);
}

#[test]
fn tool_configs_tests_moves_and_javascript_among_its_like_are_no_alarm() {
    let before = [
        &BASE[..],
        &[
            ("web/package.json", "{}"),
            ("support/rollup.config.js", "bundle();"),
            ("old/a.js", "run(a);"),
            ("old/b.ts", RATES),
        ],
    ]
    .concat();
    for name in
        "vitest.config.ts ormconfig.js web/vite.config.mts .storybook/main.ts .eslintrc.cjs e2e/a.ts env.d.ts old/c.js scripts/a.mjs \
         support/size.js"
            .split(' ')
    {
        check(&before, &[(name, "export default settings;")]).exits(0);
    }
    check(&before, &[("old/b.ts", ""), ("older/c.ts", RATES), ("old/a.js", ""), ("old/a.ts", "run(a);")]).exits(0);
}

#[test]
fn a_hatch_in_another_spelling_fails() {
    for code in [
        "export function read(raw: string) { const user: User = JSON.parse(raw); return user; }",
        "export function read(raw: string): User { return JSON.parse(raw); }",
        "const cast = <T>(value: unknown) => value as T;",
        "export function assertUser(value: unknown): asserts value is User {}",
    ] {
        check(&BASE, &[("src/new.ts", code)]).exits(1).says("1 new hatch");
    }
    check(&BASE, &[("src/new.ts", "const data: unknown = JSON.parse(raw);")]).exits(0);
    let repo = changed(&BASE, &[("src/new.ts", "const user: User = JSON.parse(raw);")]);
    repo.run("check --base main --fail-on unvalidated-annotation").exits(1);
    repo.run("check --base main --fail-on as-any").exits(0);
}

#[test]
fn an_acceptance_serves_one_change_but_a_place_for_unchecked_code_lasts() {
    let without = |flag: &str| ONLY_SRC.replace("true", &format!("true, {flag}"));
    let first = without("\"noImplicitAny\": false");
    let repo = changed(&BASE, &[("tsconfig.json", &first)]);
    fails_until_accepted(&repo).says("\"weakened-flag tsconfig.json\"");
    repo.commit().write("tsconfig.json", first.replace("true", "false")).run("check --base main").exits(1);

    let settings = ("tsharden.json", r#"{ "accept": { "new-unchecked-code scripts": "run once, by hand" } }"#);
    let before = [&BASE[..], &[settings]].concat();
    check(&before, &[("scripts/seed.ts", "seed();")]).exits(0).says("run once, by hand");
    check(&before, &[("scripts-2/seed.ts", "seed();")]).exits(1);
    check(&before, &[("src/rates.ts", ""), ("scripts/rates.ts", RATES)]).exits(1).says("No longer checked");
}

#[test]
fn a_faulty_acceptance_is_named_with_its_cure() {
    for (entry, complaint) in [
        (r#""weakend-flag a": "why""#, "weakened-flag"),
        (r#""weakened-flag": "why""#, "names no path"),
        (r#""weakened-flag a": " ""#, "each with a reason"),
    ] {
        let repo = Repo::strict(&[("a.ts", "let a;"), ("tsharden.json", &format!("{{ \"accept\": {{ {entry} }} }}"))]);
        repo.run("audit").exits(2).says("tsharden.json:1").says(complaint);
    }
}

#[test]
fn every_format_carries_a_loss() {
    let repo = changed(&BASE, &[("billing/total.ts", "total();")]);
    for format in ["json", "markdown", "github", "gitlab", "sarif"] {
        repo.run(&format!("check --base main --format {format}"))
            .exits(1)
            .says("new-unchecked-code")
            .says("billing/total.ts");
    }
}
