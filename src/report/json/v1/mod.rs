//! The documents of `schemaVersion` 1. Their fields are a promise: later releases only add to them.
//!
//! Doc comments here become descriptions in `schema/`.

pub mod audit;
pub mod comparison;
pub mod config;
pub mod explain;
pub mod history;
pub mod plan;
pub mod rewrites;
pub mod shared;

#[test]
fn the_published_schemas_are_current() {
    fn check<T: schemars::JsonSchema>(name: &str) {
        let mut schema = schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<T>();
        schema.insert("title".to_owned(), format!("tsharden {name} --format json").into());
        crate::support::assert_generated(&format!("schema/{name}.schema.json"), &super::render(&schema));
    }
    check::<audit::Document>("audit");
    check::<comparison::CheckDocument>("check");
    check::<comparison::DiffDocument>("diff");
    check::<config::Document>("config");
    check::<explain::Document>("explain");
    check::<history::Document>("history");
    check::<plan::Document>("plan");
    check::<rewrites::AdoptDocument>("adopt");
    check::<rewrites::FixDocument>("fix");
}
