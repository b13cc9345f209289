//! One trial on one mirror: builds what is upstream level by level, and makes only the runs that are not known yet.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, OnceLock};

use xxhash_rust::xxh3::Xxh3;

use super::declarations::{Emit, emits_declarations};
use super::examine::{Examined, examine};
use super::job::Job;
use super::mirror::Files;
use super::{Checker, Checks, Mirror, NotMeasured, Outcome, Trial, checkers, side_by_side};
use crate::support::{Memo, lock};
use crate::tree::path;
use crate::tsconfig::FlagSet;

/// Runs by all that they depend on but edits, which matter only where a run read them.
#[derive(Default)]
pub(super) struct RunCache {
    runs: Memo<RunKey, Arc<Mutex<Vec<Arc<Run>>>>>,
    /// Held during a run, so that a trial which needs the same one waits for it.
    turns: Memo<(RunKey, u64), Arc<Mutex<()>>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct RunKey {
    config: usize,
    raised: FlagSet,
    emits: bool,
    upstream: u64,
}

pub(super) struct Run {
    outcome: Outcome,
    /// Its declarations, where the projects downstream look for them.
    built: Files,
    /// Why some of them are missing.
    undeclared: Option<NotMeasured>,
    built_digest: u64,
    edits_digest: u64,
}

pub(super) struct Session<'s, 'a> {
    checks: &'s Checks<'a>,
    mirror: &'s Mirror,
    trial: &'s Trial,
    /// The trial's edits, and its flags for checkers that take none on the command line.
    edits: Files,
    edit_digests: Vec<(String, u64)>,
    runs: BTreeMap<usize, Arc<Run>>,
    /// Second runs of configs in a circle, made once all of it was built.
    repeated: BTreeMap<usize, Arc<Run>>,
}

impl<'s, 'a> Session<'s, 'a> {
    pub fn new(checks: &'s Checks<'a>, mirror: &'s Mirror, trial: &'s Trial) -> Self {
        let is_change = |(file, bytes): &(&String, &Vec<u8>)| checks.tree.read(file).ok().as_ref() != Some(*bytes);
        let changes = trial.edits.iter().filter(is_change);
        let mut edits: Files = changes.map(|(file, bytes)| (file.clone(), bytes.as_slice().into())).collect();
        for (config, raised) in trial.flags.iter().filter(|(_, raised)| !raised.is_empty()) {
            if checks.checkers(config).is_ok_and(|all| all.iter().any(|checker| !checker.takes_flags()))
                && let Some(file) = checks.tree.real_path(config)
                && let Some(bytes) =
                    edits.get(&file).map(|bytes| bytes.to_vec()).or_else(|| checks.tree.read(&file).ok())
                && let Some(raised) = checkers::with_flags(&bytes, *raised)
            {
                edits.insert(file, raised.into());
            }
        }
        let edit_digests = edits.iter().map(|(file, bytes)| (file.clone(), digest(bytes))).collect();
        Self { checks, mirror, trial, edits, edit_digests, runs: BTreeMap::new(), repeated: BTreeMap::new() }
    }

    /// Whether the trial changes the config's flags or a file that it reads.
    pub fn touches(&self, at: usize) -> bool {
        let (graph, node) = (&self.checks.graph, &self.checks.graph.nodes[at]);
        let read = lock(&self.checks.files_read[at]);
        let sees = |file: &String| graph.sees(node, file) || read.binary_search(file).is_ok();
        !self.raised(at).is_empty() || self.edits.keys().any(sees)
    }

    pub fn outcome(&self, at: usize) -> Outcome {
        self.repeated.get(&at).unwrap_or(&self.runs[&at]).outcome.clone()
    }

    /// A config that could be measured in neither has changed nothing that is known.
    pub fn declarations_differ(&self, other: &Self, at: usize) -> bool {
        self.runs[&at].built_digest != other.runs[&at].built_digest
    }

    pub fn check(&mut self, wanted: &BTreeSet<usize>) {
        let nodes = &self.checks.graph.nodes;
        // Nothing is built for a config that cannot be checked.
        let checkable = wanted.iter().filter(|at| self.checks.checkers_of(**at).is_ok());
        let needed = checkable.flat_map(|at| &nodes[*at].upstream).chain(wanted);
        let mut levels: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for at in needed.filter(|at| !self.runs.contains_key(at)) {
            levels.entry(nodes[*at].level).or_default().insert(*at);
        }
        for (level, configs) in levels {
            let runs = self.run_together(Vec::from_iter(configs), level);
            self.runs.extend(runs);
        }
        let is_circular = |at: &usize| nodes[*at].upstream.iter().any(|other| nodes[*other].level >= nodes[*at].level);
        let again = wanted.iter().copied().filter(|at| is_circular(at) && !self.repeated.contains_key(at));
        let runs = self.run_together(again.collect(), usize::MAX);
        self.repeated.extend(runs);
    }

    /// Leaves the mirror as the config's checker would find it.
    pub fn open(&mut self, at: usize) -> Result<(), NotMeasured> {
        self.check(&self.checks.graph.nodes[at].upstream);
        self.lay(&[at], usize::MAX)
    }

