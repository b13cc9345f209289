//! `diff --format json` and `check --format json`.

use schemars::JsonSchema;
use serde::Serialize;

use super::shared::{Grade, Inventory, SCHEMA_VERSION};
use crate::audit::settings::LossKind;
use crate::gate::{self, AllowReason};
use crate::history::{self, Snapshot};
use crate::report::content::{Changes, Check, check};
use crate::rules;
use crate::tree::path;

#[derive(Serialize, JsonSchema)]
pub struct DiffDocument<'a> {
    #[serde(flatten)]
    comparison: Comparison<'a>,
    inventory: Option<Inventories>,
    /// The change in type coverage. It is present only if both sides are reports saved with `--types`.
    #[serde(skip_serializing_if = "Option::is_none")]
    types: Option<CoverageChange>,
}

#[derive(Serialize, JsonSchema)]
struct CoverageChange {
    old: f64,
    new: f64,
    change: f64,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CheckDocument<'a> {
    #[serde(flatten)]
    comparison: Comparison<'a>,
    passed: bool,
    /// The added findings that fail.
    failing: Vec<Finding<'a>>,
    /// Each way in which the settings now leave more out.
    loosened_settings: Vec<String>,
    /// The added findings that pass, because they replace a heavier hatch or unchecked code.
    narrowed: Vec<Finding<'a>>,
    /// The added findings that pass, because this change turns on the flag that needs them.
    adopted: Vec<Finding<'a>>,
    /// Everything that got worse, other than hatches. Each loss fails unless it is accepted.
    losses: Vec<Loss<'a>>,
    /// Commands that cannot be read, and that are assumed to replace a type check that is gone.
    unreadable_commands: Vec<UnreadableCommand<'a>>,
    /// Present if a ratchet ran. Its new errors are among the losses.
    #[serde(skip_serializing_if = "Option::is_none")]
    ratchet: Option<Ratchet>,
    /// Present if the compiler was asked to look under the markers. The errors that it found are among the losses.
    #[serde(skip_serializing_if = "Option::is_none")]
    markers: Option<Markers>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Markers {
    /// The number of markers in files that some config checks.
    count: usize,
    /// Each config that the compiler could not check, with the reason.
    not_measured: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Ratchet {
    flags: Vec<&'static str>,
    /// The flags that are on already.
    on: Vec<&'static str>,
    /// The flags that would cause no error.
    free: Vec<&'static str>,
    /// The number of errors that the flags cause. Null if not every project was measured.
    left: Option<usize>,
    /// Whether a few of those errors may exist without the flags too.
    left_is_upper_bound: bool,
    fixed: usize,
    /// Each config that the compiler could not check, with the reason.
    not_measured: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
struct UnreadableCommand<'a> {
    path: String,
    line: u32,
    command: &'a str,
}

#[derive(Serialize, JsonSchema)]
struct Loss<'a> {
    kind: &'a str,
    path: String,
    line: Option<u32>,
    /// The column of a compiler error.
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<u32>,
    /// The code of a compiler error, such as `TS2532`.
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<String>,
    message: String,
    /// The reason that `accept` in the settings gives.
    accepted: Option<&'a str>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Comparison<'a> {
    schema_version: u32,
    old: Side<'a>,
    new: Side<'a>,
    /// Null if the two scores cannot be compared.
    score_change: Option<f64>,
    added: Vec<Finding<'a>>,
    removed: Vec<Finding<'a>>,
    weakened: Vec<FlagChange<'a>>,
    strengthened: Vec<FlagChange<'a>>,
    /// The flags that were on, and that now depend on a base config which cannot be read.
    in_doubt: Vec<FlagChange<'a>>,
    /// Files that the compiler no longer checks.
    unchecked: &'a [&'a str],
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Side<'a> {
    name: &'a str,
    preset: &'a str,
    formula_version: u32,
    complete: bool,
    #[serde(flatten)]
    grade: Grade,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Finding<'a> {
    rule: &'a str,
    path: &'a str,
    line: u32,
    column: u32,
    /// The last line. It equals the first line if the finding comes from a report without end positions.
    end_line: u32,
    end_column: u32,
    scope: &'a str,
    weight: f32,
    role: &'a str,
}

#[derive(Serialize, JsonSchema)]
struct FlagChange<'a> {
    name: &'a str,
    project: &'a str,
    files: usize,
    /// The config line that now decides the flag.
    source: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Inventories {
    old: Inventory,
    new: Inventory,
}

impl<'a> DiffDocument<'a> {
    pub fn of(changes: &Changes<'a>) -> Self {
        let inventory = changes.inventories().map(|(old, new)| Inventories { old: old.into(), new: new.into() });
        let both = changes.comparison.old.coverage.zip(changes.comparison.new.coverage);
        let types = both.map(|(old, new)| CoverageChange {
            old: old.percentage(),
            new: new.percentage(),
            change: new.change_from(old),
        });
        Self { comparison: Comparison::of(changes), inventory, types }
    }
}

impl<'a> CheckDocument<'a> {
    pub fn of(&Check { gate, changes }: &Check<'a>) -> Self {
        let allowed = |reason: AllowReason| {
            let hatches: Vec<_> = gate.allowed.iter().filter(|it| it.1 == reason).map(|it| it.0).collect();
            findings(gate.comparison.new, &hatches)
        };
        let loss = |loss: &gate::Loss, accepted: Option<&'a str>| Loss {
            kind: loss.kind.id(),
            path: path::relative(changes.root, &loss.path),
            line: loss.line,
            column: loss.error().map(|error| error.position.column),
            code: loss.error().map(|error| error.code.to_string()),
            message: check::message(loss, changes),
            accepted,
        };
        let command = |it: &'a gate::UnreadableCommand| UnreadableCommand {
            path: path::relative(changes.root, &it.file),
            line: it.line,
            command: &it.text,
        };
        let accepted = gate.accepted.iter().map(|(it, reason)| loss(it, Some(reason)));
        Self {
            comparison: Comparison::of(changes),
            passed: gate.has_passed(),
            failing: findings(gate.comparison.new, &gate.hatches),
            loosened_settings: gate
                .losses_of(LossKind::LoosenedSettings)
                .map(|it| check::message(it, changes))
                .collect(),
            narrowed: allowed(AllowReason::Narrowed),
            adopted: allowed(AllowReason::Adopted),
            losses: gate.losses.iter().map(|it| loss(it, None)).chain(accepted).collect(),
            unreadable_commands: gate.unreadable_commands.iter().map(command).collect(),
            markers: gate
                .checked_markers
                .map(|count| Markers { count, not_measured: check::unmeasured(gate, changes) }),
            ratchet: gate.ratchet.as_ref().map(|it| Ratchet {
                flags: it.flags.names(),
                on: it.on.names(),
                free: it.free.names(),
                left: it.left,
                left_is_upper_bound: it.is_upper_bound,
                fixed: it.fixed,
                not_measured: check::unmeasured(gate, changes),
            }),
        }
    }
}

