//! Gives each proposal its own few of a round's trials, so that an objection which shows in just those names it.

use super::proposal::Proposal;

/// With this many times more codes than proposals, a garbled pattern seldom names an innocent one.
const SPARE_CODES: usize = 2;

pub struct Round {
    /// It grows with the logarithm of the number of proposals.
    pub trials: usize,
    /// For each proposal, a bit for each trial that it takes part in. All have as many bits.
    pub codes: Vec<u64>,
}

impl Round {
    /// For the `open` proposals, which are in the order of their places.
    pub fn new(proposals: &[Proposal], open: &[usize]) -> Self {
        let count = open.len();
        let choices = |trials: usize| (0..trials / 3).fold(1, |all, taken| all * (trials - taken) / (taken + 1));
        let trials = (6..).find(|trials| choices(*trials) >= SPARE_CODES * count).unwrap_or(0);
        if count <= trials {
            return Self { trials: count, codes: (0..count).map(|trial| 1 << trial).collect() };
        }
        let mut unused: Vec<u64> =
            (0..1_u64 << trials).filter(|code| code.count_ones() as usize == trials / 3).collect();
        unused.sort_by_cached_key(|code| xxhash_rust::xxh3::xxh3_64(&code.to_le_bytes()));
        let mut codes: Vec<u64> = Vec::new();
        for (place, at) in open.iter().enumerate() {
            // Neighbours can hide each other's errors, so they share as few trials as they can.
            let (earlier, own) = (open[..place].iter().zip(&codes).rev().take(6), &proposals[*at]);
            let cost = |other: &Proposal| {
                if other.excludes(own) {
                    100
                } else {
                    u32::from(other.file == own.file && other.statement == own.statement)
                }
            };
            let sharing = |code: u64| -> u32 {
                earlier.clone().map(|(other, theirs)| cost(&proposals[*other]) * (code & theirs).count_ones()).sum()
            };
            let best = (unused.len().saturating_sub(200)..unused.len())
                .rev()
                .min_by_key(|at| sharing(unused[*at]))
                .unwrap_or(0);
            codes.push(unused.swap_remove(best));
        }
        Self { trials, codes }
    }
}
