//! Languages that are read at run time, from a file or a text, and run by an interpreter.
//!
//! A definition is what stands inside `language! { .. }`. Loading gives a [`Language`](sos_core::Language), which
//! every tool takes just as it takes a compiled one.
//!
//! ```
//! use sos_core::syntax::Reader;
//! use sos_load::Loader;
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let sums = Loader::new().text(
//!     r#"
//!     mod sums;
//!
//!     sort Expr { Num(n: Int) = "{n}", #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}" }
//!
//!     fn eval(e: Expr) -> Int {
//!         eval(Num(n)) = n;
//!         eval(Add(a, b)) = eval(a) + eval(b);
//!     }
//!
//!     semantics big(e: Expr) { run eval(e); final n => { value: n }; }
//!     "#,
//! )?;
//!
//! let program = Reader::new(sums).program("1 + 2")?;
//! let run = sums.semantics[0].start(&program).run();
//! assert_eq!(run.outcome()?.value.as_ref().unwrap().to_string(), "3");
//! # Ok(())
//! # }
//! ```

mod description;
mod error;
mod front_thread;
mod interpreter;
mod linked;
mod loader;
mod types;

pub use error::{LoadError, Mistake};
pub use loader::Loader;

/// What the other crates of sos need. Nothing else may use it: it changes in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::linked::Linked;
    pub use sos_front::typed;
}

/// A loaded language lasts as long as the process, as a compiled one does.
fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn leak_all<T>(values: impl IntoIterator<Item = T>) -> &'static [T] {
    Box::leak(values.into_iter().collect())
}

fn leak_text(text: impl Into<Box<str>>) -> &'static str {
    Box::leak(text.into())
}
