//! The settings of every property test, so that each run tries the same cases.

use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(44780),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}
