//! What `adopt` and `fix` did, in rows and sentences.

use super::view::View;
use crate::audit::Report;
use crate::compiler::Diagnostic;
use crate::support::words::count;
use crate::upgrade::adopt::Adoption;
use crate::upgrade::fix::{Fixed, Hindrance, Stop, Untried};

/// How a patch reached the user.
pub struct Delivery {
    pub diff: Vec<u8>,
    /// Where its paths start.
    pub folder: String,
    pub is_written: bool,
}

pub struct Adopted<'a> {
    pub adoption: &'a Adoption,
    pub report: &'a Report,
    pub view: &'a View<'a>,
    pub delivery: &'a Delivery,
}

pub struct Removals<'a> {
    pub fixed: &'a Fixed,
    /// The top of the repository.
    pub top: &'a str,
    pub report: &'a Report,
    pub view: &'a View<'a>,
    pub delivery: &'a Delivery,
}

pub fn untried(why: &Untried, view: &View) -> String {
    match why {
        Untried::Accepted => "accepted by a comment".to_owned(),
        Untried::Unchecked => "where the compiler does not look, such as in a declaration file".to_owned(),
        Untried::Masked => "beside an error or a directive that would hide the harm".to_owned(),
        Untried::Published => "in published declarations; --change-declarations lets them change".to_owned(),
        Untried::UnresolvedImport => "in a file with an import that cannot be resolved".to_owned(),
        Untried::NoEdit => "with no lighter form that is safe".to_owned(),
        Untried::NoTypes => "where the compiler's API cannot tell whether `any` would spread".to_owned(),
        Untried::NotMeasured { config, why } => format!("not measured in {}: {why}", view.short_path(config)),
    }
}

pub fn hindrance(why: &Hindrance, view: &View) -> String {
    match why {
        Hindrance::Ambient => "it is ambient".to_owned(),
        Hindrance::Merged => "it is merged with another declaration".to_owned(),
        Hindrance::Computed => "a member is computed".to_owned(),
        Hindrance::ReverseLookup(file, line) => format!("{} may be a reverse lookup", view.at_line(file, Some(*line))),
        Hindrance::Iterated(file, line) => {
            format!("{} takes it whole, and may iterate over its reverse entries", view.at_line(file, Some(*line)))
        }
    }
}

pub fn unresolved_imports(errors: &[Diagnostic], view: &View) -> Option<String> {
    let first = view.at_line(&errors.first()?.file, Some(errors[0].position.line));
    Some(format!(
        "{} cannot be resolved, as at {first}, and may hide errors; install and build first",
        count(errors.len(), "import")
    ))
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
