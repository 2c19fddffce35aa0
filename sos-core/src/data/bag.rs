//! Persistent finite multisets.

use super::{Data, List, Map, Sealed, Typed, View, downcast, mix};
use crate::binding::{Comparison, Substitution};
use crate::{AnyName, Int};
use std::fmt;

/// A persistent multiset: a collection without order, in which an element may occur several times.
///
/// ```
/// # use sos_core::{Bag, Int, Name};
/// let coins: Bag<Name> = ["dime", "cent", "dime"].into();
/// assert_eq!(coins.to_string(), "{cent, dime, dime}");
/// assert_eq!(coins.without(&"dime".into()).count(&"dime".into()), Int::new(1));
/// ```
pub struct Bag<T> {
    /// No count is 0.
    counts: Map<T, usize>,
    len: usize,
}

impl<T> Bag<T> {
    /// The empty bag.
    pub const fn new() -> Self {
        Bag { counts: Map::new(), len: 0 }
    }

    /// The number of elements, with each copy counted.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(super) fn any_element(&self) -> Option<&T> {
        self.counts.any_entry().map(|(element, _)| element)
    }
}

impl<T: Typed> Bag<T> {
    fn copies(&self, element: &T) -> usize {
        self.counts.get(element).copied().unwrap_or(0)
    }

    fn with_copies(self, element: &T, copies: usize) -> Self {
        let len = (self.len - self.copies(element)).saturating_add(copies);
        let counts = if copies == 0 { self.counts.without(element) } else { self.counts.with(element.clone(), copies) };
        Bag { counts, len }
    }

    fn adding(self, element: &T, more: usize) -> Self {
        let copies = self.copies(element).saturating_add(more);
        self.with_copies(element, copies)
    }

    fn removing(self, element: &T, fewer: usize) -> Self {
        let copies = self.copies(element).saturating_sub(fewer);
        self.with_copies(element, copies)
    }

    /// How often the element occurs.
    pub fn count(&self, element: &T) -> Int {
        self.copies(element).into()
    }

    /// Whether the element occurs.
    pub fn contains(&self, element: &T) -> bool {
        self.counts.contains(element)
    }

    /// This bag, with one more copy of the element.
    #[must_use]
    pub fn with(self, element: T) -> Self {
        self.adding(&element, 1)
    }

    /// This bag, with one copy fewer of the element, if it has any.
    #[must_use]
    pub fn without(self, element: &T) -> Self {
        self.removing(element, 1)
    }

    /// The copies of both bags together.
    #[must_use]
    pub fn union(self, other: &Self) -> Self {
        other.counts.iter().fold(self, |bag, (element, copies)| bag.adding(element, *copies))
    }

    /// This bag, with a copy fewer for each copy in `other`.
    #[must_use]
    pub fn difference(self, other: &Self) -> Self {
        other.counts.iter().fold(self, |bag, (element, copies)| bag.removing(element, *copies))
    }

    /// Whether `other` has each element at least as often.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.counts.0.all(|element, copies| *copies <= other.copies(element))
    }

    /// The elements in order, each as often as it occurs.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.counts.iter().flat_map(|(element, copies)| std::iter::repeat_n(element, *copies))
    }

    /// The same as a list.
    pub fn to_list(&self) -> List<T> {
        self.iter().cloned().collect()
    }
}

impl<T: Typed> FromIterator<T> for Bag<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        elements.into_iter().fold(Bag::new(), Bag::with)
    }
}

impl<T: Typed, U: Into<T>, const N: usize> From<[U; N]> for Bag<T> {
    fn from(elements: [U; N]) -> Self {
        elements.into_iter().map(Into::into).collect()
    }
}

impl<T> Clone for Bag<T> {
    fn clone(&self) -> Self {
        Bag { counts: self.counts.clone(), len: self.len }
    }
}

impl<T> Default for Bag<T> {
    fn default() -> Self {
        Bag::new()
    }
}

impl<T: Typed + fmt::Debug> fmt::Debug for Bag<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

crate::__data_traits!([T: Typed] Bag<T>);

impl<T: Typed> Sealed for Bag<T> {}

impl<T: Typed> Data for Bag<T> {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        View::Bag(self.iter().map(|element| element as &dyn Data).collect())
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        let Some(other) = downcast::<Self>(other) else { return comparison.by_views(self, other) };
        let mut is_matched = |element: &T, copies: &usize| {
            if comparison.can_look_up(element) {
                return other.copies(element) == *copies;
            }
            !other.counts.0.all(|partner, count| !(count == copies && element.equals_typed(partner, comparison)))
        };
        self.len == other.len && crate::guard(|| self.counts.0.all(&mut is_matched))
    }

    fn digest(&self, anonymous: u16) -> u64 {
        let mut sum = 0u64;
        self.counts.0.all(|element, copies| {
            sum = sum.wrapping_add(mix(0, element.digest(anonymous)).wrapping_mul(*copies as u64));
            true
        });
        sum
    }

    fn add_free(&self, kinds: u16, free: &mut crate::binding::Free) {
        self.counts.0.all(|element, _| {
            element.add_free(kinds, free);
            true
        });
    }

    fn mentions(&self, name: AnyName) -> bool {
        !self.counts.0.all(|element, _| !element.mentions(name))
    }
}

impl<T: Typed> Typed for Bag<T> {
    fn from_data(data: &dyn Data) -> Option<Self> {
        if let Some(bag) = downcast::<Self>(data.unwrapped()) {
            return Some(bag.clone());
        }
        let (View::Bag(elements) | View::Set(elements) | View::List(elements)) = data.view() else { return None };
        elements.into_iter().map(T::from_data).collect()
    }

    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        let all = self.counts.iter();
        all.fold(Bag::new(), |bag, (element, copies)| bag.adding(&element.substituted(substitution), *copies))
    }
}
