//! A config's checkers, or what keeps it from being checked. No checker stands in for one that sees more.

use super::{Checker, Kind, SPECIAL, Site, svelte_check, tsc};
use crate::compiler::graph::Node;
use crate::compiler::{NotMeasured, Tools};
use crate::support::words;
use crate::tree::path;
use crate::tsconfig::Gap;
use crate::workspace::{Installer, SetupCommand};

pub fn choose(node: &Node, tools: &Tools, root: &str) -> Result<Vec<Checker>, NotMeasured> {
    let site = Site { node, installed: tools.installed, runner: tools.runner };
    let (folder, installer) = (node.config.folder(), Installer::of(tools.installed, node.config.folder()));
    let show = |SetupCommand { command, folder }: SetupCommand| match path::relative(root, &folder) {
        _ if folder == root => format!("`{command}`"),
        way => format!("`cd {} && {command}`", words::shell_word(&way)),
    };
    let is_declared = |name: &str| tools.installed.manifests_up(folder).any(|it| it.dependency(name).is_some());
    let find = |kind: &'static Kind| {
        tools.chosen.clone().filter(|chosen| chosen.kind.name == kind.name).or_else(|| (kind.find)(kind, &site))
    };
    let mut needed = SPECIAL.iter().filter(|kind| (kind.is_needed)(&site));
    let special = needed.next();
    let Some(main) = find(special.unwrap_or(&tsc::KIND)) else {
        let packages = special
            .map_or(std::slice::from_ref(&node.compiler_package).iter().map(|it| &**it).collect(), |kind| {
                kind.packages.to_vec()
            });
        let is_in_rig = tools.installed.rig(folder).is_some();
        let lacking: Vec<&str> = packages
            .into_iter()
            .filter(|name| !is_in_rig && !is_declared(name) && site.package(name).is_none())
            .collect();
        let install = show(if lacking.is_empty() { installer.install() } else { installer.add(&lacking.join(" ")) });
        return Err(match special {
            Some(kind) => NotMeasured::NoChecker { name: kind.name, install },
            None => NotMeasured::NoCompiler { install },
        });
    };
    let is_absent = |gap: &&Gap| {
        (gap.is_broken || !tools.installed.tree.is_file(&gap.wanted)) && !svelte_check::will_generate(&site, &main, gap)
    };
    if let Some(gap) = node.config.gaps.iter().find(is_absent) {
        let base = if path::is_absolute(&gap.wanted) { path::relative(root, &gap.wanted) } else { gap.wanted.clone() };
        return Err(match gap.is_broken {
            true => NotMeasured::OptionError(format!("{base} cannot be read")),
            false => {
                NotMeasured::MissingBase { base, setup: SetupCommand::for_gap(tools.installed, gap, folder).map(show) }
            }
        });
    }
    let has_types =
        |name: &str| site.package(&format!("@types/{}", name.trim_start_matches('@').replace('/', "__"))).is_some();
    let is_missing =
        |name: &&String| is_needed_dependency(&site, name) && site.package(name).is_none() && !has_types(name);
    let packages: Vec<String> = node.packages.iter().filter(is_missing).cloned().collect();
    // Deno keeps packages in a cache of its own.
    if !packages.is_empty() && node.config.deno.is_none() {
        return Err(NotMeasured::NotInstalled { packages, install: show(installer.install()) });
    }
    match node.unbuilt.first() {
        Some(import) if node.config.deno.is_none() => Err(NotMeasured::Unbuilt { import: import.clone() }),
        _ => Ok([main].into_iter().chain(needed.filter_map(find)).collect()),
    }
}

/// Whether an install would have brought it.
fn is_needed_dependency(site: &Site, name: &str) -> bool {
    let mut manifests = site.installed.manifests_up(site.node.config.folder());
    manifests.any(|it| it.dependency(name).is_some() && it.json["optionalDependencies"][name].is_null())
}
