//! The part of a search that goes through a [`Network`], once there are enough states for that to pay.

use super::{Newcomer, Place, Search, Target, World};
use crate::explore::index::Key;
use crate::explore::network::{Network, Step};
use crate::lts::{Label, State};
use sos_core::{Limit, NoResult};

/// With fewer states than this, no network is looked for.
pub(super) const FIRST_LOOK: usize = 512;

impl Search {
    /// Expands a state, unless that is left to the rules.
    pub(super) fn expands_in_network(&mut self, side: usize, source: State) -> bool {
        let world = self.frontiers[side].world;
        self.review_network(world, source);
        let World { network: Some(network), machine, .. } = &mut self.worlds[world] else { return false };
        let Some(expansion) = network.expand(source, machine).filter(|found| !found.is_empty()) else { return false };
        // A final configuration has no transitions, whatever the rules say.
        let configuration = &self.configurations[source as usize];
        let may_be_final =
            !self.semantics.final_when_irreducible && machine.outcome(configuration) != Err(NoResult::Stuck);
        if may_be_final || machine.spend(expansion.fuel).is_err() {
            return false;
        }
        // Where there is no room for one target, the others may still be known.
        if let Some(limit) =
            expansion.steps().fold(None, |limit, step| limit.or(self.add_step(side, source, step).err()))
        {
            self.leave_open(source, limit);
        }
        true
    }

    fn add_step(&mut self, side: usize, source: State, found: (Step, &[u32], Option<State>)) -> Result<(), Limit> {
        let (step, components, known) = found;
        let world = self.frontiers[side].world;
        let World { network: Some(network), machine, .. } = &mut self.worlds[world] else { return Ok(()) };
        let target = match known.or_else(|| network.find(components)) {
            Some(state) => Target::Known(state),
            None => {
                let configuration = network.configuration(components, &self.configurations);
                let canonical = self.settings.is_canonical.then(|| machine.canonical(&configuration)).transpose()?;
                match canonical.filter(|canonical| *canonical != configuration) {
                    Some(canonical) => self.find(world, &canonical, None),
                    None => {
                        let place = Place::Network(components.to_vec(), true);
                        Target::New(Newcomer { configuration, knowledge: None, place })
                    }
                }
            }
        };
        let target = self.room_for(side, target)?;
        let label = self.label_in_network(world, step);
        self.builder.transition(source, label, target);
        self.transitions += 1;
        Ok(())
    }

    fn label_in_network(&mut self, world: usize, step: Step) -> Label {
        let (World { network, labels, .. }, number) = (&self.worlds[world], step.label as usize);
        if let Some(Some(label)) = labels.get(number) {
            return *label;
        }
        let value = network.as_ref().and_then(|network| network.label(step).cloned());
        let (label, labels) = (self.label_of(value.as_ref()), &mut self.worlds[world].labels);
        labels.resize(labels.len().max(number + 1), None);
        *labels[number].insert(label)
    }

    /// Starts a network with the shape of this state if it is time to, and gives one up that does not pay.
    fn review_network(&mut self, world: usize, like: State) {
        let (World { machine, states, network, labels, next_look, .. }, all) =
            (&mut self.worlds[world], &self.configurations);
        if let Some(unpaid) = network.take_if(|network| !network.pays(all.len())) {
            let packed = (0..).zip(all).filter(|(state, _)| unpaid.components(*state).is_some());
            packed.for_each(|(state, configuration)| states.insert(Key::of(configuration), state));
            labels.clear();
        }
        if network.is_some() || all.len() < *next_look || self.observer.is_some() {
            return;
        }
        *next_look = all.len().saturating_mul(8);
        let Some(mut new) = Network::like(self.semantics, &all[like as usize], machine) else { return };
        for state in std::mem::take(states).places() {
            match new.pack(&all[state as usize]) {
                Some(components) => new.insert(state, &components),
                None => states.insert(Key::of(&all[state as usize]), state),
            }
        }
        *network = Some(new);
    }
}
