//! A macro that declares modules and lists an item from each.

/// `register!(LIST: Type = ITEM of first, second)` declares the modules, and lists the `ITEM` that each one has.
///
/// rustfmt does not look into macros for modules, so `scripts/format` names every file.
macro_rules! register {
    ($visibility:vis $list:ident: $kind:ty = $item:ident of $($module:ident),+ $(,)?) => {
        $(pub mod $module;)+
        $visibility const $list: &[$kind] = &[$($module::$item),+];
    };
}

pub(crate) use register;
