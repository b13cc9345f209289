//! Follows each command to the type checks that it runs.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::checkers::{self, CheckerKind, program_name};
use super::runners::{self, Handover, Work};
use super::{Command, Source, Trigger, commands, shell};
use crate::support::words::is_listed;
use crate::tree::path;
use crate::tsconfig::{Flag, Packages};

const MAX_DEPTH: usize = 24;
/// How many calls one command may lead to, so that scripts which multiply each other stay cheap.
const MOST_CALLS: usize = 50_000;
/// They start what follows them, in the same folder.
const LAUNCHERS: &str = "npx pnpx bunx corepack cross-env env time exec nice xvfb-run dotenv timeout sudo";
const SHELLS: &str = "sh bash concurrently conc cross-env-shell";
const RUN_NOTHING: &str = "echo printf true : rm rimraf mkdir cp mv cat grep ls which test [ [[ git export chmod touch";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// It need not exist.
    Config(String),
    /// Files are named, so that no config is read.
    Files,
    Unknown,
}

#[derive(Clone, Debug)]
pub struct TypeCheck {
    pub checker: &'static str,
    pub kind: CheckerKind,
    /// The package that holds the checker, if the command gives its path: `ts6` for `node node_modules/ts6/bin/tsc`.
    pub package: Option<String>,
    /// Where it runs, if that is certain.
    pub folder: Option<String>,
    pub input: Input,
    /// `-b`
    pub follows_references: bool,
    /// The graded flags on its command line, with their values.
    pub flags: Vec<(Flag, bool)>,
    pub arguments: Vec<String>,
    /// Whether its failure reaches whatever started it.
    pub can_fail: bool,
    pub watches: bool,
    pub trigger: Trigger,
    /// The command that names the checker.
    pub written: Source,
    pub started_by: Source,
}

impl TypeCheck {
    pub fn config(&self) -> Option<&str> {
        if let Input::Config(config) = &self.input { Some(config) } else { None }
    }

    /// The value that its command line gives a flag.
    pub fn flag(&self, flag: Flag) -> Option<bool> {
        self.flags.iter().rev().find(|(given, _)| *given == flag).map(|(_, value)| *value)
    }

    /// Whether a type error makes the command that started it fail.
    pub fn counts(&self) -> bool {
        self.can_fail && !self.watches && self.flag(Flag::NO_CHECK) != Some(true)
    }
}

/// A check is listed once for each command that leads to it, and for each config that it names.
pub fn type_checks(packages: &Packages, commands: &[Command]) -> Vec<TypeCheck> {
    let mut named: BTreeMap<&str, Vec<&Command>> = BTreeMap::new();
    for command in commands.iter().filter(|command| command.source.name.is_some()) {
        named.entry(path::folder_of(&command.source.file)).or_default().push(command);
    }
    let mut found = Vec::new();
    for start in commands {
        let mut walk = Walk { packages, named: &named, start, seen: FxHashSet::default(), calls: 0, found: &mut found };
        walk.command(start, &[], true, 0);
    }
    found
}

#[derive(Clone, Copy)]
struct Place<'a> {
    source: &'a Source,
    folder: Option<&'a str>,
    can_fail: bool,
    depth: usize,
}

struct Walk<'a> {
    packages: &'a Packages<'a>,
    /// Scripts and targets, by folder.
    named: &'a BTreeMap<&'a str, Vec<&'a Command>>,
    start: &'a Command,
    seen: FxHashSet<(*const Command, Vec<String>, bool)>,
    calls: usize,
    found: &'a mut Vec<TypeCheck>,
}

impl<'a> Walk<'a> {
    fn command(&mut self, command: &Command, passed: &[String], can_fail: bool, depth: usize) {
        let can_fail = can_fail && command.can_fail;
        if self.seen.insert((command, passed.to_vec(), can_fail)) {
            let place = Place { source: &command.source, folder: command.folder.as_deref(), can_fail, depth };
            self.line(&command.text, command.shell, passed, place);
        }
    }

    fn line(&mut self, text: &str, options: shell::Options, passed: &[String], place: Place) {
        let mut calls = shell::calls(text, options);
        calls.last_mut().into_iter().for_each(|last| last.words.extend_from_slice(passed));
        for call in calls {
            let folder = call.moves.iter().fold(place.folder.map(str::to_owned), |from, to| moved(from.as_deref(), to));
            let mut source = place.source.clone();
            source.position.line += if source.name.is_none() { call.line } else { 0 };
            let can_fail = place.can_fail && call.can_fail;
            self.call(&call.words, Place { source: &source, folder: folder.as_deref(), can_fail, ..place });
        }
    }

