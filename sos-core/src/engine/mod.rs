//! What generated rule code runs on. `docs/architecture.md` explains how the parts fit.
//!
//! A judgment whose rules exclude each other returns `Option<T>`; any other returns [`Answers<T>`]. Either way, a
//! missing answer is a true "no" only if [`Cx::cuts`] did not change during the call.
#![allow(missing_docs)]

mod answers;
mod arithmetic;
mod cx;
mod frontier;
mod laps;
mod loops;
mod operands;
mod query;
mod record;
mod table;
mod typed_loop;
mod unify;

pub use answers::Answers;
pub(crate) use cx::Settings;
pub use cx::{Cx, goal_key};
pub(crate) use frontier::Frontier;
pub use laps::Laps;
pub use loops::{Flow, Sink, bounce, search};
pub(crate) use operands::field_of;
pub use operands::{Argument, Literal, Replacements, argument, integers, literal, node_view, offered, seldom, splits};
pub use query::Native;
pub(crate) use query::{Solved, Want};
pub(crate) use record::Recording;
pub use record::{Frame, Mode, Pending, Proof, Site, Why};
pub use table::tabled;
pub use typed_loop::{Stretch, StretchEnd, TypedLoop, typed_loop, unheard};
pub use unify::Bindings;
