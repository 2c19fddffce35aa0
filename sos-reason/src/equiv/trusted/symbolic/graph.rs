//! A judgment's decision tree, with every way of going on made explicit, so that a goal can be left and resumed.

use super::rules::Rules;
use sos_core::__private::guard;
use sos_load::__private::typed::steps::{Action, Block, Kind, Place, Source, Variants};
use sos_load::__private::typed::{Judgment, Tree, Ty};
use std::collections::{BTreeMap, BTreeSet};

/// The index of a node.
pub(super) type Point = usize;

const STOP: Point = 0;
const SKIP: Point = 1;

pub(super) enum Node {
    /// No result.
    Stop,
    /// A comprehension leaves this element out.
    Skip,
    /// A result, by the rule with this number unless it is that of a comprehension.
    Yield(Place, Option<usize>),
    Copy {
        from: Place,
        to: Place,
        then: Point,
    },
    Switch {
        place: Place,
        arms: Vec<(Variants, Point)>,
        otherwise: Point,
    },
    /// The results of all of these.
    Each(Vec<Point>),
    /// Goes on with each value of an operation, or else if it has none.
    Run {
        place: Place,
        then: Point,
        otherwise: Option<Point>,
        /// What a comprehension does with each element.
        body: Option<Point>,
        /// Given for a call that may not end, and on whose failure nothing follows.
        later: Option<Later>,
    },
}

/// How a goal goes on after a call that is made later.
pub(super) enum Later {
    /// The result of the call is its own, by this rule.
    Returns(Option<usize>),
    /// It needs the values of these places.
    Needs(Vec<Place>),
}

pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) start: Point,
}

impl Graph {
    pub(super) fn new(rules: &Rules, index: usize) -> Graph {
        let judgment = rules.judgment(index);
        let mut builder = Builder { rules, judgment, nodes: vec![Node::Stop, Node::Skip], at_hand: Vec::new() };
        let start = builder.tree(&judgment.plan.tree, Exits { fail: STOP, abort: STOP, value: None });
        Graph { nodes: builder.nodes, start }
    }
}

#[derive(Clone, Copy)]
struct Exits {
    fail: Point,
    abort: Point,
    /// Where the value of a branch of an `if` is put, and what follows.
    value: Option<(Place, Point)>,
}

/// What is known on the way to a node.
#[derive(Clone, Copy, PartialEq)]
enum AtHand {
    Value(Place),
    Variant(Place, usize),
}

struct Builder<'a> {
    rules: &'a Rules,
    judgment: &'static Judgment,
    nodes: Vec<Node>,
    at_hand: Vec<AtHand>,
}

