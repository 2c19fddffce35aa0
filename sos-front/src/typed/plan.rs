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
    /// The shortcut to try first, which solves a goal without search or gives up.
    pub sole: Option<usize>,
    /// The shortcut that takes its place wherever nothing is recorded.
    pub unfolded: Option<usize>,
    /// For a shortcut whose result is the next value of a parameter with several fields: which parameter.
    pub state: Option<usize>,
    /// For the step of a semantics, what a run takes its steps by.
    pub stepper: Option<Stepper>,
    /// For a shortcut that goes on stepping its subterm.
    pub resumption: Option<Resumption>,
}

impl Plan {
    pub(crate) fn new(tree: Tree, is_deterministic: bool, owned: Vec<bool>) -> Plan {
        let (reaches, group) = Default::default();
        Plan {
            tree,
            is_deterministic,
            reaches,
            group,
            owned,
            sole: None,
            unfolded: None,
            state: None,
            stepper: None,
            resumption: None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Stepper {
    /// It has at most one result, which may be several steps on.
    pub judgment: usize,
    /// Whether it often fails where the run goes on, so that the configuration should be kept meanwhile.
    pub keeps: bool,
}

/// How a result becomes the next goal of the same judgment. A parameter without a slot stays as it is.
pub struct Resumption {
    pub result: Slot,
    /// Whether a result is kept, to be given after all if it has no step.
    pub keeps: bool,
}

/// A pattern for a part of a result.
pub enum Slot {
    Ignored,
    /// The next value of a parameter. It can have a step only as one of these variants.
    Parameter {
        index: usize,
        variants: Option<Variants>,
    },
    /// The label of the step. These variants read or write.
    Label {
        heard: Variants,
    },
    Node {
        variant: usize,
        fields: Vec<Slot>,
    },
}

impl Slot {
    /// Whether it gives the next value of a parameter.
    pub fn binds(&self, parameter: usize) -> bool {
        match self {
            Slot::Parameter { index, .. } => *index == parameter,
            Slot::Node { fields, .. } => fields.iter().any(|field| field.binds(parameter)),
            Slot::Ignored | Slot::Label { .. } => false,
        }
    }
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
    /// The value of a block, or the result of a shortcut that has been unfolded.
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
    /// A shortcut leaves its goal undecided, for the rules as they are written. The rest are for shortcuts too.
    GiveUp,
    /// No other way is left, so if this tree has no result, nor has the goal.
    Commit(Box<Tree>),
    /// Goes on with each further value of a choice that is being made.
    Further(Place, Box<Tree>),
    /// Goes on to the next step of a subterm. Where that falls through, the step just taken gives the result.
    Onward {
        next: Box<Tree>,
        result: Box<Tree>,
    },
    /// Counts the step just taken and goes on, or falls through if the subterm is to be put back. If `then` fails, so
    /// does the goal, unless its [`Resumption`] keeps results: the count is then taken back.
    Count {
        /// The label of that step, and the variants with which it reads or writes.
        heard: Option<(Place, Variants)>,
        then: Box<Tree>,
    },
}

impl Tree {
    pub fn children(&self) -> Vec<&Tree> {
        match self {
            Tree::Run { then, otherwise, .. } => vec![then, otherwise],
            Tree::Onward { next, result } => vec![next, result],
            Tree::Count { then, .. } => vec![then],
            Tree::Switch(_, arms) => arms.iter().map(|arm| &arm.1).collect(),
            Tree::Each(trees) => trees.iter().collect(),
            Tree::Remember(_, tree) | Tree::Commit(tree) | Tree::Further(_, tree) => vec![tree],
            _ => Vec::new(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Tree> {
        match self {
            Tree::Run { then, otherwise, .. } => vec![then, otherwise],
            Tree::Onward { next, result } => vec![next, result],
            Tree::Count { then, .. } => vec![then],
            Tree::Switch(_, arms) => arms.iter_mut().map(|arm| &mut arm.1).collect(),
            Tree::Each(trees) => trees.iter_mut().collect(),
            Tree::Remember(_, tree) | Tree::Commit(tree) | Tree::Further(_, tree) => vec![tree],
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
