//! Names that stand for a domain concept, such as `userId` or `email`.

use compact_str::CompactString;
use oxc_ast::ast::TSType;
use oxc_span::Span;

use super::{Context, Form, Purpose, form};
use crate::support::words::{capitalised, is_listed};

#[derive(Debug)]
pub struct Concept {
    /// In camel case, without words such as "old" or "parent".
    pub name: CompactString,
    pub is_id: bool,
    /// The offset of the signature or type that holds it.
    pub holder: u32,
    pub is_parameter: bool,
}

#[derive(Clone, Copy)]
pub enum Holder {
    Signature(Span),
    Type(Span),
}

pub fn check<'a>(context: &mut Context<'_, 'a>, name: &str, written: &TSType<'a>, span: Span, holder: Holder) {
    let written = form::without_nullish(written);
    let (written, name) = match form::element_of(written) {
        Some(element) => (element, name.strip_suffix('s').unwrap_or(name)),
        None => (written, name),
    };
    let may_be_primitive = match written {
        TSType::TSTypeReference(reference) => reference.type_arguments.is_none(),
        other => matches!(other, TSType::TSStringKeyword(_) | TSType::TSNumberKeyword(_)),
    };
    let Some((name, is_id)) = may_be_primitive.then(|| concept_of(name)).flatten() else { return };
    let (Holder::Signature(whole) | Holder::Type(whole)) = holder;
    let is_parameter = matches!(holder, Holder::Signature(_));
    let form = Form::of(written, context);
    context.ask(form, None, span, Purpose::Concept(Concept { name, is_id, holder: whole.start, is_parameter }));
}

/// The name's last word, and what stands before it.
pub fn split_last_word(name: &str) -> (&str, &str) {
    let bytes = name.as_bytes();
    let starts_word =
        |at: &usize| bytes[at - 1] == b'_' || (bytes[*at].is_ascii_uppercase() && !bytes[at - 1].is_ascii_uppercase());
    name.split_at((1..bytes.len()).rev().find(starts_word).unwrap_or(0))
}

/// The concept, and whether it is a kind of id.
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

/// These tell two ids of one kind apart.
fn is_qualifier(word: &str) -> bool {
    const WORDS: &str = "from to old new parent child source target current previous prev next other selected active \
                         default first last initial original max min start end root own my this base existing unique \
                         src dest destination left right before after expected actual preferred fallback raw";
    is_listed(word, WORDS)
}

/// Handles that the platform gives out, ids in markup, and words that name no entity.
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
