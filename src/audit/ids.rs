//! The domain concepts that are plain primitives, and among them the ids that can be mixed up.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::type_design::PrimitiveUse;
use crate::advice::{Advice, AdviceRule, Location};
use crate::scan::design::{Concept, Primitive};
use crate::support::words::{capitalised, count};
use crate::tree::lines::Position;

/// Looking further for another kind of id would make a huge type cost its size squared.
const MOST_NEIGHBOURS: usize = 32;

#[derive(Default)]
pub(super) struct Concepts<'a> {
    by_name: BTreeMap<(&'a str, Primitive), Vec<Place<'a>>>,
    /// The kinds of id in each signature or type.
    by_holder: BTreeMap<(&'a str, u32, Primitive), Vec<&'a str>>,
}

struct Place<'a> {
    concept: &'a Concept,
    file: &'a str,
    position: Position,
}

impl<'a> Concepts<'a> {
    pub fn add(&mut self, concept: &'a Concept, primitive: Primitive, file: &'a str, position: Position) {
        self.by_name.entry((&concept.name, primitive)).or_default().push(Place { concept, file, position });
        if concept.is_id {
            self.by_holder.entry((file, concept.holder, primitive)).or_default().push(&concept.name);
        }
    }

    pub fn uses(&self) -> Vec<PrimitiveUse> {
        let entry = |((name, primitive), places): (&(&str, Primitive), &Vec<Place>)| PrimitiveUse {
            concept: (*name).to_owned(),
            primitive: primitive.name().to_owned(),
            places: places.len(),
        };
        let mut uses: Vec<_> = self.by_name.iter().map(entry).collect();
        uses.sort_by_key(|one| Reverse(one.places));
        uses
    }

    pub fn unbranded_ids(&self) -> Vec<Advice> {
        self.by_name.iter().filter_map(|((name, primitive), places)| self.advise(name, *primitive, places)).collect()
    }

    /// It points at a signature where that is possible, since swapped arguments are the likeliest mistake.
    fn advise(&self, name: &str, primitive: Primitive, places: &[Place]) -> Option<Advice> {
        let own_noun = noun(name);
        let beside = |place: &Place| {
            let neighbours = self.by_holder.get(&(place.file, place.concept.holder, primitive))?;
            neighbours.iter().take(MOST_NEIGHBOURS).find(|other| noun(other) != own_noun).copied()
        };
        let mixed = places.iter().filter(|place| place.concept.is_id).filter_map(|place| Some((place, beside(place)?)));
        let (place, other) = mixed.min_by_key(|(place, _)| !place.concept.is_parameter)?;
        let (brand, plain) = (capitalised(name), primitive.name());
        let fault = format!("{name}: {} as plain `{plain}`, here beside {other}", count(places.len(), "place"));
        let remedy = format!(
            "use `type {brand} = {plain} & {{ readonly __brand: \"{brand}\" }}` with \
             `const {name} = (id: {plain}): {brand} => id as {brand}`"
        );
        let locate = |place: &Place| Location::new(place.file, place.position);
        let advice = Advice::new(AdviceRule::UnbrandedId, locate(place), fault, remedy);
        Some(Advice { places: places.iter().map(locate).collect(), ..advice })
    }
}

/// `createdByAdminId` and `deletedByAdminId` are ids of one kind, which must stay interchangeable.
fn noun(concept: &str) -> String {
    let stem = concept.strip_suffix("Id").unwrap_or(concept);
    stem[stem.rfind(char::is_uppercase).unwrap_or(0)..].to_lowercase()
}
