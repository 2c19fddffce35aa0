//! What atoms stand for, and the operations on polynomials that can be costly.

use super::poly::{Atom, Poly, gcd};
use crate::equiv::trusted::terms::Term;
use rustc_hash::FxHashMap;
use sos_core::__private::{Meter, guard};
use sos_core::Int;
use std::rc::Rc;

/// The allowance of work is used up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spent;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    /// What a slot of the store holds.
    Slot(usize),
    /// An integer about which nothing is known.
    Fresh(usize),
    /// The quotient toward zero. It is 0 where the divisor is, so that it has a value in every state.
    Quotient(Poly, Poly),
    /// An unknown function of the store: one thing about a phrase that plays no role.
    Apply(Term, Aspect, Vec<Poly>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Aspect {
    /// 1 if the phrase has a value.
    Defined,
    Value,
}

/// The atoms of one comparison, each made once, and the work that is left for it.
#[derive(Clone)]
pub(crate) struct Algebra {
    meanings: Vec<Rc<Meaning>>,
    atoms: FxHashMap<Rc<Meaning>, Atom>,
    pub(crate) allowance: u64,
    clock: Option<Meter>,
}

impl Algebra {
    pub(crate) fn new(allowance: u64, clock: Option<Meter>) -> Algebra {
        Algebra { meanings: Vec::new(), atoms: FxHashMap::default(), allowance, clock }
    }

    /// The same atoms, with another allowance.
    pub(crate) fn fork(&self, allowance: u64) -> Algebra {
        Algebra { allowance, ..self.clone() }
    }

    pub(crate) fn spend(&mut self, work: u64) -> Result<(), Spent> {
        const WORK_PER_LOOK: u64 = 1 << 14;
        let is_due = work > self.allowance % WORK_PER_LOOK;
        let is_late = is_due && self.clock.as_mut().is_some_and(|clock| clock.check().is_err());
        let left = self.allowance.checked_sub(work).filter(|_| !is_late);
        self.allowance = left.unwrap_or(0);
        left.map(drop).ok_or(Spent)
    }

    pub(crate) fn meaning(&self, atom: Atom) -> Rc<Meaning> {
        self.meanings[atom.0 as usize].clone()
    }

    pub(crate) fn intern(&mut self, meaning: Meaning) -> Poly {
        let next = Atom(self.meanings.len() as u32);
        let meaning = Rc::new(meaning);
        let atom = *self.atoms.entry(meaning.clone()).or_insert(next);
        if atom == next {
            self.meanings.push(meaning);
        }
        Poly::atom(atom)
    }

    pub(crate) fn slot(&mut self, index: usize) -> Poly {
        self.intern(Meaning::Slot(index))
    }

    pub(crate) fn fresh(&mut self) -> Poly {
        self.intern(Meaning::Fresh(self.meanings.len()))
    }

    pub(crate) fn times(&mut self, a: &Poly, b: &Poly) -> Result<Poly, Spent> {
        self.spend(a.weight().saturating_mul(b.weight()))?;
        Ok(a.times(b))
    }

    pub(crate) fn quotient(&mut self, a: &Poly, b: &Poly) -> Result<Poly, Spent> {
        self.spend((a.weight() + b.weight()).saturating_pow(2))?;
        if a.is_zero() || b.is_zero() {
            return Ok(Poly::default());
        }
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return Ok(Poly::constant(a / b));
        }
        let common = gcd(&a.content(), &b.content());
        let sign = |poly: &Poly| Int::new(if poly.leads_with_minus() { -1 } else { 1 });
        let lowest = |poly: &Poly| poly.floored(&common).scaled(&sign(poly));
        let (dividend, divisor) = (lowest(a), lowest(b));
        let is_whole = divisor.as_constant().is_some_and(|n| n == 1);
        let magnitude = if is_whole { dividend } else { self.intern(Meaning::Quotient(dividend, divisor)) };
        Ok(magnitude.scaled(&(sign(a) * sign(b))))
    }

    /// `poly` with each slot replaced by what `store` has in it.
    pub(crate) fn in_store(&mut self, poly: &Poly, store: &[Poly]) -> Result<Poly, Spent> {
        let lookup = |_: Atom, meaning: &Meaning| match meaning {
            Meaning::Slot(index) => Some(store[*index].clone()),
            _ => None,
        };
        self.rewrite(poly, &lookup)
    }

    /// Replaces atoms, innermost first. A replacement is not looked at again.
    pub(crate) fn rewrite(&mut self, poly: &Poly, lookup: Lookup<'_>) -> Result<Poly, Spent> {
        Rewriting { algebra: self, lookup, done: FxHashMap::default() }.poly(poly)
    }

    /// The atoms of `poly` at any depth, each once. Unknown functions are entered only if `thoroughly`.
    pub(crate) fn atoms_within(&mut self, poly: &Poly, thoroughly: bool) -> Result<Vec<Atom>, Spent> {
        let (mut found, mut pending): (Vec<Atom>, Vec<Atom>) = (Vec::new(), poly.atoms().collect());
        while let Some(atom) = pending.pop() {
            self.spend(1)?;
            let Err(place) = found.binary_search(&atom) else { continue };
            found.insert(place, atom);
            match &*self.meanings[atom.0 as usize] {
                Meaning::Quotient(a, b) => pending.extend(a.atoms().chain(b.atoms())),
                Meaning::Apply(_, _, store) if thoroughly => pending.extend(store.iter().flat_map(Poly::atoms)),
                _ => {}
            }
        }
        Ok(found)
    }
}

