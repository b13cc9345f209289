//! Tells which flag brought each error: by its code where that says so, and else by turning the flags on in order.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::compiler::{Trial, side_by_side};
use crate::trial::{Comparison, ErrorId, Errors, Overlay};
use crate::tsconfig::{Flag, FlagSet};
use crate::upgrade::patch::Patch;
use crate::upgrade::plan::changes_types;

pub struct Attribution {
    flags: BTreeMap<ErrorId, Flag>,
    /// This flag is named for an error in a file that had none at first.
    otherwise: Flag,
}

impl Attribution {
    pub fn of<'e>(today: &Comparison, patch: &Patch, errors: &'e Errors) -> Self {
        let (gained, mut flags, mut open) = (patch.gained(), BTreeMap::new(), Vec::new());
        for (id, error) in errors {
            let own = patch.effects.iter().filter(|effect| error.configs.iter().any(|it| **it == *effect.config.path));
            let has_code = |flag: &Flag| id.number().is_some_and(|code| flag.error_codes().contains(&code));
            match own.flat_map(|effect| effect.gained.iter()).find(has_code) {
                Some(flag) => _ = flags.insert(id.clone(), flag),
                None => open.push(id),
            }
        }
        // The table's order has each flag after those that it needs, but for `noCheck`.
        let order: Vec<Flag> =
            (gained & FlagSet::of(Flag::NO_CHECK)).iter().chain(gained.filter(changes_types).iter()).collect();
        let otherwise =
            order.iter().copied().chain(gained.iter()).max_by_key(|flag| flag.points()).unwrap_or(Flag::STRICT);
        let with_first = |count: usize, ids: &[&ErrorId]| {
            let on: FlagSet = order[..count].iter().copied().filter(|flag| *flag != Flag::NO_CHECK).collect();
            let flags = patch.effects.iter().map(|effect| (effect.config.path.to_string(), effect.gained & on));
            let configs: BTreeSet<&str> = ids.iter().flat_map(|id| &errors[*id].configs).map(String::as_str).collect();
            let (trial, files) =
                (Trial { flags: flags.collect(), ..Trial::default() }, ids.iter().map(|id| id.file.clone()));
            today.run_on(&Overlay::default(), &trial, &Vec::from_iter(configs), files.collect()).new
        };
        let split = |(suspects, ids): &(Range<usize>, Vec<&'e ErrorId>)| {
            // Most errors are those of strictNullChecks, and the other trials then check fewer files.
            let is_likeliest = order[suspects.start] == Flag::STRICT_NULL_CHECKS;
            let middle = if is_likeliest { suspects.start + 1 } else { suspects.start.midpoint(suspects.end) };
            let earlier = with_first(middle, ids);
            let (before, after): (Vec<_>, Vec<_>) =
                ids.iter().partition(|id| nearest(&earlier, id).is_some_and(|(it, _)| it.offset == id.offset));
            [(suspects.start..middle, before), (middle..suspects.end, after)]
        };
        let mut pending = vec![(0..order.len(), open)];
        while !pending.is_empty() {
            for (suspects, ids) in pending.extract_if(.., |(suspects, ids)| suspects.len() <= 1 || ids.is_empty()) {
                let flag = order.get(suspects.start).copied().unwrap_or(otherwise);
                flags.extend(ids.into_iter().map(|id| (id.clone(), flag)));
            }
            pending = side_by_side(&pending, split).into_iter().flatten().collect();
        }
        Self { flags, otherwise }
    }

    /// An error that only showed later counts with the nearest of its file.
    pub fn flag(&self, id: &ErrorId) -> Flag {
        nearest(&self.flags, id).map_or(self.otherwise, |(_, flag)| *flag)
    }

    /// Gives errors that an inferred type uncovered to the flag that the type was inferred for.
    pub fn add<'e>(&mut self, errors: impl Iterator<Item = &'e ErrorId>, flag: Flag) {
        let is_unknown = |id: &&ErrorId| nearest(&self.flags, id).is_none_or(|(known, _)| known.offset != id.offset);
        let unknown = Vec::from_iter(errors.filter(is_unknown).map(|id| (id.clone(), flag)));
        self.flags.extend(unknown);
    }
}

fn nearest<'m, T>(map: &'m BTreeMap<ErrorId, T>, id: &ErrorId) -> Option<(&'m ErrorId, &'m T)> {
    let neighbours = map.range(id..).next().into_iter().chain(map.range(..id).next_back());
    neighbours.filter(|(other, _)| other.file == id.file).min_by_key(|(other, _)| other.offset.abs_diff(id.offset))
}
