//! Looking for a smaller equivalent term.

use super::proposals::Proposals;
use super::saturate::{self, Extent};
use super::screen::Screen;
use super::shorten::trail;
use crate::equiv::trusted::terms::Term;
use crate::equiv::trusted::theory::{Rewrite, Theory};
use sos_core::description::Part;

/// Saturation with the full extent is slow where it does not end, so it is run only this often.
const FULL_SATURATIONS: usize = 2;

/// The steps to the lightest term found. Laws come before the parts that decide whole commands, as they say more.
pub(crate) fn simplify(theory: &mut Theory, start: Term, [brief, full]: [Extent; 2], screen: &Screen) -> Vec<Rewrite> {
    let mut search = Search { theory, screen, term: start, steps: Vec::new() };
    let mut full_saturations = 0..FULL_SATURATIONS;
    for _ in 0..full.rounds {
        let before = search.term;
        search.replace_parts(false);
        search.apply_laws(brief);
        search.replace_parts(true);
        if search.term == before && full_saturations.next().is_some() {
            search.apply_laws(full);
        }
        if search.term == before || !search.theory.has_time() {
            break;
        }
    }
    search.steps
}

struct Search<'a> {
    theory: &'a mut Theory,
    screen: &'a Screen,
    term: Term,
    steps: Vec<Rewrite>,
}

impl Search<'_> {
    fn take(&mut self, steps: Vec<Rewrite>) {
        self.term = trail(self.theory, self.term, &steps).pop().unwrap_or(self.term);
        self.steps.extend(steps);
    }

    fn apply_laws(&mut self, extent: Extent) {
        let steps = saturate::lighten(self.theory, self.term, extent);
        self.take(steps.unwrap_or_default());
    }

    /// Goes over the term, outermost first, replacing each part by the lightest proposal that is equivalent to it.
    /// With `in_context`, commands are replaced too, and it is enough if the whole program stays equivalent.
    fn replace_parts(&mut self, in_context: bool) {
        let mut pending = vec![Vec::new()];
        while let Some(place) = pending.pop().filter(|place| self.theory.spend(place.len() as u64)) {
            while let Some(step) = self.improvement(&place, in_context) {
                self.take(vec![step]);
            }
            let children =
                self.theory.terms.at(self.term, &place).map_or(0, |part| self.theory.terms.children(part).len());
            pending.extend((0..children).rev().map(|index| [&place[..], &[index]].concat()));
        }
    }

    fn improvement(&mut self, place: &[usize], in_context: bool) -> Option<Rewrite> {
        let part = self.theory.terms.at(self.term, place)?;
        let mut candidates = self.candidates(part, in_context);
        candidates.retain(|&candidate| !in_context || self.passes_screen(place, candidate));
        let Theory { terms, roles, .. } = &*self.theory;
        let is_decidable =
            |depth: &usize| terms.at(self.term, &place[..*depth]).is_some_and(|it| roles.part(terms, it).is_some());
        let outermost = (0..place.len()).filter(|_| in_context && !candidates.is_empty()).find(is_decidable);
        [place.len()].into_iter().chain(outermost).find_map(|depth| {
            let (above, below) = place.split_at(depth);
            let old = self.theory.terms.at(self.term, above)?;
            candidates.iter().find_map(|&candidate| {
                let new = self.theory.terms.replace(old, below, candidate);
                if self.theory.congruence.obstacle(&self.theory.terms, self.term, above, new).is_some() {
                    return None;
                }
                let reason = self.theory.spend(1).then(|| self.theory.decide(old, new))??;
                Some(Rewrite::at_root(reason.law, new).below(above))
            })
        })
    }

    fn passes_screen(&mut self, place: &[usize], candidate: Term) -> bool {
        const WORK_PER_NODE: u64 = 8;
        if self.screen.is_empty() {
            return true;
        }
        let whole = self.theory.terms.replace(self.term, place, candidate);
        self.theory.spend(WORK_PER_NODE * self.theory.terms.size(whole))
            && !self.screen.rules_out(&self.theory.terms.export(whole))
    }

    fn candidates(&mut self, part: Term, with_commands: bool) -> Vec<Term> {
        let Theory { terms, roles, operators, .. } = &mut *self.theory;
        let scope = if with_commands { self.term } else { part };
        let is_wanted = roles.part(terms, part).is_some_and(|kind| with_commands || kind != Part::Commands);
        let mut found = if is_wanted { Proposals::new(roles, terms, scope).of(part) } else { Vec::new() };
        if let Some(operator) = operators.iter().find(|operator| operator.heads(terms, part)) {
            let operands = operator.operands(terms, part);
            found.extend(operator.join(terms, &operands));
        }
        found.retain(|&candidate| terms.weight(candidate) < terms.weight(part));
        let work = if is_wanted { 4 * terms.size(scope) } else { 1 };
        self.theory.spend(work);
        found
    }
}
