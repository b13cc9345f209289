//! Tells source, test and generated files apart.

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::syntax::{Language, is_declaration_file};
use crate::tree::path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Source,
    Test,
    Generated,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Source, Self::Test, Self::Generated];

    pub fn name(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Test => "test",
            Self::Generated => "generated",
        }
    }

    /// Returns the role that a path implies. `below` is the file's path below the audited folder.
    pub fn of_path(below: &str) -> Self {
        let (folders, name) = below.rsplit_once('/').unwrap_or(("", below));
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let mut marks = stem.split('.').skip(1);
        if is_in_output_folder(folders, name)
            || name == "next-env.d.ts"
            || marks.clone().any(|mark| matches!(mark, "gen" | "generated" | "min"))
        {
            Self::Generated
        } else if path::segments(folders).any(is_test_folder) || marks.any(is_test_mark) || is_test_stem(stem) {
            Self::Test
        } else {
            Self::Source
        }
    }
}

/// Whether the compiler could have emitted a file. A `build` folder of `.ts` files holds build scripts, not output.
pub(super) fn may_be_emitted(file: &str) -> bool {
    is_declaration_file(file) || Language::of(file) == Some(Language::JavaScript)
}

fn is_in_output_folder(folders: &str, name: &str) -> bool {
    let mut is_under_src = false;
    path::segments(folders).any(|folder| {
        is_under_src |= folder == "src";
        match folder {
            "generated" | "__generated__" | "_generated" => true,
            ".next" | ".nuxt" | ".svelte-kit" | ".astro" | ".output" => true,
            "dist" => !is_under_src,
            "build" | "out" | "coverage" => !is_under_src && may_be_emitted(name),
            _ => false,
        }
    })
}

fn is_test_folder(folder: &str) -> bool {
    let bare = folder.trim_matches(['_', '.']);
    matches!(bare, "test" | "tests" | "spec" | "e2e" | "cypress" | "test-d" | "dtslint" | "spec-dtslint")
        || (bare.len() < folder.len() && (bare.starts_with("test") || matches!(bare, "mocks" | "snapshots" | "specs")))
        || ["-tests", "_tests", "-e2e"].iter().any(|ending| bare.ends_with(ending))
        || is_fixture_folder(folder)
}

fn is_fixture_folder(folder: &str) -> bool {
    matches!(folder.trim_matches('_'), "fixtures" | "fixture" | "testdata" | "test-fixtures" | "testfixtures")
}

/// Whether a path is in a folder of test fixtures, whose faults are deliberate.
pub fn is_fixture(below: &str) -> bool {
    path::segments(path::folder_of(below)).any(is_fixture_folder)
}

/// Whether a path is in vendored code, which is graded but gets no advice.
pub fn is_vendored(below: &str) -> bool {
    path::segments(path::folder_of(below))
        .any(|folder| matches!(folder, "vendor" | "vendored" | "third_party" | "third-party"))
}

fn is_test_mark(mark: &str) -> bool {
    matches!(mark, "test" | "tests" | "spec" | "test-d" | "spec-d" | "tst" | "cy" | "e2e" | "e2e-spec")
        || matches!(mark, "bench" | "stories" | "story" | "fixture")
}

fn is_test_stem(stem: &str) -> bool {
    stem.ends_with("_test") || matches!(stem, "setupTests" | "test-setup" | "jest.setup" | "vitest.setup")
}

/// The patterns of the settings, which work like those of `.gitignore`.
#[derive(Default)]
pub struct Patterns {
    folder: String,
    ignore: Option<Gitignore>,
    /// The patterns for each role. The first role that matches decides.
    roles: Vec<(Role, Gitignore)>,
}

impl Patterns {
    /// Compiles the patterns. `written` returns those under a key, which is `ignore` or a role's name. An error names
    /// its key.
    pub fn new<'a>(folder: &str, written: impl Fn(&str) -> &'a [String]) -> Result<Self, (&'static str, String)> {
        let compile = |key: &'static str| {
            let mut builder = GitignoreBuilder::new(".");
            for pattern in written(key) {
                let anchored = pattern.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(pattern);
                builder.add_line(None, anchored).map_err(|error| (key, error.to_string()))?;
            }
            let built = builder.build().map_err(|error| (key, error.to_string()))?;
            Ok((!built.is_empty()).then_some(built))
        };
        let mut roles = Vec::new();
        for role in [Role::Source, Role::Generated, Role::Test] {
            roles.extend(compile(role.name())?.map(|patterns| (role, patterns)));
        }
        Ok(Self { folder: folder.to_owned(), ignore: compile("ignore")?, roles })
    }

    pub fn ignores(&self, file: &str) -> bool {
        self.ignore.as_ref().is_some_and(|patterns| self.matches(patterns, file))
    }

    pub fn role(&self, file: &str) -> Option<Role> {
        self.roles.iter().find(|(_, patterns)| self.matches(patterns, file)).map(|(role, _)| *role)
    }

    fn matches(&self, patterns: &Gitignore, file: &str) -> bool {
        let below = path::below(&self.folder, file);
        below.is_some_and(|below| patterns.matched_path_or_any_parents(below, false).is_ignore())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roles_come_from_whole_names() {
        for (role, paths) in [
            (Role::Test, "a.test.ts a.spec.tsx a.test-d.ts tests/a.ts src/__tests__/a.ts a_test.ts runtime-tests/a.ts"),
            (Role::Generated, "dist/a.ts routeTree.gen.ts src/__generated__/a.ts build/a.d.ts tests/dist/a.ts"),
            (Role::Source, "latest.ts contest/a.ts src/testing/a.ts build/a.ts src/dist/a.ts gen.ts spec.ts"),
        ] {
            for path in paths.split(' ') {
                assert_eq!(Role::of_path(path), role, "{path}");
            }
        }
    }
}
