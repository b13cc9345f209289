//! The layout and the elements that the HTML pages share.

use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

use crate::history::Scores;
use crate::report::content::phrases;

use crate::support::words::printable;

const STYLE: &str = include_str!("assets/report.css");
/// The content security policy. It blocks all network requests, even if some text escapes as markup.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// Escapes the invisible characters in a user's text.
pub fn visible(raw: impl AsRef<str>) -> String {
    printable(raw.as_ref()).into_owned()
}

/// Renders a message, with the parts in backticks as code.
pub fn prose(raw: impl AsRef<str>) -> Markup {
    let text = visible(raw);
    if text.matches('`').count() % 2 == 1 {
        return text.render();
    }
    html! { @for (index, part) in text.split('`').enumerate() { @if index % 2 == 1 { code { (part) } } @else { (part) } } }
}

/// Renders a list, or nothing if there are no items.
pub fn list(class: &str, items: impl IntoIterator<Item = impl Render>) -> Markup {
    let mut items = items.into_iter().peekable();
    html! { @if items.peek().is_some() { ul class=(class) { @for item in items { li { (item) } } } } }
}

/// Renders a table in a frame that scrolls sideways, also with the keyboard.
pub fn table(label: &str, class: &str, head: Markup, body: Markup) -> Markup {
    html! {
        .frame tabindex="0" role="region" aria-label=(label) {
            table class=(class) { thead { tr { (head) } } tbody { (body) } }
        }
    }
}

pub fn grade_chip(Scores { total, max, .. }: Scores) -> Markup {
    html! { span.chip.(grade_class(total, max)) { (phrases::grade_sign(total, max)) } }
}

fn grade_class(low: f64, high: f64) -> String {
    phrases::known_grade(low, high).map_or("grade-unknown".to_owned(), |grade| format!("grade-{grade}"))
}

/// Renders the ring with the grade, and the config and code scores beside it.
pub fn hero(
    Scores { total, max, config, code }: Scores,
    config_high: f64,
    expectation: Option<String>,
    facts: impl Iterator<Item = String>,
) -> Markup {
    let half = |name: &str, meaning: &str, low: f64, high: f64| {
        html! {
            .half {
                span { b { (name) } " " small { (meaning) } }
                b { (phrases::range(low, high)) }
                .meter { i.possible style=(format!("width:{high:.1}%")) {} i style=(format!("width:{low:.1}%")) {} }
            }
        }
    };
    html! {
        .hero.card {
            .ring.(grade_class(total, max)).range[max > total] style=(format!("--score:{total};--max:{max}")) {
                strong { (phrases::grade_sign(total, max)) }
                span { (phrases::range(total, max)) }
            }
            .halves {
                @if let Some(line) = expectation { p.expected { (prose(line)) } }
                (half("Config", "compiler flags that are on", config, config_high))
                (half("Code", "higher with fewer escape hatches", code, code))
                (list("facts", facts.map(visible)))
            }
        }
    }
}

#[derive(Default)]
pub struct Document {
    /// The title and the body of each section.
    sections: Vec<(String, Markup)>,
}

impl Document {
    /// Adds a section, unless its body is empty.
    pub fn section(&mut self, title: &str, note: Option<&str>, body: Markup) {
        if !body.0.is_empty() {
            self.sections
                .push((title.to_owned(), html! { @if let Some(note) = note { p.note { (prose(note)) } } (body) }));
        }
    }

    pub fn finish(self, name: &str, subtitle: &str, opening: Markup) -> String {
        let id = |title: &str| title.to_lowercase().replace(' ', "-");
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    link rel="icon" href="data:,";
                    title { (visible(name)) " · tsharden" }
                    style { "\n" (PreEscaped(STYLE)) }
                }
                body {
                    header {
                        div { h1 { (visible(name)) } p { (visible(subtitle)) } }
                        nav aria-label="Sections" { @for (title, _) in &self.sections { a href={ "#" (id(title)) } { (title) } } }
                    }
                    main {
                        (opening)
                        @for (title, body) in &self.sections { "\n" section id=(id(title)) { h2 { (title) } (body) } }
                    }
                    footer { "Made by tsharden " (env!("CARGO_PKG_VERSION")) }
                }
            }
        };
        page.into_string() + "\n"
    }
}
