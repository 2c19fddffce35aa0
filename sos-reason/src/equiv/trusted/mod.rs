//! All that a verdict of "equivalent" relies on, besides the interpreter. Nothing here uses egg or the searches.
//!
//! [`theory`] says what one step of a proof is, and [`proof`] replays steps against it.

pub(crate) mod aliases;
pub(crate) mod bisimulation;
pub(crate) mod congruence;
pub(crate) mod equation;
pub(crate) mod parts;
pub(crate) mod pattern;
pub(crate) mod proof;
pub(crate) mod rearrange;
pub(crate) mod rename;
pub(crate) mod terms;
pub(crate) mod theory;
