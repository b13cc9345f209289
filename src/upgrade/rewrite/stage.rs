//! Lays proposals over the sources, has them checked, and tells each error by its place in the unedited text.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::proposal::{Proposal, Splice, Spliced};
use super::same_program::fingerprint;
use super::text::CompilerLines;
use crate::compiler::{Checks, Code, Diagnostic, NotMeasured, Results, Trial};
use crate::edit::{Change, Stored};
use crate::support::Memo;
use crate::syntax::Language;
use crate::tree::Tree;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ErrorPlace {
    pub file: String,
    pub offset: usize,
    /// `None` for an objection of our own.
    pub code: Option<Code>,
    /// Tells apart those that agree in all else.
    pub ordinal: usize,
}

impl ErrorPlace {
    pub fn of_file(file: &str, ordinal: usize) -> Self {
        Self { file: file.to_owned(), offset: 0, code: None, ordinal }
    }

    pub fn number(&self) -> Option<u32> {
        self.code.as_ref()?.typescript()
    }

    pub fn code_name(&self) -> String {
        self.code.as_ref().map_or("an error".to_owned(), Code::to_string)
    }
}

#[derive(Clone, Default)]
pub struct Seen {
    pub configs: Vec<String>,
    pub message: String,
}

pub type Errors = BTreeMap<ErrorPlace, Seen>;

pub struct Stage<'a> {
    pub checks: &'a Checks<'a>,
    tree: &'a dyn Tree,
    /// Edits that every trial has, by real path. Offsets count in the text with these.
    pub settled: BTreeMap<String, Vec<u8>>,
    /// The configs that trials ask.
    pub focus: &'a BTreeSet<String>,
    sources: Memo<String, Option<Arc<Stored>>>,
    fingerprints: Memo<String, Option<u128>>,
}

/// The sources with some proposals.
pub struct Laid {
    pub trial: Trial,
    pub texts: BTreeMap<String, Spliced>,
}

/// A trial beside the state that it must not worsen.
#[derive(Default)]
pub struct Compared {
    pub new: Errors,
    /// Those that were there before, and still are.
    pub old: BTreeSet<ErrorPlace>,
    /// By config. One that stops before the types in both states has nothing to lose, and is not among them.
    pub unmeasured: BTreeMap<String, NotMeasured>,
}

impl<'a> Stage<'a> {
    pub fn new(
        checks: &'a Checks<'a>,
        tree: &'a dyn Tree,
        settled: BTreeMap<String, Vec<u8>>,
        focus: &'a BTreeSet<String>,
    ) -> Self {
        Self { checks, tree, settled, focus, sources: Memo::default(), fingerprints: Memo::default() }
    }

    /// Read once, so that all edits and the final write speak of the same bytes.
    pub fn source(&self, file: &str) -> Option<Arc<Stored>> {
        let read = || self.settled.get(file).cloned().or_else(|| self.tree.read(file).ok());
        self.sources.get_or(file, || read().map(|bytes| Arc::new(Stored::new(bytes))))
    }

