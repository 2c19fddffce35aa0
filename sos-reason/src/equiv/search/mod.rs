//! The searches for a proof and for a smaller term. They only propose: a fault here can lose a proof, but not make one.

pub(crate) mod assemble;
pub(crate) mod direct;
pub(crate) mod graph;
pub(crate) mod guesses;
pub(crate) mod induction;
pub(crate) mod inquiry;
pub(crate) mod knowledge;
pub(crate) mod normalise;
pub(crate) mod proposals;
pub(crate) mod roles;
pub(crate) mod saturate;
pub(crate) mod screen;
pub(crate) mod shorten;
pub(crate) mod simplify;
