//! The limits of the runs and explorations that the prover makes.

use sos_core::__private::Meter;
use sos_core::Limits;

const MAX_INTEGER_BITS: u64 = 1 << 12;
/// An endless recursion would otherwise turn all the fuel of a long run into stack.
const MAX_DEPTH: u32 = 100_000;
/// The fuel that an exploration gets for each state it may keep.
const FUEL_PER_STATE: u64 = 50;

/// How many nodes a program may have before a run of it counts as more than one.
pub(crate) const NODES_PER_TRIAL: usize = 40;

/// The limits of an exploration.
pub(crate) fn limits(fuel: u64, clock: Option<&Meter>) -> Limits {
    limits_keeping(fuel / FUEL_PER_STATE, fuel, clock)
}

pub(crate) fn limits_keeping(states: u64, fuel: u64, clock: Option<&Meter>) -> Limits {
    let own = Limits::default().with_timeout(None).with_fuel(fuel).with_max_integer_bits(MAX_INTEGER_BITS);
    let own = own.with_max_depth(MAX_DEPTH).with_max_states(usize::try_from(states).unwrap_or(usize::MAX));
    clock.map_or(own.clone(), |clock| clock.bounding(own))
}
