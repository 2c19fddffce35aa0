//! Counts work, so that long computations look at their limits often enough but not too often.

use sos_core::__private::Meter;
use sos_core::Limit;

/// About a tenth of a millisecond of work, where a unit is one look at a state or a transition.
const CHECK_INTERVAL: usize = 1 << 14;

pub(super) struct Pace<'a> {
    meter: &'a mut Meter,
    since_check: usize,
    /// The work left before it stops with [`Limit::Fuel`].
    pub allowance: u64,
}

impl<'a> Pace<'a> {
    pub fn new(meter: &'a mut Meter) -> Self {
        Pace { meter, since_check: 0, allowance: u64::MAX }
    }

    /// One that stops after so much work.
    pub fn within(meter: &'a mut Meter, allowance: u64) -> Self {
        Pace { allowance, ..Pace::new(meter) }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.since_check += work;
        if self.since_check < CHECK_INTERVAL { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Limit> {
        self.meter.check()?;
        self.allowance = self.allowance.checked_sub(std::mem::take(&mut self.since_check) as u64).ok_or(Limit::Fuel)?;
        Ok(())
    }
}
