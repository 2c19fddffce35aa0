//! Proving and refuting equivalence.

#![allow(mixed_script_confusables)]

mod checker;
mod congruence;
mod false_laws;
mod from_rules;
mod mutants;
mod oracle;
mod pairs;
mod prying;
mod queries;
mod soundness;
mod traps;

use sos::equiv::{Prover, Verdict};

/// A verdict must not depend on how busy the machine is.
fn untimed() -> sos::Limits {
    sos::Limits::default().with_timeout(None)
}

fn prover(language: &'static sos::Language) -> Prover {
    Prover::new(language).unwrap().limits(untimed())
}

fn decide_all(file: &'static str) {
    let mut wrong = Vec::new();
    for pair in pairs::read(file) {
        let prover = prover(pair.language);
        // A pair that stays open would use up every bound, which takes long in a debug build.
        let prover = if pair.is_open { prover.bounds(queries::tight_bounds()) } else { prover };
        let verdict = prover.equiv(&pair.programs[0], &pair.programs[1]).unwrap();
        let is_backed = match &verdict {
            Verdict::Equivalent(proof) => {
                let may_assume = pair.language.laws.is_some() && !["imp", "while"].contains(&pair.name);
                (may_assume || proof.assumes.is_empty())
                    && prover.verify(proof).is_ok()
                    && proof.end().to_string() == pair.programs[1].phrase.to_string()
            }
            Verdict::Different(witness) => oracle::replays(pair.language, witness),
            Verdict::Unknown(_) => true,
        };
        if !is_backed || !(verdict.name() == pair.truth || (pair.is_open && verdict.name() == "unknown")) {
            wrong.push(format!("{}: {verdict}", pair.title));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn basics() {
    decide_all(pairs::BASICS);
}

#[test]
fn exercises() {
    decide_all(pairs::EXERCISES);
}

#[test]
fn languages_without_laws() {
    decide_all(pairs::RULES);
}

#[test]
fn recursion_endless_runs_and_closed_forms() {
    decide_all(pairs::INDUCTIONS);
}
