//! Minimises the same systems here and with `merc_reduction`. Fails if the two disagree, if this crate is the slower,
//! or if a chain ten times as long takes over fifty times as long. Arguments are `.aut` files to use instead.

mod systems;

use std::process::ExitCode;

use cpu_time::ThreadTime;
use merc_lts::{LTS, LabelledTransitionSystem};
use merc_reduction::reduce_lts;
use sos_core::Limits;
use sos_reason::lts::{AutStyle, Bisimilarity, Lts, State};

const RUNS: usize = 3;

/// The least CPU time that `work` takes, in seconds, and what it gives.
fn timed<I, O>(input: impl Fn() -> I, work: impl Fn(I) -> O) -> (f64, O) {
    let runs = (0..RUNS).map(|_| {
        let (input, start) = (input(), ThreadTime::now());
        let output = work(input);
        (start.elapsed().as_secs_f64(), output)
    });
    runs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a run")
}

fn unlimited() -> Limits {
    Limits::default().with_timeout(None).with_max_memory(u64::MAX)
}

fn ours(lts: &Lts, kind: Bisimilarity) -> (f64, (usize, usize)) {
    let (time, quotient) = timed(unlimited, |limits| lts.minimise(kind, &limits).expect("no limit is set"));
    (time, (quotient.lts.state_count(), quotient.lts.transition_count()))
}

fn theirs(lts: &LabelledTransitionSystem<String>, kind: merc_reduction::Equivalence) -> (f64, (usize, usize)) {
    let (time, reduced) = timed(|| lts.clone(), |lts| reduce_lts(lts, kind, false, &merc_utilities::Timing::new()));
    (time, (reduced.num_of_states(), reduced.num_of_transitions()))
}

fn race(name: &str, lts: &Lts) -> bool {
    let mut text = Vec::new();
    lts.write_aut(&mut text, AutStyle::Mcrl2).expect("the labels have no line breaks");
    let copy = merc_lts::read_mcrl2_aut(&text[..]).expect("merc reads what sos writes");
    let mut passed = true;
    for (kind, their_kind) in [
        (Bisimilarity::Strong, merc_reduction::Equivalence::StrongBisim),
        (Bisimilarity::Branching, merc_reduction::Equivalence::BranchingBisim),
    ] {
        let ((time, size), (their_time, their_size)) = (ours(lts, kind), theirs(&copy, their_kind));
        let (states, ratio) = (lts.state_count(), time / their_time);
        println!("{name:<28}{kind:<10}{states:>9}{:>9}{time:>9.3}{their_time:>9.3}{ratio:>7.2}", size.0);
        if size != their_size {
            println!("  states and transitions disagree: {size:?} here, {their_size:?} in merc");
        }
        passed &= size == their_size && ratio <= 1.0;
    }
    passed
}

fn grows_gently(name: &str, system: impl Fn(State) -> Lts) -> bool {
    let (short, long) = (system(100_000), system(1_000_000));
    let mut passed = true;
    for &kind in Bisimilarity::ALL {
        let (before, after) = (ours(&short, kind).0, ours(&long, kind).0);
        println!("{name:<28}{kind:<10}{before:>9.3}{after:>9.3}{:>7.1}", after / before);
        passed &= after / before < 50.0;
    }
    passed
}

fn built_in() -> bool {
    let mut passed = race("scheduler 10", &systems::scheduler(10, false));
    passed &= race("scheduler 15", &systems::scheduler(15, false));
    passed &= race("scheduler 15, ends hidden", &systems::scheduler(15, true));
    passed &= race("random", &systems::random(500_000));
    passed &= race("chain of a, tau", &systems::chain(10_000, &["a", "tau"]));
    println!("\n{:<38}{:>9}{:>9}{:>7}", "seconds for a length of", "100,000", "million", "ratio");
    passed &= grows_gently("chain of a", |length| systems::chain(length, &["a"]));
    passed &= grows_gently("chain of tau", |length| systems::chain(length, &["tau"]));
    passed &= grows_gently("chain of a, tau", |length| systems::chain(length, &["a", "tau"]));
    passed & grows_gently("chain of tau with exits", systems::comb)
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let files: Vec<String> = std::env::args().skip(1).collect();
    println!("{:<38}{:>9}{:>9}{:>9}{:>9}{:>7}", "", "states", "classes", "sos (s)", "merc (s)", "ratio");
    let mut passed = !files.is_empty() || built_in();
    for file in &files {
        passed &= race(file, &Lts::from_aut(&std::fs::read_to_string(file)?)?);
    }
    Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
