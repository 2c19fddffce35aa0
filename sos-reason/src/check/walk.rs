//! The configurations that a program reaches, found breadth first as they are needed.

use super::trial::Trial;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use sos_core::{Derivation, Limits, Machine, Semantics, Value};

/// Configurations are numbered in the order found. The first is 0.
pub(super) struct Walk {
    pub(super) machine: Machine,
    places: Vec<Place>,
    numbers: HashMap<Value, usize, FxBuildHasher>,
}

struct Place {
    configuration: Value,
    parent: Option<usize>,
    onward: Option<Onward>,
}

/// The targets of a configuration's transitions.
#[derive(Clone)]
pub(super) struct Onward {
    pub(super) targets: Vec<usize>,
    pub(super) is_complete: bool,
}

impl Walk {
    pub(super) fn new(trial: &Trial<'_>, semantics: &'static Semantics, limits: Limits) -> Option<Walk> {
        let (machine, start) = trial.execution(semantics).limits(limits).machine().ok()?;
        let mut walk = Walk { machine, places: Vec::new(), numbers: HashMap::default() };
        walk.number(start, None);
        Some(walk)
    }

    fn number(&mut self, configuration: Value, parent: Option<usize>) -> usize {
        *self.numbers.entry(configuration.clone()).or_insert_with(|| {
            self.places.push(Place { configuration, parent, onward: None });
            self.places.len() - 1
        })
    }

    pub(super) fn configuration(&self, place: usize) -> Value {
        self.places[place].configuration.clone()
    }

    pub(super) fn onward(&mut self, place: usize) -> Onward {
        if let Some(onward) = &self.places[place].onward {
            return onward.clone();
        }
        let transitions = self.machine.transitions(&self.places[place].configuration);
        let is_complete = transitions.is_complete();
        let targets = transitions.values.into_iter().map(|taken| self.number(taken.target, Some(place))).collect();
        self.places[place].onward.insert(Onward { targets, is_complete }).clone()
    }

    /// Looks at up to `most` configurations, nearest first, until `look` finds something or the fuel runs out.
    pub(super) fn find<T>(
        &mut self,
        most: usize,
        mut look: impl FnMut(&mut Walk, usize, &Onward) -> Option<T>,
    ) -> Option<T> {
        for place in 0..most {
            self.places.get(place)?;
            let onward = self.onward(place);
            let found = look(self, place, &onward);
            if found.is_some() || !onward.is_complete {
                return found;
            }
        }
        None
    }

    /// The configurations from the first to this one.
    pub(super) fn path(&self, place: usize) -> Vec<Value> {
        let mut path: Vec<usize> = std::iter::successors(Some(place), |place| self.places[*place].parent).collect();
        path.reverse();
        path.into_iter().map(|place| self.configuration(place)).collect()
    }

    /// The derivations of the steps along a path.
    pub(super) fn derivations(&mut self, path: &[Value]) -> Vec<Derivation> {
        let step = |pair: &[Value]| {
            let steps = self.machine.derivations(&pair[0]).values;
            steps.into_iter().find(|step| step.transition.target == pair[1]).map(|step| step.derivation)
        };
        path.windows(2).map_while(step).collect()
    }
}
