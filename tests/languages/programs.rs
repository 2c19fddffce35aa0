//! Every sample under `examples/programs`.

use sos::explore::Explorer;
use sos::{Int, Language, Name, Program, Total};
use std::collections::BTreeSet;
use std::path::Path;

/// The file, its language, and how each semantics ends, in the order that the language lists them.
/// One ending stands for all. A store may be given in part.
const SAMPLES: &[(&str, &str, &[&str])] = &[
    ("factorial.imp", "imp", &["y -> 265252859812191058636308480000000"]),
    ("gcd.imp", "imp", &["a -> 21, b -> 21"]),
    ("factorial.lc", "lc", &["m -> 120"]),
    ("swap.lc-loc", "lc-loc", &["{a -> 2, b -> 1, t -> 9}"]),
    ("total.io", "io", &["wrote 3 7"]),
    ("thrice.lfp", "lfp", &["l -> 3"]),
    ("thrice.lfp", "lfp-cbv", &["l -> 1"]),
    ("fibonacci.lfp-cbv", "lfp-cbv", &["610"]),
    ("primes.while", "while", &["primes -> 10"]),
    ("scope.proc", "proc-dynamic", &["{y -> 6}"]),
    ("scope.proc", "proc-mixed", &["{y -> 10}"]),
    ("scope.proc", "proc-static", &["{y -> 5}"]),
    ("jensen.proc-static", "proc-static", &["{k -> 11, s -> 385}"]),
    ("sort.guarded", "guarded", &["a -> 1, b -> 2, c -> 3"]),
    ("reverse.heap", "heap", &["first -> 1, i -> 3, last -> 3"]),
    ("definitions.exp", "exp", &["(2, (1, 11))"]),
    ("lazy.disjunction", "disjunction", &["Diverges", "Diverges", "true"]),
    ("escape.control", "control", &["6"]),
    ("twice.flan", "flan", &["(81, (true, 4))"]),
    ("counters.ml", "ml", &["(3, 1)"]),
    ("pipeline.cab", "cab", &["sum -> 14"]),
    ("stack.bur", "bur", &["{calls -> 4, top -> 2}"]),
    ("accounts.coat", "coat", &["{x -> 70, y -> 30}"]),
    ("forks.cola", "cola", &["{a -> 1, b -> 1}"]),
    ("prime.typed-bump", "typed-bump", &["{answer -> 1}"]),
];

const OTHER_SAMPLES: &[&str] =
    &["church.lambda", "handover.pi", "peterson.while", "philosophers.csp", "queue.lcp", "vending.ccs"];

fn folder() -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/programs")
}

fn load(file: &str, language: &str) -> (&'static Language, Program) {
    let language = crate::shipped::language(language);
    let text = std::fs::read_to_string(folder().join(file)).unwrap();
    (language, language.parse(&text).unwrap_or_else(|error| panic!("{file}:{error}")))
}

#[test]
fn every_sample_is_tested() {
    let files = std::fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let tested = SAMPLES.iter().map(|sample| sample.0).chain(OTHER_SAMPLES.iter().copied()).map(String::from);
    assert_eq!(files.collect::<BTreeSet<_>>(), tested.collect());
}

#[test]
fn each_has_the_one_outcome_it_says() {
    for (file, language, endings) in SAMPLES {
        let (language, program) = load(file, language);
        for (semantics, expected) in language.semantics.iter().zip(endings.iter().cycle()) {
            let store = Total::<Name, Int>::from_iter((*file == "factorial.imp").then(|| ("x".into(), 30.into())));
            let run = semantics.start(&program).store(store).input([3, 4, 0].map(Int::new)).run_all();
            let ending = run.outcome().map_or_else(
                |absence| format!("{absence:?}"),
                |outcome| {
                    let shown = outcome.value.iter().chain(&outcome.store).map(ToString::to_string);
                    let written = outcome.output.iter().flatten().map(ToString::to_string);
                    shown.chain(["wrote".into()]).chain(written).collect::<Vec<_>>().join(" ")
                },
            );
            assert!(ending.contains(expected), "{file} by {}: {ending}", semantics.name);
            assert!(run.results.is_complete() && run.results.values.len() <= 1, "{file} by {}", semantics.name);
        }
    }
}

#[test]
fn church_numerals_raise_to_a_power() {
    let (lambda, program) = load("church.lambda", "lambda");
    let eight = lambda.parse(r"\f x. f (f (f (f (f (f (f (f x)))))))").unwrap().phrase;
    for name in ["normal", "leftmost", "beta"] {
        assert_eq!(lambda.semantics(name).unwrap().start(&program).run().outcome().unwrap().value, Some(eight.clone()));
    }
}

#[test]
fn peterson_excludes_and_needs_its_turn() {
    let (language, _) = load("peterson.while", "while");
    let can_clash = |text: &str| {
        let run = language.semantics("small").unwrap().start(&language.parse(text).unwrap()).run_all();
        assert!(run.results.is_complete() && run.outcome().is_ok());
        run.results.values.iter().any(|outcome| outcome.store.as_ref().unwrap().to_string().contains("clash"))
    };
    let text = std::fs::read_to_string(folder().join("peterson.while")).unwrap();
    assert!(!can_clash(&text));
    assert!(can_clash(&text.replace("want1 := 1; turn := 2", "turn := 2; want1 := 1")));
}

#[test]
fn deadlocks_are_found() {
    for (file, language, deadlocks) in [
        ("philosophers.csp", "csp", 1),
        ("vending.ccs", "ccs", 1),
        ("queue.lcp", "lcp", 0),
        ("handover.pi", "pi", 0),
        ("forks.cola", "cola", 1),
    ] {
        let (language, program) = load(file, language);
        let space = Explorer::new(language.semantics[0]).explore(&program).unwrap();
        assert_eq!((space.limit, space.lts.deadlocks().count()), (None, deadlocks), "{file}");
    }
}
