//! Turns a saved audit back into a snapshot.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::v1::audit::{self, Document};
use super::v1::shared::SCHEMA_VERSION;
use crate::audit::Settings;
use crate::history::snapshot::{File, Project, Scanned, Scores, Snapshot};
use crate::rules::hatches::directives::TS_NOCHECK;
use crate::rules::{Finding, Rule, Signature};
use crate::score::{FORMULA_VERSION, Protection, SMALLEST_SIZE, Score, Size, rounded};
use crate::support::{Error, Result};
use crate::syntax::Part;
use crate::tree::lines::{Position, Range};
use crate::tree::{Tree, path, text};
use crate::tsconfig::{Flag, FlagSet, Preset, Version};
use crate::workspace::Role;

/// The rules that the first release scanned for, in scripts only. Its reports do not list them.
const FIRST_RULES: &str = "explicit-any constraint-any as-any as-never double-assertion unvalidated-cast \
    type-assertion non-null-assertion definite-assignment ts-ignore ts-expect-error ts-nocheck enum any-alias \
    unsafe-function-type boxed-type untyped-module strict-opt-out";
const SAVE_AGAIN: &str = "Save one with `tsharden audit --format json --output FILE`.";

/// Reads a saved audit and its expected score. Its settings are assumed to have applied in `root`, the audited folder.
pub fn read(tree: &dyn Tree, file: &str, name: &str, root: &str) -> Result<(Snapshot, Option<f64>)> {
    let bytes = tree.read_up_to(file, u64::MAX);
    let bytes = bytes.map_err(|error| Error::new(format!("cannot read {name}"), SAVE_AGAIN).because(error))?;
    let document: Document =
        serde_json::from_str(&text::decode(&bytes)).map_err(|error| invalid(name).because(error))?;
    if document.schema_version > SCHEMA_VERSION {
        return Err(newer(name, format!("schemaVersion {}", document.schema_version)));
    }
    if document.narrowed {
        return Err(Error::new(format!("{name} holds only some findings"), "Save it again without --rule and --role."));
    }
    let projects = Index { name, at: document.projects.iter().map(|project| &*project.path).zip(0..).collect() };
    let files = Index { name, at: document.files.iter().map(|file| &*file.path).zip(0..).collect() };
    let settings = document.settings.as_ref();
    let settings = settings
        .map(|saved| Settings::parse(&path::join(root, &saved.path), &saved.content.to_string(), "its settings"));
    let built_in = Preset::built_in().find(|preset| preset.name == document.preset).map(|preset| preset.flags);
    let flags = built_in.unwrap_or_else(|| document.preset_flags.iter().filter_map(|name| Flag::named(name)).collect());
    let troubled =
        document.problems.iter().map(|problem| &problem.path).filter(|path| !files.at.contains_key(path.as_str()));
    let mut snapshot = Snapshot {
        name: name.to_owned(),
        formula: document.formula_version,
        scanned: scanned(document.scanned.as_ref()),
        preset: Preset { name: document.preset.clone(), flags },
        scores: Some(Scores {
            total: document.score,
            max: document.max_score,
            config: document.config_score,
            code: document.code_score,
        }),
        is_complete: document.complete,
        projects: document.projects.iter().map(to_project).collect(),
        files: document.files.iter().map(|file| to_file(file, &projects)).collect::<Result<_>>()?,
        hatches: document.findings.iter().map(|finding| to_finding(finding, &files)).collect::<Result<_>>()?,
        unchecked_javascript: document.left_out.unchecked_javascript.iter().map(|file| file.path.clone()).collect(),
        unseen: document.left_out.ignored.iter().chain(troubled).cloned().collect(),
        settings: Arc::new(settings.transpose().map_err(|error| invalid(name).because(error))?.unwrap_or_default()),
        inventory: document.inventory.map(Into::into),
        coverage: document.types.as_ref().and_then(|types| types.tally()),
    };
    if snapshot.formula == 1 {
        (snapshot.scores, snapshot.formula) = (snapshot.scores.map(|it| scored_again(it, &snapshot)), FORMULA_VERSION);
    }
    Ok((snapshot, document.expected_score))
}

