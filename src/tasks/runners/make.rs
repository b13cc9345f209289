//! make, and the rules of a Makefile.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Call, Runner, Step};
use crate::support::words::is_listed;
use crate::tasks::Command;
use crate::tasks::arguments::{has_option, is_assignment, operands, option};
use crate::tree::path;
use crate::tsconfig::Packages;

pub const RUNNER: Runner = Runner { programs: "make gmake", steps, task_files: "makefile gnumakefile", read_tasks };

const DEFAULT_FILES: [&str; 3] = ["GNUmakefile", "makefile", "Makefile"];
const OPTIONS_WITH_VALUE: &str = "-C --directory -f --file --makefile -I -o -W";
const NO_RUN_OPTIONS: &str = "-n --dry-run --just-print --recon -q --question -t --touch -v --version -h --help";
/// The task that runs the default goal. No rule can have this name.
const DEFAULT_GOAL: &str = ".DEFAULT_GOAL";
const MAX_INCLUDES: usize = 32;
const MAX_EXPANSIONS: usize = 256;
const MAX_LINE_BYTES: usize = 1 << 16;

fn steps<'a>(call: &Call<'_, 'a>) -> Option<Vec<Step<'a>>> {
    let (packages, words) = (call.tasks.packages, call.arguments);
    if has_option(words, NO_RUN_OPTIONS) {
        return Some(Vec::new());
    }
    let unreadable = || Some(vec![Step::Unreadable { folder: None }]);
    let Some(folder) = call.folder_after(words, "-C --directory") else { return unreadable() };
    let default = || DEFAULT_FILES.into_iter().find(|name| packages.tree.has_entry(&folder, name));
    let Some(name) = option(words, "-f --file --makefile").or_else(default) else {
        return if call.is_folder_certain { Some(Vec::new()) } else { unreadable() };
    };
    let file = path::join(&folder, name);
    let (assignments, mut targets): (Vec<&str>, Vec<&str>) =
        operands(words, OPTIONS_WITH_VALUE).into_iter().partition(|word| is_assignment(word));
    // A number is the value of `-j`.
    targets.retain(|target| !target.bytes().all(|byte| byte.is_ascii_digit()) && !target.starts_with("$nproc"));
    targets.extend(targets.is_empty().then_some(DEFAULT_GOAL));
    let read = || {
        let text = packages.tree.read_text(&file).unwrap_or_default();
        Reader::new(packages, &file, &folder, &assignments).read(&text)
    };
    let rules = match assignments.is_empty() && path::folder_of(&file) == folder {
        true => call.tasks.in_file(&file, read),
        false => read().into_iter().map(Cow::Owned).collect(),
    };
    let mut steps: Vec<Step> = targets.iter().flat_map(|target| run(&rules, target)).collect();
    if has_option(words, "-i --ignore-errors") {
        steps = steps.into_iter().map(|step| Step::IgnoringFailure(Box::new(step))).collect();
    }
    Some(steps)
}

/// Runs the rules of this name, or else a pattern rule such as `check-%`.
fn run<'a>(rules: &[Cow<'a, Command>], target: &str) -> Vec<Step<'a>> {
    if target.contains('$') {
        return vec![Step::Unreadable { folder: None }];
    }
    let own = rules.iter().filter(|rule| rule.name() == target).map(|rule| Step::Task(rule.clone(), Vec::new()));
    let own: Vec<Step> = own.collect();
    let by_pattern = |rule: &Cow<Command>| {
        let (start, end) = rule.name().split_once('%').filter(|_| rule.name() != "%")?;
        let stem = target.strip_prefix(start)?.strip_suffix(end)?;
        let mut command = Command::clone(rule);
        command.text = command.text.replace("$*", stem).replace('%', stem);
        Some(Step::Task(Cow::Owned(command), Vec::new()))
    };
    let has_recipe = own.len() > 1;
    own.into_iter().chain(rules.iter().filter(|_| !has_recipe).filter_map(by_pattern)).collect()
}

fn read_tasks(packages: &Packages, text: &str, file: &str) -> Option<Vec<Command>> {
    Some(Reader::new(packages, file, path::folder_of(file), &[]).read(text))
}

