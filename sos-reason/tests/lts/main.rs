//! Transition systems: the algorithms against the definitions, the file formats, and systems of great depth.

mod aut;
mod equivalences;
mod formulas;
mod large;
mod naive;
mod preorders;
mod temporal;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sos_core::Limits;
use sos_reason::lts::{Formula, Lts, State};

/// The same cases on every run; `PROPTEST_CASES` asks for more.
fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|text| text.parse().ok()).unwrap_or(cases);
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn limits() -> Limits {
    Limits::default().with_timeout(None)
}

/// A system from lines such as `0 a 1`, separated by commas.
fn system(transitions: &str) -> Lts {
    let lines: Vec<String> = transitions.split(", ").map(|line| format!("({})", line.replace(' ', ","))).collect();
    Lts::from_aut(&format!("des (0,{},100)\n{}", lines.len(), lines.join("\n"))).unwrap()
}

fn holds(formula: &Formula, lts: &Lts, state: State) -> Option<bool> {
    formula.holds(lts, state, &limits()).unwrap()
}
