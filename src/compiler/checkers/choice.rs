//! Chooses a config's checkers, or says why it cannot be checked. A missing checker is never replaced by a weaker one.

use super::{Checker, ConfigContext, Kind, SPECIAL, deno_check, generated, needs, svelte_check, tsc, tsgo};
use crate::compiler::graph::Node;
use crate::compiler::{NotMeasured, Tools};
use crate::tree::path;
use crate::tsconfig::UnresolvedConfig;
use crate::workspace::{Installer, SetupCommand};

/// These checkers read files that no supported checker can read.
const UNKNOWN_CHECKERS: [&str; 1] = ["glint"];

pub fn choose(node: &Node, tools: &Tools, root: &str) -> Result<Vec<Checker>, NotMeasured> {
    let is_unknown = |name: &&str| tools.chosen.is_none() && node.usage.checkers.contains(name);
    if let Some(name) = UNKNOWN_CHECKERS.into_iter().find(is_unknown) {
        return Err(NotMeasured::UnknownChecker(name));
    }
    let context = ConfigContext { node, tools, root };
    let mut checkers = ready(&context, &kinds(&context))?;
    if tools.chosen.is_none() {
        let aliases = node.usage.compiler_packages.iter().filter_map(|name| context.package(name));
        for alias in aliases.filter_map(|package| tsc::of_package(&package, tools.installed)) {
            let is_known = checkers.iter().any(|known| known.exact == alias.exact && known.takes_flags());
            checkers.extend((!is_known).then_some(alias));
        }
    }
    // A side config that only ts-jest reads need not be one that tsc can load.
    let is_for_jest =
        node.usage.checkers == ["ts-jest"].into() && !node.is_needed && !node.config.path.ends_with("/tsconfig.json");
    if is_for_jest && !node.root_files.is_empty() {
        let test_files = [&node.root_files[..], &node.jest_tests].concat();
        return Ok(vec![Checker { name: "ts-jest".to_owned(), test_files, ..choose_plain(node, tools, root)? }]);
    }
    if !node.jest_tests.is_empty() {
        let compiler = choose_plain(node, tools, root)?;
        checkers.push(Checker { name: "ts-jest".to_owned(), test_files: node.jest_tests.clone(), ..compiler });
    }
    Ok(checkers)
}

/// Gives the compiler alone, for questions about scripts and for their JavaScript. It does not check components.
pub fn choose_plain(node: &Node, tools: &Tools, root: &str) -> Result<Checker, NotMeasured> {
    Ok(ready(&ConfigContext { node, tools, root }, &[&tsc::KIND])?.remove(0))
}

/// Returns the checkers of these kinds, if they and everything that the config needs are installed.
fn ready(context: &ConfigContext, kinds: &[&'static Kind]) -> Result<Vec<Checker>, NotMeasured> {
    let ConfigContext { node, tools, root } = *context;
    let (first, further) = (kinds[0], &kinds[1..]);

    let (folder, installer) = (node.config.folder(), Installer::of(tools.installed, node.config.folder()));
    let show = |SetupCommand { command, folder }: SetupCommand| generated::in_folder(tools.here, &folder, &command);
    let install = |package: &str| show(Installer::for_package(tools.installed, package, folder).install());
    let find = |kind: &'static Kind| {
        let is_replaced = |chosen: &Checker| [chosen.kind.name, tsc::KIND.name].contains(&kind.name);
        tools.chosen.clone().filter(is_replaced).or_else(|| (kind.find)(kind, context))
    };

    let main = find(first).ok_or_else(|| {
        let is_plain = first.name == tsc::KIND.name;
        let wanted = if is_plain { vec![&*node.compiler_package] } else { first.packages.to_vec() };
        let is_in_rig = tools.installed.rig(folder).is_some();
        let lacking: Vec<&str> = wanted.iter().copied().filter(|name| !is_in_rig && !has(context, name)).collect();
        let install = if lacking.is_empty() { install(wanted[0]) } else { show(installer.add(&lacking.join(" "))) };
        if is_plain {
            NotMeasured::NoCompiler { install }
        } else {
            NotMeasured::NoChecker { name: first.name, install }
        }
    })?;
    let is_absent = |gap: &&UnresolvedConfig| {
        (gap.is_broken || !tools.installed.tree.is_file(&gap.wanted))
            && !svelte_check::will_generate(context, &main, gap)
    };
    if let Some(gap) = node.config.unresolved.iter().find(is_absent) {
        let base = if path::is_absolute(&gap.wanted) { path::relative(root, &gap.wanted) } else { gap.wanted.clone() };
        return Err(match gap.is_broken {
            true => NotMeasured::OptionError(format!("{base} cannot be read")),
            false => NotMeasured::MissingBase {
                base,
                setup: SetupCommand::to_resolve(tools.installed, gap, folder).map(show),
            },
        });
    }
    let mut checkers = vec![main];
    for kind in further {
        match find(kind) {
            None if is_named(context, kind) => {
                return Err(NotMeasured::NoChecker { name: kind.name, install: install(kind.packages[0]) });
            }
            found => checkers.extend(found),
        }
    }
    // Deno keeps packages in a cache of its own.
    if node.config.deno.is_none() {
        needs::require(context, install)?;
        generated::require_prisma_client(context)?;
    }
    Ok(checkers)
}

/// Returns the main kind of checker, followed by the other kinds that can find errors which it misses.
fn kinds(context: &ConfigContext) -> Vec<&'static Kind> {
    let usage = &context.node.usage;
    let runs_tsc = is_named(context, &tsc::KIND);
    let is_wanted = |kind: &&Kind| {
        let is_there = has(context, kind.packages[0]);
        if kind.name == tsgo::KIND.name {
            return is_named(context, kind) && is_there && context.tools.chosen.is_none();
        }
        let reads =
            |in_source: bool| kind.component.is_some_and(|it| context.node.components.contains(&(it, in_source)));
        // A package that merely holds some components, and checks itself with tsc, has no other checker.
        let is_foreign = runs_tsc && !usage.is_built && !is_there && kind.name != deno_check::KIND.name;
        is_named(context, kind)
            || (!is_foreign && ((kind.is_needed)(context) || reads(true) || (reads(false) && is_there)))
    };
    let mut wanted: Vec<&'static Kind> = SPECIAL.iter().filter(is_wanted).collect();
    let covers_tsc = |kind: &&Kind| kind.is_like_tsc && kind.name != tsgo::KIND.name;
    if wanted.is_empty() || (runs_tsc && !wanted.iter().any(covers_tsc)) {
        wanted.push(&tsc::KIND);
    }
    wanted
}

fn is_named(context: &ConfigContext, kind: &Kind) -> bool {
    kind.commands.iter().any(|command| context.node.usage.checkers.contains(command))
}

fn has(context: &ConfigContext, package: &str) -> bool {
    context.declares(package) || context.package(package).is_some()
}
