//! Finds values that get a declared type. It follows external data, such as parsed JSON, through one variable.

use oxc_ast::ast::*;

use super::Walker;
use crate::syntax::assertion::{reads_external_data, skip_wrappers};
use crate::syntax::node::{Listener, Node};
use crate::syntax::simple_type::annotated;

/// The number of recent variables that a lookup searches, so that a huge function stays cheap.
const MAX_SEARCHED: usize = 64;
const MAX_UNREAD: usize = 8;

#[derive(Default)]
pub struct Locals<'a> {
    /// The variables that can be assigned to, with their written types.
    assignable: Vec<(&'a str, Option<&'a TSType<'a>>)>,
    /// The untyped variables that hold external data and have not been read yet.
    unread: Vec<(&'a str, &'a Expression<'a>, u32)>,
    depth: u32,
}

impl<'a> Locals<'a> {
    /// Enters a function. Pass the result to [`Self::leave_function`].
    pub fn enter_function(&mut self) -> usize {
        self.depth += 1;
        self.assignable.len()
    }

    pub fn leave_function(&mut self, assignable_before: usize) {
        self.assignable.truncate(assignable_before);
        self.depth -= 1;
        self.unread.retain(|(.., depth)| *depth <= self.depth);
    }

    #[inline]
    pub fn note_read(&mut self, name: &str) {
        if !self.unread.is_empty() {
            self.unread.retain(|(unread, ..)| *unread != name);
        }
    }

    fn hold(&mut self, name: &'a str, value: &'a Expression<'a>) {
        if self.unread.len() < MAX_UNREAD && reads_external_data(skip_wrappers(value)) {
            self.unread.push((name, value, self.depth));
        }
    }

    fn held_by(&self, value: &Expression) -> Option<&'a Expression<'a>> {
        let found = self.unread.iter().rfind(|(name, _, depth)| *depth == self.depth && value.is_specific_id(name));
        found.map(|(_, value, _)| *value)
    }
}

impl<'a, L: Listener> Walker<'_, 'a, L> {
    /// Emits a [`Node::TypedValue`]. Call it before walking `value`, because walking it counts as a read.
    pub(super) fn emit_typed_value(&mut self, value: Option<&Expression<'a>>, declared: Option<&TSType<'a>>) {
        if let (Some(value), Some(declared)) = (value, declared) {
            self.emit(Node::TypedValue { value: self.locals.held_by(value).unwrap_or(value), declared });
        }
    }

    pub(super) fn note_variables(&mut self, it: &'a VariableDeclaration<'a>) {
        for variable in &it.declarations {
            let Some(name) = variable.id.get_identifier_name().map(|name| name.as_str()) else { continue };
            let declared = annotated(&variable.type_annotation);
            if !it.kind.is_const() {
                self.locals.assignable.push((name, declared));
            }
            if let (None, Some(value)) = (declared, &variable.init) {
                self.locals.hold(name, value);
            }
        }
    }

    pub(super) fn declared_type_of(&self, target: &AssignmentTarget<'a>) -> Option<&'a TSType<'a>> {
        let field = |name| Some(self.cursor.values.field(name)?.written);
        match target {
            AssignmentTarget::AssignmentTargetIdentifier(it) => {
                let mut variables = self.locals.assignable.iter().rev().take(MAX_SEARCHED);
                variables.find(|(name, _)| *name == it.name.as_str())?.1
            }
            AssignmentTarget::StaticMemberExpression(it) if is_this(&it.object) => field(it.property.name.as_str()),
            AssignmentTarget::PrivateFieldExpression(it) if is_this(&it.object) => field(it.field.name.as_str()),
            _ => None,
        }
    }

    pub(super) fn walk_assignment(&mut self, it: &'a AssignmentExpression<'a>) {
        // Most assigned values are neither calls nor held data, and need no look-up.
        let is_plain = it.right.is_literal() || (it.right.is_identifier_reference() && self.locals.unread.is_empty());
        let declared = (!is_plain).then(|| self.declared_type_of(&it.left)).flatten();
        self.emit_typed_value(Some(&it.right), declared);
        oxc_ast_visit::walk::walk_assignment_expression(self, it);
        if let (None, AssignmentTarget::AssignmentTargetIdentifier(variable)) = (declared, &it.left) {
            self.locals.hold(variable.name.as_str(), &it.right);
        }
    }
}

fn is_this(value: &Expression) -> bool {
    matches!(value, Expression::ThisExpression(_))
}
