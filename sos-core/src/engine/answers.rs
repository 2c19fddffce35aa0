//! The results of one goal, each once.

use super::Proof;
use crate::data::mix;
use crate::{Typed, Value};
use hashbrown::HashTable;

/// With more results than this, duplicates are found by hashing.
const FEW: usize = 8;

/// Most goals have at most one result, which needs no allocation.
#[derive(Clone)]
pub struct Answers<T> {
    first: Option<(T, Proof)>,
    later: Option<Box<Later<T>>>,
}

#[derive(Clone)]
struct Later<T> {
    items: Vec<(T, Proof)>,
    /// The hash and place of each item.
    index: HashTable<(u64, usize)>,
}

impl<T> Default for Answers<T> {
    #[inline(always)]
    fn default() -> Self {
        Answers { first: None, later: None }
    }
}

impl<T: Typed> Answers<T> {
    #[inline]
    pub fn single(result: Option<T>, proof: Proof) -> Self {
        Answers { first: result.map(|result| (result, proof)), later: None }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.first.is_none()
    }

    /// Returns whether the result is new.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, result: T, proof: Proof) -> bool {
        if self.first.is_some() {
            return self.push_later(result, proof);
        }
        self.first = Some((result, proof));
        true
    }

    #[inline(never)]
    fn push_later(&mut self, result: T, proof: Proof) -> bool {
        if self.first.as_ref().is_some_and(|(first, _)| *first == result) {
            return false;
        }
        let later = self.later.get_or_insert_with(|| Box::new(Later { items: Vec::new(), index: HashTable::new() }));
        let is_new = later.admits(&result);
        if is_new {
            later.items.push((result, proof));
        }
        is_new
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &(T, Proof)> {
        self.first.iter().chain(self.later.as_ref().map_or(&[][..], |later| &later.items))
    }

    /// The result, if there is exactly one.
    #[inline]
    pub fn sole(self) -> Option<T> {
        self.first.filter(|_| self.later.is_none()).map(|(result, _)| result)
    }

    pub fn erased(self) -> Vec<(Value, Proof)> {
        self.into_iter().map(|(result, proof)| (Value::new(result), proof)).collect()
    }
}

impl<T: Typed> Later<T> {
    fn admits(&mut self, result: &T) -> bool {
        let Later { items, index } = self;
        if items.len() < FEW {
            return items.iter().all(|(other, _)| other != result);
        }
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
}

/// [`Answers`] that are being taken, with the later ones last first.
pub struct Taking<T>(Answers<T>);

impl<T> IntoIterator for Answers<T> {
    type Item = (T, Proof);
    type IntoIter = Taking<T>;

    #[inline(always)]
    fn into_iter(mut self) -> Taking<T> {
        if let Some(later) = &mut self.later {
            later.items.reverse();
        }
        Taking(self)
    }
}

impl<T> Iterator for Taking<T> {
    type Item = (T, Proof);

    #[inline(always)]
    fn next(&mut self) -> Option<(T, Proof)> {
        self.0.first.take().or_else(|| self.0.later.as_mut()?.items.pop())
    }
}
