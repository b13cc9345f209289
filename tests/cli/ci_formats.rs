//! What CI services and pull requests are given.

use serde_json::Value;

use crate::harness::{HOSTILE_LINE, HOSTILE_NAME, Repo, STRICT, rows, tool};

/// A package below the repository's root, whose working tree has a new hatch and a weakened flag.
fn worsened() -> Repo {
    let repo = Repo::new(&[("app/tsconfig.json", STRICT), ("app/a.ts", "export {};\n")]);
    let weakened = "{ \"compilerOptions\": {\n\"strict\": true,\n\"noImplicitAny\": false } }";
    repo.commit().write("app/tsconfig.json", weakened).write("app/a.ts", "f(a as any);\nf(a as any);\n");
    repo
}

fn hostile() -> Repo {
    let repo = Repo::strict(&[("a.ts", "let a;")]);
    repo.commit().write(HOSTILE_NAME, HOSTILE_LINE);
    repo
}

fn results(sarif: &Value) -> &Vec<Value> {
    sarif["runs"][0]["results"].as_array().unwrap()
}

const COMMANDS: [(&str, i32); 2] = [("audit", 0), ("check --base HEAD", 1)];

#[test]
fn sarif_passes_its_schema() {
    let schema = tool("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
    let accepted = Repo::fixture();
    accepted.commit().write("b.ts", "b!; // tsharden-accept non-null-assertion: set above\nc!;");
    for repo in [worsened(), hostile(), accepted] {
        let validate = |document: &str| repo.node("validate.mjs", &[schema.to_str().unwrap()], document);
        for (command, code) in COMMANDS {
            let sarif = repo.run(&format!("{command} --format sarif")).exits(code).stdout;
            validate(&sarif).exits(0);
            validate(&sarif.replace("startLine", "line")).exits(1);
        }
    }
}

#[test]
fn paths_start_at_the_repositorys_root_and_a_flag_stands_at_its_line() {
    let repo = worsened();
    for (command, code) in COMMANDS {
        let output = |format: &str| repo.run_in("app", &format!("{command} --format {format}")).exits(code);
        output("github")
            .says("file=app/tsconfig.json,line=3,")
            .says("file=app/a.ts,line=2,col=5,endColumn=11,endLine=2,");
        let issues = rows(&output("gitlab").json(), "check_name location");
        assert!(issues.contains(&r#"noImplicitAny {"path":"app/tsconfig.json","lines":{"begin":3}}"#.to_owned()));
        output("sarif").says(r#""uri": "app/tsconfig.json" }, "region": { "startLine": 3,"#);
    }
}

#[test]
fn fingerprints_are_distinct_and_survive_shifted_lines() {
    let repo = worsened();
    let fingerprints = || {
        let in_sarif =
            rows(&repo.run("audit --format sarif").exits(0).json()["runs"][0]["results"], "partialFingerprints");
        [in_sarif, rows(&repo.run("audit --format gitlab").exits(0).json(), "fingerprint")].concat()
    };
    let before = fingerprints();
    assert_eq!(before.iter().collect::<std::collections::BTreeSet<_>>().len(), before.len());
    for file in ["app/a.ts", "app/tsconfig.json"] {
        repo.write(file, format!("// Shifted.\n\n{}", repo.read(file)));
    }
    assert_eq!(fingerprints(), before);
}

#[test]
fn each_format_keeps_its_owners_limit_and_says_what_it_left_out() {
    let repo = Repo::strict(&[("a.ts", "let a;")]);
    repo.commit().write("a.ts", "a!;\n".repeat(26_000));
    for (command, code) in [("audit --rule non-null-assertion", 0), COMMANDS[1]] {
        let output = |format: &str| repo.run(&format!("{command} --format {format}")).exits(code);
        assert!(output("markdown").says("left out to fit").stdout.len() < 65_536);
        assert_eq!(results(&output("sarif").says("1,000 less serious results left out").json()).len(), 25_000);
        let log = output("github").says("25,990 more findings").stdout;
        assert_eq!(log.lines().filter(|line| line.starts_with("::")).count(), 10);
    }
}

#[test]
fn a_hostile_name_is_one_annotation_and_one_uri() {
    let repo = hostile();
    let log = repo.run("check --base HEAD --format github").exits(1).stdout;
    let escaped = "=1+1 <img src=x onerror=alert(1)>|`a`%2Cb%3Ac%250A%0A%3A%3Aerror%3A%3A*x*</script>.ts";
    assert!(log.starts_with(&format!("::error file={escaped},line=1,")) && log.lines().count() == 2, "{log}");
    assert_eq!(repo.run("check --base HEAD --format gitlab").exits(1).json()[0]["location"]["path"], HOSTILE_NAME);
    repo.run("check --base HEAD --format sarif").exits(1).says(r#""uri": "%3D1%2B1%20%3Cimg%20src"#);
    let details = repo.run("audit --details").exits(0).says("::error::").stdout;
    assert!(details.lines().all(|line| !line.trim_start().starts_with("::")));
}

#[test]
fn hostile_text_renders_as_itself_in_markdown() {
    let repo = hostile();
    let as_html = |text: &str| text.replace('<', "&lt;").replace('>', "&gt;").replace('\n', "\\n");
    for command in ["audit --details", "check --base HEAD", "diff HEAD"] {
        let markdown =
            repo.run(&format!("{command} --format markdown")).exits(command.starts_with("check").into()).stdout;
        let html = repo.node("render-markdown.mjs", &[], &markdown).exits(0).omits("<img").omits("<em>").omits("@team");
        html.says(&format!("<td><code>{}:1</code></td> <td>explicit-any</td>", as_html(HOSTILE_NAME)))
            .says(&as_html(&HOSTILE_LINE[..54]));
    }
}

#[test]
fn the_badge_has_the_grade_or_its_range() {
    Repo::fixture().run("audit --format badge").exits(0).says("<title>tsharden: C 60.3</title>");
    let unknown = Repo::new(&[("tsconfig.json", r#"{ "extends": "missing" }"#), ("a.ts", "let a;")]);
    unknown.run("audit --format badge").exits(0).says(">50.0 to 100.0<");
}
