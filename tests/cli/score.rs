//! The promises of formula 2.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use serde_json::{Map, Value, json};

use crate::harness::{Repo, score, seeded};

const FLAGS: &[&str] = &[
    "strict",
    "strictNullChecks",
    "noImplicitAny",
    "strictPropertyInitialization",
    "noUncheckedIndexedAccess",
    "exactOptionalPropertyTypes",
    "noImplicitOverride",
    "alwaysStrict",
];
/// Spaces stand wherever a formatter may put a line break or a comment.
const STATEMENTS: &[&str] = &[
    "total = price * ( 1 + rate ) ;",
    "log ( 'a b' , user . name , { id , kind : 1 } ) ;",
    "function f ( a : any , b : string ) { g ( a , b ) }",
    "send ( body as~any ) ;",
    "first = list [ 0 ]! ;",
    "{ enum Kind { A , B } }",
    "user = row as~unknown as~User ;",
];
const HATCHES: &[&str] = &["0 as any;", "0!;", "// @ts-ignore\n0;", "0 as never;", "0 as 1;"];

#[derive(Clone, Debug)]
struct Project {
    options: Map<String, Value>,
    files: [String; 2],
}

fn project() -> impl Strategy<Value = Project> {
    let file = || prop::collection::vec(select(STATEMENTS), 1..40).prop_map(|lines| lines.join("\n"));
    (subsequence(FLAGS, 0..=FLAGS.len()), any::<[bool; 8]>(), [file(), file()]).prop_map(|(names, values, files)| {
        let options = names.into_iter().zip(values).map(|(name, value)| (name.to_owned(), value.into())).collect();
        Project { options, files }
    })
}

impl Project {
    fn write(&self, repo: &Repo, folder: &str) {
        repo.write(&format!("{folder}/tsconfig.json"), json!({ "compilerOptions": self.options }).to_string());
        for (name, code) in ["a", "b"].iter().zip(&self.files) {
            repo.write(&format!("{folder}/{name}.ts"), code.replace(" as~", " as ") + "\nexport {};");
        }
    }

    fn repo(&self) -> Repo {
        let repo = Repo::new(&[]);
        self.write(&repo, ".");
        repo
    }

    fn score(&self) -> f64 {
        score(&self.repo().audit())
    }

    fn edited(&self, edit: impl FnOnce(&str) -> String) -> Self {
        Self { files: [edit(&self.files[0]), self.files[1].clone()], ..self.clone() }
    }

    fn weight(&self) -> f64 {
        self.repo().audit()["findings"].as_array().unwrap().iter().map(|it| it["weight"].as_f64().unwrap()).sum()
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn turning_a_flag_on_never_lowers_it(before in project(), flag in select(FLAGS)) {
        let mut after = before.clone();
        after.options.insert(flag.to_owned(), true.into());
        prop_assert!(after.score() >= before.score());
    }

    #[test]
    fn adding_a_hatch_never_raises_it(before in project(), hatch in select(HATCHES)) {
        let after = before.edited(|code| [code, hatch].join("\n"));
        prop_assert!(after.weight() > before.weight());
        prop_assert!(after.score() <= before.score());
    }

    #[test]
    fn reformatting_and_comments_leave_it_alone(before in project(), gap in select(&["   ", "\n\t", " /* as any */ ", " // a! b\r\n"][..])) {
        let after = before.edited(|code| code.replace(" as~", "~").replace("a b", "text").replace(' ', gap).replace('~', " as "));
        prop_assert_eq!(after.score(), before.score());
    }

    #[test]
    fn two_copies_of_a_thousand_identifiers_score_as_one(project in project()) {
        let project = project.edited(|code| format!("{code}\n{}", "a;".repeat(1_000)));
        let both = Repo::new(&[]);
        project.write(&both, "one");
        project.write(&both, "two");
        prop_assert_eq!(score(&both.audit()), project.score());
    }

    #[test]
    fn a_small_project_scores_as_if_it_had_a_thousand_identifiers(small in project()) {
        let report = small.repo().audit();
        let size: u64 = report["files"].as_array().unwrap().iter().map(|it| it["identifiers"].as_u64().unwrap()).sum();
        let padded = small.edited(|code| format!("{code}\n{}", "a;".repeat(1_000 - size as usize)));
        prop_assert_eq!(score(&report), padded.score());
        let by_formula_1 = 100.0 / (1.0 + 1_000.0 * small.weight() / size as f64 / 25.0);
        prop_assert!(report["codeScore"].as_f64().unwrap() + 0.05 >= by_formula_1);
    }

    #[test]
    fn a_second_config_never_lowers_it(before in project(), second in project()) {
        let repo = before.repo();
        repo.write("package.json", r#"{"scripts": {"check": "tsc && tsc -p tsconfig.more.json"}}"#);
        repo.write("tsconfig.more.json", json!({ "compilerOptions": second.options, "files": ["a.ts"] }).to_string());
        prop_assert!(score(&repo.audit()) >= before.score());
    }

    #[test]
    fn disguising_as_any_does_not_lower_the_weight(project in project(), disguise in select(&["as unknown as Date", "as never", "as Todo"][..])) {
        let before = project.edited(|code| format!("type Todo = any;\nsend(first as~any);\n{code}"));
        prop_assert!(before.edited(|code| code.replace("as~any", disguise)).weight() >= before.weight());
    }

    #[test]
    fn leaving_a_file_unchecked_never_raises_it(before in project()) {
        let excluded = before.repo();
        excluded.write("tsconfig.json", json!({ "compilerOptions": before.options, "exclude": ["a.ts"] }).to_string());
        prop_assert!(score(&excluded.audit()) <= before.score());
        let opted_out = before.edited(|code| ["// @ts-nocheck", code].join("\n"));
        prop_assert!(opted_out.score() <= before.score());
    }
}

#[test]
fn a_worked_example() {
    // 2,000 identifiers and a weight of 50 make d = 25. `strict` earns 67, and the default casing check 1.
    let report = Repo::strict(&[("a.ts", &format!("{}{}", "var a: any;".repeat(25), "a;".repeat(1_975)))]).audit();
    assert_eq!([&report["configScore"], &report["codeScore"], &report["score"]], [68.0, 50.0, 59.0]);
    assert_eq!(report["grade"], "D");
}

#[test]
fn one_hatch_does_not_sink_a_starter() {
    // A weight of 2 among 1,000 identifiers, though there is only one.
    let report = Repo::strict(&[("a.ts", "let a: any;")]).audit();
    assert_eq!([&report["formulaVersion"], &report["codeScore"], &report["score"]], [2.0, 92.6, 80.3]);
}
