//! Checks one tree with edits and flags, and asks its compilers questions.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, OnceLock};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::checkers::{self, Checker};
use super::graph::Graph;
use super::mirror::{Original, Pool};
use super::session::{RunCache, Session};
use super::{JavaScript, Mirror, Module, NotMeasured, Outcome, Runner, in_turns};
use crate::support::{Memo, lock, log};
use crate::tree::Tree;
use crate::tsconfig::{Config, FlagSet, Loader, Packages};
use crate::workspace::Scope;

/// What the checks of different trees share.
pub struct Tools<'a> {
    pub runner: &'a Runner<'a>,
    /// The packages on disk. Checkers come from there, whichever tree is checked.
    pub installed: &'a Packages<'a>,
    /// The compiler that `--tsc` names.
    pub chosen: Option<Checker>,
    /// The user's working folder. A command that a message suggests must work from there.
    pub here: &'a str,
}

/// A change to the tree. It never builds on the trial before it.
#[derive(Clone, Default)]
pub struct Trial {
    /// New contents by real path.
    pub edits: BTreeMap<String, Vec<u8>>,
    /// By config, flags to set to their safe values.
    pub flags: BTreeMap<String, FlagSet>,
    /// These flags are turned off in each config that `flags` has an entry for.
    pub lowered: FlagSet,
    /// Whether every config that can emits declarations, whose errors then count too.
    pub wants_declarations: bool,
    /// If given, `check_affected` adds no config but these.
    pub focus: Option<BTreeSet<String>>,
    /// If given, only the errors of these files are needed. A worker then skips the others.
    pub only: Option<BTreeSet<String>>,
    /// Whether tsc runs as a fresh process, as it does in the project's own build. A script's worker is not used again.
    pub is_cold: bool,
}

/// The outcome of each config, by its path.
pub type Results = BTreeMap<String, Outcome>;

/// A run is made once for what it reads, so asking again costs nothing. Trials may be made from several threads.
pub struct Checks<'a> {
    pub(super) tree: &'a dyn Tree,
    pub(super) tools: &'a Tools<'a>,
    pub(super) root: String,
    pub(super) top: String,
    pub(super) graph: Graph,
    pub(super) original: Original<'a>,
    pub(super) cache: RunCache,
    /// By config, what its last run read. That may be more than its imports showed.
    pub(super) files_read: Vec<Mutex<Vec<String>>>,
    /// The source of each declaration file that was built so far.
    pub(super) built_from: Mutex<BTreeMap<String, String>>,
    pub(super) real_paths: Memo<String, String>,
    pub(super) awaits_published: Memo<usize, bool>,
    pub(super) pool: Pool,
    /// The mirror for the user's own commands. It stays empty until one is run.
    pub(super) full_copy: Mutex<Mirror>,
    checkers: Vec<OnceLock<Result<Vec<Checker>, NotMeasured>>>,
}

impl<'a> Checks<'a> {
    pub fn new(tree: &'a dyn Tree, scope: &Scope, tools: &'a Tools<'a>) -> Self {
        let timed = log::step(|| "follow the imports between projects".to_owned());
        let graph = Graph::new(&Loader::new(tree, &scope.top), scope);
        drop(timed);
        Self {
            tree,
            tools,
            root: scope.root.clone(),
            original: Original::new(tree, tools.installed, tools.runner, graph.folders.clone()),
            top: scope.top.clone(),
            full_copy: Mutex::new(Mirror::new(tools.runner.scratch_file("mirror"))),
            cache: RunCache::default(),
            files_read: graph.nodes.iter().map(|_| Mutex::default()).collect(),
            built_from: Mutex::default(),
            real_paths: Memo::default(),
            awaits_published: Memo::default(),
            pool: Pool::new(tools.runner),
            checkers: graph.nodes.iter().map(|_| OnceLock::new()).collect(),
            graph,
        }
    }

    /// Counts the runs of checkers so far, on any tree.
    pub fn runs(&self) -> usize {
        self.tools.runner.runs()
    }

    /// Names the phase of the work, which the progress line shows before each run from now on.
    pub fn announce(&self, phase: &str) {
        self.tools.runner.announce(phase);
    }

