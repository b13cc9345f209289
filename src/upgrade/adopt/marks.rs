//! Marks the errors that are left, and tells why one cannot be marked.

use rayon::prelude::*;

use super::attempt::{Attempt, Setback};
use super::attribution::Attribution;
use super::message::shortened;
use super::offer::Offer;
use super::side_configs::flags_after;
use crate::edit::Edit;
use crate::edit::comments::remove_comment;
use crate::edit::lint_comments::remove_stale;
use crate::edit::markers::Markers;
use crate::syntax::{Language, with_program};
use crate::trial::proofs::keeps_syntax;
use crate::trial::{Compared, ErrorId, Errors, Fix, FixKind, Overlay, Reported};
use crate::tsconfig::FlagSet;
use crate::upgrade::Obstacle;

pub const UNUSED_DIRECTIVE: u32 = 2578;
pub const NOT_ITERABLE: u32 = 2488;
/// A formatter can move an error off its marker's line, and type errors hide the errors of declarations.
const MOST_ROUNDS: usize = 4;
/// With one of these errors, a transpiler writes an import or an export that does not exist at run time.
const CRASHES: [u32; 26] = [
    1205, 1269, 1272, 1282, 1283, 1284, 1285, 1286, 1287, 1288, 1289, 1290, 1291, 1292, 1295, 1444, 1446, 1448, 1484,
    1485, 2748, 2865, 2866, 18055, 18056, 1280,
];

/// How markers are written. The project's linter may object to the usual way.
#[derive(Clone, Default)]
pub struct Style {
    pub omits_messages: bool,
    /// This ESLint rule forbids `@ts-ignore`, and is disabled for the markers that cannot be a `@ts-expect-error`.
    pub ignore_rule: Option<String>,
}

pub struct Marked {
    /// The formatted files, which have no new error.
    pub overlay: Overlay,
    /// The errors that got a marker.
    pub errors: Errors,
    /// The directives of the user's that the flags made needless, and that were removed.
    pub needless: Vec<ErrorId>,
}

pub fn mark(attempt: &Attempt, attribution: &Attribution, offers: &[&Offer], style: &Style) -> Result<Marked, Setback> {
    let (engine, overlay) = (attempt.engine, attempt.with(offers.iter().copied()));
    let mut marked = Marked { overlay: engine.formatted(&overlay), errors: Errors::new(), needless: Vec::new() };
    for round in 0.. {
        let compared = attempt.check(&marked.overlay)?;
        let errors = Vec::from_iter(&compared.new);
        if errors.is_empty() {
            break;
        }
        let is_last = round == MOST_ROUNDS;
        let pass = Round { attempt, attribution, marked: &marked, compared: &compared, style, is_last };
        let outcomes: Vec<_> =
            errors.par_chunk_by(|a, b| a.0.file == b.0.file).flat_map_iter(|own| pass.in_file(own)).collect();
        let stuck = outcomes.iter().filter_map(|outcome| outcome.as_ref().err().cloned()).collect();
        attempt.refuse(attribution, stuck, &compared.new.clone().into_iter().chain(marked.errors.clone()).collect())?;
        for (id, error) in &compared.new {
            match id.number() {
                Some(UNUSED_DIRECTIVE) => {
                    marked.needless.extend((!is_inserted(attempt, &marked.overlay, id, error)).then(|| id.clone()))
                }
                _ => _ = marked.errors.insert(id.clone(), error.clone()),
            }
        }
        marked.overlay = engine.formatted(&engine.apply(&marked.overlay, &Vec::from_iter(outcomes.iter().flatten())));
    }
    Ok(marked)
}

/// Whether an error lies in text that an edit wrote.
fn is_inserted(attempt: &Attempt, overlay: &Overlay, id: &ErrorId, error: &Reported) -> bool {
    attempt.engine.version(overlay, &id.file).is_some_and(|it| {
        it.original_offset(error.offset + "// @t".len()) == it.original_offset(error.offset + "// @ts-".len())
    })
}

struct Round<'a> {
    attempt: &'a Attempt<'a>,
    attribution: &'a Attribution,
    marked: &'a Marked,
    compared: &'a Compared,
    style: &'a Style,
    is_last: bool,
}

type Error<'e> = (&'e ErrorId, &'e Reported);
type Outcome = Result<Fix, (ErrorId, Obstacle)>;

