//! Validates each file and each example that we ship for another system to read, with that system's own parser.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use super::runner;
use crate::harness::{Ended, Repo, in_checkout, run};

/// The text of the README and of each page in docs/.
fn pages() -> Vec<String> {
    let docs = fs::read_dir(in_checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([in_checkout("README.md")]).filter(|page| page.extension().is_some_and(|it| it == "md"));
    pages.map(|page| fs::read_to_string(page).unwrap()).collect()
}

/// The code blocks of the manual that are in one of these languages.
fn examples(languages: &[&str]) -> Vec<String> {
    let pages = pages();
    let blocks = pages.iter().flat_map(|page| page.split("\n```").skip(1).step_by(2));
    let chosen = blocks.filter_map(|block| block.split_once('\n')).filter(|(language, _)| languages.contains(language));
    chosen.map(|(_, code)| format!("{code}\n")).collect()
}

fn github(repo: &Repo, file: &str, text: &str) -> Ended {
    run(repo.write(file, text).command("node").arg(runner("validate-github.mjs")).arg(file))
}

fn pre_commit(repo: &Repo, command: &str, text: &str) -> Ended {
    let mut validate = repo.write("file.yaml", text).command(in_checkout("target/pre-commit/bin/pre-commit"));
    run(validate.args([command, "file.yaml"]).env("PRE_COMMIT_HOME", repo.path("../cache")))
}

fn shipped(file: &str) -> String {
    fs::read_to_string(in_checkout(file)).unwrap()
}

#[test]
fn github_reads_the_action_and_the_workflows() {
    let (repo, action) = (Repo::new(&[]), shipped("action.yml"));
    github(&repo, "action.yml", &action).exits(0);
    github(&repo, "action.yml", &action.replacen("        BASE:", "BASE:", 1)).exits(1);
    github(&repo, "action.yml", &action.replace("inputs.base", "input.base")).exits(1).says("'input'");
    for workflow in fs::read_dir(in_checkout(".github/workflows")).unwrap() {
        github(&repo, "workflow.yml", &fs::read_to_string(workflow.unwrap().path()).unwrap()).exits(0);
    }
}

#[test]
fn pre_commit_reads_the_hook() {
    pre_commit(&Repo::new(&[]), "validate-manifest", &shipped(".pre-commit-hooks.yaml")).exits(0);
}

#[test]
fn each_yaml_example_is_valid_for_its_system() {
    let (repo, mut systems) = (Repo::new(&[]), BTreeSet::new());
    repo.commit();
    let tool = |name: &str, argument: &str| run(repo.command(runner("node_modules/.bin").join(name)).arg(argument));
    for example in examples(&["yaml", "yml"]) {
        let (system, outcome) = match example.trim_start() {
            text if text.contains("\njobs:") => ("GitHub", github(&repo, "workflow.yml", text)),
            text if text.starts_with("- ") => {
                let steps: String = example.lines().map(|line| format!("    {line}\n")).collect();
                let workflow = format!("on: push\njobs:\n  job:\n    runs-on: ubuntu-latest\n    steps:\n{steps}");
                ("GitHub steps", github(&repo, "workflow.yml", &workflow))
            }
            text if text.starts_with("repos:") => ("pre-commit", pre_commit(&repo, "validate-config", text)),
            text if text.starts_with("pre-commit:") => {
                repo.write("lefthook.yml", text);
                ("lefthook", tool("lefthook", "validate"))
            }
            text => {
                repo.write(".gitlab-ci.yml", text);
                ("GitLab", tool("gitlab-ci-local", "--list-all"))
            }
        };
        outcome.exits(0);
        systems.insert(system);
    }
    assert_eq!(systems.len(), 5, "the manual has examples only for {systems:?}");
}

#[test]
fn the_manual_lists_the_inputs_of_the_action() {
    let action = yaml_rust2::YamlLoader::load_from_str(&shipped("action.yml")).unwrap();
    let inputs: Vec<&str> = action[0]["inputs"].as_hash().unwrap().keys().filter_map(|name| name.as_str()).collect();
    let manual = shipped("docs/ci.md");
    let table = manual.lines().skip_while(|line| !line.starts_with("| Input")).take_while(|line| !line.is_empty());
    assert_eq!(table.filter_map(|row| row.split('`').nth(1)).collect::<Vec<_>>(), inputs);
}

#[test]
fn each_json_example_parses_and_tsharden_accepts_those_that_are_its_settings() {
    let schema: Value = serde_json::from_str(&shipped("schema/tsharden.schema.json")).unwrap();
    let mut settings = 0;
    for example in examples(&["json", "jsonc"]) {
        let value: Value = jsonc_parser::parse_to_serde_value(&example, &Default::default()).expect(&example);
        if value.as_object().is_some_and(|keys| keys.keys().any(|key| schema["properties"].get(key).is_some())) {
            let repo = Repo::strict(&[("a.ts", "let a;"), ("tsharden.json", &example)]);
            repo.run("audit").exits_one_of(&[0, 1]);
            let schema = in_checkout("schema/tsharden.schema.json");
            repo.node("validate.mjs", &[schema.to_str().unwrap()], &value.to_string()).exits(0);
            settings += 1;
        }
    }
    assert!(settings > 1, "the manual's settings were not found");
}

#[test]
fn each_tsharden_command_in_the_manual_has_valid_options() {
    let (repo, examples) = (Repo::new(&[]), examples(&["sh", "yaml"]));
    let lines = examples.iter().flat_map(|example| example.lines());
    let lines = lines.map(|line| line.trim_start_matches([' ', '-']).trim_start_matches("run: "));
    let commands: BTreeSet<&str> = lines.filter_map(|line| line.strip_prefix("tsharden ")).collect();
    assert!(commands.len() > 10, "the manual's commands were not found");
    for command in commands {
        // Arguments are parsed in order, so a wrong one is reported before `--help` is reached.
        let arguments = command.split(['#', '|', '>', '&']).next().unwrap();
        repo.shell(&format!("base=main; $TSHARDEN {arguments} --help")).exits(0);
    }
}

#[test]
fn the_npm_packages_of_a_release_have_names_and_manifests_that_npm_accepts() {
    let repo = Repo::new(&[]);
    let release = yaml_rust2::YamlLoader::load_from_str(&shipped(".github/workflows/release.yml")).unwrap();
    let builds = release[0]["jobs"]["build"]["strategy"]["matrix"]["include"].as_vec().unwrap();
    let platforms: Vec<&str> = builds.iter().filter_map(|build| build["platform"].as_str()).collect();
    let mut pack = repo.script("binary", "true").command("node");
    pack.arg(in_checkout("npm/pack.mjs")).args(["--out", "packed"]);
    let tarballs = run(pack.args(platforms.iter().map(|platform| format!("{platform}=binary")))).exits(0).stdout;
    let manifest = |tarball| repo.shell(&format!("tar -xOf {tarball} package/package.json")).exits(0).json();
    let manifests: Vec<Value> = tarballs.lines().map(manifest).collect();

    let names: Vec<&str> = manifests.iter().filter_map(|manifest| manifest["name"].as_str()).collect();
    let mut validate = repo.command("node");
    validate.args(["-p", "process.argv.slice(2).every((name) => require(process.argv[1])(name).validForNewPackages)"]);
    run(validate.arg(runner("node_modules/validate-npm-package-name")).args(&names)).exits(0).says("true");
    assert!(!names.concat().contains("win32"), "npm's spam filter has refused names like these: {names:?}");
    for manifest in &manifests {
        repo.write("fixed/package.json", manifest.to_string()).shell("cd fixed && npm pkg fix").exits(0);
        assert_eq!(&serde_json::from_str::<Value>(&repo.read("fixed/package.json")).unwrap(), manifest);
    }

    // On each platform, the launcher asks for the package that npm installs there.
    let (launcher, binaries) = manifests.split_last().unwrap();
    assert_eq!(binaries.len(), platforms.len());
    for (platform, package) in platforms.iter().zip(binaries) {
        let ((os, cpu), name) = (platform.split_once('-').unwrap(), package["name"].as_str().unwrap());
        assert_eq!((&package["os"], &package["cpu"]), (&json!([os]), &json!([cpu])));
        assert_eq!(launcher["optionalDependencies"][name], package["version"]);
        let pretend = format!(
            "Object.defineProperties(process, {{ platform: {{ value: '{os}' }}, arch: {{ value: '{cpu}' }} }})"
        );
        let mut launch = repo.command("node");
        launch
            .args(["-e", &format!("{pretend}; require(process.argv[1])")])
            .arg(in_checkout("npm/launcher/tsharden.cjs"));
        run(&mut launch).exits(2).says(&format!("the package {name},"));
    }
}
