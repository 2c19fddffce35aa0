//! Polynomials with integer coefficients: the normal form of arithmetic.

use smallvec::{SmallVec, smallvec};
use sos_core::Int;
use std::sync::Arc;

/// An integer that a polynomial does not look into.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    Variable(u32),
    Quotient(Arc<Quotient>),
}

/// The quotient toward zero, or 0 where the divisor is.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Quotient {
    /// First, so that a quotient is ordered after those inside it.
    weight: u64,
    pub(crate) dividend: Poly,
    pub(crate) divisor: Poly,
}

impl Atom {
    pub(super) fn quotient(dividend: Poly, divisor: Poly) -> Atom {
        Atom::Quotient(Arc::new(Quotient { weight: dividend.weight() + divisor.weight(), dividend, divisor }))
    }
}

/// A product of atoms, in order, with repeats for powers.
pub(crate) type Monomial = SmallVec<[Atom; 2]>;

/// Monomials in order, each once and with a coefficient other than 0. So the constant term comes first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Poly(Vec<(Monomial, Int)>);

impl Poly {
    pub(crate) fn constant(n: impl Into<Int>) -> Poly {
        Poly::from_terms(vec![(Monomial::new(), n.into())])
    }

    pub(crate) fn variable(number: u32) -> Poly {
        Poly::atom(Atom::Variable(number))
    }

    pub(crate) fn atom(atom: Atom) -> Poly {
        Poly::monomial(smallvec![atom])
    }

    pub(crate) fn monomial(monomial: Monomial) -> Poly {
        Poly(vec![(monomial, Int::new(1))])
    }

