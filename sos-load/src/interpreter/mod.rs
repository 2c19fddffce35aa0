//! Runs the typed form of a language on the engine that generated code runs on.
//!
//! [`prepare`] turns the plan of each judgment into a tree of closures, once with recording and once without. They work
//! on the [`frame`] of one goal. [`goals`] solves a goal of a [`procedure`], and [`entry`] is the way in from outside.
//! Each calls the engine just where the macro's code does, so that fuel, fair search, tabling and recording work alike.
//!
//! The front end has checked the types. A value of another type can still come in from outside, inside a collection;
//! an operation then has no value, and nothing panics.

mod entry;
mod frame;
mod goals;
mod methods;
mod operations;
mod prepare;
mod procedure;
mod steps;

pub(crate) use entry::Procedures;
