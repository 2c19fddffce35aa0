//! Simplifying, limits, definitions, and questions that cannot be asked.

use crate::pairs::{language, program};
use sos::Limits;
use sos::equiv::{Bounds, Error, Prover, Reached, Verdict};
use std::sync::Arc;

pub fn tight_bounds() -> Bounds {
    Bounds::default().with_max_nodes(3000).with_max_work(1_000_000).with_max_trials(300)
}

fn ask(name: &str, bounds: Bounds, left: &str, right: &str) -> Result<Verdict, Error> {
    let language = language(name);
    Prover::new(language)?
        .limits(crate::untimed())
        .bounds(bounds)
        .equiv(&program(language, left), &program(language, right))
}

#[test]
fn simplifies() {
    let cases = [
        ("imp", "skip; if 1 < 2 then x := y * 1 + 0 else x := 7; while false do skip", "x := y"),
        ("imp", "x := x + 1; x := x + 1; x := x - 2", "skip"),
        ("imp", "x := 3; y := x * 2; x := 0", "y := 6; x := 0"),
        ("imp", "y := a * b + a * c", "y := a * (b + c)"),
        ("imp", "y := 0 * (1 / x) + 0", "y := 0 * (1 / x)"),
        ("imp", "if not x + 1 <= y + 1 then $c else $d", "if x > y then $c else $d"),
        ("imp", "if x = 0 then y := x else y := 0", "y := 0"),
        ("imp", "while x > 0 do (if x >= 0 then x := x - y else $c)", "while x > 0 do x := x - y"),
        ("imp", "if $b then ($c; $e) else ($d; $e)", "if $b then $c else $d; $e"),
        ("lc", "l := !l; skip", "l := !l"),
        ("lfp", r"\y. (\x. x + 1) 2", r"\y. 3"),
        ("lcp", "($p + 0) + ($q | 0) + $p", "$p + $q"),
    ];
    for (name, start, simplest) in cases {
        let (language, prover) = (language(name), crate::prover(language(name)).bounds(tight_bounds()));
        let proof = prover.simplify(&program(language, start)).unwrap().proof;
        assert_eq!(proof.end(), &program(language, simplest).phrase, "\n{proof}");
        assert_eq!(prover.verify(&proof), Ok(()));
    }
}

#[test]
fn nothing_is_assumed_of_a_metavariable() {
    let pairs = [
        ("imp", "x := $a * 0", "x := 0"),
        ("imp", "$x := 1; y := 2", "y := 2; $x := 1"),
        ("imp", "$x := 1; $y := 2", "$y := 2; $x := 1"),
        ("lfp", r"(\x. \y. \z. x) $m 0", r"\z. $m"),
        ("imp", "x := 1; $c; y := x", "x := 1; $c; y := 1"),
        ("lfp", r"\x. $m", r"\y. $m"),
        ("lfp", r"(\x. $m) 1", "$m"),
        ("lfp", r"(\x. \y. x) $m", r"\y. $m"),
        ("lfp-cbv", r"(\y. skip) x", "skip"),
        ("lcp", "a?x.$p", "a?y.$p"),
        ("lcp", "a?x.b!x.0", "a?x.0"),
        ("lcp", "new c. $p", "$p"),
        ("io", "if $b then (if $b then $c else $d) else $d", "if $b then $c else $d"),
    ];
    for (name, left, right) in pairs {
        let unshielded = ask(name, tight_bounds().with_max_trials(0), left, right).unwrap();
        assert_ne!(unshielded.name(), "equivalent", "{unshielded}");
        assert_eq!(ask(name, Bounds::default(), left, right).unwrap().name(), "different", "{left}");
    }
}

#[test]
fn what_holds_of_every_filling_is_proved() {
    let pairs = [
        ("imp", "$x := 1; $x := 2", "$x := 2"),
        ("imp", "$x := $y; $y := $x", "$x := $y"),
        ("lc", "$c", "skip; $c"),
        ("lfp", r"(\x. \y. x) $m $n", "$m"),
        ("lcp", "$a | ($b | ($c | ($d | ($e | ($f | ($g | $h))))))", "$h | $g | $f | $e | 0 | $d | $c | $b | $a"),
    ];
    for (name, left, right) in pairs {
        assert_eq!(ask(name, tight_bounds(), left, right).unwrap().name(), "equivalent", "{left}");
    }
}

