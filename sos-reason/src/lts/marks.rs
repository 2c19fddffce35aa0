//! What a drawing of a system shows besides the system.

use std::collections::BTreeSet;
use std::fmt;

use super::{Lts, Run, State, Transition};

/// A run to point out, and remarks on transitions. By default there are none.
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct Marks<'a> {
    run: Option<&'a Run>,
    remark: Option<&'a dyn Fn(State, Transition) -> Option<String>>,
}

impl<'a> Marks<'a> {
    /// Points out this run.
    pub fn with_run(self, run: Option<&'a Run>) -> Self {
        Marks { run, ..self }
    }

    /// Adds to the label of each transition what `remark` says of it and its source.
    pub fn with_remark(self, remark: &'a dyn Fn(State, Transition) -> Option<String>) -> Self {
        Marks { remark: Some(remark), ..self }
    }

    /// The remark on a transition.
    pub fn remark(&self, source: State, transition: Transition) -> Option<String> {
        self.remark?(source, transition)
    }

    /// The states of the run in order, and its transitions with their sources.
    #[doc(hidden)]
    pub fn of_run(&self, lts: &Lts) -> (Vec<State>, BTreeSet<(State, Transition)>) {
        let steps = || self.run.into_iter().flat_map(|run| run.steps(lts.initial()));
        let states = self.run.map(|_| lts.initial()).into_iter().chain(steps().map(|(_, step)| step.target));
        (states.collect(), steps().collect())
    }
}

impl fmt::Debug for Marks<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Marks").field("run", &self.run).finish_non_exhaustive()
    }
}
