//! Structural operational semantics in Rust: write a language's syntax and inference rules, and get a fast
//! interpreter with a parser, derivation trees, state exploration, testing and program equivalence.
//!
//! ```
//! sos::language! {
//!     mod sums;
//!
//!     sort Expr {
//!         Num(n: Int) = "{n}",
//!         #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}",
//!     }
//!
//!     judgment eval(e: Expr) -> Int = "{e} ⇓ {}" {
//!         ----------------- num
//!         eval(Num(n)) => n;
//!
//!         eval(a) => m,  eval(b) => n
//!         --------------------------- add
//!         eval(Add(a, b)) => m + n;
//!     }
//! }
//!
//! fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     let goal = sums::eval("1 + 2".parse::<sos::Term<sums::Expr>>()?);
//!     assert_eq!(goal.result()?, 3);
//!     assert_eq!(goal.derivation()?.conclusion().to_string(), "1 + 2 ⇓ 3");
//!     Ok(())
//! }
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Define a language | [`language!`], or [`language_file!`] for one in a file |
//! | Read a definition at run time | [`load`] |
//! | Hold its phrases | [`Term`], [`Int`], [`Name`], [`List`], [`Set`], [`Bag`], [`Map`], [`Total`]; [`Binding`] for free names and substitution |
//! | Ask a judgment | [`Goal`], which gives a result, all [`Results`], a [`Derivation`] or a [`Failure`] |
//! | Run a program | [`Execution`], which gives a [`Run`], its [`Steps`] or a [`Machine`] |
//! | Bound the work | [`Limits`] |
//! | Explore and compare processes, or check a temporal formula | [`explore`], [`lts`] |
//! | Test a semantics | [`check`], [`generate`] |
//! | Prove programs equivalent | [`equiv`] |
//! | Get a command line, or draw figures | [`cli`] |
//! | Write a tool for every language | [`Language`], [`description`], [`Value`], [`syntax`] |
//! | Start from a textbook language | [`languages`] |

#[doc(inline)]
pub use sos_core::*;

#[cfg(feature = "cli")]
#[doc(inline)]
pub use sos_cli as cli;
#[doc(inline)]
pub use sos_languages as languages;
#[cfg(feature = "load")]
#[doc(inline)]
pub use sos_load as load;
#[cfg(feature = "equiv")]
#[doc(inline)]
pub use sos_reason::equiv;
#[cfg(feature = "reason")]
#[doc(inline)]
pub use sos_reason::{check, explore, generate, lts, property_tests};

/// The Rust in the manual, and in that of each release, runs as doctests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident $path:literal)*) => { $(#[doc = include_str!($path)] mod $name {})* };
    }

    pages! {
        readme "../README.md"
        tutorial "../docs/tutorial.md"
        reference "../docs/macro.md"
        loading "../docs/loading.md"
        notation "../docs/notation.md"
        command "../docs/command.md"
        processes "../docs/processes.md"
        logic "../docs/logic.md"
        testing "../docs/testing.md"
        equivalence "../docs/equivalence.md"
        release_0_1 "../tests/released/0.1/rust.md"
    }
}
