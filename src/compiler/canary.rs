//! A deliberate type error, which proves that a checker got as far as the types.

use super::graph::Node;
use super::job::{Job, Reading};
use super::mirror::Files;
use super::{Diagnostic, NotMeasured};
use crate::syntax::Language;
use crate::tree::text::Encoding;
use crate::tree::{Tree, path};

const NAME: &str = "tshardenCanary";

pub(super) struct Canary {
    pub file: String,
    /// The file with the error at its end, where it moves no line and changes no declaration.
    pub bytes: Vec<u8>,
}

impl Canary {
    /// Gives `None` if the config checks no script, as when it has only components.
    pub fn new(tree: &dyn Tree, node: &Node, edits: &Files) -> Option<Self> {
        let is_checked = |file: &&String| match Language::of(file) {
            Some(Language::TypeScript | Language::Tsx) => true,
            Some(Language::JavaScript) => node.config.boolean("checkJs") == Some(true),
            _ => false,
        };
        // A checker may skip files outside its folder, and SvelteKit copies its route files.
        let is_plain = |file: &&String| path::contains(&node.package, file) && !path::name_of(file).starts_with('+');
        let (plain, others): (Vec<_>, Vec<_>) = node.root_files.iter().filter(is_checked).partition(is_plain);
        plain.into_iter().chain(others).find_map(|file| {
            let bytes = edits.get(file).map(|bytes| bytes.to_vec()).or_else(|| tree.read(file).ok())?;
            let is_utf8 = matches!(Encoding::detect(&bytes).0, Encoding::Utf8 | Encoding::Utf8WithBom);
            let opts_out = memchr::memmem::find(&bytes, b"@ts-nocheck").is_some();
            // The line with `;` takes any directive that ends the file.
            let bytes = [&bytes, format!("\n;\n(0).{NAME};\n").as_bytes()].concat();
            (is_utf8 && !opts_out).then(|| Self { file: file.clone(), bytes })
        })
    }

    /// Takes the canary out of its file's JavaScript. Which file has it can differ between two trials.
    pub fn remove_from(javascript: &mut String) {
        if let Some(at) = javascript.rfind(NAME) {
            let start = javascript[..at].trim_end_matches(['(', '0', ')', '.', ' ']).trim_end();
            let start = start.strip_suffix(';').unwrap_or(start).len();
            javascript.replace_range(start..at + NAME.len() + ";".len(), "");
        }
    }

    /// Takes the canary's errors out of a reading, and fails if there is none.
    pub fn confirm(&self, job: &Job, mut reading: Reading) -> Result<Reading, NotMeasured> {
        let Some(found) = reading.errors.iter().find(|error| error.message.contains(NAME)).cloned() else {
            return Err(match reading.errors.first() {
                Some(error) => NotMeasured::SyntaxError(job.describe(error)),
                None => NotMeasured::MissedCanary(path::relative(job.root, &self.file)),
            });
        };
        let is_ours = |error: &Diagnostic| error.file == found.file && error.position.line + 1 >= found.position.line;
        reading.errors.retain(|error| !is_ours(error));
        Ok(reading)
    }
}
