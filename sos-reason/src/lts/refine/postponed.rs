//! Puts off blocks that are costly to sign and barely split, until the others have cost as much or have settled.
//!
//! Without this, a state with a transition to every state of a chain would be signed once for each of them, and so
//! would a whole silent path. A block waits as a whole, so its dirty states still differ from its clean ones.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Dirty, Partition};
use crate::lts::graph::{Graph, State};

/// The cost, in states and transitions, that a block may have for each state that a round moves.
const FAIR_COST: usize = 16;

#[derive(Default)]
pub(super) struct Postponed {
    blocks: FxHashSet<u32>,
    /// Their dirty states, with repeats.
    states: Vec<State>,
    /// How much other blocks have yet to cost.
    wait: usize,
}

impl Postponed {
    /// Takes note of a round that signed the `grouped` states and moved so many.
    pub fn review(&mut self, graph: &Graph, partition: &Partition, grouped: &[(State, u32)], moved: usize) {
        let costs = || grouped.iter().map(|&(state, _)| (state, 1 + graph.row(state).len()));
        let (total, fair) = (costs().map(|(_, cost)| cost).sum(), FAIR_COST * (1 + moved));
        self.wait = self.wait.saturating_sub(total);
        if total <= fair {
            return;
        }
        let mut by_block = FxHashMap::default();
        costs().for_each(|(state, cost)| *by_block.entry(partition.block(state)).or_insert(0) += cost);
        for (block, cost) in by_block.into_iter().filter(|&(_, cost)| cost > fair) {
            self.blocks.insert(block);
            self.wait += cost;
        }
    }

    /// Takes the states that must wait out of `dirty`, or puts them all back if their time has come.
    pub fn hold_back(&mut self, partition: &Partition, dirty: &mut Dirty) {
        if self.blocks.is_empty() {
            return;
        }
        dirty.take_out(|state| self.blocks.contains(&partition.block(state)), &mut self.states);
        if self.wait == 0 || dirty.states.is_empty() {
            std::mem::take(self).states.into_iter().for_each(|state| dirty.insert(state));
        }
    }
}
