//! Phrases that might do in place of a given one, for a sort that has no roles. Each is decided before it is used.
//!
//! They are built from what the phrase is made of, and from the integers that the rules compute for it.

use super::inquiry::Inquiry;
use crate::equiv::trusted::certificate::Way;
use crate::equiv::trusted::symbolic::{Control, Evaluator, Halt, Sym};
use crate::equiv::trusted::terms::{Children, Shape, Term, Terms};
use crate::generate::occurs_in_terms;
use sos_core::Int;
use sos_core::description::{Constructor, Sort, Type};
use std::collections::BTreeSet;

/// The most phrases drawn from any one source.
const FEW: usize = 6;
const LONGEST_WINDOW: usize = 4;
const MAX_PER_CONSTRUCTOR: usize = 64;
/// New constructors are tried only for a phrase with at most so many nodes.
const SMALL: u64 = 32;
const WORK_FOR_INTEGERS: u64 = 20_000;

/// Candidates for `term`, the lightest first.
pub(crate) fn guesses(inquiry: &mut Inquiry, term: Term) -> Vec<Term> {
    let Some(constructor) = inquiry.terms.constructor(term) else { return Vec::new() };
    let mut found = small_phrases(inquiry, term, constructor.sort);
    // A sequence groups to one side, so its first few members are no phrase in it.
    let (op, members) = (inquiry.terms.op(term), members(&inquiry.terms, term));
    let joined = |terms: &mut Terms, members: &[Term]| {
        members.iter().copied().rev().reduce(|rest, first| terms.make(op, [first, rest][..].into())).unwrap_or(term)
    };
    for count in 2..members.len() {
        let (start, rest) =
            (joined(&mut inquiry.terms, &members[..count]), joined(&mut inquiry.terms, &members[count..]));
        let mut shorter = small_phrases(inquiry, start, constructor.sort);
        shorter.retain(|&phrase| inquiry.terms.weight(phrase) < inquiry.terms.weight(start));
        found.extend(shorter.into_iter().map(|phrase| {
            let mut members =
                if inquiry.terms.op(phrase) == op { self::members(&inquiry.terms, phrase) } else { vec![phrase] };
            members.push(rest);
            joined(&mut inquiry.terms, &members)
        }));
    }
    found.sort_by_key(|&candidate| (inquiry.terms.weight(candidate), candidate));
    found.dedup();
    found
}

/// The first few operands of an operator that is nested to the right, and then the rest.
fn members(terms: &Terms, term: Term) -> Vec<Term> {
    let is_of_own_sort =
        |constructor: &Constructor| constructor.fields.iter().all(|it| it.ty == Type::Sort(constructor.sort));
    let (mut members, mut rest) = (Vec::new(), term);
    while let [first, later] = terms.children(rest)[..]
        && terms.op(rest) == terms.op(term)
        && terms.constructor(term).is_some_and(is_of_own_sort)
        && members.len() < LONGEST_WINDOW
    {
        members.push(first);
        rest = later;
    }
    members.push(rest);
    members
}

/// The phrases inside a term, and each constructor of its sort around a few small ones.
fn small_phrases(inquiry: &mut Inquiry, term: Term, sort: &'static Sort) -> Vec<Term> {
    let mut material = parts_by_type(&inquiry.terms, term);
    let mut found = of_type(&material, Type::Sort(sort));
    let is_small = inquiry.terms.size(term) <= SMALL;
    let integers: Vec<Int> = computed_integers(inquiry, term).into_iter().take(FEW).collect();
    let terms = &mut inquiry.terms;
    material.splice(..0, integers.into_iter().map(|n| (Type::Int, terms.new_leaf(n))));
    material.extend([true, false].map(|truth| (Type::Bool, terms.new_leaf(truth))));

    let is_leaf =
        |constructor: &&Constructor| constructor.fields.iter().all(|field| !matches!(field.ty, Type::Sort(_)));
    let constructors =
        sort.language.sorts.iter().flat_map(|sort| sort.constructors).copied().filter(|it| occurs_in_terms(it));
    let mut leaves = Vec::new();
    for constructor in constructors.clone().filter(is_leaf) {
        leaves
            .extend(built(terms, constructor, &material).into_iter().map(|leaf| (Type::Sort(constructor.sort), leaf)));
    }
    found.extend(leaves.iter().filter(|leaf| leaf.0 == Type::Sort(sort)).map(|leaf| leaf.1));
    // Literals come first, then what the phrase has, the smallest first.
    leaves.retain(|(_, leaf)| terms.children(*leaf).iter().any(|field| terms.leaf::<Int>(*field).is_some()));
    material.sort_by_key(|(_, part)| terms.size(*part));
    let material = [leaves.into_iter().take(FEW / 2).collect(), material].concat();
    for constructor in constructors.filter(|it| is_small && it.sort == sort && !is_leaf(it)) {
        found.extend(built(terms, constructor, &material));
    }
    found
}

