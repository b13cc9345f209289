//! Lets one line both declare a module and enter it in a list.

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
