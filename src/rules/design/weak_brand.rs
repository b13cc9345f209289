//! Counts brands, and reports those that protect nothing.

use std::collections::BTreeMap;

use compact_str::CompactString;
use oxc_ast::ast::{TSSignature, TSType, TSTypeAliasDeclaration};
use oxc_span::GetSpan;

use super::{Advice, Context, Definition, FileDesign, Location, Review, Rules};
use crate::support::Explanation;
use crate::syntax::{Node, alias_kind, simple_type};
use crate::tree::lines::Position;
use crate::tree::path;

pub const RULES: Rules = Rules { definitions: &[WEAK_BRAND], check, review };

const WEAK_BRAND: Definition = Definition {
    id: "weak-brand",
    text: Explanation {
        summary: "a brand that protects nothing",
        why: "If the tag is optional, any plain value satisfies the brand. If two brands have the same tag, they are \
              the same type.",
        flagged: "type UserId = string & { readonly __brand?: \"UserId\" };",
        instead: "type UserId = string & { readonly __brand: \"UserId\" };",
    },
};

struct Brand;

/// A brand whose tag is a literal.
struct Tag {
    name: CompactString,
    /// The brand's definition, without whitespace and quotes.
    definition: CompactString,
    /// Whether the same text could mean another type in another file, because it uses a symbol key or a named base.
    is_local: bool,
    position: Position,
}

#[inline]
fn check(node: Node, context: &mut Context) {
    if let Node::Alias(alias) = node
        && alias_kind::is_brand(alias.type_annotation.without_parenthesized())
    {
        check_brand(context, alias);
    }
}

fn check_brand(context: &mut Context, alias: &TSTypeAliasDeclaration) {
    let (name, written) = (alias.id.name.as_str(), alias.type_annotation.without_parenthesized());
    let parts = if let TSType::TSIntersectionType(joined) = written {
        &joined.types[..]
    } else {
        std::slice::from_ref(written)
    };
    let members =
        parts.iter().flat_map(|part| if let TSType::TSTypeLiteral(it) = part { &it.members[..] } else { &[] });
    let marks = members.filter_map(|it| if let TSSignature::TSPropertySignature(it) = it { Some(it) } else { None });
    let helper_arguments = parts.iter().flat_map(|part| match part {
        TSType::TSTypeReference(it) if alias_kind::is_brand_helper(it) => {
            it.type_arguments.as_ref().map_or(&[][..], |all| &all.params)
        }
        _ => &[],
    });
    let mut values =
        marks.clone().filter_map(|mark| simple_type::annotated(&mark.type_annotation)).chain(helper_arguments.clone());
    // `string & { _?: never }` only keeps a union's suggestions alive, and a flavour is optional on purpose.
    let (source, is_optional) = (context.cursor.source(written.span()), marks.clone().all(|mark| mark.optional));
    if is_optional && values.clone().any(|value| matches!(value, TSType::TSNeverKeyword(_))) {
        return;
    }
    if alias.type_parameters.is_none() {
        context.remember(Brand);
    }
    let has_other_mark = parts.len() > 2 || helper_arguments.count() > 0;
    let is_flavour = || [name, source].iter().any(|text| text.to_lowercase().contains("flavo"));
    if let Some(mark) = marks.clone().next().filter(|_| is_optional && !has_other_mark && !is_flavour()) {
        let problem = format!("the tag of `{name}` is optional, so any plain value is accepted");
        return context.note(&WEAK_BRAND, mark.span, problem, "remove the `?`");
    }
    if alias.type_parameters.is_none() && values.any(|value| matches!(value, TSType::TSLiteralType(_))) {
        let is_local = marks.clone().any(|mark| mark.computed)
            || !["string", "number", "bigint"].iter().any(|primitive| source.contains(primitive));
        let definition = source.replace("readonly", "").replace(|c: char| c.is_whitespace() || "'\";,".contains(c), "");
        let position = context.cursor.position(alias.id.span);
        context.remember(Tag { name: name.into(), definition: definition.into(), is_local, position });
    }
}

/// Reports brands that share a tag. A copy under the same name is taken to be the same brand on purpose.
fn review(files: &[FileDesign], review: &mut Review) {
    review.inventory.brands = files.iter().map(|file| file.facts::<Brand>().count()).sum();
    let mut first_with = BTreeMap::new();
    for (file, tag) in files.iter().flat_map(|file| file.facts::<Tag>().map(move |tag| (file, tag))) {
        let key = (&tag.definition, file.project, tag.is_local.then_some(file.path));
        let (name, first_file) = *first_with.entry(key).or_insert((&tag.name, file.path));
        if *name != tag.name {
            let elsewhere =
                if first_file == file.path { String::new() } else { format!(" in {}", path::name_of(first_file)) };
            let problem = format!(
                "`{}` has the same tag as `{name}`{elsewhere}, so each is accepted in place of the other",
                tag.name
            );
            let (location, remedy) = (Location::new(file.path, tag.position), format!("tag it \"{}\"", tag.name));
            review.advice.push(Advice::new(&WEAK_BRAND, location, problem, remedy));
        }
    }
}

#[test]
fn a_shared_tag_is_weak_and_a_flavour_is_meant_to_be() {
    let code = "type A = string & { __brand: 'A' }; type B = string & { readonly __brand: \"A\" };
        type C = string & { __flavor?: 'C' }; type D = string & { _?: never };";
    assert_eq!(
        super::problems(&WEAK_BRAND, code),
        ["`B` has the same tag as `A`, so each is accepted in place of the other"]
    );
}
