//! Partition refinement by signatures.
//!
//! Each round gives some states a signature, which says what they can do in terms of the present blocks, and splits
//! the blocks by it. The largest part of a block keeps its number, so a state moves at most log n times, and only
//! the states that can see a moved one are *dirty* and signed again. A dirty state sees a block that a clean one does
//! not, so the clean states of a block stay together and need no signature.

mod cycles;
mod direct;
mod partition;
mod postponed;
mod saturated;
mod sets;

pub(super) use cycles::silent_components;
pub(super) use partition::Partition;

use sos_core::Limit;

use super::graph::{Graph, State};
use super::kind::Bisimilarity;
use super::pace::Pace;
use direct::Direct;
use postponed::Postponed;
use saturated::Saturated;

/// The coarsest bisimulation. Unless it is the strong one, silent transitions must lead to lower numbers.
pub(super) fn coarsest(graph: &Graph, kind: Bisimilarity, pace: &mut Pace) -> Result<Partition, Limit> {
    match kind {
        Bisimilarity::Strong => refine(graph, Direct::strong(graph), None, pace),
        Bisimilarity::Branching => refine(graph, Direct::branching(graph), None, pace),
        Bisimilarity::Weak => refine(graph, Saturated::weak(graph), None, pace),
    }
}

/// Refines until the pair is split, in such a way that after round k two states share a block exactly when no formula
/// of depth k tells them apart. The graph is as for [`coarsest`].
pub(super) fn by_depth(
    graph: &Graph,
    kind: Bisimilarity,
    pair: [State; 2],
    pace: &mut Pace,
) -> Result<Partition, Limit> {
    match kind {
        Bisimilarity::Strong => refine(graph, Direct::strong(graph), Some(pair), pace),
        Bisimilarity::Branching => refine(graph, Saturated::branching(graph), Some(pair), pace),
        Bisimilarity::Weak => refine(graph, Saturated::weak(graph), Some(pair), pace),
    }
}

trait Signatures {
    /// Whether a block can be left for a later round, because no other depends on the signatures of its states.
    const CAN_WAIT: bool;

    /// Lists each dirty state that may leave its block, with the number of its group. Groups count from 0 in order of
    /// appearance, and two states share one when they share both block and signature.
    fn group(
        &mut self,
        dirty: &Dirty,
        partition: &Partition,
        grouped: &mut Vec<(State, u32)>,
        pace: &mut Pace,
    ) -> Result<(), Limit>;

    /// Marks the states that see the block of a moved state without first taking a silent transition.
    fn mark(&self, moved: &[State], partition: &Partition, dirty: &mut Dirty);

    /// Marks the states whose signature takes in that of a dirty one.
    fn spread(&self, partition: &Partition, dirty: &mut Dirty);
}

fn refine<S: Signatures>(
    graph: &Graph,
    mut signatures: S,
    pair: Option<[State; 2]>,
    pace: &mut Pace,
) -> Result<Partition, Limit> {
    let mut partition = Partition::new(graph.len());
    let mut dirty = Dirty { bits: vec![0; graph.len().div_ceil(64)], states: Vec::new() };
    let (mut grouped, mut moved, mut postponed) = (Vec::new(), Vec::new(), Postponed::default());
    graph.states().for_each(|state| dirty.insert(state));
    while !dirty.states.is_empty() {
        grouped.clear();
        pace.spend(dirty.states.len())?;
        signatures.group(&dirty, &partition, &mut grouped, pace)?;
        partition.split(&grouped, |state| dirty.contains(state), &mut moved);
        if partition.len() == graph.len() || pair.is_some_and(|[s, t]| partition.block(s) != partition.block(t)) {
            break;
        }
        dirty.clear();
        signatures.mark(&moved, &partition, &mut dirty);
        if S::CAN_WAIT && pair.is_none() {
            postponed.review(graph, &partition, &grouped, moved.len());
            postponed.hold_back(&partition, &mut dirty);
        }
        signatures.spread(&partition, &mut dirty);
        dirty.sort();
    }
    Ok(partition)
}

/// The states to sign in a round. They are signed in rising order, so each comes after its silent successors.
struct Dirty {
    bits: Vec<u64>,
    states: Vec<State>,
}

impl Dirty {
    #[inline]
    fn contains(&self, state: State) -> bool {
        self.bits[state as usize / 64] >> (state % 64) & 1 == 1
    }

    #[inline]
    fn insert(&mut self, state: State) {
        if !self.contains(state) {
            self.bits[state as usize / 64] |= 1 << (state % 64);
            self.states.push(state);
        }
    }

    /// Adds what `next` gives for each member, the added ones included.
    fn close<I: Iterator<Item = State>>(&mut self, next: impl Fn(State) -> I) {
        let mut done = 0;
        while let Some(&state) = self.states.get(done) {
            next(state).for_each(|other| self.insert(other));
            done += 1;
        }
    }

    fn take_out(&mut self, unwanted: impl Fn(State) -> bool, taken: &mut Vec<State>) {
        for state in self.states.extract_if(.., |state| unwanted(*state)) {
            self.bits[state as usize / 64] &= !(1 << (state % 64));
            taken.push(state);
        }
    }

    fn clear(&mut self) {
        self.states.drain(..).for_each(|state| self.bits[state as usize / 64] = 0);
    }

    fn sort(&mut self) {
        if self.states.len() * 8 < self.bits.len() {
            return self.states.sort_unstable();
        }
        self.states.clear();
        for (&word, base) in self.bits.iter().zip((0..).step_by(64)) {
            let mut rest = word;
            while rest != 0 {
                self.states.push(base + rest.trailing_zeros());
                rest &= rest - 1;
            }
        }
    }
}