impl<'a> Comparison<'a> {
    fn of(&Changes { comparison, root, .. }: &Changes<'a>) -> Self {
        let side = |snapshot: &'a Snapshot| Side {
            name: &snapshot.name,
            preset: &snapshot.preset.name,
            formula_version: snapshot.formula,
            complete: snapshot.is_complete,
            grade: Grade::of(snapshot.scores),
        };
        let flag = |change: &'a history::FlagChange| FlagChange {
            name: change.flag.name(),
            project: &change.project,
            files: change.files,
            source: change.place.as_ref().map(|place| format!("{}:{}", path::relative(root, &place.file), place.line)),
        };
        Self {
            schema_version: SCHEMA_VERSION,
            old: side(comparison.old),
            new: side(comparison.new),
            score_change: comparison.score_change(),
            added: findings(comparison.new, &comparison.added),
            removed: findings(comparison.old, &comparison.removed),
            weakened: comparison.flags.weakened.iter().map(flag).collect(),
            strengthened: comparison.flags.strengthened.iter().map(flag).collect(),
            in_doubt: comparison.flags.in_doubt.iter().map(flag).collect(),
            unchecked: &comparison.unchecked,
        }
    }
}

fn findings<'a>(snapshot: &'a Snapshot, all: &[&'a rules::Finding]) -> Vec<Finding<'a>> {
    let entry = |it: &&'a rules::Finding| Finding {
        rule: it.rule.id(),
        path: &snapshot.file_of(it).path,
        line: it.range.start.line,
        column: it.range.start.column,
        end_line: it.range.end.line,
        end_column: it.range.end.column,
        scope: &it.scope,
        weight: it.weight,
        role: snapshot.file_of(it).role.name(),
    };
    all.iter().map(entry).collect()
}
