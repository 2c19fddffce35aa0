//! The values directly inside another.

use super::Data;
use smallvec::SmallVec;
use std::fmt;
use std::ops::Deref;

type Inline<'a> = [&'a dyn Data; 4];

/// The parts of a node, tuple, list or set. It dereferences to a slice.
#[derive(Clone, Default)]
pub struct Parts<'a>(SmallVec<Inline<'a>>);

impl<'a> Parts<'a> {
    #[inline]
    pub(crate) fn from_slice(parts: &[&'a dyn Data]) -> Self {
        Parts(SmallVec::from_slice(parts))
    }

    #[inline]
    pub(crate) fn push(&mut self, part: &'a dyn Data) {
        self.0.push(part);
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<&'a dyn Data> {
        self.0.pop()
    }
}

impl<'a> Deref for Parts<'a> {
    type Target = [&'a dyn Data];

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'a> FromIterator<&'a dyn Data> for Parts<'a> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = &'a dyn Data>>(parts: I) -> Self {
        Parts(parts.into_iter().collect())
    }
}

impl<'a> IntoIterator for Parts<'a> {
    type Item = &'a dyn Data;
    type IntoIter = PartsIter<'a>;

    #[inline]
    fn into_iter(self) -> PartsIter<'a> {
        PartsIter(self.0.into_iter())
    }
}

impl<'a, 'b> IntoIterator for &'b Parts<'a> {
    type Item = &'b &'a dyn Data;
    type IntoIter = std::slice::Iter<'b, &'a dyn Data>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Debug for Parts<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

/// The values in [`Parts`].
#[derive(Clone, Debug)]
pub struct PartsIter<'a>(smallvec::IntoIter<Inline<'a>>);

super::wrapped_iterator!(['a] PartsIter<'a> => &'a dyn Data);
