//! A handle to one advice rule.

use std::sync::LazyLock;

use super::advice::Definition;
use super::{design, safety_net};

static ALL: LazyLock<Vec<(&Definition, bool)>> = LazyLock::new(|| {
    let net = safety_net::ALL.iter().flat_map(|rules| rules.definitions).map(|definition| (definition, false));
    net.chain(design::ALL.iter().flat_map(|rules| rules.definitions).map(|definition| (definition, true))).collect()
});

/// An advice rule. Rules sort in the order of registration, with the safety net first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AdviceRule(u8);

impl AdviceRule {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..ALL.len() as u8).map(Self)
    }

    pub fn named(id: &str) -> Option<Self> {
        Self::all().find(|rule| rule.id() == id)
    }

    pub(super) fn of(definition: &Definition) -> Self {
        Self::named(definition.id).expect("a definition is listed in its file's RULES")
    }

    pub fn definition(self) -> &'static Definition {
        ALL[usize::from(self.0)].0
    }

    pub fn id(self) -> &'static str {
        self.definition().id
    }

    /// Checks whether the rule is about type design. All other advice is about the safety net.
    pub fn is_type_design(self) -> bool {
        ALL[usize::from(self.0)].1
    }
}
