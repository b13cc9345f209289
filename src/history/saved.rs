//! Reads a report that `audit --format json` wrote. Only the fields of the first release may be required here.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::snapshot::{self, Scores, Snapshot};
use crate::audit::Settings;
use crate::rules::{Rule, Signature};
use crate::support::{Error, Result, words};
use crate::tree::lines::Position;
use crate::tree::text;
use crate::tree::{Tree, path};
use crate::tsconfig::{Flag, FlagSet, Preset, Version};
use crate::workspace::Role;

/// The version of every JSON document. It rises only if a field ever has to change its meaning.
pub const SCHEMA_VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Document {
    schema_version: u32,
    formula_version: u32,
    preset: String,
    #[serde(default)]
    preset_flags: Vec<String>,
    complete: bool,
    score: f64,
    max_score: f64,
    config_score: f64,
    code_score: f64,
    projects: Vec<Project>,
    files: Vec<File>,
    findings: Vec<Finding>,
    #[serde(default)]
    narrowed: bool,
    #[serde(default)]
    problems: Vec<Named>,
    #[serde(default)]
    left_out: LeftOut,
    settings: Option<SavedSettings>,
}

#[derive(Deserialize)]
struct Project {
    path: String,
    typescript: String,
    options: BTreeMap<String, SavedOption>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct SavedOption {
    value: Option<bool>,
    value_as_read: Option<bool>,
}

#[derive(Deserialize)]
struct File {
    path: String,
    project: Option<String>,
    role: String,
    lines: u32,
    identifiers: u32,
}

#[derive(Deserialize)]
struct Finding {
    rule: String,
    path: String,
    line: u32,
    column: u32,
    scope: String,
    weight: f32,
    accepted: Option<String>,
    #[serde(default)]
    signature: String,
}

#[derive(Deserialize)]
struct Named {
    path: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct LeftOut {
    ignored: Vec<String>,
    #[serde(rename = "uncheckedJavaScript")]
    unchecked_javascript: Vec<Named>,
}

#[derive(Deserialize)]
struct SavedSettings {
    path: String,
    content: serde_json::Value,
}

impl Snapshot {
    /// `root` is the audited folder, in which the saved settings are taken to have applied.
    pub fn read(tree: &dyn Tree, file: &str, name: &str, root: &str) -> Result<Self> {
        let again = "Save one with `tsharden audit --format json --output FILE`.";
        let invalid = |cause: String| Error::new(format!("{name} is not a saved audit: {cause}"), again);
        let newer =
            |what: String| Error::new(format!("{name} is from a newer tsharden: it has {what}"), "Upgrade tsharden.");
        let bytes = tree
            .read_up_to(file, u64::MAX)
            .map_err(|error| Error::new(format!("cannot read {name}: {}", words::io_cause(&error)), again))?;
        let document: Document =
            serde_json::from_str(&text::decode(&bytes)).map_err(|error| invalid(error.to_string()))?;
        if document.schema_version > SCHEMA_VERSION {
            return Err(newer(format!("schemaVersion {}", document.schema_version)));
        }
        if document.narrowed {
            return Err(Error::new(
                format!("{name} holds only some findings"),
                "Save it again without --rule and --role.",
            ));
        }
        let project_at: FxHashMap<&str, usize> =
            document.projects.iter().map(|project| &*project.path).zip(0..).collect();
        let file_at: FxHashMap<&str, usize> = document.files.iter().map(|file| &*file.path).zip(0..).collect();
        let listed = |index: &FxHashMap<&str, usize>, path: &str| {
            index.get(path).copied().ok_or_else(|| invalid(format!("it does not list {path}")))
        };
        let to_file = |file: &File| {
            Ok(snapshot::File {
                path: file.path.clone(),
                project: file.project.as_ref().map(|project| listed(&project_at, project)).transpose()?,
                role: Role::ALL
                    .into_iter()
                    .find(|role| role.name() == file.role)
                    .ok_or_else(|| newer(format!("the role {}", file.role)))?,
                lines: file.lines,
                identifiers: file.identifiers,
                scan: None,
            })
        };
        let to_hatch = |finding: &Finding| {
            Ok(crate::rules::Finding {
                rule: Rule::named(&finding.rule).ok_or_else(|| newer(format!("the rule {}", finding.rule)))?,
                file: listed(&file_at, &finding.path)?,
                range: {
                    let start = Position { line: finding.line, column: finding.column };
                    crate::tree::lines::Range { start, end: start }
                },
                first_line: finding.line,
                part: Default::default(),
                scope: finding.scope.as_str().into(),
                weight: finding.weight,
                accepted: finding.accepted.as_deref().map(Into::into),
                signature: Signature::parse(&finding.signature).unwrap_or_default(),
            })
        };
        let settings = document
            .settings
            .as_ref()
            .map(|saved| Settings::parse(&path::join(root, &saved.path), &saved.content.to_string(), "its settings"));
        let built_in = Preset::built_in().find(|preset| preset.name == document.preset).map(|preset| preset.flags);
        let flags =
            built_in.unwrap_or_else(|| document.preset_flags.iter().filter_map(|name| Flag::named(name)).collect());
        let troubled =
            document.problems.iter().map(|problem| &problem.path).filter(|path| !file_at.contains_key(path.as_str()));
        Ok(Self {
            name: name.to_owned(),
            formula: document.formula_version,
            scanned: snapshot::Scanned::by_this_release(),
            preset: Preset { name: document.preset.clone(), flags },
            scores: Some(Scores {
                total: document.score,
                max: document.max_score,
                config: document.config_score,
                code: document.code_score,
            }),
            is_complete: document.complete,
            inventory: None,
            projects: document.projects.iter().map(to_project).collect(),
            files: document.files.iter().map(to_file).collect::<Result<_>>()?,
            hatches: document.findings.iter().map(to_hatch).collect::<Result<_>>()?,
            unchecked_javascript: document.left_out.unchecked_javascript.iter().map(|file| file.path.clone()).collect(),
            unseen: document.left_out.ignored.iter().chain(troubled).cloned().collect(),
            settings: Arc::new(settings.transpose().map_err(|error| invalid(error.chain()))?.unwrap_or_default()),
        })
    }
}

fn to_project(project: &Project) -> snapshot::Project {
    let option = |flag: Flag| project.options.get(flag.name());
    let as_read = |flag: Flag| option(flag).and_then(|option| option.value.or(option.value_as_read));
    snapshot::Project {
        path: project.path.clone(),
        version: Version::parse(&project.typescript).unwrap_or(Version::ASSUMED),
        safe: FlagSet::matching(|flag| as_read(flag).map_or(flag.is_penalty(), |value| value == flag.row().safe_value)),
        unknown: FlagSet::matching(|flag| option(flag).is_none_or(|option| option.value.is_none())),
        places: Vec::new(),
    }
}
