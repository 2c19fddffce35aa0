//! What a simulation found, in words for the reader of a proof.

use super::Pair;
use super::algebra::{Algebra, Meaning};
use super::facts::Facts;
use super::invariant::Invariant;
use super::poly::{Atom, Claim, Poly, Sign};
use super::simulation::MAX_ENDINGS;

/// A polynomial with more atoms than this is not spelt out.
const MAX_ATOMS: usize = 12;
const MAX_LENGTH: usize = 300;

/// The equations of each invariant. A name stands for its value in the old program, `name@new` for that in the new.
pub(crate) fn invariants(
    pair: &Pair<'_>,
    algebra: &mut Algebra,
    invariants: &[(Invariant, Option<usize>)],
) -> Option<String> {
    let mut descriptions = Vec::new();
    for (invariant, stuck_side) in invariants {
        let description = match stuck_side {
            Some(_) => "neither will have a result".to_owned(),
            None => equations(&invariant.facts(algebra).ok()?, &Writer { pair, algebra }),
        };
        if !descriptions.contains(&description) {
            descriptions.push(description);
        }
    }
    let count = descriptions.len();
    descriptions.retain(|description| !description.is_empty());
    // Where one of the cases has no equation to show, the others are not all there is.
    let laps = if descriptions.len() == count { "each lap" } else { "some laps" };
    (!descriptions.is_empty()).then(|| format!("at {laps}, {}", descriptions.join(" | or ")))
}

fn equations(facts: &Facts, writer: &Writer<'_>) -> String {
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
    clauses.join("; ")
}

/// The normal form of two expressions.
pub(crate) fn value(pair: &Pair<'_>, algebra: &Algebra, endings: &[(Facts, Vec<Poly>)]) -> Option<String> {
    let [(_, values)] = endings else { return None };
    Some(format!("both are {}", Writer { pair, algebra }.poly(values.first()?)?))
}

/// What two commands do in each case that has a result, in terms of the store before them.
pub(crate) fn effect(pair: &Pair<'_>, algebra: &Algebra, endings: &[(Facts, Vec<Poly>)]) -> Option<String> {
    let writer = Writer { pair, algebra };
    let case = |(facts, values): &(Facts, Vec<Poly>)| {
        let solved = facts.solved().map(|(atom, value)| Claim::zero(Poly::atom(atom).minus(value)));
        let conditions = solved.chain(facts.unsolved().cloned()).filter(|claim| !writer.is_about_being_set(claim));
        let conditions = conditions.map(|claim| writer.claim(&claim)).collect::<Option<Vec<_>>>()?;
        let mut changes = Vec::new();
        for (&name, value) in pair.layout.names.iter().zip(values.get(1..)?) {
            let (name, value) = (pair.terms.name(name)?.as_str(), writer.poly(value)?);
            changes.extend((name != value).then(|| format!("{name} to {value}")));
        }
        let changes = if changes.is_empty() { "change nothing".into() } else { format!("set {}", changes.join(", ")) };
        Some(if conditions.is_empty() {
            format!("both {changes}")
        } else {
            format!("if {}, both {changes}", conditions.join(" and "))
        })
    };
    match endings.len() {
        0 => Some("neither has a result".into()),
        MAX_ENDINGS.. => None,
        // An unknown command leaves its mark in the first slot, and could not be described.
        _ if endings.iter().any(|(_, values)| !values.first().is_some_and(|rest| writer.is_plain(rest))) => None,
        _ => Some(endings.iter().map(case).collect::<Option<Vec<_>>>()?.join("; "))
            .filter(|note| note.len() <= MAX_LENGTH),
    }
}

struct Writer<'a> {
    pair: &'a Pair<'a>,
    algebra: &'a Algebra,
}

impl Writer<'_> {
    fn is_plain(&self, poly: &Poly) -> bool {
        poly.atoms().all(|atom| matches!(*self.algebra.meaning(atom), Meaning::Slot(_)))
    }

    fn is_about_being_set(&self, claim: &Claim) -> bool {
        self.is_plain(&claim.poly) && claim.poly.atoms().all(|atom| self.atom(atom).is_none())
    }

    fn claim(&self, Claim { poly, sign }: &Claim) -> Option<String> {
        let side =
            |poly: &Poly| Poly::from_terms(poly.variable_terms().iter().filter(|term| term.1 > 0).cloned().collect());
        let is_flipped = side(poly).is_zero();
        let poly = if is_flipped { poly.negated() } else { poly.clone() };
        let relation = match sign {
            Sign::Zero => "=",
            Sign::NonZero => "!=",
            Sign::NonNegative if is_flipped => "<=",
            Sign::NonNegative => ">=",
        };
        Some(format!("{} {relation} {}", self.poly(&side(&poly))?, self.poly(&side(&poly).minus(&poly))?))
    }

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
        let Pair { layout, terms, codes, .. } = self.pair;
        match &*self.algebra.meaning(atom) {
            Meaning::Slot(slot) => {
                let slots = codes[0].slots.max(codes[1].slots);
                let name = terms.name(layout.name_in(slot % slots)?)?.as_str();
                Some(if *slot < slots { name.into() } else { format!("{name}@new") })
            }
            Meaning::Quotient(a, b) if self.is_plain(a) && self.is_plain(b) => {
                let [a, b] =
                    [a, b].map(|poly| self.poly(poly).map(|it| if it.contains(' ') { format!("({it})") } else { it }));
                Some(format!("({} / {})", a?, b?))
            }
            _ => None,
        }
    }
}
