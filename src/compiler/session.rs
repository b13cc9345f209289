//! One trial: builds what is upstream level by level, and makes only the runs that are not known yet.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex};

use serde_json::Value;
use serde_json::value::RawValue;
use xxhash_rust::xxh3::Xxh3;

use super::api::entry_point;
use super::canary::Canary;
use super::declarations::{Emit, emits_declarations};
use super::examine::{Examined, examine};
use super::javascript::{self, JavaScript};
use super::job::Job;
use super::mirror::{Files, Lease};
use super::worker::Task;
use super::{Checker, Checks, Mirror, Module, NotMeasured, Outcome, Trial, checkers, side_by_side};
use crate::support::{Memo, lock};
use crate::tree::path;
use crate::tsconfig::FlagSet;

/// Finished runs. The key leaves the edits out, because an edit matters only to a run that read its file.
#[derive(Default)]
pub(super) struct RunCache {
    runs: Memo<RunKey, Arc<Mutex<Vec<Arc<Run>>>>>,
    /// Each lock is held during a run, so that a trial which needs the same one waits for it.
    turns: Memo<(RunKey, u64), Arc<Mutex<()>>>,
    /// The answers of scripts, by a digest of the question and of all that the config reads.
    answers: Mutex<HashMap<u64, String>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct RunKey {
    config: usize,
    raised: FlagSet,
    lowered: FlagSet,
    emits: bool,
    is_cold: bool,
    upstream: u64,
}

pub(super) struct Run {
    result: Result<Examined, NotMeasured>,
    built_digest: u64,
    edits_digest: u64,
}

pub(super) struct Session<'s, 'a> {
    checks: &'s Checks<'a>,
    trial: &'s Trial,
    /// The trial's edits, and its flags for checkers that take none on the command line.
    edits: Files,
    edit_digests: Vec<(String, u64)>,
    runs: BTreeMap<usize, Arc<Run>>,
    /// Second runs of configs in a circle, made once all of it was built.
    repeated: BTreeMap<usize, Arc<Run>>,
    /// The configs whose declarations this trial reads.
    imported: BTreeSet<usize>,
}

impl<'s, 'a> Session<'s, 'a> {
    pub fn new(checks: &'s Checks<'a>, trial: &'s Trial) -> Self {
        let is_change = |(file, bytes): &(&String, &Vec<u8>)| checks.tree.read(file).ok().as_ref() != Some(*bytes);
        let changes = trial.edits.iter().filter(is_change);
        let mut edits: Files = changes.map(|(file, bytes)| (file.clone(), bytes.as_slice().into())).collect();
        for (config, raised) in trial.flags.iter().filter(|(_, raised)| !(**raised | trial.lowered).is_empty()) {
            if checks.checkers(config).is_ok_and(|all| all.iter().any(|checker| !checker.takes_flags()))
                && let Some(file) = checks.tree.real_path(config)
                && let Some(bytes) =
                    edits.get(&file).map(|bytes| bytes.to_vec()).or_else(|| checks.tree.read(&file).ok())
                && let Some(raised) = checkers::with_flags(&bytes, *raised, trial.lowered)
            {
                edits.insert(file, raised.into());
            }
        }
        let edit_digests = edits.iter().map(|(file, bytes)| (file.clone(), digest(bytes))).collect();
        Self {
            checks,
            trial,
            edits,
            edit_digests,
            runs: BTreeMap::new(),
            repeated: BTreeMap::new(),
            imported: BTreeSet::new(),
        }
    }

    /// Whether the trial changes the config's flags or a file that it reads.
    pub fn touches(&self, at: usize) -> bool {
        let (graph, node) = (&self.checks.graph, &self.checks.graph.nodes[at]);
        let read = lock(&self.checks.files_read[at]);
        let sees = |file: &String| graph.sees(node, file) || read.binary_search(file).is_ok();
        !self.raised(at).is_empty() || self.edits.keys().any(sees)
    }

    pub fn outcome(&self, at: usize) -> Outcome {
        let run = self.repeated.get(&at).unwrap_or(&self.runs[&at]);
        run.result.as_ref().map(|it| it.checked.clone()).map_err(Clone::clone)
    }

    /// A config that could be measured in neither has changed nothing that is known.
    pub fn declarations_differ(&self, other: &Self, at: usize) -> bool {
        self.runs[&at].built_digest != other.runs[&at].built_digest
    }

