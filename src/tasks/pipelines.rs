//! The commands in a YAML file of a CI service, a task runner or a hook manager. Their keys are much alike.

use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use super::{Command, Trigger, shell};
use crate::support::words::is_listed;
use crate::tree::path;

const MAX_NESTING: usize = 64;
const MAX_VARIANTS: usize = 64;
const COMMAND_KEYS: &str = "run command commands cmd cmds entry bash pwsh powershell ps sh args install";
const FOLDER_KEYS: &str = "working-directory workingDirectory dir root";
const IGNORE_FAILURE_KEYS: &str = "continue-on-error continueOnError allow_failure soft_fail ignore_error";
/// The events of GitHub Actions that no change sets off.
const UNRELATED_EVENTS: &str = "workflow_dispatch workflow_call schedule release issues issue_comment";

enum Node {
    Text { text: String, line: u32 },
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

impl Node {
    fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    fn entries(&self) -> &[(String, Self)] {
        if let Self::Map(entries) = self { entries } else { &[] }
    }

    fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    fn text(&self) -> Option<&str> {
        if let Self::Text { text, .. } = self { Some(text) } else { None }
    }

    /// The value of the first of these keys, without a `${{ }}` around it.
    fn setting(&self, keys: &str) -> Option<&str> {
        let text = keys.split(' ').find_map(|key| self.get(key)?.text())?.trim();
        Some(text.strip_prefix("${{").and_then(|rest| rest.strip_suffix("}}")).map_or(text, str::trim))
    }
}

/// What a step inherits from its job.
#[derive(Clone, Copy)]
struct Context<'a> {
    file: &'a str,
    top: &'a str,
    trigger: Trigger,
    folder: &'a str,
    can_fail: bool,
    pipes_fail: bool,
    matrix: Option<&'a Node>,
}

/// Gives `None` if the text is not YAML. `top` is the folder that the commands start in.
pub(super) fn read(text: &str, file: &str, top: &str, mut trigger: Trigger) -> Option<Vec<Command>> {
    let mut parser = Parser::new_from_str(text);
    while parser.next_token().ok().filter(|(event, _)| *event != Event::StreamEnd)?.0 != Event::DocumentStart {}
    let mut root = node(&mut parser, 0)??;
    let ignores_all =
        |event: &Node| event.get("paths-ignore").is_some_and(|it| it.items().iter().any(|it| it.text() == Some("**")));
    let is_unrelated = |on: &Node| {
        let filtered = on.entries().iter().filter(|(_, event)| !ignores_all(event)).map(|(name, _)| &**name);
        filtered.chain(on.items().iter().filter_map(Node::text)).all(|event| is_listed(event, UNRELATED_EVENTS))
    };
    // An action, like a workflow that is called, runs for the step that uses it.
    if root.get("on").is_some_and(is_unrelated) || root.get("runs").is_some() {
        trigger = Trigger::Task;
    }
    if let (true, Node::Map(jobs)) = (file.ends_with(".gitlab-ci.yml") && root.get("include").is_none(), &mut root) {
        // GitLab runs a job with a dot before its name only as the template of another.
        jobs.retain(|(name, _)| !name.starts_with('.') || text.contains('*') || text.matches(&**name).count() > 1);
    }
    // GitHub's default shell has no pipefail.
    let pipes_fail = root.get("jobs").is_none() || root.get("on").is_none();
    let mut commands = Vec::new();
    visit(
        &root,
        false,
        Context { file, top, trigger, folder: ".", can_fail: true, pipes_fail, matrix: None },
        &mut commands,
    );
    Some(commands)
}

/// Reads the next node. Gives `Some(None)` at the end of a list or map.
fn node(parser: &mut Parser<std::str::Chars>, depth: usize) -> Option<Option<Node>> {
    let (event, marker) = parser.next_token().ok().filter(|_| depth < MAX_NESTING)?;
    let mut children = || {
        let mut nodes = Vec::new();
        while let Some(child) = node(parser, depth + 1)? {
            nodes.push(child);
        }
        Some(nodes)
    };
    Some(Some(match event {
        Event::Scalar(text, style, ..) => {
            let text = if style == TScalarStyle::Folded { text.trim_end().to_owned() } else { text };
            Node::Text { text, line: marker.line() as u32 }
        }
        Event::SequenceStart(..) => Node::List(children()?),
        Event::MappingStart(..) => {
            let mut nodes = children()?.into_iter();
            let pair = || Some((nodes.next()?.text().unwrap_or_default().to_owned(), nodes.next()?));
            Node::Map(std::iter::from_fn(pair).collect())
        }
        Event::SequenceEnd | Event::MappingEnd => return Some(None),
        // What an alias stands for is read where it is defined.
        Event::Alias(_) => Node::List(Vec::new()),
        _ => return None,
    }))
}

