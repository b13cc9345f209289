//! The types that a file of hatch rules declares.

use super::recorder::Recorder;
use crate::rules::Finding;
use crate::support::Explanation;
use crate::syntax::{Node, Summary, TypeUse};

pub struct Definition {
    pub id: &'static str,
    /// The weight of one finding. People gate on the score, so a new rule weighs 0.
    pub weight: f32,
    /// A different weight, and a description of the case in which it applies.
    pub variant: Option<(f32, &'static str)>,
    /// Whether the hatch applies to an expression, which makes its signature distinctive. Every `x: any` looks alike.
    pub has_operand: bool,
    /// Whether this is another way to write a heavy hatch. A new one fails the gate, even though it weighs nothing.
    pub is_disguise: bool,
    /// A one-line description of what to write instead.
    pub remedy: &'static str,
    pub text: Explanation,
}

impl Definition {
    pub const DEFAULT: Self = Self {
        id: "",
        weight: 0.0,
        variant: None,
        has_operand: false,
        is_disguise: false,
        remedy: "",
        text: Explanation { summary: "", why: "", flagged: "", instead: "" },
    };

    pub fn variant_weight(&self) -> f32 {
        self.variant.map_or(self.weight, |(weight, _)| weight)
    }
}

pub struct Rules {
    pub definitions: &'static [Definition],
    pub check: for<'a> fn(Node<'_, 'a>, &mut Recorder<'_, 'a>),
    /// The hook for a use of an alias of `any` or a brand. It may change the assertion to that type, or return a new
    /// finding.
    pub check_special_type: fn(&SpecialTypeUse, Option<&mut Finding>, &Summary) -> Option<Finding>,
}

impl Rules {
    pub const NONE: Self = Self { definitions: &[], check: |_, _| {}, check_special_type: |_, _, _| None };
}

/// A use of a type name that resolves to an alias of `any` or to a brand.
#[derive(Clone, Copy, Debug)]
pub struct SpecialTypeUse {
    pub type_use: TypeUse,
    pub special_type: SpecialType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpecialType {
    Any,
    Brand,
}
