//! Persistent lists.

use super::shared::Shared;
use super::{Data, Int, Sealed, Set, Typed, View, digest_in_order, downcast};
use crate::binding::{Comparison, Substitution};
use std::fmt;

/// A persistent list. Taking or adding the first element, `len` and `clone` take constant time.
///
/// ```
/// # use sos_core::{Int, List};
/// let rest: List<Int> = [2, 3].into();
/// assert_eq!(List::cons(Int::new(1), rest).to_string(), "[1, 2, 3]");
/// ```
pub struct List<T>(Option<Shared<Cell<T>>>);

struct Cell<T> {
    first: T,
    rest: List<T>,
    len: usize,
}

impl<T> List<T> {
    /// The empty list.
    pub const fn new() -> Self {
        List(None)
    }

    /// `first`, followed by `rest`.
    pub fn cons(first: T, rest: List<T>) -> Self {
        List(Some(Shared::new(Cell { first, len: rest.len() + 1, rest })))
    }

    /// The first element and the others.
    #[inline]
    pub fn split_first(&self) -> Option<(&T, &List<T>)> {
        self.0.as_ref().map(|cell| (&cell.first, &cell.rest))
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |cell| cell.len)
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The elements, from the first.
    pub fn iter(&self) -> ListIter<'_, T> {
        ListIter(self)
    }

    /// The element at an index counted from 0.
    pub fn get(&self, index: usize) -> Option<&T> {
        self.iter().nth(index)
    }

    fn prepend(elements: Vec<T>, rest: List<T>) -> Self {
        elements.into_iter().rfold(rest, |rest, first| List::cons(first, rest))
    }
}

impl<T: Clone> List<T> {
    /// This list, then `other`, which is shared.
    #[must_use]
    pub fn concat(&self, other: &List<T>) -> Self {
        List::prepend(self.iter().cloned().collect(), other.clone())
    }

    /// The elements, from the last.
    #[must_use]
    pub fn reversed(&self) -> Self {
        self.iter().fold(List::new(), |rest, first| List::cons(first.clone(), rest))
    }

    /// The pairs of elements with the same index, as far as the shorter list goes.
    pub fn zip<U: Clone>(&self, other: &List<U>) -> List<(T, U)> {
        self.iter().cloned().zip(other.iter().cloned()).collect()
    }

    /// Each element after its index.
    pub fn indexed(&self) -> List<(Int, T)> {
        self.iter().cloned().enumerate().map(|(index, element)| (index.into(), element)).collect()
    }

    #[doc(hidden)]
    pub fn split_before_last(&self, count: &Int) -> Option<(Self, Self)> {
        self.split_at(self.len().checked_sub(count.to_usize()?)?)
    }

    #[doc(hidden)]
    pub fn replaced(self, index: Int, element: T) -> Option<Self> {
        let (front, back) = self.split_at(index.to_usize()?)?;
        Some(front.concat(&List::cons(element, back.split_first()?.1.clone())))
    }

    /// The first `count` elements and the others, if there are enough.
    pub fn split_at(&self, count: usize) -> Option<(Self, Self)> {
        let mut elements = self.iter();
        let front: Vec<T> = elements.by_ref().take(count).cloned().collect();
        (front.len() == count).then(|| (List::prepend(front, List::new()), elements.0.clone()))
    }
}

impl<T: Typed> List<T> {
    /// Whether some element equals this one.
    pub fn contains(&self, element: &T) -> bool {
        self.iter().any(|other| other == element)
    }

    /// The set of the elements.
    pub fn to_set(&self) -> Set<T> {
        self.iter().cloned().collect()
    }
}

/// The elements of a [`List`].
#[derive(Clone, Debug)]
pub struct ListIter<'a, T>(&'a List<T>);

impl<'a, T> Iterator for ListIter<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        let (first, rest) = self.0.split_first()?;
        self.0 = rest;
        Some(first)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl<T> ExactSizeIterator for ListIter<'_, T> {}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = ListIter<'a, T>;

    fn into_iter(self) -> ListIter<'a, T> {
        self.iter()
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        List::prepend(elements.into_iter().collect(), List::new())
    }
}

impl<T, U: Into<T>, const N: usize> From<[U; N]> for List<T> {
    fn from(elements: [U; N]) -> Self {
        elements.into_iter().map(Into::into).collect()
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(elements: Vec<T>) -> Self {
        List::prepend(elements, List::new())
    }
}

impl<T> Clone for List<T> {
    #[inline]
    fn clone(&self) -> Self {
        List(self.0.clone())
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

crate::__data_traits!([T: Typed] List<T>);

impl<T: Typed> Sealed for List<T> {}

impl<T: Typed> Data for List<T> {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        View::List(self.iter().map(|element| element as &dyn Data).collect())
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        let Some(mut right) = downcast::<Self>(other) else { return comparison.by_views(self, other) };
        let mut left = self;
        while let (Some(a), Some(b)) = (&left.0, &right.0) {
            if a.address() == b.address() && comparison.renames_nothing() {
                return true;
            }
            if a.len != b.len || !a.first.equals_typed(&b.first, comparison) {
                return false;
            }
            (left, right) = (&a.rest, &b.rest);
        }
        left.is_empty() && right.is_empty()
    }

    fn digest(&self, anonymous: u16) -> u64 {
        digest_in_order(self.iter().map(|element| element as &dyn Data), anonymous)
    }
}

impl<T: Typed> Typed for List<T> {
    fn from_data(data: &dyn Data) -> Option<Self> {
        if let Some(list) = downcast::<Self>(data.unwrapped()) {
            return Some(list.clone());
        }
        let View::List(elements) = data.view() else { return None };
        elements.into_iter().map(T::from_data).collect()
    }

    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        self.iter().map(|element| element.substituted(substitution)).collect()
    }
}
