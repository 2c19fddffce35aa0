//! The properties of the shipped languages hold, use every rule, and notice when a rule is wrong or missing.
#![allow(confusable_idents, mixed_script_confusables)]

mod calculi;
#[path = "../../examples/faults/calculus.rs"]
mod calculus;
#[path = "../shipped/mod.rs"]
mod catalogue;
mod faults;
mod removal;
mod shipped;
#[path = "../../examples/faults/variants.rs"]
mod variants;
