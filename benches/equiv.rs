//! The CPU time that the prover takes at its default bounds: `cargo bench --bench equiv`, with `-- --each` for every pair.

#[path = "../tests/equiv/pairs.rs"]
mod pairs;

use cpu_time::ThreadTime;
use sos::equiv::Prover;

fn milliseconds<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ThreadTime::now();
    (work(), start.elapsed().as_secs_f64() * 1e3)
}

fn time_pairs(name: &str, file: &'static str, shows_each: bool) {
    let (mut times, mut decided) = (Vec::new(), 0);
    for pair in pairs::read(file) {
        let prover = Prover::new(pair.language).expect("a semantics");
        let (verdict, time) = milliseconds(|| prover.equiv(&pair.programs[0], &pair.programs[1]).expect("a question"));
        assert!([pair.truth, "unknown"].contains(&verdict.name()), "{} {:?}: {verdict}", pair.name, pair.texts);
        if shows_each {
            println!("{time:8.1} ms  {}{}: {verdict}\n", pair.title, if pair.is_open { " (open)" } else { "" });
        }
        decided += usize::from(verdict.name() == pair.truth);
        times.push(time);
    }
    times.sort_by(f64::total_cmp);
    let (count, median) = (times.len(), times[times.len() / 2]);
    println!("{name}: {decided} of {count} decided, median {median:.1} ms, slowest {:.0} ms", times[count - 1]);
}

/// Questions made to use up one bound or another.
fn hard_questions() -> Vec<(&'static str, &'static str, String, String)> {
    let each = |count: usize, separator: &str, part: &dyn Fn(usize) -> String| {
        (0..count).map(part).collect::<Vec<_>>().join(separator)
    };
    let collatz = |odd: &str| format!("while n > 1 do if n % 2 = 0 then n := n / 2 else n := {odd}");
    let (omega, church) = (r"(\x. x x x) (\x. x x x)", r"(\f. \x. f (f (f x)))");
    vec![
        ("Collatz", "imp", collatz("3 * n + 1"), "if n > 1 then n := 1".into()),
        (
            "repeated squaring",
            "imp",
            each(60, "; ", &|_| "x := x * x + y".into()),
            each(60, "; ", &|_| "x := y + x * x * 1".into()),
        ),
        ("powers", "imp", each(40, "; ", &|_| "x := (x + y) * (x - z)".into()) + "; x := 0", "x := 0".into()),
        (
            "40 branches",
            "imp",
            each(40, "; ", &|i| format!("if a{i} > 0 then s := s + b{i}")),
            each(40, "; ", &|i| format!("if a{0} > 0 then s := s + b{0}", 39 - i)),
        ),
        (
            "3000 assignments",
            "imp",
            each(3000, "; ", &|i| format!("x{i} := {i}")),
            each(3000, "; ", &|i| format!("x{0} := {0}", 2999 - i)),
        ),
        (
            "30 nested loops",
            "imp",
            each(30, " ", &|i| format!("while x{i} > 0 do")) + " y := y + 1",
            each(30, " ", &|i| format!("while x{i} > 0 do")) + " y := y + 2",
        ),
        (
            "20 choices",
            "while",
            each(20, "; ", &|i| format!("(x := x + {i} or x := 2 * x)")),
            each(20, "; ", &|i| format!("(x := x + x or x := {i} + x)")),
        ),
        (
            "65,536 results",
            "while",
            "x := 0; for i := 1 to 16 do (x := 2 * x or x := 2 * x + 1); while y != 0 do y := y - 1".into(),
            "x := 0; for i := 1 to 16 do (x := x + x + 1 or x := x + x); y := 0".into(),
        ),
        (
            "endless recursion",
            "proc-dynamic",
            "begin proc p is (x := x + 1; call p; y := x); call p end".into(),
            "skip".into(),
        ),
        ("a growing redex", "lfp", omega.into(), format!("{omega} 1")),
        ("a tower of numerals", "lfp", format!("{church} {church} {church}"), format!("{church} ({church} {church})")),
        (
            "endless counters",
            "io",
            "while true do (put(!n / 1000000); n := !n + 1)".into(),
            "while true do put(!n / 1000000)".into(),
        ),
        (
            "24 processes",
            "lcp",
            each(24, " | ", &|i| format!("a?x.b!(x + {i}).0")),
            each(24, " | ", &|i| format!("a?x.b!({i} + x * x / x).0")),
        ),
    ]
}

fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    Some(line.split_whitespace().nth(1)?.parse::<u64>().ok()? / 1024)
}

fn main() {
    let shows_each = std::env::args().any(|argument| argument == "--each");
    time_pairs("basics", pairs::BASICS, shows_each);
    time_pairs("exercises", pairs::EXERCISES, shows_each);
    time_pairs("inductions", pairs::INDUCTIONS, shows_each);
    time_pairs("rules", pairs::RULES, shows_each);

    for (title, name, left, right) in hard_questions() {
        let language = pairs::language(name);
        let (prover, left, right) = (
            Prover::new(language).expect("a semantics"),
            pairs::program(language, &left),
            pairs::program(language, &right),
        );
        let (verdict, time) = milliseconds(|| prover.equiv(&left, &right).expect("a question"));
        let (_, simplifying) = milliseconds(|| prover.simplify(&left).expect("a question"));
        println!("{title:20} {:10} {time:6.0} ms, simplify {simplifying:6.0} ms", verdict.name());
    }
    if let Some(peak) = peak_megabytes() {
        println!("peak memory: {peak} MB");
    }
}