fn visit<'a>(node: &'a Node, is_command: bool, mut context: Context<'a>, commands: &mut Vec<Command>) {
    for settings in [node.get("defaults").and_then(|defaults| defaults.get("run")), Some(node)].into_iter().flatten() {
        let folder = FOLDER_KEYS.split(' ').find_map(|key| settings.get(key)?.text());
        context.folder = folder.unwrap_or(context.folder);
        context.pipes_fail |= settings.setting("shell").is_some();
    }
    let is_never = |condition: &str| {
        is_listed(condition, "false 0 null !true !always()")
            || condition.starts_with("false &&")
            || condition.ends_with("&& false")
    };
    context.can_fail &= node.setting(IGNORE_FAILURE_KEYS) != Some("true")
        && !node.setting("if condition enabled").is_some_and(is_never)
        && !is_manual_or_never(node)
        && !node
            .get("rules")
            .is_some_and(|rules| !rules.items().is_empty() && rules.items().iter().all(is_manual_or_never))
        && node.setting("shell").is_none_or(|shell| !shell.contains("{0}") || shell.contains("sh"));
    context.matrix = node.get("strategy").and_then(|strategy| strategy.get("matrix")).or(context.matrix);
    match node {
        Node::Text { text, line } if is_command => add(text, *line, context, commands),
        Node::Text { .. } => {}
        // The lines of a script share one shell, so a `cd` lasts.
        Node::List(items) => match (items.first(), items.iter().map(Node::text).collect::<Option<Vec<_>>>()) {
            (Some(Node::Text { line, .. }), Some(lines)) if is_command => {
                add(&lines.join("\n"), *line, context, commands)
            }
            _ => items.iter().for_each(|item| visit(item, is_command, context, commands)),
        },
        Node::Map(entries) => {
            for (key, value) in entries.iter().filter(|(key, _)| key != "strategy") {
                if let ("uses", Node::Text { text, line }) = (&**key, value) {
                    add(&format!("uses: {text}"), *line, context, commands);
                }
                visit(value, is_listed(key, COMMAND_KEYS) || key.ends_with("script"), context, commands);
            }
        }
    }
}

fn is_manual_or_never(job_or_rule: &Node) -> bool {
    matches!(job_or_rule.setting("when"), Some("manual" | "never"))
}

fn add(text: &str, line: u32, context: Context, commands: &mut Vec<Command>) {
    // The folder goes along, since it may name the same variable of the matrix.
    for variant in variants(format!("{}\0{text}", context.folder), context.matrix) {
        let (folder, text) = variant.split_once('\0').unwrap_or_default();
        commands.push(Command {
            folder: (!folder.contains(['$', '{'])).then(|| path::join(context.top, folder)),
            can_fail: context.can_fail,
            shell: shell::Options { stops_at_error: true, pipes_fail: context.pipes_fail },
            ..Command::on_line(text, context.file, line, context.trigger)
        });
    }
}

/// The text for each value of the `${{ matrix.name }}` in it.
fn variants(text: String, matrix: Option<&Node>) -> Vec<String> {
    let mut variants = vec![text.clone()];
    for (start, _) in text.match_indices("${{").take(MAX_VARIANTS) {
        let Some((inner, _)) = text[start + 3..].split_once("}}") else { break };
        let Some((name, matrix)) = inner.trim().strip_prefix("matrix.").zip(matrix) else { continue };
        let rows = std::iter::once(matrix).chain(matrix.get("include").into_iter().flat_map(Node::items));
        let (name, field) = name.split_once('.').map_or((name, None), |(name, field)| (name, Some(field)));
        let cells = rows.filter_map(|row| row.get(name)).flat_map(Node::items);
        let values: Vec<&str> =
            cells.filter_map(|cell| field.map_or(Some(cell), |field| cell.get(field))?.text()).collect();
        let written = &text[start..start + inner.len() + 5];
        if !values.is_empty() && variants[0].contains(written) && variants.len() * values.len() <= MAX_VARIANTS {
            variants = variants.iter().flat_map(|it| values.iter().map(|value| it.replace(written, value))).collect();
        }
    }
    variants
}
