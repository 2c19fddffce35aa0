//! Times loaded languages beside the same ones compiled, and loading itself: `cargo bench --bench loaded`.
//!
//! The two take turns, each keeps its best processor time, and their results must agree.

#[path = "interpreters/programs.rs"]
#[allow(dead_code, reason = "shared with the other benchmarks")]
mod programs;

use sos::languages::{imp, lambda, lfp_cbv};
use sos::load::Loader;
use sos::{AnyName, Int, Language, Value};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

const ROUNDS: usize = 30;
const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/languages/src");

struct Contest {
    name: String,
    /// Compiled, then loaded.
    languages: [&'static Language; 2],
    semantics: &'static str,
    text: String,
    store: Value,
}

impl Contest {
    fn time(&self, language: &'static Language) -> (String, Duration) {
        let program = language.parse(&self.text).expect("a program");
        let mut execution =
            language.semantics(self.semantics).expect("a semantics").start(&program).store(self.store.clone());
        let start = cpu_time::ThreadTime::now();
        let run = execution.run();
        let time = start.elapsed();
        (format!("{:?}", run.outcome().expect("a result")), time)
    }
}

fn both(compiled: &'static Language, file: &str) -> [&'static Language; 2] {
    [compiled, Loader::new().file(Path::new(SOURCES).join(file)).expect("a definition")]
}

fn contests() -> Vec<Contest> {
    let (languages, mut all) = (both(&imp::LANGUAGE, "imp.rs"), Vec::new());
    for semantics in ["big", "small"] {
        for program in programs::imp() {
            let store = Value::map([(Value::new(AnyName::new(0, "n")), Value::new(Int::new(program.turns)))]);
            let name = format!("`imp` {semantics}, {}", program.name);
            all.push(Contest { name, languages, semantics, text: program.text.to_string(), store });
        }
    }
    let others = [
        ("`lfp-cbv` big, Fibonacci", both(&lfp_cbv::LANGUAGE, "lfp_cbv.rs"), "big", programs::FIBONACCI),
        ("`lambda` normal, unary numerals", both(&lambda::LANGUAGE, "lambda.rs"), "normal", programs::HEAVY_TERM),
    ];
    for (name, languages, semantics, text) in others {
        all.push(Contest { name: name.into(), languages, semantics, text: text.into(), store: Value::map([]) });
    }
    all
}

/// The best time of the whole command, by the clock on the wall.
fn command_time(language: &str) -> f64 {
    let once = |_| {
        let start = Instant::now();
        let output = Command::new(env!("CARGO_BIN_EXE_sos")).args(["run", language, "-e", "x := 6 * 7"]).output();
        assert_eq!(output.expect("the command runs").stdout, b"x = 42\n");
        start.elapsed()
    };
    (0..ROUNDS).map(once).min().unwrap_or_default().as_secs_f64() * 1e3
}

fn main() {
    let contests = contests();
    let mut best = vec![[Duration::MAX; 2]; contests.len()];
    for _ in 0..ROUNDS {
        for (contest, best) in contests.iter().zip(&mut best) {
            let [compiled, loaded] = contest.languages.map(|language| contest.time(language));
            assert_eq!(compiled.0, loaded.0);
            *best = [best[0].min(compiled.1), best[1].min(loaded.1)];
        }
    }
    println!("| Program | Compiled, ms | Loaded, ms | Ratio |\n|---|--:|--:|--:|");
    for (contest, best) in contests.iter().zip(best) {
        let [compiled, loaded] = best.map(|time| time.as_secs_f64() * 1e3);
        println!("| {} | {compiled:.2} | {loaded:.2} | {:.1} |", contest.name, loaded / compiled);
    }
    let [built_in, from_file] = ["imp", &format!("{SOURCES}/imp.rs")].map(command_time);
    println!("\nA small program takes {built_in:.1} ms in the built-in IMP, and {from_file:.1} ms with loading IMP.");
}
