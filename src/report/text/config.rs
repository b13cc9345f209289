//! One tsconfig: its effective flags, where each comes from, and its root files.

use super::page::{BAD, BOLD, DIM, GOOD, PLAIN, Page, WARN, left, right};
use crate::report::content::{ConfigReport, phrases};
use crate::support::words::count;
use crate::tsconfig::{Effect, Flag, Origin, Preset, traps};

impl ConfigReport<'_> {
    pub(super) fn write(&self, page: &mut Page) {
        let (project, view) = (self.project, self.view);
        let compiler = &project.compiler;
        page.put(BOLD, view.short_path(project.path())).end();
        page.paragraph(
            2,
            DIM,
            format!("TypeScript {} ({})", compiler.exact, compiler.source(|file| view.short_path(file))),
        );
        for (verb, files) in [
            ("extends", project.config.bases.iter().rev().map(|base| &**base).collect::<Vec<_>>()),
            ("references", project.config.references.iter().map(String::as_str).collect()),
        ] {
            files.iter().for_each(|file| _ = page.paragraph(2, DIM, format!("{verb} {}", view.short_path(file))));
        }
        page.gap().put(BOLD, "Flags").put(DIM, format!("  value, points in preset {}, source", self.preset.name)).end();
        page.table(2, &Flag::all().filter_map(|flag| self.flag_row(flag)).collect::<Vec<_>>());
        page.section("Warnings", traps(&project.flags), |page, trap| {
            page.indent(2).flow(2, 4, WARN, &format!("{}: {}", view.place(&trap.location), trap.message));
        });
        let preset_row = |preset: &Preset| {
            let (share, missing) = (self.protection(preset), self.missing(preset).names());
            let lacks = if missing.is_empty() {
                String::new()
            } else {
                format!("lacks {}", crate::support::words::some_of(&missing, 3))
            };
            vec![left(PLAIN, &preset.name), right(PLAIN, phrases::range(share.low, share.high) + "%"), left(DIM, lacks)]
        };
        page.heading("Presets").table(2, &self.presets().iter().map(preset_row).collect::<Vec<_>>());
        page.heading(count(self.files.len(), "root file"));
        self.files.iter().for_each(|file| _ = page.indent(2).put(PLAIN, view.short_path(file)).end());
    }

    fn flag_row(&self, flag: Flag) -> Option<Vec<super::page::Cell>> {
        let flags = &self.project.flags;
        let is_unremarkable = flag.is_penalty() && !matches!(flags.origin(flag), Origin::Written(_));
        let is_missing = self.missing(self.preset).contains(flag);
        let value = match flags.value(flag) {
            None => left(WARN, "?"),
            Some(_) if flags.is_inert(flag) => left(BAD, "inert"),
            Some(value) if is_missing => left(BAD, phrases::on_or_off(value)),
            Some(value) if value == flag.row().safe_value && flag.row().effect != Effect::Unscored => {
                left(GOOD, phrases::on_or_off(value))
            }
            Some(value) => left(PLAIN, phrases::on_or_off(value)),
        };
        let points = if self.preset.graded().contains(flag) { phrases::points(flag) } else { String::new() };
        let source = phrases::origin(&self.project.config, flags, flag, self.view, |place| self.view.place(place));
        // The row of the flag that implies this one shows the location.
        let source = match flags.origin(flag) {
            Origin::Implied(leader, _) if flags.value(flag).is_some() => format!("implied by {}", leader.name()),
            _ => source,
        };
        (!is_unremarkable).then(|| vec![left(PLAIN, flag.name()), value, right(PLAIN, points), left(DIM, source)])
    }
}
