//! The input and the output of the review, which runs after all files are walked.

use super::facts::{Design, ResolvedType};
use crate::rules::advice::{Advice, Location};

pub struct FileDesign<'a> {
    pub path: &'a str,
    pub project: Option<usize>,
    pub design: &'a Design,
    /// The answer to each of the file's questions.
    pub resolved: &'a [ResolvedType],
}

impl<'a> FileDesign<'a> {
    pub(super) fn facts<T: 'static>(&self) -> impl Iterator<Item = &'a T> + use<'a, T> {
        self.design.facts.iter().filter_map(|fact| fact.downcast_ref())
    }

    /// Iterates over the questions whose subject is a `T`, each with its location and its answer.
    pub(super) fn answered<T: 'static>(
        &self,
    ) -> impl Iterator<Item = (&'a T, Location, &'a ResolvedType)> + use<'a, T> {
        let (path, asked) = (self.path, self.design.questions.iter().zip(self.resolved));
        asked.filter_map(move |(it, answer)| {
            Some((it.subject.downcast_ref()?, Location::new(path, it.position), answer))
        })
    }
}

#[derive(Default)]
pub struct Review {
    pub advice: Vec<Advice>,
    pub inventory: Inventory,
}

#[derive(Clone, Debug, Default)]
pub struct Inventory {
    pub named_types: usize,
    pub brands: usize,
    pub discriminated_unions: usize,
    /// The domain concepts that have a primitive type, with the most used first.
    pub primitives: Vec<PrimitiveUse>,
}

/// A domain concept that is typed as a plain primitive.
#[derive(Clone, Debug)]
pub struct PrimitiveUse {
    pub concept: String,
    pub primitive: String,
    pub places: usize,
}

impl Inventory {
    /// Returns each count with its name in the singular.
    pub fn figures(&self) -> [(&'static str, usize); 4] {
        [
            ("named type", self.named_types),
            ("brand", self.brands),
            ("discriminated union", self.discriminated_unions),
            ("domain primitive", self.primitives.iter().map(|one| one.places).sum()),
        ]
    }
}
