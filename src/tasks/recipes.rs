//! The targets of a Makefile or justfile.

use super::{Command, Trigger, shell};
use crate::tree::path;

/// A command for each line of a recipe, and one that runs what the target depends on.
pub(super) fn read(text: &str, file: &str) -> Vec<Command> {
    let (mut commands, mut target, mut variables) = (Vec::new(), None, Vec::<(String, &str)>::new());
    let mut lines = text.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        let mut recipe = if line.starts_with([' ', '\t']) {
            line.trim().to_owned()
        } else if let Some((name, value)) = line.split_once('=').filter(|(name, _)| {
            !name.trim().contains([' ', '#'])
                || name
                    .trim_end_matches([':', '?', ' '])
                    .chars()
                    .all(|letter| letter.is_alphanumeric() || letter == '_')
        }) {
            let (name, value) = (name.trim_end_matches([':', '?', ' ']), value.trim().trim_matches('"'));
            variables.extend(
                [format!("$({name})"), format!("${{{name}}}"), format!("{{{{{name}}}}}")].map(|it| (it, value)),
            );
            continue;
        } else if let Some((head, needs)) = line.split_once(':').filter(|_| !line.starts_with(['#', '.'])) {
            target = head.split_whitespace().next().map(|name| name.trim_start_matches('@').to_owned());
            format!("make {needs}")
        } else {
            continue;
        };
        while recipe.ends_with('\\')
            && let Some((more, _)) = lines.next()
        {
            recipe = format!("{recipe}\n{more}");
        }
        for (written, value) in variables.iter().rev() {
            if recipe.len() < 1 << 16 && recipe.contains(written) {
                recipe = recipe.replace(written, value);
            }
        }
        let bare = recipe.trim_start_matches(['@', '-', '+']);
        let mut command = Command::on_line(bare, file, number, Trigger::Task);
        command.source.name.clone_from(&target);
        command.folder = Some(path::folder_of(file).to_owned());
        command.can_fail = !recipe[..recipe.len() - bare.len()].contains('-');
        command.shell = shell::Options::default();
        commands.push(command);
    }
    commands
}
