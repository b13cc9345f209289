//! What a person reads in a terminal.

use crate::harness::{BINARY, Repo, STRICT, in_checkout, rows, run, score};

#[test]
fn the_readme_shows_the_real_output_for_the_fixture() {
    let output = run(Repo::new(&[]).command(BINARY).current_dir(in_checkout("fixtures/shop"))).exits(0).stdout;
    let readme = std::fs::read_to_string(in_checkout("README.md")).unwrap();
    assert!(readme.contains(&output), "paste this into README.md:\n{output}");
}

#[test]
fn text_suits_80_columns() {
    let repo = Repo::fixture();
    repo.commit().git("tag v1.0.0");
    let names = rows(&repo.json("explain")["topics"], "name");
    let commands = ["audit", "config", "explain", "fix-config", "plan", "adopt", "fix", "history", "diff", "check"];
    let helps = commands.map(|command| format!("{command} --help"));
    let runs = ["", "--all", "--details", "config", "explain", "history", "diff HEAD", "--help"].map(str::to_owned);
    for arguments in names.iter().map(|name| format!("explain {name}")).chain(helps).chain(runs) {
        let output = repo.run(&arguments).exits(0).stdout;
        assert_eq!(output.lines().find(|line| line.chars().count() > 80), None, "tsharden {arguments}");
        assert!(!arguments.ends_with("--help") || output.contains("Examples:"), "tsharden {arguments}");
    }
}

#[test]
fn next_steps_follow_the_path_and_start_with_the_install() {
    let repo = Repo::fixture();
    let commands = |repo: &Repo| rows(&repo.audit()["nextSteps"], "command");
    let path = ["fix-config --free", "adopt", "fix", "audit src --details", "check --base main"]
        .map(|it| format!("tsharden {it}"));
    assert_eq!(commands(&repo), [&["npm install".to_owned()], &path[..]].concat());
    assert_eq!(commands(repo.install("typescript")), path);
    let clean = Repo::new(&[("a.ts", "let a;")]);
    clean.write("tsconfig.json", std::fs::read(in_checkout("presets/strict.json")).unwrap()).install("typescript");
    assert_eq!(commands(&clean), path[4..]);
}

#[test]
fn the_gate_names_a_branch_that_is_there() {
    let repo = Repo::strict(&[("a.ts", "let a;")]);
    repo.commit().git("branch -m master");
    repo.run("audit").exits(0).says("check --base master");
    repo.git("branch -m develop");
    repo.git("clone -q . ../clone");
    repo.run_in("../clone", "audit").exits(0).says("check --base develop");
    repo.git("-C ../clone branch -m mine");
    repo.run_in("../clone", "audit").exits(0).says("check --base origin/develop");
    repo.run_in("../clone", "check --base origin/develop").exits(0);
}

