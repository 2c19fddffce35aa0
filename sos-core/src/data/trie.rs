//! The persistent hash trie behind maps and sets. A small one is a single flat node.

use super::Typed;
use super::shared::Shared;

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;

#[derive(Clone)]
struct Node<K, V> {
    slots: [Slot<K, V>; WIDTH],
    /// Kept up to date in the root only.
    len: usize,
}

/// The explicit tag makes the test for `One` a single comparison.
#[derive(Clone)]
#[repr(u8)]
enum Slot<K, V> {
    Empty,
    One(K, V),
    Branch(Shared<Node<K, V>>),
    /// Keys whose whole hashes are equal.
    Colliding(Shared<Vec<(K, V)>>),
}

pub(super) struct Trie<K, V>(Option<Shared<Node<K, V>>>);

#[inline(always)]
fn slot_index(hash: u64, shift: u32) -> usize {
    (hash >> shift) as usize % WIDTH
}

/// Keeps the code for an absent key off the path of a present one.
#[inline(always)]
fn missing<T>() -> Option<T> {
    crate::hint::seldom();
    None
}

impl<K, V> Clone for Trie<K, V> {
    #[inline]
    fn clone(&self) -> Self {
        Trie(self.0.clone())
    }
}

impl<K, V> Trie<K, V> {
    pub(super) const EMPTY: Self = Trie(None);

    pub(super) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |root| root.len)
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.0.as_ref().map(Shared::address) == other.0.as_ref().map(Shared::address)
    }

    /// Whether every entry passes. Their order differs from one process to the next, so it must never show.
    pub(super) fn all<'a>(&'a self, mut test: impl FnMut(&'a K, &'a V) -> bool) -> bool {
        self.0.as_ref().is_none_or(|root| root.all(&mut test))
    }
}

impl<K: Typed, V: Clone> Trie<K, V> {
    #[inline(always)]
    pub(super) fn get(&self, key: &K) -> Option<&V> {
        let Some(mut node) = self.0.as_deref() else { return missing() };
        let mut hash = key.digest(0);
        loop {
            let slot = &node.slots[slot_index(hash, 0)];
            if let Slot::One(found, value) = slot {
                return if found == key { Some(value) } else { missing() };
            }
            let Slot::Branch(child) = slot else { return slot.get_colliding(key) };
            (node, hash) = (child, hash >> BITS);
        }
    }

    /// The value of a key that is present, if no other version of the map can see it.
    #[inline(always)]
    pub(super) fn get_unshared(&mut self, key: &K) -> Option<&mut V> {
        let mut node = self.0.as_mut()?.get_mut()?;
        let mut hash = key.digest(0);
        loop {
            match &mut node.slots[slot_index(hash, 0)] {
                Slot::One(found, value) => return (found == key).then_some(value),
                Slot::Branch(child) => (node, hash) = (child.get_mut()?, hash >> BITS),
                _ => return None,
            }
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, key: K, value: V) {
        match self.get_unshared(&key) {
            Some(place) => *place = value,
            None => *self = std::mem::replace(self, Self::EMPTY).with_copied_path(key, value),
        }
    }

    /// Takes and returns the trie by value, so that a caller's copy can stay in a register.
    #[cold]
    #[inline(never)]
    fn with_copied_path(self, key: K, value: V) -> Self {
        let mut root = self.0.unwrap_or_else(|| Shared::new(Node::empty()));
        let node = root.make_mut();
        node.len += usize::from(node.insert(key.digest(0), 0, key, value));
        Trie(Some(root))
    }

    pub(super) fn remove(&mut self, key: &K) {
        if self.get(key).is_none() {
            return;
        }
        if let Some(root) = self.0.as_mut().map(Shared::make_mut) {
            root.len -= 1;
            root.remove(key.digest(0), key);
        }
    }
}

impl<K, V> Node<K, V> {
    fn empty() -> Self {
        Node { slots: [const { Slot::Empty }; WIDTH], len: 0 }
    }

    fn all<'a>(&'a self, test: &mut impl FnMut(&'a K, &'a V) -> bool) -> bool {
        self.slots.iter().all(|slot| match slot {
            Slot::Empty => true,
            Slot::One(key, value) => test(key, value),
            Slot::Branch(child) => child.all(test),
            Slot::Colliding(entries) => entries.iter().all(|(key, value)| test(key, value)),
        })
    }
}

impl<K: Typed, V: Clone> Node<K, V> {
    /// Returns whether the key is new.
    fn insert(&mut self, hash: u64, shift: u32, key: K, value: V) -> bool {
        let slot = &mut self.slots[slot_index(hash, shift)];
        match slot {
            Slot::Empty => *slot = Slot::One(key, value),
            Slot::One(found, old) if *found == key => {
                *old = value;
                return false;
            }
            Slot::One(found, old) if shift + BITS == u64::BITS => {
                *slot = Slot::Colliding(Shared::new(vec![(found.clone(), old.clone()), (key, value)]));
            }
            Slot::One(found, old) => {
                let mut child = Node::empty();
                child.insert(found.digest(0), shift + BITS, found.clone(), old.clone());
                child.insert(hash, shift + BITS, key, value);
                *slot = Slot::Branch(Shared::new(child));
            }
            Slot::Branch(child) => return child.make_mut().insert(hash, shift + BITS, key, value),
            Slot::Colliding(entries) => {
                let entries = entries.make_mut();
                let before = entries.len();
                entries.retain(|(found, _)| *found != key);
                entries.push((key, value));
                return entries.len() > before;
            }
        }
        true
    }

    fn remove(&mut self, hash: u64, key: &K) {
        let slot = &mut self.slots[slot_index(hash, 0)];
        match slot {
            Slot::Branch(child) => {
                child.make_mut().remove(hash >> BITS, key);
                if child.all(&mut |_, _| false) {
                    *slot = Slot::Empty;
                }
            }
            Slot::Colliding(entries) => entries.make_mut().retain(|(found, _)| found != key),
            _ => *slot = Slot::Empty,
        }
    }
}

impl<K: Typed, V> Slot<K, V> {
    #[cold]
    fn get_colliding(&self, key: &K) -> Option<&V> {
        let Slot::Colliding(entries) = self else { return None };
        entries.iter().find(|(found, _)| found == key).map(|(_, value)| value)
    }
}
