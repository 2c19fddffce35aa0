//! Tabling: the least fixed point of cyclic rules, by iterating each strongly connected set of goals.

use super::record::Blame;
use super::{Answers, Cx, Native};
use crate::description::Judgment;
use crate::{Limit, Typed};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use std::any::Any;
use std::hash::Hash;

#[derive(Clone, Copy)]
enum State {
    /// Its answers so far are true, but it must be solved again to be sure of all.
    Unsolved,
    /// It is being solved, or was solved in this iteration of the cycle that the goal numbered `low` is part of.
    Open {
        low: u64,
        negations: usize,
    },
    Complete,
}

struct Table<G, T> {
    /// A goal's place in `answers` and in `Tables::states`.
    places: HashMap<G, (usize, usize), FxBuildHasher>,
    answers: Vec<(Answers<T>, Blame)>,
}

trait AnyTable: Any + Send {
    fn clear(&mut self);
}

impl<G: Send + 'static, T: Typed> AnyTable for Table<G, T> {
    fn clear(&mut self) {
        self.places.clear();
        self.answers.clear();
    }
}

#[derive(Default)]
pub(super) struct Tables {
    /// By the number that the judgment was given. Each has its own types of goal and answer.
    tables: Vec<Option<Box<dyn AnyTable>>>,
    states: Vec<State>,
    /// The solved goals that wait for their cycle to be complete.
    waiting: Vec<usize>,
    started: u64,
    /// The earliest open goal that the present one depends on.
    low: u64,
    answers_found: u64,
    /// Whether this round tables every declared, recursive judgment that searches.
    pub(super) are_for_all: bool,
}

impl Tables {
    pub(super) fn clear(&mut self) {
        self.are_for_all = false;
        if !self.states.is_empty() {
            self.tables.iter_mut().flatten().for_each(|table| table.clear());
            self.states.clear();
            self.waiting.clear();
        }
    }

    fn table<G: Send + 'static, T: Typed>(&mut self, number: usize) -> &mut Table<G, T> {
        if self.tables.len() <= number {
            self.tables.resize_with(number + 1, || None);
        }
        let empty = || Box::new(Table::<G, T> { places: HashMap::default(), answers: Vec::new() }) as Box<dyn AnyTable>;
        let table: &mut dyn Any = &mut **self.tables[number].get_or_insert_with(empty);
        table.downcast_mut().expect("each tabled judgment has its own number")
    }

    fn settle_waiting(&mut self, from: usize, state: State) {
        self.waiting.drain(from..).for_each(|waiting| self.states[waiting] = state);
    }
}

impl Cx {
    #[inline]
    pub fn tables_all(&self) -> bool {
        self.tables.are_for_all
    }
}

/// Solves a goal of a tabled judgment, or gives the answers known so far if it is already being solved.
pub fn tabled<G: Clone + Eq + Hash + Send + 'static, T: Typed>(
    cx: &mut Cx,
    judgment: &'static Judgment,
    number: usize,
    goal: G,
    solve: impl Fn(&mut Cx, G) -> Answers<T>,
) -> Answers<T> {
    let next_state = cx.tables.states.len();
    let table = cx.tables.table::<G, T>(number);
    let (place, state) = *table.places.entry(goal.clone()).or_insert((table.answers.len(), next_state));
    if state == next_state {
        table.answers.push(Default::default());
        cx.tables.states.push(State::Unsolved);
    }
    match cx.tables.states[state] {
        State::Complete => {}
        State::Open { negations, .. } if negations < cx.cycles.negated.len() => {
            cx.cut(Limit::SelfNegation(judgment.name))
        }
        State::Open { low, .. } => {
            cx.tables.low = cx.tables.low.min(low);
            cx.cycles.diverges |= !Native::of(judgment).is_tabled;
        }
        State::Unsolved => iterate(cx, state, &mut |cx| {
            let (found, blame) = (solve(cx, goal.clone()), cx.record.blame.take());
            let known = &mut cx.tables.table::<G, T>(number).answers[place];
            known.1 = blame;
            if known.0.is_empty() {
                known.0 = found;
                return !known.0.is_empty();
            }
            found.into_iter().fold(false, |has_grown, (result, proof)| known.0.push(result, proof) | has_grown)
        }),
    }
    let (answers, blame) = cx.tables.table::<G, T>(number).answers[place].clone();
    cx.record.blame = blame;
    answers
}

/// Solves a goal once, or, if it is the first of a cycle, until no goal of the cycle gains an answer.
fn iterate(cx: &mut Cx, state: usize, solve: &mut dyn FnMut(&mut Cx) -> bool) {
    cx.tables.started += 1;
    let (own, outer_low, first_waiting) = (cx.tables.started, cx.tables.low, cx.tables.waiting.len());
    let (cuts, negations) = (cx.cuts, cx.cycles.negated.len());
    cx.tables.states[state] = State::Open { low: own, negations };
    loop {
        cx.tables.low = u64::MAX;
        let answers_before = cx.tables.answers_found;
        let has_grown = solve(cx);
        cx.tables.answers_found += u64::from(has_grown);
        if cx.tables.low != own || cx.tables.answers_found == answers_before || !cx.proceed_within_goal() {
            break;
        }
        cx.tables.settle_waiting(first_waiting, State::Unsolved);
    }
    let tables = &mut cx.tables;
    tables.waiting.push(state);
    if tables.low < own {
        tables.states[state] = State::Open { low: tables.low, negations };
        tables.low = tables.low.min(outer_low);
    } else {
        tables.settle_waiting(first_waiting, if cx.cuts == cuts { State::Complete } else { State::Unsolved });
        tables.low = outer_low;
    }
}
