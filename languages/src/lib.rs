//! The textbook languages that ship with sos.

/// Every language that is built in.
pub static ALL: &[&sos_core::Language] = &[];
