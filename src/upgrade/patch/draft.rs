//! Chooses the file for each flag. Every edit is tried in memory and read back as the compiler would read it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::config_graph::{ConfigGraph, Member, Part};
use super::option_text;
use crate::edit::Stored;
use crate::tree::{Overlay, Tree};
use crate::tsconfig::{Config, Flag, FlagSet, Flags, Loader, Origin};
use crate::upgrade::goals::refusal;
use crate::upgrade::{Choice, Goals, Reason};

/// The other configs that an edit to a project's own config may affect.
#[derive(Clone, Copy, PartialEq)]
pub enum Spread {
    /// Any config that extends it, as long as the compiler can still load that config.
    Freely,
    /// Only the projects that want the flag, and the followers that have not refused it.
    Carefully,
}

pub(super) struct Draft<'a> {
    pub tree: &'a dyn Tree,
    pub top: &'a str,
    pub graph: &'a ConfigGraph<'a>,
    pub goals: Goals,
    pub choice: Choice,
    pub spread: Spread,
    /// The new bytes of each edited file.
    pub edited: BTreeMap<String, Vec<u8>>,
    /// The config and the flags of each member, with the edits so far.
    pub states: Vec<(Arc<Config>, Flags)>,
}

impl Draft<'_> {
    pub fn raise_all(&mut self) {
        // verbatimModuleSyntax implies isolatedModules, and the prerequisite goes before what needs it.
        let first = [Flag::STRICT, Flag::STRICT_NULL_CHECKS, Flag::VERBATIM_MODULE_SYNTAX];
        for flag in first.into_iter().chain(Flag::all().filter(|flag| !first.contains(flag))) {
            self.raise(flag);
        }
    }

    fn raise(&mut self, flag: Flag) {
        let mut done = BTreeSet::new();
        // A second round handles the projects whose edit was overridden by another file of their chain.
        for only_own_config in [false, true] {
            let needy: BTreeSet<usize> = (0..self.states.len()).filter(|member| self.needs(*member, flag)).collect();
            let mut verdicts = BTreeMap::new();
            let mut files = BTreeSet::new();
            for &member in &needy {
                match self.file_for(member, flag, &needy, only_own_config, &mut verdicts) {
                    Ok(file) => drop(files.insert(file)),
                    Err(reason) => self.give_up(member, flag, reason),
                }
            }
            files.retain(|file| done.insert(file.clone()));
            let edit = |file: &String| {
                let bytes = self.rewrite(file, |text| option_text::set(text, flag.name(), flag.row().safe_value))?;
                Some((file.clone(), bytes))
            };
            let edited = files.iter().filter_map(edit).collect();
            self.apply(edited);
            self.keep_pinned(flag);
        }
        done.iter().for_each(|file| self.drop_if_needless(file, flag));
    }

    /// Whether a member cannot be measured, and its own file can turn off what `file` turns on.
    fn can_be_pinned(&self, member: usize, file: &str) -> bool {
        let Member { config, chain, part, .. } = &self.graph.members[member];
        let is_editable = |own: &String| own != file && self.graph.lock(own).is_none();
        *part != Part::Bystander
            && self.goals.pinned.contains_key(&*config.path)
            && chain.last().is_some_and(is_editable)
    }

    /// Writes the old value of a flag into each pinned config that has just inherited the new one.
    fn keep_pinned(&mut self, flag: Flag) {
        for (at, Member { config, flags, chain, .. }) in self.graph.members.iter().enumerate() {
            if self.goals.pinned.contains_key(&*config.path)
                && self.states[at].1.as_read(flag) != flags.as_read(flag)
                && let Some(own) = chain.last().filter(|_| self.can_be_pinned(at, ""))
                && let Some(bytes) = self.rewrite(own, |text| option_text::set(text, flag.name(), flags.as_read(flag)))
            {
                self.apply([(own.clone(), bytes)].into());
            }
        }
    }

    fn wanted(&self, member: usize) -> FlagSet {
        self.graph.members[member].project().map(|project| self.goals.of_project(project)).unwrap_or_default()
    }

    fn give_up(&mut self, member: usize, flag: Flag, reason: Reason) {
        if let Some(project) = self.graph.members[member].project() {
            self.goals.leave_out(project, flag, reason);
        }
    }

    fn needs(&self, member: usize, flag: Flag) -> bool {
        let (flags, wanted) = (&self.states[member].1, self.wanted(member));
        if flag == Flag::STRICT {
            let gained = self.gained(member, flag);
            let is_asked_by_name = !self.choice.named.contains(flag)
                && gained.iter().count() < Flag::all().filter(|one| one.is_strict_member()).count() / 2
                && (gained - self.choice.named).is_empty();
            return !gained.is_empty() && (gained - wanted).is_empty() && !is_asked_by_name;
        }
        // Under `strict: true`, a member that only a missing base could turn off is not spelled out without need.
        let is_only_in_doubt = flags.as_read(flag) && matches!(flags.origin(flag), Origin::Implied(Flag::STRICT, _));
        let is_required = flag == Flag::STRICT_NULL_CHECKS
            && wanted.iter().any(|other| other.row().needs_null_checks && !other.is_strict_member());
        wanted.contains(flag)
            && !flags.surely_safe().contains(flag)
            && (!is_only_in_doubt || is_required || self.choice.named.contains(flag))
    }

    /// Returns the flags that a member would gain if it inherited `flag`.
    fn gained(&self, member: usize, flag: Flag) -> FlagSet {
        let (config, flags) = &self.states[member];
        if flag != Flag::STRICT {
            return FlagSet::of(flag) - flags.surely_safe();
        }
        let follows = |one: Flag| {
            one.exists_in(flags.version) && one.follows_strict(flags.version) && config.boolean(one.name()).is_none()
        };
        FlagSet::matching(|one| follows(one) && flags.value(Flag::STRICT) != Some(true))
    }

    /// Returns the last position in a member's chain that sets the flag.
    fn last_position_that_sets(&self, member: usize, flag: Flag) -> Option<usize> {
        let setting = self.states[member].0.options.get(flag.name())?;
        let file = self.tree.real_path(&setting.location.file)?;
        self.graph.members[member].chain.iter().rposition(|link| *link == file)
    }

    fn file_for(
        &self,
        member: usize,
        flag: Flag,
        needy: &BTreeSet<usize>,
        only_own_config: bool,
        base_verdicts: &mut BTreeMap<String, usize>,
    ) -> Result<String, Reason> {
        let Member { chain, .. } = &self.graph.members[member];
        let Some((own, bases)) = chain.split_last() else { return Err(Reason::Unreadable) };
        if flag.row().needs_null_checks && self.states[member].1.value(Flag::STRICT_NULL_CHECKS) != Some(true) {
            return Err(Reason::Needs(Flag::STRICT_NULL_CHECKS));
        }
        let deciding = self.last_position_that_sets(member, flag);
        let served = |file: &str| self.graph.users(file).iter().filter(|user| needy.contains(user)).count();
        let mut choices = Vec::new();
        for (link, base) in bases.iter().enumerate().skip(deciding.unwrap_or(0)).filter(|_| !only_own_config) {
            let judge = || if self.may_edit_base(base, flag, needy) { served(base) } else { 0 };
            let served = *base_verdicts.entry(base.clone()).or_insert_with(judge);
            choices.extend((served > 0).then_some((served, link)));
        }
        let objection = self.objection_to_own(member, own, flag, needy);
        choices.extend(objection.is_none().then(|| (served(own), bases.len())));
        let holds_strict = self.last_position_that_sets(member, Flag::STRICT);
        let best = choices
            .into_iter()
            .max_by_key(|(served, link)| (*served, Some(*link) == deciding, Some(*link) == holds_strict, *link));
        best.map(|(_, link)| chain[link].clone()).ok_or_else(|| objection.unwrap_or(Reason::Unreadable))
    }

    fn may_edit_base(&self, base: &str, flag: Flag, needy: &BTreeSet<usize>) -> bool {
        let agrees = |user: &usize| match self.graph.members[*user].part {
            Part::Bystander => false,
            _ => !self.would_break(*user, base, flag) && self.is_willing(*user, base, flag, needy),
        };
        self.graph.lock(base).is_none() && self.graph.users(base).iter().all(agrees)
    }

    fn objection_to_own(&self, member: usize, own: &str, flag: Flag, needy: &BTreeSet<usize>) -> Option<Reason> {
        if let Some(lock) = self.graph.lock(own) {
            return Some(Reason::Locked(own.to_owned(), lock));
        }
        let is_careful = self.spread == Spread::Carefully;
        let objects = |user: &&usize| {
            self.would_break(**user, own, flag) || (is_careful && !self.is_willing(**user, own, flag, needy))
        };
        let objector = self.graph.users(own).iter().filter(|user| **user != member).find(objects)?;
        let config = self.graph.members[*objector].config.path.to_string();
        Some(match self.refusal_by(*objector, own, flag) {
            Some(Reason::ChangesEmit) => Reason::ChangesEmitOf(config),
            Some(Reason::StopsTsJest) => Reason::StopsTsJest,
            _ => Reason::WouldBreak(config),
        })
    }

    /// Returns why a follower has refused what it would gain if `file` set `flag`.
    fn refusal_by(&self, user: usize, file: &str, flag: Flag) -> Option<&Reason> {
        let config = &self.graph.members[user].config.path;
        self.gained_through(user, file, flag).iter().find_map(|one| self.goals.refused.get(&(config.to_string(), one)))
    }

    /// Whether a file after `file` in the chain of `user` sets the flag.
    fn is_decided_later(&self, user: usize, file: &str, flag: Flag) -> bool {
        self.last_position_that_sets(user, flag) > self.graph.members[user].chain.iter().rposition(|link| link == file)
    }

    /// Returns the flags that `user` would gain if `file` set `flag`.
    fn gained_through(&self, user: usize, file: &str, flag: Flag) -> FlagSet {
        if self.is_decided_later(user, file, flag) { FlagSet::default() } else { self.gained(user, flag) }
    }

    fn would_break(&self, user: usize, file: &str, flag: Flag) -> bool {
        let (config, flags) = &self.states[user];
        let is_unknown_option = flags.version < flag.row().since;
        let lacks_null_checks = flag.row().needs_null_checks && !flags.as_read(Flag::STRICT_NULL_CHECKS);
        // Writing it by name matters even where `strict` already implies it.
        let is_decided_later = self.is_decided_later(user, file, flag);
        if self.can_be_pinned(user, file) {
            return is_unknown_option;
        }
        is_unknown_option
            || (lacks_null_checks && !is_decided_later)
            || self.gained_through(user, file, flag).iter().any(|one| refusal(config, one).is_some())
    }

    fn is_willing(&self, user: usize, file: &str, flag: Flag, needy: &BTreeSet<usize>) -> bool {
        let (member, reaching) = (&self.graph.members[user], self.gained_through(user, file, flag));
        match member.part {
            _ if self.goals.pinned.contains_key(&*member.config.path) => {
                reaching.is_empty() || self.can_be_pinned(user, file)
            }
            Part::Follower => self.refusal_by(user, file, flag).is_none(),
            _ => needy.contains(&user) || (reaching - self.wanted(user)).is_empty(),
        }
    }

    /// Removes a flipped flag if its default is now right. That is usual for a flag of the `strict` family, or a
    /// penalty.
    fn drop_if_needless(&mut self, file: &String, flag: Flag) {
        let may_go = self.edited.contains_key(file) && (flag.is_strict_member() || flag.is_penalty());
        let shorter = may_go.then(|| self.rewrite(file, |text| option_text::remove(text, flag.name()))).flatten();
        let Some(shorter) = shorter else { return };
        let longer = self.edited[file].clone();
        let values = |draft: &Self| Vec::from_iter(draft.states.iter().map(|(_, flags)| flags.value(flag)));
        let before = values(self);
        self.apply([(file.clone(), shorter)].into());
        if values(self) != before {
            self.apply([(file.clone(), longer)].into());
        }
    }

    fn rewrite(&self, file: &str, edit: impl Fn(&str) -> Option<String>) -> Option<Vec<u8>> {
        let stored = Stored::new(Overlay { base: self.tree, files: &self.edited }.read(file).ok()?);
        Some(stored.rewritten(&edit(&stored.text)?))
    }

    /// Gives files new contents, and loads the members that use them again.
    fn apply(&mut self, contents: BTreeMap<String, Vec<u8>>) {
        let users: BTreeSet<usize> = contents.keys().flat_map(|file| self.graph.users(file)).copied().collect();
        self.edited.extend(contents);
        let overlay = Overlay { base: self.tree, files: &self.edited };
        let loader = Loader::new(&overlay, self.top);
        for member in users {
            let before = &self.graph.members[member].config;
            let config = loader.load(&before.path, before.version);
            self.states[member] = (config.clone(), Flags::of(&config));
        }
    }
}
