//! The results of one goal, each once.

use super::Proof;
use crate::data::mix;
use crate::{Typed, Value};
use hashbrown::HashTable;
use smallvec::SmallVec;

/// With more results than this, duplicates are found by hashing.
const FEW: usize = 8;

#[derive(Clone)]
pub struct Answers<T> {
    items: SmallVec<[(T, Proof); 1]>,
    /// The hash and place of each item.
    index: Option<Box<HashTable<(u64, usize)>>>,
}

impl<T> Default for Answers<T> {
    #[inline]
    fn default() -> Self {
        Answers { items: SmallVec::new(), index: None }
    }
}

impl<T: Typed> Answers<T> {
    #[inline]
    pub fn single(result: Option<T>, proof: Proof) -> Self {
        Answers { items: result.map(|result| (result, proof)).into_iter().collect(), index: None }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Returns whether the result is new.
    #[inline]
    pub fn push(&mut self, result: T, proof: Proof) -> bool {
        let is_new = self.is_empty() || self.admits(&result);
        if is_new {
            self.items.push((result, proof));
        }
        is_new
    }

    fn admits(&mut self, result: &T) -> bool {
        let items = &self.items;
        if items.len() < FEW {
            return items.iter().all(|(other, _)| other != result);
        }
        let index = self.index.get_or_insert_default();
        for (place, (item, _)) in items.iter().enumerate().skip(index.len()) {
            let hash = mix(0, item.digest(0));
            index.insert_unique(hash, (hash, place), |entry| entry.0);
        }
        let hash = mix(0, result.digest(0));
        let is_new = index.find(hash, |entry| entry.0 == hash && items[entry.1].0 == *result).is_none();
        if is_new {
            index.insert_unique(hash, (hash, items.len()), |entry| entry.0);
        }
        is_new
    }

    #[inline]
    pub fn iter(&self) -> std::slice::Iter<'_, (T, Proof)> {
        self.items.iter()
    }

    pub fn erased(self) -> Vec<(Value, Proof)> {
        self.items.into_iter().map(|(result, proof)| (Value::new(result), proof)).collect()
    }
}

impl<T> IntoIterator for Answers<T> {
    type Item = (T, Proof);
    type IntoIter = smallvec::IntoIter<[(T, Proof); 1]>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.items.into_iter()
    }
}
