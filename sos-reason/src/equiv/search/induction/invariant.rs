//! What holds each time two runs reach a pair of points.
//!
//! An invariant starts as "false" and is weakened just enough for each arrival. Its equations are all the linear
//! combinations of some monomials that have been 0 every time (Karr's method). Its other claims are those of a fixed
//! list that have held every time (Flanagan and Leino's Houdini).

use super::generalise::{Arrival, Maps, generalise};
use super::pacing::Pacing;
use super::shapes::Shapes;
use super::survey::{Survey, stored_at};
use crate::equiv::trusted::arithmetic::{Atom, Claim, Facts, Poly, Sign, Spent, Work, gcd};
use crate::equiv::trusted::induction::{Description, Instance, bears_out};
use crate::equiv::trusted::symbolic::{Evaluation, Evaluator, Halt, Sym, Tag};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// With more monomials than this, products that the programs do not compute are left out.
const MAX_MONOMIALS: usize = 90;

/// What invariants are made of.
#[derive(Clone, Copy)]
pub(super) struct Vocabulary<'a> {
    pub(super) shapes: &'a Shapes,
    pub(super) survey: &'a Survey,
    pub(super) suggested: &'a crate::equiv::Invariant,
    /// Whether the left thread runs the second program.
    pub(super) is_backward: bool,
    pub(super) pacing: Pacing,
}

#[derive(Default)]
pub(super) struct Invariant {
    pub(super) description: Description,
    /// Whether it is a relation between results, which cannot speak of closed goals.
    pub(super) is_relation: bool,
    arrivals: Vec<Arrival>,
    /// Polynomials that are 0.
    equations: Vec<Poly>,
    claims: Vec<Claim>,
    /// What the user has suggested, where it speaks of these stores.
    suggested: Vec<Option<Claim>>,
}

impl Invariant {
    pub(super) fn relation() -> Invariant {
        Invariant { is_relation: true, ..Invariant::default() }
    }

    pub(super) fn is_reached(&self) -> bool {
        !self.arrivals.is_empty()
    }

    /// Whether the suggested comparison with this index has held at every arrival.
    pub(super) fn has_suggestion(&self, index: usize) -> bool {
        self.suggested.get(index).is_some_and(|claim| claim.as_ref().is_some_and(|claim| self.claims.contains(claim)))
    }

    pub(super) fn admit(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        words: Vocabulary<'_>,
        arrival: Arrival,
    ) -> Result<(), Halt> {
        self.arrivals.push(arrival.clone());
        if self.arrivals.len() == 1 || !self.weaken(evaluator, &arrival, false)? {
            self.description = generalise(evaluator, words.shapes, Maps::Listed(&words.survey.keys), &self.arrivals)?;
            self.description.known.retain(|_| !self.is_relation);
            (self.equations, self.claims) =
                words.candidates(&mut evaluator.work, &self.description, self.is_relation)?;
            self.suggested = words.suggested_for(&mut evaluator.work, &self.description)?;
            for claim in self.suggested.iter().flatten() {
                let products = claim.poly.variable_terms().iter().map(|term| Poly::monomial(term.0.clone()));
                self.equations.extend(products.filter(|product| !self.equations.contains(product)).collect::<Vec<_>>());
                self.claims.push(claim.clone());
            }
            for (index, arrival) in self.arrivals.clone().iter().enumerate() {
                self.weaken(evaluator, arrival, index == 0)?;
            }
        }
        let equations = self.equations.iter().cloned().map(Claim::zero);
        let telling = self.claims.iter().filter(|claim| !self.claims.iter().any(|other| is_stronger(other, claim)));
        self.description.claims = equations.chain(telling.cloned()).collect();
        Ok(())
    }

