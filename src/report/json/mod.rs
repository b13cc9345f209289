//! The JSON format. One set of types writes the documents, reads saved ones back, and generates `schema/`.

mod pretty;
pub mod saved;
pub mod v1;

pub use pretty::render;

use super::format::Format;

pub const FORMAT: Format = Format {
    has_signatures: true,
    audit: Some(|it, _| render(&v1::audit::Document::of(it))),
    config: Some(|it, _| render(&v1::config::Document::of(it))),
    explain: Some(|it, _| render(&v1::explain::Document::of(it))),
    plan: Some(|it, _| render(&v1::plan::Document::of(it))),
    adopt: Some(|it, _| render(&v1::rewrites::AdoptDocument::of(it))),
    fix: Some(|it, _| render(&v1::rewrites::FixDocument::of(it))),
    history: Some(|it, _| render(&v1::history::Document::of(it))),
    diff: Some(|it, _| render(&v1::comparison::DiffDocument::of(it.changes))),
    check: Some(|it, _| render(&v1::comparison::CheckDocument::of(it))),
    ..Format::named("json")
};
