//! How each judgment will run: its decision tree, whether it searches, and what it loops with.

mod dump;
mod tree;

pub use dump::dump;
pub use tree::Tree;

use crate::lower::ir::{Action, Lowered, Place, Source, Variants};
use crate::model::{Judgment, Model, Ty};
use std::collections::{BTreeMap, BTreeSet};
use tree::Builder;

/// How many times larger than its rules a tree may grow by copying them.
const COPY_FACTOR: usize = 16;

pub struct Plan {
    pub lowered: Lowered,
    pub tree: Tree,
    /// Whether a goal has at most one result, so that the judgment is a plain function.
    pub is_deterministic: bool,
    /// The judgments that solving a goal can call, at any depth.
    pub reaches: BTreeSet<usize>,
    /// The judgments, with this one, that jump to each other. Empty if it never jumps.
    pub group: Vec<usize>,
    /// Which parameters are taken by value.
    pub owned: Vec<bool>,
}

pub fn judgments(model: &Model, lowered: Vec<Lowered>) -> Vec<Plan> {
    let accepted: Vec<_> =
        model.judgments.iter().zip(&lowered).map(|(judgment, lowered)| accepted(model, judgment, lowered)).collect();
    let reaches = closure(lowered.iter().map(|lowered| lowered.places.callees().collect()).collect());
    let plan = |((judgment, lowered), reaches): ((&Judgment, Lowered), _)| Plan {
        tree: smaller_tree(model, judgment, &lowered, &accepted),
        lowered,
        is_deterministic: !judgment.is_tabled,
        reaches,
        group: Vec::new(),
        owned: owned_parameters(model, judgment),
    };
    let mut plans: Vec<Plan> = model.judgments.iter().zip(lowered).zip(reaches).map(plan).collect();
    let has_choice = |plans: &[Plan], index: usize| {
        plans[index].is_deterministic && !model.judgments[index].is_function && chooses(plans, &plans[index])
    };
    while let Some(index) = (0..plans.len()).find(|index| has_choice(&plans, *index)) {
        plans[index].is_deterministic = false;
    }
    add_jumps(model, &mut plans);
    let is_single: Vec<bool> = plans.iter().map(|plan| plan.is_deterministic).collect();
    for plan in plans.iter_mut().filter(|plan| !plan.is_deterministic) {
        Rememberer { model, lowered: &plan.lowered, is_single: &is_single }.visit(&mut plan.tree, Above::default());
    }
    plans
}

/// For each input, the variants that some conclusion accepts.
fn accepted(model: &Model, judgment: &Judgment, lowered: &Lowered) -> Vec<Variants> {
    let of_input = |(input, field): (usize, &crate::model::Field)| {
        let of_rule = |rule: &crate::lower::ir::LoweredRule| {
            let tested = rule.steps.iter().find_map(|step| match &step.action {
                Action::Test(place, variants) if *lowered.places.source(*place) == Source::Input(input) => {
                    Some(variants.clone())
                }
                _ => None,
            });
            tested.unwrap_or_else(|| (0..model.variant_count(&field.ty)).collect())
        };
        lowered.rules.iter().flat_map(of_rule).collect()
    };
    judgment.inputs.iter().enumerate().map(of_input).collect()
}

/// The tree in which rules are copied to tell them apart, unless they overlap anyway and copying only costs code.
fn smaller_tree(model: &Model, judgment: &Judgment, lowered: &Lowered, accepted: &[Vec<Variants>]) -> Tree {
    let build = |copies_left| Builder { model, judgment, lowered, accepted, copies_left }.build();
    let copied = build(COPY_FACTOR * lowered.rules.iter().map(|rule| rule.steps.len() + 1).sum::<usize>());
    if judgment.is_function || !copied.nodes().iter().any(|node| matches!(node, Tree::Each(_))) {
        return copied;
    }
    let plain = build(0);
    if 2 * copied.nodes().len() <= 3 * plain.nodes().len() { copied } else { plain }
}

fn closure(mut edges: Vec<BTreeSet<usize>>) -> Vec<BTreeSet<usize>> {
    for middle in 0..edges.len() {
        let beyond = edges[middle].clone();
        edges.iter_mut().filter(|targets| targets.contains(&middle)).for_each(|targets| targets.extend(&beyond));
    }
    edges
}

fn chooses(plans: &[Plan], plan: &Plan) -> bool {
    let places = &plan.lowered.places;
    plan.tree.nodes().into_iter().any(|node| match node {
        Tree::Each(_) => true,
        Tree::Run { then, .. } if matches!(**then, Tree::Fail(_)) => false,
        Tree::Run { place, .. } => match places.callee(*place) {
            Some(callee) => !plans[callee].is_deterministic,
            None => places.op(*place).is_some_and(|op| op.kind.is_choice()),
        },
        _ => false,
    })
}

/// A map is taken by value if the result can hold one of its type, since it can then be updated in place.
fn owned_parameters(model: &Model, judgment: &Judgment) -> Vec<bool> {
    fn maps(model: &Model, ty: &Ty) -> Vec<Ty> {
        match ty {
            Ty::Map(..) | Ty::Total(..) | Ty::Set(_) | Ty::Bindings => vec![ty.clone()],
            Ty::Sort(sort) if !model.sorts[*sort].is_recursive => model.sorts[*sort]
                .variants()
                .iter()
                .flat_map(|variant| &variant.fields)
                .flat_map(|field| maps(model, &field.ty))
                .collect(),
            Ty::Tuple(_) | Ty::Option(_) => ty.parts().into_iter().flat_map(|part| maps(model, part)).collect(),
            _ => Vec::new(),
        }
    }
    let in_result = maps(model, &Ty::Tuple(model.results(judgment)));
    let is_owned = |ty: &Ty| {
        maps(model, ty).iter().any(|map| in_result.contains(map)) && !(judgment.is_function && model.holds_unknowns(ty))
    };
    model.parameters(judgment).iter().map(is_owned).collect()
}

