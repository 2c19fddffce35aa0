//! Premises that overlapping rules would solve more than once, which nested terms make exponential.

use crate::lower::Lowered;
use crate::model::Model;
use crate::typed::Tree;
use crate::typed::steps::{Place, Source};
use std::collections::BTreeMap;

/// Marks the calls to remember. `is_single` says of each judgment whether it has at most one result.
pub fn mark(model: &Model, lowered: &Lowered, is_single: &[bool], tree: &mut Tree) {
    Rememberer { model, lowered, is_single }.visit(tree, Above::default());
}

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
