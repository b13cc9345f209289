//! The `tsharden diff` command.

use super::options::{Chosen, Grading, formats};
use super::output::{Output, Verdict};
use super::snapshots::{is_saved_report, read_report};
use super::target::Audited;
use crate::audit::audit;
use crate::history::{Comparison, Repository, Snapshot, Texts};
use crate::report::content::{Changes, Diff};
use crate::rules::Scanner;
use crate::support::{Error, Result};
use crate::tree::{Disk, Revision, Tree};

/// Show what changed between two revisions or saved reports
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsharden diff HEAD                   what the uncommitted work changes
  tsharden diff v1.0.0 v2.0.0
  tsharden diff march.json --format markdown")]
pub struct Arguments {
    /// A revision, or a report saved by `audit --format json`
    old: String,
    /// A revision or a saved report [default: the working tree]
    new: Option<String>,
    /// The folder to compare [default: .]
    #[arg(long, value_name = "PATH")]
    path: Vec<String>,
    /// List every change, and quote the added hatches
    #[arg(long)]
    details: bool,
    /// The output format
    #[arg(long, default_value = "text", value_parser = formats(|format| format.diff))]
    format: Chosen<fn(&Diff, bool) -> String>,
    #[command(flatten)]
    grading: Grading,
}

pub fn run(arguments: &Arguments, output: &Output) -> Result<Verdict> {
    let (disk, scanner) = (Disk::default(), Scanner::caching());
    let mut target =
        Audited { paths: arguments.path.clone(), project: None, grading: arguments.grading.clone() }.resolve(&disk)?;
    target.request.add_advice();
    let names = [Some(&arguments.old), arguments.new.as_ref()];
    let revisions = names.map(|name| name.filter(|name| !is_saved_report(&disk, &target.here, name)));
    let repository =
        revisions.iter().any(Option::is_some).then(|| Repository::holding(&target.request.scope.root)).transpose()?;
    repository.iter().for_each(|repository| target.request.scope.top = repository.top().to_owned());
    let [old_tree, new_tree] = revisions.map(|name| {
        name.zip(repository.as_ref())
            .map(|(name, repository)| repository.revision(&disk, repository.commit(name)?))
            .transpose()
    });
    let (old_tree, new_tree) = (old_tree?, new_tree?);
    let sparse =
        repository.as_ref().filter(|_| arguments.new.is_none()).map(|it| it.sparse(&disk)).transpose()?.flatten();
    let working_tree = sparse.as_ref().map_or(&disk as &dyn Tree, |sparse| sparse);
    let snapshot = |name: Option<&String>, tree: Option<&Revision>| match (name, tree.zip(repository.as_ref())) {
        (Some(name), Some((revision, repository))) => {
            let report = audit(revision, &scanner, &target.request);
            repository.objects.verify().map(|()| Snapshot::of(name, &report))
        }
        (Some(name), None) => read_report(&disk, &target, name),
        (None, _) => Ok(Snapshot::of("the working tree", &audit(working_tree, &scanner, &target.request))),
    };
    let (new, old) = (snapshot(names[1], new_tree.as_ref())?, snapshot(names[0], old_tree.as_ref())?);
    if old.scores.is_none() && new.scores.is_none() {
        let cause = format!("neither side has a TypeScript source file in {}", target.shown());
        return Err(Error::new(cause, "Run this in a TypeScript project, or pass its folder with --path."));
    }
    let [old_texts, new_texts] = [&old_tree, &new_tree].map(|tree| tree.as_ref().map(|tree| tree as &dyn Tree));
    let new_texts = if arguments.new.is_some() { new_texts } else { Some(working_tree) };
    let comparison =
        Comparison::new(&old, &new, &Texts { root: &target.request.scope.root, old: old_texts, new: new_texts });
    comparison.mismatch().iter().for_each(|mismatch| output.warn(mismatch));
    let view = &target.view(new_texts.unwrap_or(&disk));
    let changes = Changes { comparison: &comparison, root: &target.request.scope.root, view };
    output.show(arguments.format.render, &Diff { changes: &changes, has_details: arguments.details })?;
    Ok(Verdict::Passed)
}
