//! From the steps that a search has found to a proof that the checker accepts.

use super::inquiry::{CERTIFIED, Inquiry, Rewrite};
use super::shorten;
use crate::equiv::trusted::certificate::Certificate;
use crate::equiv::trusted::checker::{BY_THE_RULES, replay};
use crate::equiv::trusted::rearrange::{REARRANGE, laws_between};
use crate::equiv::trusted::terms::Term;
use crate::equiv::{Flaw, Proof, Reached, Step};
use sos_core::description::Part;
use std::sync::Arc;

/// The terms of a proof may have so many times the nodes allowed, in all.
const PROOF_SIZE: u64 = 100;

/// Fills a proof that has only its start with these steps, if they lead to `end` and the checker accepts them.
pub(crate) fn assemble(inquiry: &mut Inquiry, mut proof: Proof, end: Option<Term>, steps: &[Rewrite]) -> Option<Proof> {
    let start = inquiry.import(&proof.start)?;
    if inquiry.terms.size(start).saturating_mul(steps.len() as u64)
        > PROOF_SIZE.saturating_mul(inquiry.bounds.max_nodes as u64)
    {
        inquiry.note(Reached::Nodes);
        return None;
    }
    let steps = shorten::shorten(inquiry, start, steps);
    let trail = shorten::trail(inquiry, start, &steps);
    if end.is_some_and(|end| trail.last() != Some(&end)) {
        inquiry.note(Reached::Rejected);
        return None;
    }
    let mut assumed = Vec::new();
    for (Rewrite { law, reversed, place, to }, terms) in steps.into_iter().zip(trail.windows(2)) {
        let old = inquiry.terms.at(terms[0], &place)?;
        let mut step = Step { reversed, place, ..Step::new(law, inquiry.terms.export(terms[1])) };
        support(inquiry, &mut proof, &mut step, if reversed { [to, old] } else { [old, to] }, &mut assumed);
        proof.steps.push(step);
    }
    checked(inquiry, proof)
}

/// The proof with what it assumes, if the checker accepts it.
pub(crate) fn checked(inquiry: &mut Inquiry, mut proof: Proof) -> Option<Proof> {
    let assumed =
        replay(&inquiry.knowledge.analysis, &proof, inquiry.bounds, &inquiry.meter).inspect_err(|rejection| {
            inquiry.note(match rejection.flaw {
                Flaw::Unchecked(limit) => Reached::Limit(limit),
                Flaw::TooLarge => Reached::Nodes,
                _ => Reached::Rejected,
            });
        });
    for assumption in assumed.ok()?.concat() {
        proof.assumes.extend((!proof.assumes.contains(&assumption)).then_some(assumption));
    }
    Some(proof)
}

/// Gives a step what is known to justify it. `assumed` has the laws for which some instance has no proof.
fn support(inquiry: &mut Inquiry, proof: &mut Proof, step: &mut Step, pair: [Term; 2], assumed: &mut Vec<usize>) {
    let knowledge = inquiry.knowledge.clone();
    let mut cite = |law: usize| {
        let is_new = proof.laws.iter().all(|entry| entry.0 != law);
        proof.laws.extend(knowledge.proof(law).filter(|_| is_new).map(|certificate| (law, certificate.clone())));
    };
    if step.law == CERTIFIED {
        step.certificate = inquiry.by_the_rules(pair);
        step.law = name(inquiry, pair, step.certificate.as_ref());
    } else if step.law == REARRANGE {
        let laws = laws_between(&inquiry.operators, &inquiry.congruence, &mut inquiry.terms, pair).unwrap_or_default();
        let names: Vec<&str> = laws.iter().map(|law| knowledge.analysis.rules.laws.equations[*law].name).collect();
        step.note = Some(format!("by {}", names.join(", ")));
        laws.into_iter().for_each(cite);
    } else if let Some(law) = inquiry.equations.iter().find(|it| it.law.name == step.law).map(|it| it.index) {
        if !knowledge.is_proved(law) && !assumed.contains(&law) {
            // The law is only tested, but this instance of it may follow from the rules alone.
            let (may_assume, reached) = (std::mem::take(&mut inquiry.may_assume), inquiry.reached);
            step.certificate = inquiry.by_the_rules(pair);
            (inquiry.may_assume, inquiry.reached) = (may_assume, reached);
            assumed.extend(step.certificate.is_none().then_some(law));
        }
        if step.certificate.is_none() {
            cite(law);
        }
    }
}

/// What a step by the rules is called.
pub(crate) fn name(inquiry: &Inquiry, pair: [Term; 2], certificate: Option<&Arc<Certificate>>) -> &'static str {
    let [arithmetic, tests, effect, invariant, rules] = BY_THE_RULES;
    let has_lemma = certificate.is_some_and(|it| it.arguments.iter().any(|argument| !argument.lemmas.is_empty()));
    match pair.iter().find_map(|term| inquiry.roles.part(&inquiry.terms, *term)) {
        Some(Part::Arithmetic) => arithmetic,
        Some(Part::Tests) => tests,
        _ if has_lemma => invariant,
        Some(_) => effect,
        None => rules,
    }
}
