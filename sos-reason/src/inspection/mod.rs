//! Where rules look at how a phrase is written, and not only at what it means.
//!
//! Equal phrases cannot be exchanged in such a place. The places are found by following each field of each constructor
//! through the rules of one semantics ([`flow`]), to see whether it meets anything but the judgment that gives its sort
//! its meaning ([`readers`]).

mod bound_names;
#[cfg(feature = "equiv")]
mod flow;
#[cfg(feature = "equiv")]
mod looks;
#[cfg(feature = "equiv")]
mod readers;
mod walk;

pub(crate) use bound_names::looks_at_bound_names;
#[cfg(feature = "equiv")]
pub(crate) use looks::{Extent, Look, looks};
