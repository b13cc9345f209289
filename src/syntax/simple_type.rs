//! A simplified type, which keeps only what the advice rules need.

use compact_str::CompactString;
use oxc_ast::ast::*;

use super::names::Binder;
use crate::tree::lines::{Lines, Position};

/// The depth below which a type becomes [`SimpleType::Other`].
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
pub enum SimpleType {
    Primitive(Primitive),
    Literal(Value),
    Nullish,
    /// A named type, as an index into `TypeNames::targets`.
    Named(u32),
    Union(Box<[SimpleType]>),
    /// An object type, with its own members and the types that it extends or is intersected with.
    Object(Box<[Member]>, Box<[SimpleType]>),
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// A string in double quotes, a number or a boolean.
    Written(CompactString),
    EnumMember(CompactString),
}

impl Value {
    pub fn text(&self) -> &str {
        let (Self::Written(text) | Self::EnumMember(text)) = self;
        text
    }
}

/// The context that is needed to convert an AST type to a [`SimpleType`].
pub struct Reader<'c, 'a> {
    pub binder: &'c mut Binder<'a>,
    pub text: &'a str,
    pub lines: &'a Lines<'a>,
}

#[derive(Debug)]
pub struct Member {
    name_hash: u32,
    pub position: Position,
    pub simple_type: SimpleType,
}

impl Member {
    pub fn is_named(&self, name: &str) -> bool {
        self.name_hash == hash(name)
    }

    pub fn is_named_like(&self, other: &Self) -> bool {
        self.name_hash == other.name_hash
    }
}

/// Hashes a member's name. Storing the hash saves an allocation for each member.
fn hash(name: &str) -> u32 {
    xxhash_rust::xxh3::xxh3_64(name.as_bytes()) as u32
}

impl SimpleType {
    pub fn of<'a>(written: &TSType<'a>, reader: &mut Reader<'_, 'a>) -> Self {
        Self::within(written, reader, 0)
    }

    fn within<'a>(written: &TSType<'a>, reader: &mut Reader<'_, 'a>, depth: usize) -> Self {
        let mut all = |parts: &[TSType<'a>]| parts.iter().map(|part| Self::within(part, reader, depth + 1)).collect();
        match written.without_parenthesized() {
            _ if depth > MAX_DEPTH => Self::Other,
            TSType::TSStringKeyword(_) => Self::Primitive(Primitive::String),
            TSType::TSNumberKeyword(_) => Self::Primitive(Primitive::Number),
            TSType::TSNullKeyword(_) | TSType::TSUndefinedKeyword(_) => Self::Nullish,
            TSType::TSLiteralType(literal) => match &literal.literal {
                TSLiteral::StringLiteral(text) => Self::Literal(quoted(&text.value)),
                TSLiteral::NumericLiteral(number) => Self::Literal(written_as(number.value)),
                TSLiteral::BooleanLiteral(boolean) => Self::Literal(written_as(boolean.value)),
                _ => Self::Other,
            },
            TSType::TSUnionType(union) => Self::Union(all(&union.types)),
            TSType::TSIntersectionType(intersection) => Self::Object(Box::default(), all(&intersection.types)),
            TSType::TSTypeLiteral(literal) => Self::Object(members(&literal.members, reader, depth), Box::default()),
            TSType::TSTypeReference(reference) => Self::named(&reference.type_name, reader),
            _ => Self::Other,
        }
    }

    pub fn named<'a>(name: &TSTypeName<'a>, reader: &mut Reader<'_, 'a>) -> Self {
        reader.binder.refer(name, reader.text).map_or(Self::Other, Self::Named)
    }

    pub fn of_interface<'a>(it: &TSInterfaceDeclaration<'a>, reader: &mut Reader<'_, 'a>) -> Self {
        let bases = it.extends.iter().map(|base| Self::named(&base.type_name, reader)).collect();
        Self::Object(members(&it.body.body, reader, 0), bases)
    }

    /// Converts an enum to a union. If two members may have the same value, one `case` covers both, so the result is
    /// `Other`.
    pub fn of_enum(it: &TSEnumDeclaration) -> Self {
        let members = &it.body.members;
        let mut values: Vec<_> =
            members.iter().filter_map(|member| Some(literal(member.initializer.as_ref()?))).collect();
        let counts_on = members.iter().skip(1).all(|member| member.initializer.is_none());
        values.sort_unstable();
        values.dedup();
        let are_distinct = counts_on || (values.len() == members.len() && values.iter().all(Option::is_some));
        let member = |member: &TSEnumMember| Self::Literal(Value::EnumMember(member.id.static_name().as_str().into()));
        if are_distinct { Self::Union(members.iter().map(member).collect()) } else { Self::Other }
    }

    pub fn resolve_names(&mut self, target_of: &[Option<u32>]) {
        match self {
            Self::Named(handle) => *self = target_of[*handle as usize].map_or(Self::Other, Self::Named),
            Self::Union(parts) => parts.iter_mut().for_each(|part| part.resolve_names(target_of)),
            Self::Object(members, bases) => {
                members
                    .iter_mut()
                    .map(|member| &mut member.simple_type)
                    .chain(bases)
                    .for_each(|part| part.resolve_names(target_of));
            }
            _ => {}
        }
    }
}

