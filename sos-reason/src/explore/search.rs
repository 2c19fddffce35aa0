//! Breadth-first search from the first configurations of one or more programs, which take turns.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use sos_core::__private::Comparison;
use sos_core::{Binding, Int, Limit, Limits, Machine, NoResult, Transition, Value};

use super::index::{Index, Key};
use super::observer::{Knowledge, Observer};
use super::sharing::Sharing;
use super::{Progress, StateSpace};
use crate::lts::{Label, Lts, LtsBuilder, State};

/// A state whose transitions take more than 2 to this power in fuel goes to the back of the queue, to be tried with
/// more. So one with endlessly many holds up neither the other states nor the limit on their number.
const FIRST_EFFORT: u8 = 16;

pub(super) struct Search {
    /// Whether configurations that differ only in bound names are different states.
    names_matter: bool,
    max_states: usize,
    /// For all machines together.
    fuel: u64,
    values: Vec<Int>,
    worlds: Vec<World>,
    frontiers: Vec<Frontier>,
    configurations: Vec<Value>,
    /// If labels take in or bind names, a state is a configuration and what is known there.
    observer: Option<Observer>,
    knowledge: Vec<Knowledge>,
    sharing: Sharing,
    labels: FxHashMap<Value, Label>,
    builder: LtsBuilder,
    transitions: usize,
    takes_input: bool,
    limit: Option<Limit>,
    is_stopped: bool,
    /// The most effort that any state has needed, and so the least that the next one gets.
    effort: u8,
}

/// Equal configurations are the same state only under the same definitions.
struct World {
    definitions: Option<Value>,
    machine: Machine,
    states: Index,
}

/// The states that one program was the first to find.
struct Frontier {
    world: usize,
    found: usize,
    waiting: VecDeque<(State, u8)>,
}

impl Search {
    pub fn new(limits: &Limits, values: Vec<Int>, names_matter: bool) -> Self {
        Search {
            names_matter,
            max_states: limits.max_states.clamp(1, Lts::CAPACITY / 2),
            fuel: limits.fuel,
            values,
            worlds: Vec::new(),
            frontiers: Vec::new(),
            configurations: Vec::new(),
            observer: None,
            knowledge: Vec::new(),
            sharing: Sharing::default(),
            labels: FxHashMap::default(),
            builder: LtsBuilder::new(),
            transitions: 0,
            takes_input: false,
            limit: None,
            is_stopped: false,
            effort: FIRST_EFFORT,
        }
    }

    /// Adds the programs, each by its machine, definitions and first configuration. Gives their first states.
    pub fn start(
        &mut self,
        programs: Vec<(Machine, Option<Value>, Value)>,
        mut observer: Option<Observer>,
    ) -> Vec<State> {
        let mut starts = Vec::new();
        for (machine, definitions, start) in programs {
            let world = self.worlds.iter().position(|world| world.definitions == definitions).unwrap_or_else(|| {
                self.worlds.push(World { definitions, machine, states: Index::default() });
                self.worlds.len() - 1
            });
            self.frontiers.push(Frontier { world, found: 0, waiting: VecDeque::new() });
            starts.push((world, start));
        }
        let known = observer.as_mut().map(|observer| observer.first(&starts, !self.names_matter));
        self.observer = observer;
        let first = |(side, (_, start))| self.state(side, &start, known).expect("there is room for one state");
        starts.into_iter().enumerate().map(first).collect()
    }

    /// Expands a state of each program, and says whether there is more to do.
    pub fn take_turn(&mut self) -> bool {
        for side in 0..self.frontiers.len() {
            if let Some((state, effort)) = self.frontiers[side].waiting.pop_front() {
                self.expand(side, state, effort.max(self.effort));
            }
        }
        let is_unfinished = self.frontiers.iter().any(|frontier| !frontier.waiting.is_empty());
        if is_unfinished && !self.is_stopped && self.fuel_spent() > self.fuel {
            (self.is_stopped, self.limit) = (true, Some(Limit::Fuel));
        }
        is_unfinished && !self.is_stopped
    }

