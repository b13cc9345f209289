//! Gives each next step a title and a command.

use super::Audit;
use crate::audit::{Action, Step};
use crate::report::content::View;
use crate::report::content::phrases::{self, NextStep};
use crate::support::words::count;
use crate::tree::{Disk, Tree, path};
use crate::tsconfig::Loader;
use crate::workspace::SetupCommand;

impl Audit<'_> {
    pub fn steps(&self, view: &View) -> Vec<NextStep> {
        let loader = Loader::new(view.tree, &self.request.scope.top);
        self.report.steps(&loader.packages).iter().map(|step| self.worded(step, view)).collect()
    }

    fn worded(&self, Step { action, gain }: &Step, view: &View) -> NextStep {
        let root = &self.report.root;
        let on_configs = |name: &str, parent: &String, arguments: &[&str]| {
            let above = Vec::from_iter((parent != view.folder).then(|| view.argument(parent)));
            view.command_on(name, if parent == root { &view.targets } else { &above }, arguments)
        };
        let (kind, title, command) = match action {
            Action::Install(it) => ("install", "Install the dependencies".to_owned(), phrases::setup(it, view)),
            Action::AddCompiler(it) => ("install", "Install a compiler".to_owned(), phrases::setup(it, view)),
            Action::Generate(it) => {
                ("generate", "Generate the framework's configs".to_owned(), phrases::setup(it, view))
            }
            Action::CreateConfig(files) => {
                let init = SetupCommand { command: "npx -p typescript tsc --init".to_owned(), folder: root.clone() };
                ("config", format!("Add a tsconfig.json for {}", count(*files, "file")), phrases::setup(&init, view))
            }
            Action::EnableFreeFlags(parent) => (
                "free",
                "Turn on the flags that cause no errors".to_owned(),
                on_configs("fix-config", parent, &["--free"]),
            ),
            Action::Adopt(parent) => {
                ("adopt", "Turn on the remaining flags".to_owned(), on_configs("adopt", parent, &[]))
            }
            Action::Check(files) => (
                "include",
                format!("Add {} to a tsconfig", count(*files, "file")),
                view.command("audit", &["--unchecked"]),
            ),
            Action::RemoveUnneeded => {
                ("fix", "Remove the hatches that are not needed".to_owned(), view.command("fix", &[]))
            }
            Action::CleanUp { path, hatches } => {
                let place = if view.tree.is_folder(path) { "folder" } else { "file" };
                let command = view.command_on("audit", &[view.argument(path)], &["--details"]);
                ("clean", format!("Fix the worst {place}: {}", count(*hatches, "hatch")), command)
            }
            Action::Gate => {
                let base = default_branch(&self.request.scope.top);
                ("gate", "Stop new hatches in CI".to_owned(), view.command("check", &["--base", &base]))
            }
        };
        let shown = match action {
            Action::EnableFreeFlags(_) => None,
            Action::Adopt(_) => Some(format!("up to {}", phrases::signed(*gain))),
            _ => Some(phrases::signed(*gain)),
        };
        NextStep { kind, title, command, points: *gain, gain: shown.filter(|_| *gain > 0.0) }
    }
}

/// Returns the remote's default branch, or else `main` or `master`. It reads git's files directly, because starting git
/// would slow a small audit noticeably.
pub fn default_branch(top: &str) -> String {
    let read = |name: &str| Disk::default().read_text(&path::join(top, &format!(".git/{name}"))).ok();
    let has = |branch: &str| {
        let name = format!("refs/heads/{branch}");
        read(&name).is_some() || read("packed-refs").is_some_and(|all| all.lines().any(|line| line.ends_with(&name)))
    };
    let of_origin = read("refs/remotes/origin/HEAD");
    match of_origin.as_deref().and_then(|head| head.trim_end().strip_prefix("ref: refs/remotes/origin/")) {
        Some(branch) if has(branch) && !branch.starts_with('-') => branch.to_owned(),
        Some(branch) => format!("origin/{branch}"),
        None if !has("main") && has("master") => "master".to_owned(),
        None => "main".to_owned(),
    }
}
