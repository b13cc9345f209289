//! A standalone SVG of the grade and the score.

use super::content::phrases;
use super::format::Format;
use crate::history::Scores;

pub const FORMAT: Format = Format {
    audit: Some(|it, _| render(Some(it.shown_score().into()), it.expectation())),
    check: Some(|it, _| render(it.gate.comparison.new.scores, None)),
    ..Format::named("badge")
};

const LABEL: &str = "tsharden";
const LABEL_WIDTH: usize = 62;
/// The average width of a character in Verdana at 11 pixels. `textLength` makes the text fit any other font.
const CHARACTER_WIDTH: usize = 7;

fn render(scores: Option<Scores>, expectation: Option<String>) -> String {
    let grade = scores.and_then(|it| phrases::known_grade(it.total, it.max));
    let colour = match grade {
        None => "#6a737d",
        Some('A') => "#1a7f37",
        Some('B') => "#4d7c0f",
        Some('C') => "#9a6700",
        Some('D') => "#bc4c00",
        Some(_) => "#cf222e",
    };
    let score = scores.map_or("no grade".to_owned(), |it| phrases::range(it.total, it.max));
    let words = [grade.map(String::from), Some(score), expectation.as_ref().map(|_| "expected".to_owned())];
    let value = words.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let remark = maud::html! { @if let Some(line) = expectation { ". " (line) } }.into_string();
    let text_width = value.len() * CHARACTER_WIDTH - value.matches([' ', '.', 't']).count() * 3;
    let (width, start) = (LABEL_WIDTH + text_width + 14, LABEL_WIDTH + 7);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="20" role="img" aria-label="{LABEL}: {value}">
  <title>{LABEL}: {value}{remark}</title>
  <clipPath id="round"><rect width="{width}" height="20" rx="3"/></clipPath>
  <g clip-path="url(#round)">
    <rect width="{width}" height="20" fill="{colour}"/>
    <rect width="{LABEL_WIDTH}" height="20" fill="#444d56"/>
  </g>
  <g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
    <text x="6" y="14" textLength="50">{LABEL}</text>
    <text x="{start}" y="14" textLength="{text_width}">{value}</text>
  </g>
</svg>
"##
    )
}
