//! The project's own declaration files, which `skipLibCheck` skips along with those of its dependencies.

use std::collections::BTreeMap;

use super::Site;
use super::commands::Command;
use crate::advice::{Advice, AdviceRule, Location};
use crate::scan::is_declaration_file;
use crate::support::words::{count, some_of};
use crate::tree::path;
use crate::tsconfig::{Flag, Place};
use crate::workspace::{File, Project, Standing};

/// Below this, a file is a stub from a template, with nothing in it to get wrong.
const FEWEST_IDENTIFIERS: u32 = 2;

pub fn review<'a>(site: &Site, sources: impl Iterator<Item = &'a File>, commands: &[Command]) -> Vec<Advice> {
    if commands.iter().any(|command| command.text.contains("skipLibCheck false")) {
        return Vec::new();
    }
    let checks_them = |project: &&Project| {
        project.standing != Standing::Base && project.flags.value(Flag::SKIP_LIB_CHECK) == Some(false)
    };
    let thorough: Vec<&Project> = site.projects.iter().filter(checks_them).collect();
    let mut skipped: BTreeMap<&Place, Vec<&File>> = BTreeMap::new();
    for file in sources.filter(|file| is_declaration_file(&file.path) && file.scan.identifiers >= FEWEST_IDENTIFIERS) {
        let flags = file.project().map(|project| &site.projects[project].flags);
        let place = flags
            .filter(|flags| flags.value(Flag::SKIP_LIB_CHECK) == Some(true))
            .and_then(|flags| flags.origin(Flag::SKIP_LIB_CHECK).place());
        if let Some(place) =
            place.filter(|_| !thorough.iter().any(|project| project.roots.lists(site.packages.tree, &file.path)))
        {
            skipped.entry(place).or_default().push(file);
        }
    }
    let advise = |(place, files): (&Place, Vec<&File>)| {
        let names: Vec<&str> = files.iter().map(|file| path::name_of(&file.path)).collect();
        let fault = format!(
            "skipLibCheck also skips {} of the project's own: {}",
            count(files.len(), "file"),
            some_of(&names, 2)
        );
        let remedy = "write them as `.ts`, or run a check with `--skipLibCheck false`";
        let advice =
            Advice::new(AdviceRule::UncheckedDeclarations, Location::on_line(&place.file, place.line), fault, remedy);
        Advice { places: files.iter().map(|file| Location::on_line(&file.path, 1)).collect(), ..advice }
    };
    skipped.into_iter().map(advise).collect()
}
