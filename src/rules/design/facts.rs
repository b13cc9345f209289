//! What one file shows of its type design.

use std::any::Any;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::rules::advice::{Definition, Location};
use crate::syntax::simple_type::{Primitive, SimpleType, Value};
use crate::tree::lines::Position;

/// Something that one rule keeps for its review, and knows again by its type.
pub(super) type RuleData = Box<dyn Any + Send + Sync>;

#[derive(Debug, Default)]
pub struct Design {
    pub(super) notes: Vec<Note>,
    pub(super) facts: Vec<RuleData>,
    pub questions: Vec<Question>,
    /// By the name that `Source::Here` uses.
    pub types: FxHashMap<CompactString, SimpleType>,
    /// Top-level functions that name a type.
    pub functions: FxHashMap<CompactString, NamedSignature>,
    pub(super) named_types: u32,
}

impl Design {
    /// Replaces the binder's handles with the targets that they turned out to have.
    pub(in crate::rules) fn resolve_names(&mut self, target_of: &[Option<u32>]) {
        let simple_types = self.questions.iter_mut().map(|question| &mut question.simple_type);
        simple_types.chain(self.types.values_mut()).for_each(|simple_type| simple_type.resolve_names(target_of));
    }
}

#[derive(Debug)]
pub(super) struct Note {
    pub rule: &'static Definition,
    pub position: Position,
    pub problem: String,
    pub remedy: String,
}

#[derive(Debug)]
pub struct Question {
    pub simple_type: SimpleType,
    pub query: Query,
    pub(super) position: Position,
    pub(super) subject: RuleData,
}

#[derive(Debug)]
pub enum Query {
    /// What is this type, or this member of it?
    Type {
        member: Option<CompactString>,
    },
    IsDiscriminated,
    /// The form names a function. What does it call its result, or else this parameter?
    NameInSignature {
        parameter: Option<usize>,
    },
}

#[derive(Debug)]
pub enum ResolvedType {
    Unknown,
    /// For a member, with the place where that is declared.
    Primitive(Primitive, Option<Location>),
    /// The members of a literal union or an enum.
    Choices(Vec<Value>),
    Discriminated,
    Name(CompactString),
}

/// The plain type names in a function's signature.
#[derive(Debug)]
pub struct NamedSignature {
    pub is_exported: bool,
    /// The result, and then each parameter.
    pub(super) names: Box<[Option<CompactString>]>,
}

impl NamedSignature {
    /// `None` asks for the result.
    pub fn name_of(&self, parameter: Option<usize>) -> Option<&str> {
        self.names.get(parameter.map_or(0, |index| index.saturating_add(1)))?.as_deref()
    }
}
