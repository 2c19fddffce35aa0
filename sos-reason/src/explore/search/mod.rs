//! Breadth-first search from the first configurations of one or more programs, which take turns.

mod in_network;

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;
use sos_core::__private::Comparison;
use sos_core::description::{Form, Rule};
use sos_core::{AnyName, Binding, Int, Limit, Limits, Machine, NoResult, Semantics, Transition, Value, View};

use super::index::{Index, Key};
use super::network::Network;
use super::observer::{Knowledge, Observer};
use super::sharing::Sharing;
use super::{Progress, StateSpace};
use crate::lts::{self, Hiding, Label, Lts, LtsBuilder, State};

/// A state whose transitions take more than 2 to this power in fuel goes to the back of the queue, to be tried with
/// more. So one with endlessly many holds up neither the other states nor the limit on their number.
const FIRST_EFFORT: u8 = 16;

pub(super) struct Settings {
    /// The integers to try as inputs.
    pub values: Vec<Int>,
    pub hiding: Hiding,
    /// Whether each configuration gives way to its canonical form.
    pub is_canonical: bool,
    /// Whether configurations that differ only in bound names are different states.
    pub names_matter: bool,
}

pub(super) struct Search {
    semantics: &'static Semantics,
    settings: Settings,
    max_states: usize,
    /// For all machines together.
    fuel: u64,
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
    rules: BTreeMap<(State, lts::Transition), Vec<&'static Rule>>,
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
    /// Those that are not in the network.
    states: Index,
    network: Option<Network>,
    /// The label of each of the network's, once a transition has had it.
    labels: Vec<Option<Label>>,
    /// So many states make it worth looking for a network.
    next_look: usize,
}

/// The states that one program was the first to find.
struct Frontier {
    world: usize,
    found: usize,
    waiting: VecDeque<(State, u8)>,
}

enum Target {
    Known(State),
    New(Newcomer),
}

/// What is no state yet.
struct Newcomer {
    configuration: Value,
    knowledge: Option<Knowledge>,
    place: Place,
}

/// Where a state is looked up.
enum Place {
    Index(Key),
    /// With its components, and whether its configuration shares what it can already.
    Network(Vec<u32>, bool),
}