    pub fn jobs(&self) -> usize {
        self.tools.runner.jobs
    }

    pub fn installed(&self) -> &Packages<'a> {
        self.tools.installed
    }

    /// Gives every config that is run.
    pub fn configs(&self) -> impl Iterator<Item = &str> {
        self.graph.nodes.iter().filter(|node| node.is_run).map(|node| &*node.config.path)
    }

    pub fn config(&self, path: &str) -> Option<&Config> {
        self.graph.node(path).map(|node| &*node.config)
    }

    /// Gives the files that a config lists or imports.
    pub fn files_of(&self, config: &str) -> impl Iterator<Item = &str> {
        self.graph.node(config).into_iter().flat_map(|node| &node.files).map(String::as_str)
    }

    /// Gives the config's main checker, or why it cannot be checked at all.
    pub fn checker(&self, config: &str) -> Result<&Checker, NotMeasured> {
        Ok(&self.checkers(config)?[0])
    }

    /// Gives every checker that the repository runs on the config.
    pub fn checkers(&self, config: &str) -> Result<&[Checker], NotMeasured> {
        self.checkers_of(self.graph.find(config).ok_or(NotMeasured::NoFiles)?)
    }

    pub(super) fn checkers_of(&self, at: usize) -> Result<&[Checker], NotMeasured> {
        let found = self.checkers[at].get_or_init(|| checkers::choose(&self.graph.nodes[at], self.tools, &self.root));
        found.as_deref().map_err(Clone::clone)
    }

    /// Gives the file from which a trial has built a declaration file.
    pub fn source_of_declarations(&self, file: &str) -> Option<String> {
        lock(&self.built_from).get(file).cloned()
    }

    /// Whether others read the same declarations of a config's sources in both trials. `false` if it is not known.
    pub fn declares_alike(&self, config: &str, one: &Trial, other: &Trial) -> bool {
        let Some(at) = self.graph.find(config) else { return false };
        let nodes = &self.graph.nodes;
        let builders = nodes
            .iter()
            .filter(|node| node.is_needed && (*node.config.path == *config || node.source_owner == Some(at)));
        builders.map(|node| &*node.config.path).all(|builder| {
            let both = self.check_one(one, builder).ok().zip(self.check_one(other, builder).ok());
            both.is_some_and(|(one, other)| one.declarations == other.declarations)
        })
    }

    pub fn baseline(&self, config: &str) -> Outcome {
        self.check_one(&Trial::default(), config)
    }

    pub fn check_one(&self, trial: &Trial, config: &str) -> Outcome {
        self.check(trial, &[config]).remove(config).unwrap_or(Err(NotMeasured::NoFiles))
    }

    /// Checks just these configs, against declarations that are built afresh.
    pub fn check(&self, trial: &Trial, configs: &[&str]) -> Results {
        let (mut session, wanted) = (Session::new(self, trial), self.indices(configs));
        session.check(&wanted);
        self.results(&session, &wanted, configs)
    }

    /// Checks these configs, and every one that sees an edit, a flag or a changed declaration. Others are not affected.
    pub fn check_affected(&self, trial: &Trial, configs: &[&str]) -> Results {
        let (mut session, nodes) = (Session::new(self, trial), &self.graph.nodes);
        let unchanged = Trial { wants_declarations: trial.wants_declarations, ..Trial::default() };
        let mut before = Session::new(self, &unchanged);
        let mut wanted = self.indices(configs);
        let is_judged = |at: usize| {
            nodes[at].is_run && trial.focus.as_ref().is_none_or(|focus| focus.contains(&*nodes[at].config.path))
        };
        wanted.extend((0..nodes.len()).filter(|at| is_judged(*at) && session.touches(*at)));
        loop {
            session.check(&wanted);
            let is_further =
                |at: &usize| is_judged(*at) && !wanted.contains(at) && !self.awaits_published_packages(*at);
            let further: Vec<usize> = (0..nodes.len()).filter(is_further).collect();
            let needed = further.iter().flat_map(|at| &nodes[*at].upstream).copied();
            let mut suspects: BTreeSet<usize> =
                needed.filter(|at| wanted.contains(at) || session.touches(*at)).collect();
            session.check(&suspects);
            before.check(&suspects);
            suspects.retain(|at| session.declarations_differ(&before, *at));
            let reached = further.into_iter().filter(|at| !nodes[*at].upstream.is_disjoint(&suspects));
            let count = wanted.len();
            wanted.extend(reached);
            if wanted.len() == count {
                return self.results(&session, &wanted, configs);
            }
        }
    }

    /// Gives the JavaScript that the config's compiler emits for its scripts. Components are left out.
    pub fn javascript(&self, trial: &Trial, config: &str) -> Result<JavaScript, NotMeasured> {
        let at = self.graph.find(config).ok_or(NotMeasured::NoFiles)?;
        let checkers = self.checkers_of(at)?;
        let with_tests = checkers.iter().find(|checker| !checker.test_files.is_empty());
        let compiler = match with_tests.or(checkers.first().filter(|checker| checker.is_plain())) {
            Some(compiler) => compiler.clone(),
            None if self.graph.nodes[at].config.deno.is_some() => return Ok(JavaScript::new()),
            None => checkers::choose_plain(&self.graph.nodes[at], self.tools, &self.root)?,
        };
        Session::new(self, trial).javascript(at, &compiler)
    }

    /// Runs a script on a config in a worker, and gives its answer with real paths. The question has the mirror's.
    pub fn ask<Question: Serialize, Answer: DeserializeOwned>(
        &self,
        trial: &Trial,
        config: &str,
        script: &[Module],
        question: impl FnOnce(&Mirror) -> Question,
    ) -> Result<Answer, NotMeasured> {
        let at = self.graph.find(config).ok_or(NotMeasured::NoFiles)?;
        let node = &self.graph.nodes[at];
        let checker = &match self.checkers_of(at) {
            Err(NotMeasured::NoChecker { .. } | NotMeasured::UnknownChecker(_)) if node.config.deno.is_none() => {
                checkers::choose_plain(node, self.tools, &self.root)?
            }
            Err(reason) => return Err(reason),
            Ok(all) => all.iter().rfind(|it| !it.test_files.is_empty()).unwrap_or(&all[0]).clone(),
        };
        let question = |mirror: &Mirror| serde_json::to_value(question(mirror)).unwrap_or_default();
        let text = Session::new(self, trial).ask(at, checker, script, question)?;
        serde_json::from_str(&text).map_err(|_| NotMeasured::UnknownOutput(super::process::shortened(&text)))
    }

    /// Whether ts-jest checks types with this config where nothing else does. It stops that under isolatedModules.
    pub fn relies_on_ts_jest(&self, config: &str) -> bool {
        self.graph.node(config).is_some_and(|node| {
            node.usage.checkers.contains("ts-jest") && (!node.jest_tests.is_empty() || !node.usage.has_other_check)
        })
    }

    pub fn is_read_by_ts_jest(&self, config: &str) -> bool {
        self.graph.node(config).is_some_and(|node| node.usage.checkers.contains("ts-jest"))
    }

    /// Whether a script has the config emit JavaScript despite its options.
    pub fn forces_emit(&self, config: &str) -> bool {
        self.graph.node(config).is_some_and(|node| node.usage.forces_emit)
    }

    /// Whether an earlier config has the same files and the same checking options, so that one run serves both.
    pub fn twin_of(&self, config: &str) -> Option<&str> {
        let node = self.graph.node(config)?;
        let twin = self.graph.nodes.iter().find(|other| other.is_run && other.checks_like(node))?;
        Some(&*twin.config.path).filter(|twin| *twin != config)
    }

    /// Does the work for each item, as many at a time as there are jobs. The results keep the items' order.
    pub fn in_turns<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        in_turns(self.jobs(), items, work)
    }

    fn indices(&self, configs: &[&str]) -> BTreeSet<usize> {
        configs.iter().filter_map(|config| self.graph.find(config)).collect()
    }

    fn results(&self, session: &Session, wanted: &BTreeSet<usize>, asked: &[&str]) -> Results {
        let unknown = asked.iter().map(|config| ((*config).to_owned(), Err(NotMeasured::NoFiles)));
        unknown
            .chain(wanted.iter().map(|at| (self.graph.nodes[*at].config.path.to_string(), session.outcome(*at))))
            .collect()
    }
}
