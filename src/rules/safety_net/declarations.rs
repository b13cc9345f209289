//! Finds the project's own declaration files, which `skipLibCheck` skips along with those of its dependencies.

use std::collections::BTreeMap;

use super::{Advice, Context, Definition, Location, ProjectFacts, Rules};
use crate::support::Explanation;
use crate::support::words::{count, some_of};
use crate::syntax::is_declaration_file;
use crate::tree::path;
use crate::tsconfig::{ConfigLine, Flag};

pub const RULES: Rules = Rules { definitions: &[UNCHECKED_DECLARATIONS], review };

const UNCHECKED_DECLARATIONS: Definition = Definition {
    id: "unchecked-declarations",
    text: Explanation {
        summary: "`skipLibCheck` hides the project's own `.d.ts` files",
        why: "The flag skips every declaration file, not only those of dependencies. A misspelled type or a \
              broken import in one is a silent `any`.",
        flagged: "// src/owner.d.ts, under skipLibCheck\nexport type Owner = { name: string };",
        instead: "// src/owner.ts\nexport type Owner = { name: string };",
    },
};

/// A smaller file than this is a stub from a template, and has nothing to get wrong.
const FEWEST_IDENTIFIERS: u32 = 2;

fn review(context: &Context) -> Vec<Advice> {
    if context.commands.iter().any(|command| command.text.contains("skipLibCheck false")) {
        return Vec::new();
    }
    let checks_them =
        |project: &&ProjectFacts| !project.is_base && project.flags.value(Flag::SKIP_LIB_CHECK) == Some(false);
    let thorough: Vec<&ProjectFacts> = context.projects.iter().filter(checks_them).collect();
    let mut skipped: BTreeMap<&ConfigLine, Vec<&str>> = BTreeMap::new();
    let declarations = context.sources.iter().filter(|(file, ..)| is_declaration_file(file));
    for &(file, _, project) in declarations.filter(|(_, syntax, _)| syntax.identifiers >= FEWEST_IDENTIFIERS) {
        let flags = project.map(|project| &context.projects[project].flags);
        let place = flags
            .filter(|flags| flags.value(Flag::SKIP_LIB_CHECK) == Some(true))
            .and_then(|flags| flags.origin(Flag::SKIP_LIB_CHECK).location());
        if let Some(place) =
            place.filter(|_| !thorough.iter().any(|project| project.roots.lists(context.packages.tree, file)))
        {
            skipped.entry(place).or_default().push(file);
        }
    }
    let advise = |(place, files): (&ConfigLine, Vec<&str>)| {
        let names: Vec<&str> = files.iter().map(|file| path::name_of(file)).collect();
        let fault = format!(
            "skipLibCheck also skips {} of the project's own: {}",
            count(files.len(), "file"),
            some_of(&names, 2)
        );
        let remedy = "write them as `.ts`, or run a check with `--skipLibCheck false`";
        let advice = Advice::new(&UNCHECKED_DECLARATIONS, Location::on_line(&place.file, place.line), fault, remedy);
        Advice { locations: files.iter().map(|file| Location::on_line(file, 1)).collect(), ..advice }
    };
    skipped.into_iter().map(advise).collect()
}
