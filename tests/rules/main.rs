//! What rules mean: each feature of the macro, and each guarantee of the engine, on a language of its own.
#![allow(confusable_idents, mixed_script_confusables)]

mod bags;
mod binders;
mod collections;
mod contexts;
mod convention;
mod definitions;
mod directions;
mod extension;
mod labels;
mod limits;
mod negation;
mod papers;
mod patterns;
mod runs;
mod rust_code;
mod search;
mod shortcuts;
mod tabling;
mod threaded;
mod twins;
mod unfolding;
mod unknowns;
mod values;

use sos_core::{Goal, Typed};

/// Every result of a goal that must end, as sorted text.
fn all<T: Typed>(goal: Goal<T>) -> Vec<String> {
    let results = goal.all();
    assert!(results.is_complete(), "{:?}", results.limit);
    let mut texts: Vec<String> = results.values.iter().map(|value| value.to_value().to_string()).collect();
    texts.sort();
    texts
}

fn parse<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> T {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}
