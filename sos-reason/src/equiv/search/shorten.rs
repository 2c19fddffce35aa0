//! Taking the detours out of a proof.

use super::inquiry::{Inquiry, Rewrite};
use crate::equiv::trusted::terms::Term;
use rustc_hash::FxHashMap;

/// How many steps one law may stand in for.
const REACH: usize = 12;
/// Longer proofs only lose their cycles.
const MAX_SEARCHED: usize = 400;
/// How far above the place where two terms differ a law is tried.
const HEIGHT: usize = 3;

/// The terms that the steps go through, from `start` to the last.
pub(crate) fn trail(inquiry: &mut Inquiry, start: Term, steps: &[Rewrite]) -> Vec<Term> {
    let mut trail = vec![start];
    for step in steps {
        trail.push(inquiry.terms.replace(trail[trail.len() - 1], &step.place, step.to));
    }
    trail
}

pub(crate) fn shorten(inquiry: &mut Inquiry, start: Term, steps: &[Rewrite]) -> Vec<Rewrite> {
    let trail = trail(inquiry, start, steps);
    let last_visit: FxHashMap<Term, usize> = trail.iter().copied().zip(0..).collect();
    let (mut shorter, mut at) = (Vec::new(), last_visit[&start]);
    while at < steps.len() {
        let reach = if steps.len() > MAX_SEARCHED { at } else { steps.len().min(at + REACH) };
        let shortcut = (at + 2..=reach).rev().find_map(|to| Some((one_law(inquiry, trail[at], trail[to])?, to)));
        let (step, to) = shortcut.unwrap_or_else(|| (steps[at].clone(), at + 1));
        shorter.push(step);
        at = last_visit[&trail[to]];
    }
    shorter
}

fn one_law(inquiry: &mut Inquiry, a: Term, b: Term) -> Option<Rewrite> {
    let Inquiry { terms, congruence, equations, definitions, .. } = inquiry;
    let deepest = terms.place_of_difference(a, b);
    (deepest.len().saturating_sub(HEIGHT)..=deepest.len()).rev().find_map(|depth| {
        let place = &deepest[..depth];
        let (from, to) = (terms.at(a, place)?, terms.at(b, place)?);
        if congruence.obstacle(terms, a, place, to).is_some() {
            return None;
        }
        equations.iter().filter(|equation| !equation.is_too_costly()).find_map(|equation| {
            let forward = equation.apply(terms, from, definitions).contains(&to);
            let holds = forward || equation.apply(terms, to, definitions).contains(&from);
            holds.then(|| Rewrite { law: equation.law.name, reversed: !forward, place: place.to_vec(), to })
        })
    })
}
