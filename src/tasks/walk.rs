//! Follows each command to the type checks that it starts.

use rustc_hash::FxHashSet;

use super::arguments::{change_folder, is_assignment, program_name};
use super::runners::{self, Call, Step, Tasks};
use super::{CheckerKind, Command, Input, Source, Trigger, TypeCheck, checkers, commands, shell, unreadable};
use crate::support::words::is_listed;
use crate::tree::lines::Position;
use crate::tree::path;
use crate::tsconfig::{Loader, Packages};

const MAX_DEPTH: usize = 24;
/// The most calls that one command may lead to, so that scripts which multiply each other stay cheap.
const MAX_CALLS: usize = 50_000;
/// These programs start the rest of their command line, in the same folder.
const LAUNCHERS: &str = "npx pnpx bunx corepack cross-env env time exec nice xvfb-run dotenv timeout sudo command";
const LAUNCHER_OPTIONS_WITH_VALUE: &str = "-p --package -e -u timeout";
/// These programs take whole command lines as their arguments.
const SHELLS: &str = "sh bash concurrently conc cross-env-shell";
const SCRIPT_ENDINGS: [&str; 8] = [".js", ".mjs", ".cjs", ".ts", ".mts", ".cts", ".sh", ".py"];

/// What some commands lead to. Each entry is listed once for each command that leads to it.
#[derive(Default)]
pub struct Followed {
    /// The type checks, one for each config that a command names.
    pub checks: Vec<TypeCheck>,
    /// The calls of programs and tasks that we do not know, and that show no sign of being a type check.
    pub unknown_programs: Vec<TypeCheck>,
}

pub fn follow(packages: &Packages, commands: &[Command]) -> Followed {
    let (tasks, loader) = (Tasks::new(packages, commands), Loader::new(packages.tree, packages.top()));
    let mut found = Followed::default();
    for start in commands {
        let mut walk =
            Walk { tasks: &tasks, loader: &loader, start, seen: FxHashSet::default(), calls: 0, found: &mut found };
        walk.command(start, &[], true, 0);
    }
    found
}

pub fn type_checks(packages: &Packages, commands: &[Command]) -> Vec<TypeCheck> {
    follow(packages, commands).checks
}

/// What a call inherits from the commands that led to it.
#[derive(Clone, Copy)]
struct Context<'a> {
    source: &'a Source,
    folder: Option<&'a str>,
    can_fail: bool,
    /// Whether an unknown program here could be a type check. It cannot in text that we do not parse, or after `||`.
    may_hide_a_check: bool,
    depth: usize,
}

struct Walk<'w, 'a> {
    tasks: &'w Tasks<'a>,
    loader: &'w Loader<'a>,
    start: &'a Command,
    /// The commands that were followed, each with its extra arguments and whether it could fail.
    seen: FxHashSet<(Source, String, Vec<String>, bool)>,
    calls: usize,
    found: &'w mut Followed,
}

