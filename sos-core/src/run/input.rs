//! The stream that a run reads.

use crate::{Int, Meter};

/// Keeps what it has read, since each branch of a search reads from the start.
pub(super) struct Input<'a> {
    read: Vec<Int>,
    source: Option<Box<dyn Iterator<Item = Int> + 'a>>,
}

impl<'a> Input<'a> {
    pub(super) fn none() -> Self {
        Input { read: Vec::new(), source: None }
    }

    pub(super) fn new(source: impl Iterator<Item = Int> + 'a) -> Self {
        Input { read: Vec::new(), source: Some(Box::new(source)) }
    }

    /// Whether `get` can answer without waiting.
    pub(super) fn is_ready(&self, position: usize) -> bool {
        position < self.read.len() || self.source.as_ref().is_none_or(|source| source.size_hint().1.is_some())
    }

    pub(super) fn get(&mut self, position: usize, meter: &mut Meter) -> Option<Int> {
        while position >= self.read.len() {
            let source = self.source.as_mut()?;
            match meter.paused(|| source.next()) {
                Some(value) => self.read.push(value),
                None => self.source = None,
            }
        }
        Some(self.read[position].clone())
    }

    pub(super) fn read_so_far(&self) -> Vec<Int> {
        self.read.clone()
    }
}
