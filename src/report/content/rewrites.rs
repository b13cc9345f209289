//! What `adopt` and `fix` did, in rows and sentences.

use std::collections::BTreeMap;

use super::view::View;
use crate::audit::Report;
use crate::edit::Change;
use crate::support::words::{count, some_of};
use crate::trial::{SkipReason, Skipped, Stop};
use crate::upgrade::adopt::Adoption;
use crate::upgrade::causes::Cause;
use crate::upgrade::fix::{EnumObstacle, Fixed, Untried};

/// A patch, the audit that it starts from, and how it reached the user.
pub struct Delivery<'a> {
    pub report: &'a Report,
    pub view: &'a View<'a>,
    /// The top of the repository.
    pub top: &'a str,
    pub changes: &'a [Change],
    pub diff: Vec<u8>,
    /// The paths of the diff start from this folder.
    pub folder: String,
    pub is_written: bool,
    /// The project's own commands that `--verify` could have run.
    pub unverified_by: Vec<String>,
}

pub struct Adopted<'a> {
    pub adoption: &'a Adoption,
    /// The flags that `--only` named.
    pub only: &'a [String],
    pub delivery: &'a Delivery<'a>,
}

pub struct Removals<'a> {
    pub fixed: &'a Fixed,
    pub delivery: &'a Delivery<'a>,
}

impl Delivery<'_> {
    /// Returns a line such as "Changed 3 files".
    pub fn headline(&self) -> String {
        let verb = if self.is_written { "Changed" } else { "The patch changes" };
        format!("{verb} {}", count(self.changes.len(), "file"))
    }
}

pub fn untried(why: &Untried, view: &View) -> String {
    match why {
        Untried::Accepted => "accepted by a comment".to_owned(),
        Untried::Unchecked => "in a file that the compiler does not check, or a declaration file".to_owned(),
        Untried::Masked => {
            "in a statement that already has an error, maybe suppressed, which could mask a new error".to_owned()
        }
        Untried::Published => "in published declarations, which change only with --change-declarations".to_owned(),
        Untried::NeededByUsers => "in code that the package's users compile with their own settings".to_owned(),
        Untried::DependsOnBuild => "on an import that may fail on some machines and not on others".to_owned(),
        Untried::UnresolvedImport => "in a file with an import that cannot be resolved".to_owned(),
        Untried::NoEdit => "that tsharden has no edit for".to_owned(),
        Untried::OutOfTime => "not reached before the search stopped".to_owned(),
        Untried::NotMeasured { config, why } => format!("not measured in {}: {why}", view.short_path(config)),
    }
}

/// Completes the sentence "The edit was left out because".
pub fn skip_reason(reason: &SkipReason, view: &View) -> String {
    match reason {
        SkipReason::NewError => "it causes a type error".to_owned(),
        SkipReason::WeakerType => "it makes a type less strict".to_owned(),
        SkipReason::NoTypes => "the compiler's API cannot tell whether a type gets less strict".to_owned(),
        SkipReason::ChangesDeclarations => "it changes published declarations".to_owned(),
        SkipReason::ChangesSyntax => "it changes how the code is parsed".to_owned(),
        SkipReason::ChangesJavaScript => "it changes the emitted JavaScript".to_owned(),
        SkipReason::ReadBy(tool) => format!("{tool} turns the type into code"),
        SkipReason::Lint { linter, rule } => format!("{linter} then reports {rule}"),
        SkipReason::Verify(command) => format!("`{command}` then fails"),
        SkipReason::NotMeasured { config, why } => format!("{} was not measured: {why}", view.short_path(config)),
    }
}

/// Gives one sentence for each reason. The edits that a `--verify` command rejected are all named.
pub fn skipped_lines(skipped: &[Skipped], view: &View) -> Vec<String> {
    let mut by_reason: BTreeMap<&SkipReason, Vec<String>> = BTreeMap::new();
    skipped.iter().for_each(|it| by_reason.entry(&it.reason).or_default().push(view.at_line(&it.file, Some(it.line))));
    let line = |(reason, lines): (&SkipReason, Vec<String>)| {
        let shown = if matches!(reason, SkipReason::Verify(_)) { lines.len() } else { 3 };
        format!("{}: {}", some_of(&lines, shown), skip_reason(reason, view))
    };
    by_reason.into_iter().map(line).collect()
}

pub fn cause(cause: &Cause, view: &View) -> String {
    format!(
        "{} come from `{}` in {}",
        count(cause.errors, "error"),
        cause.name,
        view.at_line(&cause.file, Some(cause.line))
    )
}

pub fn enum_obstacle(why: &EnumObstacle, view: &View) -> String {
    match why {
        EnumObstacle::Ambient => "it is ambient".to_owned(),
        EnumObstacle::Merged => "it is merged with another declaration".to_owned(),
        EnumObstacle::Computed => "a member is computed".to_owned(),
        EnumObstacle::ReverseLookup(file, line) => {
            format!("{} may be a reverse lookup", view.at_line(file, Some(*line)))
        }
        EnumObstacle::Iterated(file, line) => {
            format!("{} takes it whole, and may iterate over its reverse entries", view.at_line(file, Some(*line)))
        }
    }
}

pub fn stop(fixed: &Fixed, view: &View) -> Option<String> {
    let proven = count(fixed.rules.values().map(|tally| tally.fixed).sum(), "removal");
    Some(match fixed.stop.as_ref()? {
        Stop::OutOfTime => format!("the time limit ran out, with {proven} proven; a longer run may find more"),
        Stop::NotMeasured { config, why } => {
            format!("the search stopped in {}, with {proven} proven: {why}", view.short_path(config))
        }
    })
}
