//! All that a verdict of "equivalent" relies on, besides the front end and the runtime. Nothing here searches.
//!
//! | Module | Says |
//! |---|---|
//! | [`checker`] | What one step of a proof is, and what it assumes |
//! | [`certificate`], [`statement`] | What a step by the rules must show |
//! | [`congruence`] | Why that lets one phrase replace another anywhere |
//! | [`induction`] | How it is shown: by cases, with invariants and induction hypotheses |
//! | [`symbolic`], [`arithmetic`] | What the rules give on symbols |
//! | [`equation`], [`rearrange`], [`rename`], [`bisimulation`] | The other kinds of step |
//! | [`definitions`] | When two programs can share their named definitions |
//! | [`property`] | When a property is proved |

pub(crate) mod arithmetic;
pub(crate) mod bisimulation;
pub(crate) mod certificate;
pub(crate) mod checker;
pub(crate) mod congruence;
pub(crate) mod definitions;
pub(crate) mod equation;
pub(crate) mod induction;
pub(crate) mod pattern;
pub(crate) mod property;
pub(crate) mod rearrange;
pub(crate) mod rename;
pub(crate) mod statement;
pub(crate) mod symbolic;
pub(crate) mod terms;
