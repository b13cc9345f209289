//! A type, reduced to what advice asks about.

use compact_str::CompactString;
use oxc_ast::ast::*;

use super::{Context, states};
use crate::tree::lines::Position;

/// Deeper types are not worth keeping.
const MAX_DEPTH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Primitive {
    String,
    Number,
}

impl Primitive {
    pub fn name(self) -> &'static str {
        if self == Self::String { "string" } else { "number" }
    }
}

#[derive(Debug)]
pub enum Form {
    Primitive(Primitive),
    /// A string in double quotes, a number, a boolean, or an enum's member after a dot.
    Literal(CompactString),
    Nullish,
    /// An index into `TypeNames::targets`.
    Named(u32),
    Union(Box<[Form]>),
    /// Its own members, and the types that it extends or is joined to.
    Object(Box<[Member]>, Box<[Form]>),
    Other,
}

#[derive(Debug)]
pub struct Member {
    name_hash: u32,
    pub position: Position,
    pub form: Form,
}

impl Member {
    pub fn is_named(&self, name: &str) -> bool {
        self.name_hash == hash(name)
    }

    pub fn is_named_like(&self, other: &Self) -> bool {
        self.name_hash == other.name_hash
    }
}

/// Members are many, and a hash saves an allocation for each.
fn hash(name: &str) -> u32 {
    xxhash_rust::xxh3::xxh3_64(name.as_bytes()) as u32
}

impl Form {
    pub(super) fn of<'a>(written: &TSType<'a>, context: &mut Context<'_, 'a>) -> Self {
        Self::within(written, context, 0)
    }

    fn within<'a>(written: &TSType<'a>, context: &mut Context<'_, 'a>, depth: usize) -> Self {
        let mut all = |parts: &[TSType<'a>]| parts.iter().map(|part| Self::within(part, context, depth + 1)).collect();
        match written.without_parenthesized() {
            _ if depth > MAX_DEPTH => Self::Other,
            TSType::TSStringKeyword(_) => Self::Primitive(Primitive::String),
            TSType::TSNumberKeyword(_) => Self::Primitive(Primitive::Number),
            TSType::TSNullKeyword(_) | TSType::TSUndefinedKeyword(_) => Self::Nullish,
            TSType::TSLiteralType(literal) => match &literal.literal {
                TSLiteral::StringLiteral(text) => Self::Literal(quoted(&text.value)),
                TSLiteral::NumericLiteral(number) => Self::Literal(number.value.to_string().into()),
                TSLiteral::BooleanLiteral(boolean) => Self::Literal(boolean.value.to_string().into()),
                _ => Self::Other,
            },
            TSType::TSUnionType(union) => Self::Union(all(&union.types)),
            TSType::TSIntersectionType(intersection) => Self::Object(Box::default(), all(&intersection.types)),
            TSType::TSTypeLiteral(literal) => Self::Object(members(&literal.members, context, depth), Box::default()),
            TSType::TSTypeReference(reference) => Self::named(&reference.type_name, context),
            _ => Self::Other,
        }
    }

    pub(super) fn named<'a>(name: &TSTypeName<'a>, context: &mut Context<'_, 'a>) -> Self {
        context.binder.refer(name, context.collector.text).map_or(Self::Other, Self::Named)
    }

    pub(super) fn of_interface<'a>(it: &TSInterfaceDeclaration<'a>, context: &mut Context<'_, 'a>) -> Self {
        let bases = it.extends.iter().map(|base| Self::named(&base.type_name, context)).collect();
        Self::Object(members(&it.body.body, context, 0), bases)
    }

    /// Where members may share a value, a case for one covers the other, so such an enum is not judged.
    pub(super) fn of_enum(it: &TSEnumDeclaration) -> Self {
        let members = &it.body.members;
        let mut values: Vec<_> =
            members.iter().filter_map(|member| Some(literal(member.initializer.as_ref()?))).collect();
        let counts_on = members.iter().skip(1).all(|member| member.initializer.is_none());
        values.sort_unstable();
        values.dedup();
        let are_distinct = counts_on || (values.len() == members.len() && values.iter().all(Option::is_some));
        let member = |member: &TSEnumMember| Self::Literal(format!(".{}", member.id.static_name()).into());
        if are_distinct { Self::Union(members.iter().map(member).collect()) } else { Self::Other }
    }

    pub(super) fn settle(&mut self, target_of: &[Option<u32>]) {
        match self {
            Self::Named(handle) => *self = target_of[*handle as usize].map_or(Self::Other, Self::Named),
            Self::Union(parts) => parts.iter_mut().for_each(|part| part.settle(target_of)),
            Self::Object(members, bases) => {
                members.iter_mut().map(|member| &mut member.form).chain(bases).for_each(|part| part.settle(target_of));
            }
            _ => {}
        }
    }
}

