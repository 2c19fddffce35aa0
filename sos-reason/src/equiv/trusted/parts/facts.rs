//! What is known on one path through two programs.

use super::algebra::{Algebra, Meaning, Spent};
use super::poly::{Atom, Claim, Poly, Sign};
use super::solver::is_contradictory;
use sos_core::Int;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Default)]
pub(crate) struct Facts {
    /// Equations solved for an atom, which then occurs in no other fact.
    solved: BTreeMap<Atom, Poly>,
    others: Vec<Rc<Fact>>,
    /// Whether the facts were found to contradict each other.
    absurd: bool,
}

struct Fact {
    claim: Claim,
    /// The atoms through which it bears on other facts.
    atoms: Vec<Atom>,
}

impl Facts {
    pub(crate) fn is_absurd(&self) -> bool {
        self.absurd
    }

    pub(crate) fn weight(&self) -> u64 {
        (4 * self.solved.len() + self.others.len()) as u64
    }

    pub(crate) fn solved(&self) -> impl Iterator<Item = (Atom, &Poly)> {
        self.solved.iter().map(|(atom, value)| (*atom, value))
    }

    pub(crate) fn unsolved(&self) -> impl Iterator<Item = &Claim> {
        self.others.iter().map(|fact| &fact.claim)
    }

    /// Polynomials that are 0, besides the solved equations: the other equations, and exact divisions in `values`.
    pub(crate) fn zeros(&self, algebra: &mut Algebra, values: &[Poly]) -> Result<Vec<Poly>, Spent> {
        let mut zeros: Vec<Poly> =
            self.unsolved().filter(|it| it.sign == Sign::Zero).map(|it| it.poly.clone()).collect();
        for value in values.iter().filter(|value| value.terms().len() < 8) {
            for atom in self.reduce(algebra, value)?.atoms() {
                if let Meaning::Quotient(a, b) = &*algebra.meaning(atom)
                    && a.is_always_divisible(b)
                {
                    zeros.push(a.minus(&b.times(&Poly::atom(atom))));
                }
            }
        }
        Ok(zeros)
    }

    /// An equal polynomial, without the atoms that are solved for.
    pub(crate) fn reduce(&self, algebra: &mut Algebra, poly: &Poly) -> Result<Poly, Spent> {
        if self.solved.is_empty() {
            return Ok(poly.clone());
        }
        algebra.rewrite(poly, &|atom, _| self.solved.get(&atom).cloned())
    }

    /// Whether the claim is shown to follow.
    pub(crate) fn entails(&self, algebra: &mut Algebra, claim: &Claim) -> Result<bool, Spent> {
        if self.absurd {
            return Ok(true);
        }
        let denial = match claim.about(self.reduce(algebra, &claim.poly)?).opposite().tightened() {
            Ok(denial) => denial,
            Err(is_denied) => return Ok(!is_denied),
        };
        let mut atoms = algebra.atoms_within(&denial.poly, false)?;
        let (mut claims, mut unrelated) = (vec![denial], self.others.iter().collect::<Vec<_>>());
        while let Some(index) = unrelated.iter().position(|fact| fact.atoms.iter().any(|atom| atoms.contains(atom))) {
            algebra.spend(unrelated.len() as u64)?;
            let fact = unrelated.remove(index);
            atoms.extend(&fact.atoms);
            atoms.sort_unstable();
            atoms.dedup();
            claims.push(fact.claim.clone());
        }
        is_contradictory(algebra, claims)
    }

    pub(crate) fn equates(&self, algebra: &mut Algebra, a: &Poly, b: &Poly) -> Result<bool, Spent> {
        Ok(a == b || self.entails(algebra, &Claim::zero(a.minus(b)))?)
    }

    pub(crate) fn assume(&mut self, algebra: &mut Algebra, claim: &Claim) -> Result<(), Spent> {
        // Two bounds that meet are an equation, and only an equation reaches inside products and quotients.
        let is_tight =
            claim.sign == Sign::NonNegative && self.entails(algebra, &Claim::non_negative(claim.poly.negated()))?;
        let mut pending = vec![if is_tight { Claim::zero(claim.poly.clone()) } else { claim.clone() }];
        while let Some(claim) = pending.pop() {
            match claim.about(self.reduce(algebra, &claim.poly)?).tightened() {
                Ok(claim) => self.add(algebra, claim, &mut pending)?,
                Err(holds) => self.absurd |= !holds,
            }
        }
        Ok(())
    }

