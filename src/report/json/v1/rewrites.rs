//! `adopt --format json` and `fix --format json`.

use schemars::JsonSchema;
use serde::Serialize;

use super::plan::{Cause, LeftOut};
use super::shared::{Grade, SCHEMA_VERSION};
use crate::report::content::{Adopted, Delivery, Removals, View, patch, rewrites};
use crate::score::Score;
use crate::trial::Skipped;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Rewrite<'a> {
    schema_version: u32,
    preset: &'a str,
    before: Grade,
    after: Grade,
    /// Those that change, relative to the audited folder.
    files: Vec<String>,
    written: bool,
    /// Of a checker.
    runs: usize,
    /// A unified diff. Null if it is not UTF-8: the text format then prints its bytes.
    patch: Option<&'a str>,
    /// The edits that were left out because they could not be proven safe.
    skipped: Vec<SkippedEdit>,
    warnings: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
struct SkippedEdit {
    path: String,
    line: u32,
    reason: String,
}

/// A declaration of a published package whose type changes.
#[derive(Serialize, JsonSchema)]
struct Published<'a> {
    name: &'a str,
    path: String,
    line: u32,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AdoptDocument<'a> {
    #[serde(flatten)]
    rewrite: Rewrite<'a>,
    /// With `--repairs-only` no flag is turned on.
    repairs_only: bool,
    /// The flags that are turned on, or with `--repairs-only` those that would bring errors.
    flags: Vec<Flag>,
    repairs: Vec<Repair>,
    left_out: Vec<LeftOut>,
    causes: Vec<Cause<'a>>,
    published: Vec<Published<'a>>,
    /// The `@types` packages that may have the types of untyped modules.
    missing_types: Vec<&'a String>,
    /// What they name is `any`, which may hide errors.
    unresolved_imports: usize,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Flag {
    name: &'static str,
    errors: usize,
    repairs: usize,
    /// The errors that the repairs left.
    remaining: usize,
    /// `markers` and `nonNull` together.
    marks: usize,
    markers: usize,
    non_null: usize,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Repair {
    name: &'static str,
    count: usize,
    /// It changes more than types and comments.
    alters_syntax: bool,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FixDocument<'a> {
    #[serde(flatten)]
    rewrite: Rewrite<'a>,
    rules: Vec<Rule>,
    not_tried: Vec<NotTried>,
    kept_enums: Vec<KeptEnum<'a>>,
    /// Why the search ended early, if it did.
    stopped: Option<String>,
    /// What they name is `any`, which may hide errors.
    unresolved_imports: usize,
}

/// In source and test files.
#[derive(Serialize, JsonSchema)]
struct Rule {
    rule: &'static str,
    before: usize,
    /// Taken away, or turned into a lighter hatch.
    fixed: usize,
    /// Tried, and needed.
    needed: usize,
    /// Not tried, or not proven safe.
    skipped: usize,
    after: usize,
}

#[derive(Serialize, JsonSchema)]
struct NotTried {
    count: usize,
    reason: String,
}

#[derive(Serialize, JsonSchema)]
struct KeptEnum<'a> {
    name: &'a str,
    path: String,
    line: u32,
    reason: String,
}

impl<'a> Rewrite<'a> {
    fn of(
        delivery: &'a Delivery,
        after: Option<Score>,
        runs: usize,
        skipped: &[Skipped],
        warnings: Vec<String>,
    ) -> Self {
        let report = delivery.report;
        let view = &View::plain(delivery.view.tree, &report.root);
        let skipped = skipped.iter().map(|it| SkippedEdit {
            path: view.path(&it.file),
            line: it.line,
            reason: rewrites::skip_reason(&it.reason, view),
        });
        Self {
            schema_version: SCHEMA_VERSION,
            preset: &report.preset.name,
            before: Grade::of(report.score.map(Into::into)),
            after: Grade::of(after.map(Into::into)),
            files: delivery.changes.iter().map(|change| view.path(&change.path)).collect(),
            written: delivery.is_written,
            runs,
            patch: std::str::from_utf8(&delivery.diff).ok(),
            skipped: skipped.collect(),
            warnings,
        }
    }
}

impl<'a> AdoptDocument<'a> {
    pub fn of(&Adopted { adoption, delivery, .. }: &Adopted<'a>) -> Self {
        let (view, work) = (&View::plain(delivery.view.tree, &delivery.report.root), &adoption.work);
        let flags = work.flags.iter().map(|(flag, it)| Flag {
            name: flag.name(),
            errors: it.errors,
            repairs: it.repairs,
            remaining: it.remaining,
            marks: it.markers + it.non_null,
            markers: it.markers,
            non_null: it.non_null,
        });
        let repairs = work.repairs.iter().map(|(it, count)| Repair {
            name: it.name,
            count: *count,
            alters_syntax: it.respells_code(),
        });
        let published =
            work.published.iter().map(|it| Published { name: &it.name, path: view.path(&it.file), line: it.line });
        let warnings = [patch::warnings(&adoption.patch, view), adoption.warnings.clone()].concat();
        Self {
            rewrite: Rewrite::of(delivery, adoption.patch.score_after, adoption.runs, &work.skipped, warnings),
            flags: flags.collect(),
            repairs: repairs.collect(),
            left_out: LeftOut::list(&adoption.patch.left_out, delivery.report, view),
            repairs_only: adoption.is_repairs_only,
            causes: Cause::list(&work.causes, view),
            published: published.collect(),
            missing_types: work.missing_types.iter().collect(),
            unresolved_imports: work.unresolved_imports.len(),
        }
    }
}

impl<'a> FixDocument<'a> {
    pub fn of(&Removals { fixed, delivery, .. }: &Removals<'a>) -> Self {
        let view = &View::plain(delivery.view.tree, &delivery.report.root);
        let rules = fixed.rules.iter().map(|(rule, it)| Rule {
            rule: rule.id(),
            before: it.before,
            fixed: it.fixed,
            needed: it.needed,
            skipped: it.skipped,
            after: it.after,
        });
        let kept_enums = fixed.kept_enums.iter().map(|it| KeptEnum {
            name: &it.name,
            path: view.path(&it.file),
            line: it.line,
            reason: rewrites::enum_obstacle(&it.why, view),
        });
        let not_tried = fixed
            .untried
            .iter()
            .map(|(why, places)| NotTried { count: places.len(), reason: rewrites::untried(why, view) });
        Self {
            rewrite: Rewrite::of(delivery, fixed.score_after, fixed.runs, &fixed.skipped, fixed.warnings.clone()),
            rules: rules.collect(),
            not_tried: not_tried.collect(),
            kept_enums: kept_enums.collect(),
            stopped: rewrites::stop(fixed, view),
            unresolved_imports: fixed.unresolved_imports.len(),
        }
    }
}
