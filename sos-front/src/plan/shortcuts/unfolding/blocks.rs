//! Copying the blocks of a conditional or a comprehension to the new places.

use super::{Goal, Unfolder};
use crate::typed::steps::{Action, Block, Kind, Op, Place, Source};
use std::collections::BTreeMap;

impl Unfolder<'_> {
    /// An operation's kind with its blocks renamed. They see only `renamed`, and what they compute themselves.
    pub(super) fn kind(&mut self, kind: &Kind, renamed: &mut BTreeMap<Place, Place>, goal: &Goal<'_>) -> Kind {
        match kind {
            Kind::If(then, otherwise) => {
                Kind::If(self.block(then, renamed, goal), self.block(otherwise, renamed, goal))
            }
            Kind::Comprehension(element, block) => {
                Kind::Comprehension(self.in_block(*element, renamed, goal), self.block(block, renamed, goal))
            }
            kind => kind.clone(),
        }
    }

    fn block(&mut self, block: &Block, renamed: &mut BTreeMap<Place, Place>, goal: &Goal<'_>) -> Block {
        let action = |action: &Action| match action {
            Action::Run(place) => Action::Run(self.in_block(*place, renamed, goal)),
            Action::Deny(place) => Action::Deny(self.in_block(*place, renamed, goal)),
            Action::Test(place, variants) => {
                let (tested, places) = (self.in_block(*place, renamed, goal), &goal.lowered.places);
                for &variant in variants.iter().filter(|_| variants.len() == 1) {
                    for (field, part) in places.parts(*place, variant) {
                        self.part(tested, variant, field, places.ty(part));
                    }
                }
                Action::Test(tested, variants.clone())
            }
        };
        let actions = block.actions.iter().map(action).collect();
        Block { actions, matching: block.matching, result: self.in_block(block.result, renamed, goal) }
    }

    fn in_block(&mut self, old: Place, renamed: &mut BTreeMap<Place, Place>, goal: &Goal<'_>) -> Place {
        if let Some(new) = renamed.get(&old) {
            return *new;
        }
        let ty = goal.lowered.places.ty(old);
        let new = match goal.lowered.places.source(old) {
            &Source::Part { of, variant, field } => {
                let whole = self.in_block(of, renamed, goal);
                self.part(whole, variant, field, ty)
            }
            &Source::Element(list, depth) => {
                let list = self.in_block(list, renamed, goal);
                self.places.intern(Source::Element(list, depth), ty.clone())
            }
            Source::Op(op) => {
                let operands = op.operands.iter().map(|operand| self.in_block(*operand, renamed, goal)).collect();
                let kind = self.kind(&op.kind, renamed, goal);
                // No place outside the block has this number, so it hides none.
                let occurrence = usize::MAX - self.places.iter().len();
                self.places.intern(Source::Op(Op { kind, operands, occurrence }), ty.clone())
            }
            Source::Input(_) => unreachable!("what a block uses is among the operands"),
        };
        renamed.insert(old, new);
        new
    }
}
