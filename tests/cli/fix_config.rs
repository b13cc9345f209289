//! The patch applies, loads, weakens nothing and keeps the file as its maintainer wrote it.

use std::os::unix::fs::PermissionsExt;

use proptest::prelude::*;
use serde_json::Value;

use crate::harness::{Repo, STRICT, score, seeded};
use crate::layouts::{self, Layout};

/// Each project with each flag that is at its safe value.
fn safe_flags(report: &Value) -> Vec<String> {
    let of_project = |project: &Value| {
        let options = project["options"].as_object().unwrap().iter();
        let is_inverse = |name: &str| name.starts_with("allowU") || name.starts_with("suppress") || name == "noCheck";
        let safe = options.filter(|(name, option)| option["value"] == !is_inverse(name));
        safe.map(|(name, _)| format!("{} {name}", project["path"])).collect::<Vec<_>>()
    };
    report["projects"].as_array().unwrap().iter().flat_map(of_project).collect()
}

fn raises_soundly(layout: &Layout, preset: &str) {
    let (repo, options) = (layout.write(), format!("{} --preset {preset}", layout.arguments()));
    let load = || {
        repo.tsc(layout.compiler(), &format!("-p {} --noEmit --noLib --noResolve", layout.project))
            .exits_one_of(&[0, 1, 2])
            .stdout
    };
    let option_errors = |output: &str| output.lines().filter(|line| line.contains("error TS5")).count();
    let audit = || repo.json(&format!("audit {options}"));
    let (before, errors_before) = (audit(), option_errors(&load()));
    repo.shell(&format!("$TSHARDEN fix-config {options} | git apply --allow-empty")).exits(0);

    let (after, loaded) = (audit(), load());
    assert!(option_errors(&loaded) <= errors_before, "{}: {loaded}", layout.name);
    let safe_after = safe_flags(&after);
    assert_eq!(safe_flags(&before).iter().find(|flag| !safe_after.contains(flag)), None, "{}", layout.name);
    assert!(score(&after) >= score(&before), "{}", layout.name);
    // A commented-out flag may become the real one.
    let comments = |text: &str| text.matches("//").count() - text.matches("// \"").count() + text.matches("/*").count();
    for (path, text) in &layout.files {
        assert_eq!(comments(&repo.read(path)), comments(text), "{path} of {}", layout.name);
    }
    assert_eq!(repo.run(&format!("fix-config {options} --check")).exits_one_of(&[0, 2]).stdout, "", "{}", layout.name);
    if layout.expect.is_null() && preset == "strict" && !layout.typescript.starts_with('4') {
        assert_eq!(after["configScore"], 100.0);
    }
}

#[test]
fn every_loadable_layout_is_raised_soundly() {
    let mut loadable = Layout::recorded();
    loadable.retain(|layout| layout.expect["error"].is_null());
    assert_eq!(loadable.len(), 42);
    loadable.iter().for_each(|layout| raises_soundly(layout, "strictest"));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn random_layouts_are_raised_soundly(layout in layouts::with_random_flags(), is_strictest: bool) {
        raises_soundly(&layout, if is_strictest { "strictest" } else { "strict" });
    }
}