    /// Drops what is not shown to hold of an arrival. Returns false if that has another shape.
    fn weaken(&mut self, evaluator: &mut Evaluator<'_>, arrival: &Arrival, is_first: bool) -> Result<bool, Halt> {
        let description = &self.description;
        let cases = evaluator.by_cases(&arrival.case, |evaluation| {
            let Some(instance) = description.has_shape_of(evaluation, &arrival.values)? else { return Ok(None) };
            let holds = |known| bears_out(evaluation, &instance, known);
            let holding: Vec<bool> = description.known.iter().map(holds).collect::<Result<_, _>>()?;
            Ok(Some((instance, holding)))
        })?;
        if cases.iter().any(|(_, outcome)| outcome.is_none()) {
            return Ok(false);
        }
        let mut indices = 0..;
        self.description.known.retain(|_| {
            let index = indices.next().unwrap_or(0);
            cases.iter().all(|(_, outcome)| outcome.as_ref().is_some_and(|(_, holding)| holding[index]))
        });
        for (case, (instance, _)) in cases.into_iter().filter_map(|(case, outcome)| Some((case, outcome?))) {
            self.weaken_equations(&mut evaluator.work, &case.facts, &instance, is_first)?;
            for claim in std::mem::take(&mut self.claims) {
                let wanted = claim.about(instance.of_poly(&mut evaluator.work, &claim.poly)?);
                if case.facts.entails(&mut evaluator.work, &wanted)? {
                    self.claims.push(claim);
                }
            }
        }
        Ok(true)
    }

