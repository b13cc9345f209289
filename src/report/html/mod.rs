//! Self-contained pages. maud escapes whatever is spliced into them.

mod advice;
mod audit;
mod findings;
mod history;
mod map;
mod matrix;
mod parts;
mod types;

use super::format::Format;

pub const FORMAT: Format = Format {
    audit: Some(|it, _| audit::render(it)),
    history: Some(|it, _| history::render(it)),
    ..Format::named("html")
};
