//! Configs are read as the real compiler reads them.

use proptest::prelude::*;
use serde_json::json;

use crate::harness::{Repo, rows, seeded};
use crate::layouts::{self, Layout};

#[test]
fn every_recorded_layout_resolves_as_the_compiler_did() {
    let layouts = Layout::recorded();
    assert_eq!(layouts.len(), 48);
    for layout in layouts {
        let outcome = layout.write().run(&format!("config -p {} {} --format json", layout.project, layout.arguments()));
        if let Some(code) = layout.expect["error"].as_str() {
            outcome.exits(2).says(if code == "TS1005" { "syntax error" } else { code }).says(".json:");
            continue;
        }
        let config = outcome.exits(0).json();
        assert_eq!(config["files"], layout.expect["files"], "{}", layout.name);
        for (flag, value) in layout.expect["options"].as_object().unwrap() {
            assert_eq!(&config["options"][flag]["value"], value, "{flag} in {}", layout.name);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn root_files_are_those_that_the_compiler_lists(layout in layouts::with_random_patterns()) {
        let repo = layout.write();
        let listed = repo.tsc(layout.compiler(), "-p tsconfig.json --listFilesOnly").exits_one_of(&[0, 1, 2]).stdout;
        let prefix = format!("{}/", repo.root.display());
        let mut expected: Vec<&str> = listed.lines().filter_map(|line| line.strip_prefix(&prefix)).collect();
        expected.sort_unstable();
        let outcome = repo.run(&format!("config {} --format json", layout.arguments()));
        if expected.is_empty() {
            outcome.exits(2).says("TS18003");
        } else {
            prop_assert_eq!(&outcome.exits(0).json()["files"], &json!(expected));
        }
    }
}

#[test]
fn each_flag_says_where_its_value_comes_from() {
    let repo = Repo::new(&[
        ("base.json", "{\n\"compilerOptions\": {\n\"strict\": true }}"),
        ("tsconfig.json", "{ \"extends\": \"./base.json\",\n\"compilerOptions\": { \"noImplicitAny\": false }}"),
        ("a.ts", ""),
    ]);
    let options = &repo.json("config")["options"];
    assert_eq!(options["noImplicitAny"], json!({ "value": false, "source": "tsconfig.json:2" }));
    assert_eq!(options["noImplicitThis"], json!({ "value": true, "source": "implied by strict at base.json:3" }));
    assert_eq!(options["noImplicitOverride"], json!({ "value": false, "source": "default" }));
}

#[test]
fn traps_are_called_out() {
    let options = r#""strict": true, "strictNullChecks": false, "noUncheckedIndexedAccess": true, "noCheck": true"#;
    let repo = Repo::new(&[("tsconfig.json", &format!("{{\"compilerOptions\": {{{options}}}}}")), ("a.ts", "")]);
    repo.run("config")
        .exits(0)
        .says("strictNullChecks is turned off despite `strict: true`")
        .says("noUncheckedIndexedAccess does nothing without strictNullChecks")
        .says("noCheck turns off all type checking");
}

#[test]
fn a_wrongly_cased_option_is_a_warning_with_the_real_name() {
    let repo = Repo::new(&[("tsconfig.json", r#"{"compilerOptions": {"strictnullchecks": true}}"#), ("a.ts", "")]);
    let config = repo.run("config --format json").exits(0).says("did you mean `strictNullChecks`?").json();
    assert_eq!(config["options"]["strictNullChecks"]["value"], false);
}

#[test]
fn any_tsconfig_serves_as_a_preset() {
    let preset = r#"{"compilerOptions": {"noImplicitAny": true, "noImplicitOverride": true}}"#;
    let repo = Repo::strict(&[("team.json", preset), ("a.ts", "let a;")]);
    assert_eq!(repo.json("audit --preset team.json")["configScore"], 88.0);
    let presets = rows(&repo.json("config")["presets"], "name score");
    assert_eq!(presets, ["recommended 100.0", "strict 68.0", "strictest 62.4"]);
}
