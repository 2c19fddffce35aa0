//! The rules of a language, run on values with variables in them.
//!
//! A [`Sym`] stands for many values, and a [`Case`] says for which. An [`Evaluation`] follows the rules as the
//! interpreter would. Where the way depends on a variable, [`Evaluator::by_cases`] goes each way in turn. A goal about a
//! phrase that is a variable stays *closed*: the case only records what it is taken to give.

mod case;
mod collections;
mod comparison;
mod convert;
mod goals;
mod graph;
mod machine;
mod maps;
mod names;
mod operations;
mod rules;
mod value;

pub(crate) use case::{Case, Evaluation, Evaluator, Halt, Known, Reading, Site};
pub(crate) use comparison::Likeness;
pub(crate) use convert::{export, import};
pub(crate) use machine::{Control, Ending, Observer, Template};
pub(crate) use maps::slot_type;
pub(crate) use rules::{Rules, binds, is_recursive};
pub(crate) use value::{Form, Sym, Tag, Variable};
