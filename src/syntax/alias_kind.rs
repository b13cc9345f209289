//! Classifies a type alias from its syntax as `any`, a brand, or a reference to other types.

use oxc_ast::ast::{TSSignature, TSType, TSTypeName, TSTypeReference};

/// Generic helpers that libraries offer for brands.
const BRAND_HELPERS: [&str; 8] = ["Brand", "Branded", "BRAND", "$brand", "Opaque", "Tagged", "Nominal", "Flavor"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AliasKind {
    Any,
    Brand,
    /// A reference to another type, or a union that has some. The numbers are indices into `TypeNames::targets`.
    Named(Vec<u32>),
}

impl AliasKind {
    pub fn targets(&self) -> &[u32] {
        if let Self::Named(targets) = self { targets } else { &[] }
    }
}

/// Classifies the type of an alias. `refer` turns a name into a handle, and returns `None` for a type parameter.
pub fn of<'r, 'a>(
    written: &'r TSType<'a>,
    refer: &mut dyn FnMut(&'r TSTypeName<'a>) -> Option<u32>,
) -> Option<AliasKind> {
    let written = written.without_parenthesized();
    let members = match written {
        TSType::TSUnionType(union) => union.types.as_slice(),
        _ if is_brand(written) => return Some(AliasKind::Brand),
        _ => std::slice::from_ref(written),
    };
    let mut named = Vec::new();
    for member in members.iter().map(TSType::without_parenthesized) {
        match member {
            TSType::TSAnyKeyword(_) => return Some(AliasKind::Any),
            TSType::TSTypeReference(reference) => named.extend(refer(&reference.type_name)),
            _ => {}
        }
    }
    (!named.is_empty()).then_some(AliasKind::Named(named))
}

pub fn last_name<'a>(name: &TSTypeName<'a>) -> &'a str {
    match name {
        TSTypeName::IdentifierReference(plain) => plain.name.as_str(),
        TSTypeName::QualifiedName(qualified) => qualified.right.name.as_str(),
        TSTypeName::ThisExpression(_) => "this",
    }
}

pub fn is_brand_helper(reference: &TSTypeReference) -> bool {
    reference.type_arguments.is_some() && BRAND_HELPERS.contains(&last_name(&reference.type_name))
}

pub fn is_brand(written: &TSType) -> bool {
    let parts = match written {
        TSType::TSTypeReference(reference) => return is_brand_helper(reference),
        TSType::TSIntersectionType(intersection) => &intersection.types,
        _ => return false,
    };
    // No real string has extra properties, so anything that is intersected with a primitive is a brand tag.
    let has_primitive = parts.iter().any(is_primitive);
    parts.iter().any(|part| match part {
        TSType::TSTypeLiteral(literal) if has_primitive => !literal.members.is_empty(),
        TSType::TSTypeLiteral(literal) => matches!(literal.members.as_slice(), [only] if is_mark(only)),
        TSType::TSTypeReference(reference) => {
            let is_generic_narrowing = reference.type_arguments.is_none() && last_name(&reference.type_name).len() <= 2;
            is_brand_helper(reference) || (has_primitive && !is_generic_narrowing)
        }
        _ => false,
    })
}

pub fn is_primitive(written: &TSType) -> bool {
    matches!(written, TSType::TSStringKeyword(_) | TSType::TSNumberKeyword(_) | TSType::TSBigIntKeyword(_))
}

fn is_mark(member: &TSSignature) -> bool {
    let TSSignature::TSPropertySignature(property) = member else { return false };
    let name = match &property.key {
        oxc_ast::ast::PropertyKey::Identifier(symbol) => symbol.name.as_str().into(),
        key => key.static_name().unwrap_or_default(),
    };
    let lower = name.to_lowercase();
    let is_hidden = property.computed || lower.starts_with('_');
    is_hidden
        && ["brand", "opaque", "nominal", "flavor", "__tag", "__type"].iter().any(|word| lower.contains(word))
        && lower != "__typename"
}
