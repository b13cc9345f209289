//! Helpers for property tests. The integration tests include them too.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Configures proptest to run the same cases every time. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` override this.
pub fn seeded(cases: u32) -> Config {
    let from_environment = Config::default();
    Config {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() { from_environment.cases } else { cases },
        rng_seed: if from_environment.rng_seed == RngSeed::Random {
            RngSeed::Fixed(1)
        } else {
            from_environment.rng_seed
        },
        failure_persistence: None,
        max_shrink_iters: 200,
        ..from_environment
    }
}

/// Up to `most` of the pieces, which `¦` separates, in any order. Random letters would never get past a first check.
pub fn soup(pieces: &'static str, most: usize) -> impl Strategy<Value = String> + Clone {
    let piece = prop::sample::select(pieces.split('¦').collect::<Vec<_>>());
    prop::collection::vec(piece, 0..=most).prop_map(|chosen| chosen.concat())
}
