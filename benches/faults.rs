//! How long progress and preservation take to find and shrink seeded faults: `cargo bench --bench faults`.
#![allow(mixed_script_confusables)]

#[path = "../examples/faults/calculi.rs"]
mod calculi;
#[path = "../examples/faults/calculus.rs"]
mod calculus;
#[path = "../examples/faults/variants.rs"]
mod variants;

use sos::check::{Checker, PropertyReport};
use sos::generate::size;
use std::process::ExitCode;
use std::time::Instant;

const SEEDS: u64 = 10;

/// Prints the row of one fault, and says whether every seed found it.
fn row(fault: &str, find: impl Fn(u64) -> Option<PropertyReport>) -> bool {
    let (mut times, mut largest) = (Vec::new(), 0);
    for seed in 1..=SEEDS {
        let start = Instant::now();
        let Some(counterexample) = find(seed).and_then(|report| report.counterexample) else {
            eprintln!("not found with seed {seed}: {fault}");
            return false;
        };
        times.push(start.elapsed().as_secs_f64() * 1000.0);
        largest = largest.max(size(&counterexample.values[0].1));
    }
    times.sort_by(f64::total_cmp);
    let median = times[(times.len() - 1) / 2].midpoint(times[times.len() / 2]);
    println!("| {fault} | {median:.0} | {:.0} | {largest} |", times[times.len() - 1]);
    true
}

fn main() -> ExitCode {
    println!("| Fault | Median ms | Slowest ms | Most nodes |\n|---|--:|--:|--:|");
    let mut are_found = true;
    for (language, fault) in variants::VARIANTS {
        are_found &= row(fault, |seed| variants::find_fault(language, seed));
    }
    for fault in &calculi::FAULTS {
        let checker = Checker::new(fault.language()).tests(20_000);
        are_found &= row(fault.description, |seed| checker.clone().seed(seed).property(fault.property));
    }
    if are_found { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
