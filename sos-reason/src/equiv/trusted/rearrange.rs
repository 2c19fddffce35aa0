//! A normal form for each operator that the laws make associative and commutative, on which an e-graph would explode.

use super::congruence::looks::Congruence;
use super::equation::Equation;
use super::pattern::Pattern::{self, Node, Variable};
use super::terms::{Op, Term, Terms};
use sos_core::__private::guard;

/// The name of a step that only regroups and reorders operands, and drops units and repeats.
pub(crate) const REARRANGE: &str = "rearrange";

pub(crate) struct Operator {
    op: Op,
    unit: Option<Term>,
    is_idempotent: bool,
    /// The indices of the laws that say so.
    laws: Vec<usize>,
}

pub(crate) fn operators(equations: &[Equation], terms: &mut Terms) -> Vec<Operator> {
    let plain: Vec<&Equation> = equations.iter().filter(|equation| equation.law.computation.is_none()).collect();
    let find = |left: Pattern, right: Pattern| {
        plain.iter().find(|equation| equation.left == left && equation.right == right).map(|equation| equation.index)
    };
    let operator = |equation: &&Equation| {
        let op = equation.left.op()?;
        let join = |a, b| Node(op, vec![a, b]);
        let [a, b, c] = [0, 1, 2].map(|number| move || Variable(number));
        let commutative = find(join(a(), b()), join(b(), a())).filter(|index| *index == equation.index)?;
        let grouped = || [join(join(a(), b()), c()), join(a(), join(b(), c()))];
        let ([left, right], [also_left, also_right]) = (grouped(), grouped());
        let associative = find(left, right).or_else(|| find(also_right, also_left))?;
        let idempotent = find(join(a(), a()), a());
        let unit = plain.iter().filter(|equation| equation.left.op() == Some(op) && equation.right == a()).find_map(
            |equation| {
                let [first, second] = equation.left.parts() else { return None };
                let other = if *first == a() { second } else { Some(first).filter(|_| *second == a())? };
                Some((other.instance(terms, &[])?, equation.index))
            },
        );
        let laws = [Some(associative), Some(commutative), unit.map(|unit| unit.1), idempotent];
        let laws = laws.into_iter().flatten().collect();
        Some(Operator { op, unit: unit.map(|unit| unit.0), is_idempotent: idempotent.is_some(), laws })
    };
    plain.iter().filter_map(operator).collect()
}

impl Operator {
    pub(crate) fn heads(&self, terms: &Terms, term: Term) -> bool {
        terms.op(term) == self.op
    }

    /// The operands in the order written, without units and needless repeats.
    pub(crate) fn operands(&self, terms: &Terms, term: Term) -> Vec<Term> {
        let (mut operands, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            if self.heads(terms, term) {
                pending.extend(terms.children(term).into_iter().rev());
            } else if Some(term) != self.unit && !(self.is_idempotent && operands.contains(&term)) {
                operands.push(term);
            }
        }
        operands
    }

    pub(crate) fn join(&self, terms: &mut Terms, operands: &[Term]) -> Option<Term> {
        operands.iter().copied().reduce(|a, b| terms.make(self.op, [a, b][..].into())).or(self.unit)
    }
}

/// The laws by which one term is the other rearranged, if it is.
pub(crate) fn laws_between(
    operators: &[Operator],
    congruence: &Congruence,
    terms: &mut Terms,
    pair: [Term; 2],
) -> Option<Vec<usize>> {
    operators.iter().find(|operator| pair.iter().any(|&term| operator.heads(terms, term)))?;
    let inside = terms.within(&pair);
    let used = operators.iter().filter(|operator| inside.iter().any(|&term| operator.heads(terms, term)));
    let laws = used.flat_map(|operator| operator.laws.iter().copied()).collect();
    let [a, b] = pair.map(|term| normal_form(operators, congruence, terms, term));
    (a == b).then_some(laws)
}

/// The same term for all that differ only by rearranging, at any depth.
fn normal_form(operators: &[Operator], congruence: &Congruence, terms: &mut Terms, term: Term) -> Term {
    let normal = |terms: &mut Terms, term| guard(|| normal_form(operators, congruence, terms, term));
    let Some(operator) = operators.iter().find(|operator| operator.heads(terms, term)) else {
        let (constructor, mut children) = (terms.constructor(term), terms.children(term));
        for index in (0..children.len()).filter(|&index| !congruence.is_inspected(constructor, index)) {
            children[index] = normal(terms, children[index]);
        }
        return terms.make(terms.op(term), children);
    };
    if (0..2).any(|index| congruence.is_inspected(terms.constructor(term), index)) {
        return term;
    }
    let mut operands = Vec::new();
    for operand in operator.operands(terms, term) {
        let operand = normal(terms, operand);
        operands.extend(operator.operands(terms, operand));
    }
    operands.sort_unstable();
    if operator.is_idempotent {
        operands.dedup();
    }
    operator.join(terms, &operands).unwrap_or(term)
}
