//! Puts the result of `check` into sentences, for every format.

use std::collections::BTreeSet;

use super::changes::{Changes, IN_DOUBT};
use super::view::View;
use crate::audit::settings::LossKind;
use crate::gate::{AllowReason, Detail, Gate, Loss, UnreadableCommand};
use crate::support::words::{count, grouped};
use crate::tree::path;
use crate::tsconfig::{Flag, FlagSet};
use crate::workspace::Role;

/// With more paths of one kind than this, the suggested `accept` entry names their common folder.
const MAX_ENTRIES: usize = 3;

pub struct Check<'a> {
    pub gate: &'a Gate<'a>,
    pub changes: &'a Changes<'a>,
}

pub fn verdict(gate: &Gate) -> String {
    let base = &gate.comparison.old.name;
    let of_kind = |kind: LossKind| {
        let number = gate.losses_of(kind).count();
        let flags: BTreeSet<_> = gate.losses.iter().filter_map(Loss::flag_change).map(|change| change.flag).collect();
        (number > 0).then(|| match kind {
            LossKind::WeakenedFlag => count(flags.len(), "weakened flag"),
            LossKind::UncheckedFile => count(number, "file") + " no longer checked",
            LossKind::NewUncheckedCode => count(number, "new unchecked file"),
            LossKind::NewLooseProject => count(number, "new project") + " without strict flags",
            LossKind::RecastFile => count(number, "file") + " no longer graded",
            LossKind::LostTypeCheck => count(number, "weakened type check"),
            LossKind::LoosenedSettings => count(number, "loosened setting"),
            LossKind::NewError => count(number, "new error"),
            LossKind::HiddenError => count(number, "new error") + " hidden by a marker",
        })
    };
    let hatches = (!gate.hatches.is_empty()).then(|| count(gate.hatches.len(), "new hatch"));
    let failures: Vec<String> = hatches.into_iter().chain(LossKind::ALL.into_iter().filter_map(of_kind)).collect();
    match () {
        () if gate.has_failed() => format!("Failed: {} since {base}", failures.join(", ")),
        () if gate.is_undecided() => format!("Undecided: some of the code could not be compared with {base}"),
        () if !gate.accepted.is_empty() => {
            format!("Passed: tsharden.json accepts everything that got worse since {base}")
        }
        () => format!("Passed: nothing got worse since {base}"),
    }
}

fn title(kind: LossKind) -> &'static str {
    match kind {
        LossKind::WeakenedFlag => "Flags weakened: restore these settings",
        LossKind::UncheckedFile => "No longer checked: add these files to a tsconfig again",
        LossKind::NewUncheckedCode => "New code that no compiler checks: add it to a tsconfig that CI runs",
        LossKind::NewLooseProject => "New projects that are less strict than the rest: turn these flags on",
        LossKind::RecastFile => "Source files that are no longer graded: undo the move or the new header",
        LossKind::LostTypeCheck => "Type checks weakened: restore these commands",
        LossKind::LoosenedSettings => "tsharden.json asks for less: restore these settings",
        LossKind::NewError => "New errors with the ratchet's flags on: fix them",
        LossKind::HiddenError => "New errors on lines with a marker: fix them, as the compiler will not report them",
    }
}

/// Describes a loss, without its location.
pub fn message(loss: &Loss, changes: &Changes) -> String {
    match (&loss.detail, loss.kind) {
        (Detail::Text(text), _) => text.clone(),
        (Detail::Error(error), LossKind::HiddenError) => format!("a marker hides {}: {}", error.code, error.headline()),
        (Detail::Error(error), _) => format!("{}: {}", error.code, error.headline()),
        (Detail::Flag(change), _) => {
            changes.flag_lines(std::slice::from_ref(change), false).into_iter().map(|line| line.text).collect()
        }
        (Detail::Recast { role, was, .. }, _) => {
            let now = if *role == Role::Test { "a test" } else { "generated" };
            let moved = (changes.absolute(was) != loss.path).then(|| format!(" as {}", changes.shown(was)));
            format!("this file was source code{}, now counts as {now}, and has new hatches", moved.unwrap_or_default())
        }
        (Detail::None, LossKind::UncheckedFile) => "no config checks this file any more".to_owned(),
        (Detail::None, _) => "no compiler checks this new file".to_owned(),
    }
}

fn sentence(loss: &Loss, changes: &Changes) -> String {
    let place = changes.view.at_line(&loss.path, loss.line);
    match (&loss.detail, loss.kind) {
        (Detail::None, _) => place,
        (Detail::Error(error), _) => format!("{place}:{}: {}", error.position.column, message(loss, changes)),
        (_, LossKind::LoosenedSettings | LossKind::WeakenedFlag) => message(loss, changes),
        _ => format!("{place}: {}", message(loss, changes)),
    }
}

/// Returns each section's title and sentences. A section may be empty.
pub fn lists(gate: &Gate, changes: &Changes) -> Vec<(&'static str, Vec<String>)> {
    let of_kind = |kind: LossKind| match kind {
        LossKind::WeakenedFlag => (title(kind), changes.flag_sentences(&gate.weakened(), false)),
        _ => (title(kind), gate.losses_of(kind).map(|loss| sentence(loss, changes)).collect()),
    };
    let same_entry = gate.accepted.chunk_by(|a, b| std::ptr::eq(a.1, b.1));
    let accepted = same_entry.map(|losses| {
        let (first, reason) = &losses[0];
        let more = if losses.len() > 1 { format!(", and {} more", losses.len() - 1) } else { String::new() };
        format!("{}: {}{more}. Reason: {reason}", first.kind.id(), sentence(first, changes))
    });
    let command = |it: &UnreadableCommand| format!("{}: `{}`", changes.view.at_line(&it.file, Some(it.line)), it.text);
    let others = [
        (IN_DOUBT, changes.flag_sentences(&gate.in_doubt, false)),
        ("Files that could not be read", gate.unread.iter().map(|file| changes.view.short_path(file)).collect()),
        (
            "Commands that cannot be read: make sure that they check types, as tsharden assumes",
            gate.unreadable_commands.iter().map(command).collect(),
        ),
        ("Projects that the compiler could not check", unmeasured(gate, changes)),
        ("Accepted in tsharden.json", accepted.collect()),
    ];
    LossKind::ALL.into_iter().map(of_kind).chain(others).collect()
}