/// The fields at any depth, the outermost first.
fn parts_by_type(terms: &Terms, term: Term) -> Vec<(Type, Term)> {
    let fields = |outer: Term| {
        let declared = terms.constructor(outer).map_or(&[][..], |constructor| constructor.fields);
        declared.iter().map(|field| field.ty).zip(terms.children(outer))
    };
    terms.within(&[term]).into_iter().take(SMALL as usize).flat_map(fields).collect()
}

fn of_type(material: &[(Type, Term)], ty: Type) -> Vec<Term> {
    let mut seen = BTreeSet::new();
    material.iter().filter(|part| part.0 == ty && seen.insert(part.1)).map(|part| part.1).take(FEW).collect()
}

fn built(terms: &mut Terms, constructor: &'static Constructor, material: &[(Type, Term)]) -> Vec<Term> {
    let mut ways = vec![Children::new()];
    for field in constructor.fields {
        let parts = of_type(material, field.ty);
        let longer =
            |way: &Children| parts.iter().map(|part| way.iter().copied().chain([*part]).collect()).collect::<Vec<_>>();
        ways = ways.iter().flat_map(longer).take(MAX_PER_CONSTRUCTOR).collect();
    }
    let op = terms.op_for(Shape::Node(constructor));
    ways.into_iter().map(|fields| terms.make(op, fields)).collect()
}

/// The constants and coefficients in the results of a phrase.
fn computed_integers(inquiry: &mut Inquiry, term: Term) -> Vec<Int> {
    let (knowledge, Some(statement)) = (inquiry.knowledge.clone(), inquiry.statement([term, term], Way::Route(0)))
    else {
        return Vec::new();
    };
    let mut integers: Vec<Int> = Vec::new();
    let mut note = |result: &Sym| {
        for (_, n) in result.within().filter_map(Sym::as_poly).flat_map(|poly| poly.terms()) {
            integers.extend((!integers.contains(n)).then(|| n.clone()));
        }
    };
    let run = |evaluator: &mut Evaluator<'_>| -> Result<(), Halt> {
        for claim in knowledge.analysis.claims(evaluator, &statement, Way::Route(0))?.iter().step_by(2) {
            let mut pending: Vec<_> =
                claim.cases.iter().map(|(case, threads)| (case.clone(), threads[0].clone())).collect();
            while let Some((case, thread)) = pending.pop() {
                if let Some(Control::Done(result) | Control::Shows(result, _)) = thread.control() {
                    note(&case.resolved(&mut evaluator.work, result)?);
                    continue;
                }
                for (case, threads) in
                    evaluator.by_cases(&case, |evaluation| evaluation.advance(&thread, &claim.observer))?
                {
                    pending.extend(threads.into_iter().map(|thread| (case.clone(), thread)));
                }
            }
        }
        Ok(())
    };
    // What is found before the work runs out will do.
    inquiry.evaluating(WORK_FOR_INTEGERS, run).ok();
    integers.sort_by_key(|n| *n == 1);
    integers.extend((!integers.contains(&Int::ZERO)).then_some(Int::ZERO));
    integers
}
