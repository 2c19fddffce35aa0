//! The textbook languages that ship with sos.
