//! How much work a question may take.

use crate::platform::{memory_in_use, now};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The bounds on one question. Reaching one is never mistaken for a "no".
///
/// ```
/// # use sos_core::Limits;
/// let limits = Limits::default().with_fuel(10_000).with_timeout(None);
/// assert_eq!(limits.fuel, 10_000);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The work allowed. A goal or transition costs about one unit; large numbers, collections and
    /// substitutions cost more, and work that a search does again counts again.
    pub fuel: u64,
    /// The time allowed, not counting waits for input.
    pub timeout: Option<Duration>,
    /// How deep goals may nest. A last premise that passes its result on does not nest.
    pub max_depth: u32,
    /// The size of the largest integer, in bits. One that fits a machine word is always allowed.
    pub max_integer_bits: u64,
    /// By how many bytes the process may grow.
    pub max_memory: u64,
    /// How many configurations a search or an exploration may keep.
    pub max_states: usize,
    /// A flag that stops the work when another thread sets it.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            fuel: 100_000_000_000,
            timeout: Some(Duration::from_secs(30)),
            max_depth: 5_000_000,
            max_integer_bits: 1 << 22,
            max_memory: 2 << 30,
            max_states: 2_000_000,
            interrupt: None,
        }
    }
}

/// Defines a `with_` method for each of these fields.
#[doc(hidden)]
#[macro_export]
macro_rules! __setters {
    ($owner:ident $noun:literal: $($setter:ident $field:ident: $type:ty;)*) => {
        impl $owner {$(
            #[doc = concat!($noun, ", with another [`", stringify!($field), "`](Self::", stringify!($field), ").")]
            #[must_use]
            pub fn $setter(self, $field: $type) -> Self {
                $owner { $field, ..self }
            }
        )*}
    };
}

__setters! {
    Limits "These limits":
    with_fuel fuel: u64;
    with_timeout timeout: Option<Duration>;
    with_max_depth max_depth: u32;
    with_max_integer_bits max_integer_bits: u64;
    with_max_memory max_memory: u64;
    with_max_states max_states: usize;
    with_interrupt interrupt: Option<Arc<AtomicBool>>;
}

/// Why a question was left undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::fuel`].
    Fuel,
    /// [`Limits::timeout`].
    Timeout,
    /// [`Limits::max_depth`].
    Depth,
    /// [`Limits::max_integer_bits`].
    IntegerSize,
    /// [`Limits::max_memory`].
    Memory,
    /// [`Limits::max_states`].
    States,
    /// [`Limits::interrupt`] was set.
    Interrupted,
    /// A goal of the named judgment depends on its own negation, so the rules give it no meaning.
    SelfNegation(&'static str),
    /// A function or a side condition needed the value of an unknown that unification had not solved.
    UnsolvedUnknown,
    /// A substitution would make one key of two in a map, and the rules do not say which value it then has.
    KeyCollision,
}

impl Limit {
    /// A short, stable name, such as `fuel`.
    pub fn name(self) -> &'static str {
        match self {
            Limit::Fuel => "fuel",
            Limit::Timeout => "timeout",
            Limit::Depth => "depth",
            Limit::IntegerSize => "integer-size",
            Limit::Memory => "memory",
            Limit::States => "states",
            Limit::Interrupted => "interrupted",
            Limit::SelfNegation(_) => "self-negation",
            Limit::UnsolvedUnknown => "unsolved-unknown",
            Limit::KeyCollision => "key-collision",
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Fuel => f.write_str("the fuel ran out"),
            Limit::Timeout => f.write_str("the timeout passed"),
            Limit::Depth => f.write_str("the limit on depth was reached"),
            Limit::IntegerSize => f.write_str("the limit on integer size was reached"),
            Limit::Memory => f.write_str("the limit on memory was reached"),
            Limit::States => f.write_str("the limit on states was reached"),
            Limit::Interrupted => f.write_str("the work was interrupted"),
            Limit::SelfNegation(judgment) => write!(f, "a goal of `{judgment}` depends on its own negation"),
            Limit::UnsolvedUnknown => f.write_str("a function or side condition met an unsolved unknown"),
            Limit::KeyCollision => f.write_str("a substitution makes one key of two in a map"),
        }
    }
}

impl std::error::Error for Limit {}

/// Reading the size of the process takes microseconds, so it is not done at every check.
const MEMORY_CHECK_INTERVAL: Duration = Duration::from_millis(4);

/// Watches time, memory and the interrupt flag for a long computation.
#[derive(Clone, Debug)]
pub struct Meter {
    limits: Limits,
    started: Duration,
    last_memory_check: Duration,
    first_memory: Option<u64>,
}

impl Meter {
    /// Starts the clock.
    pub fn new(limits: &Limits) -> Meter {
        let now = now();
        Meter { limits: limits.clone(), started: now, last_memory_check: now, first_memory: None }
    }

    /// The limits it watches.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The limits, with the timeout cut to what is left of it.
    pub fn remaining(&self) -> Limits {
        self.limits.clone().with_timeout(self.limits.timeout.map(|all| all.saturating_sub(now() - self.started)))
    }

    /// The limits of one run within the metered work: its own, but no wider than what is left of this meter's.
    pub fn bounding(&self, own: Limits) -> Limits {
        let outer = self.remaining();
        Limits {
            fuel: own.fuel.min(outer.fuel),
            max_depth: own.max_depth.min(outer.max_depth),
            max_integer_bits: own.max_integer_bits.min(outer.max_integer_bits),
            max_states: own.max_states.min(outer.max_states),
            ..outer
        }
    }

    /// Whether work may go on. It reads the clock, so call it about once in a thousand small steps.
    pub fn check(&mut self) -> Result<(), Limit> {
        if self.limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Limit::Interrupted);
        }
        let now = now();
        if self.limits.timeout.is_some_and(|timeout| now - self.started > timeout) {
            return Err(Limit::Timeout);
        }
        if now - self.last_memory_check > MEMORY_CHECK_INTERVAL {
            self.last_memory_check = now;
            let used = memory_in_use();
            if used.saturating_sub(*self.first_memory.get_or_insert(used)) > self.limits.max_memory {
                return Err(Limit::Memory);
            }
        }
        Ok(())
    }

    /// Runs `wait` with the clock stopped.
    pub fn paused<R>(&mut self, wait: impl FnOnce() -> R) -> R {
        let before = now();
        let result = wait();
        self.started += now() - before;
        result
    }
}
