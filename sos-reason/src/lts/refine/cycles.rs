//! Finds cycles of silent transitions, whose states no equivalence but the strong ones can tell apart.

use crate::lts::Label;
use crate::lts::graph::{Graph, NONE, State};

/// The strongly connected component of each state under silent transitions, and how many there are. A silent
/// transition never leads to a higher component. This is Tarjan's algorithm, with its own stack.
pub(in crate::lts) fn silent_components(graph: &Graph) -> (Vec<u32>, usize) {
    let (mut component, mut count) = (vec![NONE; graph.len()], 0);
    // For a state on `pending`, the lowest place there that it is known to reach.
    let mut low = vec![NONE; graph.len()];
    let mut pending: Vec<State> = Vec::new();
    // Each state on the path, with its place on `pending` and the next transition to look at.
    let mut path: Vec<(State, u32, u32)> = Vec::new();
    for root in graph.states() {
        if low[root as usize] == NONE {
            path.push((root, 0, 0));
        }
        while let Some((state, place, next)) = path.last_mut() {
            let index = *state as usize;
            if low[index] == NONE {
                low[index] = *place;
                pending.push(*state);
            }
            match graph.row(*state).get(*next as usize).filter(|step| step.label == Label::SILENT) {
                Some(step) if low[step.target as usize] == NONE => path.push((step.target, pending.len() as u32, 0)),
                Some(step) => {
                    if component[step.target as usize] == NONE {
                        low[index] = low[index].min(low[step.target as usize]);
                    }
                    *next += 1;
                }
                None => {
                    if low[index] == *place {
                        pending.drain(*place as usize..).for_each(|member| component[member as usize] = count);
                        count += 1;
                    }
                    path.pop();
                }
            }
        }
    }
    (component, count as usize)
}
