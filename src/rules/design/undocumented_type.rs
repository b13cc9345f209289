//! Reports the number of exported types that have no doc comment.

use super::{Advice, Context, Definition, FileDesign, Location, Review, Rules};
use crate::support::Explanation;
use crate::support::words::{count, grouped};
use crate::syntax::Node;
use crate::tree::lines::Position;

pub const RULES: Rules = Rules { definitions: &[UNDOCUMENTED_TYPE], check, review };

const UNDOCUMENTED_TYPE: Definition = Definition {
    id: "undocumented-type",
    text: Explanation {
        summary: "exported types with no doc comment",
        why: "Editors show the comment wherever the type is used. This rule reports one count for the whole audit.",
        flagged: "export type Cents = number;",
        instead: "/** An amount in the currency's smallest unit. */\nexport type Cents = number;",
    },
};

struct Documented;
struct Undocumented(Position);

#[inline]
fn check(node: Node, context: &mut Context) {
    match node {
        Node::ExportedType { is_documented: true, .. } => context.remember(Documented),
        Node::ExportedType { name, .. } => context.remember(Undocumented(context.cursor.position(name))),
        _ => {}
    }
}

fn review(files: &[FileDesign], review: &mut Review) {
    let locations = files.iter().flat_map(|file| file.facts().map(|Undocumented(at)| Location::new(file.path, *at)));
    let locations: Vec<Location> = locations.collect();
    let Some(first) = locations.first().cloned() else { return };
    let exported = locations.len() + files.iter().map(|file| file.facts::<Documented>().count()).sum::<usize>();
    let problem = format!("no doc comment on {} of {}", grouped(locations.len()), count(exported, "exported type"));
    review.advice.push(Advice {
        locations,
        ..Advice::new(&UNDOCUMENTED_TYPE, first, problem, "start with the types that are used most")
    });
}

#[test]
fn only_an_attached_doc_comment_counts() {
    let code = "/** A. */\n// lint\nexport type A = 1;\n// B.\nexport type B = 1;\ntype C = 1;";
    assert_eq!(super::problems(&UNDOCUMENTED_TYPE, code), ["no doc comment on 1 of 2 exported types"]);
}