    pub fn lay<'p>(&self, proposals: impl IntoIterator<Item = &'p Proposal>) -> Laid {
        let mut laid = Laid {
            trial: Trial { edits: self.settled.clone(), focus: Some(self.focus.clone()), ..Trial::default() },
            texts: BTreeMap::new(),
        };
        for (file, own) in by_file(proposals) {
            let Some(source) = self.source(file) else { continue };
            let edits = splices(&own).map(|splice| source.edit(splice.range.clone(), &splice.text));
            laid.trial.edits.insert(file.to_owned(), source.with(edits));
            laid.texts.insert(file.to_owned(), Spliced::new(&source.text, splices(&own)));
        }
        laid
    }

    /// The files that are not proven to stay the same program.
    pub fn altered_by<'p>(&self, proposals: impl IntoIterator<Item = &'p Proposal>) -> Vec<&'p str> {
        by_file(proposals)
            .into_par_iter()
            .filter(|(file, own)| !self.keeps_program(file, own))
            .map(|(file, _)| file)
            .collect()
    }

    pub fn keeps_program(&self, file: &str, proposals: &[&Proposal]) -> bool {
        let Some((source, language)) = self.source(file).zip(Language::of(file)) else { return false };
        let with = |some: &[&Proposal]| fingerprint(&Spliced::new(&source.text, splices(some)).text, language);
        let (before, (altering, others)): (_, (Vec<_>, Vec<_>)) =
            (self.fingerprints.get_or(file, || with(&[])), proposals.iter().partition(|it| it.alters_syntax));
        before.is_some() && with(&others) == before && (altering.is_empty() || with(proposals).is_some())
    }

    /// The edited sources, against what they were on this stage.
    pub fn changes(&self, laid: &Laid) -> Vec<Change> {
        let change = |path: &String| {
            Some(Change {
                path: path.clone(),
                before: self.source(path)?.bytes.clone(),
                after: laid.trial.edits[path].clone(),
            })
        };
        laid.texts.keys().filter_map(change).collect()
    }

    /// The configs outside the focus that the finished edits harm, or that cannot be asked.
    pub fn objectors(
        &self,
        edits: BTreeMap<String, Vec<u8>>,
        texts: &BTreeMap<String, Spliced>,
        unchecked: &[&str],
    ) -> BTreeSet<String> {
        self.checks.announce("asking the other configs");
        let mut results = self.checks.check_affected(&Trial { edits, ..Trial::default() }, &[]);
        results.retain(|config, _| !self.focus.contains(config));
        let Compared { new, unmeasured, .. } = self.compare(&results, texts, &Trial::default(), unchecked);
        new.into_values().flat_map(|seen| seen.configs).chain(unmeasured.into_keys()).collect()
    }

    /// `errors` are sorted. Those of files that `texts` lacks lie in the stage's own text.
    pub fn places<'e>(
        &self,
        errors: &'e [Diagnostic],
        texts: &BTreeMap<String, Spliced>,
    ) -> BTreeMap<ErrorPlace, &'e str> {
        let mut places = BTreeMap::new();
        for errors in errors.chunk_by(|a, b| a.file == b.file) {
            let (source, edited) = (self.source(&errors[0].file), texts.get(&errors[0].file));
            let lines = CompilerLines::new(
                edited.map(|it| &*it.text).or(source.as_ref().map(|it| &*it.text)).unwrap_or_default(),
            );
            for error in errors {
                let offset = lines.offset(error.position);
                let offset = edited.map_or(offset, |edited| edited.old_offset(offset));
                let mut place =
                    ErrorPlace { file: error.file.clone(), offset, code: Some(error.code.clone()), ordinal: 0 };
                while places.contains_key(&place) {
                    place.ordinal += 1;
                }
                places.insert(place, &*error.message);
            }
        }
        places
    }

    /// `before` must edit no source but as the stage does. In the `unchecked` configs nothing was an error before.
    pub fn compare(
        &self,
        after: &Results,
        texts: &BTreeMap<String, Spliced>,
        before: &Trial,
        unchecked: &[&str],
    ) -> Compared {
        let needs_before = |config: &&str| !after[*config].as_ref().is_ok_and(|it| it.errors.is_empty());
        let earlier =
            self.checks.check(before, &after.keys().map(String::as_str).filter(needs_before).collect::<Vec<_>>());
        let mut compared = Compared::default();
        for (config, then) in &earlier {
            let (now, then) = match (&after[config], then) {
                (Ok(now), Ok(then)) => (now, if unchecked.contains(&&**config) { &[][..] } else { &then.errors }),
                (Err(now), Err(then)) if now.is_broken_already() && then.is_broken_already() => continue,
                (Err(why), _) | (_, Err(why)) => {
                    compared.unmeasured.insert(config.clone(), why.clone());
                    continue;
                }
            };
            let (now, then) = (self.places(&now.errors, texts), self.places(then, &BTreeMap::new()));
            let gone = then.keys().filter(|place| !now.contains_key(place));
            let mut reworded: BTreeSet<(&str, usize)> = gone.map(|place| (&*place.file, place.offset)).collect();
            for (place, message) in &now {
                // A flag can give an old error another code.
                if then.contains_key(place) || reworded.remove(&(&*place.file, place.offset)) {
                    compared.old.insert(place.clone());
                } else {
                    let seen = compared.new.entry(place.clone()).or_default();
                    seen.configs.push(config.clone());
                    seen.message = (*message).to_owned();
                }
            }
        }
        compared
    }
}

fn by_file<'p>(proposals: impl IntoIterator<Item = &'p Proposal>) -> BTreeMap<&'p str, Vec<&'p Proposal>> {
    let mut by_file: BTreeMap<&str, Vec<&Proposal>> = BTreeMap::new();
    proposals.into_iter().for_each(|proposal| by_file.entry(&proposal.file).or_default().push(proposal));
    by_file
}

fn splices<'p>(proposals: &[&'p Proposal]) -> impl Iterator<Item = &'p Splice> {
    proposals.iter().flat_map(|proposal| &proposal.splices)
}
