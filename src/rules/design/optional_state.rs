//! Reports an object type that has the fields of all its states at once.

use oxc_ast::ast::{TSSignature, TSType};
use oxc_span::Span;

use super::{Context, Definition, Rules};
use crate::support::Explanation;
use crate::syntax::{Node, simple_type};

pub const RULES: Rules = Rules { definitions: &[OPTIONAL_STATE], check, ..Rules::NONE };

const OPTIONAL_STATE: Definition = Definition {
    id: "optional-state",
    text: Explanation {
        summary: "a status beside optional `data` and `error`",
        why: "The type allows states that cannot happen, such as success without data, so every reader must \
              check or assert.",
        flagged: "type Result = { isLoading: boolean; data?: string; error?: Error };",
        instead: "type Result =\n  | { status: \"loading\" }\n  | { status: \"done\"; data: string }\n  \
                  | { status: \"failed\"; error: Error };",
    },
};

#[inline]
fn check(node: Node, context: &mut Context) {
    if let Node::Members { members, span } = node {
        check_members(context, members, span);
    }
}

fn check_members(context: &mut Context, members: &[TSSignature], span: Span) {
    let optional = |names: &[&str]| {
        simple_type::properties(members).find_map(|(name, property, written)| {
            let is_nullable =
                || matches!(written, TSType::TSUnionType(union) if union.types.iter().any(simple_type::is_nullish));
            // `data?: never` marks a member of a union that is discriminated already.
            let is_absent = || simple_type::is_nullish(written) || matches!(written, TSType::TSNeverKeyword(_));
            let is_other = || matches!(written, TSType::TSFunctionType(_) | TSType::TSBooleanKeyword(_));
            (names.contains(&name) && (property.optional || is_nullable()) && !is_absent() && !is_other())
                .then_some(name)
        })
    };
    let Some(error) = optional(&["error", "err", "errorMessage"]) else { return };
    let Some(data) = optional(&["data", "result", "response", "payload"]) else { return };
    let status = simple_type::properties(members).find(|(name, _, written)| match *name {
        "status" | "state" | "phase" => {
            matches!(written, TSType::TSStringKeyword(_) | TSType::TSUnionType(_) | TSType::TSTypeReference(_))
        }
        "loading" | "isLoading" | "pending" | "isPending" | "isFetching" | "success" | "isSuccess" | "ok" => {
            matches!(written, TSType::TSBooleanKeyword(_))
        }
        _ => false,
    });
    // A base holds what the members of a union share, and each of them narrows it.
    if let Some((status, ..)) = status.filter(|_| !context.cursor.scope_name().contains("Base")) {
        let problem = format!("`{status}` is declared beside optional `{data}` and `{error}`");
        let remedy = format!("write a union with one member for each state, where `{data}` and `{error}` are required");
        context.note(&OPTIONAL_STATE, span, problem, remedy);
    }
}

#[test]
fn a_member_of_a_discriminated_union_is_fine() {
    let code = "interface A { ok: boolean; data: B | null; error?: Error } type C = { status: S; data?: never; error?: Error }";
    assert_eq!(super::problems(&OPTIONAL_STATE, code), ["`ok` is declared beside optional `data` and `error`"]);
}
