//! Replaying a run step by step.

use super::search::{FIRST_STEP_BUDGET, GROWTH};
use super::{Machine, Run, Transition};
use crate::description::{Judgment, Piece, Rule};
use crate::engine::Want;
use crate::{Derivation, Failure, Int, Limit, NoResult, Results, Value};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

/// A transition with its derivation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The label and the next configuration.
    pub transition: Transition,
    /// Why the transition exists.
    pub derivation: Derivation,
}

impl Step {
    /// The rules of the step relations in its derivation, outermost first. Those of other judgments are left out.
    pub fn rules(&self) -> Vec<&'static Rule> {
        let relation = self.derivation.rule().judgment;
        let (mut rules, mut pending) = (Vec::new(), vec![&self.derivation]);
        while let Some(node) = pending.pop() {
            rules.push(node.rule());
            pending.extend(node.premises().iter().rev().filter(|premise| is_like(premise.rule().judgment, relation)));
        }
        rules
    }
}

/// A language may have a step relation for each sort, all written with one arrow, and another for redexes.
fn is_like(judgment: &Judgment, relation: &Judgment) -> bool {
    let arrow = |judgment: &Judgment| {
        let is_arrow = |piece: &&Piece| matches!(piece, Piece::Token(token) if !["⟨", "⟩", "(", ")", "<", ">", ","].contains(token));
        judgment.notation.pieces.iter().rfind(is_arrow)
    };
    arrow(judgment) == arrow(relation) || judgment.outputs.first() == relation.outputs.first()
}

/// The steps of a run, from [`Execution::steps`](crate::Execution::steps).
pub struct Steps {
    machine: Machine,
    configuration: Value,
    remaining: u64,
    /// Last first.
    choices: Vec<(u64, Transition)>,
    taken: u64,
    input: Vec<Int>,
    inputs_read: usize,
    /// For a run that diverges, where it has been.
    visited: Option<HashSet<(Value, usize), FxBuildHasher>>,
    limit: Option<Limit>,
}

impl Steps {
    pub(super) fn new(machine: Machine, start: Value, run: &Run, input: Vec<Int>) -> Steps {
        let diverges = run.outcome().err() == Some(NoResult::Diverges);
        // The search stops at the last new configuration; one more step shows the repetition.
        let remaining = run.steps.unwrap_or(0) + u64::from(diverges);
        let (choices, visited) = (run.choices.iter().cloned().collect(), diverges.then(HashSet::default));
        Steps {
            machine,
            configuration: start,
            remaining,
            choices,
            taken: 0,
            input,
            inputs_read: 0,
            visited,
            limit: None,
        }
    }

    /// The configuration reached so far: at first, the initial one.
    pub fn configuration(&self) -> &Value {
        &self.configuration
    }

    /// The limit that ended the replay before the run's end, if one did.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    fn advance<T>(
        &mut self,
        options: impl Fn(&mut Machine, &Value, Want<'_>) -> Results<T>,
        transition: impl Fn(&T) -> &Transition,
    ) -> Option<T> {
        self.remaining = self.remaining.checked_sub(1)?;
        let place = || (self.configuration.clone(), self.inputs_read);
        if self.visited.as_mut().is_some_and(|visited| !visited.insert(place())) {
            self.remaining = 0;
            return None;
        }
        self.machine.offer(self.input.get(self.inputs_read).cloned());
        self.taken += 1;
        let chosen = self.choices.pop_if(|(number, _)| *number == self.taken);
        let mut budget = FIRST_STEP_BUDGET;
        let taken = loop {
            let mut found = options(&mut self.machine, &self.configuration, Want::AllWithin(budget));
            let index = match &chosen {
                Some((_, chosen)) => found.values.iter().position(|option| transition(option) == chosen),
                None => (!found.values.is_empty()).then_some(0),
            };
            if let Some(index) = index {
                break found.values.swap_remove(index);
            }
            if !self.machine.cx.is_partial() || found.limit.is_none() {
                (self.limit, self.remaining) = (found.limit, 0);
                return None;
            }
            budget = budget.saturating_mul(GROWTH);
        };
        self.inputs_read += usize::from(transition(&taken).input().is_some());
        self.configuration = transition(&taken).target.clone();
        Some(taken)
    }

    pub(super) fn why_not(mut self) -> Option<Failure> {
        while self.advance(Machine::transitions_for, |transition| transition).is_some() {}
        self.machine.set_values(self.input.get(self.inputs_read).cloned());
        self.limit.is_none().then_some(())?;
        self.machine.why_not(&self.configuration).or_else(|| {
            // In the run, a negative premise saw the steps that lacked only input.
            self.machine.offer(None);
            self.machine.why_not(&self.configuration)
        })
    }
}

impl Iterator for Steps {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        self.advance(Machine::derivations_for, |step| &step.transition)
    }
}

impl std::fmt::Debug for Steps {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Steps")
            .field("configuration", &self.configuration)
            .field("remaining", &self.remaining)
            .finish_non_exhaustive()
    }
}
