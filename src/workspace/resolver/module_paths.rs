//! The paths that an import may mean. Nothing here reads the disk.

use crate::tree::path;
use crate::tsconfig::{Config, package_map};

/// The extensions that the compiler tries in place of each written one.
const SUBSTITUTES: [(&str, &[&str]); 11] = [
    (".d.ts", &[".ts", ".tsx", ".d.ts"]),
    (".d.mts", &[".mts", ".d.mts"]),
    (".d.cts", &[".cts", ".d.cts"]),
    (".js", DEFAULT_EXTENSIONS),
    (".ts", DEFAULT_EXTENSIONS),
    (".jsx", &[".tsx", ".ts", ".d.ts", ".jsx", ".js"]),
    (".tsx", &[".tsx", ".ts", ".d.ts", ".jsx", ".js"]),
    (".mjs", &[".mts", ".d.mts", ".mjs"]),
    (".mts", &[".mts", ".d.mts", ".mjs"]),
    (".cjs", &[".cts", ".d.cts", ".cjs"]),
    (".cts", &[".cts", ".d.cts", ".cjs"]),
];
const DEFAULT_EXTENSIONS: &[&str] = &[".ts", ".tsx", ".d.ts", ".js", ".jsx"];

/// Splits a path into its stem and the extensions to try on that stem, the likeliest first.
pub(super) fn split_extension(target: &str) -> (&str, &'static [&'static str]) {
    let written = SUBSTITUTES.iter().find_map(|(extension, tried)| Some((target.strip_suffix(extension)?, *tried)));
    written.unwrap_or((target, DEFAULT_EXTENSIONS))
}

/// Removes the extension of a script or a declaration file.
pub(super) fn stem(file: &str) -> &str {
    split_extension(file).0
}

/// Turns `a.ts` into `a.d.ts`, and `a.mjs` into `a.d.mts`.
pub fn declaration_of(file: &str) -> String {
    let (stem, tried) = split_extension(file);
    format!("{stem}{}", tried.iter().find(|extension| extension.starts_with(".d.")).unwrap_or(&".d.ts"))
}

/// Turns `a.d.ts` into `a.js`, and `a.mts` into `a.mjs`.
pub fn javascript_of(file: &str) -> String {
    let (stem, tried) = split_extension(file);
    let extension = match tried[0] {
        ".mts" => ".mjs",
        ".cts" => ".cjs",
        _ => ".js",
    };
    format!("{stem}{extension}")
}

/// Lists the files that an import of `target` may mean, the likeliest first.
pub fn candidates(target: &str) -> impl Iterator<Item = String> {
    let (stem, tried) = split_extension(target);
    let files = tried.iter().map(move |extension| format!("{stem}{extension}"));
    let indexes = DEFAULT_EXTENSIONS.iter().map(move |extension| format!("{target}/index{extension}"));
    files.chain([target.to_owned()]).chain(indexes)
}

/// Lists the paths that a specifier in `folder` stands for without a package.json: a relative path and its `rootDirs`,
/// or else the results of `paths`, Deno's `imports` and `baseUrl`.
pub fn local_paths(config: &Config, specifier: &str, folder: &str) -> Vec<String> {
    if path::is_relative(specifier) || path::is_absolute(specifier) {
        let (target, roots) = (path::join(folder, specifier), config.path_list("rootDirs"));
        let below = roots.iter().filter_map(|root| path::below(root, &target)).min_by_key(|below| below.len());
        let mut paths = Vec::from_iter(roots.iter().filter_map(|root| Some(path::join(root, below?))));
        paths.insert(0, target);
        return paths;
    }
    let base_url = config.path_option("baseUrl");
    let by_paths = config.option("paths").into_iter().flat_map(|paths| {
        let folder = base_url.as_deref().unwrap_or(paths.folder());
        package_map::substitutions(&paths.value, specifier).into_iter().map(move |to| config.locate_from(folder, &to))
    });
    let by_deno =
        config.deno.iter().flat_map(|deno| package_map::substitutions(&deno.aliases, specifier).into_iter().take(1));
    by_paths.chain(by_deno).chain(base_url.iter().map(|base| path::join(base, specifier))).collect()
}
