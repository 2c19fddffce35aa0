//! Reads and prints long and deep texts on a 2 MiB thread, at two sizes. Linear work gives ratios near 10.

#[allow(dead_code)]
#[path = "../tests/syntax/grammars.rs"]
mod grammars;

use grammars::{commands, functions, processes};
use sos_core::Language;
use sos_core::description::Type;
use sos_core::syntax::Reader;
use std::time::UNIX_EPOCH;

/// A name, a language and a sort, then the text: its first and last parts are repeated.
type Case = (&'static str, &'static Language, &'static str, [&'static str; 3]);

static CASES: [Case; 11] = [
    ("statements", &commands::LANGUAGE, "Cmd", ["x := x + 1;\n", "skip", ""]),
    ("operands", &commands::LANGUAGE, "Aexp", ["", "0", " + 1"]),
    ("brackets", &commands::LANGUAGE, "Bexp", ["(", "1 = 1", ")"]),
    ("brackets of two sorts", &commands::LANGUAGE, "Phrase", ["(", "1", ")"]),
    ("unclosed brackets", &commands::LANGUAGE, "Phrase", ["(", "1", ""]),
    ("nested ifs", &commands::LANGUAGE, "Cmd", ["if true then ", "skip", ""]),
    ("ifs in sequence", &commands::LANGUAGE, "Cmd", ["if true then skip; ", "skip", ""]),
    ("elses in sequence", &commands::LANGUAGE, "Cmd", ["if true then skip; ", "skip", " else skip; skip"]),
    ("abstractions", &functions::LANGUAGE, "Expr", [r"\x. ", "x", ""]),
    ("prefixes", &processes::LANGUAGE, "Process", ["a.", "0", ""]),
    ("one list", &processes::LANGUAGE, "Process", ["0 | ", "0", ""]),
];

/// The seconds that this thread has run where the system tells, which other load does not disturb, or else wall time.
fn clock() -> f64 {
    let running = std::fs::read_to_string("/proc/thread-self/schedstat").ok();
    let nanoseconds = running.and_then(|text| text.split(' ').next()?.parse::<f64>().ok());
    nanoseconds.map_or_else(|| UNIX_EPOCH.elapsed().unwrap().as_secs_f64(), |nanoseconds| nanoseconds / 1e9)
}

/// The seconds taken to read, and to print.
fn measure((_, language, sort, [before, middle, after]): Case, size: usize) -> (f64, f64) {
    let text = [&before.repeat(size), middle, &after.repeat(size)].concat();
    let start = clock();
    let term = Reader::new(language).phrase(Type::Sort(language.sort(sort).unwrap()), &text);
    let read = clock();
    assert_eq!(term.is_ok(), text.matches('(').count() == text.matches(')').count(), "{:?}", term.err());
    std::hint::black_box(term.as_ref().map(ToString::to_string).ok());
    (read - start, clock() - read)
}

fn main() {
    let report = || {
        println!("{:22} {:>10} {:>8} {:>11}", "", "read 10^6", "/ 10^5", "print 10^6");
        for case in CASES {
            let ((small, _), (reading, printing)) = (measure(case, 100_000), measure(case, 1_000_000));
            println!("{:22} {reading:>8.2} s {:>8.1} {printing:>9.2} s", case.0, reading / small);
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(report).unwrap().join().unwrap();
}
