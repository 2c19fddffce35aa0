//! State spaces, bisimilarity, property testing and program equivalence for sos languages.

pub mod check;
pub mod explore;
pub mod generate;
pub mod lts;
