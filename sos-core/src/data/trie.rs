//! The persistent hash trie behind maps and sets. A small one is a single flat node.

use super::Typed;
use super::shared::Shared;
use std::mem::{self, ManuallyDrop};

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;

/// Most slots are empty, so copying, dropping and walking a node go by `occupied`.
struct Node<K, V> {
    slots: ManuallyDrop<[Slot<K, V>; WIDTH]>,
    /// A bit for each slot that is not empty.
    occupied: u16,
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
    /// Keeps the code for an absent key off the path of a present one.
    #[inline(always)]
    pub(super) fn get(&self, key: &K) -> Option<&V> {
        self.find(key, crate::hint::seldom)
    }

    /// Whoever asks expects either answer.
    #[inline(always)]
    pub(super) fn contains(&self, key: &K) -> bool {
        self.find(key, || {}).is_some()
    }

    #[inline(always)]
    fn find(&self, key: &K, on_absence: impl Fn()) -> Option<&V> {
        let missing = || {
            on_absence();
            None
        };
        let Some(mut node) = self.0.as_deref() else { return missing() };
        let mut hash = key.digest(0);
        loop {
            let slot = &node.slots[slot_index(hash, 0)];
            if let Slot::One(found, value) = slot {
                return if found == key { Some(value) } else { missing() };
            }
            if node.occupied >> slot_index(hash, 0) & 1 == 0 {
                return missing();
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
            None => *self = mem::replace(self, Self::EMPTY).with_copied_path((key, value)),
        }
    }

    /// Takes and returns the trie by value, and the entry as a new pair, so that a caller's copies can stay in registers.
    #[cold]
    #[inline(never)]
    fn with_copied_path(self, (key, value): (K, V)) -> Self {
        let mut root = self.0.unwrap_or_else(|| Shared::new(Node::empty()));
        let node = Node::unshared(&mut root);
        node.len += usize::from(node.insert(key.digest(0), 0, key, value));
        Trie(Some(root))
    }

    pub(super) fn remove(&mut self, key: &K) {
        if self.get(key).is_none() {
            return;
        }
        if let Some(root) = self.0.as_mut().map(Node::unshared) {
            root.len -= 1;
            root.remove(key.digest(0), key);
        }
    }
}

impl<K, V> Node<K, V> {
    #[inline(always)]
    fn empty() -> Self {
        Node { slots: ManuallyDrop::new([const { Slot::Empty }; WIDTH]), occupied: 0, len: 0 }
    }

    #[inline(always)]
    fn indices(&self) -> impl Iterator<Item = usize> + use<K, V> {
        let mut left = self.occupied;
        std::iter::from_fn(move || {
            let index = (left != 0).then(|| left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(index)
        })
    }

    fn all<'a>(&'a self, test: &mut impl FnMut(&'a K, &'a V) -> bool) -> bool {
        self.indices().all(|index| match &self.slots[index] {
            Slot::Empty => true,
            Slot::One(key, value) => test(key, value),
            Slot::Branch(child) => child.all(test),
            Slot::Colliding(entries) => entries.iter().all(|(key, value)| test(key, value)),
        })
    }
}

impl<K, V> Drop for Node<K, V> {
    fn drop(&mut self) {
        self.indices().for_each(|index| self.slots[index] = Slot::Empty);
    }
}

impl<K: Clone, V: Clone> Node<K, V> {
    /// The node to change: this one, or a copy if it is shared. A copy is filled where it stands, since a node is large.
    #[inline(always)]
    fn unshared(node: &mut Shared<Self>) -> &mut Self {
        if !node.is_unique() {
            let old = mem::replace(node, Shared::new(Node::empty()));
            let new = node.get_mut().expect("a new node has one owner");
            (new.occupied, new.len) = (old.occupied, old.len);
            old.indices().for_each(|index| new.slots[index] = old.slots[index].clone());
        }
        node.get_mut().expect("it has one owner by now")
    }
}

impl<K: Typed, V: Clone> Node<K, V> {
    /// Returns whether the key is new.
    fn insert(&mut self, hash: u64, shift: u32, key: K, value: V) -> bool {
        let index = slot_index(hash, shift);
        self.occupied |= 1 << index;
        let slot = &mut self.slots[index];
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
                let mut branch = Shared::new(Node::empty());
                let child = Node::unshared(&mut branch);
                child.insert(found.digest(0), shift + BITS, found.clone(), old.clone());
                child.insert(hash, shift + BITS, key, value);
                *slot = Slot::Branch(branch);
            }
            Slot::Branch(child) => return Node::unshared(child).insert(hash, shift + BITS, key, value),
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
        let index = slot_index(hash, 0);
        let is_emptied = match &mut self.slots[index] {
            Slot::Branch(child) => {
                Node::unshared(child).remove(hash >> BITS, key);
                child.occupied == 0
            }
            Slot::Colliding(entries) => {
                entries.make_mut().retain(|(found, _)| found != key);
                entries.is_empty()
            }
            _ => true,
        };
        if is_emptied {
            self.slots[index] = Slot::Empty;
            self.occupied &= !(1 << index);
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
