//! Running a step relation that has labels or choices.

use super::{Execution, Machine, Outcome, Run, Transition};
use crate::engine::{Frontier, Leave, STEP_FUEL, StretchEnd, Traffic};
use crate::{Int, Limit, List, Meter, NoResult, Results, Value};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

/// The fuel for finding the transitions of one configuration, in the first pass.
pub(super) const FIRST_STEP_BUDGET: u64 = 1 << 22;
/// By how much that grows from one pass to the next.
pub(super) const GROWTH: u64 = 16;

/// A short path goes step by step, so that a short cycle is noticed at once.
const STEPS_BEFORE_STRETCHES: u64 = 64;
/// How far a path goes in one turn while others wait, unless its steps are deep.
const STEPS_IN_A_TURN: u64 = 256;
/// A step that takes more fuel than this counts as deep.
const SHALLOW_STEP: u64 = 1 << 12;
/// A repetition is looked for again if finding it took no more than this: the steps times the fuel of one.
const SHORT_WAY: u64 = 1 << 22;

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

impl Path {
    fn output(&self) -> Vec<Value> {
        let mut values: Vec<Value> = self.written.iter().cloned().collect();
        values.reverse();
        values
    }

    /// Notes what steps have written. Until the first choice, that is also handed on, unless an earlier pass has.
    fn write(
        &mut self,
        values: impl IntoIterator<Item = Value>,
        execution: &mut Execution<'_>,
        streamed: &mut usize,
        meter: &mut Meter,
    ) {
        for value in values {
            if let Some(write) = &mut execution.on_output
                && !self.has_chosen
                && self.written.len() == *streamed
            {
                meter.paused(|| write(&value));
                *streamed += 1;
            }
            self.written = List::cons(value, std::mem::take(&mut self.written));
        }
    }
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
    /// Whether a path that no other waits for may go on to its end in one turn.
    runs_ahead: bool,
    streamed: usize,
}

/// A path that ran ahead has come back to a configuration.
struct Repeats {
    /// Whether it is cheap to go turn by turn, which shows sooner where.
    is_short: bool,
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
        runs_ahead: true,
        streamed: 0,
    };
    let mut earlier: Option<Run> = None;
    loop {
        let Ok(run) = search.pass(start) else {
            (search.runs_ahead, search.has_skipped) = (false, false);
            continue;
        };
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
    fn pass(&mut self, start: &Value) -> Result<Run, Repeats> {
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
            let before = self.machine.cx.spent();
            let (transitions, is_partial) = self.transitions(&state);
            let effort = self.machine.cx.spent() - before;
            let mut limit = transitions.limit;
            self.has_skipped |= is_partial;
            if results.values.is_empty() {
                shown = path.clone();
            }
            if transitions.values.is_empty() && limit.is_none() {
                match self.machine.ending(&state.configuration, transitions.diverges) {
                    Ok(outcome) => {
                        let output = outcome.output.map(|_| path.output());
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
                let mut next = self.follow(&state, &mut path, taken);
                if !is_choice && (path.steps >= STEPS_BEFORE_STRETCHES || effort > SHALLOW_STEP) {
                    let is_alone = self.runs_ahead && frontier.is_empty() && !self.has_skipped;
                    match self.stretch(&mut next, &mut path, is_alone, effort) {
                        Err(repeats) if repeats.is_short => return Err(repeats),
                        Err(_) => {
                            results.diverges = true;
                            shown = if results.values.is_empty() { path } else { shown };
                            continue;
                        }
                        Ok(()) => {}
                    }
                }
                next.written = if self.wants_all { path.written.clone() } else { List::new() };
                successors.push((next, path));
            }
        }
        results.diverges |= frontier.has_cycle();
        let stuck = Some(stuck.len() as u64);
        Ok(Run { results, steps: Some(shown.steps), choices: shown.choices, unfinished: None, stuck })
    }

    fn follow(&mut self, state: &State, path: &mut Path, taken: Transition) -> State {
        path.write(taken.output(), self.execution, &mut self.streamed, &mut self.machine.cx.meter);
        let inputs_read = state.inputs_read + usize::from(taken.input().is_some());
        State { configuration: taken.target, inputs_read, written: List::new() }
    }

    /// Goes on while there is no choice. `effort` is the fuel that the last step took.
    fn stretch(&mut self, state: &mut State, path: &mut Path, is_alone: bool, effort: u64) -> Result<(), Repeats> {
        let Search { execution, machine, streamed, .. } = self;
        let (first_input, reads) = (state.inputs_read, !machine.semantics.takes_names());
        let mut exchange = |traffic: &mut Traffic, meter: &mut Meter| {
            path.write(traffic.written.drain(..), execution, streamed, meter);
            while reads && traffic.inputs.len() < traffic.read + traffic.wanted {
                let position = first_input + traffic.inputs.len();
                let ready = execution.input.is_ready(position).then(|| execution.input.get(position, meter));
                let Some(input) = ready.flatten() else { break };
                traffic.inputs.push(input);
                traffic
                    .inputs
                    .extend(execution.input.at_hand(position + 1).iter().take(STEPS_IN_A_TURN as usize).cloned());
            }
        };
        let leave = match effort {
            _ if is_alone => Leave { exchange: Some(&mut exchange), ..Leave::for_steps(u64::MAX) },
            ..=SHALLOW_STEP => Leave { steps: STEPS_IN_A_TURN, fuel: STEP_FUEL, exchange: None },
            _ => Leave { steps: effort, fuel: effort.saturating_mul(GROWTH), exchange: None },
        };
        let stretch = machine.stretch(&state.configuration, leave);
        match stretch.end {
            StretchEnd::At(last) => state.configuration = last,
            StretchEnd::Repeats if is_alone => {
                path.steps += stretch.steps;
                return Err(Repeats { is_short: stretch.steps.saturating_mul(effort) <= SHORT_WAY });
            }
            // The search sees that for itself, in the turns to come.
            StretchEnd::Repeats => return Ok(()),
            // A limit has ended the run.
            StretchEnd::Blocked => {}
        }
        state.inputs_read += std::mem::take(&mut machine.cx.pace.traffic).read;
        path.steps += stretch.steps;
        Ok(())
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
