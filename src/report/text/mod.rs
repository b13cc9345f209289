//! The text format, for a terminal.

mod advice;
mod audit;
mod changes;
mod check;
mod config;
mod details;
mod diff;
mod explain;
mod history;
pub mod page;
pub mod patch;
mod plan;
mod rewrites;
mod scorecard;

use page::Page;

use super::format::Format;

pub const FORMAT: Format = Format {
    is_for_terminal: true,
    audit: Some(|it, has_color| Page::written(has_color, |page| audit::write(page, it))),
    config: Some(|it, has_color| Page::written(has_color, |page| config::write(page, it))),
    explain: Some(|it, has_color| Page::written(has_color, |page| explain::write(page, it))),
    plan: Some(|it, has_color| Page::written(has_color, |page| plan::write(page, it))),
    adopt: Some(|it, has_color| Page::written(has_color, |page| rewrites::adopted(page, it))),
    fix: Some(|it, has_color| Page::written(has_color, |page| rewrites::removals(page, it))),
    history: Some(|it, has_color| Page::written(has_color, |page| history::write(page, it))),
    diff: Some(|it, has_color| Page::written(has_color, |page| diff::write(page, it))),
    check: Some(|it, has_color| Page::written(has_color, |page| check::write(page, it))),
    ..Format::named("text")
};
