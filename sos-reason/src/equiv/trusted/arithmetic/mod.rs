//! Integers: polynomials, claims about them, and a solver that finds some contradictions among claims.

mod facts;
mod poly;
mod solver;
mod work;

pub(crate) use facts::Facts;
pub(crate) use poly::{Atom, Claim, Monomial, Poly, Sign, gcd};
pub(crate) use work::{Spent, Work};
