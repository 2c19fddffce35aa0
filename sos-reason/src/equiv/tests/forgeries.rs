//! The checker refuses arguments that have been altered, or that go round in a circle.

use crate::equiv::trusted::arithmetic::{Claim, Poly};
use crate::equiv::trusted::certificate::{Certificate, Way};
use crate::equiv::trusted::induction::{Argument, Lemma, Move};
use crate::equiv::{Flaw, Proof, Prover, Verdict};
use sos_core::syntax::Reader;
use sos_core::{Limits, Program};
use std::sync::Arc;

sos_core::language! {
    pub mod counting;

    sort Cmd {
        Add(x: Name, n: Int) = "{x} += {n}",
        Move(x: Name, y: Name) = "move {x} to {y}",
        #[prefix(3)] While(x: Name, c: Cmd) = "while {x} do {c}",
        /// It does `c` on the way down and `d` on the way back, so that it is no loop.
        #[prefix(3)] Around(x: Name, c: Cmd, d: Cmd) = "down {x} by {c} then {d}",
        #[right(1)] Seq(c: Cmd, d: Cmd) = "{c}; {d}",
    }

    type Store = Total<Name, Int>;

    judgment exec(c: Cmd, s: Store) -> Store {
        --- add
        exec(Add(x, n), s) => s[x -> s[x] + n];

        --- move
        exec(Move(x, y), s) => if s[x] > 0 { s[y -> s[y] + s[x], x -> 0] } else { s };

        exec(c, s) => s1,  exec(d, s1) => s2
        --- seq
        exec(Seq(c, d), s) => s2;

        if s[x] > 0,  exec(c, s) => s1,  exec(While(x, c), s1) => s2
        --- while_again
        exec(While(x, c), s) => s2;

        if s[x] <= 0
        --- while_done
        exec(While(x, c), s) => s;

        if s[x] > 0,  exec(c, s) => s1,  exec(Around(x, c, d), s1) => s2,  exec(d, s2) => s3
        --- around_again
        exec(Around(x, c, d), s) => s3;

        if s[x] <= 0
        --- around_done
        exec(Around(x, c, d), s) => s;
    }

    semantics big(c: Cmd, s: Store) { run exec(c, s); final s1 => { store: s1 }; }
}

const LOOP: [&str; 2] = ["while x do (x += -1; y += 1)", "move x to y"];
const RECURSION: [&str; 2] = ["down x by x += -1 then y += 1", "down x by (x += -1; y += 2) then y += -1"];

fn program(text: &str) -> Program {
    Reader::new(&counting::LANGUAGE).program(text).unwrap()
}

fn prove([left, right]: [&str; 2]) -> (Prover, Proof) {
    let prover = Prover::new(&counting::LANGUAGE).unwrap().limits(Limits::default().with_timeout(None));
    let Ok(Verdict::Equivalent(proof)) = prover.equiv(&program(left), &program(right)) else { panic!("no proof") };
    assert!(proof.steps.len() == 1 && prover.verify(&proof).is_ok());
    (prover, proof)
}

fn altered(proof: &Proof, alter: impl FnOnce(&mut Certificate)) -> Proof {
    let mut proof = proof.clone();
    alter(Arc::make_mut(proof.steps[0].certificate.as_mut().unwrap()));
    proof
}

/// The alteration is made to the argument in each direction in turn, and must be refused in at least one.
fn is_refused(pair: [&str; 2], alter: impl Fn(&mut Argument)) -> bool {
    let (prover, proof) = prove(pair);
    let flaw = |direction: usize| prover.verify(&altered(&proof, |it| alter(&mut it.arguments[direction]))).err();
    [0, 1].into_iter().filter_map(flaw).any(|rejection| rejection.flaw == Flaw::Unjustified)
}

#[test]
fn every_move_is_needed() {
    for pair in [LOOP, RECURSION] {
        let (prover, proof) = prove(pair);
        let argument = &proof.steps[0].certificate.as_ref().unwrap().arguments[0];
        for (lemma, own) in argument.lemmas.iter().enumerate() {
            for index in 0..own.moves.len() {
                let forged = altered(&proof, |it| drop(it.arguments[0].lemmas[lemma].moves.remove(index)));
                assert!(prover.verify(&forged).is_err(), "{pair:?}: lemma {lemma}, move {index}");
            }
        }
        assert!(is_refused(pair, |argument| argument.moves.clear()));
        assert!(prover.verify(&altered(&proof, |it| drop(it.arguments.pop()))).is_err());
    }
}

#[test]
fn an_invariant_must_be_neither_weaker_nor_stronger() {
    assert!(!is_refused(LOOP, |_| {}));
    assert!(is_refused(LOOP, |argument| argument.lemmas.iter_mut().for_each(|it| it.statement.claims.clear())));
    // Anything follows from a false invariant, but it holds nowhere.
    assert!(is_refused(LOOP, |argument| {
        for lemma in &mut argument.lemmas {
            lemma.statement.claims.push(Claim::zero(Poly::constant(1)));
            lemma.moves.clear();
        }
    }));
}

#[test]
fn a_lemma_cannot_prove_itself() {
    let circular = |argument: &mut Argument| argument.lemmas[0].moves = vec![Move::Lemma { lemma: 0, right: Some(0) }];
    assert!(is_refused(LOOP, circular));
    assert!(is_refused(RECURSION, |argument| argument.lemmas[0].moves.insert(0, Move::Summarise(0))));
}

#[test]
fn a_rank_must_fall_and_stay_above_zero() {
    let each_part = |change: fn(&Poly) -> Poly| {
        move |argument: &mut Argument| {
            argument
                .lemmas
                .iter_mut()
                .flat_map(|lemma: &mut Lemma| &mut lemma.rank)
                .for_each(|part| *part = change(part));
        }
    };
    assert!(is_refused(LOOP, each_part(|_| Poly::default())));
    assert!(is_refused(LOOP, each_part(Poly::negated)));
    assert!(is_refused(LOOP, each_part(|part| part.offset(-1000))));
}

#[test]
fn an_induction_hypothesis_must_be_proved() {
    assert!(!is_refused(RECURSION, |_| {}));
    assert!(is_refused(RECURSION, |argument| argument.relations.fill(None)));
    assert!(is_refused(RECURSION, |argument| argument.relations.iter_mut().flatten().for_each(|it| it.claims.clear())));
}

#[test]
fn an_argument_does_not_fit_a_near_miss() {
    let misses = [
        (LOOP, "while x do (x += -1; y += 2)"),
        (LOOP, "while x do (x += -2; y += 1)"),
        (LOOP, "while x do (x += 1; y += -1)"),
        (RECURSION, "down x by x += -1 then y += 2"),
    ];
    for (pair, miss) in misses {
        let (prover, mut proof) = prove(pair);
        proof.start = program(miss).phrase;
        assert!(prover.verify(&proof).is_err(), "{miss}");
    }
}

#[test]
fn a_proof_about_programs_says_nothing_of_contexts() {
    let (prover, proof) = prove(LOOP);
    assert!(prover.verify(&altered(&proof, |certificate| certificate.way = Way::AsPrograms)).is_err());
    assert!(prover.verify(&altered(&proof, |certificate| certificate.way = Way::Route(7))).is_err());
}
