//! Mirrors for trials that run side by side. Each trial has one to itself.

use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::Mirror;
use crate::compiler::Runner;
use crate::support::lock;

pub struct Pool {
    /// The last was used most recently, so an empty one is filled only when all the others are taken.
    idle: Mutex<Vec<Arc<Mirror>>>,
    has_idle: Condvar,
}

pub struct Lease<'a> {
    pool: &'a Pool,
    pub mirror: Arc<Mirror>,
}

impl Pool {
    pub fn new(runner: &Runner) -> Self {
        let mirrors = (0..runner.jobs).map(|_| Arc::new(Mirror::new(runner.scratch_file("mirror"))));
        Self { idle: Mutex::new(mirrors.collect()), has_idle: Condvar::new() }
    }

    pub fn lease(&self) -> Lease<'_> {
        let mut idle = lock(&self.idle);
        loop {
            if let Some(mirror) = idle.pop() {
                return Lease { pool: self, mirror };
            }
            idle = self.has_idle.wait(idle).unwrap_or_else(PoisonError::into_inner);
        }
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        let mut idle = lock(&self.pool.idle);
        let at = if self.mirror.filled.get().is_some() { idle.len() } else { 0 };
        idle.insert(at, self.mirror.clone());
        self.pool.has_idle.notify_one();
    }
}
