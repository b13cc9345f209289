//! A slot is a type that could take `| null`, as `scripts/slot-forms.mjs` describes it.

use serde::Deserialize;

use crate::trial::Location;

/// One bit for `null`, and one for `undefined`.
pub type Nulls = u8;
pub const NULL: Nulls = 1;
pub const UNDEFINED: Nulls = 2;

#[derive(Clone, Deserialize)]
pub struct Slot {
    #[serde(flatten)]
    pub location: Location,
    /// A slot in a declaration file has one. See `built.rs`.
    pub address: Option<String>,
    pub form: Form,
    /// What the slot takes without an edit.
    pub accepts: Nulls,
    /// Whether it is the type of a parameter in a function type.
    #[serde(default, rename = "isCallbackParameter")]
    pub is_callback_parameter: bool,
    /// The type to write for [`Form::Untyped`].
    #[serde(default, rename = "inferredType")]
    pub inferred_type: String,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Form {
    Plain,
    /// A function type needs parentheses of its own in a union.
    Function,
    /// The union needs parentheses in an array's element.
    Element,
    /// A variable has its type from its initializer, and needs an annotation. The slot is the empty range after its name.
    Untyped,
    /// The type must stay as it is written, as under a decorator.
    Fixed,
    /// No type is written, so null passes through.
    Inferred,
    /// The same, but a `!` on the initializer can stop it.
    Constant,
}

impl Form {
    pub fn is_inferred(self) -> bool {
        matches!(self, Self::Inferred | Self::Constant)
    }
}
