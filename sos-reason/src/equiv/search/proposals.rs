//! Phrases that might do in place of a given one. They are only guesses: each is decided before it is used.

use super::roles::Roles;
use crate::equiv::trusted::arithmetic::{Atom, Poly, Work};
use crate::equiv::trusted::terms::{Term, Terms};
use sos_core::__private::guard;
use sos_core::Int;
use sos_core::description::{Operation, Part};
use std::collections::BTreeMap;

const COMPARISONS: [Operation; 6] =
    [Operation::Equal, Operation::Less, Operation::AtMost, Operation::Greater, Operation::AtLeast, Operation::Unequal];
/// The most phrases drawn from any one source.
const FEW: usize = 8;
const ALLOWANCE: u64 = 5000;

pub(crate) struct Proposals<'a> {
    roles: &'a Roles,
    terms: &'a mut Terms,
    /// The names of the program, in order. A variable of a polynomial is an index into these.
    names: Vec<Term>,
    work: Work,
    /// The assignments of the whole program.
    assignments: Vec<(Term, Term)>,
}

impl<'a> Proposals<'a> {
    pub(crate) fn new(roles: &'a Roles, terms: &'a mut Terms, program: Term) -> Self {
        let assignments =
            terms.within(&[program]).into_iter().filter_map(|term| assignment(roles, terms, term)).collect();
        let mut names = terms.within(&[program]);
        names.retain(|&leaf| terms.name(leaf).is_some());
        names.sort_by_key(|&name| terms.name(name));
        Proposals { roles, terms, names, work: Work::new(0, None), assignments }
    }

    /// Candidates for `term`, the lightest first.
    pub(crate) fn of(&mut self, term: Term) -> Vec<Term> {
        let Some(part) = self.roles.part(self.terms, term) else { return Vec::new() };
        self.work.left = ALLOWANCE;
        let mut found = match part {
            Part::Arithmetic => self.expressions(term),
            Part::Tests => self.tests(term),
            _ => self.commands(term),
        };
        found.extend(self.inner_phrases(term));
        found.retain(|&candidate| candidate != term);
        found.sort_by_key(|&candidate| (self.terms.weight(candidate), candidate));
        found.dedup();
        found
    }

    /// The nearest phrases of the same sort inside `term`.
    fn inner_phrases(&self, term: Term) -> Vec<Term> {
        let sort = self.terms.constructor(term).map(|constructor| constructor.sort);
        let mut found = Vec::new();
        let mut pending = std::collections::VecDeque::from([term]);
        while let Some(outer) = pending.pop_front().filter(|_| found.len() < FEW) {
            let fields = self.terms.constructor(outer).map_or(&[][..], |constructor| constructor.fields);
            for (field, child) in fields.iter().zip(self.terms.children(outer)) {
                if Some(field.ty) == sort.map(sos_core::description::Type::Sort) {
                    found.push(child);
                    pending.push_back(child);
                }
            }
        }
        found
    }

    fn build(&mut self, role: Operation, operands: &[Term]) -> Option<Term> {
        self.roles.build(self.terms, role, operands)
    }

    fn number(&mut self, n: Int) -> Option<Term> {
        let literal = self.terms.new_leaf(n);
        self.build(Operation::Number, &[literal])
    }

    fn truth(&mut self, truth: bool) -> Option<Term> {
        let (literal, role) = (self.terms.new_leaf(truth), if truth { Operation::True } else { Operation::False });
        self.build(Operation::Truth, &[literal]).or_else(|| self.build(role, &[]))
    }

