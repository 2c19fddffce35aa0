//! The checker refuses what does not follow.

use crate::pairs::{language, program};
use sos::equiv::{Flaw, Proof, Prover, Verdict};

fn prove(name: &str, left: &str, right: &str) -> (Prover, Proof) {
    let (language, prover) = (language(name), crate::prover(language(name)));
    match prover.equiv(&program(language, left), &program(language, right)).unwrap() {
        Verdict::Equivalent(proof) => (prover, proof),
        verdict => panic!("{verdict}"),
    }
}

/// Proves a pair in one step by `law`, then puts another pair in its place.
fn forged(name: &str, law: &str, honest: [&str; 2], dishonest: [&str; 2]) -> Option<Flaw> {
    let (prover, mut proof) = prove(name, honest[0], honest[1]);
    assert_eq!(proof.steps.iter().map(|step| step.law).collect::<Vec<_>>(), [law]);
    [proof.start, proof.steps[0].term] = dishonest.map(|text| program(language(name), text).phrase);
    prover.verify(&proof).err().map(|rejection| rejection.flaw)
}

#[test]
fn an_altered_step_is_rejected() {
    let (prover, proof) = prove("imp", "skip; (if true then $c else $d); skip", "$c");
    assert!(proof.steps.len() >= 3 && prover.verify(&proof).is_ok());
    for index in 0..proof.steps.len() {
        let altered = |alter: &dyn Fn(&mut sos::equiv::Step)| {
            let mut proof = proof.clone();
            alter(&mut proof.steps[index]);
            prover.verify(&proof).err().map(|rejection| rejection.step)
        };
        assert_eq!(altered(&|step| step.term = program(language("imp"), "$d").phrase), Some(index));
        assert_eq!(altered(&|step| step.law = "unfold"), Some(index));
        assert_eq!(altered(&|step| step.law = "no_such_law"), Some(index));
        assert_eq!(altered(&|step| step.reversed ^= true), Some(index));
        assert_eq!(altered(&|step| step.place.push(7)), Some(index));
    }
}

#[test]
fn a_change_outside_the_marked_place_is_rejected() {
    let honest = ["while $b do (skip; $c)", "while $b do $c"];
    assert_eq!(forged("imp", "skip_left", honest, [honest[0], "while true do $c"]), Some(Flaw::WrongPlace));
}

#[test]
fn a_false_side_condition_is_rejected() {
    let honest = ["x := y; x := 2", "x := 2"];
    assert_eq!(forged("imp", "dead_store", honest, ["x := z; x := 3", "x := 3"]), None);
    for dishonest in [["x := 1 / y; x := 2", "x := 2"], ["x := y; x := x", "x := x"], ["x := $a; x := 2", "x := 2"]] {
        assert_eq!(forged("imp", "dead_store", honest, dishonest), Some(Flaw::Unjustified));
    }
    let honest = [r"(\x. skip) 1", "skip"];
    assert_eq!(forged("lfp-cbv", "beta", honest, [r"(\x. skip) !@l", "skip"]), Some(Flaw::Unjustified));
}

#[test]
fn decision_procedures_are_run_again() {
    let forgeries = [
        ("imp", "arithmetic", ["x := y + y", "x := 2 * y"], "x := 3 * y"),
        ("imp", "effect", ["x := y; y := x", "x := y"], "y := x"),
        ("imp", "invariant", ["while x > 0 do x := x - 1", "if x > 0 then x := 0"], "x := 0"),
        ("lfp", "rename", [r"\x. x y", r"\z. z y"], r"\y. y y"),
        ("lcp", "bisimulation", ["tau.0 | tau.0", "tau.tau.0"], "tau.0"),
    ];
    for (name, law, honest, dishonest) in forgeries {
        assert_eq!(forged(name, law, honest, [honest[0], dishonest]), Some(Flaw::Unjustified), "{law}");
    }
}

#[test]
fn a_binder_over_a_metavariable_is_not_renamed() {
    assert_eq!(forged("lfp", "rename", [r"\x. z", r"\y. z"], [r"\x. $m", r"\y. $m"]), Some(Flaw::Unjustified));
}
