//! Finds built-in types that accept far more than their names suggest.

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::syntax::Node;

pub const RULES: Rules = Rules { definitions: &[UNSAFE_FUNCTION_TYPE, BOXED_TYPE], check, ..Rules::NONE };

pub const UNSAFE_FUNCTION_TYPE: Definition = Definition {
    id: "unsafe-function-type",
    weight: 1.0,
    remedy: "write the signature, such as `() => void`",
    text: Explanation {
        summary: "the global `Function` as a type",
        why: "A `Function` can be called with any arguments, and returns `any`.",
        flagged: "function retry(task: Function) {}",
        instead: "function retry(task: () => void) {}",
    },
    ..Definition::DEFAULT
};

pub const BOXED_TYPE: Definition = Definition {
    id: "boxed-type",
    weight: 0.5,
    remedy: "use the lower-case type",
    text: Explanation {
        summary: "`Object`, `String`, `Number`, `Boolean`, `Symbol` or `BigInt` as a type",
        why: "These are the wrapper objects, not the primitives, and `Object` accepts nearly every value.",
        flagged: "function greet(name: String) {}",
        instead: "function greet(name: string) {}",
    },
    ..Definition::DEFAULT
};

#[inline]
fn check(node: Node, recorder: &mut Recorder) {
    let Node::GlobalType { name, span } = node else { return };
    match name {
        "Function" => _ = recorder.record(&UNSAFE_FUNCTION_TYPE, span),
        "Object" | "String" | "Number" | "Boolean" | "Symbol" | "BigInt" => _ = recorder.record(&BOXED_TYPE, span),
        _ => {}
    }
}

#[test]
fn a_local_type_of_the_same_name_is_another_type() {
    let code = "import type { Function } from 'ast'; let a: Function, b: globalThis.Function, c = <Object>(d: Object) => Number(d)";
    assert_eq!(super::found(code), ["unsafe-function-type: globalThis.Function"]);
}
