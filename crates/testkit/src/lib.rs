//! The naive oracles and awkward texts that every crate's tests share.
//!
//! Nothing here uses the code under test: the oracles work on plain slices, straight from the
//! definitions.

pub mod naive;
pub mod saved;
pub mod steps;
pub mod texts;

use proptest::test_runner::{Config, RngSeed};

/// A property-test configuration that runs the same `cases` everywhere.
///
/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` override it, for a longer search.
pub fn seeded(cases: u32) -> Config {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(2009);
    }
    config
}
