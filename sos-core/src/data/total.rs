//! Maps in which every key has a value.

use super::{Data, Map, MapIter, Sealed, Set, Typed, View, downcast};
use crate::AnyName;
use crate::binding::{Comparison, Free, Substitution};
use std::fmt;

/// A persistent map in which a key that was never set has the default value, such as 0.
///
/// Two such maps are equal when they agree on every key. The keys that were set are remembered only to be shown.
///
/// ```
/// # use sos_core::{Int, Name, Total};
/// let store: Total<Name, Int> = [("x", 0)].into();
/// assert_eq!(store.get(&"y".into()), 0);
/// assert_eq!(store, Total::new());
/// ```
pub struct Total<K, V>(Map<K, V>);

impl<K, V> Total<K, V> {
    /// The map that gives the default everywhere.
    pub const fn new() -> Self {
        Total(Map::new())
    }

    pub(super) fn of(set_entries: Map<K, V>) -> Self {
        Total(set_entries)
    }

    /// The entries that were set.
    #[doc(hidden)]
    #[inline(always)]
    pub fn set_entries(&self) -> &Map<K, V> {
        &self.0
    }
}

impl<K: Typed, V: Typed + Default> Total<K, V> {
    /// The value of a key.
    #[inline(always)]
    pub fn get(&self, key: &K) -> V {
        match self.0.get(key) {
            Some(value) => value.clone(),
            None => V::default(),
        }
    }

    /// This map, with the key set to the value.
    #[must_use]
    #[inline(always)]
    pub fn with(self, key: K, value: V) -> Self {
        Total(self.0.with(key, value))
    }

    #[doc(hidden)]
    #[inline]
    pub fn released(self, key: &K) -> Self {
        Total(self.0.released(key))
    }

    /// This map, with the key back at the default.
    #[must_use]
    pub fn without(self, key: &K) -> Self {
        Total(self.0.without(key))
    }

    /// This map, with the keys of `other` set as there. A key that stays at the default is not shown for that.
    #[must_use]
    pub fn union(self, other: &Map<K, V>) -> Self {
        other.iter().fold(self, |all, (key, value)| {
            if differs_from_default(value) || all.0.contains(key) { all.with(key.clone(), value.clone()) } else { all }
        })
    }

    /// Each of these keys with its value.
    pub fn restrict(&self, keys: &Set<K>) -> Map<K, V> {
        keys.iter().map(|key| (key.clone(), self.get(key))).collect()
    }

    /// This map, with every key in the set back at the default.
    #[must_use]
    pub fn difference(self, keys: &Set<K>) -> Self {
        Total(self.0.difference(keys))
    }

    /// The entries that were set, in the order of their keys.
    pub fn iter(&self) -> MapIter<'_, K, V> {
        self.0.iter()
    }
}

fn differs_from_default<V: Typed + Default>(value: &V) -> bool {
    !value.is_unset(V::default)
}

impl<K: Typed, V: Clone> FromIterator<(K, V)> for Total<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        Total(entries.into_iter().collect())
    }
}

impl<K: Typed, V: Clone, A: Into<K>, B: Into<V>, const N: usize> From<[(A, B); N]> for Total<K, V> {
    fn from(entries: [(A, B); N]) -> Self {
        Total(entries.into())
    }
}

impl<K, V> Clone for Total<K, V> {
    #[inline]
    fn clone(&self) -> Self {
        Total(self.0.clone())
    }
}

impl<K, V> Default for Total<K, V> {
    fn default() -> Self {
        Total::new()
    }
}

impl<K: Typed + fmt::Debug, V: Clone + fmt::Debug> fmt::Debug for Total<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

crate::__data_traits!([K: Typed, V: Typed + Default] Total<K, V>);

impl<K: Typed, V: Typed + Default> Sealed for Total<K, V> {}

impl<K: Typed, V: Typed + Default> Data for Total<K, V> {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        self.0.view()
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        let Some(Total(other)) = downcast::<Self>(other).cloned().or_else(|| Self::from_data(other)) else {
            return false;
        };
        let significant = |map: &Map<K, V>| {
            let mut count = 0;
            map.0.all(|_, value| {
                count += usize::from(differs_from_default(value));
                true
            });
            count
        };
        self.0.0.is_same(&other.0) && comparison.renames_nothing()
            || self.0.is_within(&other, comparison, differs_from_default) && significant(&self.0) == significant(&other)
    }

    fn digest(&self, anonymous: u16) -> u64 {
        self.0.digest_of(anonymous, differs_from_default)
    }

    fn substituted_map(&self, substitution: &mut Substitution<'_>) -> Option<crate::Value> {
        Some(self.substituted(substitution).to_value())
    }

    fn mentions(&self, name: AnyName) -> bool {
        !self.0.0.all(|key, value| !((key.mentions(name) || value.mentions(name)) && differs_from_default(value)))
    }

    fn add_free(&self, kinds: u16, free: &mut Free) {
        for (key, value) in self.iter().filter(|(_, value)| differs_from_default(*value)) {
            key.add_free(kinds, free);
            value.add_free(kinds, free);
        }
    }
}

impl<K: Typed, V: Typed + Default> Typed for Total<K, V> {
    fn from_data(data: &dyn Data) -> Option<Self> {
        downcast::<Self>(data.unwrapped()).cloned().or_else(|| Map::from_data(data).map(Total))
    }

    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        // A key that was set to the default is as good as unset, so it gives way to any other.
        let (counted, shown): (Vec<_>, Vec<_>) = self.iter().partition(|(_, value)| differs_from_default(*value));
        let shown: Map<K, V> =
            shown.into_iter().map(|(key, value)| (key.substituted(substitution), value.clone())).collect();
        let counted: Map<K, V> = counted.into_iter().map(|(key, value)| (key.clone(), value.clone())).collect();
        Total(shown.union(&counted.substituted(substitution)))
    }
}

impl<'a, K: Typed, V: Clone> IntoIterator for &'a Total<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = MapIter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
