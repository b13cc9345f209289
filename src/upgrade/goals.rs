//! Which flags each project should get, and why it does not get the others.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;

use super::effect::Effect;
use crate::audit::Report;
use crate::compiler::NotMeasured;
use crate::support::{Error, Result};
use crate::tree::path;
use crate::trial::{SkipReason, bisect};
use crate::tsconfig::{Config, Flag, FlagSet, Flags, Preset, Version};
use crate::workspace::{Project, Role, is_fixture};

/// The flags that the user asked for.
#[derive(Clone, Copy)]
pub struct Choice {
    pub flags: FlagSet,
    /// The flags that `--only` names explicitly.
    pub named: FlagSet,
}

impl Choice {
    pub fn of_preset(preset: &Preset) -> Self {
        Self { flags: preset.graded(), named: FlagSet::default() }
    }

    pub fn new(preset: &Preset, only: &[String]) -> Result<Self> {
        let named: FlagSet = only.iter().map(|name| Flag::parse(name)).collect::<Result<_>>()?;
        if let Some(other) = named.iter().find(|flag| *flag != Flag::STRICT && flag.points() == 0 && !flag.is_penalty())
        {
            let cause = format!("`{}` earns no points, so tsharden does not set it", other.name());
            return Err(Error::new(cause, "Choose flags from the strictest preset; `tsharden explain` lists them."));
        }
        let members = FlagSet::matching(|flag| flag.is_strict_member() && named.contains(Flag::STRICT));
        let flags = if named.is_empty() { preset.graded() } else { (named | members) - FlagSet::of(Flag::STRICT) };
        Ok(Self { flags, named })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Declined(String),
    NeedsCompiler(Version),
    /// The flag would be rejected, or have no effect, unless this other flag has its safe value.
    Needs(Flag),
    /// The compiler rejects the flag together with this setting.
    Conflicts(&'static str),
    /// A missing base may turn the flag off explicitly.
    Unknown,
    Unreadable,
    Fixture,
    /// The file to edit, and the reason that it cannot be edited.
    Locked(String, &'static str),
    /// This other config extends the one to edit, and cannot take the flag.
    WouldBreak(String),
    /// Options in this deno.json would make Deno stop reading that tsconfig.
    WouldDisplace(String),
    /// The flag causes an error that can be neither repaired nor suppressed.
    Unmarkable(Unmarkable),
    NotFree,
    NotFreeTogether,
    NotMeasured(String),
    ChangesEmit,
    /// The flag changes the JavaScript of this other config, which would inherit it.
    ChangesEmitOf(String),
    /// Under isolatedModules, ts-jest only transpiles.
    StopsTsJest,
    /// The linter or a `--verify` command fails with the flag on.
    Rejected(SkipReason),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unmarkable {
    pub file: String,
    pub line: u32,
    pub code: String,
    pub obstacle: Obstacle,
    /// The number of further errors of the same flag and config that cannot be suppressed either.
    pub others: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    Generated,
    /// The file is a declaration file of an installed package, which skipLibCheck would leave unchecked.
    InLibrary,
    /// The file is installed, ignored, or outside the audited folder.
    NotOurs,
    /// The file does not support markers.
    TakesNoMarker,
    /// Nor does an Angular template. With `may_assert`, `--non-null` might have taken the error away.
    InTemplate {
        may_assert: bool,
    },
    /// No marker would work there without changing the program.
    NoPlace,
    /// A marker would also hide an error that the project has today.
    HidesOldError,
    /// The error stands for a crash at run time, so it is never suppressed.
    WouldCrash,
    /// This config checks the file without the flag, and there a marker is an error.
    AlsoCheckedBy(String),
}

/// The flags to turn on in each project. Projects are indices into the report.
#[derive(Clone, Default)]
pub struct Goals {
    /// Every project that is being raised, with the flags that it lacks.
    pub wanted: BTreeMap<usize, FlagSet>,
    pub left_out: BTreeMap<(usize, Flag), Reason>,
    /// The configs that cannot be measured. Each keeps the options that it has today, even if a base of it is raised.
    pub pinned: BTreeMap<String, NotMeasured>,
    /// The flags that a config must not inherit, and why. These configs are no projects of their own.
    pub refused: BTreeMap<(String, Flag), Reason>,
}

impl Goals {
    pub fn of(report: &Report, choice: Choice) -> Self {
        let mut goals = Self::default();
        let written_by_people = report.files.iter().filter(|file| file.role != Role::Generated);
        for index in written_by_people.filter_map(|file| file.project()).collect::<BTreeSet<_>>() {
            goals.add(report, index, choice.flags);
        }
        goals
    }

    /// Adds a project with those of `flags` that it lacks and can take. Returns whether the project is new and takes
    /// any.
    pub fn add(&mut self, report: &Report, index: usize, flags: FlagSet) -> bool {
        let project = &report.projects[index];
        let lacking = flags - project.flags.surely_safe();
        if self.wanted.contains_key(&index) {
            return false;
        }
        if let Some(reason) = untouchable(report, project) {
            self.left_out.extend(lacking.iter().map(|flag| ((index, flag), reason.clone())));
            return false;
        }
        self.wanted.insert(index, lacking);
        for flag in lacking.iter() {
            let declined = report.settings.declines(flag).map(|reason| Reason::Declined(reason.to_owned()));
            if let Some(reason) = declined.or_else(|| refusal(&project.config, flag)) {
                self.leave_out(index, flag, reason);
            }
        }
        self.drop_inert(index, &project.flags);
        !self.of_project(index).is_empty()
    }

    pub fn leave_out(&mut self, project: usize, flag: Flag, reason: Reason) {
        if let Some(wanted) = self.wanted.get_mut(&project).filter(|wanted| wanted.contains(flag)) {
            *wanted = *wanted - FlagSet::of(flag);
            self.left_out.insert((project, flag), reason);
        }
    }

    pub fn leave_out_all(&mut self, project: usize, flags: FlagSet, reason: &Reason) {
        flags.iter().for_each(|flag| self.leave_out(project, flag, reason.clone()));
    }

    /// Takes flags away from the configs of some effects.
    ///
    /// If that changes nothing, all flags go for the `fallback` reason: no patch is better than one that is known to harm.
    pub fn refuse<'e>(
        &mut self,
        report: &Report,
        refusals: impl IntoIterator<Item = (&'e Effect, FlagSet, Reason)>,
        fallback: &Reason,
    ) {
        let (before, mut projects) = ((self.wanted.clone(), self.refused.len()), BTreeSet::new());
        for (effect, flags, reason) in refusals {
            let Some(index) = effect.project else {
                self.refused.extend(flags.iter().map(|flag| ((effect.config.path.to_string(), flag), reason.clone())));
                continue;
            };
            projects.insert(index);
            let has_it =
                |flag: Flag| self.of_project(index).contains(flag) || self.left_out.contains_key(&(index, flag));
            // A flag that implies this one causes errors. The project then gets no flag, rather than an error.
            let dropped = if flags.iter().any(has_it) { flags } else { self.of_project(index) };
            self.leave_out_all(index, dropped, &reason);
        }
        projects.into_iter().for_each(|index| self.drop_inert(index, &report.projects[index].flags));
        if (&self.wanted, self.refused.len()) == (&before.0, before.1) {
            self.leave_out_everywhere(report, self.all_wanted(), fallback);
        }
    }

    /// Takes flags away from every project.
    pub fn leave_out_everywhere(&mut self, report: &Report, flags: FlagSet, reason: &Reason) {
        for index in Vec::from_iter(self.wanted.keys().copied()) {
            self.leave_out_all(index, flags, reason);
            self.drop_inert(index, &report.projects[index].flags);
        }
    }

    pub fn all_wanted(&self) -> FlagSet {
        self.wanted.values().fold(FlagSet::default(), |all, flags| all | *flags)
    }

    /// Leaves out the flags that make a check fail. The check is known to fail with all flags, and to pass with none.
    pub fn leave_out_failing(&mut self, report: &Report, reason: &SkipReason, passes: impl Fn(&Self) -> bool) {
        let (all, reason) = (self.all_wanted(), Reason::Rejected(reason.clone()));
        let passes_with = |flags: &[Flag]| {
            let mut fewer = self.clone();
            fewer.leave_out_everywhere(report, all - flags.iter().copied().collect(), &reason);
            Ok::<_, Infallible>(passes(&fewer))
        };
        let Ok(failing) = bisect(&Vec::from_iter(all.iter()), passes_with);
        let failing = if failing.is_empty() { all } else { failing.into_iter().collect() };
        self.leave_out_everywhere(report, failing, &reason);
    }

    pub fn of_project(&self, project: usize) -> FlagSet {
        self.wanted.get(&project).copied().unwrap_or_default()
    }

    /// Leaves out the flags that need strictNullChecks, if the project is not going to have it.
    pub fn drop_inert(&mut self, project: usize, flags: &Flags) {
        let wanted = self.of_project(project);
        if !(flags.surely_safe() | wanted).contains(Flag::STRICT_NULL_CHECKS) {
            let inert = wanted.filter(|flag| flag.row().needs_null_checks);
            self.leave_out_all(project, inert, &Reason::Needs(Flag::STRICT_NULL_CHECKS));
        }
    }
}

fn untouchable(report: &Report, project: &Project) -> Option<Reason> {
    if project.config.is_unreadable() || project.config.unresolved.iter().any(|gap| gap.is_broken) {
        return Some(Reason::Unreadable);
    }
    path::below(&report.root, project.path()).is_some_and(is_fixture).then_some(Reason::Fixture)
}

/// Tells why a flag is not measured, when a config that it only reaches cannot be.
pub(super) fn unmeasured_downstream(report: &Report, config: &str, cause: NotMeasured) -> NotMeasured {
    NotMeasured::Downstream { config: path::relative(&report.root, config), cause: Box::new(cause) }
}

/// Returns why the compiler would not load `config` with `flag` at its safe value, if it would not.
pub(super) fn refusal(config: &Config, flag: Flag) -> Option<Reason> {
    if let Some(tsconfig) = config.deno.as_ref().and_then(|deno| deno.would_override.clone()) {
        return Some(Reason::WouldDisplace(tsconfig));
    }
    if !flag.is_penalty() && !flag.exists_in(config.version) {
        return Some(Reason::NeedsCompiler(flag.row().since));
    }
    let is_verbatim = flag == Flag::VERBATIM_MODULE_SYNTAX;
    let isolates = is_verbatim || flag == Flag::ISOLATED_MODULES;
    let module = config.choice("module").unwrap_or_default();
    let conflicts = [
        (isolates && config.boolean("preserveConstEnums") == Some(false), "preserveConstEnums: false"),
        (isolates && ["outFile", "out"].iter().any(|name| config.option(name).is_some()), "outFile"),
        (isolates && module == "none", "module: none"),
        (is_verbatim && matches!(&*module, "amd" | "umd" | "system"), "module: amd, umd or system"),
        (
            is_verbatim && config.choice("importsNotUsedAsValues").is_some_and(|use_| use_ != "remove"),
            "importsNotUsedAsValues",
        ),
        (is_verbatim && config.boolean("preserveValueImports") == Some(true), "preserveValueImports"),
        (flag.name() == "alwaysStrict" && config.boolean("noImplicitUseStrict") == Some(true), "noImplicitUseStrict"),
    ];
    conflicts.into_iter().find(|(holds, _)| *holds).map(|(_, setting)| Reason::Conflicts(setting))
}

/// Describes how turning `flag` on changes the emitted JavaScript, if it does.
pub(super) fn emit_change(config: &Config, flag: Flag) -> Option<&'static str> {
    match flag {
        Flag::VERBATIM_MODULE_SYNTAX => Some(
            "verbatimModuleSyntax changes emitted code: an import without `type` is kept, and its module is loaded",
        ),
        Flag::STRICT_NULL_CHECKS if config.boolean("emitDecoratorMetadata") == Some(true) => Some(
            "strictNullChecks changes emitted code under emitDecoratorMetadata: the recorded type of a \
             `string | null` property turns from String to Object",
        ),
        _ => None,
    }
}
