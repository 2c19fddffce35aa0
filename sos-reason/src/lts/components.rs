//! Strongly connected components, by Tarjan's algorithm with its own stack.

use super::graph::NONE;

/// The component of each node, and how many there are. An edge never leads to a higher component.
///
/// `successor(node, 0)`, `successor(node, 1)` and so on are where the edges of a node lead, until one is `None`.
pub(super) fn components(nodes: usize, successor: impl Fn(u32, usize) -> Option<u32>) -> (Vec<u32>, usize) {
    let (mut component, mut count) = (vec![NONE; nodes], 0);
    // For a node on `pending`, the lowest place there that it is known to reach.
    let mut low = vec![NONE; nodes];
    let mut pending: Vec<u32> = Vec::new();
    // Each node on the path, with its place on `pending` and the next successor to look at.
    let mut path: Vec<(u32, u32, u32)> = Vec::new();
    for root in 0..nodes as u32 {
        if low[root as usize] == NONE {
            path.push((root, 0, 0));
        }
        while let Some((node, place, next)) = path.last_mut() {
            let index = *node as usize;
            if low[index] == NONE {
                low[index] = *place;
                pending.push(*node);
            }
            match successor(*node, *next as usize) {
                Some(target) if low[target as usize] == NONE => path.push((target, pending.len() as u32, 0)),
                Some(target) => {
                    if component[target as usize] == NONE {
                        low[index] = low[index].min(low[target as usize]);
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
