//! The flags that several commands share.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::report::{FORMATS, Format};
use crate::tsconfig::Version;

/// A format, and its renderer for one command.
#[derive(Clone, Copy)]
pub struct Chosen<R> {
    pub format: &'static Format,
    pub render: R,
}

/// Builds a parser for `--format` that accepts only the formats that have a renderer for the command.
pub fn formats<R: Clone + Send + Sync + 'static>(
    renderer: fn(&Format) -> Option<R>,
) -> impl TypedValueParser<Value = Chosen<R>> {
    let offered = move || FORMATS.iter().filter_map(move |format| Some(Chosen { format, render: renderer(format)? }));
    let named = move |name: String| offered().find(|chosen| chosen.format.name == name).ok_or("no such format");
    PossibleValuesParser::new(offered().map(|chosen| chosen.format.name)).try_map(named)
}

/// The options that decide how a project is graded.
#[derive(clap::Args, Clone, Default)]
pub struct Grading {
    /// The flags to aim for: recommended, strict, strictest, or a tsconfig file [default: strict]
    #[arg(long, value_name = "NAME|FILE", display_order = 80)]
    pub preset: Option<String>,
    /// Read configs as this TypeScript version would, instead of the project's version
    #[arg(long, value_name = "VERSION", value_parser = compiler_version, display_order = 81)]
    pub typescript: Option<String>,
}

fn compiler_version(text: &str) -> Result<String, String> {
    let version = Version::parse(text).filter(|version| version.0 > 0).ok_or("write a version such as 5.9 or 7.0.2")?;
    Ok(if text.contains('.') { text.trim_start_matches('v').to_owned() } else { version.to_string() })
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.trim_end_matches('s').parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    number.filter(|duration| !duration.is_zero()).ok_or("write a number of seconds above 0")
}