pub(crate) type Lookup<'a> = &'a dyn Fn(Atom, &Meaning) -> Option<Poly>;

struct Rewriting<'a> {
    algebra: &'a mut Algebra,
    lookup: Lookup<'a>,
    done: FxHashMap<Atom, Poly>,
}

impl Rewriting<'_> {
    fn poly(&mut self, poly: &Poly) -> Result<Poly, Spent> {
        if let Some(atom) = poly.as_atom() {
            let value = self.atom(atom)?;
            return self.algebra.spend(value.weight()).map(|()| value);
        }
        let mut terms = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let mut product = Poly::constant(coefficient);
            for &atom in monomial {
                let factor = self.atom(atom)?;
                product = self.algebra.times(&product, &factor)?;
            }
            terms.extend_from_slice(product.terms());
        }
        Ok(Poly::from_terms(terms))
    }

    fn atom(&mut self, atom: Atom) -> Result<Poly, Spent> {
        let meaning = self.algebra.meaning(atom);
        if let Meaning::Slot(_) | Meaning::Fresh(_) = *meaning {
            return Ok((self.lookup)(atom, &meaning).unwrap_or_else(|| Poly::atom(atom)));
        }
        if let Some(done) = self.done.get(&atom) {
            return Ok(done.clone());
        }
        let result = guard(|| self.compound(atom, &meaning))?;
        self.done.insert(atom, result.clone());
        Ok(result)
    }

    fn compound(&mut self, atom: Atom, meaning: &Meaning) -> Result<Poly, Spent> {
        match meaning {
            Meaning::Quotient(a, b) => {
                let (a, b) = (self.poly(a)?, self.poly(b)?);
                self.algebra.quotient(&a, &b)
            }
            Meaning::Apply(phrase, aspect, store) => {
                let store = store.iter().map(|value| self.poly(value)).collect::<Result<_, _>>()?;
                let rebuilt = self.algebra.intern(Meaning::Apply(*phrase, *aspect, store));
                Ok(rebuilt
                    .as_atom()
                    .and_then(|atom| (self.lookup)(atom, &self.algebra.meaning(atom)))
                    .unwrap_or(rebuilt))
            }
            Meaning::Slot(_) | Meaning::Fresh(_) => Ok(Poly::atom(atom)),
        }
    }
}
