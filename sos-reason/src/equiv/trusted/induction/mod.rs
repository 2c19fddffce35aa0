//! Arguments that one run does whatever another can, and their checker.
//!
//! An argument takes the left run a step at a time, by cases, and answers with steps of the right. It ends each case
//! by comparing results, or by a [`Lemma`]: a loop's invariant, or the hypothesis about a recursive call. Lemmas may use
//! each other in cycles. That is induction on the left derivation, so a lemma may be used only once the left run has
//! moved, or else where its rank has fallen.

mod argument;
mod description;
mod situation;

pub(crate) use argument::{Argument, Fault, Inclusion, Lemma, Move, Onlooker};
pub(crate) use description::{Description, Instance, bears_out, has_type};
pub(crate) use situation::{Descent, Situation, about_goals};
