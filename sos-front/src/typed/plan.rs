//! How a judgment runs: its rules merged into a decision tree, so that each test and premise runs once.

use super::steps::{Action, Blame, Block, Place, Variants};
use std::collections::BTreeSet;

pub struct Plan {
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

/// Running a tree yields any number of results, and then falls through to whatever follows it.
#[derive(Clone)]
pub enum Tree {
    /// Nothing more to try. With the rule that got furthest, unless none got past its conclusion.
    Fail(Option<(usize, Blame)>),
    /// The equation that applies has no value, so the function has none.
    Abort,
    Yield(usize),
    /// The rule's result is that of this call.
    Jump(usize, Place),
    /// The value of a block.
    Value(Place),
    Run {
        place: Place,
        then: Box<Tree>,
        otherwise: Box<Tree>,
        is_denied: bool,
    },
    Switch(Place, Vec<(Variants, Tree)>),
    /// Rules that overlap. In a function, the first result ends it.
    Each(Vec<Tree>),
    /// These calls run at most once below, however often they are needed.
    Remember(Vec<Place>, Box<Tree>),
}

impl Tree {
    pub fn children(&self) -> Vec<&Tree> {
        match self {
            Tree::Run { then, otherwise, .. } => vec![then, otherwise],
            Tree::Switch(_, arms) => arms.iter().map(|arm| &arm.1).collect(),
            Tree::Each(trees) => trees.iter().collect(),
            Tree::Remember(_, tree) => vec![tree],
            _ => Vec::new(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Tree> {
        match self {
            Tree::Run { then, otherwise, .. } => vec![then, otherwise],
            Tree::Switch(_, arms) => arms.iter_mut().map(|arm| &mut arm.1).collect(),
            Tree::Each(trees) => trees.iter_mut().collect(),
            Tree::Remember(_, tree) => vec![tree],
            _ => Vec::new(),
        }
    }

    pub fn nodes(&self) -> Vec<&Tree> {
        let mut all = vec![self];
        let mut next = 0;
        while let Some(node) = all.get(next) {
            all.extend(node.children());
            next += 1;
        }
        all
    }

    /// A block. A failed test or pattern skips the element, and any other failure ends it all.
    pub fn of_block(block: &Block) -> Tree {
        let mut seen = BTreeSet::new();
        let is_new = |(_, action): &(usize, &Action)| !matches!(action, Action::Run(place) if !seen.insert(*place));
        let actions: Vec<_> = block.actions.iter().enumerate().filter(is_new).collect();
        actions.into_iter().rfold(Tree::Value(block.result), |then, (index, action)| match action {
            Action::Test(place, variants) => Tree::Switch(*place, vec![(variants.clone(), then)]),
            Action::Run(place) | Action::Deny(place) => {
                let otherwise = Box::new(if index < block.matching { Tree::Fail(None) } else { Tree::Abort });
                Tree::Run { place: *place, then: Box::new(then), otherwise, is_denied: false }
            }
        })
    }
}
