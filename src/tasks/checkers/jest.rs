//! `jest`, which checks types if its config hands the tests to ts-jest. [`TsJest`] reads that config.

use std::sync::Arc;

use super::{Checker, Invocation};
use crate::tasks::arguments::{change_folder, has_option, is_on, operands, option};
use crate::tasks::{CheckerKind, Input, Switch, TsJest, TypeCheck, js_config, ts_jest};
use crate::tsconfig::Flag;

pub const CHECKER: Checker = Checker { commands: &["jest"], kind: CheckerKind::TestRunner, read, ..Checker::DEFAULT };

const NO_TEST_OPTIONS: &str = "--listTests --showConfig --clearCache --init";
const SELECTING_OPTIONS: &str = "--testPathPattern --testPathPatterns --testPathIgnorePatterns --selectProjects \
    --ignoreProjects --projects --onlyChanged -o --changedSince --lastCommit --findRelatedTests --testMatch --testRegex \
    --roots --rootDir";
const OPTIONS_WITH_VALUE: &str = "-c --config -w --maxWorkers --env --reporters --coverageReporters --coverageDirectory \
    --testTimeout --outputFile --shard --cacheDirectory -t --testNamePattern";

fn read(invocation: &Invocation) -> Vec<TypeCheck> {
    let (packages, arguments) = (invocation.packages, invocation.arguments());
    let Some(folder) = invocation.folder().filter(|_| !has_option(arguments, NO_TEST_OPTIONS)) else {
        return Vec::new();
    };
    // To jest, `-w` is the number of workers.
    let check = TypeCheck {
        checker: "ts-jest",
        watches: is_on(arguments, "--watch") || is_on(arguments, "--watchAll"),
        ..invocation.check.clone()
    };
    let named = option(arguments, "-c --config").map(|named| change_folder(Some(folder), named));
    let default = || ts_jest::default_config(packages, &packages.nearest_manifest(folder)?.folder);
    let file = named.clone().unwrap_or_else(|| ts_jest::default_config(packages, folder).or_else(default));
    let setups = file.as_ref().map(|file| TsJest::of_config(invocation.loader, file, folder)).unwrap_or_default();
    if setups.is_empty() {
        let is_unread = match &file {
            Some(file) => !js_config::is_complete(&ts_jest::read_config(packages.tree, file)),
            None => named.is_some(),
        };
        let has_ts_jest = packages.has_dependency("ts-jest", folder);
        let may_check = has_ts_jest && (is_unread || arguments.iter().any(|word| word.contains("ts-jest")));
        let words = ["jest".to_owned()].into_iter().chain(arguments.iter().cloned()).collect();
        return Vec::from_iter(may_check.then_some(TypeCheck {
            kind: CheckerKind::Unreadable,
            arguments: words,
            ..check
        }));
    }
    let selects = has_option(arguments, SELECTING_OPTIONS) || !operands(arguments, OPTIONS_WITH_VALUE).is_empty();
    let of_setup = |setup: TsJest| TypeCheck {
        flags: Flag::all()
            .filter_map(|flag| Some((flag, setup.compiler_options.get(flag.name())?.as_bool()?)))
            .collect(),
        skipped_by: switch(invocation, &setup),
        input: Input::Tests { is_partial: selects || !setup.is_certain, setup: Arc::new(setup) },
        ..check.clone()
    };
    setups.into_iter().map(of_setup).collect()
}

fn switch(invocation: &Invocation, setup: &TsJest) -> Option<Switch> {
    const ISOLATED: &str = "isolatedModules";
    if setup.checks_types() {
        return None;
    }
    let has = |key: &str| invocation.packages.tree.read_text(&setup.file).is_ok_and(|text| text.contains(key));
    let is_in_tsconfig = !setup.is_turned_off && !setup.compiler_options.contains_key(ISOLATED);
    let (file, key, value) = match setup.tsconfig.as_ref().filter(|_| is_in_tsconfig) {
        Some(tsconfig) => (tsconfig, ISOLATED, true),
        None if has("warnOnly") => (&setup.file, "warnOnly", true),
        None if has(ISOLATED) => (&setup.file, ISOLATED, true),
        None => (&setup.file, "diagnostics", false),
    };
    Some(invocation.switch_in(file, key, &format!("{key}: {value}")))
}
