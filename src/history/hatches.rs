//! Pairs each hatch with the hatch that it was before the change, even if the code around it moved.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pairing::{Pairable, Pairing};
use super::renames::Renames;
use super::scopes::{Callbacks, Scope};
use super::{Snapshot, Texts};
use crate::rules::hatches::directives::{TS_EXPECT_ERROR, TS_IGNORE};
use crate::rules::{Finding, Rule};
use crate::syntax::Outline;
use crate::tree::lines::Lines;

pub(super) struct HatchPairs<'a> {
    pub removed: Vec<&'a Finding>,
    pub added: Vec<&'a Finding>,
    /// For each new hatch, the index of the old hatch that it was.
    pub earlier: Vec<Option<usize>>,
}

/// The new hatches at the indices in `set_aside` take no part.
pub(super) fn pair<'a>(
    snapshots: [&'a Snapshot; 2],
    renames: &Renames,
    texts: &Texts,
    set_aside: &FxHashSet<usize>,
) -> HatchPairs<'a> {
    let sides = Sides { snapshots, renames };
    let hatches = |side: usize, is_wanted: &dyn Fn(&Hatch) -> bool| {
        let indices = (0..snapshots[side].hatches.len()).filter(|index| side == 0 || !set_aside.contains(index));
        indices.map(|index| sides.hatch(side, index)).filter(is_wanted).collect::<Vec<_>>()
    };
    // Most files have the same hatches as before. Only the others are parsed again to find their callbacks.
    let mut unchanged = Pairing::new(hatches(0, &|_| true), hatches(1, &|_| true));
    unchanged.pass_in_scope(|it| (it.finding.signature, it.is_accepted()), any);
    let changed: FxHashSet<_> = unchanged.old.iter().chain(&unchanged.new).map(|it| it.scope.file).collect();
    unchanged.pairs.retain(|(was, _)| !changed.contains(&was.scope.file));
    let [mut old, mut new] = [0, 1].map(|side| hatches(side, &|it| changed.contains(&it.scope.file)));
    sides.find_scopes([&mut old, &mut new], texts);

    let mut pairing = Pairing::new(old, new);
    run_passes(&mut pairing);
    // An @ts-expect-error in place of an @ts-ignore is a step forward.
    for was in pairing.old.iter_mut().filter(|was| was.rule.is(&TS_IGNORE)) {
        was.rule = (&TS_EXPECT_ERROR).into();
    }
    run_passes(&mut pairing);
    let mut earlier = vec![None; snapshots[1].hatches.len()];
    unchanged.pairs.iter().chain(&pairing.pairs).for_each(|(was, is)| earlier[is.index] = Some(was.index));
    let [old, new] = snapshots;
    HatchPairs { removed: only_in(old, new, &pairing.old), added: only_in(new, old, &pairing.new), earlier }
}

/// If the other side did not scan for a rule, a file or a part, it may have had the hatch too.
fn only_in<'a>(own: &'a Snapshot, other: &Snapshot, unpaired: &[Hatch]) -> Vec<&'a Finding> {
    let is_seen = |path: &String| {
        (!other.unseen.contains(path) && !other.unchecked_javascript.contains(path)) || other.find(path).is_some()
    };
    let findings = unpaired.iter().map(|hatch| &own.hatches[hatch.index]);
    findings.filter(|hatch| is_seen(&own.file_of(hatch).path) && other.scanned.could_see(hatch)).collect()
}

fn any(_: &Hatch, _: &Hatch) -> bool {
    true
}

fn run_passes(pairing: &mut Pairing<Hatch>) {
    // The hatch is where it was.
    pairing.pass_in_scope(|it| (it.finding.signature, it.is_accepted()), any);
    pairing.pass_in_scope(|it| it.finding.signature, any);
    pairing.pass_in_scope(|it| (it.code(), it.is_accepted()), any);
    pairing.pass_in_scope(Hatch::code, any);
    // Its whole line moved, or its whole function did.
    let shares_callback = |was: &Hatch, is: &Hatch| was.scope.shares_callback_with(&is.scope);
    pairing.pass(|it| Some((it.is_in_source, it.scope.name, it.finding.signature)), shares_callback);
    pairing.pass(|it| it.finding.signature.has_line().then_some((it.is_in_source, it.finding.signature)), any);
    pairing.pass(|it| it.scope.is_named().then_some((it.is_in_source, it.scope.name, it.code())), shares_callback);
    // Its function was renamed, or its expression was extracted into a new function.
    let left_its_scope =
        |was: &Hatch, is: &Hatch| was.scope.is_unpaired || (is.rule.definition().has_operand && is.scope.is_unpaired);
    pairing.pass(|it| Some((it.scope.file?, it.code())), left_its_scope);
    pairing.pass(|it| Some((it.is_in_source, it.code())), left_its_scope);
    // The code that it applies to was edited.
    pairing.pass_in_scope(Hatch::is_accepted, any);
    // That code was edited and its function was renamed. Another hatch shows the old name, or else the size does.
    let moved =
        pairing.pairs.iter().filter(|(was, is)| (was.scope.file, was.scope.name) != (is.scope.file, is.scope.name));
    let earlier: FxHashMap<_, _> = moved.map(|(was, is)| (is.declaration(), was.declaration())).collect();
    let as_before =
        |it: &Hatch| if it.side == 0 { Some(it.declaration()) } else { earlier.get(&it.declaration()).copied() };
    pairing.pass(|it| Some((as_before(it)?, it.is_accepted())), shares_callback);
    pairing.pass(|it| Some((it.scope.file?, it.scope_size?)), |was, is| was.scope.is_unpaired && is.scope.is_unpaired);
}

