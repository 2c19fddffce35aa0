//! Parity games, to which both model checking and simulation come down.
//!
//! The owner of a position picks the next, and loses if there is none. The prover wins an endless play if the highest
//! priority that it meets again and again is even.

use sos_core::__private::guard;
use sos_core::Limit;

use super::graph::{NONE, Rows};
use super::pace::Pace;

pub(super) type Position = u32;

/// Stands for all that is not known. A verdict must hold whoever wins here.
pub(super) const DOUBT: Position = 0;
pub(super) const START: Position = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Player {
    Prover,
    Refuter,
}

impl Player {
    pub fn favoured_by(priority: u32) -> Player {
        if priority.is_multiple_of(2) { Player::Prover } else { Player::Refuter }
    }

    pub fn opponent(self) -> Player {
        if self == Player::Prover { Player::Refuter } else { Player::Prover }
    }
}

#[derive(Clone)]
pub(super) struct Game {
    pub owners: Vec<Player>,
    pub priorities: Vec<u32>,
    pub moves: Rows<Position>,
}

/// Who wins at [`START`], and where else that player does.
pub(super) struct Solution {
    pub winner: Player,
    winners: Vec<Option<Player>>,
    /// The positions as they were decided. One that is won in finitely many moves is so through earlier ones.
    pub order: Vec<Position>,
}

impl Solution {
    pub fn is_won(&self, position: Position) -> bool {
        self.winners[position as usize] == Some(self.winner)
    }
}

impl Game {
    /// A game with only [`DOUBT`].
    pub fn new() -> Game {
        let mut moves = Rows::with_capacity(0, 0);
        moves.push([]);
        Game { owners: vec![Player::Prover], priorities: vec![0], moves }
    }

    pub fn len(&self) -> usize {
        self.owners.len()
    }

    /// Adds the next position, and leaves `moves` empty.
    pub fn add(&mut self, owner: Player, priority: u32, moves: &mut Vec<Position>) -> Result<(), Limit> {
        if self.len().max(self.moves.items().len()) > i32::MAX as usize {
            return Err(Limit::Memory);
        }
        moves.sort_unstable();
        moves.dedup();
        self.owners.push(owner);
        self.priorities.push(priority);
        self.moves.push(moves.drain(..));
        Ok(())
    }

