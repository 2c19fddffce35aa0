//! Persistent finite sets.

use super::{Data, List, Map, MapIter, Sealed, Typed, View, downcast};
use crate::binding::{Comparison, Substitution};
use std::fmt;

/// A persistent finite set.
///
/// ```
/// # use sos_core::{Name, Set};
/// let names: Set<Name> = ["y", "x", "y"].into();
/// assert_eq!(names.to_string(), "{x, y}");
/// ```
pub struct Set<T>(Map<T, ()>);

impl<T> Set<T> {
    /// The empty set.
    pub const fn new() -> Self {
        Set(Map::new())
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn any_element(&self) -> Option<&T> {
        self.0.any_entry().map(|(element, ())| element)
    }

    /// Whether every element passes. Their order must never show.
    pub(crate) fn all(&self, mut test: impl FnMut(&T) -> bool) -> bool {
        self.0.0.all(|element, ()| test(element))
    }
}

impl<T: Typed> Set<T> {
    /// Whether this is an element.
    #[inline]
    pub fn contains(&self, element: &T) -> bool {
        self.0.contains(element)
    }

    /// This set, with the element.
    #[must_use]
    pub fn with(self, element: T) -> Self {
        if self.contains(&element) { self } else { Set(self.0.with(element, ())) }
    }

    /// This set, without the element.
    #[must_use]
    pub fn without(self, element: &T) -> Self {
        Set(self.0.without(element))
    }

    /// The elements of either set.
    #[must_use]
    pub fn union(self, other: &Self) -> Self {
        let (mut large, small) = if self.len() < other.len() { (other.clone(), self) } else { (self, other.clone()) };
        if !large.0.0.is_same(&small.0.0) {
            small.all(|element| {
                large = std::mem::take(&mut large).with(element.clone());
                true
            });
        }
        large
    }

    /// The elements of both sets.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        Set(self.0.restrict(other))
    }

    /// The elements that `other` lacks.
    #[must_use]
    pub fn difference(self, other: &Self) -> Self {
        Set(self.0.difference(other))
    }

    /// Whether `other` has every element of this set.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.all(|element| other.contains(element))
    }

    /// Whether the sets have no element in common.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.all(|element| !other.contains(element))
    }

    /// The elements, in order.
    pub fn iter(&self) -> SetIter<'_, T> {
        SetIter(self.0.iter())
    }

    /// The list of the elements, in order.
    pub fn to_list(&self) -> List<T> {
        self.iter().cloned().collect()
    }
}

impl<T: Typed> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        elements.into_iter().fold(Set::new(), Set::with)
    }
}

impl<T: Typed, U: Into<T>, const N: usize> From<[U; N]> for Set<T> {
    fn from(elements: [U; N]) -> Self {
        elements.into_iter().map(Into::into).collect()
    }
}

impl<T> Clone for Set<T> {
    fn clone(&self) -> Self {
        Set(self.0.clone())
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Set::new()
    }
}

impl<T: Typed + fmt::Debug> fmt::Debug for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

crate::__data_traits!([T: Typed] Set<T>);

impl<T: Typed> Sealed for Set<T> {}

impl<T: Typed> Data for Set<T> {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        View::Set(self.iter().map(|element| element as &dyn Data).collect())
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        match downcast::<Self>(other) {
            Some(other) => self.0.equals(&other.0, comparison),
            None => comparison.by_views(self, other),
        }
    }

    fn digest(&self, anonymous: u16) -> u64 {
        self.0.digest(anonymous)
    }
}

impl<T: Typed> Typed for Set<T> {
    fn from_data(data: &dyn Data) -> Option<Self> {
        if let Some(set) = downcast::<Self>(data.unwrapped()) {
            return Some(set.clone());
        }
        let (View::Set(elements) | View::List(elements)) = data.view() else { return None };
        elements.into_iter().map(T::from_data).collect()
    }

    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        self.iter().map(|element| element.substituted(substitution)).collect()
    }
}

/// The elements of a [`Set`], in order.
#[derive(Clone, Debug)]
pub struct SetIter<'a, T>(MapIter<'a, T, ()>);

impl<'a, T> Iterator for SetIter<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        self.0.next().map(|(element, ())| element)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T> DoubleEndedIterator for SetIter<'_, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back().map(|(element, ())| element)
    }
}

impl<T> ExactSizeIterator for SetIter<'_, T> {}

impl<'a, T: Typed> IntoIterator for &'a Set<T> {
    type Item = &'a T;
    type IntoIter = SetIter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
