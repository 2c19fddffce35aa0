//! Persistent finite maps.

use super::trie::Trie;
use super::{Data, List, Sealed, Set, Typed, View, downcast, mix, order};
use crate::AnyName;
use crate::binding::{Comparison, Substitution};
use std::fmt;

/// A persistent finite map. `clone` takes constant time, and a map that is not shared is changed in place.
///
/// ```
/// # use sos_core::{Int, Map, Name};
/// let before: Map<Name, Int> = [("x", 1)].into();
/// let after = before.clone().with("y".into(), 2.into());
/// assert_eq!((before.len(), after.len()), (1, 2));
/// ```
pub struct Map<K, V>(pub(super) Trie<K, V>);

impl<K, V> Map<K, V> {
    /// The empty map.
    pub const fn new() -> Self {
        Map(Trie::EMPTY)
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Some entry. Which one must never show.
    pub(super) fn any_entry(&self) -> Option<(&K, &V)> {
        let mut found = None;
        self.0.all(|key, value| found.replace((key, value)).is_some());
        found
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<K: Typed, V: Clone> Map<K, V> {
    /// The value of a key.
    #[inline(always)]
    pub fn get(&self, key: &K) -> Option<&V> {
        self.0.get(key)
    }

    /// Whether the key has a value.
    #[inline]
    pub fn contains(&self, key: &K) -> bool {
        self.0.contains(key)
    }

    /// This map, with the key set to the value.
    #[must_use]
    #[inline(always)]
    pub fn with(mut self, key: K, value: V) -> Self {
        self.0.insert(key, value);
        self
    }

    /// This map, for a key that is about to be set anew. The value that the key has meanwhile is not specified.
    #[doc(hidden)]
    #[inline]
    pub fn released(mut self, key: &K) -> Self
    where
        V: Default,
    {
        self.0.get_unshared(key).map(std::mem::take);
        self
    }

    /// The value of a key that is about to be set anew. The value that the key has meanwhile is not specified.
    #[doc(hidden)]
    #[inline]
    pub fn take(&mut self, key: &K) -> V
    where
        V: Default,
    {
        self.0.get_unshared(key).map(std::mem::take).or_else(|| self.get(key).cloned()).unwrap_or_default()
    }

    /// This map, without the key.
    #[must_use]
    pub fn without(mut self, key: &K) -> Self {
        self.0.remove(key);
        self
    }

    /// The entries of both maps. Where both have a key, `other` wins.
    #[must_use]
    pub fn union(mut self, other: &Self) -> Self {
        other.0.all(|key, value| {
            self.0.insert(key.clone(), value.clone());
            true
        });
        self
    }

    /// The entries whose keys are in the set.
    #[must_use]
    pub fn restrict(&self, keys: &Set<K>) -> Self {
        keys.iter().filter_map(|key| Some((key.clone(), self.get(key)?.clone()))).collect()
    }

    /// The entries whose keys are not in the set.
    #[must_use]
    pub fn difference(mut self, keys: &Set<K>) -> Self {
        keys.all(|key| {
            self.0.remove(key);
            true
        });
        self
    }

    /// The entries, in the order of their keys.
    pub fn iter(&self) -> MapIter<'_, K, V> {
        let mut entries = Vec::with_capacity(self.len());
        self.0.all(|key, value| {
            entries.push((key, value));
            true
        });
        entries.sort_unstable_by(|a, b| order(a.0, b.0));
        MapIter(entries.into_iter())
    }

    /// The set of keys.
    pub fn keys(&self) -> Set<K> {
        self.iter().map(|(key, _)| key.clone()).collect()
    }

    /// The values, in the order of their keys.
    pub fn values(&self) -> List<V> {
        self.iter().map(|(_, value)| value.clone()).collect()
    }
}

impl<K: Typed, V: Typed> Map<K, V> {
    /// Whether each entry that `counts` is in `other` too.
    pub(super) fn is_within(&self, other: &Self, comparison: &mut Comparison, counts: impl Fn(&V) -> bool) -> bool {
        // Looking a key up starts a comparison of its own, which does not know how deep this one is.
        crate::guard(|| {
            self.0.all(|key, value| {
                !counts(value)
                    || if comparison.can_look_up(key) {
                        other.get(key).is_some_and(|found| value.equals_typed(found, comparison))
                    } else {
                        !other.0.all(|k, v| !(key.equals_typed(k, comparison) && value.equals_typed(v, comparison)))
                    }
            })
        })
    }

    pub(super) fn digest_of(&self, anonymous: u16, counts: impl Fn(&V) -> bool) -> u64 {
        let mut sum = 0u64;
        self.0.all(|key, value| {
            if counts(value) {
                sum = sum.wrapping_add(mix(mix(0, key.digest(anonymous)), value.digest(anonymous)));
            }
            true
        });
        sum
    }
}

impl<K: Typed, V: Clone> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        entries.into_iter().fold(Map::new(), |map, (key, value)| map.with(key, value))
    }
}

impl<K: Typed, V: Clone, A: Into<K>, B: Into<V>, const N: usize> From<[(A, B); N]> for Map<K, V> {
    fn from(entries: [(A, B); N]) -> Self {
        entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect()
    }
}

impl<K, V> Clone for Map<K, V> {
    #[inline]
    fn clone(&self) -> Self {
        Map(self.0.clone())
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map::new()
    }
}

impl<K: Typed + fmt::Debug, V: Clone + fmt::Debug> fmt::Debug for Map<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

crate::__data_traits!([K: Typed, V: Typed] Map<K, V>);

impl<K: Typed, V: Typed> Sealed for Map<K, V> {}

impl<K: Typed, V: Typed> Data for Map<K, V> {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        View::Map(self.iter().map(|(key, value)| (key as &dyn Data, value as &dyn Data)).collect())
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        let Some(other) = downcast::<Self>(other) else { return comparison.by_views(self, other) };
        self.0.is_same(&other.0) && comparison.renames_nothing()
            || self.len() == other.len() && self.is_within(other, comparison, |_| true)
    }

    fn digest(&self, anonymous: u16) -> u64 {
        self.digest_of(anonymous, |_| true)
    }

    fn substituted_map(&self, substitution: &mut Substitution<'_>) -> Option<crate::Value> {
        Some(self.substituted(substitution).to_value())
    }

    fn mentions(&self, name: AnyName) -> bool {
        // The keys of a store are the names that `fresh` tries first.
        let is_key = matches!(K::from_data(&name), Some(key) if key.mentions(name) && self.contains(&key));
        is_key || !self.0.all(|key, value| !key.mentions(name) && !value.mentions(name))
    }
}

impl<K: Typed, V: Typed> Typed for Map<K, V> {
    fn from_data(data: &dyn Data) -> Option<Self> {
        if let Some(map) = downcast::<Self>(data.unwrapped()) {
            return Some(map.clone());
        }
        let View::Map(entries) = data.view() else { return None };
        entries.into_iter().map(|(key, value)| K::from_data(key).zip(V::from_data(value))).collect()
    }

    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        let map: Self =
            self.iter().map(|(key, value)| (key.substituted(substitution), value.substituted(substitution))).collect();
        substitution.has_merged_keys |= map.len() < self.len();
        map
    }
}

/// The entries of a [`Map`] or a [`Total`](crate::Total), in the order of their keys.
#[derive(Clone, Debug)]
pub struct MapIter<'a, K, V>(std::vec::IntoIter<(&'a K, &'a V)>);

super::wrapped_iterator!(['a, K, V] MapIter<'a, K, V> => (&'a K, &'a V));

impl<'a, K: Typed, V: Clone> IntoIterator for &'a Map<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = MapIter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
