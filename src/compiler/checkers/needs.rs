//! Finds what must be installed or built before a check. A missing import has the type `any`, which hides errors.

use std::collections::BTreeSet;

use super::ConfigContext;
use crate::compiler::NotMeasured;
use crate::tree::{Disk, path};

/// `install` gives the command that installs a package.
pub(super) fn require(context: &ConfigContext, install: impl FnOnce(&str) -> String) -> Result<(), NotMeasured> {
    let (node, packages) = (context.node, missing_packages(context));
    if let Some(install) = packages.first().map(|name| install(name)) {
        return Err(NotMeasured::NotInstalled { packages: Vec::from_iter(packages), install });
    }
    let unbuilt = node.unbuilt.first().cloned().map(|import| NotMeasured::Unbuilt { import });
    let untraced = || node.untraced.first().cloned().map(|import| NotMeasured::Untraced { import });
    let miscased = || {
        let import = node.miscased.first()?.clone();
        (!Disk::ignores_case(path::folder_of(context.tools.runner.scratch())))
            .then_some(NotMeasured::CaseMatters { import })
    };
    unbuilt.or_else(untraced).or_else(miscased).map_or(Ok(()), Err)
}

/// Lists the packages that the config needs, and that an install would provide.
fn missing_packages(context: &ConfigContext) -> BTreeSet<String> {
    let (node, is_installed) = (context.node, |name: &str| context.package(name).is_some());
    let imported = node.packages.iter().filter(|name| !is_installed(&types_of(name)));
    let mut read: Vec<String> = imported.flat_map(|name| [name.clone(), types_of(name)]).collect();
    // Up to 5.9 the compiler loads every package of types, unless `types` says which.
    if node.config.option("types").is_none() && node.config.version.0 < 6 {
        let own = context.tools.installed.manifest(&node.package);
        let names = own.iter().flat_map(|manifest| manifest.dependencies()).map(|(name, _)| name.to_owned());
        read.extend(names.filter(|name| name.starts_with("@types/")));
    }
    read.into_iter().filter(|name| is_required(context, name) && !is_installed(name)).collect()
}

/// Returns the package that has a module's types, such as `@types/node` for `node:fs`.
fn types_of(package: &str) -> String {
    let name = package.split_once(':').map_or(package, |(runtime, _)| runtime);
    format!("@types/{}", name.trim_start_matches('@').replace('/', "__"))
}

fn is_required(context: &ConfigContext, name: &str) -> bool {
    context.tools.installed.manifests_up(context.node.config.folder()).any(|manifest| {
        let json = &manifest.json;
        let is_peer = json["peerDependencies"][name].is_string() && json["peerDependenciesMeta"][name].is_null();
        (manifest.dependency(name).is_some() || is_peer) && json["optionalDependencies"][name].is_null()
    })
}
