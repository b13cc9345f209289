//! Suggests the next steps, in the best order to take them.

use std::collections::BTreeMap;

use super::{Cause, Report};
use crate::score::{Protection, Score, code_score, density, rounded};
use crate::tree::path;
use crate::tsconfig::{FlagSet, Packages};
use crate::workspace::{Installer, Role, SetupCommand, VersionSource};

/// The most hatches that a folder can have and still be suggested as one day's work.
const HATCHES_IN_A_DAY: usize = 50;

/// A missing config gets no step if it affects fewer than one source file in this many.
const MINOR_SHARE: u64 = 20;

pub struct Step {
    pub action: Action,
    /// The most that the step can add to the score. It is 0 if the step adds nothing, or if only a checker can tell.
    pub gain: f64,
}

pub enum Action {
    Install(SetupCommand),
    /// Add a compiler, because no package depends on one yet.
    AddCompiler(SetupCommand),
    /// Have a framework write its configs.
    Generate(SetupCommand),
    /// Write the first tsconfig, for this many source files.
    CreateConfig(usize),
    /// Turn on the flags that cause no errors, in the configs below this folder.
    EnableFreeFlags(String),
    /// Turn on the remaining flags.
    Adopt(String),
    /// Bring this many source files under a config.
    Check(usize),
    RemoveUnneeded,
    /// Work through the hatches of a file or a folder.
    CleanUp {
        path: String,
        hatches: usize,
    },
    Gate,
}

impl Report {
    /// Lists the steps. Each gain comes from computing the expected score again with that step done.
    pub fn steps(&self, packages: &Packages) -> Vec<Step> {
        let expected = self.as_expected();
        let Some(now) = expected.score else { return Vec::new() };
        let without_gain = |action| Step { action, gain: 0.0 };
        let mut steps: Vec<Step> = self.setup_actions(packages).into_iter().map(without_gain).collect();
        steps.extend(expected.flag_steps(now).into_iter().flatten());
        steps.extend(expected.coverage_step(now));
        let clean_up = expected.clean_up_step(now);
        if clean_up.is_some() && expected.main_project().is_some() {
            steps.push(without_gain(Action::RemoveUnneeded));
        }
        steps.extend(clean_up);
        steps.push(without_gain(Action::Gate));
        steps
    }

    /// Lists the setup for the main project's compiler, and for the missing config that affects the most files.
    fn setup_actions(&self, packages: &Packages) -> Vec<Action> {
        let source_files = self.files.iter().filter(|file| file.is_source()).count() as u64;
        let unknown = self.unknowns.iter().find(|unknown| unknown.setup.is_some());
        let unknown = unknown.filter(|unknown| unknown.source_files * MINOR_SHARE >= source_files);
        let for_unknown = unknown.and_then(|unknown| unknown.install.clone());
        let for_compiler = self.as_expected().main_project().and_then(|project| {
            let (compiler, folder) = (&project.compiler, project.folder());
            let is_there =
                packages.installed(&compiler.package, folder).is_some() || packages.pnp_file(folder).is_some();
            let installer = Installer::for_package(packages, &compiler.package, folder);
            match compiler.version_source {
                _ if is_there => None,
                VersionSource::Deno => None,
                // The install for the missing config may also bring a compiler.
                VersionSource::Assumed => {
                    for_unknown.is_none().then(|| Action::AddCompiler(installer.add("typescript")))
                }
                _ => Some(installer.install()).filter(|it| Some(it) != for_unknown.as_ref()).map(Action::Install),
            }
        });
        let generator = unknown.and_then(|unknown| unknown.setup.clone()).filter(|it| Some(it) != for_unknown.as_ref());
        [for_compiler, for_unknown.map(Action::Install), generator.map(Action::Generate)]
            .into_iter()
            .flatten()
            .collect()
    }

    fn flag_steps(&self, now: Score) -> Option<[Step; 2]> {
        let open = |project: usize| -> FlagSet {
            let flags = &self.projects[project].flags;
            let wanted = self.preset.graded().filter(|flag| self.settings.declines(flag).is_none());
            wanted.filter(|flag| match Cause::of(flags, flag) {
                None => flags.value(flag).is_none() && !flag.is_penalty(),
                Some(cause) => !matches!(cause, Cause::Inert | Cause::NeedsCompiler(_)),
            })
        };
        let mut lacking = self.scored().filter(|(graded, _)| !open(graded.project).is_empty()).peekable();
        lacking.peek()?;
        // A patch stays inside its folder, so a config above the audited one needs a command from there.
        let parent = lacking.fold(&*self.root, |parent, (_, project)| path::common_folder(parent, project.folder()));
        let gain = rounded(self.score_with_flags(open)?.max() - now.total());
        let steps =
            [Action::EnableFreeFlags, Action::Adopt].map(|action| Step { action: action(parent.to_owned()), gain });
        (gain > 0.0).then_some(steps)
    }

    /// Suggests checking the unchecked files. The gain assumes that they join the main project, or else a new config
    /// with all the preset's flags.
    fn coverage_step(&self, now: Score) -> Option<Step> {
        let files = self.unchecked().filter(|file| file.is_source());
        let size: u64 =
            files.clone().filter(|file| !file.has_nocheck()).map(|it| u64::from(it.scan.syntax.identifiers)).sum();
        let (action, protection) = match self.main_project() {
            Some(main) => (Action::Check(files.count()), Protection::of(&self.preset, &main.flags, FlagSet::default())),
            None if self.projects.is_empty() => (Action::CreateConfig(files.count()), Protection::FULL),
            None => (Action::Check(files.count()), Protection::FULL),
        };
        let mut after = now;
        after.config.low += protection.low * size as f64 / self.source_identifiers().max(1) as f64;
        let gain = gain(now, after);
        (gain > 0.0).then_some(Step { action, gain })
    }

    /// Suggests the heaviest file, or a heavier folder that is still one day's work.
    fn clean_up_step(&self, now: Score) -> Option<Step> {
        let files = self.heaviest_files();
        let mut by_folder: BTreeMap<&str, (f64, usize)> = BTreeMap::new();
        for file in &files {
            let own = &self.file_of(file.heaviest).path;
            for folder in path::ancestors(path::folder_of(own)).take_while(|folder| folder.len() > self.root.len()) {
                let (weight, hatches) = by_folder.entry(folder).or_default();
                (*weight, *hatches) = (*weight + file.weight, *hatches + file.hatches);
            }
        }
        let worst = files.first()?;
        let worst = (&*self.file_of(worst.heaviest).path, (worst.weight, worst.hatches));
        // The reverse order puts the innermost first, among folders that have the same hatches.
        let folders = by_folder.into_iter().rev().filter(|(_, (_, hatches))| *hatches <= HATCHES_IN_A_DAY);
        let (worst_path, (weight, hatches)) =
            folders.fold(worst, |best, next| if next.1.0 > best.1.0 { next } else { best });
        let total: f64 = self.findings_in(Role::Source).map(|finding| f64::from(finding.weight)).sum();
        let code = code_score(density(total - weight, self.source_identifiers()));
        Some(Step {
            action: Action::CleanUp { path: worst_path.to_owned(), hatches },
            gain: gain(now, Score { code, ..now }),
        })
    }
}

fn gain(now: Score, after: Score) -> f64 {
    rounded(after.total() - now.total())
}
