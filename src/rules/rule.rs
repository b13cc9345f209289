//! A handle to one hatch rule.

use std::sync::LazyLock;

use super::hatches::{self, Definition};
use crate::support::{Error, Result, words};

static ALL: LazyLock<Vec<&Definition>> =
    LazyLock::new(|| hatches::ALL.iter().flat_map(|rules| rules.definitions).collect());

/// A hatch rule. Rules sort in the order of registration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule(u8);

impl Rule {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..ALL.len() as u8).map(Self)
    }

    pub fn named(id: &str) -> Option<Self> {
        ALL.iter().position(|definition| definition.id == id).map(|index| Self(index as u8))
    }

    /// Looks up an id that the user typed. The error suggests a similar one.
    pub fn parse(id: &str) -> Result<Self> {
        Self::named(id).ok_or_else(|| {
            let guess = words::did_you_mean(id, Self::all().map(Self::id));
            Error::new(format!("there is no rule named `{id}`"), guess + "`tsharden explain` lists the rules.")
        })
    }

    pub fn is(self, definition: &Definition) -> bool {
        self.id() == definition.id
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn definition(self) -> &'static Definition {
        ALL[self.index()]
    }

    pub fn id(self) -> &'static str {
        self.definition().id
    }

    pub fn weight(self) -> f32 {
        self.definition().weight
    }
}

impl From<&Definition> for Rule {
    fn from(definition: &Definition) -> Self {
        Self::named(definition.id).expect("a definition is listed in its file's RULES")
    }
}
