//! Signatures that hold all a state can do after any number of silent transitions.
//!
//! Written out, these would take quadratic space along a silent path. As shared [`Sets`], each costs only what it adds
//! to those of the state's silent successors.

use sos_core::Limit;

use super::sets::{Set, Sets};
use super::{Dirty, Partition, Signatures};
use crate::lts::Label;
use crate::lts::graph::{Graph, Rows, State};
use crate::lts::interner::Interner;
use crate::lts::pace::Pace;

pub(super) struct Saturated<'a> {
    graph: &'a Graph,
    visible_predecessors: Rows<State>,
    silent_predecessors: Rows<State>,
    sets: Sets,
    /// For weak bisimilarity only: the blocks that each state reaches silently.
    reach: Option<Vec<Set>>,
    /// Weak: pairs of a label and a block after it. Branching: triples of a label and the blocks just before and after.
    signature: Vec<Set>,
    groups: Interner<u32>,
}

impl<'a> Saturated<'a> {
    pub fn branching(graph: &'a Graph) -> Self {
        Saturated {
            graph,
            visible_predecessors: graph.predecessors(|label| label != Label::SILENT),
            silent_predecessors: graph.silent_predecessors(),
            sets: Sets::new(graph.items().len()),
            reach: None,
            signature: vec![Set::EMPTY; graph.len()],
            groups: Interner::new(),
        }
    }

    pub fn weak(graph: &'a Graph) -> Self {
        Saturated { reach: Some(vec![Set::EMPTY; graph.len()]), ..Self::branching(graph) }
    }

    fn update_reach(&mut self, dirty: &Dirty, partition: &Partition, pace: &mut Pace) -> Result<(), Limit> {
        let Some(reach) = &mut self.reach else { return Ok(()) };
        for &state in &dirty.states {
            let mut blocks = self.sets.prefixed(partition.block(state), Set::UNIT);
            for next in self.graph.silent(state) {
                blocks = self.sets.union(blocks, reach[next as usize]);
                pace.spend(1 + std::mem::take(&mut self.sets.work))?;
            }
            reach[state as usize] = blocks;
        }
        Ok(())
    }

    /// What one transition adds to the signature of its source.
    fn entry(&mut self, source: State, label: Label, target: State, partition: &Partition) -> Set {
        let rest = match &self.reach {
            Some(reach) => reach[target as usize],
            None => {
                let after = self.sets.prefixed(partition.block(target), Set::UNIT);
                self.sets.prefixed(partition.block(source), after)
            }
        };
        self.sets.prefixed(label.0, rest)
    }

    fn sign(&mut self, state: State, partition: &Partition, pace: &mut Pace) -> Result<Set, Limit> {
        // Staying put counts as a silent transition.
        let mut signature = self.entry(state, Label::SILENT, state, partition);
        for step in self.graph.row(state) {
            if step.label != Label::SILENT || self.reach.is_none() {
                let entry = self.entry(state, step.label, step.target, partition);
                signature = self.sets.union(signature, entry);
            }
            pace.spend(1 + std::mem::take(&mut self.sets.work))?;
        }
        for next in self.graph.silent(state) {
            signature = self.sets.union(signature, self.signature[next as usize]);
            pace.spend(std::mem::take(&mut self.sets.work))?;
        }
        Ok(signature)
    }
}

impl Signatures for Saturated<'_> {
    const CAN_WAIT: bool = false;

    fn group(
        &mut self,
        dirty: &Dirty,
        partition: &Partition,
        grouped: &mut Vec<(State, u32)>,
        pace: &mut Pace,
    ) -> Result<(), Limit> {
        self.groups.clear();
        self.update_reach(dirty, partition, pace)?;
        for &state in &dirty.states {
            let signature = self.sign(state, partition, pace)?;
            self.signature[state as usize] = signature;
            grouped.push((state, self.groups.intern(&[partition.block(state), signature.0])));
        }
        Ok(())
    }

    fn mark(&self, moved: &[State], partition: &Partition, dirty: &mut Dirty) {
        moved.iter().for_each(|&state| dirty.insert(state));
        if self.reach.is_some() {
            self.spread(partition, dirty);
        }
        for index in 0..dirty.states.len() {
            self.visible_predecessors.row(dirty.states[index]).iter().for_each(|&source| dirty.insert(source));
        }
    }

    fn spread(&self, _: &Partition, dirty: &mut Dirty) {
        dirty.close(|state| self.silent_predecessors.row(state).iter().copied());
    }
}
