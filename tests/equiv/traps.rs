//! Languages and questions in which a careless prover would be wrong, or would not end.

use crate::pairs::{language, program};
use crate::queries::tight_bounds;
use sos::equiv::{Prover, Reached, Verdict};
use sos::{Language, Limit, Limits};
use std::time::Duration;

sos::language! {
    mod channels;

    sort Thing { Num(n: Int) = "{n}", Code(n: Int) = "code {n}" }

    sort Process {
        Stop = "0",
        #[prefix(3)] Pause(p: Process) = "tau.{p}",
        #[prefix(3)] Await(n: Int, p: Process) = "await {n}.{p}",
        #[prefix(3)] Hide(p: Process) = "hide {p}",
        #[prefix(3)] Show(t: Thing, p: Process) = "show {t}.{p}",
    }

    sort Action { #[silent] Tau = "tau", In(#[input] n: Int) = "?{n}", Out(t: Thing) = "!{t}" }

    judgment step(p: Process) -[Action]-> Process {
        -------------------------- tau
        step(Pause(p)) =[Tau]=> p;

        ------------------------------- show
        step(Show(t, p)) =[Out(t)]=> p;

        any n
        ----------------------------------------------------------------- input
        step(Await(m, p)) =[In(n)]=> if n * n == m { p } else { Stop };

        step(p) =[In(n)]=> p1
        -------------------------- hide
        step(Hide(p)) =[Tau]=> p1;
    }

    semantics small(p: Process) {
        start p;
        step p => step(p);
        final Stop;
    }

    laws { observe bisimilarity by small; }
}

sos::language! {
    mod opaque extends channels;

    laws { observe bisimilarity by small hiding Code; }
}

fn verdict(language: &'static Language, left: &str, right: &str) -> &'static str {
    let prover = crate::prover(language).bounds(tight_bounds());
    prover.equiv(&program(language, left), &program(language, right)).unwrap().name()
}

#[test]
fn an_input_that_no_label_shows_decides_nothing() {
    // Only the input 17, which is not tried, gets past the test.
    let hidden = "hide await 289.tau.0";
    assert_eq!(verdict(&channels::LANGUAGE, hidden, "tau.0"), "unknown");
    assert_eq!(verdict(&channels::LANGUAGE, hidden, "hide await 0.tau.0"), "unknown");
    assert_eq!(verdict(&channels::LANGUAGE, "hide 0", "0"), "equivalent");
}

#[test]
fn a_function_in_a_label_is_not_told_apart_by_its_text() {
    assert_eq!(verdict(&channels::LANGUAGE, "show code 1.0", "show code 2.0"), "different");
    assert_eq!(verdict(&opaque::LANGUAGE, "show code 1.0", "show code 2.0"), "unknown");
}

#[test]
fn a_tree_that_is_vast_through_sharing_is_not_walked() {
    let doubling = format!("let x = 1 in {}x", "let x = (x, x) in ".repeat(60));
    let (exp, few) = (language("exp"), tight_bounds().with_max_trials(1).with_max_iterations(1));
    let verdict = crate::prover(exp).bounds(few).equiv(&program(exp, &doubling), &program(exp, "1")).unwrap();
    assert_ne!(verdict.name(), "equivalent");
}

#[test]
fn a_witness_with_many_variables_is_shrunk() {
    let assignments: Vec<String> = (0..400).map(|i| format!("x{i} := 1")).collect();
    let [left, right] = [&assignments.join("; "), "skip"].map(|text| program(language("imp"), text));
    let Ok(Verdict::Different(witness)) = crate::prover(language("imp")).equiv(&left, &right) else { panic!() };
    assert_eq!(witness.store.unwrap().to_string(), "{}");
}

#[test]
fn the_timeout_ends_a_question_whatever_the_bounds() {
    let endless = tight_bounds().with_max_work(u64::MAX / 2).with_max_nodes(usize::MAX).with_max_trials(0);
    let power = |sum: &str| format!("y := {}", [sum; 40].join(" * "));
    let questions = [
        ("ccs", "A = a.(A | b.0); A".to_owned(), "B = a.(b.0 | B); B".to_owned()),
        ("imp", power("(a + b + c + d + e + f + g + h)"), power("(h + g + f + e + d + c + b + a + 1)")),
    ];
    for (name, left, right) in questions {
        let limits = Limits::default().with_timeout(Some(Duration::from_millis(200)));
        let prover = Prover::new(language(name)).unwrap().limits(limits).bounds(endless);
        let verdict = prover.equiv(&program(language(name), &left), &program(language(name), &right)).unwrap();
        assert!(matches!(verdict, Verdict::Unknown(Reached::Limit(Limit::Timeout))), "{verdict}");
    }
}

#[test]
fn the_timeout_ends_a_check_whatever_the_fuel() {
    let limits = Limits::default().with_timeout(Some(Duration::from_millis(300)));
    let report = sos::check::Checker::new(language("imp")).fuel(u64::MAX / 2).limits(limits).run();
    assert_eq!(report.properties.last().unwrap().status, sos::check::Status::Undecided(Limit::Timeout));
}
