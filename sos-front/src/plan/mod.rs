//! How each judgment will run: its decision tree, whether it searches, and what it loops with.

mod calls;
mod dump;
mod jumps;
mod laws;
mod remember;
mod shortcuts;
mod tree;

pub use dump::dump;

use crate::lower::Lowered;
use crate::model::{Judgment, Model};
use crate::typed::steps::{Action, Places, Rule, Source, Variants};
use crate::typed::{self, Plan, Tree, Ty, TypedForm};
use std::collections::BTreeSet;
use tree::Builder;

/// How many times larger than its rules a tree may grow by copying them.
const COPY_FACTOR: usize = 16;

/// `meant` is the number of judgments that give the language its meaning, if shortcuts are to follow them.
pub fn typed_form(model: &mut Model, mut lowered: Vec<Lowered>, meant: Option<usize>) -> TypedForm {
    let accepted: Vec<_> = model.judgments.iter().zip(&lowered).map(|(it, rules)| accepted(model, it, rules)).collect();
    let mut plans = plans(model, &lowered, &accepted);
    if meant.is_some() {
        shortcuts::add(model, &mut lowered, &mut plans, &accepted);
    }
    for form in &model.congruence_forms {
        plans[*form] = Plan::new(Tree::Fail(None), true, plans[*form].owned.clone());
    }
    let (model, meant) = (&*model, meant.unwrap_or(lowered.len()));
    let judgments = lowered.into_iter().zip(plans).enumerate();
    let (equations, players) = model.laws.as_ref().map_or((&[][..], &[][..]), |laws| (&laws.equations, &laws.players));
    TypedForm {
        judgments: judgments.map(|(index, (lowered, plan))| typed_judgment(model, index, lowered, plan)).collect(),
        equations: equations.iter().map(|law| laws::equation(model, law)).collect(),
        players: players.iter().map(|player| laws::player(model, player)).collect(),
        meant,
        has_variable_convention: model.renames_binders,
    }
}

fn typed_judgment(model: &Model, index: usize, lowered: Lowered, plan: Plan) -> typed::Judgment {
    let judgment = &model.judgments[index];
    let as_declared = || (index, (0..judgment.positions().count()).collect());
    let (original, order) = judgment.direction_of.clone().unwrap_or_else(as_declared);
    let is_open = |input: &usize| judgment.is_function && model.holds_unknowns(&judgment.inputs[*input].ty);
    typed::Judgment {
        origin: judgment.origin,
        is_function: judgment.is_function,
        is_recorded: !judgment.is_unrecorded,
        is_tabled: judgment.is_tabled,
        inputs: judgment.inputs.len(),
        parameters: model.parameters(judgment),
        results: model.results(judgment),
        has_label: judgment.label.is_some(),
        takes_offer: model.takes_offer(judgment),
        unifies: model.unifies(judgment),
        open_inputs: (0..judgment.inputs.len()).filter(is_open).collect(),
        original,
        order: order.into_iter().map(|position| position as u8).collect(),
        places: lowered.places,
        rules: lowered.rules,
        plan,
    }
}

fn plans(model: &Model, lowered: &[Lowered], accepted: &[Vec<Variants>]) -> Vec<Plan> {
    let judgments = || model.judgments.iter().zip(lowered);
    let reaches = calls::closure(lowered.iter().map(|lowered| lowered.places.callees().collect()).collect());
    let plan = |((judgment, lowered), reaches): ((&Judgment, &Lowered), _)| {
        let tree = smaller_tree(model, judgment, lowered, accepted);
        Plan { reaches, ..Plan::new(tree, !judgment.is_tabled, owned_parameters(model, judgment)) }
    };
    let mut plans: Vec<Plan> = judgments().zip(reaches).map(plan).collect();

    // A choice in one judgment is a choice in those that call it.
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, (judgment, lowered)) in judgments().enumerate() {
            let may_choose = plans[index].is_deterministic && !judgment.is_function;
            if may_choose && chooses(&plans, &lowered.places, &plans[index].tree) {
                plans[index].is_deterministic = false;
                has_changed = true;
            }
        }
    }

    jumps::add(model, lowered, &mut plans, 0);
    for (index, (plan, lowered)) in plans.iter_mut().zip(lowered).enumerate() {
        jumps::own_counters(index, &lowered.places, plan);
    }
    let is_single: Vec<bool> = plans.iter().map(|plan| plan.is_deterministic).collect();
    for (plan, lowered) in plans.iter_mut().zip(lowered).filter(|(plan, _)| !plan.is_deterministic) {
        remember::mark(model, lowered, &is_single, &mut plan.tree);
    }
    plans
}

/// For each input, the variants that some conclusion accepts.
fn accepted(model: &Model, judgment: &Judgment, lowered: &Lowered) -> Vec<Variants> {
    let of_input = |(input, field): (usize, &crate::model::Field)| {
        let of_rule = |rule: &Rule| {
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
    let copied = build(COPY_FACTOR * lowered.size());
    if judgment.is_function || !copied.nodes().iter().any(|node| matches!(node, Tree::Each(_))) {
        return copied;
    }
    let plain = build(0);
    if 2 * copied.nodes().len() <= 3 * plain.nodes().len() { copied } else { plain }
}

fn chooses(plans: &[Plan], places: &Places, tree: &Tree) -> bool {
    tree.nodes().into_iter().any(|node| match node {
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
        let (mut pending, mut visited, mut found) = (vec![ty], BTreeSet::new(), Vec::new());
        while let Some(ty) = pending.pop() {
            match ty {
                Ty::Map(..) | Ty::Total(..) | Ty::Set(_) | Ty::Bag(_) | Ty::Bindings => found.push(ty.clone()),
                Ty::Sort(sort) if !model.sorts[*sort].is_recursive && visited.insert(*sort) => {
                    let fields = model.sorts[*sort].variants().iter().flat_map(|variant| &variant.fields);
                    pending.extend(fields.map(|field| &field.ty));
                }
                Ty::Tuple(_) | Ty::Option(_) => pending.extend(ty.parts()),
                _ => {}
            }
        }
        found
    }
    let in_result = maps(model, &Ty::Tuple(model.results(judgment)));
    let is_owned = |ty: &Ty| {
        maps(model, ty).iter().any(|map| in_result.contains(map)) && !(judgment.is_function && model.holds_unknowns(ty))
    };
    model.parameters(judgment).iter().map(is_owned).collect()
}
