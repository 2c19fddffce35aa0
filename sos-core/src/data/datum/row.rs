//! The fields of a node, or the parts of a tuple.

use super::{Datum, Fields};
use std::mem::{self, ManuallyDrop};

/// A row of at most this many needs no allocation of its own, and a field of it is found without a look at its length.
pub const NARROW: usize = 3;

#[derive(Clone)]
pub struct Row {
    /// Filled up with units, which `drop` passes over without a call.
    narrow: ManuallyDrop<[Datum; NARROW]>,
    len: usize,
    /// All the fields, if there are more.
    wide: Option<Box<Fields>>,
}

impl Row {
    /// The first `len` of these. The others are units.
    #[inline(always)]
    pub fn narrow(fields: [Datum; NARROW], len: usize) -> Row {
        Row { narrow: ManuallyDrop::new(fields), len, wide: None }
    }

    pub fn new(mut fields: Fields) -> Row {
        let (mut narrow, len) = ([const { Datum::Unit }; NARROW], fields.len());
        if len > NARROW {
            return Row { narrow: ManuallyDrop::new(narrow), len, wide: Some(Box::new(fields)) };
        }
        narrow[..len].swap_with_slice(&mut fields);
        Row::narrow(narrow, len)
    }

    #[inline(always)]
    pub(super) fn all(&self) -> &[Datum] {
        match &self.wide {
            Some(wide) => wide,
            None => &self.narrow[..self.len],
        }
    }

    #[inline(always)]
    pub(super) fn narrow_fields(&self) -> &[Datum; NARROW] {
        &self.narrow
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, index: usize) -> Option<&mut Datum> {
        match &mut self.wide {
            Some(wide) => wide.get_mut(index),
            None => self.narrow.get_mut(index),
        }
    }
}

impl Drop for Row {
    #[inline(always)]
    fn drop(&mut self) {
        for field in self.narrow.iter_mut() {
            mem::take(field).discard();
        }
    }
}