    /// Adds a reduced claim. Facts that must be reduced again move to `pending`.
    fn add(&mut self, algebra: &mut Algebra, claim: Claim, pending: &mut Vec<Claim>) -> Result<(), Spent> {
        let Some((atom, value)) = solve(algebra, &claim)? else {
            if self.unsolved().all(|known| *known != claim) {
                let atoms = algebra.atoms_within(&claim.poly, false)?;
                self.others.push(Rc::new(Fact { claim, atoms }));
            }
            return Ok(());
        };
        let mentions = |algebra: &mut Algebra, poly: &Poly| Ok(algebra.atoms_within(poly, true)?.contains(&atom));
        for fact in std::mem::take(&mut self.others) {
            if mentions(algebra, &fact.claim.poly)? { pending.push(fact.claim.clone()) } else { self.others.push(fact) }
        }
        for (known, mut its_value) in std::mem::take(&mut self.solved) {
            if mentions(algebra, &Poly::atom(known))? {
                pending.push(Claim::zero(Poly::atom(known).minus(&its_value)));
                continue;
            }
            if mentions(algebra, &its_value)? {
                its_value = algebra.rewrite(&its_value, &|found, _| (found == atom).then(|| value.clone()))?;
            }
            self.solved.insert(known, its_value);
        }
        self.solved.insert(atom, value);
        Ok(())
    }

    /// Fixes `poly` at a value near 0 that the facts are not seen to rule out.
    pub(crate) fn settle(&mut self, algebra: &mut Algebra, poly: &Poly) -> Result<Option<Int>, Spent> {
        let mut value = self.reduce(algebra, poly)?.as_constant();
        for sign in [Int::new(1), Int::new(-1)] {
            if value.is_none() {
                value = self.least_size(algebra, &poly.scaled(&sign))?.map(|size| size * sign);
            }
        }
        if let Some(value) = &value {
            self.assume(algebra, &Claim::zero(poly.minus(&Poly::constant(value))))?;
        }
        Ok(value)
    }

    /// The least value from 0 up that `poly` may have, by doubling and then halving.
    fn least_size(&self, algebra: &mut Algebra, poly: &Poly) -> Result<Option<Int>, Spent> {
        const MAX_BITS: u64 = 128;
        let mut facts = self.clone();
        if facts.entails(algebra, &Claim::positive(&poly.negated()))? {
            return Ok(None);
        }
        facts.assume(algebra, &Claim::non_negative(poly.clone()))?;
        let mut exceeds = |bound: &Int| facts.entails(algebra, &Claim::positive(&poly.minus(&Poly::constant(bound))));
        let (mut low, mut high) = (Int::new(-1), Int::ZERO);
        while exceeds(&high)? {
            (low, high) = (high.clone(), high * 2 + 1);
            if high.bits() > MAX_BITS {
                return Ok(None);
            }
        }
        while &high - &low > 1 {
            let middle = (&low + &high) / 2;
            if exceeds(&middle)? { low = middle } else { high = middle }
        }
        Ok(Some(high))
    }
}

/// An atom that the claim defines, the newest if there are several, with its value.
fn solve(algebra: &mut Algebra, claim: &Claim) -> Result<Option<(Atom, Poly)>, Spent> {
    if claim.sign != Sign::Zero {
        return Ok(None);
    }
    for (monomial, unit) in claim.poly.terms().iter().rev().filter(|term| term.0.len() == 1 && term.1.abs() == 1) {
        let atom = monomial[0];
        let value = Poly::atom(atom).minus(&claim.poly.scaled(unit));
        // A quotient stays in the facts, where the solver adds what is true of it.
        let is_quotient = matches!(*algebra.meaning(atom), Meaning::Quotient(..));
        if !is_quotient && !algebra.atoms_within(&value, true)?.contains(&atom) {
            return Ok(Some((atom, value)));
        }
    }
    Ok(None)
}
