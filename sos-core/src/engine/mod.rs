//! What generated rule code runs on. `docs/architecture.md` explains how the parts fit.
//!
//! A judgment whose rules exclude each other returns `Option<T>`; any other returns [`Answers<T>`]. Either way, a
//! missing answer is a true "no" only if [`Cx::cuts`] did not change during the call.
#![allow(missing_docs)]

mod answers;
mod arithmetic;
mod attempts;
mod cx;
mod cycle_detection;
mod cycles;
mod depth;
mod environment;
mod frontier;
mod fuel;
mod loops;
mod operands;
mod pace;
mod query;
mod record;
mod shares;
mod table;
mod typed_loop;
mod unify;

pub use answers::Answers;
pub use cx::Cx;
pub(crate) use cx::Settings;
pub use cycle_detection::CycleDetector;
pub use cycles::goal_key;
pub use environment::free_in;
pub(crate) use environment::with_a_new_name;
pub(crate) use frontier::Frontier;
pub use loops::{Next, Sink, jump, search};
pub use operands::field_of;
pub use operands::{
    Argument, Gathered, Literal, Replacements, argument, character, codes, gathered_list, integers, literal, node_view,
    offered, splits,
};
pub(crate) use pace::Traffic;
pub use query::{Native, Solve};
pub(crate) use query::{Solved, Want};
pub(crate) use record::Recording;
pub use record::{Frame, Mode, Pending, Proof, Site, Why};
pub use table::tabled;
pub(crate) use typed_loop::STEP_FUEL;
pub use typed_loop::{Leave, Relation, Stretch, StretchEnd, TypedLoop, typed_loop, unheard};
pub use unify::Bindings;