struct Hatch<'a> {
    finding: &'a Finding,
    /// This is 0 for the old snapshot, and 1 for the new one.
    side: usize,
    /// The index among its snapshot's hatches.
    index: usize,
    rule: Rule,
    is_in_source: bool,
    scope: Scope,
    /// The number of identifiers in the enclosing declaration. A saved report does not have it.
    scope_size: Option<u32>,
}

impl Hatch<'_> {
    fn code(&self) -> u32 {
        self.finding.signature.code
    }

    fn is_accepted(&self) -> bool {
        self.finding.accepted.is_some()
    }

    /// Identifies the enclosing declaration on the hatch's own side.
    fn declaration(&self) -> (usize, u32) {
        (self.finding.file, self.scope.name)
    }
}

impl Pairable for Hatch<'_> {
    type Kind = Rule;

    fn kind(&self) -> Rule {
        self.rule
    }

    fn scope(&self) -> &Scope {
        &self.scope
    }
}

struct Sides<'a> {
    snapshots: [&'a Snapshot; 2],
    renames: &'a Renames<'a>,
}

impl<'a> Sides<'a> {
    fn hatch(&self, side: usize, index: usize) -> Hatch<'a> {
        let snapshot = self.snapshots[side];
        let finding = &snapshot.hatches[index];
        let file = if side == 0 { Some(finding.file) } else { self.renames.earlier[finding.file] };
        let scope = Scope { file, name: Outline::hash_of(&finding.scope), ..Scope::default() };
        let is_in_source = snapshot.is_in_source(finding);
        Hatch { finding, side, index, rule: finding.rule, is_in_source, scope, scope_size: None }
    }

    /// Completes the scope of each hatch with its callbacks, and with whether the other side has that scope.
    fn find_scopes(&self, mut hatches: [&mut Vec<Hatch>; 2], texts: &Texts) {
        let [old, new] = self.snapshots;
        let files: FxHashSet<usize> =
            hatches.iter().flat_map(|side| side.iter()).filter_map(|it| it.scope.file).collect();
        let read = |file: &usize| {
            let paths = [&*old.files[*file].path, &*new.files[self.renames.later[*file]?].path];
            let versions = [texts.before(paths[0])?, texts.now(paths[1])?];
            Some((*file, (Callbacks::pair(paths, [&versions[0], &versions[1]]), versions)))
        };
        let edited: FxHashMap<usize, _> = files.par_iter().filter_map(read).collect();
        let new_declarations: FxHashSet<_> = hatches[1].iter().map(Hatch::declaration).collect();
        for of_file in hatches.iter_mut().flat_map(|side| side.chunk_by_mut(|a, b| a.finding.file == b.finding.file)) {
            let (side, file) = (of_file[0].side, of_file[0].finding.file);
            let counterpart = [&self.renames.later, &self.renames.earlier][side][file];
            let parsed = of_file[0].scope.file.and_then(|file| edited.get(&file));
            let parsed = parsed.map(|(callbacks, versions)| (callbacks, Lines::new(&versions[side])));
            for Hatch { finding, scope, scope_size, .. } in of_file {
                *scope_size = self.snapshots[side].files[file].outline().and_then(|it| it.size_of(scope.name));
                scope.is_unpaired =
                    counterpart.is_none_or(|other| match self.snapshots[1 - side].files[other].outline() {
                        Some(outline) => scope.is_named() && outline.size_of(scope.name).is_none(),
                        // Between two saved reports, the best sign is that the scope has no hatch any more.
                        None => side == 0 && !new_declarations.contains(&(other, scope.name)),
                    });
                if let Some((callbacks, lines)) = &parsed {
                    callbacks.refine(side, lines.offset(finding.range.start), scope);
                }
            }
        }
    }
}
