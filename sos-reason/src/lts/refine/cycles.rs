//! Finds cycles of silent transitions, whose states no equivalence but the strong ones can tell apart.

use crate::lts::Label;
use crate::lts::components::components;
use crate::lts::graph::Graph;

/// The strongly connected component of each state under silent transitions, and how many there are. A silent
/// transition never leads to a higher component.
pub(in crate::lts) fn silent_components(graph: &Graph) -> (Vec<u32>, usize) {
    components(graph.len(), |state, next| {
        graph.row(state).get(next).filter(|step| step.label == Label::SILENT).map(|step| step.target)
    })
}