    /// `None` if it depends on who wins at [`DOUBT`].
    ///
    /// `blocks` groups the positions so that no move leads to a later group. The time is linear if the priorities of each
    /// group favour one player.
    pub fn solve(&self, blocks: &Rows<Position>, pace: &mut Pace) -> Result<Option<Solution>, Limit> {
        let from = |source: Position| self.moves.row(source).iter().map(move |&target| (target, source));
        let sources = Rows::bucket(self.len(), (0..self.len() as Position).flat_map(from));
        pace.spend(sources.items().len())?;
        for doubter in [Player::Refuter, Player::Prover] {
            let solution = Solver::new(self, &sources, pace).solve(doubter, blocks)?;
            if solution.winner != doubter || sources.row(DOUBT).is_empty() {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }
}

struct Solver<'a, 'm> {
    game: &'a Game,
    sources: &'a Rows<Position>,
    pace: &'a mut Pace<'m>,
    winners: Vec<Option<Player>>,
    order: Vec<Position>,
    /// How many of `order` have been passed on to their sources.
    passed_on: usize,
    /// For each position, the moves that are not yet known to lose for its owner.
    hopes: Vec<u32>,
    /// The subgame that Zielonka's algorithm is at.
    is_inside: Vec<bool>,
    /// During an attraction there, the moves that still avoid it; `NONE` before they are counted.
    escapes: Vec<u32>,
}

impl<'a, 'm> Solver<'a, 'm> {
    fn new(game: &'a Game, sources: &'a Rows<Position>, pace: &'a mut Pace<'m>) -> Self {
        let size = game.len();
        let hopes = (0..size as Position).map(|position| game.moves.row(position).len() as u32).collect();
        let (winners, is_inside, escapes) = (vec![None; size], vec![false; size], vec![NONE; size]);
        Solver { game, sources, pace, winners, order: Vec::new(), passed_on: 0, hopes, is_inside, escapes }
    }

    fn solve(mut self, doubter: Player, blocks: &Rows<Position>) -> Result<Solution, Limit> {
        self.award(DOUBT, doubter);
        for position in START..self.game.len() as Position {
            if self.hopes[position as usize] == 0 {
                self.award(position, self.game.owners[position as usize].opponent());
            }
        }
        self.pass_on()?;
        for block in 0..blocks.len() as u32 {
            let is_undecided = |position: &Position| self.winners[*position as usize].is_none();
            let region: Vec<Position> = blocks.row(block).iter().copied().filter(is_undecided).collect();
            self.mark(&region, true);
            for (won, player) in self.zielonka(region)?.into_iter().zip([Player::Prover, Player::Refuter]) {
                won.into_iter().for_each(|position| self.award(position, player));
            }
            self.pass_on()?;
        }
        let winner = self.winners[START as usize].expect("every position is in a block");
        Ok(Solution { winner, winners: self.winners, order: self.order })
    }

    fn award(&mut self, position: Position, player: Player) {
        self.winners[position as usize] = Some(player);
        self.order.push(position);
    }

    /// Decides every position from which a player can force the play into one that the player has won.
    fn pass_on(&mut self) -> Result<(), Limit> {
        while let Some(&position) = self.order.get(self.passed_on) {
            self.passed_on += 1;
            let winner = self.winners[position as usize].expect("it was awarded");
            let sources = self.sources.row(position);
            self.pace.spend(1 + sources.len())?;
            for &source in sources {
                let index = source as usize;
                if self.winners[index].is_none() {
                    self.hopes[index] -= 1;
                    if self.game.owners[index] == winner || self.hopes[index] == 0 {
                        self.award(source, winner);
                    }
                }
            }
        }
        Ok(())
    }

    fn mark(&mut self, positions: &[Position], is_inside: bool) {
        positions.iter().for_each(|&position| self.is_inside[position as usize] = is_inside);
    }

    /// What each player wins in a subgame, which must be just what is marked inside. It leaves nothing marked.
    fn zielonka(&mut self, mut region: Vec<Position>) -> Result<[Vec<Position>; 2], Limit> {
        let (game, mut won) = (self.game, [Vec::new(), Vec::new()]);
        let priority = |position: &Position| game.priorities[*position as usize];
        while let Some(highest) = region.iter().map(priority).max() {
            self.pace.spend(region.len())?;
            let player = Player::favoured_by(highest);
            let adverse = region.iter().map(priority).filter(|&other| Player::favoured_by(other) != player).max();
            let Some(adverse) = adverse else { break };
            self.remove_attractor(player, region.iter().copied().filter(|it| priority(it) > adverse).collect())?;
            let rest = region.iter().copied().filter(|&position| self.is_inside[position as usize]).collect();
            let lost = std::mem::take(&mut guard(|| self.zielonka(rest))?[player.opponent() as usize]);
            if lost.is_empty() {
                break;
            }
            self.mark(&region, true);
            won[player.opponent() as usize].extend(self.remove_attractor(player.opponent(), lost)?);
            region.retain(|&position| self.is_inside[position as usize]);
        }
        self.mark(&region, false);
        if let Some(highest) = region.iter().map(priority).max() {
            won[Player::favoured_by(highest) as usize].extend(region);
        }
        Ok(won)
    }

    /// Takes out of the subgame all from where `player` can force the play into `attracted`, and gives it.
    fn remove_attractor(&mut self, player: Player, mut attracted: Vec<Position>) -> Result<Vec<Position>, Limit> {
        let (mut counted, mut next) = (attracted.clone(), 0);
        attracted.iter().for_each(|&position| self.escapes[position as usize] = 0);
        while let Some(&position) = attracted.get(next) {
            next += 1;
            self.is_inside[position as usize] = false;
            self.pace.spend(1 + self.sources.row(position).len())?;
            for &source in self.sources.row(position).iter().filter(|&&source| self.is_inside[source as usize]) {
                let escapes = &mut self.escapes[source as usize];
                *escapes = match *escapes {
                    0 => continue,
                    NONE => {
                        counted.push(source);
                        let inside = self.game.moves.row(source).iter().filter(|&&it| self.is_inside[it as usize]);
                        if self.game.owners[source as usize] == player { 0 } else { inside.count() as u32 }
                    }
                    left => left - 1,
                };
                attracted.extend((*escapes == 0).then_some(source));
            }
        }
        counted.iter().for_each(|&position| self.escapes[position as usize] = NONE);
        Ok(attracted)
    }
}
