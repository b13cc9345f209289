//! What a repository's scripts, tasks and CI run on each config.

use std::collections::BTreeSet;

use crate::tasks::{self, CheckerKind, Input, TypeCheck};
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet, Packages};
use crate::workspace::{Project, Scope, tool_folders};

/// How one config is checked. It is empty if no command is known to read the config.
#[derive(Default, PartialEq)]
pub struct Usage {
    /// The names of the checkers that run on the config, such as `tsc` and `astro check`.
    pub checkers: BTreeSet<&'static str>,
    /// The packages whose compiler a command runs by its path, such as an older TypeScript under an alias.
    pub compiler_packages: BTreeSet<String>,
    /// Whether anything but ts-jest checks the config's types.
    pub has_other_check: bool,
    /// Each set of flags that a command line turns on beyond the config.
    pub stricter: BTreeSet<FlagSet>,
    /// Whether every command passes `--skipLibCheck`.
    pub skips_libraries: bool,
    /// Whether the package also has a build that checks types, which may find more than these commands do.
    pub is_built: bool,
    /// Whether a command emits JavaScript although the config says not to, as `tsc --noEmit false` does.
    pub forces_emit: bool,
}

pub(super) struct Scripts(Vec<TypeCheck>);

impl Scripts {
    pub fn read(packages: &Packages, scope: &Scope, projects: &[Project]) -> Self {
        let folders = tool_folders(packages, scope, projects.iter().map(Project::folder));
        Self(tasks::type_checks(packages, &tasks::gather(packages, folders)))
    }

    /// Lists the configs that the commands name. They can have any file name.
    pub fn configs(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(TypeCheck::config)
    }

    /// Returns the usage of each project. `projects` is sorted by path, and `references` has each one's references,
    /// direct or not.
    pub fn usages(&self, packages: &Packages, projects: &[&Project], references: &[BTreeSet<usize>]) -> Vec<Usage> {
        let mut by_project: Vec<Vec<&TypeCheck>> = vec![Vec::new(); projects.len()];
        for check in &self.0 {
            let config = config_of(check).unwrap_or_default();
            let Ok(start) = projects.binary_search_by(|project| project.path().cmp(&config)) else { continue };
            let further = references[start].iter().filter(|_| check.follows_references);
            further.chain([&start]).for_each(|at| by_project[*at].push(check));
        }
        let package_of = |folder: &str| packages.nearest_manifest(folder).map(|manifest| manifest.folder.clone());
        let builds = self.0.iter().filter(|check| check.kind == CheckerKind::Build);
        let built: BTreeSet<_> = builds.map(|build| package_of(path::folder_of(&build.written.file))).collect();
        let usage = |(project, checks): (&&Project, Vec<&TypeCheck>)| {
            let is_built = built.contains(&package_of(project.folder()));
            let skips = |check: &&TypeCheck| check.flag(Flag::SKIP_LIB_CHECK) == Some(true);
            let stricter = checks.iter().filter(|check| check.counts()).map(|check| added_by(check, project));
            Usage {
                checkers: checks.iter().map(|check| check.checker).collect(),
                compiler_packages: checks.iter().filter_map(|check| check.package.clone()).collect(),
                has_other_check: is_built || checks.iter().any(|check| check.counts() && check.checker != "ts-jest"),
                stricter: stricter.filter(|flags| !flags.is_empty()).collect(),
                skips_libraries: !is_built && !checks.is_empty() && checks.iter().all(skips),
                is_built,
                forces_emit: checks.iter().any(|check| forces_emit(check)),
            }
        };
        projects.iter().zip(by_project).map(usage).collect()
    }
}

/// Returns the config that a command checks. A framework's checker defaults to the one in its working folder.
fn config_of(check: &TypeCheck) -> Option<String> {
    match (&check.input, check.kind) {
        (Input::Config(config), _) => Some(config.clone()),
        (Input::Unknown, CheckerKind::Checker) => Some(path::child(check.folder.as_ref()?, "tsconfig.json")),
        _ => None,
    }
}

fn forces_emit(check: &TypeCheck) -> bool {
    let is_about_emit =
        |option: &str| ["--noEmit", "--emitDeclarationOnly"].iter().any(|it| option.eq_ignore_ascii_case(it));
    check.arguments.windows(2).any(|pair| is_about_emit(&pair[0]) && pair[1] == "false")
}

fn added_by(check: &TypeCheck, project: &Project) -> FlagSet {
    let tightens = |flag: Flag| flag == Flag::STRICT || flag.points() > 0;
    let given = FlagSet::matching(|flag| tightens(flag) && check.flag(flag) == Some(flag.row().safe_value));
    given - project.flags.safe_as_read()
}
