//! Proving two terms equivalent by walking down both, and deciding the smallest parts in which they differ.

use super::inquiry::{Inquiry, Rewrite};
use crate::equiv::Reached;
use crate::equiv::trusted::rename::{RENAME, renamed_like};
use crate::equiv::trusted::symbolic::binds;
use crate::equiv::trusted::terms::Term;
use rustc_hash::FxHashSet;
use sos_core::__private::guard;
use sos_core::description::Operation;

/// How many commands at the start of each sequence are compared as a group, in the order tried.
const GROUPS: [(usize, usize); 12] =
    [(1, 1), (1, 0), (0, 1), (2, 1), (1, 2), (2, 2), (2, 0), (0, 2), (3, 1), (1, 3), (3, 2), (2, 3)];

/// One step is preferred to more than this many.
const MAX_STEPS: usize = 24;

struct Direct<'a> {
    inquiry: &'a mut Inquiry,
    failed: FxHashSet<(Term, Term)>,
}

/// The steps from `a` to `b`, if no declared law is needed.
pub(crate) fn prove(inquiry: &mut Inquiry, a: Term, b: Term) -> Option<Vec<Rewrite>> {
    Direct { inquiry, failed: FxHashSet::default() }.prove(a, b)
}

impl Direct<'_> {
    fn prove(&mut self, a: Term, b: Term) -> Option<Vec<Rewrite>> {
        if a == b {
            return Some(Vec::new());
        }
        if self.failed.contains(&(a, b)) || !self.inquiry.spend(1) {
            return None;
        }
        let steps = guard(|| {
            let piecewise = self.by_children(a, b).or_else(|| self.by_renaming(a, b)).or_else(|| self.by_groups(a, b));
            match piecewise {
                Some(steps) if steps.len() <= MAX_STEPS => Some(steps),
                long => self.at_once(a, b).or(long),
            }
        });
        if steps.is_none() {
            self.failed.insert((a, b));
        }
        steps
    }

    fn at_once(&mut self, a: Term, b: Term) -> Option<Vec<Rewrite>> {
        if a == b {
            return Some(Vec::new());
        }
        self.inquiry.spend(1).then(|| self.inquiry.decide(a, b))?.map(|law| vec![Rewrite::at_root(law, b)])
    }

    fn by_children(&mut self, a: Term, b: Term) -> Option<Vec<Rewrite>> {
        let terms = &self.inquiry.terms;
        let (left, right) = (terms.children(a), terms.children(b));
        if terms.op(a) != terms.op(b) || left.len() != right.len() {
            return None;
        }
        let mut steps = Vec::new();
        for (index, (a, b)) in left.into_iter().zip(right).enumerate() {
            let inner = self.prove(a, b)?;
            self.inquiry.spend(inner.iter().map(|step| step.place.len() as u64 / 16).sum());
            steps.extend(inner.into_iter().map(|step| step.below(&[index])));
        }
        let constructor = self.inquiry.terms.constructor(a);
        let is_inspected = steps.iter().any(|step| self.inquiry.congruence.is_inspected(constructor, step.place[0]));
        if is_inspected && !self.inquiry.permits(a, &steps) {
            self.inquiry.note(Reached::Inspected(constructor?));
            return None;
        }
        Some(steps)
    }

    fn by_renaming(&mut self, a: Term, b: Term) -> Option<Vec<Rewrite>> {
        if !self.inquiry.terms.constructor(a).is_some_and(binds) || !self.inquiry.may_rename(a) {
            return None;
        }
        let terms = &mut self.inquiry.terms;
        let size = terms.size(a);
        let (steps, renamed) = if let Some(renamed) = renamed_like(terms, a, b) {
            ([vec![Rewrite::at_root(RENAME, renamed)], self.prove(renamed, b)?], renamed)
        } else {
            let renamed = renamed_like(terms, b, a)?;
            ([self.prove(a, renamed)?, vec![Rewrite::at_root(RENAME, b)]], renamed)
        };
        self.inquiry.spend(size + self.inquiry.terms.size(renamed));
        Some(steps.concat())
    }

    /// Finds groups of commands with which the two sequences start alike, and goes on with the rest.
    fn by_groups(&mut self, a: Term, b: Term) -> Option<Vec<Rewrite>> {
        let [left, right] = [a, b].map(|term| self.inquiry.roles.commands(&self.inquiry.terms, term));
        if left.len() + right.len() < 6 || !self.inquiry.spend((left.len() + right.len()) as u64) {
            return None;
        }
        let (i, j) = GROUPS.into_iter().filter(|&(i, j)| i < left.len() && j < right.len()).find(|&(i, j)| {
            let groups = self.sequence(&left[..i]).zip(self.sequence(&right[..j]));
            groups.is_some_and(|(a, b)| self.at_once(a, b).is_some())
        })?;
        let (rest, wanted) = (self.sequence(&left[i..])?, self.sequence(&right[j..])?);
        let (begun, ended) = (self.sequence(&[&right[..j], &left[i..]].concat())?, self.sequence(&right)?);
        if begun == a && j == 0 {
            return None;
        }
        let place = self.inquiry.roles.place_of(Operation::Sequence, 1)?.repeat(j);
        let later = self.prove(rest, wanted)?.into_iter().map(|step| step.below(&place)).collect();
        let steps = [self.at_once(a, begun)?, later, self.at_once(ended, b)?].concat();
        Some(steps).filter(|steps| self.inquiry.permits(a, steps))
    }

    fn sequence(&mut self, commands: &[Term]) -> Option<Term> {
        self.inquiry.roles.sequence(&mut self.inquiry.terms, commands)
    }
}