    fn call(&mut self, words: &[String], place: Place) {
        self.calls += 1;
        let is_prefix = |word: &&String| {
            let is_assignment = word.split_once('=').is_some_and(|(name, _)| !name.contains([' ', '/']));
            is_listed(program_name(word), LAUNCHERS) || word.starts_with(['-', '!']) || is_assignment
        };
        let words = &words[words.iter().take_while(is_prefix).count()..];
        let Some(first) = words.first().filter(|_| place.depth < MAX_DEPTH && self.calls < MOST_CALLS) else { return };
        let (program, place) = (program_name(first), Place { depth: place.depth + 1, ..place });
        if is_listed(program, RUN_NOTHING) {
            return;
        }
        if let [key, used] = words
            && key == "uses:"
            && used.starts_with("./")
        {
            return self.use_local(used, place);
        }
        if let Some(handover) = runners::handover(words)
            .filter(|_| checkers::find(&words[..2.min(words.len())]).is_none_or(|found| found.2 > 0))
        {
            return self.hand_over(&handover, place);
        }
        let checker = checkers::find(words);
        let is_runner = |at: &usize| runners::handover(&words[*at..]).is_some();
        let runner = (1..checker.map_or(words.len(), |found| found.2)).find(is_runner);
        // A program that we do not know may start the rest anywhere.
        let is_in_place =
            is_listed(program, SHELLS) || is_listed(program, "node tsx") || checker.is_some_and(|found| found.2 == 0);
        let inner = Place { folder: place.folder.filter(|_| is_in_place), ..place };
        if is_listed(program, SHELLS) || (checker.is_none() && runner.is_none()) {
            for word in words[1..].iter().filter(|word| word.contains(' ') || is_listed(program, "concurrently conc")) {
                self.line(word, shell::Options::default(), &[], inner);
            }
            self.look_into(words, place);
        } else if let Some(at) = runner {
            self.call(&words[at..], place);
        } else if let Some((checker, kind, at)) = checker {
            let arguments = &words[at + 1..];
            for input in checkers::inputs(self.packages.tree, checker, kind, arguments, inner.folder) {
                self.record(checker, kind, input, arguments, inner).package = checkers::package_of(&words[at]);
            }
        }
    }

    fn hand_over(&mut self, handover: &Handover, place: Place) {
        // A command whose folder is not certain most often runs beside its file.
        let home = place.folder.unwrap_or(path::folder_of(&place.source.file));
        let from = handover.moves_to.map_or(Some(home.to_owned()), |to| moved(Some(home), to));
        let is_anywhere = from.is_none() || (place.folder.is_none() && !self.named.contains_key(home));
        let from = from.unwrap_or_else(|| home.to_owned());
        let folders: Vec<&str> = match &handover.packages {
            _ if is_anywhere => self.named.keys().copied().collect(),
            None => {
                let nearest = self.packages.folders_up(&from).find(|above| self.named.contains_key(above));
                vec![nearest.filter(|_| !matches!(handover.work, Work::Program(_))).unwrap_or(&from)]
            }
            Some(filters) => {
                let top = self.packages.workspace_root(&from).unwrap_or_else(|| from.clone());
                let has_members = self.named.keys().any(|folder| *folder != top && path::contains(&top, folder));
                let is_member = |folder: &&str| {
                    (*folder != top || !has_members || handover.has_own_tasks || handover.is_turbo)
                        && path::contains(&top, folder)
                        && runners::chooses(self.packages, filters, &from, folder)
                };
                self.named.keys().copied().filter(is_member).collect()
            }
        };
        let before = self.found.len();
        let mut names: Vec<String> = match &handover.work {
            Work::Scripts(names, _) | Work::Targets(names) => names.iter().map(|name| (*name).to_owned()).collect(),
            Work::Either(words) => words[..1].to_vec(),
            Work::Program(_) | Work::Nothing => Vec::new(),
        };
        if handover.is_turbo {
            names = runners::with_turbo_dependencies(self.packages, &from, names);
        }
        for folder in folders {
            let there = Place { folder: Some(folder), ..place };
            match handover.work {
                Work::Scripts(_, passed) => drop(self.run_named(folder, &names, Trigger::Script, passed, place)),
                Work::Targets(_) => drop(self.run_named(folder, &names, Trigger::Task, &[], place)),
                Work::Either(words) => {
                    let passed = words[1..].strip_prefix(&["--".to_owned()]).unwrap_or(&words[1..]);
                    if !self.run_named(folder, &names, Trigger::Script, passed, place) {
                        self.call(
                            words,
                            if handover.packages.is_some() {
                                there
                            } else {
                                Place { folder: place.folder.map(|_| &*from), ..place }
                            },
                        );
                    }
                }
                Work::Program(words) => {
                    self.call(words, Place { folder: there.folder.filter(|_| !is_anywhere), ..place })
                }
                Work::Nothing => {}
            }
        }
        let sounds_like_a_check =
            |name: &String| ["type", "tsc", "check", "build"].iter().any(|word| name.contains(word));
        let is_hidden = |name: &String| name.contains('$') || (handover.has_own_tasks && sounds_like_a_check(name));
        if self.found.len() == before && names.iter().any(is_hidden) {
            self.record("", CheckerKind::OutOfSight, Input::Unknown, &names, Place { folder: None, ..place });
        }
    }

