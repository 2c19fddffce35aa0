//! What holds of two stores each time two programs reach a pair of points.
//!
//! The slots of the left store come first, then those of the right. An invariant starts as "false" and is weakened
//! just enough for each arrival. Its equations are all the linear combinations of some monomials that have been 0
//! every time (Karr's method); its other claims are those of a fixed list that have held every time.

use super::algebra::{Algebra, Meaning, Spent};
use super::code::Code;
use super::facts::Facts;
use super::poly::{Claim, Monomial, Poly, Sign, gcd};
use std::collections::BTreeSet;

#[derive(Clone)]
pub(crate) struct Invariant {
    /// Polynomials that are 0.
    equations: Vec<Poly>,
    claims: Vec<Claim>,
    is_reached: bool,
}

impl Invariant {
    /// Everything that might hold, drawn from what the programs compute and test. `stores` are their own slots.
    pub(crate) fn strongest(algebra: &mut Algebra, codes: &[Code; 2], stores: &[Vec<Poly>; 2]) -> Result<Self, Spent> {
        let mut equations = vec![Poly::constant(1)];
        equations.extend(stores.iter().flatten().cloned());
        let is_slot =
            |monomial: &Monomial| monomial.len() == 1 && matches!(*algebra.meaning(monomial[0]), Meaning::Slot(_));
        let mut computed: Vec<Poly> = codes.iter().flat_map(Code::polynomials).cloned().collect();
        let atoms: BTreeSet<_> = computed.iter().flat_map(Poly::atoms).collect();
        computed.extend(atoms.into_iter().filter_map(|atom| match &*algebra.meaning(atom) {
            Meaning::Quotient(dividend, _) => Some(dividend.clone()),
            _ => None,
        }));
        let computed = computed.iter().flat_map(Poly::variable_terms);
        let compound: BTreeSet<&Monomial> =
            computed.map(|term| &term.0).filter(|monomial| !is_slot(monomial)).collect();
        let mut claims = BTreeSet::new();
        for store in stores {
            for monomial in &compound {
                equations.push(algebra.in_store(&Poly::monomial((*monomial).clone()), store)?);
            }
            for test in codes.iter().flat_map(Code::tests) {
                let test = test.about(algebra.in_store(&test.poly, store)?);
                claims.extend(variants(&test).into_iter().filter_map(|claim| claim.tightened().ok()));
            }
        }
        Ok(Invariant { equations, claims: claims.into_iter().collect(), is_reached: false })
    }

    /// Drops what is not shown to hold of `store`. Returns whether anything was dropped, or this is the first arrival.
    pub(crate) fn admit(&mut self, algebra: &mut Algebra, facts: &Facts, store: &[Poly]) -> Result<bool, Spent> {
        let before = (self.equations.len(), self.claims.len(), self.is_reached);
        self.admit_equations(algebra, facts, store)?;
        for claim in std::mem::take(&mut self.claims) {
            let instance = claim.about(algebra.in_store(&claim.poly, store)?);
            if facts.entails(algebra, &instance)? {
                self.claims.push(claim);
            }
        }
        self.is_reached = true;
        Ok(before != (self.equations.len(), self.claims.len(), true))
    }

    /// Gaussian elimination on the values that the equations have in `store`.
    fn admit_equations(&mut self, algebra: &mut Algebra, facts: &Facts, store: &[Poly]) -> Result<(), Spent> {
        // What is known to be 0 may be added to any value, so it comes first, as the value of the equation 0.
        let zeros = facts.zeros(algebra, store)?.into_iter().map(|zero| (Poly::default(), zero));
        let (mut rows, mut broken): (Vec<_>, Vec<(Poly, Poly)>) = (zeros.collect(), Vec::new());
        for equation in std::mem::take(&mut self.equations) {
            let value = algebra.in_store(&equation, store)?;
            let value = facts.reduce(algebra, &value)?;
            let holds = self.is_reached && facts.entails(algebra, &Claim::zero(value.clone()))?;
            rows.push((equation, if holds { Poly::default() } else { value }));
        }
        for (mut equation, mut value) in rows {
            for (other, its_value) in &broken {
                let Some((pivot, scale)) = its_value.terms().last() else { continue };
                let excess = value.coefficient(pivot);
                algebra.spend(1)?;
                if excess != 0 {
                    algebra.spend(equation.weight() + value.weight() + other.weight() + its_value.weight())?;
                    equation = equation.scaled(scale).minus(&other.scaled(&excess));
                    value = value.scaled(scale).minus(&its_value.scaled(&excess));
                    let common = gcd(&equation.content(), &value.content());
                    if common > 1 {
                        (equation, value) = (equation.floored(&common), value.floored(&common));
                    }
                }
            }
            if !value.is_zero() {
                broken.push((equation, value));
            } else if !equation.is_zero() {
                self.equations.push(equation);
            }
        }
        Ok(())
    }

    pub(crate) fn facts(&self, algebra: &mut Algebra) -> Result<Facts, Spent> {
        let mut facts = Facts::default();
        for equation in &self.equations {
            facts.assume(algebra, &Claim::zero(equation.clone()))?;
        }
        for claim in &self.claims {
            facts.assume(algebra, claim)?;
        }
        Ok(facts)
    }
}

/// A test, its opposite, and their neighbours.
fn variants(test: &Claim) -> Vec<Claim> {
    let (poly, negated) = (&test.poly, test.poly.negated());
    let mut claims = vec![test.clone(), test.opposite(), Claim::non_negative(negated.clone())];
    claims.extend(match test.sign {
        Sign::NonNegative => vec![Claim::non_negative(poly.offset(1))],
        _ => vec![Claim::non_negative(poly.clone()), Claim::positive(poly), Claim::positive(&negated)],
    });
    claims
}
