//! How time and memory grow with the input: `cargo bench --bench scaling`.

use cpu_time::ThreadTime;
use sos::languages::imp::{self, Cmd};
use sos::languages::lambda::{self, Expr};
use sos::{Binding, Term};
use std::hint::black_box;

/// The best processor time of three runs, in seconds.
fn time<T>(mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = ThreadTime::now();
        let _result = black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..3).map(once).fold(f64::MAX, f64::min)
}

fn time_on<I, T>(input: I, work: impl Fn(&I) -> T) -> f64 {
    time(|| work(&input))
}

fn growth(name: &str, measure: impl Fn(usize) -> f64) {
    let [small, large] = [100_000, 1_000_000].map(measure);
    println!("| {name} | {:.1} ms | {:.1} ms | {:.1} |", small * 1e3, large * 1e3, large / small);
}

fn statements(count: usize) -> String {
    "x := x + 1; ".repeat(count) + "skip"
}

fn command(text: &str) -> Term<Cmd> {
    text.parse().expect("a command")
}

fn peak_megabytes(arguments: &[&str]) -> Option<f64> {
    let child = std::process::Command::new(std::env::current_exe().ok()?).args(arguments).output().ok()?;
    String::from_utf8_lossy(&child.stdout).trim().parse::<f64>().ok().map(|kilobytes| kilobytes / 1024.0)
}

/// Does one job, and prints the most memory that the process held, where Linux tells.
fn child(job: &str, size: usize) {
    let counting = command("while 1 <= n do (s := s + n; n := n - 1)");
    match job {
        "big" => assert!(imp::semantics::big(counting, [("n", size)]).run().outcome().is_ok()),
        "small" => assert!(imp::semantics::small(counting, [("n", size)]).run().outcome().is_ok()),
        "runs" => (0..size).for_each(|_| drop(black_box(imp::exec(command(&statements(20)), [("x", 1)]).derivation()))),
        _ => drop(imp::exec(command(&command(&statements(size)).to_string()), [("x", 1)]).result()),
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    println!("{}", status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("").trim_end_matches("kB"));
}

fn main() {
    if let [_, job, size] = &std::env::args().collect::<Vec<_>>()[..]
        && let Ok(size) = size.parse()
    {
        return child(job, size);
    }
    println!("| Work | Size 10^5 | Size 10^6 | Ratio |\n|---|---|---|---|");
    let with_program = |work: fn(&Term<Cmd>)| move |size| time_on(command(&statements(size)), work);
    growth("Parsing statements", |size| time_on(statements(size), |text| command(text)));
    growth("Printing them", with_program(|program| drop(black_box(program.to_string()))));
    growth("Running them, big-step", with_program(|program| drop(imp::semantics::big(program, [("x", 0)]).run())));
    growth("Running them, small-step", with_program(|program| drop(imp::semantics::small(program, [("x", 0)]).run())));
    let (x, y, closed) = (lambda::Name::new("x"), Expr::var("y"), Expr::lam("z", Expr::var("z")));
    let spine = |size, argument: &Term<Expr>| (0..size).fold(argument.clone(), |f, _| Expr::app(f, argument));
    growth("Substituting, everywhere in a term", |size| {
        time_on(spine(size, &Expr::var(x)), |term| term.substitute(x, &y))
    });
    growth("Substituting 10^5 times, at one place", |size| {
        let term = Expr::app(spine(size, &closed), Expr::var(x));
        time(|| (0..100_000).for_each(|_| drop(black_box(term.substitute(x, &y)))))
    });
    let thousand_runs =
        || time(|| (0..1000).for_each(|_| drop(black_box(imp::exec(command(&statements(20)), [("x", 1)]).result()))));
    let times: Vec<f64> = (0..10).map(|_| thousand_runs()).collect();
    println!("\nThe last of 30,000 runs in one process take {:.2} times as long as the first.\n", times[9] / times[0]);

    println!("| Peak memory | Smaller | Larger |\n|---|---|---|");
    for (name, job, sizes) in [
        ("A loop, big-step, 10^3 and 10^8 turns", "big", ["1000", "100000000"]),
        ("A loop, small-step, 10^3 and 10^8 turns", "small", ["1000", "100000000"]),
        ("10^2 and 10^4 runs in one process", "runs", ["100", "10000"]),
        ("Parsing, printing and running 10^5 and 10^6 statements", "statements", ["100000", "1000000"]),
    ] {
        let [small, large] =
            sizes.map(|size| peak_megabytes(&[job, size]).map_or("unknown".into(), |size| format!("{size:.1} MB")));
        println!("| {name} | {small} | {large} |");
    }
}
