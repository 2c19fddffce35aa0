//! Numbers distinct slices, which lie end to end in one allocation.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Debug)]
pub(super) struct Interner<T> {
    items: Vec<T>,
    bounds: Vec<usize>,
    /// Each number with 32 bits of its hash, so that growing the table reads no slice.
    table: HashTable<(u32, u32)>,
}

fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub fn new() -> Self {
        Interner { items: Vec::new(), bounds: vec![0], table: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn get(&self, number: u32) -> &[T] {
        &self.items[self.bounds[number as usize]..self.bounds[number as usize + 1]]
    }

    pub fn intern(&mut self, slice: &[T]) -> u32 {
        let (hash, next) = (FxBuildHasher.hash_one(slice) as u32, self.len() as u32);
        let Interner { items, bounds, table } = self;
        let same = |&(number, other): &(u32, u32)| {
            other == hash && items[bounds[number as usize]..bounds[number as usize + 1]] == *slice
        };
        match table.entry(widen(hash), same, |&(_, hash)| widen(hash)) {
            Entry::Occupied(entry) => entry.get().0,
            Entry::Vacant(entry) => {
                entry.insert((next, hash));
                items.extend_from_slice(slice);
                bounds.push(items.len());
                next
            }
        }
    }

    /// Forgets everything, in time proportional to what was held rather than to the most ever held.
    pub fn clear(&mut self) {
        if self.table.capacity() > 64 + 4 * self.len() {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.items.clear();
        self.bounds.truncate(1);
    }
}
