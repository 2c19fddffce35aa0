//! Simulation as a game: the refuter moves on the left, and the prover must answer on the right for ever.
//!
//! There can be as many positions as pairs of states. So the game is solved each time it has grown fourfold, with the
//! positions beyond in doubt.

use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::Limit;

use super::Outcome;
use crate::lts::formula::{Formulas, Modality, Part};
use crate::lts::graph::{Graph, Rows, State};
use crate::lts::label::Alphabet;
use crate::lts::pace::Pace;
use crate::lts::parity::{DOUBT, Game, Player, Position, START, Solution};
use crate::lts::{Formula, Label};

const FIRST_SIZE: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Turn {
    left: State,
    right: State,
    /// What the right side has yet to answer. If there is nothing, the refuter moves.
    owed: Option<Label>,
}

struct Arena<'a> {
    /// For weak simulation it has no silent cycle, so an answer cannot be put off for ever.
    graph: &'a Graph,
    modality: Modality,
    game: Game,
    turns: Vec<Turn>,
    positions: FxHashMap<Turn, Position>,
}

/// Fails with a formula of diamonds and conjunctions that only the left side satisfies.
pub(super) fn play(
    graph: &Graph,
    alphabet: &Alphabet,
    [left, right]: [State; 2],
    modality: Modality,
    pace: &mut Pace,
) -> Result<Outcome<Formula>, Limit> {
    let first = Turn { left, right, owed: None };
    let mut arena = Arena { graph, modality, game: Game::new(), turns: vec![first], positions: FxHashMap::default() };
    arena.position(first);
    loop {
        let size = FIRST_SIZE.max(4 * arena.game.len());
        while arena.game.len() < arena.turns.len().min(size) {
            arena.expand(pace)?;
        }
        let mut game = arena.game.clone();
        while game.len() < arena.turns.len() {
            game.add(Player::Prover, 0, &mut vec![DOUBT])?;
        }
        let block = Rows::bucket(1, (START..game.len() as Position).map(|position| (0, position)));
        match game.solve(&block, pace)? {
            Some(solution) if solution.winner == Player::Prover => return Ok(Outcome::Holds),
            Some(solution) => return arena.formula(&solution, alphabet, pace).map(Outcome::Fails),
            None if arena.game.len() == arena.turns.len() => return Ok(Outcome::Open),
            None => {}
        }
    }
}

impl Arena<'_> {
    fn position(&mut self, turn: Turn) -> Position {
        *self.positions.entry(turn).or_insert_with(|| {
            self.turns.push(turn);
            self.turns.len() as Position - 1
        })
    }

    fn expand(&mut self, pace: &mut Pace) -> Result<(), Limit> {
        let (graph, turn @ Turn { left, right, owed }) = (self.graph, self.turns[self.game.len()]);
        let mut next = Vec::new();
        let (owner, is_open) = match (owed, self.modality) {
            // A state simulates itself, however it goes on.
            (None, _) if left == right => (Player::Refuter, false),
            (None, _) => {
                next.extend(graph.known(left).iter().map(|step| Turn {
                    left: step.target,
                    right,
                    owed: Some(step.label),
                }));
                (Player::Refuter, graph.is_open(left))
            }
            (Some(label), Modality::Strong) => {
                next.extend(graph.after(right, label).map(|right| Turn { left, right, owed: None }));
                (Player::Prover, graph.is_open(right))
            }
            (Some(label), Modality::Weak) => {
                next.extend(graph.silent(right).map(|right| Turn { right, ..turn }));
                if label == Label::SILENT {
                    next.push(Turn { owed: None, ..turn });
                } else {
                    next.extend(graph.after(right, label).map(|right| Turn { left, right, owed: Some(Label::SILENT) }));
                }
                (Player::Prover, graph.is_open(right))
            }
        };
        pace.spend(1 + 4 * next.len())?;
        let mut moves: Vec<Position> = next.into_iter().map(|turn| self.position(turn)).collect();
        moves.extend(is_open.then_some(DOUBT));
        self.game.add(owner, 0, &mut moves)
    }

    /// The refuter's strategy as a formula: a diamond for each move, over what refutes every answer.
    fn formula(&self, solution: &Solution, alphabet: &Alphabet, pace: &mut Pace) -> Result<Formula, Limit> {
        let mut decided_at = vec![0; self.turns.len()];
        solution.order.iter().zip(0_u32..).for_each(|(&position, time)| decided_at[position as usize] = time);
        let (mut attacks, mut pending) = (std::collections::BTreeMap::new(), vec![START]);
        while let Some(position) = pending.pop() {
            attacks.entry(decided_at[position as usize]).or_insert_with(|| {
                let winning = self.game.moves.row(position).iter().copied().filter(|&next| solution.is_won(next));
                let attack = winning.min_by_key(|&next| decided_at[next as usize]).expect("the refuter wins by a move");
                let answers = self.answers(attack);
                pending.extend(&answers);
                (position, attack, answers)
            });
            pace.spend(1 + self.game.moves.row(position).len())?;
        }
        let (mut formulas, mut refuted_by) = (Formulas::default(), FxHashMap::<Position, Part>::default());
        for (position, attack, answers) in attacks.into_values() {
            let mut conjuncts: Vec<Part> = answers.iter().map(|answer| refuted_by[answer]).collect();
            conjuncts.sort_unstable();
            conjuncts.dedup();
            let label = self.turns[attack as usize].owed.expect("an attack is a transition");
            let body = formulas.all(&conjuncts);
            refuted_by.insert(position, formulas.possibly(self.modality, alphabet.action(label).clone(), body));
        }
        Ok(formulas.finish(refuted_by[&START]))
    }

    /// The positions at which the refuter can be next to move.
    fn answers(&self, attack: Position) -> Vec<Position> {
        let (mut answers, mut pending, mut seen) = (Vec::new(), vec![attack], FxHashSet::default());
        while let Some(position) = pending.pop() {
            match self.turns[position as usize].owed {
                None => answers.push(position),
                Some(_) => pending.extend(self.game.moves.row(position).iter().filter(|&&next| seen.insert(next))),
            }
        }
        answers
    }
}
