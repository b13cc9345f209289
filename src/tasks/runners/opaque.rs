//! Task runners whose tasks we cannot follow: moon, Rush, Task, gulp and hereby.

use super::{Call, Runner, Step};
use crate::tasks::arguments::operands;
use crate::tasks::unreadable::{may_name_a_check, mentions_a_check};

pub const RUNNER: Runner = Runner { programs: "moon rush task gulp hereby", steps, ..Runner::DEFAULT };

fn steps<'a>(call: &Call<'_, 'a>) -> Option<Vec<Step<'a>>> {
    let (tree, names) = (call.tasks.packages.tree, operands(call.arguments, ""));
    if matches!(call.program, "moon" | "rush") {
        // These two run package scripts too. moon names a task as `project:task`.
        let is_named =
            |script: &str| names.iter().any(|it| *it == script || it.split_once(':').is_some_and(|it| it.1 == script));
        let workspace = call.tasks.workspace(call.folder);
        let members = workspace.packages.iter().skip(1);
        let scripts: Vec<Step> = members.flat_map(|it| call.tasks.run_scripts(&it.folder, &is_named, &[])).collect();
        if !scripts.is_empty() {
            return Some(scripts);
        }
    }
    let is_own_file = |name: &str| name.to_ascii_lowercase().starts_with(&format!("{}file.", call.program));
    let mut texts = tree.entries_named(call.folder, &is_own_file).into_iter().filter_map(|it| tree.read_text(&it).ok());
    let may_check = names.iter().any(|name| name.contains('$') || *name == "ci" || may_name_a_check(name))
        || texts.any(|text| mentions_a_check(&text));
    Some(vec![if may_check { Step::Unreadable { folder: None } } else { Step::Unknown { folder: None } }])
}
