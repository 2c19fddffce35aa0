//! States as networks: a fixed [shape] of static [operators], over components that are known by number.
//!
//! Most of a large system's states differ only in which of a few phrases each component is. Their [steps] are then found
//! and looked up without building a term. The states, the transitions and their order are those that the rules give.

mod operators;
mod shape;
mod steps;

pub(super) use steps::Step;

use super::index::{Index, Key};
use crate::lts::State;
use operators::Relation;
use rustc_hash::{FxBuildHasher, FxHashMap};
use shape::Shape;
use sos_core::{Machine, Semantics, Value};
use std::hash::BuildHasher;
use steps::Stepper;

/// Stands for each component of a state that has another shape.
const UNPACKED: u32 = u32::MAX;

/// Values, numbered in the order they are met.
struct Numbered<T> {
    all: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + std::hash::Hash> Numbered<T> {
    fn new() -> Self {
        Numbered { all: Vec::new(), numbers: FxHashMap::default() }
    }

    fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.all.push(value.clone());
            self.all.len() as u32 - 1
        })
    }
}

pub(super) struct Network {
    shape: Shape,
    stepper: Stepper,
    /// The components of each state, one state after another.
    packed: Vec<u32>,
    states: Index,
    /// For each phrase below the root, a state that has it, so that it is stored once.
    phrases: Index,
}

/// The steps of one state.
pub(super) struct Expansion {
    steps: Vec<Step>,
    targets: Vec<u32>,
    known: Vec<Option<State>>,
    /// What they count for.
    pub fuel: u64,
}

impl Expansion {
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// Each step, with the components of its target, and its state if that has been found already.
    pub fn steps(&self) -> impl Iterator<Item = (Step, &[u32], Option<State>)> {
        let targets = self.targets.chunks(self.targets.len() / self.steps.len()).zip(&self.known);
        self.steps.iter().zip(targets).map(|(step, (target, known))| (*step, target, *known))
    }
}

fn key(part: usize, components: &[u32]) -> Key {
    Key::of_hash(FxBuildHasher.hash_one((part, components)))
}

impl Network {
    /// The network of the states that have the shape of this configuration.
    pub fn like(semantics: &'static Semantics, configuration: &Value, machine: &mut Machine) -> Option<Network> {
        let relation = Relation::of(semantics)?;
        let shape = Shape::of(relation, configuration)?;
        let stepper = Stepper::new(relation, &shape, machine).ok()?;
        Some(Network { shape, stepper, packed: Vec::new(), states: Index::default(), phrases: Index::default() })
    }

    /// Whether it remembers much less than there are states. Otherwise little is shared.
    pub fn pays(&self, states: usize) -> bool {
        self.stepper.size() < 1024 + states / 8
    }

    /// The components of a configuration, if it has the shape.
    pub fn pack(&mut self, configuration: &Value) -> Option<Vec<u32>> {
        let components = self.shape.components(configuration)?;
        Some(components.into_iter().map(|component| self.stepper.components.number(component.to_value())).collect())
    }

    pub fn components(&self, state: State) -> Option<&[u32]> {
        let width = self.shape.width();
        self.packed.get(state as usize * width..)?.get(..width).filter(|components| components[0] != UNPACKED)
    }

    pub fn find(&self, components: &[u32]) -> Option<State> {
        self.states.find(key(0, components), |state| self.components(state) == Some(components))
    }

    /// Some state that has these components in this part.
    fn find_phrase(&self, part: usize, components: &[u32]) -> Result<State, Key> {
        let range = &self.shape.parts[part].components;
        let (wanted, key) = (&components[range.clone()], key(part, &components[range.clone()]));
        self.phrases.find(key, |state| self.components(state).is_some_and(|it| it[range.clone()] == *wanted)).ok_or(key)
    }

    /// States must be added in rising order.
    pub fn insert(&mut self, state: State, components: &[u32]) {
        self.packed.resize(state as usize * components.len(), UNPACKED);
        self.packed.extend(components);
        self.states.insert(key(0, components), state);
        self.insert_phrases(0, state, components);
    }

    fn insert_phrases(&mut self, index: usize, state: State, components: &[u32]) {
        let Some(operands) = self.shape.parts[index].frame.as_ref().map(|frame| frame.parts.len()) else { return };
        if self.shape.parts[index].components.len() < components.len() {
            let Err(key) = self.find_phrase(index, components) else { return };
            self.phrases.insert(key, state);
        }
        for operand in 0..operands {
            let part = self.shape.parts[index].frame.as_ref().map_or(0, |frame| frame.parts[operand]);
            self.insert_phrases(part, state, components);
        }
    }

    /// The configuration with these components, made of the phrases of other states where it can be.
    pub fn configuration(&self, components: &[u32], others: &[Value]) -> Value {
        self.phrase(0, components, others)
    }

    fn phrase(&self, index: usize, components: &[u32], others: &[Value]) -> Value {
        let part = &self.shape.parts[index];
        let Some(frame) = &part.frame else {
            return self.stepper.components.all[components[part.components.start] as usize].clone();
        };
        if part.components.len() < components.len()
            && let Ok(state) = self.find_phrase(index, components)
        {
            return part.within(&others[state as usize]);
        }
        let mut fields = frame.fields.clone();
        for (field, operand) in frame.operands.iter().zip(&frame.parts) {
            fields[*field] = self.phrase(*operand, components, others);
        }
        Value::node(frame.constructor, fields)
    }

    /// `None` where the rules have to be run on the whole configuration.
    pub fn expand(&mut self, state: State, machine: &mut Machine) -> Option<Expansion> {
        let width = self.components(state)?.len();
        let source = &self.packed[state as usize * width..][..width];
        let steps = self.stepper.steps(&self.shape, source, machine).ok()?.to_vec();
        let mut targets = source.repeat(steps.len());
        steps.iter().zip(targets.chunks_mut(width)).for_each(|(step, target)| self.stepper.take(*step, target));

        // Each stage waits for memory. Done for all targets at once, those waits overlap.
        let keys: Vec<Key> = targets.chunks(width).map(|target| key(0, target)).collect();
        let mut known: Vec<Option<State>> = keys.into_iter().map(|key| self.states.find(key, |_| true)).collect();
        for (state, target) in known.iter_mut().zip(targets.chunks(width)) {
            let difference = |found: &[u32]| found.iter().zip(target).fold(0, |bits, (a, b)| bits | (a ^ b));
            *state = state.filter(|state| difference(&self.packed[*state as usize * width..][..width]) == 0);
        }
        Some(Expansion { steps, targets, known, fuel: self.stepper.work })
    }

    pub fn label(&self, step: Step) -> Option<&Value> {
        self.stepper.labels.all[step.label as usize].as_ref()
    }
}
