//! How long progress and preservation take to find and shrink each of nine faults: `cargo bench --bench faults`.
#![allow(mixed_script_confusables)]

#[path = "../examples/faults/calculus.rs"]
mod calculus;
#[path = "../examples/faults/variants.rs"]
mod variants;

use sos::generate::size;
use std::process::ExitCode;
use std::time::Instant;

const SEEDS: u64 = 10;

fn main() -> ExitCode {
    println!("| Fault | Median ms | Slowest ms | Most nodes |\n|---|--:|--:|--:|");
    for (language, fault) in variants::VARIANTS {
        let (mut times, mut largest) = (Vec::new(), 0);
        for seed in 1..=SEEDS {
            let start = Instant::now();
            let Some(counterexample) = variants::find_fault(language, seed).and_then(|report| report.counterexample)
            else {
                eprintln!("not found with seed {seed}: {fault}");
                return ExitCode::FAILURE;
            };
            times.push(start.elapsed().as_secs_f64() * 1000.0);
            largest = largest.max(size(&counterexample.values[0].1));
        }
        times.sort_by(f64::total_cmp);
        let median = times[(times.len() - 1) / 2].midpoint(times[times.len() / 2]);
        println!("| {fault} | {median:.1} | {:.1} | {largest} |", times[times.len() - 1]);
    }
    ExitCode::SUCCESS
}
