//! Trials on one tree.

use crate::support::{Memo, lock, log};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, OnceLock};

use super::checkers::{self, Checker};
use super::graph::Graph;
use super::mirror::{Original, Pool};
use super::session::{RunCache, Session};
use super::{Mirror, NotMeasured, Outcome, Runner, side_by_side};
use crate::tree::Tree;
use crate::tsconfig::{FlagSet, Loader, Packages};
use crate::workspace::Scope;

/// What checks of any tree share.
pub struct Tools<'a> {
    pub runner: &'a Runner<'a>,
    /// On disk, where checkers are found whichever tree is checked.
    pub installed: &'a Packages<'a>,
    /// The compiler that `--tsc` names.
    pub chosen: Option<Checker>,
}

/// A change to the tree. It never builds on the trial before it.
#[derive(Clone, Default)]
pub struct Trial {
    /// New contents by real path.
    pub edits: BTreeMap<String, Vec<u8>>,
    /// By config, flags to set to their safe values.
    pub flags: BTreeMap<String, FlagSet>,
    /// Emits declarations for every config that can, and so counts their errors too.
    pub wants_declarations: bool,
    /// If given, `check_affected` adds no config but these.
    pub focus: Option<BTreeSet<String>>,
}

/// By config.
pub type Results = BTreeMap<String, Outcome>;

