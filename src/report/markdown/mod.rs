//! The Markdown format, for a pull-request comment or a job summary.

mod audit;
mod changes;
mod check;
mod diff;
mod explain;
mod history;
mod plan;
mod writer;

use super::format::Format;

pub const FORMAT: Format = Format {
    audit: Some(|it, _| audit::render(it)),
    explain: Some(|it, _| explain::render(it)),
    plan: Some(|it, _| plan::render(it)),
    history: Some(|it, _| history::render(it)),
    diff: Some(|it, _| diff::render(it)),
    check: Some(|it, _| check::render(it)),
    ..Format::named("markdown")
};
