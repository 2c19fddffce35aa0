//! The game of a formula on a system. A position is the claim that a part holds in a state.

use rustc_hash::FxHashMap;
use sos_core::Limit;

use super::Tester;
use super::logic::{Actions, Atom, Logic, Node};
use crate::lts::formula::Part;
use crate::lts::graph::{NONE, Rows};
use crate::lts::pace::Pace;
use crate::lts::parity::{DOUBT, Game, Player, Position, START};
use crate::lts::{Lts, State, Transition};

/// The most claims, met or not, that get a place in a plain table.
const LARGEST_TABLE: usize = 1 << 27;

pub(super) struct Arena<'a> {
    pub logic: &'a Logic,
    pub lts: &'a Lts,
    pub game: Game,
    /// Those that the first one leads to. The one at `DOUBT` means nothing.
    pub claims: Vec<(Part, State)>,
    /// For each part.
    pub block_of: Vec<u32>,
    block_count: usize,
}

/// The position of each claim that has been met, and otherwise `DOUBT`.
enum Positions {
    Table {
        states: usize,
        positions: Vec<Position>,
    },
    /// A deep formula meets few of the claims that there are.
    Sparse(FxHashMap<(Part, State), Position>),
}

impl Positions {
    fn new(parts: usize, states: usize) -> Positions {
        match parts.saturating_mul(states) {
            size @ ..=LARGEST_TABLE => Positions::Table { states, positions: vec![DOUBT; size] },
            _ => Positions::Sparse(FxHashMap::default()),
        }
    }

    fn of(&mut self, claim @ (part, state): (Part, State), claims: &mut Vec<(Part, State)>) -> Position {
        let position = match self {
            Positions::Table { states, positions } => &mut positions[part.number() * *states + state as usize],
            Positions::Sparse(positions) => positions.entry(claim).or_insert(DOUBT),
        };
        if *position == DOUBT {
            *position = claims.len() as Position;
            claims.push(claim);
        }
        *position
    }
}

impl<'a> Arena<'a> {
    pub fn new(logic: &'a Logic, root: Part, lts: &'a Lts, tester: Tester<'_>, pace: &mut Pace) -> Result<Self, Limit> {
        let (block_of, block_count) = logic.blocks();
        let priorities = priorities(logic, &block_of, block_count);
        let (mut game, mut claims, mut moves) = (Game::new(), vec![(root, lts.initial())], Vec::new());
        let mut positions = Positions::new(block_of.len(), lts.state_count());
        positions.of((root, lts.initial()), &mut claims);
        while let Some(&(part, state)) = claims.get(game.len()) {
            // The owner of the claim that the node holds. That of its negation is the other player.
            let owner = match &logic.nodes[part.index()] {
                Node::All(_) | Node::FixedPoint { .. } => {
                    moves.extend(logic.inside(part).map(|inner| positions.of((inner, state), &mut claims)));
                    Player::Refuter
                }
                Node::Possibly(actions, body) => {
                    let body = body.negated_if(part.is_negated());
                    pace.spend(lts.transitions(state).len())?;
                    moves.extend(steps(lts, state, actions).map(|step| positions.of((body, step.target), &mut claims)));
                    moves.extend(lts.is_open(state).then_some(DOUBT));
                    Player::Prover
                }
                Node::Atom(atom) => {
                    let holds = atom_holds(*atom, lts, state, tester);
                    moves.extend(holds.is_none().then_some(DOUBT));
                    if holds == Some(true) { Player::Refuter } else { Player::Prover }
                }
            };
            pace.spend(1 + moves.len())?;
            game.add(if part.is_negated() { owner.opponent() } else { owner }, priorities[part.number()], &mut moves)?;
        }
        Ok(Arena { logic, lts, game, claims, block_of, block_count })
    }

    /// The positions, by the blocks of their parts.
    pub fn blocks(&self) -> Rows<Position> {
        let block = |position: Position| self.block_of[self.claims[position as usize].0.number()];
        Rows::bucket(self.block_count, (START..self.game.len() as Position).map(|position| (block(position), position)))
    }

    /// The transition that a move takes, if it takes one.
    pub fn transition(&self, from: Position, to: Position) -> Option<Transition> {
        let ((part, source), (_, target)) = (self.claims[from as usize], self.claims[to as usize]);
        let Node::Possibly(actions, _) = &self.logic.nodes[part.index()] else { return None };
        steps(self.lts, source, actions).find(|step| step.target == target)
    }
}

fn steps(lts: &Lts, state: State, actions: &Actions) -> impl Iterator<Item = Transition> {
    lts.transitions(state).iter().copied().filter(|step| actions.contains(lts.action(step.label)))
}

fn atom_holds(atom: Atom, lts: &Lts, state: State, tester: Tester<'_>) -> Option<bool> {
    match atom {
        Atom::Test(index) => tester(index, state),
        _ if lts.is_open(state) && lts.transitions(state).is_empty() && !lts.is_final(state) => None,
        Atom::Final => Some(lts.is_final(state)),
        Atom::Deadlock => Some(lts.is_deadlock(state)),
    }
}

/// The priority of each part. One that is no fixed point gets the lowest of its block, and so never decides a play.
fn priorities(logic: &Logic, block_of: &[u32], block_count: usize) -> Vec<u32> {
    let own = |part: Part| match logic.nodes[part.index()] {
        Node::FixedPoint { is_least, rank, .. } => Some(2 * rank + u32::from(is_least != part.is_negated())),
        _ => None,
    };
    let mut lowest = vec![NONE; block_count];
    for part in logic.parts() {
        let lowest = &mut lowest[block_of[part.number()] as usize];
        *lowest = own(part).unwrap_or(NONE).min(*lowest);
    }
    logic.parts().map(|part| own(part).unwrap_or(lowest[block_of[part.number()] as usize])).collect()
}
