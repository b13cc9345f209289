//! vue-tsc: tsc that also reads `.vue` files.

use super::{Checker, Kind, tsc};
use crate::syntax::Language;

pub(super) const KIND: Kind = Kind {
    name: "vue-tsc",
    commands: &["vue-tsc", "nuxt typecheck", "nuxi typecheck"],
    component: Some(Language::Vue),
    is_needed: |_| false,
    packages: &["vue-tsc", "typescript"],
    find: Checker::on_typescript,
    is_like_tsc: true,
    generate: None,
    run: tsc::run,
};