    /// Whether there is any such script or target.
    fn run_named(&mut self, folder: &str, names: &[String], trigger: Trigger, passed: &[String], place: Place) -> bool {
        let mut is_found = false;
        for command in self.named.get(folder).into_iter().flatten().filter(|command| command.trigger == trigger) {
            let name = command.source.name.as_deref().unwrap_or_default();
            let is_named = |script: &str| names.iter().any(|pattern| runners::names(pattern, script));
            if is_named(name) {
                is_found = true;
                self.command(command, passed, place.can_fail, place.depth);
            } else if name.strip_prefix("pre").or(name.strip_prefix("post")).is_some_and(is_named) {
                self.command(command, &[], place.can_fail, place.depth);
            }
        }
        is_found
    }

    /// Follows an action or a workflow of this repository.
    fn use_local(&mut self, used: &str, place: Place) {
        let mut above = path::ancestors(&self.start.source.file);
        let Some(top) = above.find(|folder| path::name_of(folder).starts_with('.')).map(path::folder_of) else {
            return;
        };
        let names = ["", "action.yml", "action.yaml"].map(|name| path::join(&path::join(top, used), name));
        let file = names.into_iter().find(|file| self.packages.tree.is_file(file));
        for step in file.iter().flat_map(|file| commands::of_file(self.packages, file, top, Trigger::Ci)) {
            let (source, folder, can_fail) = (&step.source, step.folder.as_deref(), place.can_fail && step.can_fail);
            self.line(&step.text, step.shell, &[], Place { source, folder, can_fail, depth: place.depth + 3 });
        }
    }

    /// Follows a shell script. A workflow from elsewhere, and a program that names the compiler, may check.
    fn look_into(&mut self, words: &[String], place: Place) {
        let mut may_check = matches!(words, [key, used] if key == "uses:" && used.contains("/.github/workflows/") && !used.starts_with('.'));
        let is_script =
            |word: &&String| [".js", ".mjs", ".cjs", ".ts", ".mts", ".sh"].iter().any(|ending| word.ends_with(ending));
        let named = words.iter().find(is_script).or(words.first().filter(|word| word.contains('/')));
        let file = named.map(|word| path::join(place.folder.unwrap_or(path::folder_of(&place.source.file)), word));
        if let Some(file) = file.filter(|file| !path::in_node_modules(file))
            && let Ok(text) = self.packages.tree.read_text(&file)
        {
            let first_line = text.lines().next().unwrap_or_default();
            if file.ends_with(".sh") || (first_line.starts_with("#!") && first_line.contains("sh")) {
                let options = shell::Options { stops_at_error: first_line.contains(" -e"), pipes_fail: false };
                let source = Source { file, position: crate::tree::lines::Position { line: 1, column: 1 }, name: None };
                return self.line(&text, options, &[], Place { source: &source, depth: place.depth + 4, ..place });
            }
            may_check |= checkers::is_named_in(&text);
        }
        if may_check {
            self.record("", CheckerKind::OutOfSight, Input::Unknown, words, place);
        }
    }

    fn record(
        &mut self,
        checker: &'static str,
        kind: CheckerKind,
        input: Input,
        arguments: &[String],
        place: Place,
    ) -> &mut TypeCheck {
        let is_compiler = kind == CheckerKind::Compiler;
        self.found.push_mut(TypeCheck {
            checker,
            kind,
            package: None,
            folder: place.folder.map(str::to_owned),
            input,
            follows_references: is_compiler && checkers::follows_references(arguments),
            flags: if is_compiler { checkers::flags(arguments) } else { Vec::new() },
            arguments: arguments.to_vec(),
            can_fail: place.can_fail,
            watches: kind != CheckerKind::OutOfSight && checkers::watches(arguments),
            trigger: self.start.trigger,
            written: place.source.clone(),
            started_by: self.start.source.clone(),
        })
    }
}

fn moved(from: Option<&str>, to: &str) -> Option<String> {
    Some(path::join(from.filter(|_| !to.contains(['$', '~', '*']))?, to))
}