#[test]
fn a_program_that_sets_what_it_reads_is_run() {
    let pairs = [
        ("imp", "i := 0; s := 1; while i < 200 do (i := i + 1; s := s * i % 1009)", "i := 200; s := 323"),
        ("lfp", "@i := 0; @s := 0; while !@i < 9 do (@i := !@i + 1; @s := !@s + !@i)", "@s := 45; @i := 9"),
    ];
    for (name, left, right) in pairs {
        assert_eq!(ask(name, Bounds::default(), left, right).unwrap().name(), "equivalent", "{left}");
    }
}

#[test]
fn a_loop_that_may_not_end_is_not_its_result() {
    for (left, right) in
        [("while x != 0 do x := x - 1", "x := 0"), ("while x > 0 do x := x - y", "if x > 0 then x := x % y")]
    {
        assert_ne!(ask("imp", tight_bounds().with_max_trials(0), left, right).unwrap().name(), "equivalent");
    }
}

#[test]
fn each_program_has_its_own_definitions() {
    let verdict = |left, right| ask("lcp", tight_bounds(), left, right).unwrap().name();
    assert_eq!(verdict("A = a!0.A; A", "A = b!0.A; A"), "different");
    assert_eq!(verdict("A = a!0.A; A", "A = a!0.a!0.A; A"), "equivalent");
    assert_eq!(verdict("A = a!0.A; new a. A", "A = a!0.A; A"), "different");
    assert_ne!(verdict("A = c?x.if x * x = 10201 then o!0.0 else 0; A", "A = c?x.0; A"), "equivalent");
}

#[test]
fn a_witness_is_small_and_reproducible() {
    let witness = || ask("imp", Bounds::default(), "if x > 41 then y := 1", "skip").unwrap().to_string();
    assert!(witness().contains("from the store {x -> 42}\n"), "{}", witness());
    assert_eq!(witness(), witness());
}

#[test]
fn unknown_names_its_limit() {
    let (left, right) = ("x := (a + b) * (a + b)", "x := a * a + 2 * a * b + b * b");
    let reached = |bounds| match ask("imp", bounds, left, right).unwrap() {
        Verdict::Unknown(reached) => reached,
        verdict => panic!("{verdict}"),
    };
    assert_eq!(reached(tight_bounds().with_max_nodes(5)), Reached::Nodes);
    assert_eq!(reached(tight_bounds().with_max_work(10)), Reached::Work);

    let (imp, limits) = (language("imp"), Limits::default().with_interrupt(Some(Arc::new(true.into()))));
    let verdict = Prover::new(imp).unwrap().limits(limits).equiv(&program(imp, left), &program(imp, right)).unwrap();
    assert!(matches!(verdict, Verdict::Unknown(Reached::Limit(sos::Limit::Interrupted))), "{verdict}");
}

#[test]
fn deep_programs_need_no_deep_stack() {
    let work = || {
        let nested = |depth| format!("x := {}y", "-".repeat(depth).replace('-', "- "));
        let bounds = Bounds::default().with_max_trials(10);
        assert_eq!(ask("imp", bounds, &nested(10_000), "x := y").unwrap().name(), "equivalent");
        assert!(matches!(ask("imp", bounds, &nested(200_000), "x := y"), Ok(Verdict::Unknown(Reached::Nodes))));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn bad_questions_are_errors() {
    assert_eq!(ask("imp", tight_bounds(), "if $p then $p", "skip").err(), Some(Error::TwoSorts("p".into())));
    let without_semantics = crate::pairs::loader().text("mod bare; sort E { A = \"a\" }").unwrap();
    assert_eq!(Prover::new(without_semantics).err(), Some(Error::NoLaws("bare")));
    let (imp, lc) = (language("imp"), language("lc"));
    let foreign = Prover::new(imp).unwrap().equiv(&program(imp, "skip"), &program(lc, "skip"));
    assert_eq!(foreign.err(), Some(Error::NotComparable));
}

#[test]
fn a_note_says_nothing_of_the_store_of_a_side_without_a_result() {
    let imp = crate::pairs::language("imp");
    let [left, right] =
        ["while x > 0 do x := x + 1", "while x > 0 do skip"].map(|text| crate::pairs::program(imp, text));
    let verdict = crate::prover(imp).equiv(&left, &right).unwrap().to_string();
    assert!(verdict.ends_with("[invariant: at each iteration, x > 0, x@new > 0]"), "{verdict}");
}

#[test]
fn without_trials_there_is_no_witness() {
    let imp = crate::pairs::language("imp");
    let [left, right] = ["x := 1", "x := 2"].map(|text| crate::pairs::program(imp, text));
    let verdict = crate::prover(imp).bounds(tight_bounds().with_max_trials(0)).equiv(&left, &right).unwrap();
    assert_eq!(verdict.name(), "unknown");
}
