//! Structural operational semantics in Rust: write a language's syntax and inference rules, and get a fast
//! interpreter with a parser, derivation trees, state exploration, testing and program equivalence.

pub use sos_core::*;

#[cfg(feature = "cli")]
#[doc(inline)]
pub use sos_cli as cli;
#[doc(inline)]
pub use sos_languages as languages;
#[cfg(feature = "equiv")]
#[doc(inline)]
pub use sos_reason::equiv;
#[cfg(feature = "reason")]
#[doc(inline)]
pub use sos_reason::{check, explore, generate, lts, property_tests};
