//! Looking for a smaller equivalent term.

use super::guesses::guesses;
use super::inquiry::{Inquiry, Rewrite};
use super::proposals::Proposals;
use super::saturate::{self, Extent};
use super::screen::Screen;
use super::shorten::trail;
use crate::equiv::trusted::terms::Term;
use sos_core::description::Part;

/// Saturation with the full extent is slow where it does not end, so it is run only this often.
const FULL_SATURATIONS: usize = 2;

/// The steps to the lightest term found. Laws come before the parts that decide whole commands, as they say more.
pub(crate) fn simplify(inquiry: &mut Inquiry, start: Term, screen: &Screen) -> Vec<Rewrite> {
    let (brief, full) = (Extent::brief(inquiry.bounds), Extent::full(inquiry.bounds));
    let mut search = Search { inquiry, screen, term: start, steps: Vec::new() };
    let mut full_saturations = 0..FULL_SATURATIONS;
    for _ in 0..full.rounds {
        let before = search.term;
        search.replace_parts(false);
        search.apply_laws(brief);
        search.replace_parts(true);
        if search.term == before && full_saturations.next().is_some() {
            search.apply_laws(full);
        }
        if search.term == before || !search.inquiry.has_time() {
            break;
        }
    }
    search.steps
}

struct Search<'a> {
    inquiry: &'a mut Inquiry,
    screen: &'a Screen,
    term: Term,
    steps: Vec<Rewrite>,
}

impl Search<'_> {
    fn take(&mut self, steps: Vec<Rewrite>) {
        self.term = trail(self.inquiry, self.term, &steps).pop().unwrap_or(self.term);
        self.steps.extend(steps);
    }

    fn apply_laws(&mut self, extent: Extent) {
        let steps = saturate::lighten(self.inquiry, self.term, extent);
        self.take(steps.unwrap_or_default());
    }

    /// Goes over the term, outermost first, replacing each part by the lightest proposal that is equivalent to it.
    /// With `in_context`, commands are replaced too, and it is enough if the whole program stays equivalent.
    fn replace_parts(&mut self, in_context: bool) {
        let mut pending = vec![Vec::new()];
        while let Some(place) = pending.pop().filter(|place| self.inquiry.spend(place.len() as u64)) {
            while let Some(step) = self.improvement(&place, in_context) {
                self.take(vec![step]);
            }
            let children =
                self.inquiry.terms.at(self.term, &place).map_or(0, |part| self.inquiry.terms.children(part).len());
            pending.extend((0..children).rev().map(|index| [&place[..], &[index]].concat()));
        }
    }

    fn improvement(&mut self, place: &[usize], in_context: bool) -> Option<Rewrite> {
        let part = self.inquiry.terms.at(self.term, place)?;
        let mut candidates = self.candidates(part, in_context);
        candidates.retain(|&candidate| self.passes_screen(place, candidate));
        let Inquiry { terms, roles, .. } = &*self.inquiry;
        let is_decidable =
            |depth: &usize| terms.at(self.term, &place[..*depth]).is_some_and(|it| roles.part(terms, it).is_some());
        let outermost = (0..place.len()).filter(|_| in_context && !candidates.is_empty()).find(is_decidable);
        [place.len()].into_iter().chain(outermost).find_map(|depth| {
            let (above, below) = place.split_at(depth);
            let old = self.inquiry.terms.at(self.term, above)?;
            candidates.iter().find_map(|&candidate| {
                let new = self.inquiry.terms.replace(old, below, candidate);
                if self.inquiry.congruence.obstacle(&self.inquiry.terms, self.term, above, new).is_some() {
                    return None;
                }
                // Most candidates are not equivalent, so each gets little of the work.
                let law = self.inquiry.spend(1).then(|| self.inquiry.briefly(|inquiry| inquiry.decide(old, new)))??;
                Some(Rewrite::at_root(law, new).below(above))
            })
        })
    }

    fn passes_screen(&mut self, place: &[usize], candidate: Term) -> bool {
        const WORK_PER_NODE: u64 = 8;
        if self.screen.is_empty() {
            return true;
        }
        let whole = self.inquiry.terms.replace(self.term, place, candidate);
        self.inquiry.spend(WORK_PER_NODE * self.inquiry.terms.size(whole))
            && !self.screen.rules_out(&self.inquiry.terms.export(whole))
    }

    fn candidates(&mut self, part: Term, with_commands: bool) -> Vec<Term> {
        let has_no_role = self.inquiry.roles.part(&self.inquiry.terms, part).is_none();
        let guessed = if has_no_role && !with_commands { guesses(self.inquiry, part) } else { Vec::new() };
        let Inquiry { terms, roles, operators, .. } = &mut *self.inquiry;
        let scope = if with_commands { self.term } else { part };
        let is_wanted = roles.part(terms, part).is_some_and(|kind| with_commands || kind != Part::Commands);
        let mut found = if is_wanted { Proposals::new(roles, terms, scope).of(part) } else { guessed };
        if let Some(operator) = operators.iter().find(|operator| operator.heads(terms, part)) {
            let operands = operator.operands(terms, part);
            found.extend(operator.join(terms, &operands));
        }
        found.retain(|&candidate| terms.weight(candidate) < terms.weight(part));
        let work = if is_wanted { 4 * terms.size(scope) } else { 1 };
        self.inquiry.spend(work);
        found
    }
}
