//! Keeps one mirror for each job. A run has exclusive use of a mirror and of its workers.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::Mirror;
use crate::compiler::Runner;
use crate::support::lock;
use crate::tsconfig::FlagSet;

/// The index of a config, and the flags that it was checked with.
pub type Use = (usize, FlagSet);

pub struct Pool {
    /// The idle mirrors, each with its last use. The most recently used is last.
    idle: Mutex<Vec<(Arc<Mirror>, Option<Use>)>>,
    has_idle: Condvar,
    /// For each use, the mirror that last checked all files. Its worker has kept the results.
    with_results: Mutex<BTreeMap<Use, Arc<Mirror>>>,
}

pub struct Lease<'a> {
    pool: &'a Pool,
    purpose: Use,
    pub mirror: Arc<Mirror>,
}

impl Pool {
    pub fn new(runner: &Runner) -> Self {
        let mirrors = (0..runner.jobs).map(|_| (Arc::new(Mirror::new(runner.scratch_file("mirror"))), None));
        Self { idle: Mutex::new(mirrors.collect()), has_idle: Condvar::new(), with_results: Mutex::default() }
    }

    /// Takes the mirror whose worker can reuse the most work. A new one is filled only if all others are in use.
    pub fn lease(&self, purpose: Use, checks_all_files: bool) -> Lease<'_> {
        let mut idle =
            self.has_idle.wait_while(lock(&self.idle), |idle| idle.is_empty()).unwrap_or_else(PoisonError::into_inner);
        let fit = |last: Option<Use>| last.map(|last| (last == purpose, last.0 == purpose.0));
        let mut with_results = lock(&self.with_results);
        let preferred = with_results.get(&purpose).filter(|_| checks_all_files);
        let is_preferred = |mirror| preferred.is_some_and(|it| Arc::ptr_eq(it, mirror));
        let best = (0..idle.len()).max_by_key(|at| (is_preferred(&idle[*at].0), fit(idle[*at].1))).unwrap_or(0);
        let mirror = idle.remove(best).0;
        with_results.extend(checks_all_files.then(|| (purpose, mirror.clone())));
        Lease { pool: self, purpose, mirror }
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        lock(&self.pool.idle).push((self.mirror.clone(), Some(self.purpose)));
        self.pool.has_idle.notify_one();
    }
}
