//! One message at a location, and the fingerprint by which a CI service recognises it in later runs.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use crate::audit::settings::LossKind;
use crate::rules::{AdviceRule, Rule};
use crate::tree::lines::Position;
use crate::tree::{git, path};
use crate::tsconfig::Flag;

/// The severity of an annotation. The most serious level sorts first.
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
    /// The file's path. It is relative to the repository's root once the annotation is in [`Annotations`].
    pub path: String,
    pub start: Position,
    /// The end of the range, or `None` for a whole line.
    pub end: Option<Position>,
    pub message: String,
    /// A key that tells this annotation from others of the same subject in its file, even after it moves.
    pub identity: String,
    /// Whether the finding is accepted. It is then hidden, and kept only so that identical findings keep their
    /// fingerprints.
    pub is_accepted: bool,
}

pub struct Annotations {
    /// The annotations with their fingerprints, the most serious first.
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