#[test]
fn it_writes_what_a_maintainer_would() {
    let before = "\u{feff}{\r\n\t\"compilerOptions\": {\r\n\t\t// \"strict\": true, /* all */\r\n\t\t\"noImplicitAny\": false, // later\r\n\t},\r\n}";
    let repo = Repo::new(&[("tsconfig.json", before), ("a.ts", "")]);
    std::fs::set_permissions(repo.path("tsconfig.json"), PermissionsExt::from_mode(0o640)).unwrap();
    repo.run("fix-config --check").exits(1);
    assert_eq!(repo.run("fix-config --preset recommended --write").exits(0).says("→ 100.0").stdout, "");
    assert_eq!(repo.read("tsconfig.json"), before.replace("// \"strict", "\"strict").replace("false", "true"));
    assert_eq!(repo.path("tsconfig.json").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn git_and_patch_both_take_it_below_the_repositorys_root() {
    for apply in ["git apply", "patch -p1"] {
        let repo = Repo::new(&[("apps/my web/tsconfig.json", "{}"), ("apps/my web/a.ts", "")]);
        repo.commit().shell(&format!("cd apps && $TSHARDEN fix-config | {apply}")).exits(0);
        assert_eq!(repo.audit()["configScore"], 100.0, "{apply}");
    }
}

#[test]
fn a_utf16_config_stays_utf16() {
    let encoded = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for command in ["--write", "| git apply"] {
        let repo = Repo::new(&[("a.ts", "")]);
        repo.write("tsconfig.json", encoded("{\n\"compilerOptions\": { \"strict\": false }\n}\n"));
        repo.shell(&format!("$TSHARDEN fix-config --only strict {command}")).exits(0);
        let expected = encoded("{\n\"compilerOptions\": { \"strict\": true }\n}\n");
        assert_eq!(std::fs::read(repo.path("tsconfig.json")).unwrap(), expected);
    }
}

fn with_shared_base() -> Repo {
    let own = r#"{ "extends": "../base.json" }"#;
    Repo::new(&[
        ("base.json", STRICT),
        ("a/tsconfig.json", own),
        ("a/a.ts", ""),
        ("b/tsconfig.json", own),
        ("b/b.ts", ""),
    ])
}

#[test]
fn a_shared_base_is_edited_only_when_all_its_users_are_raised() {
    with_shared_base().run("fix-config").exits(0).says("+++ b/base.json").omits("+++ b/a/");
    with_shared_base().run("fix-config a").exits(0).says("+++ b/a/tsconfig.json").omits("+++ b/base.json");
    let older = with_shared_base();
    older.write("b/package.json", r#"{"devDependencies": {"typescript": "4.2.4"}}"#);
    older
        .run("fix-config --only noImplicitOverride")
        .exits(0)
        .says("+++ b/a/")
        .says("needs TypeScript 4.3")
        .omits("+++ b/base");
}

#[test]
fn nothing_outside_the_audited_folder_is_edited_through_a_link() {
    let repo = Repo::new(&[("shared.json", "{}"), ("app/a.ts", "")]);
    repo.link("app/tsconfig.json", "../shared.json")
        .run_in("app", "fix-config --write")
        .exits(0)
        .says("outside the audited folder");
    assert_eq!(repo.read("shared.json"), "{}");
}

#[test]
fn a_flag_is_left_out_where_the_compiler_would_reject_it() {
    let repo = Repo::new(&[("tsconfig.json", "{}"), ("a.ts", "")]);
    assert_eq!(
        repo.run("fix-config --only exactOptionalPropertyTypes").exits(0).says("needs strictNullChecks").stdout,
        ""
    );
}

#[test]
fn it_warns_where_emitted_code_changes() {
    let repo = Repo::new(&[("tsconfig.json", r#"{"compilerOptions": {"emitDecoratorMetadata": true}}"#), ("a.ts", "")]);
    repo.run("fix-config --preset strictest")
        .exits(0)
        .says("verbatimModuleSyntax changes emitted code")
        .says("from String to Object");
}

#[test]
fn check_does_not_pass_on_configs_that_it_could_not_read() {
    let broken = r#"{"compilerOptions": {"strict": false"#;
    let repo =
        Repo::new(&[("api/tsconfig.json", broken), ("api/a.ts", ""), ("web/tsconfig.json", "{}"), ("web/a.ts", "")]);
    repo.run("fix-config --write").exits(0);
    repo.run("fix-config --check").exits(2).says("api/tsconfig.json").says("cannot tell");
    repo.write("api/tsconfig.json", r#"{"extends": "absent"}"#).run("fix-config --write").exits(0);
    repo.run("fix-config --check").exits(2).says("missing base");
    repo.run("fix-config web --check").exits(0);
}
