//! The stream that a run reads.

use crate::{Int, Meter};

/// A long stream of known length is read in batches, since a run must put its configuration together to ask for more.
const READ_PER_ONE_AHEAD: usize = 64;
const MOST_AHEAD: usize = 256;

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
        if position >= self.read.len() {
            let source = self.source.as_mut()?;
            let (least, most) = source.size_hint();
            let ahead = if most == Some(least) { (position / READ_PER_ONE_AHEAD).min(MOST_AHEAD) } else { 0 };
            let end = position + 1 + ahead;
            meter.paused(|| self.read.extend(source.take(end - self.read.len())));
            if self.read.len() < end {
                self.source = None;
            }
        }
        self.read.get(position).cloned()
    }

    /// The values from this position on that have been read already.
    pub(super) fn at_hand(&self, position: usize) -> &[Int] {
        self.read.get(position..).unwrap_or_default()
    }

    pub(super) fn read_so_far(&self) -> Vec<Int> {
        self.read.clone()
    }
}
