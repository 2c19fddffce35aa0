//! Explores Milner's scheduler, written in `ccs`, at sizes a hundredfold apart, and the largest with SPIN too where that
//! is installed. Fails if the largest takes over 400 bytes a state or over 1.5 times as long as SPIN, or if a transition
//! of one size takes over twice as long as one of another.
//!
//! Each size runs in a process of its own, so that it cannot reuse another's memory. Memory and time are read from
//! Linux's `/proc`. With a number of cyclers as its argument, it measures just that size.

#[path = "systems/scheduler.rs"]
mod scheduler;

use std::error::Error;
use std::process::{Command, ExitCode};

use scheduler::{SIZES, scheduler};
use sos::Limits;
use sos::explore::Explorer;
use sos::languages::ccs;
use sos::syntax::Reader;

const MOST_BYTES: f64 = 400.0;
const MOST_TIMES_SPIN: f64 = 1.5;
const ROUNDS: usize = 3;
const MOST_SLOWDOWN: f64 = 2.0;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn first_number(text: &str) -> Result<f64> {
    Ok(text.split_whitespace().next().ok_or("expected a number")?.parse()?)
}

fn cpu_nanoseconds() -> Result<f64> {
    first_number(&std::fs::read_to_string("/proc/thread-self/schedstat")?)
}

fn peak_bytes() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    Ok(1024.0 * first_number(status.split_once("VmHWM:").ok_or("expected the peak memory")?.1)?)
}

/// Prints the states, the transitions, the bytes a state and the nanoseconds a transition, freeing included.
/// A small size is explored many times, for about as many states in all as the largest.
fn measure(cyclers: usize) -> Result<()> {
    let program = Reader::new(&ccs::LANGUAGE).program(&scheduler(cyclers))?;
    let mut explorer = Explorer::new(ccs::LANGUAGE.semantics[0]).limits(Limits::default().with_timeout(None));
    let (states, transitions) = ((3 * cyclers) << (cyclers - 1), (3 * cyclers * (cyclers + 1)) << (cyclers - 2));
    let (runs, memory, start, mut bytes) = ((700_000 / states).max(1), peak_bytes()?, cpu_nanoseconds()?, None);
    for _ in 0..runs {
        let space = explorer.explore(&program)?;
        assert_eq!((space.lts.state_count(), space.lts.transition_count()), (states, transitions));
        bytes.get_or_insert(peak_bytes()? - memory);
    }
    let time = (cpu_nanoseconds()? - start) / (runs * transitions) as f64;
    println!("{states} {transitions} {} {time}", bytes.unwrap_or(0.0) / states as f64);
    Ok(())
}

fn measure_apart(cyclers: usize) -> Result<[f64; 4]> {
    let output = Command::new(std::env::current_exe()?).arg(cyclers.to_string()).output()?;
    let figures = String::from_utf8(output.stdout)?.split_whitespace().map(first_number).collect::<Result<Vec<_>>>()?;
    Ok(figures.try_into().map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned())?)
}

/// The same ring of processes, with a state wherever the one in `ccs` has one.
fn promela(cyclers: usize) -> String {
    let cycler = |own: usize| {
        let (pass, first) = (format!("token[{}]!1", (own + 1) % cyclers), if own == 0 { "goto begin;" } else { "" });
        format!(
            "active proctype Cycler{own}() {{ {first} idle: token[{own}]?1; begin: skip; if :: {pass}; skip :: skip; {pass} fi; goto idle }}\n"
        )
    };
    format!("chan token[{cyclers}] = [0] of {{ bit }};\n{}", (0..cyclers).map(cycler).collect::<String>())
}

/// What a shell command prints, in a folder of SPIN's own.
fn shell(command: &str) -> Result<String> {
    let output = Command::new("bash").args(["-c", command]).current_dir(env!("CARGO_TARGET_TMPDIR")).output()?;
    let printed = String::from_utf8([output.stdout, output.stderr].concat())?;
    if output.status.success() { Ok(printed) } else { Err(printed.into()) }
}

/// The processor seconds of sos and of SPIN's compiled verifier, without its reductions. They take turns.
fn beside_spin(cyclers: usize) -> Result<[f64; 2]> {
    std::fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/scheduler.pml"), promela(cyclers))?;
    shell("spin -o1 -o2 -o3 -a scheduler.pml && cc -O2 -DNOREDUCE -DSAFETY -o pan pan.c")?;
    let mut best = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        let [states, transitions, _, time] = measure_apart(cyclers)?;
        let report = shell("TIMEFORMAT='%U %S'; time ./pan -m1000000 -w24 -E")?;
        assert!(report.contains(&format!("{states} states, stored")), "{report}");
        let seconds = report.lines().last().unwrap_or_default().split(' ').map(first_number).sum::<Result<f64>>()?;
        best = [best[0].min(time * transitions / 1e9), best[1].min(seconds)];
    }
    Ok(best)
}

fn main() -> Result<ExitCode> {
    if let Some(cyclers) = std::env::args().find_map(|argument| argument.parse().ok().filter(|&cyclers| cyclers > 1)) {
        return measure(cyclers).map(|()| ExitCode::SUCCESS);
    }
    println!("{:>8}{:>10}{:>13}{:>13}{:>15}", "cyclers", "states", "transitions", "bytes/state", "ns/transition");
    let (mut fastest, mut slowest, mut last_bytes) = (f64::INFINITY, 0.0_f64, 0.0);
    for cyclers in SIZES {
        let [states, transitions, bytes, time] = measure_apart(cyclers)?;
        println!("{cyclers:>8}{states:>10}{transitions:>13}{bytes:>13.0}{time:>15.0}");
        (fastest, slowest, last_bytes) = (fastest.min(time), slowest.max(time), bytes);
    }
    println!("slowest transition against fastest: {:.2}", slowest / fastest);
    let mut passed = last_bytes <= MOST_BYTES && slowest / fastest <= MOST_SLOWDOWN;
    if shell("command -v spin").is_ok() {
        let [ours, spin] = beside_spin(SIZES[SIZES.len() - 1])?;
        println!("sos {ours:.2} s, SPIN {spin:.2} s: {:.2} times", ours / spin);
        passed &= ours / spin <= MOST_TIMES_SPIN;
    } else {
        println!("Skipped SPIN: it is not installed.");
    }
    Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
