//! State spaces, bisimilarity, property testing and program equivalence for sos languages.

pub mod check;
#[cfg(feature = "equiv")]
pub mod equiv;
pub mod explore;
pub mod generate;
mod inspection;
pub mod lts;
mod outcome;
