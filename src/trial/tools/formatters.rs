//! Formats the edited files that the project's formatter accepted before the edit, and no others.

use std::collections::BTreeMap;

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
    Tool { name, package, arguments, config_prefixes, has_defaults: true, reads_types: false }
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
        let mut last = lock(&self.tool_cache.last_formatted);
        match last.take().filter(|(given, _)| given.contents() == overlay.contents()) {
            Some(known) => last.insert(known).1.clone(),
            None => last.insert((overlay.clone(), self.run_formatters(overlay))).1.clone(),
        }
    }

    fn run_formatters(&self, overlay: &Overlay) -> Overlay {
        let formatters = FORMATTERS.iter().filter(|_| self.safeguards.runs_formatter);
        formatters.fold(overlay.clone(), |overlay, formatter| self.run_formatter(formatter, overlay))
    }

    fn run_formatter(&self, formatter: &Tool, overlay: Overlay) -> Overlay {
        let mut changed = self.reformatted(formatter, &overlay, &Vec::from_iter(overlay.paths()));
        changed.retain(|file, bytes| self.differs(&overlay, file, bytes));
        let (mut is_formatted, key) =
            (lock(&self.tool_cache.is_formatted), |file: &str| (formatter.name, file.to_owned()));
        let unknown = changed.keys().map(String::as_str).filter(|file| !is_formatted.contains_key(&key(file)));
        let unknown = Vec::from_iter(unknown);
        // A file on which the formatter fails does not count as formatted.
        let on_disk = self.reformatted(formatter, &Overlay::default(), &unknown);
        let passes =
            |file: &str| on_disk.get(file).is_some_and(|bytes| !self.differs(&Overlay::default(), file, bytes));
        is_formatted.extend(unknown.iter().map(|file| (key(file), passes(file))));
        changed.retain(|file, _| is_formatted[&key(file)]);
        self.replace(&overlay, changed)
    }

    /// Gives the contents of files after a formatter has run on them. It gives none from a run that failed.
    fn reformatted(&self, formatter: &Tool, overlay: &Overlay, files: &[&str]) -> BTreeMap<String, Vec<u8>> {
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