    pub(crate) fn from_terms(mut terms: Vec<(Monomial, Int)>) -> Poly {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let is_like = later.0 == kept.0;
            if is_like {
                kept.1 = &kept.1 + &later.1;
            }
            is_like
        });
        terms.retain(|term| term.1 != 0);
        Poly(terms)
    }

    pub(crate) fn terms(&self) -> &[(Monomial, Int)] {
        &self.0
    }

    /// The terms but the constant one.
    pub(crate) fn variable_terms(&self) -> &[(Monomial, Int)] {
        &self.0[usize::from(self.0.first().is_some_and(|term| term.0.is_empty()))..]
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.0.iter().flat_map(|term| &term.0)
    }

    /// The atoms at any depth, each once and in order.
    pub(crate) fn atoms_within(&self) -> Vec<&Atom> {
        let mut found: Vec<&Atom> = self.atoms().collect();
        let mut next = 0;
        while let Some(&atom) = found.get(next) {
            if let Atom::Quotient(quotient) = atom {
                found.extend(quotient.dividend.atoms().chain(quotient.divisor.atoms()));
            }
            next += 1;
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The variables at any depth, each once and in order.
    pub(crate) fn variables(&self) -> Vec<u32> {
        let number = |atom: &Atom| if let Atom::Variable(number) = atom { Some(*number) } else { None };
        self.atoms_within().into_iter().filter_map(number).collect()
    }

    pub(crate) fn mentions(&self, variable: u32) -> bool {
        self.atoms().any(|atom| match atom {
            Atom::Variable(number) => *number == variable,
            Atom::Quotient(quotient) => quotient.dividend.mentions(variable) || quotient.divisor.mentions(variable),
        })
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn as_constant(&self) -> Option<Int> {
        self.variable_terms().is_empty().then(|| self.coefficient(&[]))
    }

    pub(crate) fn as_variable(&self) -> Option<u32> {
        let [(monomial, coefficient)] = &self.0[..] else { return None };
        match monomial[..] {
            [Atom::Variable(number)] if *coefficient == 1 => Some(number),
            _ => None,
        }
    }

    pub(crate) fn coefficient(&self, monomial: &[Atom]) -> Int {
        self.0.binary_search_by(|term| term.0[..].cmp(monomial)).map_or(Int::ZERO, |index| self.0[index].1.clone())
    }

    /// About the number of machine words it takes.
    pub(crate) fn weight(&self) -> u64 {
        let of_term = |term: &(Monomial, Int)| 1 + term.0.len() as u64 / 4 + term.1.bits() / 64;
        let of_atom = |atom: &Atom| if let Atom::Quotient(quotient) = atom { quotient.weight } else { 0 };
        1 + self.0.iter().map(of_term).sum::<u64>() + self.atoms().map(of_atom).sum::<u64>()
    }

    pub(crate) fn plus(&self, other: &Poly) -> Poly {
        let (mut sum, mut left) = (Vec::with_capacity(self.0.len() + other.0.len()), self.0.iter().peekable());
        for (monomial, coefficient) in &other.0 {
            sum.extend(std::iter::from_fn(|| left.next_if(|term| term.0 < *monomial)).cloned());
            let total =
                left.next_if(|term| term.0 == *monomial).map_or(coefficient.clone(), |term| &term.1 + coefficient);
            if total != 0 {
                sum.push((monomial.clone(), total));
            }
        }
        sum.extend(left.cloned());
        Poly(sum)
    }

    pub(crate) fn minus(&self, other: &Poly) -> Poly {
        self.plus(&other.negated())
    }

    pub(crate) fn offset(&self, n: i64) -> Poly {
        self.plus(&Poly::constant(n))
    }

    pub(crate) fn negated(&self) -> Poly {
        self.scaled(&Int::new(-1))
    }

    pub(crate) fn scaled(&self, factor: &Int) -> Poly {
        self.with_coefficients(|coefficient| coefficient * factor)
    }

    /// Every coefficient divided, rounding down.
    pub(crate) fn floored(&self, divisor: &Int) -> Poly {
        self.with_coefficients(|n| if *n < 0 && n % divisor != 0 { n / divisor - 1 } else { n / divisor })
    }

    fn with_coefficients(&self, change: impl Fn(&Int) -> Int) -> Poly {
        Poly(self.0.iter().map(|term| (term.0.clone(), change(&term.1))).filter(|term| term.1 != 0).collect())
    }

    pub(crate) fn times(&self, other: &Poly) -> Poly {
        let product = |a: &(Monomial, Int), b: &(Monomial, Int)| {
            let mut monomial: Monomial = a.0.iter().chain(&b.0).cloned().collect();
            monomial.sort_unstable();
            (monomial, &a.1 * &b.1)
        };
        Poly::from_terms(self.0.iter().flat_map(|a| other.0.iter().map(move |b| product(a, b))).collect())
    }

    /// The greatest common divisor of the coefficients.
    pub(crate) fn content(&self) -> Int {
        content(&self.0)
    }

    /// The same without the constant term.
    pub(crate) fn variable_content(&self) -> Int {
        content(self.variable_terms())
    }

    pub(crate) fn leads_with_minus(&self) -> bool {
        self.0.last().is_some_and(|term| term.1 < 0)
    }

    /// Whether every value is a multiple of a small constant, as `n * (n + 1)` is of 2. It tries all residues.
    pub(crate) fn is_always_divisible(&self, divisor: &Poly) -> bool {
        const MAX_RESIDUES: i64 = 256;
        let mut atoms: Vec<&Atom> = self.atoms().collect();
        atoms.sort_unstable();
        atoms.dedup();
        let Some(modulus) = divisor.as_constant().and_then(|n| n.to_i64()).filter(|n| *n > 1) else { return false };
        let cases = u32::try_from(atoms.len()).ok().and_then(|count| modulus.checked_pow(count));
        cases.filter(|cases| *cases <= MAX_RESIDUES).is_some_and(|cases| {
            (0..cases).all(|case| {
                let residue = |atom: &Atom| case / modulus.pow(atoms.partition_point(|it| *it < atom) as u32) % modulus;
                let value =
                    |term: &(Monomial, Int)| term.0.iter().fold(term.1.clone(), |n, atom| n * residue(atom) % modulus);
                self.0.iter().map(value).fold(Int::ZERO, |sum, n| sum + n) % modulus == 0
            })
        })
    }

    /// The polynomial that gives this one when multiplied by `divisor`, if a short long division finds it.
    pub(crate) fn exact_quotient(&self, divisor: &Poly) -> Option<Poly> {
        let leading = |poly: &Poly| poly.0.iter().max_by_key(|term| (term.0.len(), term.0.clone())).cloned();
        let (lower, lower_coefficient) = leading(divisor)?;
        let (mut rest, mut quotient) = (self.clone(), Poly::default());
        for _ in 0..16 {
            let Some((mut monomial, coefficient)) = leading(&rest) else { return Some(quotient) };
            for atom in &lower {
                monomial.remove(monomial.iter().position(|found| found == atom)?);
            }
            if &coefficient % &lower_coefficient != 0 {
                return None;
            }
            let term = Poly(vec![(monomial, coefficient / &lower_coefficient)]);
            (rest, quotient) = (rest.minus(&term.times(divisor)), quotient.plus(&term));
        }
        None
    }
}

fn content(terms: &[(Monomial, Int)]) -> Int {
    terms.iter().fold(Int::ZERO, |divisor, term| if divisor == 1 { divisor } else { gcd(&divisor, &term.1) })
}

pub(crate) fn gcd(a: &Int, b: &Int) -> Int {
    let (mut a, mut b) = (a.abs(), b.abs());
    while b != 0 {
        (a, b) = (b.clone(), a % b);
    }
    a
}

/// A statement about a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Claim {
    pub(crate) poly: Poly,
    pub(crate) sign: Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sign {
    Zero,
    NonZero,
    NonNegative,
}

impl Claim {
    pub(crate) fn zero(poly: Poly) -> Claim {
        Claim { poly, sign: Sign::Zero }
    }

    pub(crate) fn non_zero(poly: Poly) -> Claim {
        Claim { poly, sign: Sign::NonZero }
    }

    pub(crate) fn non_negative(poly: Poly) -> Claim {
        Claim { poly, sign: Sign::NonNegative }
    }

    pub(crate) fn positive(poly: &Poly) -> Claim {
        Claim::non_negative(poly.offset(-1))
    }

    pub(crate) fn about(&self, poly: Poly) -> Claim {
        Claim { poly, sign: self.sign }
    }

    pub(crate) fn opposite(&self) -> Claim {
        match self.sign {
            Sign::Zero => Claim::non_zero(self.poly.clone()),
            Sign::NonZero => Claim::zero(self.poly.clone()),
            Sign::NonNegative => Claim::positive(&self.poly.negated()),
        }
    }

    /// The same claim about integers with the smallest coefficients, or its truth if that depends on nothing.
    pub(crate) fn tightened(self) -> Result<Claim, bool> {
        let (divisor, constant) = (self.poly.variable_content(), self.poly.coefficient(&[]));
        if self.sign == Sign::NonNegative {
            return match divisor.to_i64() {
                Some(0) => Err(constant >= 0),
                Some(1) => Ok(self),
                _ => Ok(self.about(self.poly.floored(&divisor))),
            };
        }
        if divisor == 0 || &constant % &divisor != 0 {
            return Err((constant == 0) == (self.sign == Sign::Zero));
        }
        let poly = self.poly.floored(&divisor);
        Ok(self.about(if poly.leads_with_minus() { poly.negated() } else { poly }))
    }
}
