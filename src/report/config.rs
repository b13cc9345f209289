//! One tsconfig: its effective flags, where each comes from, and its root files.

use serde_json::{Value, json};

use super::page::{BAD, BOLD, DIM, GOOD, PLAIN, Page, WARN, left, right};
use super::{View, json, phrases};
use crate::history::SCHEMA_VERSION;
use crate::score::{Protection, rounded};
use crate::support::words::count;
use crate::tree::Problem;
use crate::tsconfig::{Effect, Flag, FlagSet, Origin, Preset, traps};
use crate::workspace::Project;

pub struct ConfigSheet<'a> {
    pub project: &'a Project,
    pub files: &'a [String],
    pub preset: &'a Preset,
    pub problems: &'a [Problem],
    pub view: &'a View<'a>,
}

impl ConfigSheet<'_> {
    fn protection(&self, preset: &Preset) -> Protection {
        Protection::of(preset, &self.project.flags, FlagSet::default())
    }

    /// The chosen preset, and the built-in ones.
    fn presets(&self) -> Vec<Preset> {
        let custom = Preset::built_in().all(|preset| preset.name != self.preset.name).then(|| self.preset.clone());
        Preset::built_in().chain(custom).collect()
    }

    fn missing(&self, preset: &Preset) -> FlagSet {
        preset.graded().filter(|flag| crate::audit::Cause::of(&self.project.flags, flag).is_some())
    }

    pub fn write(&self, page: &mut Page) {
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
            ("refers to", project.config.references.iter().map(String::as_str).collect()),
        ] {
            files.iter().for_each(|file| _ = page.paragraph(2, DIM, format!("{verb} {}", view.short_path(file))));
        }
        page.gap().put(BOLD, "Flags").put(DIM, format!("  value, points in preset {}, source", self.preset.name)).end();
        page.table(2, &Flag::all().filter_map(|flag| self.flag_row(flag)).collect::<Vec<_>>());
        page.section("Traps", traps(&project.flags), |page, trap| {
            page.indent(2).flow(2, 4, WARN, &format!("{}: {}", view.place(&trap.place), trap.message));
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
        // The leader's own row has the place.
        let source = match flags.origin(flag) {
            Origin::Implied(leader, _) if flags.value(flag).is_some() => format!("implied by {}", leader.name()),
            _ => source,
        };
        (!is_unremarkable).then(|| vec![left(PLAIN, flag.name()), value, right(PLAIN, points), left(DIM, source)])
    }

    pub fn json(&self) -> String {
        let (project, view) = (self.project, self.view);
        let mut files: Vec<String> = self.files.iter().map(|file| view.path(file)).collect();
        files.sort();
        let preset = |preset: &Preset| {
            let share = self.protection(preset);
            json!({ "name": preset.name, "score": rounded(share.low), "maxScore": rounded(share.high), "missing": self.missing(preset).names() })
        };
        let traps = traps(&project.flags).into_iter().map(|trap| {
            json!({ "flag": trap.flag.name(), "path": view.path(&trap.place.file), "line": trap.place.line, "message": trap.message })
        });
        json::render(&json!({
            "schemaVersion": SCHEMA_VERSION,
            "path": view.path(project.path()),
            "typescript": project.compiler.exact,
            "typescriptSource": project.compiler.source(|file| view.path(file)),
            "options": json::options(&project.config, &project.flags, view),
            "files": files,
            "bases": project.config.bases.iter().map(|base| view.path(base)).collect::<Value>(),
            "references": project.config.references.iter().map(|reference| view.path(reference)).collect::<Value>(),
            "presets": self.presets().iter().map(preset).collect::<Value>(),
            "traps": traps.collect::<Value>(),
            "problems": json::problems(self.problems, view),
        }))
    }
}