    fn expand(&mut self, side: usize, source: State, effort: u8) {
        let machine = &mut self.worlds[self.frontiers[side].world].machine;
        let configuration = &self.configurations[source as usize];
        let new_name = self.observer.as_ref().map(|observer| observer.offer(self.knowledge[source as usize], machine));
        if new_name.is_some_and(|name| configuration.has_free(name)) {
            // Only a rule that makes up a free name without showing it can lead here.
            return self.leave_open(source, Limit::States);
        }
        let (mut found, is_partial) = machine.transitions_within(configuration, 1 << effort);
        if let Some(new) = new_name {
            found.values = found.values.into_iter().map(|transition| transition.binding(new)).collect();
        }
        let mut limit = found.limit.filter(|_| !is_partial);
        if found.values.is_empty() && found.is_complete() {
            match machine.outcome(configuration) {
                Ok(_) => drop(self.builder.mark_final(source)),
                Err(NoResult::Limit(reached)) => limit = Some(reached),
                Err(_) => {}
            }
        }
        for transition in &found.values {
            limit = limit.or(self.add_transition(side, source, transition).err());
        }
        match limit {
            Some(limit) => self.leave_open(source, limit),
            None if is_partial => self.frontiers[side].waiting.push_back((source, (effort + 2).min(62))),
            None => self.effort = effort,
        }
    }

    fn add_transition(&mut self, side: usize, source: State, transition: &Transition) -> Result<(), Limit> {
        if self.transitions == Lts::CAPACITY / 2 {
            return Err(Limit::Memory);
        }
        let known = self.observer.as_mut().map(|observer| {
            let mut machines: Vec<&mut Machine> = self.worlds.iter_mut().map(|world| &mut world.machine).collect();
            observer.after(self.knowledge[source as usize], transition, &mut machines)
        });
        let target = self.state(side, &transition.target, known).ok_or(Limit::States)?;
        let label = self.label(transition);
        self.builder.transition(source, label, target);
        self.transitions += 1;
        Ok(())
    }

    fn leave_open(&mut self, state: State, limit: Limit) {
        self.builder.mark_open(state);
        // The other limits end one branch or keep out one state, and the rest can still be explored.
        if matches!(limit, Limit::Fuel | Limit::Timeout | Limit::Memory | Limit::Interrupted) {
            (self.is_stopped, self.limit) = (true, Some(limit));
        }
        self.limit.get_or_insert(limit);
    }

    /// The state of a configuration, unless it is new and there is no room.
    fn state(&mut self, side: usize, configuration: &Value, knowledge: Option<Knowledge>) -> Option<State> {
        let (frontier, key) = (&mut self.frontiers[side], Key::of(configuration).under(knowledge.unwrap_or(0)));
        let states = &mut self.worlds[frontier.world].states;
        let is_same = |state: State| {
            if knowledge.is_some_and(|knowledge| self.knowledge[state as usize] != knowledge) {
                return false;
            }
            let known = &self.configurations[state as usize];
            if self.names_matter { Comparison::are_identical(known, configuration) } else { known == configuration }
        };
        if let Some(state) = states.find(key, is_same) {
            return Some(state);
        } else if frontier.found == self.max_states {
            return None;
        }
        let state = self.configurations.len() as State;
        states.insert(key, state);
        self.configurations.push(self.sharing.shared(configuration));
        self.knowledge.extend(knowledge);
        frontier.found += 1;
        frontier.waiting.push_back((state, FIRST_EFFORT));
        Some(state)
    }

    fn label(&mut self, transition: &Transition) -> Label {
        let Some(value) = transition.label.as_ref().filter(|_| !transition.is_silent()) else { return Label::SILENT };
        if let Some(&label) = self.labels.get(value) {
            return label;
        }
        // Labels that differ must stay different, even if an ambiguous notation prints them alike.
        let mut text = value.to_string();
        while self.builder.has_label(&text) {
            text = format!("{text} #{}", self.labels.len());
        }
        let label = self.builder.label(&text);
        self.labels.insert(value.clone(), label);
        self.takes_input |= transition.input().is_some();
        label
    }

    pub fn fuel_spent(&self) -> u64 {
        self.worlds.iter().map(|world| world.machine.fuel_spent()).sum()
    }

    pub fn progress(&self) -> Progress {
        let waiting = self.frontiers.iter().map(|frontier| frontier.waiting.len()).sum();
        Progress { states: self.configurations.len(), transitions: self.transitions, waiting }
    }

    pub fn so_far(&self) -> Lts {
        build(self.builder.clone(), &self.frontiers, self.configurations.len())
    }

    pub fn finish(self) -> StateSpace {
        let Search { worlds, frontiers, configurations, sharing, builder, limit, values, takes_input, .. } = self;
        let values = worlds.iter().any(|world| world.machine.has_drawn_values()).then_some(values);
        drop((worlds, sharing));
        StateSpace { lts: build(builder, &frontiers, configurations.len()), configurations, limit, values, takes_input }
    }
}

fn build(mut builder: LtsBuilder, frontiers: &[Frontier], states: usize) -> Lts {
    for &(state, _) in frontiers.iter().flat_map(|frontier| &frontier.waiting) {
        builder.mark_open(state);
    }
    builder.mention(states as State - 1);
    builder.build(0)
}
