//! Counts the domain concepts that have a primitive type, and reports the ids among them that can be mixed up.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use compact_str::CompactString;
use oxc_ast::ast::{ClassElement, TSType};
use oxc_span::Span;

use super::words::split_last_word;
use super::{Advice, Context, Definition, FileDesign, Location, PrimitiveUse, ResolvedType, Review, Rules};
use crate::support::Explanation;
use crate::support::words::{capitalised, count, is_listed};
use crate::syntax::Node;
use crate::syntax::simple_type::{self, Primitive};

pub const RULES: Rules = Rules { definitions: &[UNBRANDED_ID], check, review };

const UNBRANDED_ID: Definition = Definition {
    id: "unbranded-id",
    text: Explanation {
        summary: "ids of several kinds, all plain `string` or `number`",
        why: "An order's id is accepted where a user's id is expected, so swapped arguments compile. Each kind of id \
              is reported once, if it appears beside another kind in a signature or a type.",
        flagged: "export function cancel(userId: string, orderId: string): void {}",
        instead: "type UserId = string & { readonly __brand: \"UserId\" };\n\
                  type OrderId = string & { readonly __brand: \"OrderId\" };\n\
                  export function cancel(userId: UserId, orderId: OrderId): void {}",
    },
};

/// The number of sibling ids that are searched for another kind, so that a huge type does not take quadratic time.
const MAX_NEIGHBOURS: usize = 32;

struct Concept {
    /// The concept's name in camel case, without qualifiers such as "old" or "parent".
    name: CompactString,
    is_id: bool,
    /// The offset of the signature or the type that contains the name.
    parent: u32,
    is_parameter: bool,
}

#[derive(Clone, Copy)]
enum Parent {
    Signature(Span),
    Type(Span),
}

#[inline]
fn check<'a>(node: Node<'_, 'a>, context: &mut Context<'_, 'a>) {
    match node {
        Node::Members { members, span } => {
            for (name, property, written) in simple_type::properties(members) {
                check_name(context, name, written, property.span, Parent::Type(span));
            }
        }
        Node::Class(it) => {
            for element in &it.body.body {
                if let ClassElement::PropertyDefinition(field) = element
                    && let Some((name, written)) =
                        simple_type::key_name(&field.key).zip(simple_type::annotated(&field.type_annotation))
                {
                    check_name(context, name, written, field.span, Parent::Type(it.span));
                }
            }
        }
        Node::Parameters(all) => {
            for it in &all.items {
                if let Some((written, name)) =
                    simple_type::annotated(&it.type_annotation).zip(it.pattern.get_identifier_name())
                {
                    check_name(context, name.as_str(), written, it.span, Parent::Signature(all.span));
                }
            }
        }
        _ => {}
    }
}

fn check_name<'a>(context: &mut Context<'_, 'a>, name: &str, written: &TSType<'a>, span: Span, parent: Parent) {
    let written = simple_type::without_nullish(written);
    let (written, name) = match simple_type::element_of(written) {
        Some(element) => (element, name.strip_suffix('s').unwrap_or(name)),
        None => (written, name),
    };
    let may_be_primitive = match written {
        TSType::TSTypeReference(reference) => reference.type_arguments.is_none(),
        other => matches!(other, TSType::TSStringKeyword(_) | TSType::TSNumberKeyword(_)),
    };
    let Some((name, is_id)) = may_be_primitive.then(|| concept_of(name)).flatten() else { return };
    let (Parent::Signature(whole) | Parent::Type(whole)) = parent;
    let is_parameter = matches!(parent, Parent::Signature(_));
    context.ask_type(written, None, span, Concept { name, is_id, parent: whole.start, is_parameter });
}

/// A use of a concept, with the path of its file and its location.
type Use<'a> = (&'a Concept, &'a str, Location);

