//! Reads presets, which are the sets of flags that a project is graded against. Any tsconfig can be a preset.

use super::document::Document;
use super::{Config, Flag, FlagSet, Flags, Loader, Origin, Version, layer};
use crate::support::{Error, Result, words};
use crate::tree::{Tree, path};

const BUILT_IN: [(&str, &str); 3] = [
    ("recommended", include_str!("../../presets/recommended.json")),
    ("strict", include_str!("../../presets/strict.json")),
    ("strictest", include_str!("../../presets/strictest.json")),
];

/// The version that presets are read as. It has every graded flag, and its `strict` still implies all nine members.
const READ_AS: Version = Version(5, 9);

#[derive(Clone, Debug)]
pub struct Preset {
    pub name: String,
    pub flags: FlagSet,
}

impl Preset {
    pub const DEFAULT: &str = "strict";

    /// Iterates over the built-in presets, from the mildest to the strictest.
    pub fn built_in() -> impl Iterator<Item = Self> {
        BUILT_IN.into_iter().map(|(name, text)| {
            let mut config = Config::empty(name, READ_AS);
            layer::apply(&mut config, &Document::parse(text).unwrap_or_default());
            Self::from_config(name, &config)
        })
    }

    /// Loads a preset by its built-in name, or from a tsconfig path relative to `folder`.
    pub fn find(tree: &dyn Tree, name: &str, folder: &str) -> Result<Self> {
        if let Some(preset) = Self::built_in().find(|preset| preset.name == name) {
            return Ok(preset);
        }
        let file = path::join(folder, &name.replace('\\', "/"));
        if !tree.is_file(&file) {
            let guess = words::did_you_mean(name, BUILT_IN.map(|(known, _)| known));
            let advice = guess + "Use recommended, strict, strictest or the path of a tsconfig file.";
            return Err(Error::new(format!("there is no preset or file named `{name}`"), advice));
        }
        let config = Loader::new(tree, "/").load(&file, READ_AS);
        let is_fatal = |diagnostic: &&super::Diagnostic| diagnostic.is_error && !diagnostic.is_unknown_choice;
        if let Some(error) = config.diagnostics.iter().find(is_fatal) {
            let location = format!("{}:{}", path::relative(folder, &error.location.file), error.location.line);
            return Err(Error::new(
                format!("{location}: {}", error.message),
                "Fix the preset file, or choose another preset.",
            ));
        }
        let preset = Self::from_config(name, &config);
        if preset.flags.is_empty() {
            let cause = format!("the preset {name} turns on no flag that tsharden grades");
            return Err(Error::new(cause, "Add `\"strict\": true` or another flag to its compilerOptions."));
        }
        Ok(preset)
    }

    /// Builds a preset from the flags that a config sets or implies. The compiler's defaults are not included.
    fn from_config(name: &str, config: &Config) -> Self {
        let flags = Flags::of(config);
        let is_requested = |flag: Flag| flag.points() > 0 && *flags.origin(flag) != Origin::Default;
        Self { name: name.to_owned(), flags: flags.safe_as_read().filter(is_requested) }
    }

    pub fn total_points(&self) -> u32 {
        self.flags.iter().map(|flag| u32::from(flag.points())).sum()
    }

    /// Its own flags, and the penalties that count under every preset.
    pub fn graded(&self) -> FlagSet {
        self.flags | FlagSet::matching(Flag::is_penalty)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn built_in_presets_have_their_published_points() {
        assert_eq!(Preset::built_in().map(|preset| preset.total_points()).collect::<Vec<_>>(), [67, 100, 109]);
    }
}
