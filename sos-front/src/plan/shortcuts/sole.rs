//! The tree that solves a goal without search, and gives up where there is a real choice.
//!
//! Overlapping rules are told apart by their *guards*: the first tests and premises, which surely end and use nothing
//! up. Once one way has passed its guard, the guards of the ways that are left are tried. If they all fail, there was no
//! choice, and the rule goes on as if it were the only one.

use super::congruences::Focus;
use super::shapes::{Facts, facts_of};
use super::{Planned, callees};
use crate::typed::steps::{Kind, Place, Places};
use crate::typed::{Tree, Ty};
use std::cell::Cell;
use std::collections::BTreeMap;

/// How many nodes of guards may be copied for each node of the tree.
const GUARD_COPIES: usize = 4;

pub fn tree(planned: Planned<'_>, judgment: usize, congruences: &BTreeMap<Place, Focus>, tree: &Tree) -> Tree {
    let (places, room) = (&planned.lowered[judgment].places, Cell::new(GUARD_COPIES * tree.nodes().len()));
    Converter { planned, judgment, places, congruences, room }.sole(tree, &Facts::new(), &[])
}

/// A way that search would try later.
#[derive(Clone, Copy)]
enum Rival<'a> {
    Rules(&'a Tree),
    /// The same tree, with the further values of a choice.
    Values {
        choice: Place,
        then: &'a Tree,
        facts_before: usize,
    },
}

struct Converter<'a> {
    planned: Planned<'a>,
    judgment: usize,
    places: &'a Places,
    congruences: &'a BTreeMap<Place, Focus>,
    room: Cell<usize>,
}

fn rules_in(tree: &Tree) -> impl Iterator<Item = usize> {
    tree.nodes().into_iter().filter_map(|node| if let Tree::Yield(rule) = node { Some(*rule) } else { None })
}

