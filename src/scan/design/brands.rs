//! Brands, and the ways in which one protects nothing.

use compact_str::CompactString;
use oxc_ast::ast::{TSSignature, TSType, TSTypeAliasDeclaration};
use oxc_span::GetSpan;

use super::{Context, form};
use crate::advice::AdviceRule;
use crate::scan::shape;
use crate::tree::lines::Position;

/// A brand whose tag is a literal.
#[derive(Debug)]
pub struct Tag {
    pub name: CompactString,
    /// Its whole definition, without blanks and quotes.
    pub definition: CompactString,
    /// Its key is a symbol, or it has a base or helper that may be another one in another file.
    pub is_local: bool,
    pub position: Position,
}

pub fn check<'a>(context: &mut Context<'_, 'a>, alias: &TSTypeAliasDeclaration<'a>) {
    let (name, written) = (alias.id.name.as_str(), alias.type_annotation.without_parenthesized());
    if !shape::is_brand(written) {
        return;
    }
    let parts = if let TSType::TSIntersectionType(joined) = written {
        &joined.types[..]
    } else {
        std::slice::from_ref(written)
    };
    let members =
        parts.iter().flat_map(|part| if let TSType::TSTypeLiteral(it) = part { &it.members[..] } else { &[] });
    let marks = members.filter_map(|it| if let TSSignature::TSPropertySignature(it) = it { Some(it) } else { None });
    let helper_arguments = parts.iter().flat_map(|part| match part {
        TSType::TSTypeReference(it) if shape::is_brand_helper(it) => {
            it.type_arguments.as_ref().map_or(&[][..], |all| &all.params)
        }
        _ => &[],
    });
    let mut values =
        marks.clone().filter_map(|mark| form::annotated(&mark.type_annotation)).chain(helper_arguments.clone());

    // `string & { _?: never }` only keeps a union's suggestions alive, and a flavour is optional on purpose.
    let source = context.collector.source(written.span());
    if values.clone().any(|value| matches!(value, TSType::TSNeverKeyword(_))) && marks.clone().all(|mark| mark.optional)
    {
        return;
    }
    context.design.brands += u32::from(alias.type_parameters.is_none());
    let has_other_mark = parts.len() > 2 || helper_arguments.count() > 0;
    let is_flavour = || [name, source].iter().any(|text| text.to_lowercase().contains("flavo"));
    if let Some(mark) =
        marks.clone().next().filter(|_| marks.clone().all(|mark| mark.optional) && !has_other_mark && !is_flavour())
    {
        let fault = format!("the mark of `{name}` is optional, so any plain value passes for one");
        return context.note(AdviceRule::WeakBrand, mark.span, fault, "remove the `?`");
    }
    if alias.type_parameters.is_none() && values.any(|value| matches!(value, TSType::TSLiteralType(_))) {
        let is_local = marks.clone().any(|mark| mark.computed)
            || !["string", "number", "bigint"].iter().any(|primitive| source.contains(primitive));
        let definition = source.replace("readonly", "").replace(|c: char| c.is_whitespace() || "'\";,".contains(c), "");
        let position = context.position(alias.id.span);
        context.design.tags.push(Tag { name: name.into(), definition: definition.into(), is_local, position });
    }
}