fn members<'a>(signatures: &[TSSignature<'a>], context: &mut Context<'_, 'a>, depth: usize) -> Box<[Member]> {
    let member = |(name, property, written): (&str, &TSPropertySignature, &TSType<'a>)| {
        let form = if !matches!(written, TSType::TSTypeLiteral(_)) {
            Form::within(written, context, depth + 1)
        } else {
            Form::Other
        };
        let position = if states::is_state_name(name) { context.position(property.span) } else { Position::default() };
        Member { name_hash: hash(name), position, form }
    };
    properties(signatures).map(member).collect()
}

/// The properties that have a plain name and a type.
pub(super) fn properties<'r, 'a>(
    signatures: &'r [TSSignature<'a>],
) -> impl Iterator<Item = (&'a str, &'r TSPropertySignature<'a>, &'r TSType<'a>)> + Clone {
    signatures.iter().filter_map(|signature| match signature {
        TSSignature::TSPropertySignature(property) => {
            Some((key_name(&property.key)?, &**property, annotated(&property.type_annotation)?))
        }
        _ => None,
    })
}

pub(super) fn key_name<'a>(key: &PropertyKey<'a>) -> Option<&'a str> {
    match key {
        PropertyKey::StaticIdentifier(name) => Some(name.name.as_str()),
        PropertyKey::PrivateIdentifier(name) => Some(name.name.as_str()),
        PropertyKey::StringLiteral(name) => Some(name.value.as_str()),
        _ => None,
    }
}

pub(super) fn annotated<'r, 'a>(
    annotation: &'r Option<oxc_allocator::Box<'a, TSTypeAnnotation<'a>>>,
) -> Option<&'r TSType<'a>> {
    annotation.as_ref().map(|annotation| annotation.type_annotation.without_parenthesized())
}

/// `T` for `T | null | undefined`, and any other type as it is.
pub(super) fn without_nullish<'r, 'a>(written: &'r TSType<'a>) -> &'r TSType<'a> {
    let TSType::TSUnionType(union) = written else { return written };
    let mut present = union.types.iter().filter(|part| !is_nullish(part));
    present.next().filter(|_| present.next().is_none()).unwrap_or(written)
}

pub(super) fn is_nullish(written: &TSType) -> bool {
    matches!(written, TSType::TSNullKeyword(_) | TSType::TSUndefinedKeyword(_))
}

/// The `T` of `Name<T>`, for one of `names`.
pub(super) fn argument_of<'r, 'a>(written: &'r TSType<'a>, names: &[&str]) -> Option<&'r TSType<'a>> {
    let TSType::TSTypeReference(reference) = written else { return None };
    let TSTypeName::IdentifierReference(name) = &reference.type_name else { return None };
    reference.type_arguments.as_ref().filter(|_| names.contains(&name.name.as_str()))?.params.first()
}

/// The `T` of `T[]` and its other spellings.
pub(super) fn element_of<'r, 'a>(written: &'r TSType<'a>) -> Option<&'r TSType<'a>> {
    match written {
        TSType::TSArrayType(array) => Some(&array.element_type),
        TSType::TSTypeOperatorType(readonly) if readonly.operator == TSTypeOperatorOperator::Readonly => {
            element_of(&readonly.type_annotation)
        }
        _ => argument_of(written, &["Array", "ReadonlyArray"]),
    }
}

/// A value as [`Form::Literal`] writes it.
pub(super) fn literal(value: &Expression) -> Option<CompactString> {
    match value {
        Expression::StringLiteral(text) => Some(quoted(&text.value)),
        Expression::TemplateLiteral(template) => template.single_quasi().map(|text| quoted(&text)),
        Expression::NumericLiteral(number) => Some(number.value.to_string().into()),
        Expression::BooleanLiteral(boolean) => Some(boolean.value.to_string().into()),
        _ => None,
    }
}

fn quoted(text: &str) -> CompactString {
    ["\"", text, "\""].concat().into()
}