    pub fn check(&mut self, wanted: &BTreeSet<usize>) {
        let nodes = &self.checks.graph.nodes;
        // Nothing is built for a config that cannot be checked.
        let checkable = wanted.iter().filter(|at| self.checks.checkers_of(**at).is_ok());
        let upstream = BTreeSet::from_iter(checkable.flat_map(|at| nodes[*at].upstream.iter().copied()));
        self.imported.extend(&upstream);
        let needed = upstream.iter().chain(wanted);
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

    pub fn build_upstream(&mut self, at: usize) {
        let upstream = &self.checks.graph.nodes[at].upstream;
        self.imported.extend(upstream);
        self.check(upstream);
    }

    /// Takes a mirror, and gives it the trial's edits and the declarations of the configs upstream below a level.
    pub fn lease(
        &self,
        at: usize,
        level: usize,
        canary: Option<&Canary>,
        checks_all_files: bool,
    ) -> Result<Lease<'s>, NotMeasured> {
        let lease = self.checks.pool.lease((at, self.raised(at)), checks_all_files);
        let mut files = self.edits.clone();
        files.extend(self.upstream(at, level).flat_map(|(_, run)| &run.result).flat_map(|it| it.built.clone()));
        files.extend(canary.map(|canary| (canary.file.clone(), canary.bytes.as_slice().into())));
        lease.mirror.apply(&self.checks.original, &files).map(|()| lease)
    }

