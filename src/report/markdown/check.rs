//! The gate's verdict, for a pull request.

use super::writer::{Markdown, escape};
use crate::report::content::Check;
use crate::report::content::check::{how_to_accept, lists, verdict};

pub fn render(Check { gate, changes }: &Check) -> String {
    let mut text = Markdown::new("tsharden check");
    text.block(&format!("**{}**", escape(&verdict(gate)))).paragraph(&changes.score_line());
    for (title, sentences) in lists(gate, changes) {
        text.titled_list(title, sentences);
    }
    if let Some(comment) = how_to_accept(gate) {
        changes.hatch_table(text.heading("New hatches"), &gate.hatches);
        text.block(&format!("To keep a hatch, say why on its line or the one above: `{comment}`"));
    }
    text.finish()
}
