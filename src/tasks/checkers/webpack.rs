//! webpack and Rspack, which check a tsconfig through ts-loader or through a checker plugin.

use super::{Checker, Invocation, Setting, values_of};
use crate::tasks::TypeCheck;
use crate::tasks::arguments::{has_option, operands};

pub const CHECKER: Checker = Checker { commands: &["webpack", "webpack-cli", "rspack"], read, ..Checker::DEFAULT };

/// These turn off the check of ts-loader, but not that of a plugin.
pub(super) const SWITCHES: [Setting; 3] = [
    Setting::new("webpack.", "transpileOnly", "true"),
    Setting::new("webpack.", "happyPackMode", "true"),
    Setting::new("rspack.", "transpileOnly", "true"),
];
const PLUGINS: [&str; 2] = ["fork-ts-checker-webpack-plugin", "ts-checker-rspack-plugin"];

fn read(invocation: &Invocation) -> Vec<TypeCheck> {
    let (packages, arguments) = (invocation.packages, invocation.arguments());
    let Some(folder) = invocation.folder() else { return Vec::new() };
    let prefix = if invocation.check.checker == "rspack" { "rspack." } else { "webpack." };
    let configs = packages.tree.entries_named(folder, &|name| name.starts_with(prefix));
    let text: String = configs.iter().filter_map(|file| packages.tree.read_text(file).ok()).collect();
    let is_installed = |name: &str| packages.has_dependency(name, folder);
    let has_plugin = PLUGINS.iter().any(|plugin| text.contains(plugin));
    let is_named = has_plugin || text.contains("ts-loader");
    if !is_named && !PLUGINS.into_iter().chain(["ts-loader"]).any(is_installed) {
        return Vec::new();
    }
    // A config that is shared or that chooses among tsconfigs leaves open which files are checked.
    let check = match &values_of(packages, folder, prefix, "configFile")[..] {
        _ if !is_named || text.contains("onlyCompileBundledFiles") => invocation.check_of(None),
        [] if !text.contains("configFile") => invocation.check_of_nearest_config(),
        [(_, config)] if config.value.contains("tsconfig") => invocation.check_of(Some(&config.value)),
        _ => invocation.check_of(None),
    };
    let serves = operands(arguments, "").iter().any(|word| matches!(*word, "serve" | "watch" | "dev"));
    let may_have_plugin = has_plugin || (!is_named && PLUGINS.into_iter().any(is_installed));
    vec![TypeCheck {
        watches: check.watches || serves || has_option(arguments, "--hot"),
        skipped_by: SWITCHES.iter().filter(|_| !may_have_plugin).find_map(|setting| setting.find(packages, folder)),
        ..check
    }]
}
