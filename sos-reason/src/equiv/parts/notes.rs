//! The invariants of a simulation, in words for the reader of a proof.

use super::Comparison;
use super::algebra::{Algebra, Meaning};
use super::invariant::Invariant;
use super::poly::{Atom, Poly, Sign};

/// Invariants with more atoms than this in one equation are not spelt out.
const MAX_ATOMS: usize = 12;

/// The equations of each invariant. A name stands for its value in the old program, `name@new` for that in the new.
pub(super) fn describe(comparison: &Comparison<'_>, algebra: &mut Algebra, invariants: &[Invariant]) -> Option<String> {
    let mut descriptions = Vec::new();
    for invariant in invariants {
        let facts = invariant.facts(algebra).ok()?;
        let writer = Writer { comparison, algebra };
        let solved = facts.solved().map(|(atom, value)| (Poly::atom(atom), value.clone()));
        let unsolved = facts.unsolved().filter(|claim| claim.sign == Sign::Zero);
        let (mut agreeing, mut clauses) = (Vec::new(), Vec::new());
        for (left, right) in solved.chain(unsolved.map(|claim| (claim.poly.clone(), Poly::default()))) {
            match writer.poly(&left).zip(writer.poly(&right)) {
                Some((left, right)) if left.strip_suffix("@new") == Some(&right) => agreeing.push(right),
                Some((left, right)) => clauses.push(format!("{left} = {right}")),
                None => {}
            }
        }
        if !agreeing.is_empty() {
            clauses.insert(0, format!("both agree on {}", agreeing.join(", ")));
        }
        let description = clauses.join("; ");
        if !description.is_empty() && !descriptions.contains(&description) {
            descriptions.push(description);
        }
    }
    (!descriptions.is_empty()).then(|| format!("at each lap, {}", descriptions.join(" | or ")))
}

struct Writer<'a> {
    comparison: &'a Comparison<'a>,
    algebra: &'a Algebra,
}

impl Writer<'_> {
    fn poly(&self, poly: &Poly) -> Option<String> {
        if poly.atoms().count() > MAX_ATOMS {
            return None;
        }
        let mut text = String::new();
        for (monomial, coefficient) in poly.terms().iter().rev() {
            let mut factors = monomial.iter().map(|&atom| self.atom(atom)).collect::<Option<Vec<_>>>()?;
            if coefficient.abs() != 1 || factors.is_empty() {
                factors.insert(0, coefficient.abs().to_string());
            }
            text += match (text.is_empty(), *coefficient < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &factors.join(" * ");
        }
        Some(if text.is_empty() { "0".into() } else { text })
    }

    fn atom(&self, atom: Atom) -> Option<String> {
        let Comparison { layout, terms, codes, .. } = self.comparison;
        let is_plain = |poly: &Poly| poly.atoms().all(|atom| matches!(*self.algebra.meaning(atom), Meaning::Slot(_)));
        match &*self.algebra.meaning(atom) {
            Meaning::Slot(slot) => {
                let slots = codes[0].slots.max(codes[1].slots);
                let name = terms.name(layout.name_in(slot % slots)?)?.as_str();
                Some(if *slot < slots { name.into() } else { format!("{name}@new") })
            }
            Meaning::Quotient(a, b) if is_plain(a) && is_plain(b) => {
                Some(format!("(({}) / ({}))", self.poly(a)?, self.poly(b)?))
            }
            _ => None,
        }
    }
}
