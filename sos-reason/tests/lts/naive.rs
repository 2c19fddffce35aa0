//! Small random systems, and each equivalence as its definition states it.

use std::collections::BTreeSet;

use proptest::prelude::*;
use sos_reason::lts::{Equivalence, Label, Lts, LtsBuilder, State};

pub const ACTIONS: [&str; 3] = ["tau", "a", "b"];
pub const TAU: usize = 0;

pub type States = BTreeSet<State>;

#[derive(Clone, Debug)]
pub struct Model {
    pub size: State,
    pub steps: Vec<(State, usize, State)>,
}

/// Half of them lead mostly forwards, since dense cycles make nearly all states equivalent.
pub fn models() -> impl Strategy<Value = Model> {
    (2..11_u32, any::<bool>(), 2..4_usize).prop_flat_map(|(size, forwards, actions)| {
        let step = (0..size, 0..actions, 0..size)
            .prop_map(move |(s, a, t)| if forwards { (s.min(t), a, s.max(t)) } else { (s, a, t) });
        prop::collection::vec(step, 0..3 * size as usize).prop_map(move |steps| Model { size, steps })
    })
}

/// The model with the states in the mask open, and without some of their transitions.
pub fn cut(model: &Model, open: u32, dropped: u32, initial: State) -> Lts {
    let is_open = |state: State| open >> state & 1 == 1;
    let kept = model.steps.iter().enumerate().filter(|(index, step)| !is_open(step.0) || dropped >> index & 1 == 0);
    let mut builder = Model { size: model.size, steps: kept.map(|(_, step)| *step).collect() }.builder();
    for state in (0..model.size).filter(|&state| is_open(state)) {
        builder.mark_open(state);
    }
    builder.build(initial)
}

pub fn sparse_masks() -> impl Strategy<Value = u32> {
    any::<(u32, u32)>().prop_map(|(a, b)| a & b)
}

impl Model {
    pub fn builder(&self) -> LtsBuilder {
        let mut builder = LtsBuilder::new();
        for &(source, action, target) in &self.steps {
            let label = if action == TAU { Label::SILENT } else { builder.label(ACTIONS[action]) };
            builder.transition(source, label, target);
        }
        builder.mark_final(self.size - 1);
        builder
    }

    pub fn lts(&self, initial: State) -> Lts {
        self.builder().build(initial)
    }

    pub fn steps_of(&self, state: State) -> impl Iterator<Item = (usize, State)> {
        self.steps.iter().filter(move |step| step.0 == state).map(|step| (step.1, step.2))
    }

    pub fn after(&self, states: &States, action: usize) -> States {
        self.steps.iter().filter(|step| states.contains(&step.0) && step.1 == action).map(|step| step.2).collect()
    }

    pub fn closure(&self, states: &States) -> States {
        let larger = states | &self.after(states, TAU);
        if larger == *states { larger } else { self.closure(&larger) }
    }

    pub fn weakly_after(&self, states: &States, action: usize) -> States {
        let before = self.closure(states);
        if action == TAU { before } else { self.closure(&self.after(&before, action)) }
    }

    /// The pairs that survive 0, 1, 2, ... rounds of the bisimulation game; the last is the bisimilarity.
    pub fn approximations(&self, kind: Equivalence) -> Vec<BTreeSet<(State, State)>> {
        let mut rounds: Vec<BTreeSet<_>> =
            vec![(0..self.size).flat_map(|s| (0..self.size).map(move |t| (s, t))).collect()];
        loop {
            let last = &rounds[rounds.len() - 1];
            let survives = |&(s, t): &(State, State)| self.answers(kind, last, s, t) && self.answers(kind, last, t, s);
            let next = last.iter().copied().filter(survives).collect();
            if next == *last {
                return rounds;
            }
            rounds.push(next);
        }
    }

    fn answers(&self, kind: Equivalence, related: &BTreeSet<(State, State)>, s: State, t: State) -> bool {
        let start = States::from([t]);
        self.steps_of(s).all(|(action, next)| {
            let matched = |targets: States| targets.iter().any(|&target| related.contains(&(next, target)));
            let through = |via: &State| related.contains(&(s, *via)) && matched(self.after(&[*via].into(), action));
            match kind {
                Equivalence::Strong => matched(self.after(&start, action)),
                Equivalence::Weak => matched(self.weakly_after(&start, action)),
                _ => (action == TAU && related.contains(&(next, t))) || self.closure(&start).iter().any(through),
            }
        })
    }

    /// The length of a shortest trace that only one of the sets has.
    pub fn trace_distance(&self, kind: Equivalence, left: States, right: States) -> Option<usize> {
        let weak = kind == Equivalence::WeakTrace;
        let after = |states: &States, a| if weak { self.weakly_after(states, a) } else { self.after(states, a) };
        let (mut seen, mut level) = (BTreeSet::new(), vec![(left, right)]);
        for length in 0.. {
            level.retain(|pair| seen.insert(pair.clone()));
            if level.iter().any(|(left, right)| left.is_empty() != right.is_empty()) {
                return Some(length);
            } else if level.is_empty() {
                break;
            }
            let actions = usize::from(weak)..ACTIONS.len();
            level = level.iter().flat_map(|(l, r)| actions.clone().map(move |a| (after(l, a), after(r, a)))).collect();
        }
        None
    }

    pub fn equivalent_pairs(&self, kind: Equivalence) -> BTreeSet<(State, State)> {
        if !is_trace(kind) {
            return self.approximations(kind).pop().unwrap();
        }
        let pairs = (0..self.size).flat_map(|s| (0..self.size).map(move |t| (s, t)));
        pairs.filter(|&(s, t)| self.trace_distance(kind, [s].into(), [t].into()).is_none()).collect()
    }
}

pub fn is_trace(kind: Equivalence) -> bool {
    matches!(kind, Equivalence::Trace | Equivalence::WeakTrace)
}
