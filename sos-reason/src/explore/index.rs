//! Finds a value in a list that is kept elsewhere, in nine bytes a place.

use hashbrown::HashTable;
use sos_core::Data;

/// Enough of a value's hash for any table. It is stored, so that growing a table reads no value.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Key(u32);

impl Key {
    pub fn of(data: &dyn Data) -> Key {
        Key::of_hash(data.digest(0))
    }

    pub fn of_hash(hash: u64) -> Key {
        Key((hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32)
    }

    /// The key of the same value, told apart by a number.
    pub fn under(self, number: u32) -> Key {
        Key(self.0 ^ number.wrapping_mul(0x9e37_79b9))
    }

    fn hash(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

#[derive(Default)]
pub(super) struct Index(HashTable<(Key, u32)>);

impl Index {
    pub fn find(&self, key: Key, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let found = self.0.find(key.hash(), |&(other, place)| other == key && is_wanted(place));
        found.map(|&(_, place)| place)
    }

    pub fn places(&self) -> Vec<u32> {
        let mut places: Vec<u32> = self.0.iter().map(|entry| entry.1).collect();
        places.sort_unstable();
        places
    }

    pub fn insert(&mut self, key: Key, place: u32) {
        self.0.insert_unique(key.hash(), (key, place), |(key, _)| key.hash());
    }
}
