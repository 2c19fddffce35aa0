//! A premise about every element of a list, which an element that has just been chosen is known to refute.
//!
//! One rule often wants some element that passes a test, and its rival that none does. The rival then need not be tried.

use super::{Known, Unfolder};
use crate::typed::steps::{Kind, Place, Places, Source};
use crate::typed::{Tree, Ty};

/// The variant of a list that has a first element.
const CONS: usize = 1;

/// The test that a judgment makes of each element of one input, with the arguments of a goal.
struct Universal<'a> {
    places: &'a Places,
    arguments: &'a [Place],
    list: Place,
    /// The new place of the element that is tried.
    element: Place,
}

impl Unfolder<'_> {
    /// Whether a goal would end without a result, by what is known of a chosen element.
    pub(super) fn is_refuted(&self, callee: usize, arguments: &[Place], known: &Known) -> bool {
        let (Some((list, test)), places) = (self.test_of_each(callee), &self.places) else { return false };
        let is_chosen = |place: &&Place| {
            places.op(**place).is_some_and(|op| op.kind == Kind::ChooseElement && op.operands == [arguments[list]])
        };
        let places = &self.planned.lowered[callee].places;
        let fails = |&element: &Place| self.fails(test, &Universal { places, arguments, list, element }, known);
        known.run.iter().filter(is_chosen).any(fails) && self.planned.always_ends(callee)
    }

    /// The input and the tree for its first element, if each way through that ends in the same goal for the others.
    fn test_of_each(&self, judgment: usize) -> Option<(Place, &Tree)> {
        let Tree::Switch(list, arms) = &self.planned.plans.get(judgment)?.tree else { return None };
        let places = &self.planned.lowered[judgment].places;
        let (rest, test) = (places.part(*list, CONS, 1)?, &arms.iter().find(|arm| arm.0.iter().eq([&CONS]))?.1);
        let is_kept = |(input, operand): (usize, &Place)| *operand == if input == *list { rest } else { input };
        let goes_on = |node: &&Tree| match node {
            Tree::Jump(_, call) => {
                places.callee(*call) == Some(judgment) && places.operands(*call).iter().enumerate().all(is_kept)
            }
            node => matches!(node, Tree::Switch(..) | Tree::Run { .. } | Tree::Fail(_)),
        };
        let is_list = matches!(places.ty(*list), Ty::List(_));
        (is_list && test.nodes().iter().all(goes_on)).then_some((*list, test))
    }

    fn fails(&self, tree: &Tree, universal: &Universal<'_>, known: &Known) -> bool {
        match tree {
            Tree::Run { place, then, .. } => {
                self.found(*place, universal, known).is_some() && self.fails(then, universal, known)
            }
            Tree::Switch(place, arms) => self.found(*place, universal, known).is_some_and(|tested| {
                let possible = self.variants(tested, known);
                arms.iter().all(|(variants, arm)| variants.is_disjoint(&possible) || self.fails(arm, universal, known))
            }),
            tree => matches!(tree, Tree::Fail(_)),
        }
    }

    /// The new place that has the same value as one of the test, if that has been computed.
    fn found(&self, place: Place, universal: &Universal<'_>, known: &Known) -> Option<Place> {
        match *universal.places.source(place) {
            // The list is another one in the turn of that element.
            Source::Input(input) => (input != universal.list).then(|| universal.arguments[input]),
            Source::Part { of, field, .. } if of == universal.list => (field == 0).then_some(universal.element),
            Source::Part { of, variant, field } => self.places.part(self.found(of, universal, known)?, variant, field),
            Source::Op(ref op) => {
                let operands: Vec<Place> =
                    op.operands.iter().map(|it| self.found(*it, universal, known)).collect::<Option<_>>()?;
                let is_same = |run: &Place| {
                    self.places.op(*run).is_some_and(|it| it.kind == op.kind && it.operands == operands)
                        && self.places.ty(*run) == universal.places.ty(place)
                };
                let is_function = !op.kind.is_choice() && !op.kind.is_rust() && !op.kind.has_blocks();
                known.run.iter().copied().find(is_same).filter(|_| is_function)
            }
            Source::Element(..) => None,
        }
    }
}
