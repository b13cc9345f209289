//! Tracks the values in scope, and the types that they were declared with.

use oxc_ast::ast::*;
use oxc_span::{GetSpan, Span};

use super::simple_type;

/// The number of recent names that a lookup searches, so that a huge scope stays cheap.
const MAX_SEARCHED: usize = 400;

#[derive(Default)]
pub struct Values<'a> {
    /// The names in scope. A name without a type is listed too, because it shadows outer ones.
    names: Vec<(&'a str, Option<DeclaredType<'a>>)>,
    scope_starts: Vec<usize>,
    pub(super) classes: Vec<&'a Class<'a>>,
}

/// The declared type of a value. If `member` is set, the value has the type of that member of `written`.
#[derive(Clone, Copy)]
pub struct DeclaredType<'a> {
    pub written: &'a TSType<'a>,
    pub member: Option<&'a str>,
    pub declared_at: Span,
    /// Whether the declaration has an initialiser, which narrows a union.
    pub is_initialised: bool,
}

impl<'a> Values<'a> {
    pub fn enter_scope(&mut self) {
        self.scope_starts.push(self.names.len());
    }

    pub fn leave_scope(&mut self) {
        self.names.truncate(self.scope_starts.pop().unwrap_or(0));
    }

    pub fn bind(&mut self, name: &'a str) {
        self.names.push((name, None));
    }

    pub(super) fn annotate(&mut self, pattern: &BindingPattern<'a>, written: &'a TSType<'a>, is_initialised: bool) {
        let mut set = |pattern: &BindingPattern<'a>, member: Option<&'a str>| {
            let Some(name) = pattern.get_identifier_name() else { return };
            if let Some(bound) = self.names.iter_mut().rev().take(MAX_SEARCHED).find(|bound| bound.0 == name.as_str()) {
                bound.1 = Some(DeclaredType { written, member, declared_at: pattern.span(), is_initialised });
            }
        };
        match pattern {
            BindingPattern::ObjectPattern(object) => {
                for property in &object.properties {
                    simple_type::key_name(&property.key).into_iter().for_each(|key| set(&property.value, Some(key)));
                }
            }
            plain => set(plain, None),
        }
    }

    /// Returns the declared type of `a`, `a.b`, `this.a` or `this.a.b`.
    pub fn type_of(&self, value: &Expression<'a>) -> Option<DeclaredType<'a>> {
        match access(value) {
            Some((Expression::ThisExpression(_), name)) => self.field(name),
            Some((object, name)) => {
                let base = match (object, access(object)) {
                    (Expression::Identifier(it), _) => self.variable(it.name.as_str())?,
                    (_, Some((Expression::ThisExpression(_), field))) => self.field(field)?,
                    _ => return None,
                };
                base.member.is_none().then_some(DeclaredType { member: Some(name), ..base })
            }
            None => match value {
                Expression::Identifier(it) => self.variable(it.name.as_str()),
                _ => None,
            },
        }
    }

    /// Checks whether a function or a block declares `name`, and so shadows any top-level declaration.
    pub fn is_local(&self, name: &str) -> bool {
        let inner = self.scope_starts.get(1).map_or(&[][..], |start| &self.names[*start..]);
        inner.iter().rev().take(MAX_SEARCHED).any(|bound| bound.0 == name)
    }

    fn variable(&self, name: &str) -> Option<DeclaredType<'a>> {
        self.names.iter().rev().take(MAX_SEARCHED).find(|bound| bound.0 == name)?.1
    }

    pub(super) fn field(&self, name: &str) -> Option<DeclaredType<'a>> {
        let typed = |written, declared_at| DeclaredType { written, member: None, declared_at, is_initialised: false };
        self.classes.last()?.body.body.iter().take(MAX_SEARCHED).find_map(|element| match element {
            ClassElement::PropertyDefinition(it) if simple_type::key_name(&it.key) == Some(name) => {
                Some(typed(simple_type::annotated(&it.type_annotation)?, it.key.span()))
            }
            ClassElement::MethodDefinition(it) if it.kind.is_constructor() => {
                let mut fields = it.value.params.items.iter().filter(|parameter| parameter.has_modifier());
                let it = fields.find(|it| it.pattern.get_identifier_name().is_some_and(|own| own == name))?;
                Some(typed(simple_type::annotated(&it.type_annotation)?, it.pattern.span()))
            }
            _ => None,
        })
    }
}

/// Returns the object and the property name of `a.b`, `a?.b` or `a.#b`.
pub fn access<'r, 'a>(value: &'r Expression<'a>) -> Option<(&'r Expression<'a>, &'a str)> {
    let member = match value {
        Expression::ChainExpression(chain) => chain.expression.as_member_expression(),
        other => other.as_member_expression(),
    };
    match member? {
        MemberExpression::StaticMemberExpression(it) => Some((&it.object, it.property.name.as_str())),
        MemberExpression::PrivateFieldExpression(it) => Some((&it.object, it.field.name.as_str())),
        MemberExpression::ComputedMemberExpression(_) => None,
    }
}
