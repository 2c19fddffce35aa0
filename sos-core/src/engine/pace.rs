//! Counting the steps that are taken inside a configuration, where a shortcut goes on stepping a subterm.

use super::Cx;
use crate::description::Role;
use crate::{Data, Int, Value, View};
use std::ops::Range;

/// Up to this depth, a batch of steps ends when it is due.
pub(super) const SHALLOW: u32 = 64;
/// Beyond that it takes so many steps for each level, which pays for rebuilding the configuration.
const STEPS_PER_LEVEL: u64 = 32;

/// Looking for a step that is not there may cost this much more than all other work since the configuration was whole.
const FREE_SEARCHING: u64 = 1024;

#[derive(Default)]
pub(crate) struct Pace {
    /// The steps of the present stretch.
    pub(super) taken: u64,
    /// Once so many are taken, each subterm is put back into its context.
    pub(super) limit: u64,
    /// The steps at which the present batch began and is to end. A deep step may put its end off, up to `last`.
    pub(super) batch: Range<u64>,
    pub(super) last: u64,
    /// How deep a step has been that had to rebuild the configuration for more input.
    pub(super) deepest: u32,
    pub(super) has_given_up: bool,
    /// The fuel that had been spent when the configuration was last whole, and how much of it since found no step.
    pub(super) whole_at: u64,
    pub(super) fruitless: u64,
    /// Whether `any` is to take its value from the traffic.
    pub(super) offers_input: bool,
    pub(crate) traffic: Traffic,
}

impl Pace {
    #[cold]
    fn is_prolonged(&mut self, depth: u32) -> bool {
        let end = (self.batch.start + STEPS_PER_LEVEL * u64::from(depth)).min(self.last);
        let is_prolonged = depth > SHALLOW && self.limit + 1 == self.batch.end && end > self.batch.end;
        if is_prolonged {
            (self.batch.end, self.limit) = (end, end - 1);
        }
        is_prolonged
    }
}

/// What the steps of a stretch read and write.
#[derive(Default)]
pub struct Traffic {
    /// Whether they may do so at all.
    pub(crate) is_open: bool,
    pub(crate) inputs: Vec<Int>,
    /// How many of the inputs have been read.
    pub(crate) read: usize,
    pub(crate) written: Vec<Value>,
    /// How many inputs should be ready. A step that reads the last one has to rebuild the configuration.
    pub(crate) wanted: usize,
}

impl Traffic {
    fn passes(&mut self, Heard { reads, written }: Heard<'_>) -> bool {
        if reads && self.read == self.inputs.len() || written.is_some() && !self.is_open {
            return false;
        }
        self.read += usize::from(reads);
        self.written.extend(written.map(Data::to_value));
        true
    }
}

/// What a label reads and writes.
#[derive(Default)]
pub(super) struct Heard<'a> {
    pub(super) reads: bool,
    pub(super) written: Option<&'a dyn Data>,
}

impl<'a> Heard<'a> {
    #[inline(always)]
    pub(super) fn of(label: &'a dyn Data) -> Self {
        let View::Node(constructor, fields) = &label.view() else { return Heard::default() };
        let position = |role| constructor.fields.iter().position(|field| field.role == role);
        Heard { reads: position(Role::Input).is_some(), written: position(Role::Output).map(|index| fields[index]) }
    }
}

/// Where things stood before a step that may turn out not to exist.
pub struct Mark {
    taken: u64,
    read: usize,
    written: usize,
    cuts: u64,
    spent: u64,
}

impl Cx {
    /// Counts the step that a subterm has just taken, if it may go on to another where it stands.
    #[inline(always)]
    pub fn steps_on(&mut self, depth: u32, heard: Option<&dyn Data>) -> bool {
        if self.pace.taken >= self.pace.limit && !self.pace.is_prolonged(depth) {
            return false;
        }
        let goes_on = self.proceed(depth) && heard.is_none_or(|label| self.hears_within(depth, label));
        // A premise that repeated itself in this step says nothing about the next.
        self.cycles.diverges = false;
        self.pace.taken += u64::from(goes_on);
        goes_on
    }

    fn hears_within(&mut self, depth: u32, label: &dyn Data) -> bool {
        let (heard, Traffic { inputs, read, .. }) = (Heard::of(label), &self.pace.traffic);
        let reads_the_last = heard.reads && read + 1 >= inputs.len();
        if reads_the_last {
            self.pace.deepest = self.pace.deepest.max(depth);
        }
        !reads_the_last && self.pace.traffic.passes(heard)
    }

    /// Reads or writes as a label says, if the stretch may.
    pub fn hears(&mut self, label: &dyn Data) -> bool {
        self.pace.traffic.passes(Heard::of(label))
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        let Pace { taken, traffic, .. } = &self.pace;
        Mark { taken: *taken, read: traffic.read, written: traffic.written.len(), cuts: self.cuts, spent: self.spent() }
    }

    /// The subterm had no further step. Says whether its last one, counted since the mark, can be given as a result.
    pub fn takes_back(&mut self, mark: &Mark) -> bool {
        let (spent, pace) = (self.spent(), &mut self.pace);
        if pace.taken != mark.taken + 1 || self.cuts != mark.cuts && !pace.has_given_up {
            return false;
        }
        pace.taken = mark.taken;
        pace.traffic.read = mark.read;
        pace.traffic.written.truncate(mark.written);
        // Each context around it would look again, which on a long way up takes quadratic time.
        pace.fruitless += spent - mark.spent;
        if std::mem::take(&mut pace.has_given_up) || 2 * pace.fruitless > spent - pace.whole_at + FREE_SEARCHING {
            pace.limit = 0;
        }
        self.cuts = mark.cuts;
        true
    }

    /// The input that a stretch offers to `any`.
    pub(super) fn next_input(&mut self) -> Option<Int> {
        let next = self.pace.traffic.inputs.get(self.pace.traffic.read).cloned();
        if next.is_none() {
            self.give_up();
        }
        next
    }
}