fn review(files: &[FileDesign], review: &mut Review) {
    let mut by_name: BTreeMap<(&str, Primitive), Vec<Use>> = BTreeMap::new();
    let mut ids_by_parent: BTreeMap<(&str, u32, Primitive), Vec<&str>> = BTreeMap::new();
    for file in files {
        for (concept, location, answer) in file.answered::<Concept>() {
            let ResolvedType::Primitive(primitive, _) = *answer else { continue };
            by_name.entry((&concept.name, primitive)).or_default().push((concept, file.path, location));
            if concept.is_id {
                ids_by_parent.entry((file.path, concept.parent, primitive)).or_default().push(&concept.name);
            }
        }
    }
    for ((name, primitive), locations) in by_name {
        let (plain, own_noun) = (primitive.name(), noun(name));
        let uses = PrimitiveUse { concept: name.to_owned(), primitive: plain.to_owned(), places: locations.len() };
        review.inventory.primitives.push(uses);
        let mixed = locations.iter().filter(|(concept, ..)| concept.is_id).filter_map(|(concept, file, location)| {
            let mut neighbours = ids_by_parent.get(&(*file, concept.parent, primitive))?.iter().take(MAX_NEIGHBOURS);
            Some((concept.is_parameter, location, neighbours.find(|other| noun(other) != own_noun)?))
        });
        // It points at a signature where that is possible, since swapped arguments are the likeliest mistake.
        if let Some((_, location, other)) = mixed.min_by_key(|(is_parameter, ..)| !is_parameter) {
            let problem = format!(
                "`{name}` is a plain `{plain}` in {}, and can be confused with `{other}` here",
                count(locations.len(), "place")
            );
            let advice = Advice::new(&UNBRANDED_ID, location.clone(), problem, remedy(name, plain));
            review
                .advice
                .push(Advice { locations: locations.into_iter().map(|(.., location)| location).collect(), ..advice });
        }
    }
    review.inventory.primitives.sort_by_key(|one| Reverse(one.places));
}

fn remedy(name: &str, plain: &str) -> String {
    let brand = capitalised(name);
    format!(
        "use `type {brand} = {plain} & {{ readonly __brand: \"{brand}\" }}` with \
         `const {name} = (id: {plain}): {brand} => id as {brand}`"
    )
}

/// Returns the last word before `Id`. So `createdByAdminId` and `deletedByAdminId` are one kind of id.
fn noun(concept: &str) -> String {
    let stem = concept.strip_suffix("Id").unwrap_or(concept);
    stem[stem.rfind(char::is_uppercase).unwrap_or(0)..].to_lowercase()
}

/// Returns the concept that a name stands for, and whether it is a kind of id.
fn concept_of(name: &str) -> Option<(CompactString, bool)> {
    let (mut rest, last) = split_last_word(name);
    let mut lower = [0; 9];
    let lower = lower.get_mut(..last.len())?;
    lower.copy_from_slice(last.as_bytes());
    lower.make_ascii_lowercase();
    let plain = |concept: &str| Some((concept.into(), false));
    match &*lower {
        b"id" => {}
        b"url" | b"href" => return plain("url"),
        b"ms" | b"millis" if !rest.is_empty() => return plain("milliseconds"),
        b"at" if rest.trim_end_matches('_').ends_with("ed") => return plain("timestamp"),
        b"email" | b"uri" | b"path" | b"price" | b"amount" | b"currency" | b"phone" | b"slug" | b"sku" | b"token"
        | b"timestamp" | b"date" | b"locale" | b"password" => return plain(&last.to_ascii_lowercase()),
        _ => return None,
    }
    let mut words = Vec::new();
    while !rest.trim_matches('_').is_empty() && words.len() < 8 {
        let (before, word) = split_last_word(rest.trim_matches('_'));
        words.push(word.to_ascii_lowercase());
        rest = before;
    }
    while words.last().is_some_and(|first| is_qualifier(first)) {
        words.pop();
    }
    if words.first().is_none_or(|noun| noun.len() < 2 || is_qualifier(noun) || is_technical(noun)) {
        return None;
    }
    let mut concept = words.pop()?;
    words.iter().rev().for_each(|word| concept += &capitalised(word));
    Some(((concept + "Id").into(), true))
}

/// Checks for a word that only distinguishes two ids of one kind, such as "old" and "new".
fn is_qualifier(word: &str) -> bool {
    const WORDS: &str = "from to old new parent child source target current previous prev next other selected active \
                         default first last initial original max min start end root own my this base existing unique \
                         src dest destination left right before after expected actual preferred fallback raw";
    is_listed(word, WORDS)
}

/// Checks for a word that names no domain entity, such as a timer handle or an id in markup.
fn is_technical(noun: &str) -> bool {
    const WORDS: &str = "timer timeout interval raf animation test html dom aria label description control input \
                         by for with as has is use get resolved normalized clean internal external local remote";
    is_listed(noun, WORDS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_and_qualifiers_give_one_concept() {
        for name in ["userId", "userID", "user_id", "USER_ID", "_userId", "oldUserId", "parent_user_id"] {
            assert_eq!(concept_of(name), Some(("userId".into(), true)), "{name}");
        }
        assert_eq!(concept_of("lineItemId"), Some(("lineItemId".into(), true)));
        assert_eq!(concept_of("createdAt"), Some(("timestamp".into(), false)));
        for name in ["id", "valid", "grid", "PAID", "parentId", "timeoutId", "i", "", "é_é", "format"] {
            assert_eq!(concept_of(name), None, "{name}");
        }
    }
}
