//! `adopt` and `fix`, judged by the real compilers.

mod across_projects;
mod adopt;
mod adopt_layouts;
mod annotations;
mod fix;
mod fix_limits;
mod frameworks;
mod inference;
mod project_tools;
mod real_checks;
mod safety;
mod same_program;
mod users;

use crate::harness::{Outcome, Repo, in_checkout};

/// Most cases use the native compiler, since it starts at once.
const QUICK: &str = "typescript-7";
const CLASSIC: &str = "typescript";

fn config(options: &str) -> String {
    let common = r#""target": "es2020", "module": "esnext", "moduleResolution": "bundler", "lib": ["es2020"]"#;
    format!(
        r#"{{ "compilerOptions": {{ {common}, "types": [], "skipLibCheck": true, "jsx": "preserve", {options} }} }}"#
    )
}

/// Committed, with `compiler` installed.
fn project(compiler: &str, options: &str, files: &[(&str, &str)]) -> Repo {
    let text = config(&format!(r#""noEmit": true, {options}"#));
    let text = if compiler == "typescript-4" { text.replace("bundler", "node") } else { text };
    let repo = Repo::new(&[&[("tsconfig.json", &*text)], files].concat());
    repo.install(compiler).commit();
    repo
}

fn strict(compiler: &str, files: &[(&str, &str)]) -> Repo {
    project(compiler, r#""strict": true"#, files)
}

fn with_checkers(repo: &Repo) -> &Repo {
    repo.link("node_modules", in_checkout("tests/checkers/node_modules"))
}

/// Runs a command with `--write`, and holds it to what both promise: a green build, a green gate, and nothing left to do.
#[track_caller]
fn write_and_verify(repo: &Repo, compiler: &str, command: &str) -> Outcome {
    let outcome = repo.run(&format!("{command} --write")).exits(0);
    repo.tsc(compiler, "-p .").exits(0);
    repo.run("check --base HEAD").exits(0);
    assert_eq!(repo.run(command).exits(0).stdout, "");
    outcome
}
