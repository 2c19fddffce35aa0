//! The evidence for "equivalent".

use std::fmt;

use super::traces::Traces;
use crate::lts::graph::{Graph, Rows, State};
use crate::lts::minimise::Reduction;

/// Which states of the two sides correspond, as a list of [`Group`]s.
///
/// For a bisimilarity, each left state of a group is equivalent to each right one, and these pairs together are the
/// largest bisimulation between the reachable states. For a trace equivalence, the left states of a group together
/// have the same traces as the right ones together.
#[derive(Clone)]
pub struct Relation {
    /// For each side, the states of each class.
    members: Box<[Rows<State>; 2]>,
    traces: Option<Box<Traces>>,
}

/// States of the two sides that correspond; see [`Relation`]. Both lists are sorted, and neither is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// States of the left system.
    pub left: Vec<State>,
    /// States of the right system.
    pub right: Vec<State>,
}

impl Relation {
    pub(super) fn new(
        graph: &Graph,
        pair: [State; 2],
        right_offset: State,
        reduction: &Reduction,
        traces: Option<Traces>,
    ) -> Self {
        let members = [(pair[0], 0), (pair[1], right_offset)].map(|(root, offset)| {
            let states = graph.reachable(root);
            Rows::bucket(reduction.graph.len(), states.iter().map(|&state| (reduction.class(state), state - offset)))
        });
        Relation { members: Box::new(members), traces: traces.map(Box::new) }
    }

    /// The groups, each worked out when it is asked for.
    pub fn groups(&self) -> impl Iterator<Item = Group> {
        let count = self.traces.as_ref().map_or(self.members[0].len(), |traces| traces.pairs.len());
        let groups = (0..count).map(|number| Group { left: self.states(number, 0), right: self.states(number, 1) });
        groups.filter(|group| !group.left.is_empty() && !group.right.is_empty())
    }

    fn states(&self, group: usize, side: usize) -> Vec<State> {
        let own = [group as State];
        let classes = self.traces.as_ref().map_or(&own[..], |traces| traces.sets.get(traces.pairs[group][side]));
        let mut states: Vec<State> = classes.iter().flat_map(|&class| self.members[side].row(class)).copied().collect();
        states.sort_unstable();
        states
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.groups()).finish()
    }
}
