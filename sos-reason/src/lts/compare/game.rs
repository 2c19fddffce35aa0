//! Finds differences between states of a system that is cut off.
//!
//! "Not known to differ" is not transitive, so no partition can express it. Instead the bisimulation game is played on
//! pairs of states, nearest first. A pair is won by a known move whose answers are all known, and all lead to won pairs.

use rustc_hash::FxHashMap;
use sos_core::Limit;

use super::explain::Apartness;
use super::moves::{Move, MoveFinder};
use crate::lts::Bisimilarity;
use crate::lts::graph::{Graph, NONE, State};
use crate::lts::pace::Pace;

pub(super) struct Game {
    pub logic: Bisimilarity,
    numbers: FxHashMap<[State; 2], u32>,
    pairs: Vec<Pair>,
    challenges: Vec<Challenge>,
    /// For each answer, its challenge; `NONE` once it is beaten.
    answers: Vec<u32>,
    watches: Vec<Watch>,
}

struct Pair {
    states: [State; 2],
    /// Once it is won, the depth of a formula that shows it.
    depth: Option<u32>,
    /// The head of the list of answers that are beaten when it is won.
    watch: u32,
}

/// A move from a pair.
struct Challenge {
    pair: u32,
    unbeaten: u32,
    depth: u32,
}

struct Watch {
    answer: u32,
    next: u32,
}

fn ordered(s: State, t: State) -> [State; 2] {
    [s.min(t), s.max(t)]
}

impl Game {
    /// The game as it stands when the pair is won, if it can be.
    pub fn win(graph: &Graph, logic: Bisimilarity, [s, t]: [State; 2], pace: &mut Pace) -> Result<Option<Game>, Limit> {
        let (pairs, challenges, answers, watches) = Default::default();
        let mut game = Game { logic, numbers: FxHashMap::default(), pairs, challenges, answers, watches };
        let mut finder = MoveFinder::new(graph, logic);
        let mut next = game.number(s, t);
        while game.pairs[0].depth.is_none() {
            if next as usize == game.pairs.len() {
                return Ok(None);
            }
            game.expand(next, &mut finder, pace)?;
            next += 1;
        }
        Ok(Some(game))
    }

    fn number(&mut self, s: State, t: State) -> u32 {
        *self.numbers.entry(ordered(s, t)).or_insert_with_key(|&states| {
            self.pairs.push(Pair { states, depth: None, watch: NONE });
            self.pairs.len() as u32 - 1
        })
    }

    fn expand(&mut self, pair: u32, finder: &mut MoveFinder, pace: &mut Pace) -> Result<(), Limit> {
        let [s, t] = self.pairs[pair as usize].states;
        let (left, right) = (finder.moves(s, pace)?, finder.moves(t, pace)?);
        let mut hopeful: Vec<(&Move, &[Move])> = [(&left, &right), (&right, &left)]
            .into_iter()
            .flat_map(|(mine, theirs)| mine.all.iter().filter_map(|step| Some((step, theirs.answers(step.label)?))))
            .filter(|(step, answers)| answers.binary_search(step).is_err())
            .collect();
        hopeful.sort_by_key(|(_, answers)| answers.len());
        for (step, answers) in hopeful {
            if self.pairs[pair as usize].depth.is_some() {
                break;
            }
            pace.spend(4 * answers.len())?;
            self.challenge(pair, step, answers);
        }
        Ok(())
    }

    fn challenge(&mut self, pair: u32, step: &Move, answers: &[Move]) {
        let mut challenge = Challenge { pair, unbeaten: 0, depth: 1 };
        for answer in answers {
            let places = || step.places.into_iter().zip(answer.places).filter(|(s, t)| s != t);
            if let Some(depth) = places().filter_map(|(s, t)| self.depth(s, t)).min() {
                challenge.depth = challenge.depth.max(depth + 1);
                continue;
            }
            for (s, t) in places() {
                let watched = self.number(s, t) as usize;
                let next = std::mem::replace(&mut self.pairs[watched].watch, self.watches.len() as u32);
                self.watches.push(Watch { answer: self.answers.len() as u32, next });
            }
            self.answers.push(self.challenges.len() as u32);
            challenge.unbeaten += 1;
        }
        match challenge.unbeaten {
            0 => self.spread(pair, challenge.depth),
            _ => self.challenges.push(challenge),
        }
    }

    /// Records that a pair is won, and all that follows from it.
    fn spread(&mut self, pair: u32, depth: u32) {
        let mut won = std::collections::VecDeque::from([(pair, depth)]);
        while let Some((pair, depth)) = won.pop_front() {
            let pair = &mut self.pairs[pair as usize];
            let mut watch = std::mem::replace(&mut pair.watch, NONE);
            pair.depth.get_or_insert(depth);
            while let Some(&Watch { answer, next }) = self.watches.get(watch as usize) {
                let number = std::mem::replace(&mut self.answers[answer as usize], NONE);
                if let Some(challenge) = self.challenges.get_mut(number as usize) {
                    challenge.depth = challenge.depth.max(depth + 1);
                    challenge.unbeaten -= 1;
                    won.extend((challenge.unbeaten == 0).then_some((challenge.pair, challenge.depth)));
                }
                watch = next;
            }
        }
    }
}

impl Apartness for Game {
    fn depth(&self, s: State, t: State) -> Option<u32> {
        self.pairs[*self.numbers.get(&ordered(s, t))? as usize].depth
    }

    fn class(&self, state: State, _: u32) -> u32 {
        state
    }
}
