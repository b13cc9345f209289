//! vue-tsc: tsc that also reads `.vue` files.

use super::{Checker, Kind, tsc};
use crate::syntax::Language;

pub(super) const KIND: Kind = Kind {
    name: "vue-tsc",
    is_needed: |site| site.node.components.contains(&Language::Vue),
    packages: &["vue-tsc", "typescript"],
    find: Checker::on_typescript,
    is_like_tsc: true,
    run: tsc::run,
};
