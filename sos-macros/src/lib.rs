//! The compiler behind `sos::language!`.
