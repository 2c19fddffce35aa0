//! Sets of short tuples of numbers that share their common parts, so that equal sets have equal numbers.
//!
//! A set is a binary trie on the first number of its tuples, whose leaves hold the set of what may follow.

use crate::lts::interner::Interner;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Set(pub u32);

impl Set {
    pub const EMPTY: Set = Set(u32::MAX);
    /// The set of the tuple with no numbers.
    pub const UNIT: Set = Set(u32::MAX - 1);
}

/// A leaf has no `bit`, its key in `prefix` and what follows in `low`. The keys under a fork agree with `prefix`
/// above `bit`.
#[derive(Clone, Copy)]
struct Node {
    prefix: u32,
    bit: u32,
    low: Set,
    high: Set,
}

impl Node {
    fn covers(&self, key: u32) -> bool {
        above(key, self.bit) == self.prefix
    }
}

fn above(key: u32, bit: u32) -> u32 {
    key & !(bit | (bit - 1))
}

pub(super) struct Sets {
    nodes: Interner<u32>,
    /// Recent unions, each in the one place that its operands choose.
    unions: Vec<[Set; 3]>,
    /// Nodes visited since this was last reset.
    pub work: usize,
}

impl Sets {
    pub fn new(expected: usize) -> Self {
        let places = expected.clamp(1, 1 << 18).next_power_of_two();
        Sets { nodes: Interner::new(), unions: vec![[Set::EMPTY; 3]; places], work: 0 }
    }

    /// The tuples of `rest`, each with `key` put in front.
    pub fn prefixed(&mut self, key: u32, rest: Set) -> Set {
        self.make(Node { prefix: key, bit: 0, low: rest, high: Set::EMPTY })
    }

    /// Both sets must hold tuples of one length.
    pub fn union(&mut self, a: Set, b: Set) -> Set {
        let (a, b) = if a.0 < b.0 { (a, b) } else { (b, a) };
        if a == b || b == Set::EMPTY {
            return a;
        }
        let place = (a.0.wrapping_mul(0x9e37_79b9).rotate_left(15) ^ b.0) as usize & (self.unions.len() - 1);
        if self.unions[place][..2] != [a, b] {
            self.unions[place] = [a, b, self.merge(a, b)];
        }
        self.unions[place][2]
    }

    fn merge(&mut self, a: Set, b: Set) -> Set {
        let (x, y) = (self.node(a), self.node(b));
        let ((wide, mut node), (narrow, other)) = if x.bit >= y.bit { ((a, x), (b, y)) } else { ((b, y), (a, x)) };
        if (node.bit, node.prefix) == (other.bit, other.prefix) {
            (node.low, node.high) = (self.union(node.low, other.low), self.union(node.high, other.high));
        } else if node.bit > other.bit && node.covers(other.prefix) {
            let half = if other.prefix & node.bit == 0 { &mut node.low } else { &mut node.high };
            *half = self.union(*half, narrow);
        } else {
            let bit = 1 << (node.prefix ^ other.prefix).ilog2();
            let (low, high) = if node.prefix & bit == 0 { (wide, narrow) } else { (narrow, wide) };
            node = Node { prefix: above(node.prefix, bit), bit, low, high };
        }
        self.make(node)
    }

    fn node(&self, set: Set) -> Node {
        let words = self.nodes.get(set.0);
        Node { prefix: words[0], bit: words[1], low: Set(words[2]), high: Set(words[3]) }
    }

    fn make(&mut self, node: Node) -> Set {
        self.work += 1;
        Set(self.nodes.intern(&[node.prefix, node.bit, node.low.0, node.high.0]))
    }
}
