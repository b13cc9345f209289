//! The ways in which an `any` enters, and what to do about each.

use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    WrittenAny,
    UntypedImport,
    /// A wildcard module without a body, such as `declare module "*.svg";`.
    UntypedPattern,
    /// The package has types, but not by this path or under this `moduleResolution`.
    UnreachedTypes,
    UnresolvedImport,
    ComponentImport,
    DynamicImport,
    Require,
    UnresolvedName,
    JsonParse,
    ReflectGet,
    DependencyCall,
    DependencyValue,
    DependencyParameter,
    DependencyType,
    DependencyIndex,
    Narrowing,
    UntypedCall,
    CatchVariable,
    ImplicitParameter,
    ImplicitVariable,
    ImplicitReturn,
    ImplicitThis,
    ImplicitIndex,
    ImplicitYield,
    ImplicitTypeArgument,
    Other,
}

impl Kind {
    /// Returns the kind's name in reports. Kinds that differ only in their advice share a name.
    pub fn name(self) -> &'static str {
        use Kind::*;
        match self {
            WrittenAny => "written-any",
            UntypedImport | UnreachedTypes | UntypedPattern | DynamicImport | Require => "untyped-import",
            UnresolvedImport => "unresolved-import",
            ComponentImport => "component-import",
            UnresolvedName => "unresolved-name",
            JsonParse => "json-parse",
            ReflectGet => "reflect-get",
            DependencyCall | DependencyValue | DependencyParameter | DependencyType | DependencyIndex => "dependency",
            Narrowing => "narrowing",
            UntypedCall => "untyped-call",
            CatchVariable => "catch-variable",
            ImplicitParameter => "implicit-parameter",
            ImplicitVariable | ImplicitReturn | ImplicitThis | ImplicitIndex | ImplicitYield | ImplicitTypeArgument => {
                "implicit-any"
            }
            Other => "other",
        }
    }

    pub(super) fn remedy(self, name: &str) -> String {
        use Kind::*;
        let fixed = match self {
            UntypedImport => return for_untyped_module(name),
            WrittenAny => "replace `any` with a type",
            UntypedPattern => "give this `declare module` a body",
            UnreachedTypes => "this import does not find the package's types; check the path and `moduleResolution`",
            UnresolvedImport => "not found; install or generate it, or fix the path",
            ComponentImport => "the compiler's API cannot read components; annotate what you import from it",
            DynamicImport => "annotate the result, because the path is not a string literal",
            Require => "use `import` to get the types",
            UnresolvedName => "fix the compile error here, which leaves it without a type",
            JsonParse => "validate the result",
            ReflectGet => "declare the result as `unknown`, and narrow it",
            DependencyCall => "returns `any`; validate it, or pass a type argument",
            DependencyValue => "declared as `any`; validate or annotate it here",
            DependencyParameter => "the function that calls this callback passes `any`; annotate the parameter",
            DependencyType => "holds `any`; give it type arguments or a stricter type",
            DependencyIndex => "a dependency makes each property `any`; declare the ones that you use",
            Narrowing => "narrows to a type with `any`; use a guard for `unknown`",
            UntypedCall => "a `Function` returns `any`; give it a signature",
            CatchVariable => "catch it as `unknown` (useUnknownInCatchVariables)",
            ImplicitParameter => "annotate the parameter",
            ImplicitVariable => "annotate it, because no type can be inferred from its first value",
            ImplicitReturn => "annotate the return type",
            ImplicitThis => "add a `this` parameter",
            ImplicitIndex => "type the key with `keyof`, or the object as a `Record`",
            ImplicitYield => "annotate the generator, or the result",
            ImplicitTypeArgument => "pass a type argument",
            Other => "the source of this `any` is not known",
        };
        fixed.to_owned()
    }
}

fn for_untyped_module(specifier: &str) -> String {
    const IN_NODE: &str = "assert async_hooks buffer child_process cluster crypto dgram dns events fs http http2 https \
        module net os path perf_hooks process querystring readline stream timers tls tty url util v8 vm \
        worker_threads zlib";
    let mut segments = specifier.split('/');
    let package = match (segments.next().unwrap_or_default(), segments.next()) {
        (first, _) if first.starts_with("node:") || crate::support::words::is_listed(first, IN_NODE) => {
            return "install `@types/node`, and list it in `types`".to_owned();
        }
        (first, _) if first.starts_with(|character: char| character.is_ascii_alphanumeric()) => first.to_owned(),
        (scope, Some(name)) if scope.len() > 1 && scope.starts_with('@') => format!("{}__{name}", &scope[1..]),
        _ => return "convert it to TypeScript, or turn on `allowJs`".to_owned(),
    };
    format!("install `@types/{package}`, or declare its types")
}

#[test]
fn names_the_package_that_would_hold_the_types() {
    for (specifier, named) in [
        ("lodash/fp", "`@types/lodash`"),
        ("@babel/core/lib", "`@types/babel__core`"),
        ("fs/promises", "`@types/node`"),
        ("./legacy", "`allowJs`"),
        ("@/legacy", "`allowJs`"),
    ] {
        assert!(for_untyped_module(specifier).contains(named), "{specifier}");
    }
}
