//! Finds the changes to `tsharden.json` that make it ask for less.

use super::{Detail, Loss};
use crate::audit::settings::LossKind;
use crate::audit::{Report, Settings};
use crate::rules::Rule;
use crate::score::in_force;
use crate::support::words::{count, some_of};
use crate::tree::path;
use crate::tsconfig::{Flag, Preset};
use crate::workspace::Role;

/// Without `--fail-on`, hatches of this weight and more fail.
pub(super) const FAILING_WEIGHT: f32 = 1.0;

pub(super) fn loosened(earlier: &Settings, earlier_preset: Option<&Preset>, report: &Report, file: &str) -> Vec<Loss> {
    let now = &report.settings;
    if earlier.text == now.text && earlier.file == now.file {
        return Vec::new();
    }
    let recast = report.files.iter().filter(|file| !file.is_source()).map(|file| (&file.path, file.default_role));
    let not_graded = report.left_out.ignored.iter().map(|(file, role)| (file, *role)).chain(recast);
    let was_graded = |(file, default_role): &(&String, Role)| {
        !earlier.patterns.ignores(file) && earlier.patterns.role(file).unwrap_or(*default_role) == Role::Source
    };
    let dropped: Vec<String> =
        not_graded.filter(was_graded).map(|(file, _)| path::relative(&report.root, file)).collect();

    let fails_by_default = |rule: &Rule| rule.weight() >= FAILING_WEIGHT || rule.definition().is_disguise;
    let failing = |settings: &Settings| -> Vec<Rule> {
        settings.fail_on.clone().unwrap_or_else(|| Rule::all().filter(fails_by_default).collect())
    };
    let allowed: Vec<&str> =
        failing(earlier).into_iter().filter(|rule| !failing(now).contains(rule)).map(Rule::id).collect();
    let lower_preset = earlier_preset
        .filter(|preset| earlier.preset != now.preset && !(preset.flags - report.preset.flags).is_empty());
    let lowered = |name: &str, of: fn(&Settings) -> Option<f64>| {
        let (before, after) = (of(earlier)?, of(now).unwrap_or(0.0));
        (after < before).then(|| format!("{name} went from {before} to {after}"))
    };
    let unguarded = (earlier.ratchet - now.ratchet).filter(|flag| !is_on_everywhere(report, flag)).names();
    let changes = [
        (!dropped.is_empty()).then(|| {
            format!(
                "the patterns now leave {} out of the grade: {}",
                count(dropped.len(), "source file"),
                some_of(&dropped, 3)
            )
        }),
        lower_preset.map(|preset| format!("the preset went from {} to {}", preset.name, report.preset.name)),
        lowered("minScore", |settings| settings.min_score),
        lowered("minCoverage", |settings| settings.min_coverage),
        (!allowed.is_empty()).then(|| format!("failOn no longer has {}", some_of(&allowed, 4))),
        (!unguarded.is_empty())
            .then(|| format!("ratchet no longer has {}, which is still off", some_of(&unguarded, 4))),
        (earlier.checks_markers && !now.runs_compiler()).then(|| "checkMarkers was turned off".to_owned()),
    ];
    let loss = |how| Loss::new(LossKind::LoosenedSettings, file.to_owned(), Detail::Text(how));
    changes.into_iter().flatten().map(loss).collect()
}

fn is_on_everywhere(report: &Report, flag: Flag) -> bool {
    report.scored().all(|(_, project)| in_force(project.flags.surely_safe(), project.flags.version).contains(flag))
}