    fn polynomial(&mut self, expression: Term) -> Option<Poly> {
        self.work.spend(1).ok()?;
        let (role, operands) = self.roles.read(self.terms, expression)?;
        match (role, &operands[..]) {
            (Operation::Number, &[n]) => self.terms.leaf::<Int>(n).map(Poly::constant),
            (Operation::Variable, &[name]) => self.variable(name).map(Poly::variable),
            (Operation::Negate, &[a]) => Some(guard(|| self.polynomial(a))?.negated()),
            (_, &[a, b]) => {
                let (a, b) = (guard(|| self.polynomial(a))?, guard(|| self.polynomial(b))?);
                match role {
                    Operation::Add => Some(a.plus(&b)),
                    Operation::Subtract => Some(a.minus(&b)),
                    Operation::Multiply => self.work.times(&a, &b).ok(),
                    Operation::Divide => self.work.quotient(&a, &b).ok(),
                    Operation::Remainder => {
                        let quotient = self.work.quotient(&a, &b).ok()?;
                        Some(a.minus(&self.work.times(&b, &quotient).ok()?))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn variable(&self, name: Term) -> Option<u32> {
        self.names.iter().position(|known| *known == name).map(|index| index as u32)
    }

    fn with_values(&mut self, poly: &Poly, values: &BTreeMap<u32, Poly>) -> Option<Poly> {
        self.work.substitute(poly, &|variable| values.get(&variable).cloned()).ok()
    }

    /// The normal form, also after using assignments; and single variables.
    fn expressions(&mut self, term: Term) -> Vec<Term> {
        let mut polys: Vec<Poly> = self.polynomial(term).into_iter().collect();
        let inside = self.terms.within(&[term]);
        let used: Vec<_> =
            self.assignments.iter().copied().filter(|(name, _)| inside.contains(name)).take(FEW).collect();
        for (name, value) in used {
            let Some((poly, value)) = polys.first().cloned().zip(self.polynomial(value)) else { continue };
            polys.extend(
                self.with_values(&poly, &self.variable(name).map(|variable| (variable, value)).into_iter().collect()),
            );
        }
        let mut found: Vec<Term> = polys.iter().filter_map(|poly| self.expression(poly)).collect();
        if inside.len() > 2 {
            found.extend(self.number(Int::ZERO));
            found.extend(self.number(Int::new(1)));
            let assigned: Vec<Term> = self.assignments.iter().map(|assignment| assignment.0).take(FEW).collect();
            found.extend(assigned.into_iter().filter_map(|name| self.build(Operation::Variable, &[name])));
        }
        found
    }

    /// The two constants, and single comparisons of what the test compares.
    fn tests(&mut self, term: Term) -> Vec<Term> {
        let mut found: Vec<Term> = [true, false].into_iter().filter_map(|truth| self.truth(truth)).collect();
        let compared = self.terms.within(&[term]).into_iter().filter_map(|inner| self.roles.read(self.terms, inner));
        let compared: Vec<_> = compared.filter(|(role, _)| COMPARISONS.contains(role)).take(2).collect();
        for (_, operands) in compared {
            for (a, b) in
                [Some((operands[0], operands[1])), self.balanced(operands[0], operands[1])].into_iter().flatten()
            {
                found.extend(COMPARISONS.into_iter().filter_map(|role| self.build(role, &[a, b])));
            }
        }
        found
    }

    /// Two expressions with the same difference, in lowest terms, that have nothing in common.
    fn balanced(&mut self, a: Term, b: Term) -> Option<(Term, Term)> {
        let difference = self.polynomial(a)?.minus(&self.polynomial(b)?);
        let difference = difference.floored(&difference.content().max(Int::new(1)));
        let is_left = |term: &&(_, Int)| term.1 > 0;
        let left = Poly::from_terms(difference.variable_terms().iter().filter(is_left).cloned().collect());
        Some((self.expression(&left)?, self.expression(&left.minus(&difference))?))
    }

    /// Nothing, no result, the sequence without its first command, and with its first assignments merged.
    fn commands(&mut self, term: Term) -> Vec<Term> {
        let mut found: Vec<Term> =
            [Operation::Skip, Operation::Abort].iter().filter_map(|&role| self.build(role, &[])).collect();
        if let Some((always, skip)) = self.truth(true).zip(self.build(Operation::Skip, &[])) {
            found.extend(self.build(Operation::While, &[always, skip]));
        }
        let commands = self.roles.commands(self.terms, term);
        let assignments = commands.iter().map_while(|&command| assignment(self.roles, self.terms, command));
        let assignments: Vec<_> = assignments.take(FEW).collect();
        for count in 2..=assignments.len() {
            let mut merged = self.merged(&assignments[..count]).unwrap_or_default();
            for _ in 0..2 {
                found.extend(self.roles.sequence(self.terms, &[&merged, &commands[count..]].concat()));
                merged.reverse();
            }
        }
        found
    }

    /// One assignment for each name that these change, in terms of the store before them all.
    fn merged(&mut self, assignments: &[(Term, Term)]) -> Option<Vec<Term>> {
        let (mut values, mut names) = (BTreeMap::new(), Vec::new());
        for &(name, value) in assignments {
            let value = self.polynomial(value)?;
            let value = self.with_values(&value, &values)?;
            let slot = self.variable(name)?;
            names.retain(|&earlier| earlier != name);
            if value != Poly::variable(slot) {
                names.push(name);
            }
            values.insert(slot, value);
        }
        let assign = |name: Term| {
            let value = self.expression(&values[&self.variable(name)?])?;
            self.build(Operation::Assign, &[name, value])
        };
        names.into_iter().map(assign).collect()
    }

    /// A short way to write a polynomial: as a sum, or with a common factor taken out.
    fn expression(&mut self, poly: &Poly) -> Option<Term> {
        self.work.spend(poly.weight()).ok()?;
        let ways = guard(|| [self.sum(poly), self.factored(poly)]);
        ways.into_iter().flatten().min_by_key(|&term| self.terms.weight(term))
    }

    fn sum(&mut self, poly: &Poly) -> Option<Term> {
        let mut terms = poly.terms().to_vec();
        terms.sort_by_key(|(monomial, coefficient)| (*coefficient < 0, monomial.is_empty()));
        let Some(((monomial, coefficient), rest)) = terms.split_first() else { return self.number(Int::ZERO) };
        rest.iter().try_fold(self.product(monomial, coefficient)?, |sum, (monomial, coefficient)| {
            let subtracts = *coefficient < 0 && self.roles.has(Operation::Subtract);
            let product = self.product(monomial, &if subtracts { -coefficient } else { coefficient.clone() })?;
            self.build(if subtracts { Operation::Subtract } else { Operation::Add }, &[sum, product])
        })
    }

    fn product(&mut self, monomial: &[Atom], coefficient: &Int) -> Option<Term> {
        let negates = *coefficient == -1 && !monomial.is_empty() && self.roles.has(Operation::Negate);
        let is_shown = monomial.is_empty() || (*coefficient != 1 && !negates);
        let mut product = if is_shown { Some(self.number(coefficient.clone())?) } else { None };
        for atom in monomial {
            let factor = match atom {
                Atom::Variable(variable) => self.build(Operation::Variable, &[self.names[*variable as usize]])?,
                Atom::Quotient(quotient) => {
                    let operands = [self.expression(&quotient.dividend)?, self.expression(&quotient.divisor)?];
                    self.build(Operation::Divide, &operands)?
                }
            };
            product =
                Some(product.map_or(Some(factor), |product| self.build(Operation::Multiply, &[product, factor]))?);
        }
        if negates { self.build(Operation::Negate, &[product?]) } else { product }
    }

    fn factored(&mut self, poly: &Poly) -> Option<Term> {
        let count = |atom: &&Atom| poly.terms().iter().filter(|term| term.0.contains(atom)).count();
        let (factor, multiple) = match poly.atoms().filter(|atom| count(atom) > 1).max_by_key(count) {
            Some(atom) => {
                let multiples = poly.terms().iter().filter(|term| term.0.contains(atom)).cloned();
                (Poly::atom(atom.clone()), Poly::from_terms(multiples.collect()))
            }
            None if poly.terms().len() > 1 && poly.content() > 1 => (Poly::constant(poly.content()), poly.clone()),
            None => return None,
        };
        let operands = [self.expression(&factor)?, self.expression(&multiple.exact_quotient(&factor)?)?];
        let (product, rest) = (self.build(Operation::Multiply, &operands)?, poly.minus(&multiple));
        if rest.is_zero() {
            return Some(product);
        }
        let rest = self.expression(&rest)?;
        self.build(Operation::Add, &[product, rest])
    }
}

fn assignment(roles: &Roles, terms: &Terms, term: Term) -> Option<(Term, Term)> {
    let (role, operands) = roles.read(terms, term)?;
    (role == Operation::Assign).then(|| (operands[0], operands[1]))
}
