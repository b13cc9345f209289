//! The formats that CI services read. All three are views of one list of notices.

mod gather;
pub mod github;
pub mod gitlab;
pub mod sarif;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

pub use gather::{of_audit, of_gate};

use crate::tree::lines::Position;
use crate::tree::{git, path};

/// The most serious first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Error,
    Warning,
    Note,
}

pub struct Notice {
    rule: &'static str,
    level: Level,
    /// Relative to the repository's root, once it is in a [`Notices`].
    path: String,
    position: Position,
    /// `None` for a whole line.
    width: Option<u32>,
    message: String,
    /// What tells it from others of its rule in its file, wherever in the file it moves.
    identity: String,
    /// The reason that its `tsharden-accept` comment gives.
    accepted: Option<String>,
}

/// Notices with their fingerprints, the most serious first.
pub struct Notices {
    all: Vec<(Notice, String)>,
    /// The outcome in one line.
    headline: String,
}

impl Notices {
    fn new(notices: Vec<Notice>, headline: String, root: &str, working_folder: &str) -> Self {
        let outside_git = if path::contains(working_folder, root) { working_folder } else { root };
        let top = git::top_folder(root).unwrap_or(outside_git);
        let mut repeats: FxHashMap<String, usize> = FxHashMap::default();
        let finish = |notice: Notice| {
            let path = path::relative(top, &notice.path);
            let key = [notice.rule, &path, &notice.identity].join("\0");
            let ordinal = *repeats.entry(key.clone()).and_modify(|seen| *seen += 1).or_default();
            (Notice { path, ..notice }, format!("{:032x}", xxh3_128(format!("{key}\0{ordinal}").as_bytes())))
        };
        let mut all: Vec<_> = notices.into_iter().map(finish).collect();
        all.sort_by_key(|(notice, _)| notice.level);
        Self { all, headline }
    }

    /// For the formats that cannot mark a notice as accepted.
    fn open(&self) -> impl Iterator<Item = &(Notice, String)> {
        self.all.iter().filter(|(notice, _)| notice.accepted.is_none())
    }
}
