//! Times `sos run imp` beside IMP in other systems, as whole processes: `cargo bench --bench peers`.
//!
//! A system's work is doubled until it takes a fifth of a second, and the time of a run with no turns of the loop is taken
//! off, so that start-up does not count. The systems then take turns, and each keeps its best time.
//! Every result is checked against the library's.

#[path = "../interpreters/by_hand/mod.rs"]
#[allow(dead_code, reason = "shared with the other benchmark")]
mod by_hand;
#[path = "../interpreters/programs.rs"]
#[allow(dead_code, reason = "shared with the other benchmark")]
mod programs;

use sos::languages::imp;
use sos::{Binding, Data, Name, Term, View};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// For the hand-written interpreter, which this program also is.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const LONG_ENOUGH: Duration = Duration::from_millis(200);
const ROUNDS: usize = 7;

#[derive(Clone, Copy, PartialEq)]
enum System {
    Sos,
    ByHand,
    Prolog,
    Maude,
    Redex,
    Formality,
}

const SYSTEMS: [(System, &str); 6] = [
    (System::Sos, "`sos`"),
    (System::ByHand, "By hand"),
    (System::Prolog, "SWI-Prolog"),
    (System::Maude, "Maude"),
    (System::Redex, "PLT Redex"),
    (System::Formality, "formality-core"),
];

fn peer_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers").join(name)
}

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn succeeds(command: &mut Command) -> bool {
    command.stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok_and(|status| status.success())
}

impl System {
    /// Builds what needs building. False if the system is not installed.
    fn prepare(self) -> bool {
        match self {
            System::Sos | System::ByHand => true,
            System::Prolog => succeeds(Command::new("swipl").arg("--version")),
            System::Maude => succeeds(Command::new("maude").arg("--version")),
            System::Redex => {
                let copy = scratch("imp.rkt");
                std::fs::copy(peer_file("imp.rkt"), &copy).is_ok()
                    && succeeds(Command::new("raco").arg("make").arg(copy))
            }
            System::Formality => {
                let mut build = Command::new(env!("CARGO"));
                build.args(["build", "--release", "--manifest-path"]).arg(peer_file("formality/Cargo.toml"));
                succeeds(build.arg("--target-dir").arg(scratch("formality")))
            }
        }
    }

    fn write(self, phrase: &dyn Data) -> String {
        let View::Node(constructor, fields) = phrase.view() else {
            let quote = if self == System::Maude && matches!(phrase.view(), View::Name(_)) { "'" } else { "" };
            return format!("{quote}{phrase}");
        };
        let name = match (constructor.name, self) {
            ("If", _) => "cond".to_owned(),
            ("Var", System::Maude) => "id".to_owned(),
            ("Rem", System::Maude) => "mod".to_owned(),
            ("Eq", System::Maude) => "same".to_owned(),
            (name, _) => name.to_lowercase(),
        };
        let fields: Vec<String> = fields.into_iter().map(|field| self.write(field)).collect();
        match self {
            System::Redex => format!("({name} {})", fields.join(" ")),
            System::Formality => format!("{name} {}", fields.join(" ")),
            _ => format!("{name}({})", fields.join(", ")),
        }
    }

