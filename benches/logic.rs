//! Checks formulas without alternation on Milner's scheduler, at sizes a hundredfold apart. Fails if one takes longer
//! than the exploration, or if a transition of one size takes over twice as long as one of another.

#[path = "systems/scheduler.rs"]
mod scheduler;

use std::error::Error;
use std::process::ExitCode;

use cpu_time::ProcessTime;
use scheduler::{SIZES, scheduler};
use sos::Limits;
use sos::explore::Explorer;
use sos::languages::ccs;
use sos::lts::Temporal;

const MOST_SLOWDOWN: f64 = 2.0;
/// Each holds, so that every state is looked at.
const FORMULAS: [&str; 3] = ["AG not deadlock", "AG EF <a0>tt", "AG [a0] AF <a1>tt"];

/// The seconds of the fastest of some runs, and what one gave.
fn fastest<T>(runs: usize, mut work: impl FnMut() -> T) -> (f64, T) {
    let timed = |_| {
        let start = ProcessTime::now();
        let result = work();
        (start.elapsed().as_secs_f64(), result)
    };
    (0..runs).map(timed).min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a run")
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (limits, mut passed) = (Limits::default().with_timeout(None), true);
    let mut rows = FORMULAS.map(|_| Vec::new());
    for cyclers in SIZES {
        let program = ccs::LANGUAGE.parse(&scheduler(cyclers))?;
        let (exploring, space) =
            fastest(2, || Explorer::new(ccs::LANGUAGE.semantics[0]).limits(limits.clone()).explore(&program));
        let lts = space?.lts;
        for (text, row) in FORMULAS.iter().zip(&mut rows) {
            let formula: Temporal = text.parse()?;
            let (checking, finding) = fastest(3, || formula.check(&lts, &limits));
            assert_eq!(finding.holds, Some(true), "{text}");
            row.push((checking * 1e9 / lts.transition_count() as f64, checking / exploring));
            passed &= checking < exploring;
        }
    }
    println!("For {SIZES:?} cyclers: nanoseconds a transition (and the share of the time to explore)");
    for (text, row) in FORMULAS.iter().zip(rows) {
        let cells: String = row.iter().map(|(time, share)| format!(" {time:.0} ({share:.2}) |")).collect();
        let times = || row.iter().map(|cell| cell.0);
        let slowdown = times().fold(0.0, f64::max) / times().fold(f64::INFINITY, f64::min);
        println!("| `{text}` |{cells} {slowdown:.1} |");
        passed &= slowdown <= MOST_SLOWDOWN;
    }
    Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