impl Round<'_> {
    /// The offsets of the fixes count in the overlay's text.
    fn in_file(&self, errors: &[Error]) -> Vec<Outcome> {
        let (engine, file) = (self.attempt.engine, &*errors[0].0.file);
        let all_stuck =
            |obstacle: Obstacle| Vec::from_iter(errors.iter().map(|(id, _)| Err(((*id).clone(), obstacle.clone()))));
        let stuck = errors.iter().filter_map(|(id, _)| Some(Err(((*id).clone(), self.attempt.obstacle_at(id)?))));
        let stuck = Vec::from_iter(stuck);
        if !stuck.is_empty() {
            return stuck;
        }
        let Some((version, language)) = engine.version(&self.marked.overlay, file).zip(Language::of(file)) else {
            return all_stuck(Obstacle::NotOurs);
        };
        let text = version.text();
        let Some(markers) = Markers::new(text, language) else { return all_stuck(Obstacle::NoPlace) };
        let old = self.compared.old.range(ErrorId::at(file, 0)..).take_while(|(id, _)| id.file == file);
        // An error that is old in one config and new in another needs its marker all the same.
        let old: Vec<usize> =
            old.filter(|(id, _)| !self.compared.new.contains_key(id)).map(|(_, it)| it.offset).collect();
        // Whoever checks the file without the flags would report a `@ts-expect-error` as unused.
        let has_other_checks = engine.is_shipped_as_source(file)
            || self.attempt.pinned_among(engine.checks.configs_seeing(file)).is_some();

        let (unused, mut others): (Vec<Error>, Vec<Error>) =
            errors.iter().partition(|(id, _)| id.number() == Some(UNUSED_DIRECTIVE));
        others.sort_by_key(|(_, error)| error.offset);
        let of_unit = |unit: &[Error]| {
            if let Some((id, _)) = unit.iter().find(|(id, _)| id.number().is_some_and(|code| CRASHES.contains(&code))) {
                return Err(((*id).clone(), Obstacle::WouldCrash));
            }
            let offsets = Vec::from_iter(unit.iter().map(|(_, error)| error.offset));
            let directive = if has_other_checks || self.is_clean_elsewhere(unit) || self.depends_on_order(unit) {
                "ignore"
            } else {
                "expect-error"
            };
            let edits =
                markers.cover(&offsets, &old, &format!("{directive} {}", self.remark(unit))).filter(|_| !self.is_last);
            let has_old_error = old.iter().any(|at| markers.unit_of(*at) == markers.unit_of(offsets[0]));
            let obstacle = if has_old_error { Obstacle::HidesOldError } else { Obstacle::NoPlace };
            edits
                .map(|edits| Fix::new(file, FixKind::Inert, self.with_lint_comment(edits), 0..0))
                .ok_or((unit[0].0.clone(), obstacle))
        };
        let units = Vec::from_iter(others.chunk_by(|a, b| markers.unit_of(a.1.offset) == markers.unit_of(b.1.offset)));
        let mut outcomes = Vec::from_iter(units.iter().map(|unit| of_unit(unit)));
        if !keeps_syntax(file, text, &Vec::from_iter(outcomes.iter().flatten())) {
            let is_harmful =
                |(_, outcome): &(_, &Outcome)| outcome.as_ref().is_ok_and(|fix| !keeps_syntax(file, text, &[fix]));
            let unit = units.iter().zip(&outcomes).find(is_harmful).map_or(errors, |(unit, _)| unit);
            return vec![Err((unit[0].0.clone(), Obstacle::NoPlace))];
        }
        outcomes.extend(unused.into_iter().map(|error| self.remove_directive(error, text, language)));
        outcomes
    }

    /// Whether a config has the flags of some errors and yet none of the errors, as when its other options differ.
    fn is_clean_elsewhere(&self, unit: &[Error]) -> bool {
        let Attempt { engine, patch, .. } = self.attempt;
        let flags: FlagSet = unit.iter().map(|(id, _)| self.attribution.flag(id)).collect();
        let has_error = |config: &str| unit.iter().any(|(_, error)| error.configs.iter().any(|it| it == config));
        let has_flags = |config: &str| (flags - flags_after(engine, patch, config).unwrap_or_default()).is_empty();
        let is_clean = |config: &&String| !has_error(config) && engine.checks.sees(config, &unit[0].0.file);
        self.compared.results.keys().filter(is_clean).any(|config| has_flags(config))
    }

    /// Whether ts-jest reports some errors only if it checks the file early. See `compiler/api/classic/iterations.mjs`.
    fn depends_on_order(&self, unit: &[Error]) -> bool {
        let is_for_ts_jest = |config: &String| self.attempt.engine.checks.is_read_by_ts_jest(config);
        unit.iter().all(|(id, error)| id.number() == Some(NOT_ITERABLE) && error.configs.iter().any(is_for_ts_jest))
    }

    /// Disables the rule against `@ts-ignore` above a marker that has a line of its own.
    fn with_lint_comment(&self, mut edits: Vec<Edit>) -> Vec<Edit> {
        let marker = &mut edits[0].text;
        if let Some((rule, (indent, rest))) = self.style.ignore_rule.as_ref().zip(marker.split_once("// @ts-ignore"))
            && indent.trim().is_empty()
        {
            let newline = &rest[rest.trim_end().len()..];
            *marker = format!("{indent}// eslint-disable-next-line {rule}{newline}{marker}");
        }
        edits
    }

    fn remove_directive(&self, (id, error): Error, text: &str, language: Language) -> Outcome {
        let covered =
            self.marked.errors.range(ErrorId::at(&id.file, id.offset)..).next().filter(|(it, _)| it.file == id.file);
        if let Some((covered, seen)) = covered.filter(|_| is_inserted(self.attempt, &self.marked.overlay, id, error))
            && let Some(other) = error.configs.iter().find(|config| !seen.configs.contains(config))
        {
            return Err((covered.clone(), Obstacle::AlsoCheckedBy(other.clone())));
        }
        let edits = with_program(text, language, |program| {
            let removal = remove_comment(program, error.offset)?;
            Some([remove_stale(program, &[&removal]), vec![removal]].concat())
        });
        let edits = edits.ok().flatten().filter(|_| !self.is_last);
        edits.map(|edits| Fix::new(&id.file, FixKind::Inert, edits, 0..0)).ok_or((id.clone(), Obstacle::NoPlace))
    }

    /// Names the flags, the code of each error, and what the compiler says about the first.
    fn remark(&self, unit: &[Error]) -> String {
        let flags: FlagSet = unit.iter().map(|(id, _)| self.attribution.flag(id)).collect();
        let mut codes = Vec::from_iter(unit.iter().map(|(id, _)| id.code_name()));
        codes.sort();
        let message = unit[0].1.message.replace(&format!("{}/", self.attempt.engine.request.scope.top), "");
        let message = if self.style.omits_messages { String::new() } else { format!(" {}", shortened(&message)) };
        format!("tsharden({}): {}{message}", flags.names().join(", "), codes.join(", "))
    }
}
