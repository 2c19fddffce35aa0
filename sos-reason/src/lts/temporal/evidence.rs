//! Finds a run that shows a verdict.
//!
//! The winner claims the formula or its negation. The run follows that claim as long as the winner picks the transitions.
//! It ends where the rest is about one state, about all runs from there, or about several.

use std::collections::{BTreeSet, VecDeque};

use sos_core::Limit;

use super::Run;
use super::arena::Arena;
use super::logic::Node;
use crate::lts::Transition;
use crate::lts::components::components;
use crate::lts::formula::Part;
use crate::lts::graph::{NONE, Rows};
use crate::lts::pace::Pace;
use crate::lts::parity::{DOUBT, Player, Position, START, Solution};

/// A shortest finite run if there is one, and otherwise a short way to a cycle with a shortest way round.
pub(super) fn run(arena: &Arena<'_>, solution: &Solution, pace: &mut Pace) -> Result<Option<Run>, Limit> {
    let guide = Guide::new(arena, solution);
    if !guide.leads_on(START) {
        return Ok(None);
    }
    let (stem, round) = match guide.shortest([START], |_| true, |position| !guide.leads_on(position), pace)? {
        Some(stem) => (stem, Vec::new()),
        None => guide.lasso(pace)?,
    };
    let (mut path, mut cycle) = (guide.transitions(&stem), VecDeque::from(guide.transitions(&round)));
    // The path may already have gone some way round.
    let source = |before: Option<&Transition>, first| before.map_or(first, |step| step.target);
    while let Some(&last) = path.last()
        && cycle.back() == Some(&last)
        && source(path.iter().nth_back(1), arena.lts.initial()) == source(cycle.iter().nth_back(1), last.target)
    {
        path.pop();
        cycle.rotate_right(1);
    }
    // A run without transitions is worth showing only where a search along runs ends at once.
    let block = |position: Position| arena.block_of[guide.part(position).number()];
    let searches = |&position: &Position| {
        let is_over = block(position) != block(stem[stem.len() - 1]);
        guide.leads_on(position) && matches!(guide.node(position), Node::FixedPoint { .. }) && is_over
    };
    let is_telling = !path.is_empty() || !cycle.is_empty() || round.is_empty() && stem.iter().any(searches);
    Ok(is_telling.then(|| Run { path, cycle: cycle.into() }))
}

/// How much there is to say about a conjunct. The run follows the one with the most, unless there is a tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    OneState,
    Bounded,
    Unbounded,
    /// It leads back to the conjunction.
    Recursive,
}

struct Guide<'a> {
    arena: &'a Arena<'a>,
    solution: &'a Solution,
    /// For each part, what the run may go on with.
    followed: Rows<Part>,
    /// For each part, whether that comes to a transition that the winner picks.
    needs_run: Vec<bool>,
}

impl<'a> Guide<'a> {
    fn new(arena: &'a Arena<'a>, solution: &'a Solution) -> Self {
        let (logic, block_of) = (arena.logic, &arena.block_of);
        let node = |part: Part| &logic.nodes[part.index()];
        let is_claimed = |part: Part| part.is_negated() == (solution.winner == Player::Refuter);
        let has_step =
            leading_to(logic.parts(), |part| logic.inside(part), |part| matches!(node(part), Node::Possibly(..)));
        let has_cycle =
            leading_to(logic.parts(), |part| logic.inside(part), |part| matches!(node(part), Node::FixedPoint { .. }));
        let mut followed = Rows::with_capacity(block_of.len(), 0);
        for part in logic.parts() {
            let reach = |inner: &Part| match inner.number() {
                inner if block_of[inner] == block_of[part.number()] => Reach::Recursive,
                inner if has_cycle[inner] => Reach::Unbounded,
                inner if has_step[inner] => Reach::Bounded,
                _ => Reach::OneState,
            };
            match node(part) {
                Node::All(_) if is_claimed(part) => {
                    let most = logic.inside(part).map(|inner| reach(&inner)).max();
                    let chosen: Vec<Part> = logic.inside(part).filter(|inner| Some(reach(inner)) == most).collect();
                    followed.push(chosen.iter().copied().filter(|_| chosen.len() == 1));
                }
                Node::Possibly(..) if !is_claimed(part) => followed.push([]),
                _ => followed.push(logic.inside(part)),
            }
        }
        let is_diamond = |part| matches!(node(part), Node::Possibly(..)) && is_claimed(part);
        let needs_run =
            leading_to(logic.parts(), |part| followed.row(part.number() as u32).iter().copied(), is_diamond);
        Guide { arena, solution, followed, needs_run }
    }

    fn part(&self, position: Position) -> Part {
        self.arena.claims[position as usize].0
    }

    fn node(&self, position: Position) -> &Node {
        &self.arena.logic.nodes[self.part(position).index()]
    }

