//! What is known of the integers in one case.

use super::poly::{Atom, Claim, Poly, Sign};
use super::solver::is_contradictory;
use super::work::{Spent, Work};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Default)]
pub(crate) struct Facts {
    /// Equations solved for a variable, which then occurs in no other fact.
    solved: BTreeMap<u32, Poly>,
    others: Vec<Rc<Fact>>,
    is_absurd: bool,
}

struct Fact {
    claim: Claim,
    /// In order. A fact bears on another only through these.
    variables: Vec<u32>,
}

impl Facts {
    /// Whether the facts were found to contradict each other.
    pub(crate) fn is_absurd(&self) -> bool {
        self.is_absurd
    }

    pub(crate) fn weight(&self) -> u64 {
        (4 * self.solved.len() + self.others.len()) as u64
    }

    pub(crate) fn solved(&self) -> impl Iterator<Item = (u32, &Poly)> {
        self.solved.iter().map(|(variable, value)| (*variable, value))
    }

    pub(crate) fn unsolved(&self) -> impl Iterator<Item = &Claim> {
        self.others.iter().map(|fact| &fact.claim)
    }

    /// An equal polynomial, without the variables that are solved for.
    pub(crate) fn reduce(&self, work: &mut Work, poly: &Poly) -> Result<Poly, Spent> {
        if self.solved.is_empty() {
            return Ok(poly.clone());
        }
        work.substitute(poly, &|variable| self.solved.get(&variable).cloned())
    }

    /// Whether the claim is shown to follow.
    pub(crate) fn entails(&self, work: &mut Work, claim: &Claim) -> Result<bool, Spent> {
        if self.is_absurd {
            return Ok(true);
        }
        let denial = match claim.about(self.reduce(work, &claim.poly)?).opposite().tightened() {
            Ok(denial) => denial,
            Err(is_denied) => return Ok(!is_denied),
        };
        let mut variables = denial.poly.variables();
        let mut claims = vec![denial];
        let mut unrelated: Vec<_> = self.others.iter().collect();
        work.spend(unrelated.len() as u64)?;
        while let Some(index) = unrelated.iter().position(|fact| fact.mentions_one_of(&variables)) {
            work.spend(unrelated.len() as u64)?;
            let fact = unrelated.remove(index);
            variables.extend(&fact.variables);
            variables.sort_unstable();
            variables.dedup();
            claims.push(fact.claim.clone());
        }
        is_contradictory(work, claims)
    }

    pub(crate) fn assume(&mut self, work: &mut Work, claim: &Claim) -> Result<(), Spent> {
        // Two bounds that meet are an equation, and only an equation reaches inside products and quotients.
        let is_tight =
            claim.sign == Sign::NonNegative && self.entails(work, &Claim::non_negative(claim.poly.negated()))?;
        let mut pending = vec![if is_tight { Claim::zero(claim.poly.clone()) } else { claim.clone() }];
        while let Some(claim) = pending.pop() {
            match claim.about(self.reduce(work, &claim.poly)?).tightened() {
                Ok(claim) => self.add(work, claim, &mut pending)?,
                Err(holds) => self.is_absurd |= !holds,
            }
        }
        Ok(())
    }

    /// Adds a reduced claim. Facts that must be reduced again move to `pending`.
    fn add(&mut self, work: &mut Work, claim: Claim, pending: &mut Vec<Claim>) -> Result<(), Spent> {
        work.spend(self.weight())?;
        let Some((variable, value)) = solve(&claim) else {
            if self.unsolved().all(|known| *known != claim) {
                self.others.push(Rc::new(Fact { variables: claim.poly.variables(), claim }));
            }
            return Ok(());
        };
        for fact in std::mem::take(&mut self.others) {
            if fact.mentions_one_of(&[variable]) { pending.push(fact.claim.clone()) } else { self.others.push(fact) }
        }
        for earlier in self.solved.values_mut().filter(|earlier| earlier.mentions(variable)) {
            *earlier = work.substitute(earlier, &|found| (found == variable).then(|| value.clone()))?;
        }
        self.solved.insert(variable, value);
        Ok(())
    }
}

impl Fact {
    fn mentions_one_of(&self, variables: &[u32]) -> bool {
        self.variables.iter().any(|variable| variables.binary_search(variable).is_ok())
    }
}

/// A variable that the claim defines, the newest if there are several, with its value.
fn solve(claim: &Claim) -> Option<(u32, Poly)> {
    if claim.sign != Sign::Zero {
        return None;
    }
    claim.poly.terms().iter().rev().find_map(|(monomial, unit)| {
        let [Atom::Variable(variable)] = monomial[..] else { return None };
        if unit.abs() != 1 {
            return None;
        }
        let value = Poly::variable(variable).minus(&claim.poly.scaled(unit));
        if value.mentions(variable) { None } else { Some((variable, value)) }
    })
}