/// A line of a rule, before its variables are expanded.
struct RuleLine {
    targets: Vec<String>,
    text: String,
    number: u32,
    /// Whether it lists the rule's prerequisites. If not, it is a line of the recipe.
    is_head: bool,
}

struct Reader<'r> {
    packages: &'r Packages<'r>,
    /// The main Makefile. The rules of an included file count as its own, at the line of the `include`.
    file: &'r str,
    folder: &'r str,
    /// The assignments on the command line, which overrule those in the file.
    overrides: &'r [&'r str],
    variables: BTreeMap<String, String>,
    lines: Vec<RuleLine>,
    includes: usize,
}

impl<'r> Reader<'r> {
    fn new(packages: &'r Packages, file: &'r str, folder: &'r str, overrides: &'r [&'r str]) -> Self {
        // make passes the assignments on its command line on to each make that it starts.
        let make: String =
            overrides.iter().fold("make".to_owned(), |line, assignment| format!("{line} '{assignment}'"));
        let variables = [("MAKE", &*make), ("CURDIR", folder)].map(|(name, value)| (name.to_owned(), value.to_owned()));
        Self { packages, file, folder, overrides, variables: variables.into(), lines: Vec::new(), includes: 0 }
    }

    /// Gives a command for each line of a recipe, and one that makes the rule's prerequisites.
    fn read(mut self, text: &str) -> Vec<Command> {
        self.parse(text, None);
        let heads = || self.lines.iter().filter(|line| line.is_head);
        let is_goal = |target: &&String| !target.contains('%') && (!target.starts_with('.') || target.contains('/'));
        let first = heads().flat_map(|line| &line.targets).find(is_goal).cloned();
        let goal = self.variables.get(DEFAULT_GOAL).cloned().or(first);
        let ignored: Vec<&str> = heads().filter(|it| it.targets == [".IGNORE"]).map(|it| it.text.trim()).collect();
        let mut commands = Vec::new();
        let goal = goal.map(|text| RuleLine { targets: vec![DEFAULT_GOAL.to_owned()], text, number: 1, is_head: true });
        for line in self.lines.iter().chain(&goal) {
            for target in line.targets.iter().filter(|it| !is_listed(it, ".PHONY .IGNORE .SILENT .PRECIOUS")) {
                let text = self.expand(&line.text).replace("$@", target).replace("$$", "$");
                let bare = text.trim_start_matches(['@', '-', '+', ' ', '\t']);
                let text = if line.is_head { self.make_prerequisites(bare) } else { bare.to_owned() };
                let is_ignored = !line.is_head
                    && (line.text[..line.text.len() - line.text.trim_start_matches(['@', '-', '+']).len()]
                        .contains('-')
                        || ignored.iter().any(|names| names.is_empty() || is_listed(target, names)));
                let command = Command::task(&text, self.file, line.number, target, Some(self.folder.to_owned()));
                commands.push(Command { can_fail: !is_ignored, ..command });
            }
        }
        commands
    }

    fn make_prerequisites(&self, written: &str) -> String {
        // Functions such as `$(wildcard …)` list files, which run nothing.
        let mut depth = 0_u32;
        let is_name = |letter: &char| {
            let was_inside = depth > 0;
            depth = (depth + u32::from(*letter == '(')).saturating_sub(u32::from(*letter == ')'));
            !was_inside && !"$(|".contains(*letter)
        };
        let names: String = written.chars().filter(is_name).collect();
        let overrides: String = self.overrides.iter().map(|assignment| format!(" '{assignment}'")).collect();
        if names.trim().is_empty() { String::new() } else { format!("make -f '{}'{overrides} {names}", self.file) }
    }

    fn parse(&mut self, text: &str, included_at: Option<u32>) {
        let (mut lines, mut targets) = (text.lines().zip(1..), Vec::new());
        while let Some((first, number)) = lines.next() {
            let (mut line, number) = (first.to_owned(), included_at.unwrap_or(number));
            while line.ends_with('\\')
                && let Some((more, _)) = lines.next()
            {
                line = format!("{} {}", line.trim_end_matches('\\'), more.trim_start());
            }
            let mut push = |targets: &[String], text: &str, is_head| {
                self.lines.push(RuleLine { targets: targets.to_vec(), text: text.trim().to_owned(), number, is_head });
            };
            if line.starts_with('\t') && !targets.is_empty() {
                push(&targets, &line, false);
                continue;
            }
            let line = line.split('#').next().unwrap_or_default().trim();
            let line = ["export ", "override "].iter().fold(line, |line, word| line.strip_prefix(word).unwrap_or(line));
            match line.split_once(' ') {
                Some(("define", name)) => {
                    let body = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "endef");
                    let body: Vec<&str> = body.map(|line| line.trim().trim_start_matches('@')).collect();
                    self.variables.insert(name.trim_end_matches([' ', '=']).to_owned(), body.join(" && "));
                }
                Some(("include" | "-include" | "sinclude", names)) => self.include(names, number),
                Some(("ifeq" | "ifneq" | "ifdef" | "ifndef" | "else", _)) => {}
                _ => targets = self.assignment_or_rule(line, number).unwrap_or(targets),
            }
        }
    }

