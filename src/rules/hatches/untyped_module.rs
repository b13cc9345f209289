//! Finds module declarations without a body, as in `declare module "name";`.

use oxc_span::Span;

use super::{Definition, Recorder, Rules};
use crate::support::Explanation;
use crate::support::words::is_listed;
use crate::syntax::Node;
use crate::tree::path;

pub const RULES: Rules = Rules { definitions: &[UNTYPED_MODULE], check, ..Rules::NONE };

pub const UNTYPED_MODULE: Definition = Definition {
    id: "untyped-module",
    weight: 3.0,
    remedy: "install the package's types, or declare the part that you use",
    text: Explanation {
        summary: "`declare module \"x\";` with no body",
        why: "Everything imported from the package is `any`. Patterns for assets, such as `*.svg`, do not \
            count.",
        flagged: "declare module \"left-pad\";",
        instead: "declare module \"left-pad\" {\n  export default function pad(text: string, width: number): \
            string;\n}",
    },
    ..Definition::DEFAULT
};

const ASSETS: &str = "css scss sass less styl svg png jpg jpeg gif webp avif ico bmp woff woff2 ttf eot otf mp3 mp4 \
    webm wav ogg pdf txt md mdx html json yaml yml toml csv graphql gql wasm vue svelte";

#[inline]
fn check(node: Node, recorder: &mut Recorder) {
    if let Node::ExternalModule(it) = node
        && it.body.is_none()
        && names_package(it.id.value.as_str())
    {
        recorder.record(&UNTYPED_MODULE, Span::new(it.span.start, it.id.span.end));
    }
}

/// Checks whether a module name is a package, and not an asset that a bundler loads.
fn names_package(name: &str) -> bool {
    let last = path::name_of(name);
    let extension = last.rsplit_once('.').map(|(_, extension)| extension);
    let is_asset = extension.is_some_and(|extension| last.contains('*') || is_listed(extension, ASSETS));
    let starts_as_package = name.strip_prefix('@').unwrap_or(name).starts_with(|c: char| c.is_ascii_alphanumeric());
    name == "*" || (starts_as_package && !is_asset && !name.contains([':', '!', '?']))
}

#[test]
fn assets_and_virtual_modules_are_no_packages() {
    assert!(["left-pad", "@scope/a/*", "chart.js", "*"].into_iter().all(names_package));
    assert!(!["*.svg", "virtual:icons", "swiper/a.css", "~icons/*", "a?raw"].into_iter().any(names_package));
}
