//! The preview of the native compiler, in a project whose scripts run it.

use super::{Checker, ConfigContext, Kind, tsc};

pub(super) const KIND: Kind = Kind {
    name: "tsgo",
    commands: &["tsgo"],
    component: None,
    is_needed: |_| false,
    packages: &["@typescript/native-preview"],
    find,
    is_like_tsc: true,
    generate: None,
    run: tsc::run,
};

fn find(kind: &'static Kind, context: &ConfigContext) -> Option<Checker> {
    let preview = tsc::of_package(&*context.package(kind.packages[0])?, context.tools.installed)?;
    // The preview's API is not settled, so scripts ask the package beside it.
    let typescript = context.package("typescript").map(|manifest| manifest.folder.clone()).or(preview.typescript);
    Some(Checker { typescript, kind, has_worker: false, ..preview })
}