/// The rule and the call, if this node is a last premise whose result is passed on as it is.
fn tail_call(model: &Model, index: usize, lowered: &Lowered, node: &Tree) -> Option<(usize, Place, usize)> {
    let Tree::Run { place, then, is_denied: false, .. } = node else { return None };
    let mut rest = &**then;
    while let Tree::Switch(_, arms) = rest {
        let [(_, only)] = &arms[..] else { return None };
        rest = only;
    }
    let (Tree::Yield(rule), callee) = (rest, lowered.places.callee(*place)?) else { return None };
    let (from, to) = (&model.judgments[index], &model.judgments[callee]);
    let are_alike = (from.is_function, from.is_unrecorded) == (to.is_function, to.is_unrecorded)
        && !from.is_tabled
        && !to.is_tabled;
    let has_message = from.rules[*rule].premises.last().is_some_and(|premise| premise.message.is_some());
    let is_value =
        !from.is_function || matches!(node, Tree::Run { otherwise, .. } if matches!(**otherwise, Tree::Abort));
    (lowered.rules[*rule].result == *place && are_alike && is_value && !has_message).then_some((*rule, *place, callee))
}

/// Only a tail call that can come back to its caller needs to be a jump.
fn add_jumps(model: &Model, plans: &mut [Plan]) {
    fn replace(model: &Model, index: usize, plan: (&Lowered, &[usize]), node: &mut Tree) {
        match tail_call(model, index, plan.0, node) {
            Some((rule, place, callee)) if plan.1.contains(&callee) => *node = Tree::Jump(rule, place),
            _ => node.children_mut().into_iter().for_each(|child| replace(model, index, plan, child)),
        }
    }
    let targets = |(index, plan): (usize, &Plan)| {
        plan.tree
            .nodes()
            .into_iter()
            .filter_map(|node| tail_call(model, index, &plan.lowered, node))
            .map(|call| call.2)
            .collect()
    };
    let jumps = closure(plans.iter().enumerate().map(targets).collect());
    for (index, plan) in plans.iter_mut().enumerate() {
        plan.group = jumps[index].iter().copied().filter(|other| jumps[*other].contains(&index)).collect();
        replace(model, index, (&plan.lowered, &plan.group), &mut plan.tree);
    }
}

/// Finds premises that overlapping rules would solve more than once, which nested terms make exponential.
struct Rememberer<'a> {
    model: &'a Model,
    lowered: &'a Lowered,
    is_single: &'a [bool],
}

impl Rememberer<'_> {
    fn loops(&self, place: Place) -> bool {
        let places = &self.lowered.places;
        places
            .callee(place)
            .map_or(places.op(place).is_some_and(|op| op.kind.is_choice()), |callee| !self.is_single[callee])
    }

    /// How often each premise can run in one pass, with 2 for any more than once.
    fn runs(&self, tree: &Tree) -> BTreeMap<Place, usize> {
        let mut runs = BTreeMap::new();
        for (index, child) in tree.children().into_iter().enumerate() {
            for (place, count) in self.runs(child) {
                let total: &mut usize = runs.entry(place).or_default();
                *total = match tree {
                    Tree::Each(_) => *total + count,
                    Tree::Run { place: outer, .. } if index == 0 && self.loops(*outer) => 2,
                    _ => count.max(*total),
                };
            }
        }
        if let Tree::Run { place, is_denied: false, .. } = tree
            && self.lowered.places.callee(*place).is_some_and(|callee| !self.model.judgments[callee].is_function)
        {
            runs.insert(*place, 1);
        }
        runs
    }

    fn visit(&self, tree: &mut Tree, mut above: Above) {
        let places = &self.lowered.places;
        let is_bound = |place: &Place| match places.source(*place) {
            Source::Input(_) => true,
            Source::Part { of, .. } => above.opened.contains(of),
            _ => above.run.contains(place),
        };
        let can_repeat = matches!(tree, Tree::Each(_)) || matches!(tree, Tree::Run { place, .. } if self.loops(*place));
        let runs = if can_repeat { self.runs(tree) } else { BTreeMap::new() };
        let repeated = runs.into_iter().filter(|(place, count)| *count > 1 && !above.remembered.contains(place));
        let remembered: Vec<Place> =
            repeated.map(|(place, _)| place).filter(|place| places.operands(*place).iter().all(is_bound)).collect();
        above.remembered.extend(&remembered);
        match tree {
            Tree::Run { place, .. } => above.run.push(*place),
            Tree::Switch(place, _) => above.opened.push(*place),
            _ => {}
        }
        tree.children_mut().into_iter().for_each(|child| self.visit(child, above.clone()));
        if !remembered.is_empty() {
            *tree = Tree::Remember(remembered, Box::new(std::mem::replace(tree, Tree::Abort)));
        }
    }
}

/// What the nodes above have done.
#[derive(Clone, Default)]
struct Above {
    run: Vec<Place>,
    opened: Vec<Place>,
    remembered: Vec<Place>,
}
