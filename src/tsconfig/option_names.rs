//! Lists every compiler option's name, type and first version, so that mistakes can be reported. The options that
//! affect safety are in the flag table instead.

use serde_json::Value;

use super::{Flag, Version};
use crate::support::words;

#[derive(Clone, Copy)]
enum Type {
    Boolean,
    Text,
    Number,
    List,
    Object,
    /// One of these values. A value has `@version` if it was added after 4.0.
    OneOf(&'static str),
}

/// The options, grouped by type. A name has `@version` if it was added after 4.0.
const OPTIONS: &[(Type, &str)] = &[
    (
        Type::Boolean,
        "all allowArbitraryExtensions@5.0 allowImportingTsExtensions@5.0 allowSyntheticDefaultImports \
         allowUmdGlobalAccess assumeChangesOnlyAffectDirectDependencies composite declaration declarationMap \
         deduplicatePackages@7.0 diagnostics disableDynamicImportExtensionRewriting@7.1 disableReferencedProjectLoad \
         disableSizeLimit disableSolutionSearching disableSourceOfProjectReferenceRedirect downlevelIteration emitBOM \
         emitDeclarationOnly emitDecoratorMetadata esModuleInterop experimentalDecorators explainFiles@4.2 \
         extendedDiagnostics importHelpers incremental init inlineSourceMap inlineSources isolatedDeclarations@5.5 \
         keyofStringsOnly libReplacement@5.8 listEmittedFiles listFiles noEmit noEmitHelpers noEmitOnError \
         noErrorTruncation noImplicitUseStrict noLib noResolve preserveConstEnums preserveSymlinks \
         preserveValueImports@4.5 preserveWatchOutput pretty quiet@7.0 removeComments resolveJsonModule \
         resolvePackageJsonExports@5.0 resolvePackageJsonImports@5.0 rewriteRelativeImportExtensions@5.7 \
         singleThreaded@7.0 skipDefaultLibCheck sourceMap stableTypeOrdering@6.0 stripInternal traceResolution \
         useDefineForClassFields version",
    ),
    (
        Type::Text,
        "baseUrl charset declarationDir generateCpuProfile generateTrace@4.1 ignoreDeprecations@4.9 jsxFactory \
         jsxFragmentFactory jsxImportSource@4.1 mapRoot out outDir outFile pprofDir@7.0 project reactNamespace \
         rootDir sourceRoot tsBuildInfoFile",
    ),
    (Type::Number, "checkers@7.0 maxNodeModuleJsDepth"),
    (Type::List, "customConditions@5.0 lib moduleSuffixes@4.7 plugins rootDirs typeRoots types"),
    (Type::Object, "paths"),
    (
        Type::OneOf(
            "es3 es5 es6 es2015 es2016 es2017 es2018 es2019 es2020 es2021@4.3 es2022@4.6 es2023@5.5 es2024@5.7 \
             es2025@6.0 es2026@7.1 esnext",
        ),
        "target",
    ),
    (
        Type::OneOf(
            "none commonjs amd system umd es6 es2015 es2020 es2022@4.5 esnext node16@4.7 node18@5.8 node20@5.9 \
             nodenext@4.5 preserve@5.4",
        ),
        "module",
    ),
    (Type::OneOf("classic node node10@5.0 node16@4.7 nodenext@4.5 bundler@5.0"), "moduleResolution"),
    (Type::OneOf("auto legacy force"), "moduleDetection@4.7"),
    (Type::OneOf("preserve react react-native react-jsx@4.1 react-jsxdev@4.1"), "jsx"),
    (Type::OneOf("remove preserve error"), "importsNotUsedAsValues"),
    (Type::OneOf("crlf lf"), "newLine"),
];

/// The options that TypeScript 7 rejects, even when they are `false`.
const DROPPED_IN_7: &str = "charset importsNotUsedAsValues keyofStringsOnly noImplicitUseStrict noStrictGenericChecks \
                            out preserveValueImports suppressExcessPropertyErrors suppressImplicitAnyIndexErrors";

pub fn dropped_in_7() -> impl Iterator<Item = &'static str> {
    DROPPED_IN_7.split(' ')
}

pub enum Validation {
    Valid,
    /// The compiler ignores the option.
    Unknown(String),
    /// The compiler refuses the value.
    Invalid(String),
    /// The compiler refuses the value, which is of the right type.
    UnknownChoice(String),
}

fn with_versions(list: &'static str) -> impl Iterator<Item = (&'static str, Version)> {
    list.split(' ').map(|entry| {
        let (name, since) = entry.split_once('@').unwrap_or((entry, "1.0"));
        (name, Version::parse(since).unwrap_or(Version(1, 0)))
    })
}

static KNOWN: std::sync::LazyLock<Vec<(&str, Version, Type)>> = std::sync::LazyLock::new(|| {
    let flags = Flag::all().map(|flag| (flag.name(), flag.row().since, Type::Boolean));
    let others =
        OPTIONS.iter().flat_map(|(kind, names)| with_versions(names).map(|(name, since)| (name, since, *kind)));
    flags.chain(others).collect()
});

pub fn is_option(name: &str) -> bool {
    KNOWN.iter().any(|known| known.0 == name)
}

pub fn validate(name: &str, value: &Value, version: Version) -> Validation {
    let Some(&(_, since, kind)) = KNOWN.iter().find(|known| known.0 == name) else {
        let guess = words::nearest(name, KNOWN.iter().map(|known| known.0));
        let advice = guess.map_or("remove it".to_owned(), |real| format!("did you mean `{real}`?"));
        return Validation::Unknown(format!("unknown compiler option `{name}` has no effect; {advice}"));
    };
    if version < since {
        return Validation::Unknown(format!("`{name}` needs TypeScript {since} and has no effect in {version}"));
    }
    if version >= Version(7, 0) && dropped_in_7().any(|dropped| dropped == name) {
        return Validation::Unknown(format!("`{name}` does not exist in TypeScript {version}; remove it"));
    }
    let expected = match (kind, value) {
        (_, Value::Null)
        | (Type::Boolean, Value::Bool(_))
        | (Type::Text, Value::String(_))
        | (Type::Number, Value::Number(_))
        | (Type::List, Value::Array(_))
        | (Type::Object, Value::Object(_)) => return Validation::Valid,
        (Type::OneOf(choices), Value::String(chosen)) => return validate_choice(name, chosen, choices, version),
        (Type::Boolean, _) => "true or false, without quotes",
        (Type::Text | Type::OneOf(_), _) => "a string",
        (Type::Number, _) => "a number",
        (Type::List, _) => "an array",
        (Type::Object, _) => "an object",
    };
    Validation::Invalid(format!("`{name}` must be {expected} (TS5024)"))
}

fn validate_choice(name: &str, chosen: &str, choices: &'static str, version: Version) -> Validation {
    let available: Vec<&str> = with_versions(choices).filter(|(_, since)| version >= *since).map(|c| c.0).collect();
    if version > Version::NEWEST_KNOWN || available.iter().any(|choice| choice.eq_ignore_ascii_case(chosen)) {
        return Validation::Valid;
    }
    let choices = available.join(", ");
    Validation::UnknownChoice(format!("TypeScript {version} has no `{name}` \"{chosen}\" (TS6046); it takes {choices}"))
}
