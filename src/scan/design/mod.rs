//! What one file shows of its type design. The walk for hatches gathers it on its way.
//!
//! What syntax settles within the file becomes a [`Note`]. The rest is kept as facts and as [`Question`]s, which
//! only following type names into other files can answer.

mod bindings;
mod brands;
mod concepts;
mod derived;
mod exports;
mod form;
mod generics;
mod observer;
mod states;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

pub use brands::Tag;
pub use concepts::Concept;
pub use derived::NamedSignature;
pub use form::{Form, Member, Primitive};
pub(super) use observer::{Context, Observer};

use crate::advice::AdviceRule;
use crate::tree::lines::Position;

#[derive(Debug, Default)]
pub struct Design {
    pub notes: Vec<Note>,
    pub questions: Vec<Question>,
    /// By the name that `Source::Here` uses.
    pub types: FxHashMap<CompactString, Form>,
    /// Top-level functions that name a type.
    pub functions: FxHashMap<CompactString, NamedSignature>,
    pub tags: Vec<Tag>,
    pub named_types: u32,
    pub brands: u32,
    pub exported_types: u32,
    pub undocumented: Vec<Position>,
}

#[derive(Debug)]
pub struct Note {
    pub rule: AdviceRule,
    pub position: Position,
    pub fault: String,
    pub remedy: String,
}

/// What is this type, or this member of it?
#[derive(Debug)]
pub struct Question {
    pub form: Form,
    pub member: Option<CompactString>,
    pub position: Position,
    pub purpose: Purpose,
}

#[derive(Debug)]
pub enum Purpose {
    /// A parameter or property whose name stands for a domain concept.
    Concept(Concept),
    /// A value is compared with these strings. A name without a member was declared at the question's position.
    Comparison { name: CompactString, literals: Vec<CompactString> },
    /// A switch with no default, and its cases as [`Form::Literal`] writes them.
    Switch { subject: CompactString, cases: Vec<CompactString> },
    /// Whether a declared union is discriminated.
    Union,
    /// The form names a function. `None` asks for its result, and a number for that parameter.
    Derived { written: CompactString, parameter: Option<usize>, is_awaited: bool },
}

impl Design {
    /// Replaces the binder's handles with the targets that they turned out to have.
    pub(super) fn settle(&mut self, target_of: &[Option<u32>]) {
        let forms = self.questions.iter_mut().map(|question| &mut question.form);
        forms.chain(self.types.values_mut()).for_each(|form| form.settle(target_of));
    }
}
