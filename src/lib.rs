//! Structural operational semantics in Rust.