/// Scores a report of formula 1 again with the current formula, from its own files and findings.
fn scored_again(saved: Scores, snapshot: &Snapshot) -> Scores {
    let of_project = |it: &Project| Protection::of_saved(&snapshot.preset, it.safe, it.unknown, it.version);
    let by_project: Vec<Protection> = snapshot.projects.iter().map(of_project).collect();
    // A file earns no config points if it has no project, or has `@ts-nocheck`.
    let of_file = |file: &File| file.project.map(|project| by_project[project]).unwrap_or_default();
    let mut by_file: Vec<Protection> = snapshot.files.iter().map(of_file).collect();
    for hatch in snapshot.hatches.iter().filter(|hatch| hatch.rule.is(&TS_NOCHECK)) {
        by_file[hatch.file] = Protection::default();
    }
    let source = snapshot.files.iter().zip(by_file).filter(|(file, _)| file.role == Role::Source);
    let portions =
        source.map(|(file, protection)| (Size { identifiers: file.identifiers.into(), files: 1 }, protection));
    let is_small = portions.clone().map(|(size, _)| size.identifiers).sum::<u64>() < SMALLEST_SIZE;
    let weight = snapshot.hatches.iter().filter(|it| snapshot.is_in_source(it)).map(|it| f64::from(it.weight)).sum();
    let Some(mut score) = Score::of(portions, weight).filter(|_| is_small) else { return saved };
    // A report does not say which files have an uncertain owner, so its own rounded figure is more accurate here.
    if rounded(score.config.low) != saved.config {
        score.config.low = saved.config;
        score.config.high = saved.config + 2.0 * (saved.max - saved.total);
    }
    Scores { config: saved.config, ..score.into() }
}

fn invalid(name: &str) -> Error {
    Error::new(format!("{name} is not a saved audit"), SAVE_AGAIN)
}

fn newer(name: &str, what: String) -> Error {
    Error::new(format!("{name} is from a newer tsharden: it has {what}"), "Upgrade tsharden.")
}

/// The paths that the report `name` lists.
struct Index<'a> {
    name: &'a str,
    at: FxHashMap<&'a str, usize>,
}

impl Index<'_> {
    fn of(&self, path: &str) -> Result<usize> {
        let unlisted = || invalid(self.name).because(Error::new(format!("it does not list {path}"), SAVE_AGAIN));
        self.at.get(path).copied().ok_or_else(unlisted)
    }
}

fn scanned(saved: Option<&audit::Scanned>) -> Scanned {
    match saved {
        Some(saved) => Scanned {
            rules: saved.rules.iter().filter_map(|id| Rule::named(id)).collect(),
            parts: saved.parts.iter().filter_map(|name| Part::named(name)).collect(),
        },
        None => Scanned { rules: FIRST_RULES.split(' ').filter_map(Rule::named).collect(), parts: vec![Part::Script] },
    }
}

fn to_project(project: &audit::Project) -> Project {
    let option = |flag: Flag| project.options.get(flag.name());
    let as_read = |flag: Flag| option(flag).and_then(|option| option.value.or(option.value_as_read));
    Project {
        path: project.path.clone(),
        version: Version::parse(&project.typescript).unwrap_or(Version::ASSUMED),
        safe: FlagSet::matching(|flag| as_read(flag).map_or(flag.is_penalty(), |value| value == flag.row().safe_value)),
        unknown: FlagSet::matching(|flag| option(flag).is_none_or(|option| option.value.is_none())),
        places: Vec::new(),
    }
}

fn to_file(file: &audit::File, projects: &Index) -> Result<File> {
    let role = Role::ALL.into_iter().find(|role| role.name() == file.role);
    Ok(File {
        path: file.path.to_string(),
        project: file.project.as_ref().map(|project| projects.of(project)).transpose()?,
        also_checked_by: file.also_checked_by.iter().filter_map(|project| projects.of(project).ok()).collect(),
        role: role.ok_or_else(|| newer(projects.name, format!("the role {}", file.role)))?,
        lines: file.lines,
        identifiers: file.identifiers,
        scan: None,
    })
}

fn to_finding(saved: &audit::Finding, files: &Index) -> Result<Finding> {
    let rule = Rule::named(&saved.rule).ok_or_else(|| newer(files.name, format!("the rule {}", saved.rule)))?;
    let part = |name| Part::named(name).ok_or_else(|| newer(files.name, format!("findings in the part {name}")));
    let start = Position { line: saved.line, column: saved.column };
    let end = saved.end_line.zip(saved.end_column).map_or(start, |(line, column)| Position { line, column });
    let signature = Signature::parse(&saved.signature).unwrap_or_default();
    Ok(Finding {
        file: files.of(&saved.path)?,
        part: saved.part.as_deref().map(part).transpose()?.unwrap_or_default(),
        weight: saved.weight,
        marks: saved.marks.iter().filter_map(|name| Flag::named(name)).collect(),
        accepted: saved.accepted.as_deref().map(Arc::from),
        ..Finding::new(rule, Range { start, end }, saved.scope.as_ref().into(), signature)
    })
}
