//! The result of `config`: one tsconfig, compared with the presets.

use super::view::View;
use crate::score::Protection;
use crate::tree::Problem;
use crate::tsconfig::{FlagSet, Preset};
use crate::workspace::Project;

pub struct ConfigReport<'a> {
    pub project: &'a Project,
    pub files: &'a [String],
    pub preset: &'a Preset,
    pub problems: &'a [Problem],
    pub view: &'a View<'a>,
}

impl ConfigReport<'_> {
    pub fn protection(&self, preset: &Preset) -> Protection {
        Protection::of(preset, &self.project.flags, FlagSet::default())
    }

    /// Lists the chosen preset and the built-in ones.
    pub fn presets(&self) -> Vec<Preset> {
        let custom = Preset::built_in().all(|preset| preset.name != self.preset.name).then(|| self.preset.clone());
        Preset::built_in().chain(custom).collect()
    }

    pub fn missing(&self, preset: &Preset) -> FlagSet {
        preset.graded().filter(|flag| crate::audit::Cause::of(&self.project.flags, flag).is_some())
    }
}
