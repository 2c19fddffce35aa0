//! Counting work, and looking at the limits every so often.

use super::Cx;
use crate::{Limit, Limits};

/// The fuel between two polls of the limits.
const POLL_GAP: u64 = 2000;
/// The gap varies by less than this prime, so that samples taken at polls do not fall in step with a loop.
const POLL_JITTER: u64 = 61;

pub(super) struct Fuel {
    /// The fuel until `check_at`, less one. Counting down to a sign makes a goal's count and test one instruction.
    pub(super) left: i64,
    /// The smaller of `next_poll` and `share_end`.
    check_at: u64,
    next_poll: u64,
    polls: u64,
    /// The fuel spent at which the present branch must give way.
    share_end: u64,
}

impl Fuel {
    pub(super) fn new(limits: &Limits) -> Fuel {
        let next_poll = POLL_GAP.min(limits.fuel.saturating_add(1)).min(limits.max_depth.into());
        Fuel { left: -1, check_at: 0, next_poll, polls: 0, share_end: u64::MAX }
    }

    #[inline]
    pub(super) fn spent(&self) -> u64 {
        self.check_at.wrapping_sub((self.left + 1).cast_unsigned())
    }

    #[inline]
    pub(super) fn share_end(&self) -> u64 {
        self.share_end
    }

    #[inline]
    pub(super) fn set_share_end(&mut self, end: u64) {
        self.share_end = end;
        let spent = self.spent();
        self.check_at = self.next_poll.min(end);
        self.left = self.check_at.wrapping_sub(spent + 1).cast_signed();
    }

    /// Gives back fuel that has been spent. The next goal polls.
    pub(super) fn refund(&mut self, work: u64) {
        self.left += work.cast_signed();
        self.set_next_poll(self.spent());
    }

    fn set_next_poll(&mut self, spent: u64) {
        self.next_poll = spent;
        self.set_share_end(self.share_end);
    }
}

impl Cx {
    #[inline]
    pub(crate) fn spent(&self) -> u64 {
        self.fuel.spent()
    }

    /// Counts a goal. If this returns true, the goal must start over through [`Cx::pause`].
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        self.fuel.left -= 1;
        self.fuel.left < 0 || self.stack.is_low()
    }

    #[inline(always)]
    pub fn charge(&mut self, work: u64) {
        self.fuel.left -= work.cast_signed();
    }

    /// Counts one turn of a loop, and says whether it may go on.
    #[inline(always)]
    pub fn proceed(&mut self, depth: u32) -> bool {
        self.fuel.left -= 1;
        self.fuel.left >= 0 || self.poll(depth)
    }

    /// Counts a jump, and says whether its goal may be tried.
    #[inline(always)]
    pub fn turn(&mut self, depth: u32) -> bool {
        if self.proceed(depth) {
            return true;
        }
        self.record.forget();
        false
    }

    /// Counts a unit of work that does not know how deep its goal is, and says whether it may go on. It leaves the
    /// poll due, so that the next goal still checks the depth.
    #[inline]
    pub(super) fn proceed_within_goal(&mut self) -> bool {
        self.fuel.left -= 1;
        self.fuel.left >= 0 || self.has_fuel_and_time()
    }

    /// Counts a transition, between two rounds.
    pub(crate) fn proceed_from_outside(&mut self) -> Result<(), Limit> {
        self.fuel.set_share_end(u64::MAX);
        self.proceed(0);
        self.undecided.stopped.map_or(Ok(()), Err)
    }

    #[cold]
    fn has_fuel_and_time(&mut self) -> bool {
        if self.undecided.stopped.is_none() && self.spent() >= self.fuel.next_poll {
            let is_spent = self.spent() > self.meter.limits().fuel;
            self.undecided.stopped = if is_spent { Some(Limit::Fuel) } else { self.meter.check().err() };
        }
        if self.undecided.stopped.is_some() {
            // From now on every goal polls, and is refused.
            self.fuel.set_next_poll(0);
        } else if self.spent() >= self.fuel.share_end {
            self.undecided.wants_more = true;
        } else {
            return true;
        }
        self.cuts += 1;
        false
    }

    #[cold]
    pub(super) fn poll(&mut self, depth: u32) -> bool {
        let Limits { fuel, max_depth, .. } = *self.meter.limits();
        if !self.has_fuel_and_time() {
            return false;
        }
        if depth > max_depth {
            self.cut(Limit::Depth);
            return false;
        }
        self.fuel.polls += 1;
        // Depth grows by at most one a goal, so the next poll comes before it can pass its limit.
        let gap = (POLL_GAP + self.fuel.polls % POLL_JITTER).min(u64::from(max_depth - depth) + 1);
        self.fuel.set_next_poll((self.spent() + gap).min(fuel.saturating_add(1)));
        true
    }
}
