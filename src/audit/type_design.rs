//! Advice on type design, from what each source file shows and the answers to its questions.

use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use super::ids::Concepts;
use crate::advice::{Advice, AdviceRule, Location};
use crate::scan::design::{Design, Primitive, Purpose, Question};
use crate::support::words::{capitalised, count, grouped, some_of};
use crate::tree::path;
use crate::workspace::{Answer, File};

/// More literals than this are an open set, and not a few states.
const MOST_STATES: usize = 8;

/// Saved reports hold it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Inventory {
    pub named_types: usize,
    pub brands: usize,
    pub discriminated_unions: usize,
    /// The most used first.
    pub primitives: Vec<PrimitiveUse>,
}

/// A domain concept that is typed as a plain primitive.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PrimitiveUse {
    pub concept: String,
    #[serde(rename = "type")]
    pub primitive: String,
    pub places: usize,
}

impl Inventory {
    /// Each figure with its name in the singular.
    pub fn figures(&self) -> [(&'static str, usize); 4] {
        [
            ("named type", self.named_types),
            ("brand", self.brands),
            ("discriminated union", self.discriminated_unions),
            ("domain primitive", self.primitives.iter().map(|one| one.places).sum()),
        ]
    }
}

pub(super) fn review(files: &[File]) -> (Vec<Advice>, Inventory) {
    let designs: Vec<(&File, &Design)> = files
        .iter()
        .filter(|file| file.is_source())
        .filter_map(|file| Some((file, file.scan.design.as_deref()?)))
        .collect();
    let (mut advice, mut inventory, mut concepts) = (Vec::new(), Inventory::default(), Concepts::default());
    let mut compared: BTreeMap<Location, (&str, BTreeSet<&str>)> = BTreeMap::new();
    for &(file, design) in &designs {
        inventory.named_types += design.named_types as usize;
        inventory.brands += design.brands as usize;
        let at = |position| Location::new(&file.path, position);
        advice.extend(
            design.notes.iter().map(|note| Advice::new(note.rule, at(note.position), &note.fault, &note.remedy)),
        );
        for (&Question { position, ref purpose, .. }, answer) in design.questions.iter().zip(&file.answers) {
            match (purpose, answer) {
                (Purpose::Union, Answer::Discriminated) => inventory.discriminated_unions += 1,
                (Purpose::Concept(concept), Answer::Primitive(primitive, _)) => {
                    concepts.add(concept, *primitive, &file.path, position);
                }
                (Purpose::Comparison { name, literals }, Answer::Primitive(Primitive::String, declared)) => {
                    let entry = compared.entry(declared.clone().unwrap_or_else(|| at(position)));
                    entry.or_insert((name, BTreeSet::new())).1.extend(literals.iter().map(|text| &**text));
                }
                (Purpose::Switch { subject, cases }, Answer::Choices(choices)) => {
                    advice.extend(missed_cases(at(position), subject, cases, choices));
                }
                (Purpose::Derived { written, is_awaited, .. }, Answer::Name(name)) => {
                    advice.push(derived_type(at(position), written, *is_awaited, name));
                }
                _ => {}
            }
        }
    }
    advice.extend(
        compared.into_iter().filter_map(|(location, (name, literals))| stringly_state(location, name, &literals)),
    );
    advice.extend(concepts.unbranded_ids().into_iter().chain(shared_tags(&designs)).chain(undocumented(&designs)));
    (advice, Inventory { primitives: concepts.uses(), ..inventory })
}

fn missed_cases(
    location: Location,
    subject: &str,
    cases: &[CompactString],
    choices: &[CompactString],
) -> Option<Advice> {
    let (cases, known): (BTreeSet<_>, BTreeSet<_>) = (cases.iter().collect(), choices.iter().collect());
    // A case that is none of the choices shows that the type was not understood.
    if cases.iter().any(|case| !case.is_empty() && !known.contains(case)) {
        return None;
    }
    let missed: Vec<&str> = known.difference(&cases).map(|choice| choice.trim_start_matches('.')).collect();
    (!missed.is_empty()).then(|| {
        let fault = format!("the switch over `{subject}` misses {}", some_of(&missed, 4));
        Advice::new(AdviceRule::NonExhaustiveSwitch, location, fault, "add the cases, or a `default`")
    })
}

fn derived_type(location: Location, written: &str, is_awaited: bool, name: &str) -> Advice {
    let promised = name.strip_prefix("Promise<").and_then(|rest| rest.strip_suffix('>'));
    let (written, name) =
        if is_awaited { (&*format!("Awaited<{written}>"), promised.map_or(name, str::trim)) } else { (written, name) };
    Advice::new(AdviceRule::DerivedType, location, format!("`{written}` already has a name"), format!("write `{name}`"))
}

fn stringly_state(location: Location, name: &str, literals: &BTreeSet<&str>) -> Option<Advice> {
    let is_word = |text: &&str| text.len() < 40 && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'));
    let states: Vec<String> =
        literals.iter().filter(|text| !text.is_empty()).map(|text| format!("\"{text}\"")).collect();
    // A `type` with only two known values is mostly a special case in an open set, such as SQL's column types.
    let fewest = if name.to_lowercase().ends_with("type") { 3 } else { 2 };
    ((fewest..=MOST_STATES).contains(&states.len()) && literals.iter().all(is_word)).then(|| {
        let fault = format!("`{name}` is any `string`, but is compared with {}", count(states.len(), "literal"));
        let remedy = format!("use `type {} = {}`, with its other values", capitalised(name), states.join(" | "));
        Advice::new(AdviceRule::StringlyState, location, fault, remedy)
    })
}

/// A copy under the same name is the same brand on purpose.
fn shared_tags(designs: &[(&File, &Design)]) -> Vec<Advice> {
    let (mut first_with, mut advice) = (BTreeMap::new(), Vec::new());
    for (file, tag) in designs.iter().flat_map(|(file, design)| design.tags.iter().map(move |tag| (file, tag))) {
        let key = (&tag.definition, file.project(), tag.is_local.then_some(&file.path));
        let (name, holder) = *first_with.entry(key).or_insert((&tag.name, &file.path));
        if *name != tag.name {
            let place = if *holder == file.path { String::new() } else { format!(" in {}", path::name_of(holder)) };
            let fault = format!("`{}` has the same tag as `{name}`{place}, so each passes for the other", tag.name);
            let (location, remedy) = (Location::new(&file.path, tag.position), format!("tag it \"{}\"", tag.name));
            advice.push(Advice::new(AdviceRule::WeakBrand, location, fault, remedy));
        }
    }
    advice
}

fn undocumented(designs: &[(&File, &Design)]) -> Option<Advice> {
    let exported: usize = designs.iter().map(|(_, design)| design.exported_types as usize).sum();
    let of_file = |(file, design): &(&File, &Design)| {
        design.undocumented.iter().map(|at| Location::new(&file.path, *at)).collect::<Vec<_>>()
    };
    let places: Vec<Location> = designs.iter().flat_map(of_file).collect();
    let fault = format!("no doc comment on {} of {}", grouped(places.len()), count(exported, "exported type"));
    let advice = Advice::new(AdviceRule::UndocumentedType, places.first()?.clone(), fault, "start with the most used");
    Some(Advice { places, ..advice })
}