    pub fn job<'j>(&'j self, mirror: &'j Mirror, at: usize, checker: &'j Checker) -> Job<'j> {
        let (node, Checks { tools, root, .. }) = (&self.checks.graph.nodes[at], self.checks);
        Job {
            checker,
            node,
            config: &node.config,
            raised: self.raised(at),
            lowered: self.lowered(at),
            only: self.only(at),
            is_cold: self.trial.is_cold,
            canary: None,
            emit: None,
            build_info: tools.runner.scratch_file("tsbuildinfo"),
            mirror,
            tools,
            root,
        }
    }

    /// Sets the mirror up exactly as for a check, so that a worker can go on with the program that it has just checked.
    fn with_job<T>(
        &mut self,
        at: usize,
        checker: &Checker,
        work: impl FnOnce(&Job) -> Result<T, NotMeasured>,
    ) -> Result<T, NotMeasured> {
        self.build_upstream(at);
        let node = &self.checks.graph.nodes[at];
        let canary = Canary::new(self.checks.tree, node, &self.edits).filter(|_| !self.trial.is_cold);
        let lease = self.lease(at, usize::MAX, canary.as_ref(), false)?;
        let emit =
            (self.emits(at) && checker.test_files.is_empty() && !self.trial.is_cold).then(|| Emit::new(node, at));
        let main = self.checks.checkers_of(at).map_or(checker, |all| &all[0]);
        main.generate(&self.job(&lease.mirror, at, main))?;
        work(&Job { emit: emit.as_ref(), only: self.trial.only.as_ref(), ..self.job(&lease.mirror, at, checker) })
    }

    pub fn javascript(&mut self, at: usize, checker: &Checker) -> Result<JavaScript, NotMeasured> {
        let mut emitted = self.with_job(at, checker, javascript::emit)?;
        if let Some(canary) = Canary::new(self.checks.tree, &self.checks.graph.nodes[at], &self.edits) {
            emitted.entry(canary.file).and_modify(Canary::remove_from);
        }
        Ok(emitted)
    }

    /// Gives a script's answer with real paths. In a monorepo, most edits leave most configs' answers as they were.
    pub fn ask(
        &mut self,
        at: usize,
        checker: &Checker,
        script: &[Module],
        question: impl FnOnce(&Mirror) -> Value,
    ) -> Result<String, NotMeasured> {
        self.build_upstream(at);
        let (checks, read) = (self.checks, lock(&self.checks.files_read[at]).clone());
        let edits = self.edits_read(at, Some(&*read).filter(|files| !files.is_empty()));
        let inputs = (self.key(at, usize::MAX), edits, self.trial.is_cold);
        self.with_job(at, checker, |job| {
            let (script, question) = (entry_point(checks.tools.runner, script)?, question(job.mirror));
            let key = digest(&(&inputs, &script, job.mirror.real_text(&question.to_string())));
            if let Some(known) = lock(&checks.cache.answers).get(&key) {
                return Ok(known.clone());
            }
            let answer: Result<Box<RawValue>, _> = job.request(&Task::Ask { script, question });
            let answer = answer.map(|answer| job.mirror.real_text(answer.get()));
            match &answer {
                _ if job.is_cold => lock(&job.mirror.workers).clear(),
                Ok(answer) => _ = lock(&checks.cache.answers).insert(key, answer.clone()),
                Err(_) => {}
            }
            answer
        })
    }

    fn emits(&self, at: usize) -> bool {
        let node = &self.checks.graph.nodes[at];
        node.is_needed || self.trial.wants_declarations || emits_declarations(&node.config)
    }

    fn is_warm(&self, at: usize) -> bool {
        let node = &self.checks.graph.nodes[at];
        self.checks.checkers_of(at).is_ok_and(|all| all.iter().any(|it| it.is_warm(node, self.emits(at))))
    }

    /// A config is checked whole if another one in this trial needs its declarations.
    fn only(&self, at: usize) -> Option<&BTreeSet<String>> {
        let can_be_partial = !self.imported.contains(&at) && !self.trial.is_cold && self.is_warm(at);
        self.trial.only.as_ref().filter(|_| can_be_partial)
    }

    fn lowered(&self, at: usize) -> FlagSet {
        let is_named = self.trial.flags.contains_key(&*self.checks.graph.nodes[at].config.path);
        self.trial.lowered.filter(|_| is_named)
    }

    /// A config that only builds is raised with the owner of its sources, so that their declarations change.
    fn raised(&self, at: usize) -> FlagSet {
        let nodes = &self.checks.graph.nodes;
        let given = |at: usize| self.trial.flags.get(&*nodes[at].config.path).copied().unwrap_or_default();
        given(at) | nodes[at].source_owner.map(given).unwrap_or_default()
    }

    /// Gives the runs upstream of a config, below a level.
    fn upstream(&self, at: usize, level: usize) -> impl Iterator<Item = (usize, &Run)> {
        let nodes = &self.checks.graph.nodes;
        let below = nodes[at].upstream.iter().filter(move |other| nodes[**other].level < level);
        below.filter_map(|other| Some((*other, &**self.runs.get(other)?)))
    }

    fn run_together(&self, configs: Vec<usize>, level: usize) -> Vec<(usize, Arc<Run>)> {
        side_by_side(&configs, |at| (*at, self.run_once(*at, level)))
    }

    fn key(&self, at: usize, level: usize) -> RunKey {
        let (emits, is_cold) = (self.emits(at), self.trial.is_cold && self.is_warm(at));
        let upstream =
            digest(&self.upstream(at, level).map(|(other, run)| (other, run.built_digest)).collect::<Vec<_>>());
        RunKey { config: at, raised: self.raised(at), lowered: self.lowered(at), emits, is_cold, upstream }
    }

    fn run_once(&self, at: usize, level: usize) -> Arc<Run> {
        let (cache, key) = (&self.checks.cache, self.key(at, level));
        let turn = cache.turns.get_or(&(key.clone(), self.edits_read(at, Some(&[]))), Arc::default);
        let (_turn, slot) = (lock(&turn), cache.runs.get_or(&key, Arc::default));
        if let Some(run) = lock(&slot).iter().find(|run| run.edits_digest == self.edits_read(at, files_of(&run.result)))
        {
            return run.clone();
        }
        let result = self.run(at, level, key.emits);
        let built_digest = digest(&result.as_ref().ok().map(|examined| &examined.built));
        let edits_digest = self.edits_read(at, files_of(&result));
        let mut known = lock(&slot);
        let run = Arc::new(Run { result, built_digest, edits_digest });
        // A long search would otherwise keep the declarations of every trial. The first run is usually the baseline.
        if known.len() > MOST_KEPT_RUNS {
            known.remove(1);
        }
        known.extend(self.only(at).is_none().then(|| run.clone()));
        run
    }

    /// Hashes the trial's edits to the files that a run read. If the run did not list them, every source counts.
    fn edits_read(&self, at: usize, files: Option<&[String]>) -> u64 {
        let (graph, node) = (&self.checks.graph, &self.checks.graph.nodes[at]);
        let was_read = |(file, _): &&(String, u64)| {
            graph.sees(node, file) || files.map_or(!graph.is_config(file), |files| files.binary_search(file).is_ok())
        };
        digest(&self.edit_digests.iter().filter(was_read).collect::<Vec<_>>())
    }

    fn run(&self, at: usize, level: usize, emits: bool) -> Result<Examined, NotMeasured> {
        let checkers = self.checks.checkers_of(at)?;
        if let Some(lacking) = checkers.iter().find(|checker| !checker.has_flags(self.raised(at))) {
            return Err(NotMeasured::LacksFlag { typescript: lacking.exact.clone() });
        }
        self.require_imported(at, level)?;
        let node = &self.checks.graph.nodes[at];
        let canary = Canary::new(self.checks.tree, node, &self.edits);
        let lease = self.lease(at, level, canary.as_ref(), self.only(at).is_none())?;
        if self.trial.is_cold {
            // A job then needs no more memory than one compiler does.
            lock(&lease.mirror.workers).clear();
        }
        let job = |checker| Job { canary: canary.as_ref(), ..self.job(&lease.mirror, at, checker) };
        let jobs: Vec<Job> = checkers.iter().map(job).collect();
        let emit = emits.then(|| Emit::new(node, at));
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
            let cause = match &run.result {
                Ok(Examined { undeclared: None, .. }) => continue,
                Err(cause @ (NotMeasured::Upstream { .. } | NotMeasured::Interrupted)) => return Err(cause.clone()),
                Err(cause) if other == at => return Err(cause.clone()),
                Err(cause) | Ok(Examined { undeclared: Some(cause), .. }) => Box::new(cause.clone()),
            };
            let config = path::relative(&self.checks.root, &nodes[other].config.path);
            return Err(NotMeasured::Upstream { config, cause });
        }
        Ok(())
    }
}

const MOST_KEPT_RUNS: usize = 8;

fn files_of(result: &Result<Examined, NotMeasured>) -> Option<&[String]> {
    result.as_ref().ok()?.checked.files.as_deref()
}

fn digest(value: &impl Hash) -> u64 {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    hasher.finish()
}
