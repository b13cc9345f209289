//! Shows results. [`content`] holds what every format says, and each format has a file or a folder of its own.

mod annotations;
pub mod content;
mod format;

pub use format::Format;

use crate::support::register;

register! { pub FORMATS: Format = FORMAT of
    text,
    json,
    csv,
    markdown,
    html,
    github,
    gitlab,
    sarif,
    badge,
}