impl<'a> Walk<'_, 'a> {
    fn command(&mut self, command: &Command, passed: &[String], can_fail: bool, depth: usize) {
        let can_fail = can_fail && command.can_fail;
        if depth == 0 || self.seen.insert((command.source.clone(), command.text.clone(), passed.to_vec(), can_fail)) {
            let (source, folder) = (&command.source, command.folder.as_deref());
            let context = Context { source, folder, can_fail, may_hide_a_check: command.is_parsed, depth };
            self.line(&command.text, command.shell, passed, context);
        }
    }

    fn line(&mut self, text: &str, options: shell::Options, passed: &[String], context: Context) {
        let mut calls = shell::calls(text, options);
        calls.last_mut().into_iter().for_each(|last| last.words.extend_from_slice(passed));
        for call in calls {
            let start = context.folder.map(str::to_owned);
            let folder = call.moves.iter().fold(start, |from, to| change_folder(from.as_deref(), to));
            let mut source = context.source.clone();
            source.position.line += if source.name.is_none() { call.line } else { 0 };
            let can_fail = context.can_fail && call.can_fail;
            let may_hide_a_check = context.may_hide_a_check && !call.handles_failure;
            let (source, folder) = (&source, folder.as_deref());
            self.call(&call.words, Context { source, folder, can_fail, may_hide_a_check, ..context });
        }
    }

    fn call(&mut self, all_words: &[String], context: Context) {
        let (prefix, words) = all_words.split_at(launcher_length(all_words));
        let Some(program) = words.first().map(|first| program_name(first)) else { return };
        self.calls += 1;
        if unreadable::is_shell_utility(program) || self.calls > MAX_CALLS {
            return;
        }
        if context.depth >= MAX_DEPTH || self.calls == MAX_CALLS {
            return self.record_unreadable(words, Context { folder: None, ..context });
        }
        let context = Context { depth: context.depth + 1, ..context };
        if let [key, used] = words
            && key == "uses:"
        {
            return self.follow_action(used, words, context);
        }
        if let Some(steps) = self.steps_of(words, context) {
            return steps.into_iter().for_each(|step| self.take(step, words, context));
        }
        let checker = checkers::find(words).filter(|_| !is_listed(program, SHELLS));
        let checker_at = checker.as_ref().map_or(words.len(), |found| found.index);
        let is_runner = |at: &usize| runners::is_runner(&words[*at]) && !is_listed(program, SHELLS);
        // A program that we do not know may start the rest of its command line in any folder.
        let keeps_folder = checker_at == 0 || is_listed(program, SHELLS) || is_listed(program, "node tsx");
        let inner = Context { folder: context.folder.filter(|_| keeps_folder), ..context };
        if let Some(at) = (1..checker_at).find(is_runner) {
            self.call(&words[at..], context);
        } else if let Some(found) = checker {
            let check = self.new_check(&words[found.index + 1..], inner);
            self.found.checks.extend(found.checks(self.tasks.packages, self.loader, prefix, check));
        } else {
            self.follow_unknown(words, context, inner);
        }
    }

    fn steps_of(&self, words: &[String], context: Context) -> Option<Vec<Step<'a>>> {
        // A command whose folder is not certain most often runs beside its file.
        let folder = context.folder.unwrap_or(path::folder_of(&context.source.file));
        runners::steps(&Call {
            tasks: self.tasks,
            program: if runners::is_shorthand(&words[0]) { &words[0] } else { program_name(&words[0]) },
            arguments: &words[1..],
            folder,
            is_folder_certain: context.folder.is_some(),
        })
    }

    fn take(&mut self, step: Step, words: &[String], context: Context) {
        match step {
            Step::Task(command, passed) => self.command(&command, &passed, context.can_fail, context.depth),
            Step::Program { words, folder } => self.call(&words, Context { folder: folder.as_deref(), ..context }),
            Step::IgnoringFailure(step) => self.take(*step, words, Context { can_fail: false, ..context }),
            Step::Unknown { folder } => {
                let call = self.new_check(words, Context { folder: folder.as_deref(), ..context });
                self.found.unknown_programs.extend(context.may_hide_a_check.then_some(call));
            }
            Step::Unreadable { folder } => {
                self.record_unreadable(words, Context { folder: folder.as_deref(), ..context });
            }
        }
    }

    /// Follows the command lines among a program's arguments, and the script file that it runs.
    fn follow_unknown(&mut self, words: &[String], context: Context, inner: Context) {
        let (program, before) = (program_name(&words[0]), self.found.checks.len());
        for word in words[1..].iter().filter(|word| word.contains(' ') || is_listed(program, "concurrently conc")) {
            let may_hide_a_check = context.may_hide_a_check && is_listed(program, SHELLS);
            self.line(word, shell::Options::default(), &[], Context { may_hide_a_check, ..inner });
        }
        let is_script = |word: &&String| SCRIPT_ENDINGS.iter().any(|ending| word.ends_with(ending));
        let is_interpreter = is_listed(program, "sh bash . source node");
        let named = words.iter().find(is_script).or(words.get(usize::from(is_interpreter)));
        let home = context.folder.unwrap_or(path::folder_of(&context.source.file));
        let file = named.filter(|word| is_script(word) || word.contains('/')).map(|word| path::join(home, word));
        let file = file.filter(|file| !path::in_node_modules(file));
        let text = file.as_ref().and_then(|file| self.tasks.packages.tree.read_text(file).ok());
        if let Some((file, text)) = file.zip(text.as_deref()) {
            let first_line = text.lines().next().unwrap_or_default();
            if file.ends_with(".sh") || (first_line.starts_with("#!") && first_line.contains("sh")) {
                let options = shell::Options { stops_at_error: first_line.contains(" -e"), pipes_fail: false };
                let source = Source { file, position: Position { line: 1, column: 1 }, name: None };
                return self.line(text, options, &[], Context { source: &source, depth: context.depth + 4, ..context });
            }
        }
        let takes_lines = is_listed(program, SHELLS) && words[1..].iter().any(|word| word.contains([' ', ':']));
        let is_unknown = context.may_hide_a_check
            && !takes_lines
            && !unreadable::is_known(program)
            && self.found.checks.len() == before;
        if text.as_deref().is_some_and(unreadable::mentions_a_check)
            || (is_unknown && unreadable::looks_like_a_check(words, context.source.name.as_deref()))
        {
            self.record_unreadable(words, context);
        } else if is_unknown && text.is_none() {
            self.found.unknown_programs.push(self.new_check(words, context));
        }
    }

    /// Follows an action or a workflow of this repository. A workflow of another repository cannot be read.
    fn follow_action(&mut self, used: &str, words: &[String], context: Context) {
        if !used.starts_with("./") {
            let name = used.split('@').next().unwrap_or(used).to_ascii_lowercase();
            if name.contains("/.github/workflows/")
                || name.contains("typescript")
                || unreadable::mentions_a_check(&name)
            {
                self.record_unreadable(words, context);
            }
            return;
        }
        let packages = self.tasks.packages;
        let mut above = path::ancestors(&self.start.source.file);
        let Some(top) = above.find(|folder| path::name_of(folder).starts_with('.')).map(path::folder_of) else {
            return;
        };
        let names = ["", "action.yml", "action.yaml"].map(|name| path::join(&path::join(top, used), name));
        let file = names.into_iter().find(|file| packages.tree.is_file(file));
        for step in file.iter().flat_map(|file| commands::of_file(packages, file, top, Trigger::Ci)) {
            self.command(&step, &[], context.can_fail, context.depth + 3);
        }
    }

    fn record_unreadable(&mut self, words: &[String], context: Context) {
        self.found.checks.push(self.new_check(words, context));
    }

    /// A check of which only the place is known so far.
    fn new_check(&self, arguments: &[String], context: Context) -> TypeCheck {
        TypeCheck {
            checker: "",
            kind: CheckerKind::Unreadable,
            package: None,
            folder: context.folder.map(str::to_owned),
            input: Input::Unknown,
            follows_references: false,
            flags: Vec::new(),
            arguments: arguments.to_vec(),
            can_fail: context.can_fail,
            watches: false,
            skipped_by: None,
            trigger: self.start.trigger,
            written: context.source.clone(),
            started_by: self.start.source.clone(),
        }
    }
}

/// The number of words before the program, as in `CI=1 npx -p typescript tsc`.
fn launcher_length(words: &[String]) -> usize {
    let is_prefix = |at: &usize| {
        let word = &words[*at];
        let is_value = *at > 0 && is_listed(&words[at - 1], LAUNCHER_OPTIONS_WITH_VALUE);
        is_listed(program_name(word), LAUNCHERS) || word.starts_with(['-', '!']) || is_assignment(word) || is_value
    };
    // `command -v tsc` only looks the program up.
    if words.starts_with(&["command".to_owned(), "-v".to_owned()]) {
        return words.len();
    }
    (0..words.len()).take_while(is_prefix).count()
}
