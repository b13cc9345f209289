//! What a person reads in a terminal.

use crate::harness::{BINARY, Repo, in_checkout, rows, run, score};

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
    let commands = ["audit", "config", "explain", "fix-config", "plan", "history", "diff", "check"];
    let helps = commands.map(|command| format!("{command} --help"));
    let runs = ["", "--all", "--details", "config", "explain", "history", "diff HEAD", "--help"].map(str::to_owned);
    for arguments in names.iter().map(|name| format!("explain {name}")).chain(helps).chain(runs) {
        let output = repo.run(&arguments).exits(0).stdout;
        assert_eq!(output.lines().find(|line| line.chars().count() > 80), None, "tsharden {arguments}");
        assert!(!arguments.ends_with("--help") || output.contains("Examples:"), "tsharden {arguments}");
    }
}

#[test]
fn a_next_step_gains_what_it_promises() {
    let repo = Repo::fixture();
    let before = repo.audit();
    let step = before["nextSteps"]
        .as_array()
        .unwrap()
        .iter()
        .find(|step| step["command"].as_str().unwrap().contains("fix-config"));
    let command = step.unwrap()["command"].as_str().unwrap().trim_start_matches("tsharden");
    repo.run(&format!("{command} --write")).exits(0);
    assert!((score(&repo.audit()) - score(&before) - step.unwrap()["points"].as_f64().unwrap()).abs() < 0.01);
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
fn sixty_projects_stay_readable() {
    let repo = Repo::new(&[]);
    for number in 0..60 {
        let code = format!("{}{}", "a;".repeat(500), "0!;".repeat(number));
        repo.write(&format!("p{number}/tsconfig.json"), "{}").write(&format!("p{number}/a.ts"), code);
    }
    let output = repo.run("audit").exits(0).says("and 54 more").stdout;
    assert!(output.lines().count() < 60, "{output}");
    assert!(output.find("p59/tsconfig.json").unwrap() < output.find("p58/tsconfig.json").unwrap());
}
