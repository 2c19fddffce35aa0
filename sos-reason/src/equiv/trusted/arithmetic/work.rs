//! The allowance of work, and the operations on polynomials that can be costly.

use super::poly::{Atom, Poly, gcd};
use sos_core::__private::Meter;
use sos_core::Int;

/// Quotients nest, and are compared and dropped by recursion. This bounds their depth too.
const HEAVIEST_QUOTIENT: u64 = 600;
const WORK_PER_LOOK_AT_THE_CLOCK: u64 = 1 << 14;

/// The allowance of work is used up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spent;

/// The work that is left, in operations on monomials and nodes.
pub(crate) struct Work {
    pub(crate) left: u64,
    clock: Option<Meter>,
}

impl Work {
    pub(crate) fn new(allowance: u64, clock: Option<Meter>) -> Work {
        Work { left: allowance, clock }
    }

    pub(crate) fn spend(&mut self, work: u64) -> Result<(), Spent> {
        let is_due = work > self.left % WORK_PER_LOOK_AT_THE_CLOCK;
        let is_late = is_due && self.clock.as_mut().is_some_and(|clock| clock.check().is_err());
        if is_late || work > self.left {
            self.left = 0;
            return Err(Spent);
        }
        self.left -= work;
        Ok(())
    }

    pub(crate) fn times(&mut self, a: &Poly, b: &Poly) -> Result<Poly, Spent> {
        self.spend(a.weight().saturating_mul(b.weight()))?;
        Ok(a.times(b))
    }

    /// The quotient toward zero. It is 0 where the divisor is, so that it has a value in every case.
    pub(crate) fn quotient(&mut self, a: &Poly, b: &Poly) -> Result<Poly, Spent> {
        let weight = a.weight() + b.weight();
        self.spend(weight.saturating_pow(2))?;
        if a.is_zero() || b.is_zero() {
            return Ok(Poly::default());
        }
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return Ok(Poly::constant(a / b));
        }
        if weight > HEAVIEST_QUOTIENT {
            return Err(Spent);
        }
        let common = gcd(&a.content(), &b.content());
        let sign = |poly: &Poly| Int::new(if poly.leads_with_minus() { -1 } else { 1 });
        let lowest = |poly: &Poly| poly.floored(&common).scaled(&sign(poly));
        let (dividend, divisor) = (lowest(a), lowest(b));
        let is_whole = divisor.as_constant().is_some_and(|n| n == 1);
        let magnitude = if is_whole { dividend } else { Poly::atom(Atom::quotient(dividend, divisor)) };
        Ok(magnitude.scaled(&(sign(a) * sign(b))))
    }

    /// Replaces the variables for which `value_of` has a value, all at once.
    pub(crate) fn substitute(&mut self, poly: &Poly, value_of: &dyn Fn(u32) -> Option<Poly>) -> Result<Poly, Spent> {
        if let Some(variable) = poly.as_variable() {
            let value = value_of(variable).unwrap_or_else(|| poly.clone());
            self.spend(value.weight())?;
            return Ok(value);
        }
        let mut terms = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let mut product = Poly::constant(coefficient);
            for atom in monomial {
                let factor = self.substitute_in_atom(atom, value_of)?;
                product = self.times(&product, &factor)?;
            }
            terms.extend_from_slice(product.terms());
        }
        Ok(Poly::from_terms(terms))
    }

    fn substitute_in_atom(&mut self, atom: &Atom, value_of: &dyn Fn(u32) -> Option<Poly>) -> Result<Poly, Spent> {
        match atom {
            Atom::Variable(variable) => Ok(value_of(*variable).unwrap_or_else(|| Poly::variable(*variable))),
            Atom::Quotient(quotient) => {
                let dividend = self.substitute(&quotient.dividend, value_of)?;
                let divisor = self.substitute(&quotient.divisor, value_of)?;
                self.quotient(&dividend, &divisor)
            }
        }
    }
}