#[test]
fn a_next_step_gains_what_it_promises() {
    let code = format!("{}\n", "a;".repeat(600));
    let repo = Repo::new(&[("src/a.ts", &code), ("tools/b.ts", &code)]);
    repo.write("src/worst.ts", "0 as any;".repeat(60))
        .write("tsconfig.json", STRICT.replace("} }", r#"}, "include": ["src"] }"#));
    let assert_gain = |kind: &str, take: &dyn Fn()| {
        let before = repo.audit();
        let step = before["nextSteps"].as_array().unwrap().iter().find(|step| step["kind"] == kind).unwrap();
        take();
        assert!((score(&repo.audit()) - score(&before) - step["points"].as_f64().unwrap()).abs() < 0.01, "{step}");
    };
    assert_gain("include", &|| _ = repo.write("tsconfig.json", STRICT));
    assert_gain("clean", &|| _ = repo.write("src/worst.ts", ""));
    assert_gain("adopt", &|| _ = repo.run("fix-config --write").exits(0));
}

#[test]
fn markers_are_counted_by_flag() {
    let repo = Repo::strict(&[
        (
            "a.ts",
            "// @ts-expect-error tsharden(noImplicitAny, noImplicitThis): TS7006, TS2683\na;\n// @ts-expect-error why\nb;",
        ),
        ("b.test.tsx", "<p>{/* @ts-expect-error tsharden(noImplicitThis): TS2683 */}</p>"),
        ("c.vue", "<template><!-- @vue-expect-error tsharden(noImplicitThis): TS2683 --><p/></template>"),
    ]);
    let report = repo.audit();
    assert_eq!(report["markers"].to_string(), r#"{"noImplicitThis":3,"noImplicitAny":1}"#);
    assert_eq!(rows(&report["findings"], "rule weight"), ["ts-expect-error 1.0"; 4]);
    repo.run("audit").exits(0).says("Markers left 3 for noImplicitThis, 1 for noImplicitAny");
    repo.run("audit --format markdown").exits(0).says("| noImplicitThis | 3 |");
}

#[test]
fn every_view_leads_with_the_expected_grade_and_says_what_confirms_it() {
    let repo = Repo::new(&[
        ("package.json", r#"{"devDependencies": {"typescript": "5.9.3", "@tsconfig/strictest": "2.0.5"}}"#),
        ("tsconfig.json", r#"{"extends": "@tsconfig/strictest/tsconfig.json"}"#),
        ("a.ts", "export const size = (name?: string) => name!.length;"),
    ]);
    repo.commit().git("tag v1.0.0");
    let report = repo.audit();
    assert_eq!(rows(&report["projects"], "score maxScore expectedScore"), ["48.1 98.1 98.1"]);
    assert_eq!((score(&report), &report["expectedScore"], &report["complete"]), (48.1, &98.1.into(), &false.into()));
    for (format, grade) in [
        ("text", "Grade A 98.1"),
        ("markdown", "grade A, 98.1"),
        ("badge", "A 98.1 expected"),
        ("html", ">A</strong><span>98.1"),
    ] {
        repo.run(&format!("audit --format {format}"))
            .exits(0)
            .says(grade)
            .says("This is the expected grade. To confirm it, run ")
            .omits("48.1");
    }
    repo.run("audit --format json -o ../saved.json").exits(0);
    for history in ["history", "history ../saved.json"] {
        repo.run(history).exits(0).says("Grade A 98.1 at").says("The expected grade").omits("48.1");
        assert_eq!(rows(&repo.json(history)["releases"], "score expectedScore"), ["48.1 98.1"]);
    }
    repo.run("audit --min-score 90").exits(2).says("cannot tell");
}

#[test]
fn an_unknown_grade_is_no_f_and_its_cure_starts_with_the_install() {
    let repo = Repo::new(&[
        ("package.json", r#"{"devDependencies": {"wxt": "1.0.0", "typescript": "5.9.3"}}"#),
        ("tsconfig.json", r#"{"extends": "./.wxt/tsconfig.json", "include": ["src"]}"#),
        ("src/a.ts", &"a as any;".repeat(20)),
        ("docs/package.json", r#"{"devDependencies": {"typescript": "4.9.5"}}"#),
        ("docs/tsconfig.json", STRICT),
        ("docs/a.ts", "a;"),
    ]);
    let shown = repo.run("audit").exits(0).says("Grade unknown").says("1 B, 1 unknown").omits(" F ");
    shown
        .says("npm install Install the dependencies npx wxt prepare")
        .says("TypeScript 5.9.3 (the lowest that package.json allows); a different version in 1");
    repo.run("audit --format html").exits(0).omits(">F<");
    assert_eq!(rows(&repo.audit()["unknowns"], "command"), ["npm install && npx wxt prepare"]);
    assert!(repo.audit()["expectedScore"].is_null());
}

#[test]
fn a_rule_narrows_the_list() {
    let repo = Repo::strict(&[("a.ts", "let a: any;\nf(b!.c);")]);

    repo.run("audit --rule non-null-assertion").exits(0).says("a.ts:2:4").omits("explicit-any");
    repo.run("audit --rule as-anny").exits(2).says("Did you mean `as-any`?");
}

#[test]
fn min_score_is_a_gate() {
    let repo = Repo::strict(&[("a.ts", "let a;")]);
    repo.run("audit --min-score 84").exits(0);
    repo.run("audit --min-score 84.1").exits(1).says("below the minimum");
}

#[test]
fn colour_is_for_terminals_and_those_who_ask() {
    let repo = Repo::strict(&[("a.ts", "let a;")]);
    repo.run("audit").exits(0).omits("\x1b");
    repo.run("audit --color always").exits(0).says("\x1b[");
    repo.shell("CLICOLOR_FORCE=1 $TSHARDEN").exits(0).says("\x1b[");
    repo.shell("CLICOLOR_FORCE=1 NO_COLOR=1 $TSHARDEN").exits(0).omits("\x1b");
}

#[test]
fn it_ends_quietly_under_head() {
    let repo = Repo::strict(&[("a.ts", &"let a: any;\n".repeat(20_000))]);
    assert_eq!(repo.shell("$TSHARDEN --details | head -1").exits(0).stderr, "");
}

#[test]
fn json_is_the_same_on_every_run_and_with_any_number_of_threads() {
    let repo = Repo::fixture();
    let on =
        |threads: usize| repo.shell(&format!("RAYON_NUM_THREADS={threads} $TSHARDEN --format json")).exits(0).stdout;
    assert_eq!(on(1), on(7));
}

#[test]
fn projects_come_by_what_they_cost_the_grade() {
    let repo = Repo::new(&[("product/tsconfig.json", STRICT), ("product/a.ts", &"a;".repeat(50_000))]);
    for number in 0..60 {
        repo.write(&format!("demo{number}/tsconfig.json"), "{}")
            .write(&format!("demo{number}/a.ts"), "a;".repeat(number));
    }
    let output = repo.run("audit").exits(0).stdout;
    let places = ["product/", "demo59/", "demo58/"].map(|folder| output.find(folder).unwrap());
    assert!(places.is_sorted(), "{output}");
    assert_eq!(repo.run("audit --all").exits(0).stdout.matches("1 file  ").count(), 61);
}

#[test]
fn any_repository_fits_one_screen() {
    let (repo, long) = (Repo::new(&[]), "very long 日本語 name/".repeat(3) + &"x".repeat(120));
    let marked =
        "noImplicitAny, strictNullChecks, noImplicitThis, noUncheckedIndexedAccess, exactOptionalPropertyTypes";
    let code = format!(
        "// @ts-expect-error tsharden({marked}): TS1\nlet a: any = b! as any, c: Function; enum E {{}}\nexport function f(userId: string) {{}}"
    );
    for number in 0..30 {
        let config = [r#"{"extends": "missing"}"#, r#"{"compilerOptions": {"strict": false, "target": "es5"}}"#, "{"]
            [number % 3];
        let file = |name: &str| format!("{long}/{number}/{name}");
        repo.write(&file("tsconfig.json"), config).write(&file("a.ts"), &code).write(&file("broken.ts"), "let a = (");
        repo.write(&file("package.json"), r#"{"scripts": {"check": "tsc || true"}}"#).write(&file("a.js"), "a;");
        repo.write(&format!("{long}/loose{number}.ts"), &code).write(&file("old.ts"), "");
    }
    let reason = "a long reason ".repeat(50);
    repo.write(
        "tsharden.json",
        format!(r#"{{"ignore": ["**/old.ts"], "declined": {{"noImplicitOverride": "{reason}"}}}}"#),
    );
    for arguments in [vec!["audit"], vec!["audit", &long, "--preset", "strictest"]] {
        let output = run(repo.command(BINARY).args(arguments)).exits(0).says("Next steps").stdout;
        let width = |line: &str| line.chars().map(|letter| if letter > '\u{3000}' { 2 } else { 1 }).sum::<usize>();
        assert!(output.lines().count() <= 40 && output.lines().all(|line| width(line) <= 80), "{output}");
    }
}

#[test]
fn a_suggested_install_works_from_the_current_folder() {
    let repo = Repo::new(&[
        ("web/package.json", r#"{"devDependencies": {"typescript": "5.9.3", "@tsconfig/node20": "20.1.4"}}"#),
        ("web/yarn.lock", ""),
        ("web/tsconfig.json", r#"{"extends": "@tsconfig/node20/tsconfig.json"}"#),
        ("web/a.ts", "export const a = 1;"),
    ]);
    repo.commit();
    for path in [".", "web"] {
        repo.run(&format!("audit {path}")).exits(0).says("To confirm it, run `cd web && yarn install`");
        repo.run(&format!("plan {path}")).exits(2).says("`cd web && yarn install`");
    }
    repo.run_in("web", "plan").exits(2).says("`yarn install`");
}
