//! Self-contained pages. Every piece of a user's text goes through [`text`] or [`prose`].

mod advice;
pub mod audit;
mod findings;
pub mod history;
mod map;
mod matrix;

use crate::history::Scores;
use crate::report::phrases;
use crate::score::grade;
use crate::support::words::printable;

const STYLE: &str = include_str!("assets/report.css");
/// Lets nothing be loaded or sent, even if some text were to get out as markup.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// Safe between tags and in a quoted attribute.
fn text(raw: impl AsRef<str>) -> String {
    let mut escaped = String::new();
    for letter in printable(raw.as_ref()).chars() {
        match letter {
            '&' | '<' | '>' | '"' | '\'' => escaped += &format!("&#{};", u32::from(letter)),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// A message, in which backticks mark code.
fn prose(raw: impl AsRef<str>) -> String {
    let parts: Vec<String> = raw.as_ref().split('`').map(text).collect();
    if parts.len().is_multiple_of(2) {
        return parts.join("`");
    }
    each(
        parts.into_iter().enumerate(),
        |(index, part)| if index % 2 == 1 { format!("<code>{part}</code>") } else { part },
    )
}

fn each<T>(items: impl IntoIterator<Item = T>, markup: impl FnMut(T) -> String) -> String {
    items.into_iter().map(markup).collect()
}

/// Nothing at all if there is no item.
fn list(class: &str, items: impl IntoIterator<Item = String>) -> String {
    let items = each(items, |item| format!("<li>{item}</li>"));
    if items.is_empty() { items } else { format!("<ul class='{class}'>{items}</ul>") }
}

/// A wide table scrolls within its frame, by keyboard too.
fn table(label: &str, class: &str, head: &str, body: &str) -> String {
    format!(
        "<div class='frame' tabindex='0' role='region' aria-label='{label}'>\
         <table class='{class}'><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
}

fn grade_chip(score: f64) -> String {
    format!("<span class='chip grade-{0}'>{0}</span>", grade(score))
}

/// The ring with the grade, and the two halves beside it. `facts` is markup.
fn hero(scores: Scores, config_high: f64, facts: &str) -> String {
    let Scores { total, max, config, code } = scores;
    let half = |name: &str, meaning: &str, low: f64, high: f64| {
        format!(
            "<div class='half'><span><b>{name}</b> <small>{meaning}</small></span><b>{}</b>\
             <div class='meter'><i class='possible' style='width:{high:.1}%'></i><i style='width:{low:.1}%'></i></div></div>",
            phrases::range(low, high)
        )
    };
    format!(
        "<div class='hero card'><div class='ring grade-{}{}' style='--score:{total};--max:{max}'>\
         <strong>{}</strong><span>{}</span></div><div class='halves'>{}{}{facts}</div></div>",
        grade(total),
        if max > total { " range" } else { "" },
        phrases::grade_range(total, max),
        phrases::range(total, max),
        half("Config", "compiler flags in force", config, config_high),
        half("Code", "freedom from escape hatches", code, code),
    )
}

#[derive(Default)]
struct Document {
    links: String,
    sections: String,
}

impl Document {
    /// A section without a body is left out.
    fn section(&mut self, title: &str, note: &str, body: String) {
        if !body.is_empty() {
            let id = title.to_lowercase().replace(' ', "-");
            let note = if note.is_empty() { String::new() } else { format!("<p class='note'>{}</p>", prose(note)) };
            self.links += &format!("<a href='#{id}'>{title}</a>");
            self.sections += &format!("<section id='{id}'><h2>{title}</h2>{note}{body}</section>\n");
        }
    }

    fn finish(self, name: &str, subtitle: &str, opening: &str) -> String {
        let (name, subtitle, Self { links, sections }) = (text(name), text(subtitle), self);
        let version = env!("CARGO_PKG_VERSION");
        format!(
            "<!doctype html>\n<html lang='en'><head><meta charset='utf-8'>\
             <meta http-equiv='Content-Security-Policy' content=\"{POLICY}\">\
             <meta name='viewport' content='width=device-width, initial-scale=1'><link rel='icon' href='data:,'>\
             <title>{name} · tsharden</title>\n<style>\n{STYLE}</style></head>\n\
             <body><header><div><h1>{name}</h1><p>{subtitle}</p></div><nav aria-label='Sections'>{links}</nav></header>\n\
             <main>{opening}\n{sections}</main><footer>Made by tsharden {version}</footer></body></html>\n"
        )
    }
}