    pub fn job<'j>(&'j self, at: usize, checker: &'j Checker, emit: Option<&'j Emit>) -> Job<'j> {
        let (node, Checks { tools, root, .. }) = (&self.checks.graph.nodes[at], self.checks);
        let (raised, build_info) = (self.raised(at), tools.runner.scratch_file("tsbuildinfo"));
        Job { checker, node, config: &node.config, raised, emit, build_info, mirror: self.mirror, tools, root }
    }

    /// A config that only builds is raised with the owner of its sources, so that their declarations change.
    fn raised(&self, at: usize) -> FlagSet {
        let nodes = &self.checks.graph.nodes;
        let given = |at: usize| self.trial.flags.get(&*nodes[at].config.path).copied().unwrap_or_default();
        given(at) | nodes[at].leader.map(given).unwrap_or_default()
    }

    /// The runs upstream of a config, below a level.
    fn upstream(&self, at: usize, level: usize) -> impl Iterator<Item = (usize, &Run)> {
        let nodes = &self.checks.graph.nodes;
        let below = nodes[at].upstream.iter().filter(move |other| nodes[**other].level < level);
        below.filter_map(|other| Some((*other, &**self.runs.get(other)?)))
    }

    fn lay(&self, configs: &[usize], level: usize) -> Result<(), NotMeasured> {
        let upstream: BTreeMap<usize, &Run> = configs.iter().flat_map(|at| self.upstream(*at, level)).collect();
        let mut files = self.edits.clone();
        files.extend(upstream.values().flat_map(|run| run.built.clone()));
        self.mirror.lay(&self.checks.original, &files)
    }

    /// The mirror does not change while they run, and is not touched at all if every run is known.
    fn run_together(&self, configs: Vec<usize>, level: usize) -> Vec<(usize, Arc<Run>)> {
        let laid = OnceLock::new();
        let lay = || laid.get_or_init(|| self.lay(&configs, level)).clone();
        side_by_side(&configs, |at| (*at, self.run_once(*at, level, &lay)))
    }

    fn run_once(&self, at: usize, level: usize, lay: &dyn Fn() -> Result<(), NotMeasured>) -> Arc<Run> {
        let node = &self.checks.graph.nodes[at];
        let emits = node.is_needed || self.trial.wants_declarations || emits_declarations(&node.config);
        let upstream =
            digest(&self.upstream(at, level).map(|(other, run)| (other, run.built_digest)).collect::<Vec<_>>());
        let (key, cache) = (RunKey { config: at, raised: self.raised(at), emits, upstream }, &self.checks.cache);
        let turn = cache.turns.get_or(&(key.clone(), self.edits_read(at, Some(&[]))), Arc::default);
        let (_turn, slot) = (lock(&turn), cache.runs.get_or(&key, Arc::default));
        if let Some(run) =
            lock(&slot).iter().find(|run| run.edits_digest == self.edits_read(at, files_of(&run.outcome)))
        {
            return run.clone();
        }
        let (outcome, built, undeclared) = match self.run(at, level, emits, lay) {
            Ok(Examined { checked, built, undeclared }) => (Ok(Arc::new(checked)), built, undeclared),
            Err(reason) => (Err(reason), Files::new(), None),
        };
        let (built_digest, edits_digest) =
            (digest(&(&built, outcome.is_ok())), self.edits_read(at, files_of(&outcome)));
        let mut known = lock(&slot);
        let run = Arc::new(Run { outcome, built, undeclared, built_digest, edits_digest });
        // A long search would otherwise keep the declarations of every trial. The first run is usually the baseline.
        if known.len() > MOST_KEPT_RUNS {
            known.remove(1);
        }
        known.push(run.clone());
        run
    }

    /// A digest of the trial's edits to what a run read. Where it did not tell, that is every source.
    fn edits_read(&self, at: usize, files: Option<&[String]>) -> u64 {
        let (graph, node) = (&self.checks.graph, &self.checks.graph.nodes[at]);

        let was_read = |(file, _): &&(String, u64)| {
            graph.sees(node, file) || files.map_or(!graph.is_config(file), |files| files.binary_search(file).is_ok())
        };
        digest(&self.edit_digests.iter().filter(was_read).collect::<Vec<_>>())
    }

    fn run(
        &self,
        at: usize,
        level: usize,
        emits: bool,
        lay: &dyn Fn() -> Result<(), NotMeasured>,
    ) -> Result<Examined, NotMeasured> {
        let checkers = self.checks.checkers_of(at)?;
        if let Some(lacking) = checkers.iter().find(|checker| !checker.has_flags(self.raised(at))) {
            return Err(NotMeasured::LacksFlag { typescript: lacking.exact.clone() });
        }
        self.require_imported(at, level)?;
        lay()?;
        let jobs: Vec<Job> = checkers.iter().map(|checker| self.job(at, checker, None)).collect();
        let emit = emits.then(|| Emit::new(&self.checks.graph.nodes[at].config, at));
        let examined = examine(self.checks, &jobs, emit.as_ref())?;
        if let Some(files) = &examined.checked.files {
            lock(&self.checks.files_read[at]).clone_from(files);
        }
        Ok(examined)
    }

    /// Without fresh declarations, its imports would be `any` or stale, and errors would vanish.
    fn require_imported(&self, at: usize, level: usize) -> Result<(), NotMeasured> {
        let nodes = &self.checks.graph.nodes;
        for (other, run) in self.upstream(at, level).filter(|(other, _)| nodes[at].imported.contains(other)) {
            let config = path::relative(&self.checks.root, &nodes[other].config.path);

            match &run.outcome {
                Err(cause @ (NotMeasured::Upstream { .. } | NotMeasured::Interrupted)) => return Err(cause.clone()),
                Err(cause) if other == at => return Err(cause.clone()),
                Err(cause) => return Err(NotMeasured::Upstream { config, cause: Box::new(cause.clone()) }),
                Ok(_) => {
                    if let Some(cause) = run.undeclared.clone() {
                        return Err(NotMeasured::Upstream { config, cause: Box::new(cause) });
                    }
                }
            }
        }
        Ok(())
    }
}

const MOST_KEPT_RUNS: usize = 8;

fn files_of(outcome: &Outcome) -> Option<&[String]> {
    outcome.as_ref().ok()?.files.as_deref()
}

fn digest(value: &impl Hash) -> u64 {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    hasher.finish()
}
