//! `next build`, which checks the whole tsconfig unless next.config has `ignoreBuildErrors`.

use super::{Checker, Invocation, Setting, values_of};
use crate::tasks::TypeCheck;
use crate::tasks::arguments::{change_folder, operands};
use crate::tree::path;

const CONFIG: &str = "next.config.";

pub const CHECKER: Checker = Checker {
    commands: &["next build"],
    read,
    switches: &[Setting { ships_errors: true, ..Setting::new(CONFIG, "ignoreBuildErrors", "true") }],
    ..Checker::DEFAULT
};

fn read(invocation: &Invocation) -> Vec<TypeCheck> {
    let named = operands(invocation.arguments(), "--experimental-build-mode --debug-build-paths").get(1).copied();
    let Some(folder) = change_folder(invocation.folder(), named.unwrap_or(".")) else {
        return vec![invocation.check_of(None)];
    };
    let custom = values_of(invocation.packages, &folder, CONFIG, "tsconfigPath").pop();
    let config = path::join(&folder, custom.as_ref().map_or("tsconfig.json", |(_, literal)| &literal.value));
    vec![TypeCheck { folder: Some(folder), ..invocation.check_of(Some(&config)) }]
}
