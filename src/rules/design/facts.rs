//! The facts about type design that the walk collects from one file.

use std::any::Any;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::rules::advice::{Definition, Location};
use crate::syntax::simple_type::{Primitive, SimpleType, Value};
use crate::tree::lines::Position;

/// Data that a rule stores for its review. The rule finds it again by downcasting.
pub(super) type RuleData = Box<dyn Any + Send + Sync>;

#[derive(Debug, Default)]
pub struct Design {
    pub(super) notes: Vec<Note>,
    pub(super) facts: Vec<RuleData>,
    pub questions: Vec<Question>,
    /// The declared types, keyed by the name that `Source::Here` uses.
    pub types: FxHashMap<CompactString, SimpleType>,
    /// The top-level functions whose signatures name a type.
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
    /// Asks what the type is, or what this member of it is.
    Type {
        member: Option<CompactString>,
    },
    IsDiscriminated,
    /// Asks for the type name of a function's result, or of this parameter. The question's type names the function.
    NameInSignature {
        parameter: Option<usize>,
    },
}

#[derive(Debug)]
pub enum ResolvedType {
    Unknown,
    /// A primitive type. For a member, it also has the location of the member's declaration.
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
    /// The type name of the result, followed by that of each parameter.
    pub(super) names: Box<[Option<CompactString>]>,
}

impl NamedSignature {
    /// Returns the type name of a parameter, or of the result if `parameter` is `None`.
    pub fn name_of(&self, parameter: Option<usize>) -> Option<&str> {
        self.names.get(parameter.map_or(0, |index| index.saturating_add(1)))?.as_deref()
    }
}
