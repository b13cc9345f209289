//! Runs work that waits for compilers on threads of its own.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::support::lock;

/// Gives each item a thread. The threads only wait, and the runner keeps the number of compilers within `--jobs`.
pub fn side_by_side<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    if let [only] = items {
        return vec![work(only)];
    }
    std::thread::scope(|scope| {
        let threads: Vec<_> = items.iter().map(|item| scope.spawn(|| work(item))).collect();
        threads.into_iter().map(join).collect()
    })
}

/// Does the work for each item, `jobs` at a time. The results keep the items' order.
pub fn in_turns<T: Send, R: Send>(jobs: usize, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let workers = vec![(); jobs.min(items.len())];
    let queue = Mutex::new(items.into_iter().enumerate());
    let next = || lock(&queue).next();
    let of_worker = |_: &()| Vec::from_iter(std::iter::from_fn(next).map(|(at, item)| (at, work(item))));
    BTreeMap::from_iter(side_by_side(&workers, of_worker).into_iter().flatten()).into_values().collect()
}

/// Does two pieces of work at once. They mostly wait for other processes, so they do not belong in rayon's pool.
pub fn both<A: Send, B>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B) -> (A, B) {
    std::thread::scope(|scope| {
        let (first, second) = (scope.spawn(first), second());
        (join(first), second)
    })
}

fn join<T>(thread: std::thread::ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
