//! What a file of hatch rules declares.

use super::recorder::Recorder;
use crate::rules::Finding;
use crate::support::Explanation;
use crate::syntax::{Node, Summary, TypeUse};

pub struct Definition {
    pub id: &'static str,
    /// People gate on the score, so a new rule weighs 0.
    pub weight: f32,
    /// The one case in which it weighs otherwise.
    pub variant: Option<(f32, &'static str)>,
    /// It applies to some code, which makes its signature telling. One `x: any` looks like any other.
    pub has_operand: bool,
    /// A heavy hatch in another spelling: a new one fails the gate, although it weighs nothing.
    pub is_disguise: bool,
    /// What to write instead, in one line.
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
    /// For a type name that was followed across files. It may change the assertion to that type, or add a finding.
    pub check_special_type: fn(&SpecialTypeUse, Option<&mut Finding>, &Summary) -> Option<Finding>,
}

impl Rules {
    pub const NONE: Self = Self { definitions: &[], check: |_, _| {}, check_special_type: |_, _, _| None };
}

/// A use of a type name that turned out to be special.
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
