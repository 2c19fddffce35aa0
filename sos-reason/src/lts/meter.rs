//! Counts work, so that long computations look at their limits often enough but not too often.

use std::fmt;

/// The limit that stopped a computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit(pub &'static str);

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} limit was reached", self.0)
    }
}

impl std::error::Error for Limit {}

/// Asked now and then whether a computation may go on. The default always agrees.
#[derive(Default)]
pub struct Budget(pub Option<Box<dyn FnMut() -> Result<(), Limit>>>);

/// About a tenth of a millisecond of work, where a unit is one look at a state or a transition.
const POLL_INTERVAL: usize = 1 << 14;

pub(crate) struct Meter<'a> {
    budget: &'a mut Budget,
    since_poll: usize,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &'a mut Budget) -> Self {
        Meter { budget, since_poll: 0 }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.since_poll += work;
        if self.since_poll < POLL_INTERVAL { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Limit> {
        self.since_poll = 0;
        self.budget.0.as_mut().map_or(Ok(()), |poll| poll())
    }
}
