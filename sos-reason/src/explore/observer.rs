//! The names that an observer knows, where labels take in names or bind them.
//!
//! An input is tried with each known name and with one new name, which is also the one that a label binds. For two
//! programs to be compared by their labels, both must be offered the same names after the same visible actions. So what
//! is known depends on those actions alone: it is the names that are free in any configuration that they lead to, on
//! either side. A name that none of these has is forgotten, and can be the new one again.

use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::__private::free_in;
use sos_core::{AnyName, Binding, Data, Int, Machine, Set, Transition, Value};

use crate::lts::Hiding;

/// Silent steps are followed through so many configurations, with so much fuel. Beyond that, nothing more is forgotten.
const LARGEST_CLOSURE: usize = 4096;
const CLOSURE_FUEL: u64 = 1 << 21;

/// The index of a state of knowledge.
pub(super) type Knowledge = u32;

/// A configuration, after the index of the machine that runs it.
type Placed = (Int, Value);

pub(super) struct Observer {
    like: AnyName,
    /// The names that the rules or the definitions use, which are never forgotten.
    constants: Vec<AnyName>,
    /// Those of them that a formula mentions. A label may bind one, wherever it is not free.
    asked: Vec<AnyName>,
    hiding: Hiding,
    /// The free names of the programs. No new name is spelt like one.
    reserved: Vec<AnyName>,
    /// Whether there is only one program, so that each configuration can go by its own names.
    is_alone: bool,
    states: Vec<Known>,
    numbers: FxHashMap<(Vec<AnyName>, Set<Placed>), Knowledge>,
}

struct Known {
    names: Vec<AnyName>,
    /// The configurations after the last visible action, until they are followed. Empty if they were not kept.
    reached: Set<Placed>,
    /// Where each visible label leads, as far as that is known.
    after: FxHashMap<Value, Knowledge>,
}

impl Observer {
    pub fn new(
        like: AnyName,
        mut constants: Vec<AnyName>,
        asked: Vec<AnyName>,
        starts: &[&dyn Data],
        hiding: Hiding,
    ) -> Observer {
        let (reserved, is_alone) = (free_in(starts, like.kind()), starts.len() == 1);
        let asked: Vec<AnyName> = asked.into_iter().filter(|name| !constants.contains(name)).collect();
        constants.extend(&asked);
        Observer {
            like,
            constants,
            asked,
            hiding,
            reserved,
            is_alone,
            states: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    /// A transition, once for each name that its label is to bind.
    pub fn spellings(&self, transition: Transition, source: &Value, new: AnyName) -> Vec<Transition> {
        let others = self.asked.iter().filter(|name| transition.bound_name().is_some() && !source.has_free(**name));
        [&new].into_iter().chain(others).map(|name| transition.clone().binding(*name)).collect()
    }

    fn visible_label<'a>(&self, transition: &'a Transition) -> Option<&'a Value> {
        let is_hidden = |label: &Value| !self.hiding.is_empty() && self.hiding.hides(&label.to_string());
        transition.label.as_ref().filter(|label| !transition.is_silent() && !is_hidden(label))
    }

    /// What is known at first. Without `may_forget`, every name stays known.
    pub fn first(&mut self, starts: &[(usize, Value)], may_forget: bool) -> Knowledge {
        let placed = starts.iter().map(|(machine, start)| (Int::from(*machine), start.clone()));
        self.state(self.reserved.clone(), placed.filter(|_| may_forget && !self.is_alone).collect())
    }

    fn state(&mut self, mut names: Vec<AnyName>, reached: Set<Placed>) -> Knowledge {
        names.extend(&self.constants);
        names.sort_unstable();
        names.dedup();
        *self.numbers.entry((names.clone(), reached.clone())).or_insert_with(|| {
            self.states.push(Known { names, reached, after: FxHashMap::default() });
            self.states.len() as Knowledge - 1
        })
    }

    pub fn new_name(&self, knowledge: Knowledge) -> AnyName {
        let known = &self.states[knowledge as usize].names;
        self.like.fresh(|name| known.contains(&name) || self.reserved.contains(&name))
    }

    /// Has a machine try the known names and the new one, and gives the latter.
    pub fn offer(&self, knowledge: Knowledge, machine: &mut Machine) -> AnyName {
        let new = self.new_name(knowledge);
        machine.set_names([&self.states[knowledge as usize].names[..], &[new]].concat());
        new
    }

    /// What is known after a transition.
    pub fn after(&mut self, knowledge: Knowledge, transition: &Transition, machines: &mut [&mut Machine]) -> Knowledge {
        let kind = self.like.kind();
        if self.is_alone {
            return self.state(free_in(&[&transition.target], kind), Set::new());
        }
        let Some(label) = self.visible_label(transition) else { return knowledge };
        let reached = std::mem::take(&mut self.states[knowledge as usize].reached);
        for (label, targets) in self.visible_steps(knowledge, &reached, machines).unwrap_or_default() {
            let next = self.state(free_in(&[&targets], kind), targets);
            self.states[knowledge as usize].after.insert(label, next);
        }
        let known = &self.states[knowledge as usize];
        match known.after.get(label) {
            Some(next) => *next,
            None => self.state([&known.names[..], &free_in(&[label], kind)].concat(), Set::new()),
        }
    }

    /// Each visible label that can follow silent steps, with all that it leads to. `None` if there is too much to follow.
    fn visible_steps(
        &self,
        knowledge: Knowledge,
        reached: &Set<Placed>,
        machines: &mut [&mut Machine],
    ) -> Option<FxHashMap<Value, Set<Placed>>> {
        let mut pending: Vec<Placed> = reached.iter().cloned().collect();
        let mut seen: FxHashSet<Placed> = pending.iter().cloned().collect();
        let (mut visible, mut fuel) = (FxHashMap::<Value, Set<Placed>>::default(), CLOSURE_FUEL);
        while let Some((index, configuration)) = pending.pop() {
            let machine = &mut *machines[index.to_usize()?];
            let (new, before) = (self.offer(knowledge, machine), machine.fuel_spent());
            let (found, is_partial) = machine.transitions_within(&configuration, fuel);
            fuel = fuel.checked_sub(machine.fuel_spent() - before)?;
            if is_partial || !found.is_complete() || seen.len() > LARGEST_CLOSURE {
                return None;
            }
            for transition in found.values.into_iter().map(|transition| transition.binding(new)) {
                let target = (index.clone(), transition.target.clone());
                match self.visible_label(&transition).cloned() {
                    Some(label) => {
                        let targets = visible.entry(label).or_default();
                        *targets = std::mem::take(targets).with(target);
                    }
                    None if seen.insert(target.clone()) => pending.push(target),
                    None => {}
                }
            }
        }
        Some(visible)
    }
}
