//! Reducing two terms as far as they go, before comparing them. An e-graph would try every order of the reductions.

use super::direct;
use super::inquiry::{Inquiry, Rewrite};
use crate::equiv::trusted::terms::Term;
use rustc_hash::FxHashSet;

/// How many reductions are made for each round that saturation is allowed.
const STEPS_PER_ITERATION: usize = 100;
/// A reduction copies its term several times.
const WORK_PER_NODE: u64 = 2;

/// The steps from `a` to `b` by way of their normal forms, under the laws that substitute.
pub(crate) fn prove(inquiry: &mut Inquiry, a: Term, b: Term) -> Option<Vec<Rewrite>> {
    let (down, _, low) = reduce(inquiry, a)?;
    let (_, up, other_low) = reduce(inquiry, b)?;
    if down.is_empty() && up.is_empty() {
        return None;
    }
    let across = direct::prove(inquiry, low, other_low)?;
    Some(down.into_iter().chain(across).chain(up.into_iter().rev()).collect())
}

/// The leftmost outermost reductions of a term, each of them backwards, and the normal form.
fn reduce(inquiry: &mut Inquiry, mut term: Term) -> Option<(Vec<Rewrite>, Vec<Rewrite>, Term)> {
    let (mut forwards, mut backwards) = (Vec::new(), Vec::new());
    let (mut seen, mut normal) = (FxHashSet::default(), FxHashSet::default());
    let mut work_left = inquiry.allowance() / WORK_PER_NODE;
    while let Some((step, redex)) = first_redex(inquiry, term, &mut normal) {
        let size = inquiry.terms.size(term);
        work_left = work_left.checked_sub(size)?;
        let is_too_long = forwards.len() >= inquiry.bounds.max_iterations.saturating_mul(STEPS_PER_ITERATION);
        if is_too_long || size > inquiry.bounds.max_nodes as u64 || !seen.insert(term) || !inquiry.spend(size) {
            return None;
        }
        if !inquiry.permits(term, std::slice::from_ref(&step)) {
            break;
        }
        term = inquiry.terms.replace(term, &step.place, step.to);
        backwards.push(Rewrite { reversed: true, to: redex, ..step.clone() });
        forwards.push(step);
    }
    Some((forwards, backwards, term))
}

/// `tried` has the terms that are known to be no redex.
fn first_redex(inquiry: &mut Inquiry, term: Term, tried: &mut FxHashSet<Term>) -> Option<(Rewrite, Term)> {
    let Inquiry { terms, equations, definitions, .. } = inquiry;
    let reducing: Vec<_> = equations.iter().filter(|it| !it.right.can_match() && !it.is_too_costly()).collect();
    let (mut pending, mut place) = (vec![(term, 0, 0)], Vec::new());
    while let Some((part, depth, index)) = pending.pop().filter(|_| !reducing.is_empty()) {
        place.truncate(depth.max(1) - 1);
        place.extend((depth > 0).then_some(index));
        for equation in reducing.iter().filter(|_| !tried.contains(&part)) {
            if let Some(to) = equation.apply(terms, part, definitions).pop() {
                return Some((Rewrite::at_root(equation.law.name, to).below(&place), part));
            }
        }
        tried.insert(part);
        pending
            .extend(terms.children(part).into_iter().enumerate().rev().map(|(index, child)| (child, depth + 1, index)));
    }
    None
}
