//! All the stacks of the parser at once, as a graph in which they share what they have in common.

/// No node, link or value.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub state: u32,
    /// How many tokens had been read.
    pub level: u32,
    /// Where the last of them ends.
    pub offset: u32,
    pub first_link: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub below: u32,
    /// The tree of the symbol between the two nodes.
    pub tree: u32,
    pub next: u32,
}

#[derive(Default)]
pub(super) struct Stacks {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    /// How many links the last collection kept.
    kept: usize,
}

impl Stacks {
    pub fn add_node(&mut self, state: u32, level: u32, offset: u32) -> u32 {
        self.nodes.push(Node { state, level, offset, first_link: NONE });
        self.nodes.len() as u32 - 1
    }

    pub fn add_link(&mut self, above: u32, below: u32, tree: u32) {
        let next = std::mem::replace(&mut self.nodes[above as usize].first_link, self.links.len() as u32);
        self.links.push(Link { below, tree, next });
    }

    pub fn links_from(&self, node: u32) -> impl Iterator<Item = &Link> {
        let first = self.links.get(self.nodes[node as usize].first_link as usize);
        std::iter::successors(first, |link| self.links.get(link.next as usize))
    }

    /// Forgets what the tops no longer reach, once that is likely to be half of all.
    pub fn collect_garbage(&mut self, tops: &mut [u32]) {
        if self.links.len() < 2 * self.kept + (1 << 14) {
            return;
        }
        let mut live = Stacks::default();
        let mut moved = vec![NONE; self.nodes.len()];
        let mut origins = Vec::new();
        let mut copy = |node: u32, live: &mut Stacks, origins: &mut Vec<u32>| {
            if moved[node as usize] == NONE {
                let Node { state, level, offset, .. } = self.nodes[node as usize];
                moved[node as usize] = live.add_node(state, level, offset);
                origins.push(node);
            }
            moved[node as usize]
        };
        tops.iter_mut().for_each(|top| *top = copy(*top, &mut live, &mut origins));
        let mut above = 0;
        while let Some(&origin) = origins.get(above as usize) {
            for link in self.links_from(origin) {
                let below = copy(link.below, &mut live, &mut origins);
                live.add_link(above, below, link.tree);
            }
            above += 1;
        }
        *self = Stacks { kept: live.links.len(), ..live };
    }
}
