//! The fair worklist of a loop with choices: tail calls of overlapping rules, or the configurations of a run.

use super::CycleDetector;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use std::collections::VecDeque;
use std::hash::Hash;

/// The states still to be expanded, each with a payload.
///
/// Turns alternate between the newest state and the oldest, so a deep result is reached quickly and no state waits
/// for ever. Only states that come out of a choice are remembered: a stretch without one takes constant memory.
pub(crate) struct Frontier<G, P, const STRIDE: u64> {
    deep: VecDeque<(G, P, Thread<G, STRIDE>)>,
    wide: VecDeque<(G, P, Thread<G, STRIDE>)>,
    turn: u64,
    seen: HashMap<G, u32, FxBuildHasher>,
    /// From a remembered state, or 0 for the start, to the next remembered ones.
    edges: Vec<(u32, u32)>,
    has_rejoined: bool,
    has_repeated: bool,
    same: fn(&G, &G) -> bool,
}

/// A stretch without choice.
pub(crate) struct Thread<G, const STRIDE: u64> {
    origin: u32,
    is_deep: bool,
    detector: CycleDetector<G, STRIDE>,
}

impl<G, const STRIDE: u64> Default for Thread<G, STRIDE> {
    fn default() -> Self {
        Thread { origin: 0, is_deep: true, detector: CycleDetector::default() }
    }
}

impl<G: Clone + Eq + Hash, P, const STRIDE: u64> Frontier<G, P, STRIDE> {
    /// `same` says whether a stretch has come back to a state it was in.
    pub(crate) fn new(same: fn(&G, &G) -> bool) -> Self {
        let (deep, wide, seen, edges) = Default::default();
        Frontier { deep, wide, turn: 0, seen, edges, has_rejoined: false, has_repeated: false, same }
    }

    pub(crate) fn remembered(&self) -> usize {
        self.seen.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.deep.is_empty() && self.wide.is_empty()
    }

    /// Takes the `successors` of the state that `thread` came with. Gives one back if it is all there is to do.
    #[inline]
    pub(crate) fn advance(
        &mut self,
        mut thread: Thread<G, STRIDE>,
        successors: &mut Vec<(G, P)>,
    ) -> Option<(G, P, Thread<G, STRIDE>)> {
        if successors.len() > 1 {
            self.branch(&thread, successors);
        } else if let Some((state, payload)) = successors.pop() {
            if thread.detector.is_due() && thread.detector.repeats(&state, self.same) {
                self.has_repeated = true;
            } else if self.is_empty() {
                return Some((state, payload, thread));
            } else {
                self.enqueue((state, payload, thread));
            }
        }
        self.pop()
    }

    fn branch(&mut self, parent: &Thread<G, STRIDE>, successors: &mut Vec<(G, P)>) {
        if parent.is_deep {
            successors.reverse();
        }
        for (state, payload) in successors.drain(..) {
            let next = self.seen.len() as u32 + 1;
            let origin = *self.seen.entry(state.clone()).or_insert(next);
            self.edges.push((parent.origin, origin));
            if origin == next {
                self.enqueue((
                    state,
                    payload,
                    Thread { origin, is_deep: parent.is_deep, detector: CycleDetector::default() },
                ));
            } else {
                self.has_rejoined = true;
            }
        }
    }

    fn enqueue(&mut self, entry: (G, P, Thread<G, STRIDE>)) {
        if entry.2.is_deep { self.deep.push_back(entry) } else { self.wide.push_back(entry) }
    }

    fn pop(&mut self) -> Option<(G, P, Thread<G, STRIDE>)> {
        self.turn += 1;
        let is_deep = self.turn % 2 == 1 || self.deep.len() + self.wide.len() == 1;
        let mut entry = match self.turn % 4 {
            0 => self.wide.pop_front().or_else(|| self.deep.pop_front()),
            2 if self.deep.len() > 1 => self.deep.pop_front(),
            2 => self.wide.pop_front().or_else(|| self.deep.pop_front()),
            _ => self.deep.pop_back().or_else(|| self.wide.pop_front()),
        }?;
        entry.2.is_deep = is_deep;
        Some(entry)
    }

    /// Whether some path provably goes on for ever.
    pub(crate) fn has_cycle(&mut self) -> bool {
        self.has_repeated || self.has_rejoined && !self.is_acyclic()
    }

    /// Removes states without incoming edges until none is left, or only cycles and what follows them.
    fn is_acyclic(&mut self) -> bool {
        self.edges.sort_unstable();
        let mut incoming = vec![0u32; self.seen.len() + 1];
        self.edges.iter().for_each(|edge| incoming[edge.1 as usize] += 1);
        let (mut free, mut removed) = (vec![0], 0);
        while let Some(state) = free.pop() {
            removed += 1;
            let first = self.edges.partition_point(|edge| edge.0 < state);
            for &(_, target) in self.edges[first..].iter().take_while(|edge| edge.0 == state) {
                incoming[target as usize] -= 1;
                if incoming[target as usize] == 0 {
                    free.push(target);
                }
            }
        }
        removed == incoming.len()
    }
}
