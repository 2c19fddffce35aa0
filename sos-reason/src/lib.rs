//! State spaces, bisimilarity, property testing and program equivalence for sos languages.

pub mod explore;
pub mod lts;
