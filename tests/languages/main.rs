//! The shipped languages, against independent implementations and at sizes that would overflow a stack.

mod canonical;
mod catalogue;
mod de_bruijn;
mod depth;
mod imp;
mod ml;
mod pi;
mod programs;
#[path = "../shipped/mod.rs"]
mod shipped;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
