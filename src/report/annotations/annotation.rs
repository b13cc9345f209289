//! One message at a place, and the fingerprint by which a service knows it again.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use crate::audit::settings::LossKind;
use crate::rules::{AdviceRule, Rule};
use crate::tree::lines::Position;
use crate::tree::{git, path};
use crate::tsconfig::Flag;

/// The most serious first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Copy)]
pub enum Subject {
    Hatch(Rule),
    Advice(AdviceRule),
    Flag(Flag),
    Loss(LossKind),
    Problem,
}

impl Subject {
    pub fn id(self) -> &'static str {
        match self {
            Self::Hatch(rule) => rule.id(),
            Self::Advice(rule) => rule.id(),
            Self::Flag(flag) => flag.name(),
            Self::Loss(kind) => kind.id(),
            Self::Problem => "problem",
        }
    }
}

pub struct Annotation {
    pub subject: Subject,
    pub level: Level,
    /// Relative to the repository's root, once it is among [`Annotations`].
    pub path: String,
    pub start: Position,
    /// `None` for a whole line.
    pub end: Option<Position>,
    pub message: String,
    /// What tells it from others of its subject in its file, wherever in the file it moves.
    pub identity: String,
    /// It is not shown, and only keeps the fingerprints of its equals as they were.
    pub is_accepted: bool,
}

pub struct Annotations {
    /// With their fingerprints, the most serious first.
    pub all: Vec<(Annotation, String)>,
    /// The outcome in one line.
    pub headline: String,
}

impl Annotations {
    pub(super) fn new(annotations: Vec<Annotation>, headline: String, root: &str, working_folder: &str) -> Self {
        let outside_git = if path::contains(working_folder, root) { working_folder } else { root };
        let top = git::top_folder(root).unwrap_or(outside_git);
        let mut repeats: FxHashMap<String, usize> = FxHashMap::default();
        let finish = |annotation: Annotation| {
            let path = path::relative(top, &annotation.path);
            let key = [annotation.subject.id(), &path, &annotation.identity].join("\0");
            let ordinal = *repeats.entry(key.clone()).and_modify(|seen| *seen += 1).or_default();
            (Annotation { path, ..annotation }, format!("{:032x}", xxh3_128(format!("{key}\0{ordinal}").as_bytes())))
        };
        let mut all: Vec<_> = annotations.into_iter().map(finish).collect();
        all.retain(|(annotation, _)| !annotation.is_accepted);
        all.sort_by_key(|(annotation, _)| annotation.level);
        Self { all, headline }
    }
}
