//! Which judgments lead to which.

use std::collections::BTreeSet;

/// For each node of a graph, the nodes that a path of one or more edges leads to.
pub fn closure(edges: Vec<BTreeSet<usize>>) -> Vec<BTreeSet<usize>> {
    let reached_from = |start: &BTreeSet<usize>| {
        let (mut is_reached, mut pending) = (vec![false; edges.len()], Vec::from_iter(start.iter().copied()));
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                pending.extend(&edges[node]);
            }
        }
        (0..edges.len()).filter(|node| is_reached[*node]).collect()
    };
    edges.iter().map(reached_from).collect()
}