/// A run is made once for what it reads, so asking again costs nothing. Trials may be made from several threads.
pub struct Checks<'a> {
    pub(super) tree: &'a dyn Tree,
    pub(super) tools: &'a Tools<'a>,
    pub(super) root: String,
    pub(super) graph: Graph,
    pub(super) original: Original<'a>,
    pub(super) cache: RunCache,
    /// By config, what its last run read. That may be more than its imports showed.
    pub(super) files_read: Vec<Mutex<Vec<String>>>,
    pub(super) real_paths: Memo<String, String>,
    pool: Pool,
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
            original: Original::new(tree, tools.installed.tree, tools.runner, graph.folders.clone()),
            cache: RunCache::default(),
            files_read: graph.nodes.iter().map(|_| Mutex::default()).collect(),
            real_paths: Memo::default(),
            pool: Pool::new(tools.runner),
            checkers: graph.nodes.iter().map(|_| OnceLock::new()).collect(),
            graph,
        }
    }

    /// Of checkers, on any tree.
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

    /// The config's main checker, or why it cannot be checked at all.
    pub fn checker(&self, config: &str) -> Result<&Checker, NotMeasured> {
        Ok(&self.checkers(config)?[0])
    }

    /// One for each kind of component in it.
    pub fn checkers(&self, config: &str) -> Result<&[Checker], NotMeasured> {
        self.checkers_of(self.graph.find(config).ok_or(NotMeasured::NoFiles)?)
    }

    pub(super) fn checkers_of(&self, at: usize) -> Result<&[Checker], NotMeasured> {
        let found = self.checkers[at].get_or_init(|| checkers::choose(&self.graph.nodes[at], self.tools, &self.root));
        found.as_deref().map_err(Clone::clone)
    }

    /// The configs that read a file themselves, not through another's declarations.
    pub fn configs_seeing(&self, file: &str) -> Vec<&str> {
        let seeing = self.graph.nodes.iter().filter(|node| node.is_run && self.graph.sees(node, file));
        seeing.map(|node| &*node.config.path).collect()
    }

    /// The configs that are a file or extend it.
    pub fn configs_extending(&self, file: &str) -> Vec<&str> {
        let extending = self.graph.nodes.iter().filter(|node| node.chain.iter().any(|own| own == file));
        extending.map(|node| &*node.config.path).collect()
    }

    /// The other configs whose declarations it needs at any depth, and those that own the sources behind them.
    pub fn upstream_of(&self, config: &str) -> Vec<&str> {
        let upstream: BTreeSet<usize> = self.graph.find(config).into_iter().flat_map(|at| self.behind(at)).collect();
        upstream.into_iter().map(|at| &*self.graph.nodes[at].config.path).filter(|other| *other != config).collect()
    }

    /// The configs that are run and have it upstream.
    pub fn downstream_of(&self, config: &str) -> Vec<&str> {
        let Some(at) = self.graph.find(config) else { return Vec::new() };
        let needs_it = |other: &usize| *other != at && self.behind(*other).any(|it| it == at);
        let needing = (0..self.graph.nodes.len()).filter(needs_it).map(|other| &self.graph.nodes[other]);
        needing.filter(|node| node.is_run).map(|node| &*node.config.path).collect()
    }

    fn behind(&self, at: usize) -> impl Iterator<Item = usize> {
        let nodes = &self.graph.nodes;
        nodes[at].upstream.iter().flat_map(|other| [*other].into_iter().chain(nodes[*other].leader))
    }

    /// Whether others read the same declarations of a config's sources in both trials. `false` if it is not known.
    pub fn declares_alike(&self, config: &str, one: &Trial, other: &Trial) -> bool {
        let Some(at) = self.graph.find(config) else { return false };
        let nodes = &self.graph.nodes;
        let builders =
            nodes.iter().filter(|node| node.is_needed && (*node.config.path == *config || node.leader == Some(at)));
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

    /// Just these configs, against declarations that are built afresh.
    pub fn check(&self, trial: &Trial, configs: &[&str]) -> Results {
        let (lease, wanted) = (self.pool.lease(), self.indices(configs));
        let mut session = Session::new(self, &lease.mirror, trial);
        session.check(&wanted);
        self.results(&session, &wanted, configs)
    }

    /// These configs, and every one that sees an edit, a flag or a changed declaration. Others are not affected.
    pub fn check_affected(&self, trial: &Trial, configs: &[&str]) -> Results {
        let (lease, nodes) = (self.pool.lease(), &self.graph.nodes);
        let mut session = Session::new(self, &lease.mirror, trial);
        let unchanged = Trial { wants_declarations: trial.wants_declarations, ..Trial::default() };
        let mut before = Session::new(self, &lease.mirror, &unchanged);
        let mut wanted = self.indices(configs);
        let is_judged = |at: usize| {
            nodes[at].is_run && trial.focus.as_ref().is_none_or(|focus| focus.contains(&*nodes[at].config.path))
        };
        wanted.extend((0..nodes.len()).filter(|at| is_judged(*at) && session.touches(*at)));
        loop {
            session.check(&wanted);
            let further: Vec<usize> = (0..nodes.len()).filter(|at| is_judged(*at) && !wanted.contains(at)).collect();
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

    /// Runs `node <source as a module> <typescript's folder> <config> <file with the input>` on the mirror, with the
    /// trial's edits laid and the declarations upstream built. Gives what it prints, with real paths.
    pub fn run_script(
        &self,
        trial: &Trial,
        config: &str,
        source: &str,
        input: impl FnOnce(&Mirror) -> Vec<u8>,
    ) -> Result<String, NotMeasured> {
        let at = self.graph.find(config).ok_or(NotMeasured::NoFiles)?;
        let node = &self.graph.nodes[at];
        let checker = &match self.checkers_of(at) {
            Err(NotMeasured::NoChecker { .. } | NotMeasured::UnknownChecker(_)) if node.config.deno.is_none() => {
                checkers::choose_plain(node, self.tools, &self.root)?
            }
            checkers => checkers?[0].clone(),
        };
        let cause = "it comes without a typescript package".to_owned();
        let typescript = checker
            .typescript
            .as_ref()
            .ok_or(NotMeasured::CannotRun { program: format!("The API of {}", checker.name), cause })?;
        let lease = self.pool.lease();
        let mut session = Session::new(self, &lease.mirror, trial);
        session.open(at)?;
        let (job, runner) = (session.job(at, checker, None), self.tools.runner);
        checker.generate(&job)?;
        let mut command = job.node_in_mirror()?;
        command.arg(runner.write_scratch("mjs", source.as_bytes())?).arg(typescript).arg(job.config_path());
        command.arg(runner.write_scratch("input", &input(&lease.mirror))?);
        let finished = job.run(command)?;
        if finished.status.success() { Ok(lease.mirror.real_text(&finished.stdout)) } else { Err(finished.failure()) }
    }

    /// Does the work for each item, as many at a time as there are jobs.
    pub fn in_turns<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        let workers = vec![(); self.jobs().min(items.len())];
        let queue = Mutex::new(items.into_iter());
        let next = || lock(&queue).next();
        side_by_side(&workers, |()| std::iter::from_fn(next).map(&work).collect::<Vec<_>>())
            .into_iter()
            .flatten()
            .collect()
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