    fn leads_on(&self, position: Position) -> bool {
        self.needs_run[self.part(position).number()]
    }

    /// The moves that the run may follow, and after which the winner still wins.
    fn moves(&self, position: Position) -> impl DoubleEndedIterator<Item = Position> {
        let moves = if self.leads_on(position) { self.arena.game.moves.row(position) } else { &[] };
        let followed = self.followed.row(self.part(position).number() as u32);
        let is_followed = move |next: Position| followed.len() > 1 || followed == [self.part(next)];
        moves.iter().copied().filter(move |&next| next != DOUBT && self.solution.is_won(next) && is_followed(next))
    }

    /// The positions from a start to a goal, with the fewest transitions.
    fn shortest(
        &self,
        starts: impl IntoIterator<Item = Position>,
        is_allowed: impl Fn(Position) -> bool,
        is_goal: impl Fn(Position) -> bool,
        pace: &mut Pace,
    ) -> Result<Option<Vec<Position>>, Limit> {
        let (mut came_from, mut queue) = (vec![NONE; self.arena.game.len()], VecDeque::new());
        let mut visit = |queue: &mut VecDeque<Position>, from: Position, next: Position| {
            if came_from[next as usize] == NONE && is_allowed(next) {
                came_from[next as usize] = from;
                // A transition is paid for on coming to its diamond, so the first visit is by a cheapest way.
                let is_diamond = self.leads_on(next) && matches!(self.node(next), Node::Possibly(..));
                if is_diamond { queue.push_back(next) } else { queue.push_front(next) }
            }
        };
        starts.into_iter().for_each(|start| visit(&mut queue, DOUBT, start));
        while let Some(position) = queue.pop_front() {
            if is_goal(position) {
                let before = |&position: &Position| Some(came_from[position as usize]).filter(|&from| from != DOUBT);
                let mut positions: Vec<Position> = std::iter::successors(Some(position), before).collect();
                positions.reverse();
                return Ok(Some(positions));
            }
            pace.spend(1 + self.arena.game.moves.row(position).len())?;
            // The last to go to the front comes out first, and earlier states tend to be the smaller ones.
            self.moves(position).rev().for_each(|next| visit(&mut queue, position, next));
        }
        Ok(None)
    }

    /// The way to the nearest position that has the highest priority of a cycle that the winner wins, and the way round.
    fn lasso(&self, pace: &mut Pace) -> Result<(Vec<Position>, Vec<Position>), Limit> {
        let size = self.arena.game.len();
        let priority = |position: Position| self.arena.game.priorities[position as usize];
        let won =
            || (START..size as Position).filter(|&position| self.solution.is_won(position) && self.leads_on(position));
        let favourable = won().map(priority).filter(|&it| Player::favoured_by(it) == self.solution.winner);
        let mut tops_a_cycle = vec![false; size];
        for highest in favourable.collect::<BTreeSet<u32>>() {
            let mut edges = Rows::with_capacity(size, 0);
            for position in 0..size as Position {
                edges.push(self.moves(position).filter(|_| position != DOUBT && priority(position) <= highest));
            }
            pace.spend(size + edges.items().len())?;
            let (component, _) = components(size, |position, next| edges.row(position).get(next).copied());
            for position in won().filter(|&position| priority(position) == highest) {
                let returns = |&next: &Position| component[next as usize] == component[position as usize];
                tops_a_cycle[position as usize] = edges.row(position).iter().any(returns);
            }
        }
        let stem = self.shortest([START], |_| true, |position| tops_a_cycle[position as usize], pace)?;
        let stem = stem.expect("a play that never ends is won by a cycle");
        let top = stem[stem.len() - 1];
        let round = self.shortest(self.moves(top), |it| priority(it) <= priority(top), |it| it == top, pace)?;
        Ok((stem, [vec![top], round.expect("it lies on such a cycle")].concat()))
    }

    fn transitions(&self, positions: &[Position]) -> Vec<Transition> {
        positions.windows(2).filter_map(|pair| self.arena.transition(pair[0], pair[1])).collect()
    }
}

/// For each part, whether it is a goal or leads to one.
fn leading_to<I: Iterator<Item = Part> + Clone>(
    parts: impl Iterator<Item = Part> + Clone,
    next: impl Fn(Part) -> I + Copy,
    is_goal: impl Fn(Part) -> bool,
) -> Vec<bool> {
    let mut leads: Vec<bool> = parts.clone().map(is_goal).collect();
    let edges = parts.clone().flat_map(|part| next(part).map(move |inner| (inner.number() as u32, part)));
    let outer = Rows::bucket(leads.len(), edges);
    let mut pending: Vec<Part> = parts.filter(|part| leads[part.number()]).collect();
    while let Some(part) = pending.pop() {
        let around = outer.row(part.number() as u32).iter();
        pending.extend(around.filter(|outer| !std::mem::replace(&mut leads[outer.number()], true)));
    }
    leads
}