impl Builder<'_> {
    fn add(&mut self, node: Node) -> Point {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn tree_with(&mut self, known: Option<AtHand>, tree: &Tree, exits: Exits) -> Point {
        let before = self.at_hand.len();
        self.at_hand.extend(known);
        let point = self.tree(tree, exits);
        self.at_hand.truncate(before);
        point
    }

    fn tree(&mut self, tree: &Tree, exits: Exits) -> Point {
        guard(|| match tree {
            Tree::Fail(_) => exits.fail,
            Tree::Abort => exits.abort,
            Tree::Yield(rule) => self.add(Node::Yield(self.judgment.rules[*rule].result, Some(*rule))),
            Tree::Value(place) => match exits.value {
                Some((to, then)) => self.add(Node::Copy { from: *place, to, then }),
                None => self.add(Node::Yield(*place, None)),
            },
            Tree::Jump(rule, place) => {
                let then = self.add(Node::Yield(*place, Some(*rule)));
                self.run(*place, then, STOP)
            }
            Tree::Run { place, then, otherwise, .. } => {
                let then = self.tree_with(Some(AtHand::Value(*place)), then, exits);
                let otherwise = self.tree(otherwise, exits);
                self.run(*place, then, otherwise)
            }
            Tree::Switch(place, arms) => {
                let arm = |(variants, tree): &(Variants, Tree)| {
                    let only = variants.first().filter(|_| variants.len() == 1);
                    let known = only.map(|variant| AtHand::Variant(*place, *variant));
                    (variants.clone(), self.tree_with(known, tree, exits))
                };
                let mut arms: Vec<(Variants, Point)> = arms.iter().map(arm).collect();
                // The one constructor that is left over is not asked for, so a variable should not be opened as that.
                let is_left_over =
                    |(variants, _): &(Variants, Point)| variants.len() == 1 && !self.asks_for(*place, variants);
                let left_over = arms.iter().position(is_left_over).filter(|_| arms.len() > 1);
                let otherwise = left_over.map_or(exits.fail, |index| arms.remove(index).1);
                self.add(Node::Switch { place: *place, arms, otherwise })
            }
            // An equation is tried only if those before it fail.
            Tree::Each(trees) if self.judgment.is_function => {
                trees.iter().rfold(exits.fail, |fail, tree| self.tree(tree, Exits { fail, ..exits }))
            }
            Tree::Each(trees) => {
                let points = trees.iter().map(|tree| self.tree(tree, exits)).collect();
                self.add(Node::Each(points))
            }
            Tree::GiveUp | Tree::Commit(_) | Tree::Further(..) | Tree::Onward { .. } | Tree::Count { .. } => {
                unreachable!("no rule calls a shortcut")
            }
            Tree::Remember(_, tree) => self.tree(tree, exits),
        })
    }

    /// Whether some rule wants a place to have one of these variants.
    fn asks_for(&self, place: Place, variants: &Variants) -> bool {
        let mut steps = self.judgment.rules.iter().flat_map(|rule| &rule.steps);
        steps.any(
            |step| matches!(&step.action, Action::Test(at, wanted) if *at == place && !wanted.is_disjoint(variants)),
        )
    }

    fn run(&mut self, place: Place, then: Point, otherwise: Point) -> Point {
        let Some(op) = self.judgment.places.op(place) else { return then };
        let (mut body, mut later) = (None, None);
        match &op.kind {
            Kind::If(yes, no) => {
                let exits = Exits { fail: otherwise, abort: otherwise, value: Some((place, then)) };
                let arms = vec![(Variants::from([1]), self.block(yes, exits))];
                let otherwise = self.block(no, exits);
                return self.add(Node::Switch { place: op.operands[0], arms, otherwise });
            }
            Kind::Comprehension(_, block) => {
                body = Some(self.block(block, Exits { fail: SKIP, abort: STOP, value: None }))
            }
            Kind::Call(callee) if otherwise == STOP && !self.rules.always_ends(*callee) => {
                // A function goes on with the first result alone.
                let may_wait = !self.judgment.is_function || self.rules.is_deterministic(*callee);
                later = may_wait.then(|| self.later(place, then));
            }
            _ => {}
        }
        self.add(Node::Run { place, then, otherwise: Some(otherwise).filter(|point| *point != STOP), body, later })
    }

    fn block(&mut self, block: &Block, exits: Exits) -> Point {
        self.tree(&Tree::of_block(block), exits)
    }

    fn later(&self, call: Place, then: Point) -> Later {
        match self.returns(call, then) {
            Some(rule) => Later::Returns(rule),
            None => {
                let needed: BTreeSet<Place> = self.uses(then).into_iter().filter_map(|it| self.kept_for(it)).collect();
                Later::Needs(needed.into_iter().collect())
            }
        }
    }

    /// The rule, if all that follows a call is to take its result apart and put it together again.
    fn returns(&self, call: Place, mut point: Point) -> Option<Option<usize>> {
        let places = &self.judgment.places;
        let is_tuple = |place: Place| matches!(places.ty(place), Ty::Tuple(_));
        let is_made = |place: Place| places.op(place).is_some_and(|op| op.kind == Kind::Make(0));
        let mut copies = BTreeMap::new();
        loop {
            point = match &self.nodes[point] {
                Node::Yield(place, rule) => return (self.original(*place, &copies) == call).then_some(*rule),
                Node::Switch { place, arms, .. } if is_tuple(*place) => arms.first()?.1,
                Node::Run { place, then, .. } if is_tuple(*place) && is_made(*place) => *then,
                Node::Copy { from, to, then } => {
                    copies.insert(*to, *from);
                    *then
                }
                _ => return None,
            };
        }
    }

    /// The place that this one is a copy of, or whose parts it puts together.
    fn original(&self, place: Place, copies: &BTreeMap<Place, Place>) -> Place {
        if let Some(from) = copies.get(&place) {
            return self.original(*from, copies);
        }
        let places = &self.judgment.places;
        let whole = |(index, part): (usize, &Place)| match *places.source(self.original(*part, copies)) {
            Source::Part { of, field, .. } if field == index && places.ty(of) == places.ty(place) => Some(of),
            _ => None,
        };
        let is_tuple = matches!(places.ty(place), Ty::Tuple(_));
        let Some(op) = places.op(place).filter(|op| is_tuple && op.kind == Kind::Make(0)) else { return place };
        let wholes: BTreeSet<Option<Place>> = op.operands.iter().enumerate().map(whole).collect();
        match Vec::from_iter(wholes)[..] {
            [Some(whole)] => self.original(whole, copies),
            _ => place,
        }
    }

    /// The places that are read from a point on.
    fn uses(&self, start: Point) -> BTreeSet<Place> {
        let (mut pending, mut seen, mut used) = (vec![start], BTreeSet::new(), BTreeSet::new());
        while let Some(point) = pending.pop() {
            if !seen.insert(point) {
                continue;
            }
            match &self.nodes[point] {
                Node::Stop | Node::Skip => {}
                Node::Yield(place, _) => used.extend([*place]),
                Node::Copy { from, then, .. } => {
                    used.insert(*from);
                    pending.push(*then);
                }
                Node::Switch { place, arms, otherwise } => {
                    used.insert(*place);
                    pending.extend(arms.iter().map(|arm| arm.1).chain([*otherwise]));
                }
                Node::Each(points) => pending.extend(points),
                Node::Run { place, then, otherwise, body, .. } => {
                    used.extend(self.judgment.places.operands(*place));
                    pending.extend([Some(*then), *otherwise, *body].into_iter().flatten());
                }
            }
        }
        used
    }

    /// The least that must be kept now to have this place later. `None` if it is only computed later.
    fn kept_for(&self, place: Place) -> Option<Place> {
        let places = &self.judgment.places;
        match *places.source(place) {
            Source::Input(_) => Some(place),
            Source::Part { of, variant, .. } => {
                let kept = self.kept_for(of)?;
                let is_sure =
                    matches!(places.ty(of), Ty::Tuple(_)) || self.at_hand.contains(&AtHand::Variant(of, variant));
                Some(if kept == of && is_sure { place } else { kept })
            }
            _ => self.at_hand.contains(&AtHand::Value(place)).then_some(place),
        }
    }
}