impl Search {
    pub fn new(semantics: &'static Semantics, limits: &Limits, settings: Settings) -> Self {
        Search {
            semantics,
            settings,
            max_states: limits.max_states.clamp(1, Lts::CAPACITY / 2),
            fuel: limits.fuel,
            rules: BTreeMap::new(),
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
                let (states, network, labels) = Default::default();
                self.worlds.push(World {
                    definitions,
                    machine,
                    states,
                    network,
                    labels,
                    next_look: in_network::FIRST_LOOK,
                });
                self.worlds.len() - 1
            });
            self.frontiers.push(Frontier { world, found: 0, waiting: VecDeque::new() });
            starts.push((world, start));
        }
        let known = observer.as_mut().map(|observer| observer.first(&starts, !self.settings.names_matter));
        self.observer = observer;
        let first = |(side, (world, start))| {
            let target = self.find(world, &start, known);
            self.state(side, target).expect("there is room for one state")
        };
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
        if self.expands_in_network(side, source) {
            return;
        }
        let machine = &mut self.worlds[self.frontiers[side].world].machine;
        let configuration = &self.configurations[source as usize];
        let new_name = self.observer.as_ref().map(|observer| observer.offer(self.knowledge[source as usize], machine));
        if new_name.is_some_and(|name| configuration.has_free(name)) {
            // A hidden step can lead here, and so can a rule that makes up a free name without showing it.
            if self.settings.hiding.is_empty() {
                self.note(Limit::States);
            }
            self.builder.mark_open(source);
            return;
        }
        let (mut found, is_partial) = machine.transitions_within(configuration, 1 << effort);
        if let Some((observer, new)) = self.observer.as_ref().zip(new_name) {
            found.values = found.values.into_iter().flat_map(|it| observer.spellings(it, configuration, new)).collect();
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
        let target = self.target(self.frontiers[side].world, source, transition)?;
        let target = self.room_for(side, target)?;
        let label = self.label(transition);
        self.builder.transition(source, label, target);
        self.transitions += 1;
        Ok(())
    }

    /// The state of a target, if the limits allow a transition to it.
    fn room_for(&mut self, side: usize, target: Target) -> Result<State, Limit> {
        if self.transitions == Lts::CAPACITY / 2 {
            return Err(Limit::Memory);
        }
        self.state(side, target).ok_or(Limit::States)
    }

    fn leave_open(&mut self, state: State, limit: Limit) {
        self.builder.mark_open(state);
        // The other limits end one branch or keep out one state, and the rest can still be explored.
        if matches!(limit, Limit::Fuel | Limit::Timeout | Limit::Memory | Limit::Interrupted) {
            (self.is_stopped, self.limit) = (true, Some(limit));
        }
        self.limit.get_or_insert(limit);
    }

    fn target(&mut self, world: usize, source: State, transition: &Transition) -> Result<Target, Limit> {
        let known = self.observer.as_mut().map(|observer| {
            let mut machines: Vec<&mut Machine> = self.worlds.iter_mut().map(|world| &mut world.machine).collect();
            observer.after(self.knowledge[source as usize], transition, &mut machines)
        });
        // Most transitions lead to a state that is there, and whose configuration is thus canonical already.
        let target = self.find(world, &transition.target, known);
        if matches!(target, Target::Known(_)) || !self.settings.is_canonical {
            return Ok(target);
        }
        let canonical = self.worlds[world].machine.canonical(&transition.target)?;
        Ok(self.find(world, &canonical, known))
    }

    fn find(&mut self, world: usize, configuration: &Value, knowledge: Option<Knowledge>) -> Target {
        let new = |place| Target::New(Newcomer { configuration: configuration.clone(), knowledge, place });
        if let Some(network) = &mut self.worlds[world].network
            && let Some(components) = network.pack(configuration)
        {
            return network.find(&components).map_or_else(|| new(Place::Network(components, false)), Target::Known);
        }
        let key = Key::of(configuration).under(knowledge.unwrap_or(0));
        let state = self.worlds[world].states.find(key, |state| {
            if knowledge.is_some_and(|knowledge| self.knowledge[state as usize] != knowledge) {
                return false;
            }
            let known = &self.configurations[state as usize];
            if self.settings.names_matter {
                Comparison::are_identical(known, configuration)
            } else {
                known == configuration
            }
        });
        state.map_or_else(|| new(Place::Index(key)), Target::Known)
    }

    /// The state of a target, unless it is new and there is no room.
    fn state(&mut self, side: usize, target: Target) -> Option<State> {
        let Newcomer { configuration, knowledge, place } = match target {
            Target::Known(state) => return Some(state),
            Target::New(newcomer) => newcomer,
        };
        let frontier = &mut self.frontiers[side];
        if frontier.found == self.max_states {
            return None;
        }
        let state = self.configurations.len() as State;
        let World { states, network, .. } = &mut self.worlds[frontier.world];
        match &place {
            Place::Index(key) => states.insert(*key, state),
            Place::Network(components, _) => network.iter_mut().for_each(|network| network.insert(state, components)),
        }
        let is_shared = matches!(place, Place::Network(_, true));
        self.configurations.push(if is_shared { configuration } else { self.sharing.shared(&configuration) });
        self.knowledge.extend(knowledge);
        frontier.found += 1;
        frontier.waiting.push_back((state, FIRST_EFFORT));
        Some(state)
    }

    fn label(&mut self, transition: &Transition) -> Label {
        let known = self.labels.len();
        let label = self.label_of(transition.label.as_ref());
        self.takes_input |= self.labels.len() > known && transition.input().is_some();
        label
    }

    fn label_of(&mut self, value: Option<&Value>) -> Label {
        let is_silent = |label: &Value| matches!(label.view(), View::Node(it, _) if matches!(it.form, Form::Silent));
        let Some(value) = value.filter(|value| !is_silent(value)) else { return Label::SILENT };
        if let Some(&label) = self.labels.get(value) {
            return label;
        }
        let mut text = value.to_string();
        let is_hidden = self.settings.hiding.hides(&text);
        // Labels that differ must stay different, even if an ambiguous notation prints them alike.
        while self.builder.has_label(&text) {
            text = format!("{text} #{}", self.labels.len());
        }
        // A hidden action joins the alphabet all the same, to tell it from one that is misspelt.
        let label = Some(self.builder.label(&text)).filter(|_| !is_hidden).unwrap_or(Label::SILENT);
        self.labels.insert(value.clone(), label);
        label
    }

    /// Derives transitions of the first program once more, on a machine of its own, and keeps their rules.
    pub fn replay<'t>(
        &mut self,
        mut machine: Machine,
        steps: impl Iterator<Item = (State, &'t [lts::Transition])>,
    ) -> Result<(), Limit> {
        machine.set_values(self.settings.values.clone());
        std::mem::swap(&mut self.worlds[0].machine, &mut machine);
        let replayed = { steps }.try_for_each(|(source, wanted)| self.derive(source, wanted));
        self.worlds[0].machine = machine;
        replayed
    }

    fn derive(&mut self, source: State, wanted: &[lts::Transition]) -> Result<(), Limit> {
        let (configuration, mut effort) = (self.configurations[source as usize].clone(), FIRST_EFFORT);
        while wanted.iter().any(|step| !self.rules.contains_key(&(source, *step))) {
            let machine = &mut self.worlds[0].machine;
            let new_name =
                self.observer.as_ref().map(|observer| observer.offer(self.knowledge[source as usize], machine));
            let (found, is_partial) = machine.derivations_within(&configuration, 1 << effort);
            for step in &found.values {
                for transition in self.spellings(&step.transition, &configuration, new_name) {
                    let Target::Known(target) = self.target(0, source, &transition)? else { continue };
                    let derived = lts::Transition { label: self.label(&transition), target };
                    if wanted.binary_search(&derived).is_ok() {
                        self.rules.entry((source, derived)).or_insert_with(|| step.rules());
                    }
                }
            }
            if !is_partial && wanted.iter().any(|step| !self.rules.contains_key(&(source, *step))) {
                return Err(found.limit.expect("a bug in sos: a transition cannot be derived again"));
            }
            effort = (effort + 2).min(62);
        }
        Ok(())
    }

    fn spellings(&self, transition: &Transition, source: &Value, new_name: Option<AnyName>) -> Vec<Transition> {
        match self.observer.as_ref().zip(new_name) {
            Some((observer, new)) => observer.spellings(transition.clone(), source, new),
            None => vec![transition.clone()],
        }
    }

    /// Records a limit that left no state open.
    pub fn note(&mut self, limit: Limit) {
        self.limit.get_or_insert(limit);
    }

    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    pub fn configuration(&self, state: State) -> &Value {
        &self.configurations[state as usize]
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
        let Search { worlds, frontiers, configurations, sharing, builder, limit, settings, takes_input, rules, .. } =
            self;
        let values = worlds.iter().any(|world| world.machine.has_drawn_values()).then_some(settings.values);
        drop((worlds, sharing));
        StateSpace {
            lts: build(builder, &frontiers, configurations.len()),
            configurations,
            limit,
            values,
            takes_input,
            rules,
        }
    }
}

fn build(mut builder: LtsBuilder, frontiers: &[Frontier], states: usize) -> Lts {
    for &(state, _) in frontiers.iter().flat_map(|frontier| &frontier.waiting) {
        builder.mark_open(state);
    }
    builder.mention(states as State - 1);
    builder.build(0)
}
