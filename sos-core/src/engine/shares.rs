//! Fair search: a call gets a share of the fuel that is left, never all of it, so that what follows it has its turn.

use super::Cx;

pub(super) struct Shares {
    /// How many shares the present work is inside.
    open: u32,
    /// The shares that ran out directly inside the present one.
    exhausted: u64,
    /// How deep shares may nest in this round.
    pub(super) deepest: u32,
    /// The fuel that work gets again and again while nothing else waits for a turn.
    pub(super) renewal: u64,
}

impl Default for Shares {
    fn default() -> Shares {
        Shares { open: 0, exhausted: 0, deepest: u32::MAX, renewal: 0 }
    }
}

/// What to restore when a share is done with.
pub struct Share {
    end: u64,
    exhausted: u64,
}

impl Cx {
    #[inline]
    pub fn open_share(&mut self) -> Share {
        let outer = Share { end: self.fuel.share_end(), exhausted: self.shares.exhausted };
        self.shares.open += 1;
        let is_too_deep = self.shares.open > self.shares.deepest;
        let left = if is_too_deep { 0 } else { outer.end.saturating_sub(self.spent()) };

        // At depth d about 1/d² is held back. These parts have a finite sum, so a deep call still gets a fixed fraction.
        let held_back = left >> (2 * (self.shares.open + 1).ilog2());
        // After n calls have run out, the next gets about 1/n, so that a long row of endless calls leaves something.
        let given = (left - held_back) >> (outer.exhausted + 1).ilog2();

        self.shares.exhausted = 0;
        self.fuel.set_share_end(self.spent() + given);
        outer
    }

    #[inline]
    pub fn close_share(&mut self, outer: Share) {
        let has_run_out = self.spent() >= self.fuel.share_end();
        self.shares.open -= 1;
        self.shares.exhausted = outer.exhausted + u64::from(has_run_out);
        self.fuel.set_share_end(outer.end);
        self.renew_within(0);
    }

    /// Whether nothing waits for the present goal, which has a share of its own, so that it may take any fuel.
    pub(super) fn is_alone(&self) -> bool {
        self.is_outermost() && self.shares.renewal > 0 && !self.undecided.wants_more
    }

    pub(super) fn is_outermost(&self) -> bool {
        self.shares.open <= 1
    }

    /// Spares work that nothing waits for from starting over in the next round. `own` counts its own shares.
    #[inline]
    pub(super) fn renew_within(&mut self, own: u32) {
        if self.shares.open == own && !self.undecided.wants_more {
            let renewed = self.spent().saturating_add(self.shares.renewal);
            self.fuel.set_share_end(self.fuel.share_end().max(renewed));
        }
    }
}
