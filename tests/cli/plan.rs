//! `plan` and `fix-config --free`, against real compilers.

use std::collections::BTreeSet;

use crate::harness::{COMPILERS, Repo, rows, score};

const CONFIG: &str = r#"{ "compilerOptions": { "strict": true, "lib": ["es5"], "types": [], "skipLibCheck": true, "incremental": true } }"#;
const CODE: &str = "export const first = (names: string[]): string => names[0];
export function fee(express: boolean) { if (express) return 9; }
export const old: number = 'wrong already';
";

fn project(package: &str) -> Repo {
    let repo =
        Repo::new(&[("tsconfig.json", CONFIG), ("a.ts", CODE), ("a.test.ts", "export const n: number = [1][0];")]);
    repo.install(package).commit();
    repo
}

fn errors(repo: &Repo, package: &str, flags: &str) -> BTreeSet<String> {
    let output = repo.tsc(package, &format!("--noEmit --incremental false {flags}")).exits_one_of(&[1, 2]).stdout;
    output.lines().filter(|line| line.contains("error TS")).map(str::to_owned).collect()
}

#[test]
fn counts_agree_with_each_compiler_and_nothing_is_written() {
    for (version, package) in COMPILERS {
        let repo = project(package);
        let (plan, existing) = (repo.json("plan"), errors(&repo, package, ""));
        assert_eq!(repo.git("status --porcelain"), "", "{version}");
        for flag in plan["flags"].as_array().unwrap() {
            let with = errors(&repo, package, &format!("--{}", flag["name"].as_str().unwrap()));
            assert_eq!(flag["newErrors"], with.difference(&existing).count(), "{flag} in {version}");
        }
        let order = rows(&plan["flags"], "name newErrors sourceErrors testErrors files");
        let costly = ["noUncheckedIndexedAccess 2 1 1 2", "noImplicitReturns 1 1 0 1"];
        assert_eq!(order[order.len() - 2..], costly, "{version}");
    }
}

#[test]
fn free_flags_bring_no_error_and_raise_the_score() {
    let repo = project("typescript-7");
    let (before, existing) = (score(&repo.audit()), errors(&repo, "typescript-7", ""));
    repo.run("fix-config --free --write --preset strictest").exits(0).says("changes emitted code");
    assert_eq!(errors(&repo, "typescript-7", ""), existing);
    assert_eq!(score(&repo.audit()), before + 7.5);
    assert!(!repo.read("tsconfig.json").contains("verbatimModuleSyntax"));
}

#[test]
fn a_flag_is_free_project_by_project_and_a_shared_error_counts_once() {
    let own = r#"{ "extends": "../base.json" }"#;
    let repo =
        Repo::new(&[("base.json", CONFIG), ("a/a.ts", CODE), ("b/b.ts", "import '../a/a';"), ("c/c.ts", "export {};")]);
    for name in ["a", "b", "c"] {
        repo.write(&format!("{name}/tsconfig.json"), own);
    }
    repo.install("typescript-7");
    assert_eq!(rows(&repo.json("plan --only noImplicitReturns")["flags"], "newErrors"), ["1"]);
    repo.run("fix-config --free --only noImplicitReturns")
        .exits(0)
        .says("+++ b/c/tsconfig.json")
        .omits("+++ b/b")
        .omits("+++ b/a");
}

#[test]
fn a_flag_with_a_prerequisite_is_priced_on_top_of_it() {
    let repo = project("typescript-7");
    repo.write("tsconfig.json", CONFIG.replace("\"strict\": true", "\"strict\": false"));
    let flags = rows(&repo.json("plan --only noUncheckedIndexedAccess")["flags"], "name newErrors onTopOf");
    assert!(flags.contains(&"noUncheckedIndexedAccess 2 [\"strictNullChecks\"]".to_owned()), "{flags:?}");
}

#[test]
fn a_clean_project_takes_one_run() {
    let repo = Repo::new(&[("tsconfig.json", CONFIG), ("a.ts", "export const a = 1;")]);
    let plan = repo.install("typescript-7").json("plan");
    assert_eq!((&plan["runs"], rows(&plan["flags"], "newErrors")), (&1.into(), vec!["0".to_owned(); 5]));
}

#[test]
fn a_masked_run_is_never_a_zero() {
    for (file, content, reason) in [
        ("b.ts", "const = ;".to_owned(), "a syntax error hides the type errors"),
        ("tsconfig.json", CONFIG.replace("[]", "[\"absent\"]"), "TS2688"),
    ] {
        for package in ["typescript", "typescript-7"] {
            let repo = project(package);
            let plan = repo.write(file, &content).run("plan --format json").exits(2).says(reason).json();
            assert_eq!(rows(&plan["flags"], "newErrors"), ["null"; 5]);
            assert_eq!(repo.run("fix-config --free").exits(2).stdout, "");
        }
    }
}

#[test]
fn without_a_compiler_it_says_how_to_get_one() {
    Repo::strict(&[("a.ts", "let a;")]).run("plan").exits(2).says("npm install -D typescript");
}

#[test]
fn a_solution_does_not_make_its_projects_emit_declarations() {
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }"#),
        (
            "tsconfig.app.json",
            r#"{ "compilerOptions": { "strict": true, "noEmit": true, "lib": ["es5"], "types": [] } }"#,
        ),
        // Only a declaration of this class is an error (TS4094).
        ("a.ts", "export const Cart = class { private total = 0; };"),
    ]);
    repo.install("typescript-7").commit();
    repo.tsc("typescript-7", "-b").exits(0);
    repo.run("plan").exits(0).omits("has already");
}
