//! Signatures read off a state's own transitions: for strong and branching bisimilarity.
//!
//! Under branching bisimilarity a silent transition inside a block is recorded by the group of its target, not by all
//! that the target can do. A state that offers nothing beyond such a target joins the target's group. So a signature
//! is never longer than the state's list of transitions, however long the silent paths are.

use sos_core::Limit;

use super::{Dirty, Partition, Signatures};
use crate::lts::Label;
use crate::lts::graph::{Graph, Rows, State};
use crate::lts::interner::Interner;
use crate::lts::pace::Pace;

/// In place of a label: a silent transition to a clean state of the same block. Group g is `INSIDE + 1 + g`.
const INSIDE: u64 = (u32::MAX as u64) << 32;

pub(super) struct Direct<'a> {
    graph: &'a Graph,
    predecessors: Rows<State>,
    /// For branching bisimilarity only; `predecessors` then leaves these out.
    silent_predecessors: Option<Rows<State>>,
    group_of: Vec<u32>,
    /// The sorted pairs of label and target block, then the block of the source.
    signatures: Interner<u64>,
    signature: Vec<u64>,
}

impl<'a> Direct<'a> {
    pub fn strong(graph: &'a Graph) -> Self {
        Self::new(graph, false)
    }

    pub fn branching(graph: &'a Graph) -> Self {
        Self::new(graph, true)
    }

    fn new(graph: &'a Graph, branching: bool) -> Self {
        Direct {
            graph,
            predecessors: graph.predecessors(|label| !branching || label != Label::SILENT),
            silent_predecessors: branching.then(|| graph.silent_predecessors()),
            group_of: vec![0; if branching { graph.len() } else { 0 }],
            signatures: Interner::new(),
            signature: Vec::new(),
        }
    }

    fn silently_before(&self, state: State) -> impl Iterator<Item = State> {
        self.silent_predecessors.as_ref().map_or(&[][..], |rows| rows.row(state)).iter().copied()
    }

    fn sign(&mut self, state: State, dirty: &Dirty, partition: &Partition) -> u32 {
        let (block, branching) = (partition.block(state), self.silent_predecessors.is_some());
        self.signature.clear();
        self.signature.extend(self.graph.row(state).iter().map(|step| match partition.block(step.target) {
            target if !(branching && step.label == Label::SILENT && target == block) => {
                u64::from(step.label.0) << 32 | u64::from(target)
            }
            _ if dirty.contains(step.target) => INSIDE + 1 + u64::from(self.group_of[step.target as usize]),
            _ => INSIDE,
        }));
        self.signature.sort_unstable();
        self.signature.dedup();
        let group = self.inherited().unwrap_or_else(|| {
            self.signature.push(block.into());
            self.signatures.intern(&self.signature)
        });
        if branching {
            self.group_of[state as usize] = group;
        }
        group
    }

    /// The group of a silent successor that can do all the rest. Only the latest group can mention the others.
    fn inherited(&self) -> Option<u32> {
        let (&last, rest) = self.signature.split_last()?;
        let group = last.checked_sub(INSIDE + 1)? as u32;
        let (_, theirs) = self.signatures.get(group).split_last()?;
        rest.iter().all(|entry| theirs.binary_search(entry).is_ok()).then_some(group)
    }
}

impl Signatures for Direct<'_> {
    const CAN_WAIT: bool = true;

    fn group(
        &mut self,
        dirty: &Dirty,
        partition: &Partition,
        grouped: &mut Vec<(State, u32)>,
        pace: &mut Pace,
    ) -> Result<(), Limit> {
        self.signatures.clear();
        for &state in dirty.states.iter().filter(|&&state| !partition.is_alone(state)) {
            pace.spend(self.graph.row(state).len())?;
            grouped.push((state, self.sign(state, dirty, partition)));
        }
        Ok(())
    }

    fn mark(&self, moved: &[State], partition: &Partition, dirty: &mut Dirty) {
        for &state in moved {
            let silent =
                self.silently_before(state).filter(|&source| partition.block(source) != partition.block(state));
            self.predecessors.row(state).iter().copied().chain(silent).for_each(|source| dirty.insert(source));
        }
    }

    fn spread(&self, partition: &Partition, dirty: &mut Dirty) {
        dirty.close(|state| {
            self.silently_before(state).filter(move |&source| partition.block(source) == partition.block(state))
        });
    }
}
