//! Labelled transition systems: minimising them, comparing them, checking formulas on them, and saying why.
//!
//! ```
//! use sos_reason::lts::{Difference, Equivalence, Lts, Verdict, compare};
//! # use sos_core::Limits;
//!
//! let late = Lts::from_aut("des (0,3,3)\n(0,a,1)\n(1,b,2)\n(1,c,2)")?;
//! let early = Lts::from_aut("des (0,4,4)\n(0,a,1)\n(0,a,2)\n(1,b,3)\n(2,c,3)")?;
//! let limits = &Limits::default();
//!
//! assert!(matches!(compare(&late, &early, Equivalence::Trace, limits), Verdict::Equivalent(_)));
//! let verdict = compare(&late, &early, Equivalence::Strong, limits);
//! let Verdict::Different { difference: Ok(Difference::Formula(formula)), .. } = verdict else { unreachable!() };
//! assert_eq!(formula.to_string(), "[a]<c>tt");
//! assert_eq!(formula.holds(&early, early.initial(), limits)?, Some(false));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A system may be cut off: an *open* state is one that may have more transitions than it lists. Every answer given
//! about such a system is true however its open states go on.
//!
//! Work that can be long takes [`Limits`](sos_core::Limits), and stops at their timeout, memory limit or interrupt.

mod aut;
mod aut_label;
mod compare;
mod components;
mod dot;
mod finding;
mod formula;
mod graph;
mod hiding;
mod interner;
mod kind;
mod label;
mod marks;
mod minimise;
mod pace;
mod parity;
mod preorder;
mod read_error;
mod refine;
mod scanner;
mod system;
mod temporal;

pub use aut::{AutFile, AutStyle};
pub(crate) use compare::compare_within;
pub use compare::{Difference, Group, Relation, Side, Verdict, compare, compare_states, equivalent};
pub use finding::Finding;
pub use formula::Formula;
pub use graph::{State, Transition};
pub use hiding::Hiding;
pub use kind::{Bisimilarity, Equivalence, ParseKindError, Preorder};
pub use label::{Action, Label};
pub use marks::Marks;
pub use minimise::Quotient;
pub use preorder::refines;
pub(crate) use preorder::refines_within;
pub use read_error::ReadError;
pub use system::{Lts, LtsBuilder};
pub use temporal::{Run, Temporal};
