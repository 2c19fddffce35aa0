//! Calls that are replaced by the rules of their judgment, so that a result need be neither built nor copied.

use super::{Caller, Goal, Known, Unfolder};
use crate::typed::steps::{Kind, Place, Places};
use crate::typed::{Tree, Ty};
use std::rc::Rc;

/// The most nodes that are copied from a callee. Twice as many may be copied from its callers for a further result.
const MOST_COPIED: usize = 20;
const MOST_RESULTS: usize = 4;
const MOST_OPEN: usize = 3;
/// In one judgment.
const MOST_CALLS: usize = 64;

impl Unfolder<'_> {
    /// The tree that does an operation's work and then goes on, if that is better than running the operation.
    pub(super) fn opened(&mut self, caller: Caller<'_>, operands: &[Place], known: &Known) -> Option<Tree> {
        match &caller.goal.lowered.places.op(caller.place)?.kind {
            Kind::Call(callee) => self.opened_call(*callee, caller, operands, known),
            // The conditional of a callee has been weighed with its other nodes.
            Kind::If(then, otherwise) if !caller.goal.open.is_empty() => {
                let condition = caller.goal.lowered.places.operands(caller.place)[0];
                let arms = [([0].into(), Tree::of_block(otherwise)), ([1].into(), Tree::of_block(then))];
                let goal = Goal { caller: None, ..caller.goal.clone() };
                let goal = Goal { caller: Some(Rc::new(caller)), ..goal };
                Some(self.tree(&Tree::Switch(condition, arms.into()), goal, known.clone()))
            }
            _ => None,
        }
    }

    fn opened_call(&mut self, callee: usize, caller: Caller<'_>, operands: &[Place], known: &Known) -> Option<Tree> {
        let (planned, open) = (self.planned, &caller.goal.open);
        let is_new =
            callee != self.subject.original && !open.contains(&callee) && open.len() < MOST_OPEN && !known.is_deep();
        (is_new && self.calls < MOST_CALLS && callee < planned.plans.len() && self.is_plain(callee)).then_some(())?;

        // It pays if the caller knows which rules apply, or looks into the result, or would get a wide one.
        let (tree, lowered) = (&planned.plans[callee].tree, &planned.lowered[callee]);
        let (mut ways, mut is_narrowed) = (vec![tree], false);
        if let Tree::Switch(input, arms) = tree {
            let possible = self.variants(*operands.get(*input)?, known);
            ways = arms.iter().filter(|arm| !arm.0.is_disjoint(&possible)).map(|arm| &arm.1).collect();
            is_narrowed = ways.len() < arms.len();
        }
        let ty = caller.goal.lowered.places.ty(caller.place);
        let is_wide = matches!(ty, Ty::Sort(_)) && !planned.model.is_shared(ty);
        let is_looked_into = |node: &&Tree| matches!(node, Tree::Switch(place, _) if *place == caller.place);
        (is_narrowed || is_wide || *ty != Ty::Bool && caller.then.nodes().iter().any(is_looked_into)).then_some(())?;
        let Weight { nodes, results } =
            ways.into_iter().try_fold(Weight::default(), |sum, it| sum.and(it, &lowered.places))?;
        let is_small = nodes <= MOST_COPIED && results <= MOST_RESULTS;
        (is_small && (results <= 1 || caller.nodes_to_come() <= 2 * MOST_COPIED)).then_some(())?;

        self.calls += 1;
        let open = [&open[..], &[callee]].concat();
        let goal = Goal { caller: Some(Rc::new(caller)), open, ..Goal::new(lowered, operands) };
        Some(self.tree(tree, goal, known.clone()))
    }

    /// Whether a goal is no more than its tree.
    fn is_plain(&self, callee: usize) -> bool {
        let (model, places) = (self.planned.model, &self.planned.lowered[callee].places);
        let judgment = &model.judgments[callee];
        // A function looks at open unknowns when it fails, and watches the judgments that it asks for self-negation.
        let is_watchful = judgment.inputs.iter().any(|input| model.holds_unknowns(&input.ty))
            || places.callees().any(|asked| !model.judgments[asked].is_function);
        !(self.planned.searches(callee) || judgment.is_function && is_watchful)
    }
}

impl Caller<'_> {
    fn nodes_to_come(&self) -> usize {
        self.then.nodes().len() + self.goal.caller.as_ref().map_or(0, |outer| outer.nodes_to_come())
    }
}

#[derive(Default)]
struct Weight {
    nodes: usize,
    /// At most so many copies are made of what follows.
    results: usize,
}

impl Weight {
    /// With that of a tree, if it has one way to each result, and denies nothing.
    fn and(mut self, tree: &Tree, places: &Places) -> Option<Weight> {
        for node in tree.nodes() {
            match node {
                Tree::Fail(_) | Tree::Abort => continue,
                Tree::Switch(..) => {}
                Tree::Yield(_) | Tree::Jump(..) | Tree::Value(_) => self.results += 1,
                Tree::Run { place, is_denied: false, .. } => match &places.op(*place)?.kind {
                    Kind::If(then, otherwise) => {
                        self = self.and(&Tree::of_block(then), places)?.and(&Tree::of_block(otherwise), places)?;
                    }
                    kind if kind.is_choice() || kind.is_rust() => return None,
                    _ => {}
                },
                _ => return None,
            }
            self.nodes += 1;
        }
        Some(self)
    }
}
