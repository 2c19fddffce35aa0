//! Last premises that become jumps, so that a loop runs in constant memory.

use super::calls::closure;
use crate::lower::Lowered;
use crate::model::Model;
use crate::typed::steps::{Kind, Place, Places};
use crate::typed::{Plan, Tree};

/// The rule and the call, if this node is a last premise whose result is passed on as it is.
fn tail_call(model: &Model, index: usize, lowered: &Lowered, node: &Tree) -> Option<(usize, Place, usize)> {
    let Tree::Run { place, then, is_denied: false, .. } = node else { return None };
    let mut rest = &**then;
    while let Tree::Switch(_, arms) = rest {
        let [(_, only)] = &arms[..] else { return None };
        rest = only;
    }
    let (from, callee) = (&model.judgments[index], lowered.places.callee(*place)?);
    let (rule, result, has_message) = match *rest {
        Tree::Yield(rule) => {
            let has_message = from.rules[rule].premises.last().is_some_and(|premise| premise.message.is_some());
            (rule, lowered.rules[rule].result, has_message)
        }
        // A shortcut records nothing, so it needs no rule.
        Tree::Value(result) => (0, result, false),
        _ => return None,
    };
    let to = &model.judgments[callee];
    let are_alike = (from.is_function, from.is_unrecorded) == (to.is_function, to.is_unrecorded)
        && !from.is_tabled
        && !to.is_tabled;
    let is_value =
        !from.is_function || matches!(node, Tree::Run { otherwise, .. } if matches!(**otherwise, Tree::Abort));
    (result == *place && are_alike && is_value && !has_message).then_some((rule, *place, callee))
}

/// Only a tail call that can come back to its caller needs to be a jump. The plans before `first` have theirs.
pub fn add(model: &Model, lowered: &[Lowered], plans: &mut [Plan], first: usize) {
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
            .filter_map(|node| tail_call(model, index, &lowered[index], node))
            .map(|call| call.2)
            // What takes many steps has a loop around it, which a jump would pass by.
            .filter(|callee| index >= first && plans[*callee].resumption.is_none())
            .collect()
    };
    let jumps = closure(plans.iter().enumerate().map(targets).collect());
    for (index, plan) in plans.iter_mut().enumerate().skip(first) {
        plan.group = jumps[index].iter().copied().filter(|other| jumps[*other].contains(&index)).collect();
        replace(model, index, (&lowered[index], &plan.group), &mut plan.tree);
    }
}

/// Takes by value each counter of a loop that updates a map. Its jumps then need not carry the other arguments away.
pub fn own_counters(index: usize, places: &Places, plan: &mut Plan) {
    let is_turn = |node: &Tree| if let Tree::Jump(_, call) = node { Some(*call) } else { None };
    let turns = plan.tree.nodes().into_iter().filter_map(is_turn).filter(|call| places.callee(*call) == Some(index));
    for (parameter, operand) in turns.flat_map(|call| places.operands(call).iter().enumerate()) {
        let is_counted = places.op(*operand).is_some_and(|op| matches!(op.kind, Kind::Arithmetic(_)));
        plan.owned[parameter] |= is_counted && plan.is_deterministic && plan.owned.contains(&true);
    }
}