    /// Gives the targets if the line starts a rule.
    fn assignment_or_rule(&mut self, line: &str, number: u32) -> Option<Vec<String>> {
        let (name, rest) = line.split_at(line.find([':', '='])?);
        if let Some(value) = rest.trim_start_matches(':').strip_prefix('=') {
            let (key, value) = (name.trim_end_matches(['?', '+', '!', ' ']).to_owned(), value.trim());
            let value = match (name.chars().last(), self.variables.get(&key)) {
                (Some('?'), Some(_)) => return None,
                (Some('+'), Some(earlier)) => format!("{earlier} {value}"),
                _ if rest.starts_with(':') => self.expand(value),
                _ => value.to_owned(),
            };
            self.variables.insert(key, value);
            return None;
        }
        let targets: Vec<String> =
            self.expand(name).split_whitespace().take(MAX_EXPANSIONS).map(str::to_owned).collect();
        let rest = rest.trim_start_matches(':');
        let (prerequisites, recipe) = rest.split_once(';').map_or((rest, None), |(head, recipe)| (head, Some(recipe)));
        // `target: NAME = value` sets a variable for one target.
        let head = Some(prerequisites).filter(|text| !text.contains('=')).map(|text| (text, true));
        for (text, is_head) in head.into_iter().chain(recipe.map(|text| (text, false))) {
            self.lines.push(RuleLine { targets: targets.clone(), text: text.trim().to_owned(), number, is_head });
        }
        Some(targets)
    }

    fn include(&mut self, names: &str, number: u32) {
        for name in self.expand(names).split_whitespace() {
            let file = path::join(self.folder, name);
            let matches = |entry: &str| super::matches_name(path::name_of(&file), entry);
            for file in self.packages.tree.entries_named(path::folder_of(&file), &matches) {
                self.includes += 1;
                if let Some(text) = self.packages.tree.read_text(&file).ok().filter(|_| self.includes <= MAX_INCLUDES) {
                    self.parse(&text, Some(number));
                }
            }
        }
    }

    /// Replaces `$(NAME)` and `${NAME}`. Functions and unknown variables stay as they are.
    fn expand(&self, text: &str) -> String {
        let (mut text, mut from) = (text.to_owned(), 0);
        for _ in 0..MAX_EXPANSIONS {
            let Some(start) = text[from..].find('$').map(|at| from + at) else { break };
            let name = text[start + 1..].strip_prefix(['(', '{']).and_then(|rest| rest.split_once([')', '}']));
            let name = name.map_or("", |(name, _)| name);
            let overridden = self.overrides.iter().find_map(|it| it.strip_prefix(name)?.strip_prefix('='));
            let value = overridden.or(self.variables.get(name).map(String::as_str));
            match value.filter(|value| !name.is_empty() && text.len() + value.len() < MAX_LINE_BYTES) {
                Some(value) => text.replace_range(start..start + name.len() + 3, value),
                None => from = start + 1,
            }
        }
        text
    }
}
