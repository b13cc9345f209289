//! What each missing flag would cost, counted by the project's own compiler.

mod pricing;
mod project_runs;
mod roadmap;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

pub use pricing::prerequisites;
use pricing::{Prices, side_by_side};
pub use project_runs::ProjectRuns;
pub use roadmap::{Plan, Price};

use super::Goals;
use crate::audit::Report;
pub use crate::compiler::Diagnostic;
use crate::compiler::{Checker, Runner};
use crate::support::{Error, Result, lock, words};
use crate::syntax::Language;
use crate::tree::path;
use crate::tsconfig::{Config, Packages, is_deno_config};
use crate::workspace::{Installer, SetupCommand};

pub struct Pricer<'a> {
    pub report: &'a Report,
    pub packages: &'a Packages<'a>,
    pub runner: &'a Runner<'a>,
    /// The compiler that `--tsc` names.
    pub chosen: Option<Checker>,
}

pub struct Measured<'a> {
    /// Or why the project cannot be measured.
    pub bench: std::result::Result<ProjectRuns<'a>, String>,
    pub prices: Prices,
    /// Why the counts leave some of its files out.
    pub blind_spot: Option<String>,
}

/// What a project's files ask of a checker.
#[derive(Default)]
struct Contents {
    identifiers: u64,
    components: BTreeSet<&'static str>,
}

impl<'a> Pricer<'a> {
    /// Prices every wanted flag. Fails only if no project has a compiler.
    pub fn measure(
        &self,
        goals: &Goals,
        show: &dyn Fn(&SetupCommand) -> String,
    ) -> Result<BTreeMap<usize, Measured<'a>>> {
        let mut contents: BTreeMap<usize, Contents> = BTreeMap::new();
        for (file, project) in self.report.files.iter().filter_map(|file| Some((file, file.project()?))) {
            if !goals.of_project(project).is_empty() {
                let contents = contents.entry(project).or_default();
                contents.identifiers += u64::from(file.scan.syntax.identifiers);
                contents.components.extend(match Language::of(&file.path) {
                    Some(Language::Vue) => Some(".vue"),
                    Some(Language::Svelte) => Some(".svelte"),
                    Some(Language::Astro) => Some(".astro"),
                    _ => None,
                });
            }
        }
        let checker = |(index, contents): (&usize, &Contents)| {
            self.checker(&self.report.projects[*index].config, *index, contents.components.contains(".vue"))
        };
        if let Some(first) = contents.keys().next().filter(|_| contents.iter().all(|entry| checker(entry).is_none())) {
            return Err(self.no_compiler(self.report.projects[*first].folder(), show));
        }
        let mut queue: Vec<_> = contents.iter().map(|entry| (*entry.0, entry.1, checker(entry))).collect();
        queue.sort_by_key(|(_, contents, _)| contents.identifiers);
        let queue = Mutex::new(queue);
        let work = |_: &()| {
            let next = || lock(&queue).pop();
            std::iter::from_fn(next)
                .map(|(index, contents, checker)| (index, self.measure_one(index, contents, checker, goals)))
                .collect::<Vec<_>>()
        };
        Ok(side_by_side(&vec![(); self.runner.jobs.min(contents.len())], work).into_iter().flatten().collect())
    }

    fn checker(&self, config: &Config, index: usize, has_vue: bool) -> Option<Checker> {
        let package = &self.report.projects[index].compiler.package;
        self.chosen.clone().or_else(|| Checker::installed(self.packages, config.folder(), package, has_vue))
    }

    /// For a config that owns no file, but that an edit would reach.
    pub fn bench_for(&self, config: &std::sync::Arc<Config>) -> Option<ProjectRuns<'a>> {
        let checker =
            self.chosen.clone().or_else(|| Checker::installed(self.packages, config.folder(), "typescript", true))?;
        Some(ProjectRuns::new(config.clone(), checker, self.runner, &self.report.root))
    }

    fn measure_one(&self, index: usize, contents: &Contents, checker: Option<Checker>, goals: &Goals) -> Measured<'a> {
        let (project, wanted) = (&self.report.projects[index], goals.of_project(index));
        let bench = match (checker, project.config.gaps.first()) {
            _ if is_deno_config(project.path()) => {
                Err("Deno projects are checked by Deno, which plan does not run".to_owned())
            }
            (None, _) => Err("no compiler is installed for it".to_owned()),
            (_, Some(gap)) => {
                let base = if path::is_absolute(&gap.wanted) {
                    path::relative(&self.report.root, &gap.wanted)
                } else {
                    gap.wanted.clone()
                };
                Err(format!("its base {base} is missing"))
            }
            (Some(checker), None) => {
                Ok(ProjectRuns::new(project.config.clone(), checker, self.runner, &self.report.root))
            }
        };
        let Ok(ready) = &bench else {
            let reason = bench.as_ref().err().cloned().unwrap_or_default();
            return Measured {
                prices: wanted.iter().map(|flag| (flag, Err(reason.clone()))).collect(),
                bench,
                blind_spot: None,
            };
        };
        let known = wanted.filter(|flag| flag.exists_in(ready.checker.version));
        let mut prices = pricing::price(ready, &project.flags, known, contents.identifiers);
        prices.extend(
            (wanted - known)
                .iter()
                .map(|flag| (flag, Err(format!("the installed TypeScript {} lacks the flag", ready.checker.exact)))),
        );
        let unseen: Vec<_> =
            contents.components.iter().filter(|kind| **kind != ".vue" || !ready.checker.checks_vue()).collect();
        let blind_spot = (!unseen.is_empty())
            .then(|| format!("{} does not check its {} files", ready.checker.name, words::some_of(&unseen, 3)));
        Measured { bench, prices, blind_spot }
    }

    fn no_compiler(&self, folder: &str, show: &dyn Fn(&SetupCommand) -> String) -> Error {
        let installer = Installer::of(self.packages, folder);
        let is_declared =
            self.packages.manifests_up(folder).any(|manifest| manifest.dependency("typescript").is_some());
        let command = show(&if is_declared { installer.install() } else { installer.add("typescript") });
        Error::new(
            "no TypeScript compiler is installed, and counting errors takes one",
            format!("Run `{command}`, or name a compiler with --tsc PATH."),
        )
    }
}
