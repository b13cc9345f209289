//! Finds the source of a node in built declarations, through which one project sees another.
//!
//! A script gives such a node an address, which `scripts/addresses.mjs` then looks up in the other project.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use super::slot::Slot;
use crate::compiler::{Module, modules};
use crate::support::lock;
use crate::trial::{Engine, Location, Locator, Overlay};

const SCRIPT: &[Module] = modules![
    "upgrade/scripts/built.mjs",
    "upgrade/scripts/addresses.mjs",
    "upgrade/scripts/declarations.mjs",
    "upgrade/scripts/slot-forms.mjs",
    "upgrade/scripts/slots.mjs",
];

/// The nodes that were looked up, by source file and address. An address stays the same when a type is edited.
#[derive(Default)]
pub struct BuiltSources(Mutex<BTreeMap<(String, String), Option<Slot>>>);

impl BuiltSources {
    /// Looks up nodes of a script's answer, with one question for each project that they come from.
    pub fn look_up<'n>(
        &self,
        engine: &Engine,
        overlay: &Overlay,
        nodes: impl Iterator<Item = (&'n Location, &'n Option<String>)>,
    ) {
        let mut wanted: BTreeMap<&str, BTreeMap<String, BTreeSet<String>>> = BTreeMap::new();
        let keys = nodes.filter_map(|(location, address)| key(engine, location, address));
        for (file, address) in keys.filter(|key| !lock(&self.0).contains_key(key)) {
            if let Some(config) = engine.config_of(&file) {
                wanted.entry(config).or_default().entry(file).or_default().insert(address);
            }
        }
        engine.checks.in_turns(Vec::from_iter(wanted), |(config, files)| {
            let question = |it: &Locator| Vec::from_iter(files.iter().map(|(file, all)| (it.mirror.path(file), all)));
            let answer: Vec<Option<Slot>> = engine.infer(overlay, config, SCRIPT, question);
            let on_disk =
                |slot: Slot| Some(Slot { location: engine.original_location(overlay, &slot.location)?, ..slot });
            let keys = files.iter().flat_map(|(file, all)| all.iter().map(|address| (file.clone(), address.clone())));
            lock(&self.0).extend(keys.zip(answer.into_iter().map(|slot| slot.and_then(on_disk))));
        });
    }

    /// Gives the source of a node that was looked up. Its location counts bytes of the file on disk.
    pub fn get(&self, engine: &Engine, location: &Location, address: &Option<String>) -> Option<Slot> {
        lock(&self.0).get(&key(engine, location, address)?)?.clone()
    }

    /// Gives the location on disk of any node of a script's answer, whether it was built or written.
    pub fn locate(
        &self,
        engine: &Engine,
        overlay: &Overlay,
        location: &Location,
        address: &Option<String>,
    ) -> Option<Location> {
        let source = self.get(engine, location, address).map(|slot| slot.location);
        source.or_else(|| engine.original_location(overlay, location))
    }
}

fn key(engine: &Engine, location: &Location, address: &Option<String>) -> Option<(String, String)> {
    let address = address.clone()?;
    Some((engine.checks.source_of_declarations(&location.file)?, address))
}