    fn command(self, style: &str, program: &Term<imp::Cmd>, turns: i64) -> Command {
        let (file, written) = (scratch("program.txt"), self.write(program));
        let store = |entry: fn(Name, i64) -> String, separator: &str| {
            let names = program.free_names::<0>();
            names
                .iter()
                .map(|x| entry(*x, if x.as_str() == "n" { turns } else { 0 }))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let (executable, arguments, text): (PathBuf, Vec<String>, String) = match self {
            System::Sos => {
                let arguments = ["run", "imp", "--by", style, "--set", &format!("n={turns}")].map(String::from);
                (env!("CARGO_BIN_EXE_sos").into(), arguments.into(), program.to_string())
            }
            System::ByHand => {
                let arguments = vec!["by-hand".into(), style.into(), turns.to_string()];
                (std::env::current_exe().expect("its own path"), arguments, program.to_string())
            }
            System::Prolog => {
                let arguments = vec!["-O".into(), peer_file("imp.pl").display().to_string(), style.into()];
                (
                    "swipl".into(),
                    arguments,
                    format!("program({written}, [{}]).", store(|x, n| format!("{x}-{n}"), ", ")),
                )
            }
            System::Maude => {
                let start = format!("{written}, {}", store(|x, n| format!("bind('{x}, {n})"), " & "));
                let run = if style == "big" { format!("big({start})") } else { format!("steps(at({start}))") };
                let arguments = vec!["-no-banner".into(), peer_file("imp.maude").display().to_string()];
                ("maude".into(), arguments, format!("set show command off .\nred get({run}, 's) .\nquit\n"))
            }
            System::Redex => {
                let arguments = vec![scratch("imp.rkt").display().to_string(), style.into()];
                ("racket".into(), arguments, format!("({written} ({}))", store(|x, n| format!("({x} . {n})"), " ")))
            }
            System::Formality => {
                (scratch("formality/release/imp-formality"), vec![style.into()], format!("{turns} {written}"))
            }
        };
        std::fs::write(&file, text).expect("a scratch file");
        let mut command = Command::new(executable);
        command.args(arguments).arg(file).stdin(Stdio::null());
        command
    }

    /// The time of a run, unless it fails.
    fn time(self, style: &str, program: &Term<imp::Cmd>, turns: i64) -> Option<Duration> {
        let sum = imp::exec(program, [("n", turns)]).result().expect("a store").get(&"s".into()).to_string();
        let (mut command, start) = (self.command(style, program, turns), Instant::now());
        let (output, elapsed) = (command.output().ok().filter(|output| output.status.success())?, start.elapsed());
        let output = String::from_utf8_lossy(&output.stdout);
        assert!(output.split(|c: char| !c.is_ascii_digit()).any(|word| word == sum), "expected {sum}: {output}");
        Some(elapsed)
    }

    /// Enough turns of the outer loop for a run to be timed.
    fn calibrate(self, style: &str, program: &Term<imp::Cmd>) -> Option<Timing> {
        let (idle, mut turns) = (self.time(style, program, 0)?, 1);
        while let Some(time) = self.time(style, program, turns * 2).map(|time| time.saturating_sub(idle)) {
            turns *= if time < LONG_ENOUGH / 50 && self != System::Formality { 8 } else { 2 };
            if time > LONG_ENOUGH.max(idle) {
                break;
            }
        }
        Some(Timing { turns, idle, busy: Duration::MAX })
    }
}

/// The best times so far, with no turns of the loop and with `turns`.
#[derive(Clone, Copy)]
struct Timing {
    turns: i64,
    idle: Duration,
    busy: Duration,
}

/// For each system, the seconds for one turn of the outer loop.
fn measure(systems: &[(System, &str)], style: &str, program: &Term<imp::Cmd>) -> Vec<Option<f64>> {
    let mut timings: Vec<_> = systems.iter().map(|(system, _)| system.calibrate(style, program)).collect();
    for _ in 0..ROUNDS {
        for ((system, _), timing) in systems.iter().zip(&mut timings) {
            *timing = timing.and_then(|Timing { turns, idle, busy }| {
                let idle = idle.min(system.time(style, program, 0)?);
                Some(Timing { turns, idle, busy: busy.min(system.time(style, program, turns)?) })
            });
        }
    }
    let per_turn = |Timing { turns, idle, busy }| busy.saturating_sub(idle).as_secs_f64() / turns as f64;
    timings.into_iter().map(|timing| timing.map(per_turn)).collect()
}

fn run_by_hand(style: &str, turns: &str, file: &str) {
    let program: Term<imp::Cmd> = std::fs::read_to_string(file).expect("a file").parse().expect("a command");
    let mut slots = by_hand::Slots::default();
    let [n, s] = ["n", "s"].map(|name| slots.of(&Name::<0>::new(name)));
    let (program, mut store) = (by_hand::syntax::cmd(&program, &mut slots), vec![0; slots.count(true)]);
    store[n] = turns.parse().expect("a number");
    if style == "big" {
        by_hand::imp::big(&program, &mut store)
    } else {
        by_hand::imp::small(&program, &mut store)
    }
    println!("{}", store[s]);
}

fn main() {
    if let [_, word, style, turns, file] = &std::env::args().collect::<Vec<_>>()[..]
        && word == "by-hand"
    {
        return run_by_hand(style, turns, file);
    }
    let (systems, missing): (Vec<_>, Vec<_>) = SYSTEMS.into_iter().partition(|(system, _)| system.prepare());
    missing.iter().for_each(|(_, name)| println!("Skipped {name}: it is not installed."));
    let names: Vec<&str> = systems.iter().map(|(_, name)| *name).collect();
    println!("| Program | {} |\n|---|{}", names.join(" | "), "---|".repeat(names.len()));
    for (program, style) in programs::imp().iter().flat_map(|program| ["big", "small"].map(|style| (program, style))) {
        let command = program.text.parse().expect("a command");
        let entrants: Vec<_> =
            systems.iter().copied().filter(|it| it.0 != System::Formality || style == "big").collect();
        let times = measure(&entrants, style, &command);
        let own = times[0].expect("sos runs");
        let multiple = |time: f64| format!("{:.1$}×", time / own, usize::from(time < 20.0 * own) * 2);
        let mut cells: Vec<String> = times.iter().map(|time| time.map_or("fails".to_owned(), multiple)).collect();
        cells[0] = format!("{:.0} ns", own * 1e9);
        cells.resize(systems.len(), "not written".to_owned());
        println!("| {style}, {} | {} |", program.name, cells.join(" | "));
    }
}