impl Converter<'_> {
    fn sole(&self, tree: &Tree, facts: &Facts, rivals: &[Rival<'_>]) -> Tree {
        match tree {
            Tree::Fail(_) => Tree::Fail(None),
            Tree::Switch(place, arms) => {
                let arm = |(variants, arm): &(_, Tree)| {
                    let facts = [&facts[..], &[(*place, Clone::clone(variants))]].concat();
                    (variants.clone(), self.sole(arm, &facts, rivals))
                };
                Tree::Switch(*place, arms.iter().map(arm).collect())
            }
            Tree::Each(trees) => {
                let trees = self.most_specific_first(trees);
                let way = |(index, tree): (usize, &&Tree)| {
                    let later = trees[index + 1..].iter().copied().map(Rival::Rules);
                    self.sole(tree, facts, &later.chain(rivals.iter().copied()).collect::<Vec<_>>())
                };
                Tree::Each(trees.iter().enumerate().map(way).collect())
            }
            Tree::Run { place, .. } if self.needs_search(*place) => Tree::GiveUp,
            Tree::Run { place, then, otherwise, is_denied } if rivals.is_empty() || self.is_guard(*place, then) => {
                let then = match self.is_choice(*place) {
                    // As the only one of several ways, a turn that is left undecided ends the goal.
                    true => {
                        let further = Rival::Values { choice: *place, then, facts_before: facts.len() };
                        Tree::Each(vec![self.sole(then, facts, &[&[further], rivals].concat())])
                    }
                    false => self.sole(then, facts, rivals),
                };
                let otherwise = self.sole(otherwise, facts, rivals);
                Tree::Run { place: *place, then: then.into(), otherwise: otherwise.into(), is_denied: *is_denied }
            }
            _ if !rivals.is_empty() => {
                // The nearest rival comes first. One that branched off before a choice chooses afresh, so what was
                // learnt since says nothing of it.
                let mut shared = facts.clone();
                let guard = |rival: &Rival<'_>| match *rival {
                    Rival::Rules(tree) => self.guard(tree, &shared, false),
                    Rival::Values { choice, then, facts_before } => {
                        shared.truncate(facts_before);
                        Tree::Further(choice, self.guard(then, &Facts::new(), true).into())
                    }
                };
                let guards = rivals.iter().map(guard).filter(|guard| !matches!(guard, Tree::Fail(_)));
                Tree::Each(guards.chain([Tree::Commit(self.sole(tree, facts, &[]).into())]).collect())
            }
            Tree::Yield(rule) if self.planned.lowered[self.judgment].given_up.contains(rule) => Tree::GiveUp,
            _ => tree.clone(),
        }
    }

    /// A tree that gives up if some way through this one passes its guard.
    ///
    /// Search might have had its result long before, so a guard goes through one collection at most.
    fn guard(&self, tree: &Tree, facts: &Facts, is_in_choice: bool) -> Tree {
        let rules = &self.planned.lowered[self.judgment].rules;
        let Some(room) = self.room.get().checked_sub(1) else { return Tree::GiveUp };
        self.room.set(room);
        let inner = |tree: &Tree| self.guard(tree, &Facts::new(), is_in_choice);
        match tree {
            _ if rules_in(tree).all(|rule| self.planned.is_excluded(self.places, &rules[rule], facts)) => {
                Tree::Fail(None)
            }
            Tree::Switch(place, arms) => {
                Tree::Switch(*place, arms.iter().map(|arm| (arm.0.clone(), inner(&arm.1))).collect())
            }
            Tree::Each(trees) => Tree::Each(trees.iter().map(inner).collect()),
            Tree::Run { place, .. } if is_in_choice && self.is_choice(*place) => Tree::GiveUp,
            Tree::Run { place, then, otherwise, is_denied } if self.is_guard(*place, then) => {
                let then = self.guard(then, &Facts::new(), is_in_choice || self.is_choice(*place));
                Tree::Run {
                    place: *place,
                    then: then.into(),
                    otherwise: inner(otherwise).into(),
                    is_denied: *is_denied,
                }
            }
            _ => Tree::GiveUp,
        }
    }

    /// A rule that wants a value goes before the rule that would step it, since only its own guard tells them apart.
    fn most_specific_first<'t>(&self, trees: &'t [Tree]) -> Vec<&'t Tree> {
        let rules = &self.planned.lowered[self.judgment].rules;
        let excludes = |first: &Tree, second: &Tree| {
            let excluded =
                |facts: Facts| rules_in(second).all(|it| self.planned.is_excluded(self.places, &rules[it], &facts));
            rules_in(first).any(|rule| excluded(facts_of(&rules[rule].steps)))
        };
        let mut ordered: Vec<&Tree> = Vec::new();
        for tree in trees {
            let yields = |earlier: &&Tree| excludes(tree, earlier) && !excludes(earlier, tree);
            ordered.insert(ordered.iter().position(yields).unwrap_or(ordered.len()), tree);
        }
        ordered
    }

    fn is_choice(&self, place: Place) -> bool {
        self.places.op(place).is_some_and(|op| op.kind.is_choice())
    }

    fn needs_search(&self, place: Place) -> bool {
        match self.places.op(place).map(|op| &op.kind) {
            // To show that no second integer fits could take far longer than to find the first.
            Some(Kind::ChooseInteger { .. }) => true,
            Some(Kind::ChooseInput) => matches!(self.places.ty(place), Ty::Name(_)),
            _ => callees(self.places, place).into_iter().any(|callee| self.planned.has_no_sole_version(callee)),
        }
    }

    fn is_guard(&self, place: Place, then: &Tree) -> bool {
        let Some(op) = self.places.op(place) else { return false };
        let is_test =
            |node: &&Tree| matches!(node, Tree::Switch(_, arms) if arms.len() > 1) || matches!(node, Tree::Each(_));
        let is_light = |callee: usize| {
            let plan = &self.planned.plans[callee];
            !plan.owned.contains(&true) && !plan.reaches.contains(&self.judgment) && self.planned.always_ends(callee)
        };
        match &op.kind {
            _ if self.congruences.contains_key(&place) || self.needs_search(place) => false,
            // What can only build a result is not worth doing twice, and may update a map in place.
            Kind::Make(_) | Kind::Method(_) if op.kind.is_harmless() || self.updates(place) => {
                then.nodes().iter().any(is_test)
            }
            kind if kind.is_rust() => then.nodes().iter().any(is_test),
            _ => callees(self.places, place).into_iter().all(is_light),
        }
    }

    fn updates(&self, place: Place) -> bool {
        matches!(self.places.op(place).map(|op| &op.kind), Some(Kind::Method(method)) if method.consumes(0))
    }
}
