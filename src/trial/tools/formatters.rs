//! Formats the edited files that the project's formatter accepted before the edit, and no others.

use std::collections::BTreeMap;

use xxhash_rust::xxh3::xxh3_64;

use super::Tool;
use crate::compiler::ToolOutput;
use crate::support::lock;
use crate::trial::{Engine, Overlay};

const fn formatter(
    name: &'static str,
    package: &'static str,
    arguments: &'static [&'static str],
    config_prefixes: &'static str,
) -> Tool {
    Tool { name, package, arguments, config_prefixes, cascading_prefix: None, has_defaults: true, reads_types: false }
}

const FORMATTERS: [Tool; 4] = [
    // Prettier finds each file's options itself, but reads the ignore file only where it starts.
    // Before 2.1 it does not know `--ignore-unknown`, and would take a file that follows it for its value.
    formatter("Prettier", "prettier", &["--ignore-unknown", "--write"], ".prettierignore"),
    formatter("Biome", "@biomejs/biome", &["format", "--write", "--no-errors-on-unmatched"], "biome.json .biome.json"),
    formatter("oxfmt", "oxfmt", &["--write", "--no-error-on-unmatched-pattern"], ".oxfmtrc oxfmt.config."),
    formatter("dprint", "dprint", &["fmt", "--allow-no-files"], "dprint.json .dprint.json"),
];

/// Shared ESLint configs prescribe the order of the keys in a tsconfig file.
const CONFIG_FIXER: Tool = Tool {
    cascading_prefix: Some(".eslintrc"),
    has_defaults: false,
    ..formatter("ESLint", "eslint", &["--fix", "--no-error-on-unmatched-pattern"], "eslint.config. .eslintrc")
};

impl Engine<'_> {
    /// Gives edited configs as ESLint's own fixes would leave them.
    pub fn with_lint_fixes(&self, configs: Overlay) -> Overlay {
        if self.safeguards.runs_linter { self.run_formatter(&CONFIG_FIXER, configs) } else { configs }
    }

    /// Gives the overlay as the project's formatters would leave it.
    pub fn formatted(&self, overlay: &Overlay) -> Overlay {
        let formatters = FORMATTERS.iter().filter(|_| self.safeguards.runs_formatter);
        formatters.fold(overlay.clone(), |overlay, formatter| self.run_formatter(formatter, overlay))
    }

    fn run_formatter(&self, formatter: &Tool, overlay: Overlay) -> Overlay {
        let mut changed = self.reformatted(formatter, &overlay, overlay.paths());
        changed.retain(|file, bytes| self.differs(&overlay, file, bytes));
        // A file on which the formatter fails does not count as formatted.
        let on_disk = self.reformatted(formatter, &Overlay::default(), changed.keys().map(String::as_str));
        changed
            .retain(|file, _| on_disk.get(file).is_some_and(|bytes| !self.differs(&Overlay::default(), file, bytes)));
        self.replace(&overlay, changed)
    }

    /// Gives the contents of files after a formatter has run on them. It runs only on contents that it has not seen.
    fn reformatted<'f>(
        &self,
        formatter: &Tool,
        overlay: &Overlay,
        files: impl Iterator<Item = &'f str>,
    ) -> BTreeMap<String, Vec<u8>> {
        let key = |file: &str| {
            let digest = self.version(overlay, file).map_or(0, |it| xxh3_64(&it.stored.bytes));
            (formatter.name, file.to_owned(), digest)
        };
        let (files, mut known) = (Vec::from_iter(files), lock(&self.tool_cache.formatted));
        let unknown = Vec::from_iter(files.iter().copied().filter(|file| !known.contains_key(&key(file))));
        let mut fresh = self.output_of(formatter, overlay, &unknown);
        known.extend(unknown.iter().map(|file| (key(file), fresh.remove(*file))));
        files.into_iter().filter_map(|file| Some((file.to_owned(), known[&key(file)].clone()?))).collect()
    }

    /// A run that failed gives no contents.
    fn output_of(&self, formatter: &Tool, overlay: &Overlay, files: &[&str]) -> BTreeMap<String, Vec<u8>> {
        let contents = |_: &str, ToolOutput { runs, files }| {
            let has_worked = || files.iter().any(|(file, bytes)| self.differs(overlay, file, bytes));
            match runs.iter().find(|run| !run.status.success()) {
                // ESLint fails for problems that it cannot fix, which the lint proof looks at.
                Some(failed) if !has_worked() && formatter.package != CONFIG_FIXER.package => Err(failed.failure()),
                _ => Ok(files),
            }
        };
        formatter.run(self, overlay, files, contents).into_iter().flatten().collect()
    }

    fn differs(&self, overlay: &Overlay, file: &str, bytes: &[u8]) -> bool {
        self.version(overlay, file).is_some_and(|it| it.stored.bytes != bytes)
    }
}
