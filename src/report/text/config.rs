//! One tsconfig: its effective flags, where each comes from, and its root files.

use super::page::{BAD, BOLD, Cell, DIM, GOOD, PLAIN, Page, WARN, left, right};
use crate::report::content::{ConfigReport, phrases};
use crate::support::words::{count, some_of};
use crate::tsconfig::{Effect, Flag, Origin, Preset, traps};

pub fn write(page: &mut Page, sheet @ &ConfigReport { project, view, files, preset, .. }: &ConfigReport) {
    page.put(BOLD, view.short_path(project.path())).end();
    let version_source = project.compiler.source(|file| view.short_path(file));
    page.paragraph(2, DIM, format!("TypeScript {} ({version_source})", project.compiler.exact));
    for base in project.config.bases.iter().rev() {
        page.paragraph(2, DIM, format!("extends {}", view.short_path(base)));
    }
    for reference in &project.config.references {
        page.paragraph(2, DIM, format!("references {}", view.short_path(reference)));
    }
    page.gap().put(BOLD, "Flags").put(DIM, format!("  value, points in preset {}, source", preset.name)).end();
    page.table(Flag::all().filter_map(|flag| flag_row(sheet, flag)));
    let warnings = traps(&project.flags).into_iter();
    page.list("Warnings", WARN, warnings.map(|trap| format!("{}: {}", view.place(&trap.location), trap.message)));
    let preset_row = |preset: &Preset| {
        let (share, missing) = (sheet.protection(preset), sheet.missing(preset).names());
        let lacks = if missing.is_empty() { String::new() } else { format!("lacks {}", some_of(&missing, 3)) };
        vec![left(PLAIN, &preset.name), right(PLAIN, phrases::range(share.low, share.high) + "%"), left(DIM, lacks)]
    };
    page.titled_table("Presets", sheet.presets().iter().map(preset_row));
    page.heading(count(files.len(), "root file")).lines(2, PLAIN, files.iter().map(|file| view.short_path(file)));
}

fn flag_row(sheet @ &ConfigReport { project, view, preset, .. }: &ConfigReport, flag: Flag) -> Option<Vec<Cell>> {
    let flags = &project.flags;
    let is_unremarkable = flag.is_penalty() && !matches!(flags.origin(flag), Origin::Written(_));
    let is_missing = sheet.missing(preset).contains(flag);
    let value = match flags.value(flag) {
        None => left(WARN, "?"),
        Some(_) if flags.is_inert(flag) => left(BAD, "inert"),
        Some(value) if is_missing => left(BAD, phrases::on_or_off(value)),
        Some(value) if value == flag.row().safe_value && flag.row().effect != Effect::Unscored => {
            left(GOOD, phrases::on_or_off(value))
        }
        Some(value) => left(PLAIN, phrases::on_or_off(value)),
    };
    let points = if preset.graded().contains(flag) { phrases::points(flag) } else { String::new() };
    // The row of the flag that implies this one shows the location.
    let source = match flags.origin(flag) {
        Origin::Implied(leader, _) if flags.value(flag).is_some() => format!("implied by {}", leader.name()),
        _ => phrases::origin(&project.config, flags, flag, view, |place| view.place(place)),
    };
    (!is_unremarkable).then(|| vec![left(PLAIN, flag.name()), value, right(PLAIN, points), left(DIM, source)])
}