    /// Gaussian elimination on the values that the equations have in an instance.
    fn weaken_equations(
        &mut self,
        work: &mut Work,
        facts: &Facts,
        instance: &Instance,
        is_first: bool,
    ) -> Result<(), Spent> {
        let mut rows = Vec::new();
        for equation in std::mem::take(&mut self.equations) {
            let value = instance.of_poly(work, &equation)?;
            let value = facts.reduce(work, &value)?;
            // Products are left to the elimination below, since their signs would take many cases.
            let is_linear = value.terms().iter().all(|term| term.0.len() < 2);
            let holds = !is_first && is_linear && facts.entails(work, &Claim::zero(value.clone()))?;
            rows.push((equation, if holds { Poly::default() } else { value }));
        }
        // What is known to be 0 may be added to any value, so it comes first, as the value of the equation 0.
        let zeros = zeros(facts, rows.iter().map(|row| &row.1)).into_iter().map(|zero| (Poly::default(), zero));
        let mut broken: Vec<(Poly, Poly)> = Vec::new();
        for (mut equation, mut value) in zeros.chain(rows.iter().cloned()) {
            for (other, its_value) in &broken {
                let Some((pivot, scale)) = its_value.terms().last() else { continue };
                let excess = value.coefficient(pivot);
                work.spend(1)?;
                if excess != 0 {
                    work.spend(equation.weight() + value.weight() + other.weight() + its_value.weight())?;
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

    /// The cases in which an arrival is not described, and an instance for each of the others.
    pub(super) fn describes(&self, evaluation: &mut Evaluation<'_>, values: &[Sym]) -> Result<Option<Instance>, Halt> {
        if self.is_reached() { self.description.describes(evaluation, values) } else { Ok(None) }
    }
}

/// Polynomials that are 0, besides the solved equations: the other equations, and the exact divisions in some values.
fn zeros<'a>(facts: &Facts, values: impl Iterator<Item = &'a Poly>) -> Vec<Poly> {
    let equations = facts.unsolved().filter(|claim| claim.sign == Sign::Zero).map(|claim| claim.poly.clone());
    let atoms: BTreeSet<&Atom> = values.flat_map(Poly::atoms).collect();
    let exact = atoms.into_iter().filter_map(|atom| {
        let Atom::Quotient(quotient) = atom else { return None };
        let remainder = || quotient.dividend.minus(&quotient.divisor.times(&Poly::atom(atom.clone())));
        quotient.dividend.is_always_divisible(&quotient.divisor).then(remainder)
    });
    equations.chain(exact).collect()
}

/// Whether one claim plainly says more than another.
fn is_stronger(claim: &Claim, other: &Claim) -> bool {
    let gap = |poly: &Poly| poly.minus(&claim.poly).as_constant();
    match (claim.sign, other.sign) {
        (Sign::NonNegative, Sign::NonNegative) => gap(&other.poly).is_some_and(|gap| gap > 0),
        (Sign::NonNegative, Sign::NonZero) => {
            [gap(&other.poly), gap(&other.poly.negated())].iter().flatten().any(|gap| *gap > 0)
        }
        _ => false,
    }
}

impl Vocabulary<'_> {
    /// For each thread, goal and result of a description, what the labels stand for.
    pub(super) fn states(&self, description: &Description) -> Vec<FxHashMap<u32, Poly>> {
        let goals =
            description.values.first().filter(|goals| goals.tag() == Some(Tag::Tuple)).map_or(&[][..], Sym::parts);
        goals.iter().chain(&description.values[1..]).map(|value| self.survey.labelled(self.shapes, value)).collect()
    }

    /// A polynomial over labels in one state, if that has them all.
    pub(super) fn in_state(work: &mut Work, poly: &Poly, state: &FxHashMap<u32, Poly>) -> Result<Option<Poly>, Spent> {
        if !poly.variables().iter().all(|label| state.contains_key(label)) {
            return Ok(None);
        }
        work.substitute(poly, &|label| state.get(&label).cloned()).map(Some)
    }

    /// Each suggested comparison in the variables of a description, if its stores have those keys.
    pub(super) fn suggested_for(
        &self,
        work: &mut Work,
        description: &Description,
    ) -> Result<Vec<Option<Claim>>, Spent> {
        let mut state = FxHashMap::default();
        for (variable, (name, is_new)) in (0..).zip(&self.suggested.names) {
            let thread = description.values.get(1 + usize::from(*is_new != self.is_backward));
            state.extend(thread.and_then(|thread| stored_at(self.shapes, thread, name)).map(|poly| (variable, poly)));
        }
        let in_state = |(claim, _): &(Claim, String)| {
            Ok(Vocabulary::in_state(work, &claim.poly, &state)?.map(|poly| claim.about(poly)))
        };
        self.suggested.claims.iter().map(in_state).collect()
    }

    fn products_of(&self, variables: &BTreeSet<u32>) -> BTreeSet<Poly> {
        let Pacing { degree, only_powers, .. } = self.pacing;
        if only_powers {
            return variables.iter().flat_map(|variable| powers(&BTreeSet::from([*variable]), degree)).collect();
        }
        powers(variables, degree)
    }

    /// Every monomial that an equation may have, and every other claim that might hold.
    fn candidates(
        &self,
        work: &mut Work,
        description: &Description,
        is_relation: bool,
    ) -> Result<(Vec<Poly>, Vec<Claim>), Spent> {
        let integers =
            |value: &Sym| value.within().filter_map(Sym::as_poly).flat_map(Poly::variables).collect::<Vec<_>>();
        let variables: BTreeSet<u32> = description.values.iter().flat_map(integers).collect();
        let (mut products, mut claims) = (BTreeSet::new(), BTreeSet::new());
        for state in self.states(description) {
            for product in &self.survey.products {
                let product = Vocabulary::in_state(work, &Poly::monomial(product.clone()), &state)?;
                products
                    .extend(product.iter().flat_map(Poly::variable_terms).map(|term| Poly::monomial(term.0.clone())));
            }
            for test in &self.survey.tests {
                let test = Vocabulary::in_state(work, &test.poly, &state)?.map(|poly| test.about(poly));
                claims.extend(test.iter().flat_map(variants).filter_map(|claim| claim.tightened().ok()));
            }
        }
        let own = |value: &Sym| integers(value).into_iter().collect::<BTreeSet<u32>>();
        // A result of one call may be that of the other times an argument, as with an accumulator.
        let mixed = (is_relation && self.pacing.degree > 1).then(|| {
            let arguments = own(&description.values[0]);
            let pairs = arguments.iter().flat_map(|a| variables.difference(&arguments).map(move |b| (*a, *b)));
            pairs.map(|(a, b)| Poly::variable(a).times(&Poly::variable(b))).collect()
        });
        for all in mixed.into_iter().chain(description.values[1..].iter().map(|value| self.products_of(&own(value)))) {
            if products.len() + all.len() <= MAX_MONOMIALS {
                products.extend(all);
            }
        }
        products.retain(|product| product.as_variable().is_none());
        let linear = [Poly::constant(1)].into_iter().chain(variables.into_iter().map(Poly::variable));
        Ok((linear.chain(products).collect(), claims.into_iter().collect()))
    }
}

/// The products of two or more of these variables, up to a degree.
fn powers(variables: &BTreeSet<u32>, degree: usize) -> BTreeSet<Poly> {
    let factors: BTreeSet<Poly> = variables.iter().copied().map(Poly::variable).collect();
    let (mut last, mut all) = (factors.clone(), BTreeSet::new());
    for _ in (1..degree).filter(|_| factors.len() <= MAX_MONOMIALS.isqrt()) {
        last = last.iter().flat_map(|product| factors.iter().map(|factor| product.times(factor))).collect();
        all.extend(last.iter().cloned());
    }
    all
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
