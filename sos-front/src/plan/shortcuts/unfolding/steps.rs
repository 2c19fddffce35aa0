//! The steps that follow a step of a subterm, taken without building the phrases in between.
//!
//! `while b do c` steps to a conditional, that to a sequence, and that to the loop again. Unfolded, those rules make
//! the loop of a big step, which still counts each small one. It can stop after any of them, and only then builds the
//! phrase that it has come to.

use super::{Goal, Known, Unfolder};
use crate::typed::steps::{Kind, Place, Variants};
use crate::typed::{Slot, Tree};

/// How many steps may follow each other, and how many are unfolded in one judgment.
const MOST_IN_A_ROW: usize = 5;
const MOST_STEPS: usize = 96;
/// A larger part of a tree is not copied for a step.
const MOST_COPIED: usize = 24;

/// The goal that a result leads to.
struct Next {
    arguments: Vec<Place>,
    /// It has a step only if these places have these variants.
    conditions: Vec<(Place, Variants)>,
    /// The label of the step that gave it, if that may read or write.
    heard: Option<(Place, Variants)>,
}

impl Unfolder<'_> {
    /// The tree that steps a result again. It falls through where the result is to be given as it is.
    pub(super) fn next_step(&mut self, result: Place, known: &Known) -> Option<Tree> {
        let (resumption, owned) = (self.subject.resumption?, &self.planned.plans[self.subject.original].owned);
        (known.stepped_by.len() < MOST_IN_A_ROW && self.steps < MOST_STEPS && !known.is_deep()).then_some(())?;
        let mut next = Next { arguments: (0..owned.len()).collect(), conditions: Vec::new(), heard: None };
        self.fit(&resumption.result, result, known, &mut next)?;
        let mut known = known.clone();
        known.variants.extend(next.conditions.iter().cloned());

        let tree = if self.wait_for_a_node(&next.arguments, &known) {
            self.tests_and_step(self.subject.tree, &Goal::new(self.subject.lowered, &next.arguments), &next, known)
        } else {
            // A result that may have to be given after all cannot be jumped away from.
            let can_pass = |(argument, is_owned): (&Place, &bool)| *is_owned || self.places.is_lent(*argument, owned);
            (!resumption.keeps && next.arguments.iter().zip(owned).all(can_pass)).then_some(())?;
            let (kind, ty) = (Kind::Call(self.subject.version), self.places.ty(result).clone());
            let call = self.operation(kind, next.arguments.clone(), &ty, &known);
            self.counted(&next, known, |this, known| this.built(&next.arguments, known, |_, _| Tree::Jump(0, call)))
        };
        tree.nodes().iter().any(|node| matches!(node, Tree::Count { .. })).then_some(())?;
        Some(
            next.conditions
                .into_iter()
                .rfold(tree, |tree, (place, variants)| Tree::Switch(place, vec![(variants, tree)])),
        )
    }

    /// Finds the next goal in a result, unless it has none or that cannot be seen yet.
    fn fit(&self, slot: &Slot, place: Place, known: &Known, next: &mut Next) -> Option<()> {
        match slot {
            Slot::Ignored => {}
            Slot::Label { heard } => {
                next.heard = Some((place, heard & &self.variants(place, known))).filter(|it| !it.1.is_empty());
            }
            Slot::Parameter { index, variants } => {
                next.arguments[*index] = place;
                if let Some(wanted) = variants {
                    let possible = self.variants(place, known);
                    (!possible.is_disjoint(wanted)).then_some(())?;
                    next.conditions.extend((!possible.is_subset(wanted)).then(|| (place, &possible & wanted)));
                }
            }
            Slot::Node { variant, fields } => {
                let (_, made) = self.places.made(place).filter(|made| made.0 == *variant)?;
                fields.iter().zip(made).try_for_each(|(slot, field)| self.fit(slot, *field, known, next))?;
            }
        }
        Some(())
    }

    /// Whether building these values would allocate.
    fn wait_for_a_node(&self, places: &[Place], known: &Known) -> bool {
        let (mut known, mut order) = (known.clone(), Vec::new());
        places.iter().for_each(|place| self.build(*place, &mut known, &mut order));
        order.iter().any(|place| self.planned.model.is_shared(self.places.ty(*place)))
    }

    /// Makes the first tests of a tree, and takes the step that they lead to if it is new and plain.
    fn tests_and_step<'t>(&mut self, tree: &'t Tree, goal: &Goal<'t>, next: &Next, mut known: Known) -> Tree {
        if let Tree::Switch(place, arms) = tree {
            return self
                .switch(*place, arms, goal, known, |this, arm, known| this.tests_and_step(arm, goal, next, known));
        }
        let is_plain = |node: &&Tree| match node {
            Tree::Run { place, is_denied, .. } => {
                !is_denied && goal.lowered.places.op(*place).is_some_and(|op| !op.kind.is_choice())
            }
            node => matches!(node, Tree::Switch(..) | Tree::Yield(_) | Tree::Fail(_)),
        };
        let nodes = tree.nodes();
        let is_worthwhile = nodes.len() <= MOST_COPIED && nodes.iter().any(|node| matches!(node, Tree::Yield(_)));
        if !is_worthwhile
            || !nodes.iter().all(is_plain)
            || self.steps >= MOST_STEPS
            || self.repeats_a_call(tree, goal, &known)
        {
            return Tree::Fail(None);
        }
        known.stepped_by.push(tree);
        self.counted(next, known, |this, known| this.tree(tree, goal.clone(), known))
    }

    /// Whether a step is by a subtree that has just taken one, or by a premise that has just taken all it could.
    fn repeats_a_call(&mut self, tree: &Tree, goal: &Goal<'_>, known: &Known) -> bool {
        let Tree::Run { place, .. } = tree else { return known.stepped_by.contains(&std::ptr::from_ref(tree)) };
        let places = &goal.lowered.places;
        let is_result = |this: &Self, mut part: Place| {
            while let Some(whole) = this.places.whole(part) {
                part = whole;
            }
            this.places.callee(part).is_some() && this.places.callee(part) == places.callee(*place)
        };
        let is_subterm =
            |operand: &Place| self.planned.model.is_shared(places.ty(*operand)) && places.op(*operand).is_none();
        let subterms: Vec<Place> = places.operands(*place).iter().copied().filter(is_subterm).collect();
        known.stepped_by.contains(&std::ptr::from_ref(tree))
            || subterms.into_iter().any(|subterm| {
                let subterm = self.place(subterm, goal);
                is_result(self, subterm)
            })
    }

    /// Counts the step that gave the next goal, and goes on if the run may.
    fn counted(&mut self, next: &Next, known: Known, then: impl FnOnce(&mut Self, Known) -> Tree) -> Tree {
        self.steps += 1;
        let label: Vec<Place> = next.heard.iter().map(|heard| heard.0).collect();
        self.built(&label, known, |this, known| Tree::Count {
            heard: next.heard.clone(),
            then: then(this, known).into(),
        })
    }
}
