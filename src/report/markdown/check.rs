//! Renders the result of `check` for a pull request.

use super::changes::hatch_table;
use super::writer::{Markdown, escape};
use crate::report::content::Check;
use crate::report::content::check::{
    HOW_TO_KEEP_A_HATCH, how_to_accept, how_to_accept_losses, lists, remarks, verdict,
};
use crate::support::words::printable;

pub fn render(Check { gate, changes }: &Check) -> String {
    let mut text = Markdown::new("tsharden check");
    text.block(&format!("**{}**", escape(&verdict(gate)))).paragraph(&changes.score_line());
    remarks(gate, changes).iter().for_each(|remark| _ = text.paragraph(remark));
    for (title, sentences) in lists(gate, changes) {
        text.titled_list(title, sentences);
    }
    if let Some((advice, lines)) = how_to_accept_losses(gate, changes) {
        // An indented code block is used, because no character in a path can end it.
        let code: Vec<String> = lines.iter().map(|line| format!("    {}", printable(line))).collect();
        text.paragraph(&advice).block(&code.join("\n"));
    }
    hatch_table(&mut text, "New hatches", changes, &gate.hatches);
    if let Some(comment) = how_to_accept(gate) {
        text.block(&format!("{HOW_TO_KEEP_A_HATCH} `{comment}`"));
    }
    text.finish()
}
