//! The search for a counterexample. A witness relies on [`observe`] and the interpreter; the rest only proposes.

pub(crate) mod contexts;
pub(crate) mod effects;
pub(crate) mod laws;
pub(crate) mod observe;
pub(crate) mod probes;
pub(crate) mod refuter;
mod sharing;
pub(crate) mod trust;
pub(crate) mod witness;
