//! Reads tsconfig files as a given compiler version does.

mod base_lookup;
mod config;
mod deno;
pub mod document;
mod effective;
mod flag;
mod flag_table;
mod layer;
mod loader;
mod members;
mod option_names;
pub mod package_map;
mod packages;
mod pattern;
mod preset;
mod roots;
mod traps;
mod version;

pub use config::{Config, Diagnostic, Gap, Place, Setting};
pub use deno::is_deno_config;
pub use effective::{Flags, Origin};
pub use flag::{Effect, Flag, FlagSet, Unset};
pub use loader::Loader;
pub use option_names::dropped_in_7;
pub use packages::{Manifest, Packages, split_specifier};
pub use preset::Preset;
pub use roots::Roots;
pub use traps::traps;
pub use version::Version;
