//! Reports an exported function that takes several boolean flags.

use oxc_ast::ast::{Expression, FormalParameter, TSType};

use super::{Context, Definition, Rules};
use crate::support::Explanation;
use crate::syntax::{Callable, Node, TopLevelFunction, simple_type};

pub const RULES: Rules = Rules { definitions: &[BOOLEAN_PARAMETERS], check, ..Rules::NONE };

const BOOLEAN_PARAMETERS: Definition = Definition {
    id: "boolean-parameters",
    text: Explanation {
        summary: "an exported function with several boolean flags",
        why: "A call such as `save(true, false)` does not say what it means, and swapped flags compile.",
        flagged: "export function save(force: boolean, quiet: boolean): void {}",
        instead: "export function save(options: { force: boolean; quiet: boolean }): void {}",
    },
};

#[inline]
fn check(node: Node, context: &mut Context) {
    if let Node::TopLevelFunction(it @ TopLevelFunction { is_exported: true, has_other_signature: false, .. }) = node {
        check_function(context, it);
    }
}

fn check_function(context: &mut Context, function: &TopLevelFunction) {
    let is_boolean = |written: &TSType| matches!(simple_type::without_nullish(written), TSType::TSBooleanKeyword(_));
    let is_flag = |it: &&FormalParameter| match simple_type::annotated(&it.type_annotation) {
        Some(written) => is_boolean(written),
        None => matches!(it.initializer.as_deref(), Some(Expression::BooleanLiteral(_))),
    };
    let Callable { name, parameters, result, .. } = function.callable;
    let names = parameters.items.iter().filter(is_flag).filter_map(|it| it.pattern.get_identifier_name());
    let flags: Vec<&str> = names.map(|name| name.as_str()).filter(|name| name.len() > 1 && *name != "value").collect();
    // If a function maps only booleans to a boolean, its parameters are data and not flags.
    let is_logic = flags.len() == parameters.items.len() && result.is_some_and(is_boolean);
    if flags.len() > 1 && !is_logic {
        let problem = format!("`{name}` takes {} boolean flags", flags.len());
        let remedy = format!("take an object, `{{ {} }}`, so that calls name them", flags.join(", "));
        context.note(&BOOLEAN_PARAMETERS, function.name_span, problem, remedy);
    }
}

#[test]
fn defaults_count_and_logic_does_not() {
    let code = "export function save(force = false, quiet?: boolean) {}
        export function xor(left: boolean, right: boolean): boolean {}";
    assert_eq!(super::problems(&BOOLEAN_PARAMETERS, code), ["`save` takes 2 boolean flags"]);
}
