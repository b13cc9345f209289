//! What several documents have in common.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::history::Scores;
use crate::report::content::{View, phrases};
use crate::rules::design;
use crate::score::grade;
use crate::tree;
use crate::tsconfig::{Config, ConfigLine, Flag, Flags};

/// The version of the documents. It increases only if a field has to change its meaning.
pub const SCHEMA_VERSION: u32 = 1;

/// A JSON object whose keys keep their order.
#[derive(Default)]
pub struct Object<T>(pub Vec<(String, T)>);

impl<T> Object<T> {
    pub fn get(&self, key: &str) -> Option<&T> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, value)| value)
    }
}

impl<T: Serialize> Serialize for Object<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        BTreeMap::deserialize(deserializer).map(|map| Self(map.into_iter().collect()))
    }
}

impl<T: JsonSchema> JsonSchema for Object<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        BTreeMap::<String, T>::schema_name()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        BTreeMap::<String, T>::json_schema(generator)
    }
}

/// The score fields. All are null if there is no source file.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Grade {
    /// The score with unknown flags counted as off.
    pub score: Option<f64>,
    /// The score with unknown flags counted as on.
    pub max_score: Option<f64>,
    pub grade: Option<char>,
    pub config_score: Option<f64>,
    pub code_score: Option<f64>,
}

impl Grade {
    pub fn of(scores: Option<Scores>) -> Self {
        Self {
            score: scores.map(|it| it.total),
            max_score: scores.map(|it| it.max),
            grade: scores.map(|it| grade(it.total)),
            config_score: scores.map(|it| it.config),
            code_score: scores.map(|it| it.code),
        }
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CompilerOption {
    /// The flag's value. It is null if a config that could not be read may set the flag.
    pub value: Option<bool>,
    #[serde(default)]
    pub source: String,
    /// The value without the missing config. It is present only if `value` is null.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value_as_read: Option<bool>,
}

pub fn options(config: &Config, flags: &Flags, view: &View) -> Object<CompilerOption> {
    let show = |place: &ConfigLine| format!("{}:{}", view.path(&place.file), place.line);
    let option = |flag: Flag| CompilerOption {
        value: flags.value(flag),
        source: phrases::origin(config, flags, flag, view, show),
        value_as_read: flags.value(flag).is_none().then(|| flags.as_read(flag)),
    };
    Object(Flag::all().map(|flag| (flag.name().to_owned(), option(flag))).collect())
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Problem {
    pub path: String,
    pub line: Option<u32>,
    pub message: String,
}

pub fn problems(problems: &[tree::Problem], view: &View) -> Vec<Problem> {
    problems
        .iter()
        .map(|it| Problem { path: view.path(&it.path), line: it.line, message: it.message.clone() })
        .collect()
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Inventory {
    named_types: usize,
    brands: usize,
    discriminated_unions: usize,
    /// Domain concepts that have a plain type, the most used first.
    primitives: Vec<PrimitiveUse>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct PrimitiveUse {
    concept: String,
    #[serde(rename = "type")]
    primitive: String,
    places: usize,
}

impl From<&design::Inventory> for Inventory {
    fn from(inventory: &design::Inventory) -> Self {
        let design::Inventory { named_types, brands, discriminated_unions, primitives } = inventory.clone();
        let one = |design::PrimitiveUse { concept, primitive, places }| PrimitiveUse { concept, primitive, places };
        Self { named_types, brands, discriminated_unions, primitives: primitives.into_iter().map(one).collect() }
    }
}

impl From<Inventory> for design::Inventory {
    fn from(Inventory { named_types, brands, discriminated_unions, primitives }: Inventory) -> Self {
        let one = |PrimitiveUse { concept, primitive, places }| design::PrimitiveUse { concept, primitive, places };
        Self { named_types, brands, discriminated_unions, primitives: primitives.into_iter().map(one).collect() }
    }
}
