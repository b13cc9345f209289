//! Finds uses of an alias of `any`. The alias may be declared in another file.

use super::assertions::DOUBLE_ASSERTION;
use super::{Definition, Rules, SpecialType, SpecialTypeUse};
use crate::rules::{Finding, Rule, Signature};
use crate::support::Explanation;
use crate::syntax::Summary;

pub const RULES: Rules = Rules { definitions: &[ANY_ALIAS], check_special_type, ..Rules::NONE };

pub const ANY_ALIAS: Definition = Definition {
    id: "any-alias",
    weight: 2.0,
    variant: Some((3.0, "in an assertion")),
    remedy: "write the real type, or `unknown` and narrow it",
    text: Explanation {
        summary: "a use of an alias of `any`",
        why: "An alias such as `Todo` is `any` under a name that searches and linters do not see. Each use \
            counts, in other files too.",
        flagged: "type Todo = any;\nfunction send(message: Todo) {}",
        instead: "function send(message: unknown) {}",
    },
    ..Definition::DEFAULT
};

fn check_special_type(
    &SpecialTypeUse { type_use, special_type }: &SpecialTypeUse,
    assertion: Option<&mut Finding>,
    file: &Summary,
) -> Option<Finding> {
    let rule = (special_type == SpecialType::Any).then(|| Rule::from(&ANY_ALIAS))?;
    let Some(assertion) = assertion else {
        let signature = Signature::of_name(&file.types.targets[type_use.target as usize].name);
        return Some(Finding::new(rule, type_use.range, file.scopes[type_use.scope as usize].clone(), signature));
    };
    if !assertion.rule.is(&DOUBLE_ASSERTION) {
        (assertion.rule, assertion.weight) = (rule, ANY_ALIAS.variant_weight());
    }
    None
}

#[test]
fn an_assertion_to_an_alias_is_one_finding_and_weighs_as_much_as_as_any() {
    let code = b"let a: Todo = b as Todo, c = d as unknown as Todo";
    let scan =
        crate::rules::FileScan::of(code, crate::syntax::Language::TypeScript, crate::rules::Depth::Hatches, false);
    let special_type_uses: Vec<SpecialTypeUse> = scan
        .syntax
        .types
        .uses
        .iter()
        .map(|&type_use| SpecialTypeUse { type_use, special_type: SpecialType::Any })
        .collect();
    let found: Vec<_> =
        scan.findings("a.ts", &special_type_uses).0.iter().map(|it| (it.rule.id(), it.weight)).collect();
    assert_eq!(found, [("any-alias", 2.0), ("any-alias", 3.0), ("double-assertion", 3.0)]);
}
