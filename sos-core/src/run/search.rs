//! Running a step relation that has labels or choices.

use super::{Execution, Machine, Outcome, Run, Transition};
use crate::engine::Frontier;
use crate::{Int, Limit, List, NoResult, Results, Value};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

/// The fuel for finding the transitions of one configuration, in the first pass.
pub(super) const FIRST_STEP_BUDGET: u64 = 1 << 22;
/// By how much that grows from one pass to the next.
pub(super) const GROWTH: u64 = 16;

/// A short path goes step by step, so that a short cycle is noticed at once.
const STEPS_BEFORE_STRETCHES: u64 = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    configuration: Value,
    inputs_read: usize,
    /// Last first. Kept here only when all outcomes are wanted, since it tells them apart.
    written: List<Value>,
}

#[derive(Clone, Default)]
struct Path {
    steps: u64,
    choices: List<(u64, Transition)>,
    has_chosen: bool,
    written: List<Value>,
}

struct Search<'s, 'a> {
    execution: &'s mut Execution<'a>,
    machine: &'s mut Machine,
    wants_all: bool,
    step_budget: u64,
    /// Whether to wait for input even where the run can go on without.
    reads_eagerly: bool,
    /// Whether this pass left out transitions that another could find.
    has_skipped: bool,
    streamed: usize,
}

pub(super) fn run(execution: &mut Execution<'_>, machine: &mut Machine, start: &Value, wants_all: bool) -> Run {
    let step_budget = FIRST_STEP_BUDGET;
    let mut search = Search {
        execution,
        machine,
        wants_all,
        step_budget,
        reads_eagerly: wants_all,
        has_skipped: false,
        streamed: 0,
    };
    let mut earlier: Option<Run> = None;
    loop {
        let run = search.pass(start);
        let run = match earlier {
            Some(earlier) if earlier.results.values.len() > run.results.values.len() => {
                Run { results: Results { limit: run.results.limit, ..earlier.results }, ..earlier }
            }
            _ => run,
        };
        let is_settled = !wants_all && run.outcome().is_ok() || search.machine.cx.stopped().is_some();
        if is_settled || !std::mem::take(&mut search.has_skipped) {
            return run;
        }
        (search.step_budget, search.reads_eagerly) = (search.step_budget.saturating_mul(GROWTH), true);
        earlier = Some(run);
    }
}

impl Search<'_, '_> {
    fn pass(&mut self, start: &Value) -> Run {
        let mut frontier: Frontier<State, Path, 1> =
            Frontier::new(|a: &State, b| a.inputs_read == b.inputs_read && a.configuration == b.configuration);
        let first = State { configuration: start.clone(), inputs_read: 0, written: List::new() };
        let (mut successors, mut thread) = (vec![(first, Path::default())], Default::default());
        let mut results: Results<Outcome> = NoResult::Stuck.into();
        let (mut seen, mut shown) = (HashSet::with_hasher(FxBuildHasher), Path::default());
        let mut stuck = HashSet::with_hasher(FxBuildHasher);
        let last_fuel = self.machine.cx.spent().saturating_add(self.step_budget.saturating_mul(GROWTH));
        while let Some((state, path, next)) = frontier.advance(thread, &mut successors) {
            thread = next;
            let (transitions, is_partial) = self.transitions(&state);
            let mut limit = transitions.limit;
            self.has_skipped |= is_partial;
            if results.values.is_empty() {
                shown = path.clone();
            }
            if transitions.values.is_empty() && limit.is_none() {
                match self.machine.ending(&state.configuration, transitions.diverges) {
                    Ok(outcome) => {
                        let output = outcome.output.map(|_| path.written.reversed().iter().cloned().collect());
                        let outcome = Outcome { output, ..outcome };
                        results.values.extend(seen.insert(outcome.clone()).then_some(outcome));
                    }
                    Err(NoResult::Limit(reached)) => limit = Some(reached),
                    Err(NoResult::Stuck) => drop(stuck.insert(state.configuration.clone())),
                    Err(absence) => results.diverges |= absence == NoResult::Diverges,
                }
            }
            let is_full = frontier.remembered() > self.machine.cx.meter.limits().max_states;
            let stopped = self.machine.cx.stopped().or(is_full.then_some(Limit::States));
            results.limit = stopped.or(results.limit).or(limit);
            if stopped.is_some() || !self.wants_all && !results.values.is_empty() {
                self.has_skipped &= stopped.is_none();
                break;
            }
            // What was left out must not wait for ever behind an endless branch.
            if self.has_skipped && self.machine.cx.spent() > last_fuel {
                break;
            }
            let is_choice = transitions.values.len() > 1 || limit.is_some();
            for taken in transitions.values {
                let mut path = Path { steps: path.steps + 1, has_chosen: path.has_chosen || is_choice, ..path.clone() };
                if is_choice || is_partial {
                    path.choices = List::cons((path.steps, taken.clone()), path.choices);
                }
                successors.push(self.follow(&state, path, taken, is_choice));
            }
        }
        results.diverges |= frontier.has_cycle();
        Run {
            results,
            steps: Some(shown.steps),
            choices: shown.choices,
            unfinished: None,
            stuck: Some(stuck.len() as u64),
        }
    }

    fn follow(&mut self, state: &State, mut path: Path, taken: Transition, is_choice: bool) -> (State, Path) {
        if let Some(value) = taken.output() {
            if let Some(write) = &mut self.execution.on_output
                && !path.has_chosen
                && path.written.len() == self.streamed
            {
                self.machine.cx.meter.paused(|| write(&value));
                self.streamed += 1;
            }
            path.written = List::cons(value, path.written);
        }
        let inputs_read = state.inputs_read + usize::from(taken.input().is_some());
        let written = if self.wants_all { path.written.clone() } else { List::new() };
        let (more, configuration) = if is_choice || path.steps < STEPS_BEFORE_STRETCHES {
            (0, taken.target)
        } else {
            self.machine.stretch(taken.target)
        };
        path.steps += more;
        (State { configuration, inputs_read, written }, path)
    }

    /// The transitions of a state, and whether a later pass might find more.
    ///
    /// A rule can ask for input that no transition ends up taking, so a stand-in is tried before waiting for it.
    fn transitions(&mut self, state: &State) -> (Results<Transition>, bool) {
        if !self.execution.input.is_ready(state.inputs_read) {
            let (tried, is_partial) = self.transitions_with(state, Some(Int::ZERO));
            if !self.machine.cx.environment.asked_for_input {
                return (tried, is_partial);
            }
            if !self.reads_eagerly && !tried.values.is_empty() && tried.values.iter().all(|t| t.input().is_none()) {
                return (tried, true);
            }
        }
        let value = self.execution.input.get(state.inputs_read, &mut self.machine.cx.meter);
        self.transitions_with(state, value)
    }

    fn transitions_with(&mut self, state: &State, input: Option<Int>) -> (Results<Transition>, bool) {
        self.machine.offer(input);
        self.machine.cx.environment.asked_for_input = false;
        self.machine.transitions_within(&state.configuration, self.step_budget)
    }
}
