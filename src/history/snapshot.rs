//! A snapshot has the parts of an audit that comparisons need. It comes from a fresh audit or from a saved report.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::audit::{Report, Settings};
use crate::coverage::Tally;
use crate::rules::design::Inventory;
use crate::rules::{FileScan, Finding, Rule};
use crate::score::{FORMULA_VERSION, Score, in_force, rounded};
use crate::syntax::{Outline, Part};
use crate::tree::path;
use crate::tsconfig::{ConfigLine, Flag, FlagSet, Preset, Version};
use crate::workspace::Role;

/// Paths are relative to the audited folder.
pub struct Snapshot {
    pub name: String,
    pub formula: u32,
    pub scanned: Scanned,
    pub preset: Preset,
    /// The scores are `None` if there is no source file.
    pub scores: Option<Scores>,
    pub is_complete: bool,
    pub projects: Vec<Project>,
    pub files: Vec<File>,
    pub hatches: Vec<Finding>,
    pub unchecked_javascript: FxHashSet<String>,
    /// The files that exist, but were ignored or could not be read.
    pub unseen: FxHashSet<String>,
    pub settings: Arc<Settings>,
    pub inventory: Option<Inventory>,
    /// The type coverage. Only a report that was saved with `--types` and measured every project has it.
    pub coverage: Option<Tally>,
}

#[derive(Clone, Copy)]
pub struct Scores {
    pub total: f64,
    pub max: f64,
    pub config: f64,
    pub code: f64,
}

impl From<Score> for Scores {
    fn from(score: Score) -> Self {
        Self { total: score.total(), max: score.max(), config: rounded(score.config.low), code: rounded(score.code) }
    }
}

pub struct Project {
    pub path: String,
    pub version: Version,
    /// The flags that have their safe value, according to the configs that could be read.
    pub safe: FlagSet,
    pub unknown: FlagSet,
    /// The line that decides each flag. A saved report has none.
    pub places: Vec<(Flag, ConfigLine)>,
}

impl Project {
    /// Returns the flags that have an effect in this project and count towards the score under some preset.
    pub fn in_force(&self) -> FlagSet {
        in_force(self.safe, self.version).filter(|flag| flag.points() > 0 || flag.is_penalty())
    }
}

pub struct File {
    pub path: String,
    pub project: Option<usize>,
    /// The stricter second configs that a script checks this file with.
    pub also_checked_by: Vec<usize>,
    pub role: Role,
    pub lines: u32,
    pub identifiers: u32,
    /// The result of parsing the file. A saved report does not have it.
    pub scan: Option<Arc<FileScan>>,
}

impl File {
    /// Joins the flags of the file's own project and of its second configs.
    pub fn flags(&self, of_project: impl Fn(usize) -> FlagSet) -> FlagSet {
        self.project.iter().chain(&self.also_checked_by).fold(FlagSet::default(), |all, at| all | of_project(*at))
    }

    pub fn outline(&self) -> Option<&Outline> {
        self.scan.as_ref().map(|scan| &scan.syntax.outline)
    }
}

/// The rules and the parts of files that a release of tsharden scanned.
#[derive(Clone)]
pub struct Scanned {
    pub rules: Vec<Rule>,
    pub parts: Vec<Part>,
}

impl Scanned {
    pub fn by_this_release() -> Self {
        Self { rules: Rule::all().collect(), parts: Part::ALL.to_vec() }
    }

    pub fn could_see(&self, finding: &Finding) -> bool {
        self.rules.contains(&finding.rule) && self.parts.contains(&finding.part)
    }
}

impl Snapshot {
    pub fn of(name: &str, report: &Report) -> Self {
        let relative = |file: &str| path::relative(&report.root, file);
        let project = |project: &crate::workspace::Project| Project {
            path: relative(project.path()),
            version: project.flags.version,
            safe: project.flags.safe_as_read(),
            unknown: project.flags.unknown(),
            places: Flag::all()
                .filter_map(|flag| Some((flag, project.flags.origin(flag).location()?.clone())))
                .collect(),
        };
        let file = |file: &crate::workspace::File| File {
            path: relative(&file.path),
            project: file.project(),
            also_checked_by: file.also_checked_by.clone(),
            role: file.role,
            lines: file.scan.syntax.lines,
            identifiers: file.scan.syntax.identifiers,
            scan: Some(file.scan.clone()),
        };
        let unread = report.problems.iter().filter(|problem| problem.loses_code).map(|problem| &problem.path);
        let ignored = report.left_out.ignored.iter().map(|(file, _)| file);
        Self {
            name: name.to_owned(),
            formula: FORMULA_VERSION,
            scanned: Scanned::by_this_release(),
            preset: report.preset.clone(),
            scores: report.score.map(Scores::from),
            is_complete: report.is_complete(),
            projects: report.projects.iter().map(project).collect(),
            files: report.files.iter().map(file).collect(),
            hatches: report.findings.clone(),
            unchecked_javascript: report.left_out.javascript.iter().map(|(file, _)| relative(file)).collect(),
            unseen: ignored.chain(unread).map(|file| relative(file)).collect(),
            settings: report.settings.clone(),
            inventory: report.inventory.clone(),
            coverage: None,
        }
    }

    /// Returns the index of a listed file.
    pub fn find(&self, path: &str) -> Option<usize> {
        self.files.binary_search_by(|file| file.path.as_str().cmp(path)).ok()
    }

    /// Returns the flags in force for a file, under its own project and its second configs.
    pub fn flags_of(&self, file: &File) -> FlagSet {
        file.flags(|project| self.projects[project].in_force())
    }

    /// Whether a file is in a project that checks types.
    pub fn is_checked(&self, file: &File) -> bool {
        file.project.is_some_and(|at| self.projects[at].safe.contains(Flag::NO_CHECK))
    }

    pub fn file_of(&self, hatch: &Finding) -> &File {
        &self.files[hatch.file]
    }

    pub fn is_in_source(&self, hatch: &Finding) -> bool {
        self.file_of(hatch).role == Role::Source
    }

    /// Returns the formula and the preset's flags. Two scores can be compared only if these are equal.
    pub fn scoring(&self) -> (u32, FlagSet) {
        (self.formula, self.preset.flags)
    }

    pub fn describe_scoring(&self) -> String {
        format!("preset {} and formula {}", self.preset.name, self.formula)
    }
}
