//! Tells which flag brought each error: by its code where that says so, and else by turning the flags on in order.

use std::collections::BTreeMap;

use crate::compiler::Trial;
use crate::tsconfig::{Flag, FlagSet};
use crate::upgrade::patch::Patch;
use crate::upgrade::plan::{changes_types, own_codes};
use crate::upgrade::rewrite::{ErrorPlace, Errors, Stage};

/// Flags that give other errors too, with the codes that point to them.
const TELLING_CODES: [(&str, &[u32]); 6] = [
    (
        "noImplicitAny",
        &[7005, 7006, 7008, 7009, 7010, 7011, 7015, 7016, 7017, 7018, 7019, 7022, 7023, 7024, 7031, 7034, 7053],
    ),
    ("noImplicitThis", &[2683]),
    ("useUnknownInCatchVariables", &[18046]),
    ("exactOptionalPropertyTypes", &[2375, 2379, 2412]),
    ("verbatimModuleSyntax", &[1286, 1287, 1295, 1484, 1485]),
    ("isolatedModules", &[1205, 1208, 1448, 2748]),
];

pub struct Blame {
    flags: BTreeMap<ErrorPlace, Flag>,
    /// For an error in a file that had none at first.
    otherwise: Flag,
}

impl Blame {
    pub fn of(stage: &Stage, patch: &Patch, unchecked: &[&str], errors: &Errors) -> Self {
        let gained = patch.effects.iter().fold(FlagSet::default(), |all, effect| all | effect.gained)
            - FlagSet::of(Flag::STRICT);
        let by_code = |place: &ErrorPlace| {
            let own = patch
                .effects
                .iter()
                .filter(|effect| errors[place].configs.iter().any(|config| **config == *effect.config.path));
            own.flat_map(|effect| effect.gained.iter())
                .find(|flag| place.number().is_some_and(|code| codes_of(*flag).contains(&code)))
        };
        let (mut flags, mut open) = (BTreeMap::new(), Vec::new());
        for place in errors.keys() {
            match by_code(place) {
                Some(flag) => _ = flags.insert(place.clone(), flag),
                None => open.push(place),
            }
        }
        // The table's order has each flag after those that it needs, but for `noCheck`.
        let order: Vec<Flag> =
            (gained & FlagSet::of(Flag::NO_CHECK)).iter().chain(gained.filter(changes_types).iter()).collect();
        let otherwise =
            order.iter().copied().chain(gained.iter()).max_by_key(|flag| flag.points()).unwrap_or(Flag::STRICT);
        let with_first = |count: usize, places: &[&ErrorPlace]| {
            let on: FlagSet = order[..count].iter().copied().filter(|flag| *flag != Flag::NO_CHECK).collect();
            let flags = patch.effects.iter().map(|effect| (effect.config.path.to_string(), effect.gained & on));
            let configs: Vec<&str> =
                places.iter().flat_map(|place| &errors[*place].configs).map(String::as_str).collect();
            let results = stage.checks.check(&Trial { flags: flags.collect(), ..Trial::default() }, &configs);
            stage.compare(&results, &BTreeMap::new(), &Trial::default(), unchecked).new
        };
        let mut pending = vec![(0..order.len(), open)];
        while let Some((suspects, places)) = pending.pop() {
            if suspects.len() <= 1 || places.is_empty() {
                let flag = order.get(suspects.start).copied().unwrap_or(otherwise);
                flags.extend(places.into_iter().map(|place| (place.clone(), flag)));
                continue;
            }
            let middle = suspects.start.midpoint(suspects.end);
            let earlier = with_first(middle, &places);
            let (before, after) = places
                .into_iter()
                .partition(|place| nearest(&earlier, place).is_some_and(|(it, _)| it.offset == place.offset));
            pending.extend([(suspects.start..middle, before), (middle..suspects.end, after)]);
        }
        Self { flags, otherwise }
    }

    /// An error that only showed later counts with the nearest of its file.
    pub fn flag(&self, place: &ErrorPlace) -> Flag {
        nearest(&self.flags, place).map_or(self.otherwise, |(_, flag)| *flag)
    }
}

fn codes_of(flag: Flag) -> &'static [u32] {
    TELLING_CODES.iter().find(|(name, _)| *name == flag.name()).map_or(own_codes(flag), |(_, codes)| codes)
}

fn nearest<'m, T>(map: &'m BTreeMap<ErrorPlace, T>, place: &ErrorPlace) -> Option<(&'m ErrorPlace, &'m T)> {
    let neighbours = map.range(place..).next().into_iter().chain(map.range(..place).next_back());
    neighbours
        .filter(|(other, _)| other.file == place.file)
        .min_by_key(|(other, _)| other.offset.abs_diff(place.offset))
}