fn members<'a>(signatures: &[TSSignature<'a>], reader: &mut Reader<'_, 'a>, depth: usize) -> Box<[Member]> {
    let member = |(name, property, written): (&str, &TSPropertySignature, &TSType<'a>)| {
        let simple_type = if !matches!(written, TSType::TSTypeLiteral(_)) {
            SimpleType::within(written, reader, depth + 1)
        } else {
            SimpleType::Other
        };
        let position = reader.lines.position(property.span.start as usize);
        Member { name_hash: hash(name), position, simple_type }
    };
    properties(signatures).map(member).collect()
}

/// Iterates over the properties that have a plain name and a type.
pub fn properties<'r, 'a>(
    signatures: &'r [TSSignature<'a>],
) -> impl Iterator<Item = (&'a str, &'r TSPropertySignature<'a>, &'r TSType<'a>)> + Clone {
    signatures.iter().filter_map(|signature| match signature {
        TSSignature::TSPropertySignature(property) => {
            Some((key_name(&property.key)?, &**property, annotated(&property.type_annotation)?))
        }
        _ => None,
    })
}

pub fn key_name<'a>(key: &PropertyKey<'a>) -> Option<&'a str> {
    match key {
        PropertyKey::StaticIdentifier(name) => Some(name.name.as_str()),
        PropertyKey::PrivateIdentifier(name) => Some(name.name.as_str()),
        PropertyKey::StringLiteral(name) => Some(name.value.as_str()),
        _ => None,
    }
}

pub fn annotated<'r, 'a>(
    annotation: &'r Option<oxc_allocator::Box<'a, TSTypeAnnotation<'a>>>,
) -> Option<&'r TSType<'a>> {
    annotation.as_ref().map(|annotation| annotation.type_annotation.without_parenthesized())
}

/// Returns the `T` of `T | null | undefined`. Any other type is returned unchanged.
pub fn without_nullish<'r, 'a>(written: &'r TSType<'a>) -> &'r TSType<'a> {
    let TSType::TSUnionType(union) = written else { return written };
    let mut present = union.types.iter().filter(|part| !is_nullish(part));
    present.next().filter(|_| present.next().is_none()).unwrap_or(written)
}

pub fn is_nullish(written: &TSType) -> bool {
    matches!(written, TSType::TSNullKeyword(_) | TSType::TSUndefinedKeyword(_))
}

/// Returns the `T` of `Name<T>`, if `Name` is one of `names`.
pub fn argument_of<'r, 'a>(written: &'r TSType<'a>, names: &[&str]) -> Option<&'r TSType<'a>> {
    let TSType::TSTypeReference(reference) = written else { return None };
    let TSTypeName::IdentifierReference(name) = &reference.type_name else { return None };
    reference.type_arguments.as_ref().filter(|_| names.contains(&name.name.as_str()))?.params.first()
}

/// Returns the `T` of `T[]`, `readonly T[]`, `Array<T>` or `ReadonlyArray<T>`.
pub fn element_of<'r, 'a>(written: &'r TSType<'a>) -> Option<&'r TSType<'a>> {
    match written {
        TSType::TSArrayType(array) => Some(&array.element_type),
        TSType::TSTypeOperatorType(readonly) if readonly.operator == TSTypeOperatorOperator::Readonly => {
            element_of(&readonly.type_annotation)
        }
        _ => argument_of(written, &["Array", "ReadonlyArray"]),
    }
}

pub fn literal(value: &Expression) -> Option<Value> {
    match value {
        Expression::StringLiteral(text) => Some(quoted(&text.value)),
        Expression::TemplateLiteral(template) => template.single_quasi().map(|text| quoted(&text)),
        Expression::NumericLiteral(number) => Some(written_as(number.value)),
        Expression::BooleanLiteral(boolean) => Some(written_as(boolean.value)),
        _ => None,
    }
}

fn quoted(text: &str) -> Value {
    Value::Written(["\"", text, "\""].concat().into())
}

fn written_as(value: impl ToString) -> Value {
    Value::Written(value.to_string().into())
}