/// Lists each config that the compiler could not check, with the reason.
pub fn unmeasured(gate: &Gate, changes: &Changes) -> Vec<String> {
    let all = gate.unmeasured.iter();
    let side = |is_at_base: bool| if is_at_base { " at the base" } else { "" };
    all.map(|it| format!("{}{}: {}", changes.view.short_path(&it.config), side(it.is_at_base), it.why)).collect()
}

/// Says what the compiler checked and found.
pub fn compiler_lines(gate: &Gate, view: &View) -> Vec<String> {
    let is_clean = gate.unmeasured.is_empty() && gate.losses_of(LossKind::HiddenError).next().is_none();
    let checked = gate.checked_markers.filter(|number| is_clean && (*number > 0 || gate.ratchet.is_none()));
    let markers = checked.map(|number| match number {
        0 => "There are no markers to check".to_owned(),
        _ => format!("Checked {} for new errors", count(number, "marker")),
    });
    markers.into_iter().chain(ratchet_lines(gate, view)).collect()
}

/// Says how many errors are left, and which flags no longer need the ratchet.
fn ratchet_lines(gate: &Gate, view: &View) -> Vec<String> {
    let Some(ratchet) = &gate.ratchet else { return Vec::new() };
    let (costly, names) = (ratchet.flags - ratchet.on - ratchet.free, |flags: FlagSet| flags.names().join(", "));
    let fixed =
        if ratchet.fixed > 0 { format!(", and this change fixes {}", grouped(ratchet.fixed)) } else { String::new() };
    let left = ratchet.left.filter(|_| !costly.is_empty());
    let free = |flag: Flag| {
        let command = view.command("fix-config", &["--only", flag.name(), "--write"]);
        format!("Ratchet: {} causes no errors any more. Turn it on: {command}", flag.name())
    };
    let on = |flag: Flag| format!("Ratchet: {} is already on in every project", flag.name());
    let bound = if ratchet.is_upper_bound { "at most " } else { "" };
    let counted =
        left.map(|left| format!("Ratchet: {bound}{} left with {} on{fixed}", count(left, "error"), names(costly)));
    counted.into_iter().chain(ratchet.free.iter().map(free)).chain(ratchet.on.iter().map(on)).collect()
}

/// Returns the lines after the verdict: the hatches that were allowed, and what the compiler found.
pub fn remarks(gate: &Gate, changes: &Changes) -> Vec<String> {
    let remark = |reason: AllowReason| {
        let number = gate.allowed.iter().filter(|(_, own)| *own == reason).count();
        let (noun, why) = match reason {
            AllowReason::Adopted => ("new suppression", "this change turns on the flags that need them"),
            AllowReason::Narrowed => ("new hatch", "that code was checked even less before"),
        };
        let why = if number == 1 { why.replace("flags that need them", "flag that needs it") } else { why.to_owned() };
        (number > 0).then(|| format!("Allowed {}, because {why}", count(number, noun)))
    };
    let allowed = [AllowReason::Adopted, AllowReason::Narrowed].into_iter().filter_map(remark);
    allowed.chain(compiler_lines(gate, changes.view)).collect()
}

pub const HOW_TO_KEEP_A_HATCH: &str = "To keep a hatch, give the reason in a comment on its line or the line above:";

pub fn how_to_accept(gate: &Gate) -> Option<String> {
    let in_source = gate.hatches.iter().find(|hatch| gate.comparison.new.is_in_source(hatch))?;
    Some(format!("// tsharden-accept {}: the reason", in_source.rule.id()))
}

/// Returns the key of `accept` for a loss of this kind at this path.
pub fn accept_key(gate: &Gate, kind: LossKind, place: &str) -> String {
    format!("{} {}", kind.id(), path::relative(path::folder_of(&gate.settings_file), place))
}

/// Returns an instruction, and the lines of JSON that would accept every loss.
pub fn how_to_accept_losses(gate: &Gate, changes: &Changes) -> Option<(String, Vec<String>)> {
    let mut entries = Vec::new();
    for kind in LossKind::ALL {
        let mut places: BTreeSet<&str> = gate.losses_of(kind).map(|loss| &*loss.path).collect();
        if places.len() > MAX_ENTRIES {
            places = places.into_iter().reduce(|a, b| path::common_folder(a, b)).into_iter().collect();
        }
        entries.extend(places.into_iter().map(|place| serde_json::Value::from(accept_key(gate, kind, place))));
    }
    let last = entries.len().checked_sub(1)?;
    let lines = entries
        .iter()
        .enumerate()
        .map(|(at, key)| format!("  {key}: \"the reason\"{}", if at < last { "," } else { "" }));
    let advice = format!(
        "If this change is intended, add this to {} with your reason:",
        changes.view.short_path(&gate.settings_file)
    );
    Some((advice, ["\"accept\": {".to_owned()].into_iter().chain(lines).chain(["}".to_owned()]).collect()))
}
