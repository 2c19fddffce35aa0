//! The command line and the renderers of sos, for any language.
//!
//! One line gives a language of your own every command that `sos` has:
//!
//! ```no_run
//! # use sos_core as sos;
//! sos::language! {
//!     pub mod mine;
//!
//!     sort Nat { Zero = "z", Next(n: Nat) = "s({n})" }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     sos_cli::main(&mine::LANGUAGE)
//! }
//! ```
//!
//! The figures that the commands draw are in [`render`].

mod arguments;
mod catalogue;
mod commands;
mod console;
mod dispatch;
#[doc(hidden)]
pub mod embedded;
mod ending;
mod error;
mod flag;
mod input;
mod job;
#[cfg(feature = "equiv")]
mod lookout;
mod marking;
mod options;
mod progress;
pub mod render;
#[cfg(not(target_family = "wasm"))]
mod repl;
mod request;
mod source;
mod stepper;
mod store;
mod values;
mod verbs;

use arguments::Interface;
use catalogue::Catalogue;
use sos_core::{Language, Unloaded};
use std::process::ExitCode;

/// Runs the command line for one language. Its commands take no `LANG` argument.
pub fn main(language: &'static Language) -> ExitCode {
    dispatch::main(&Interface::for_one(language))
}

/// Runs the command line for several languages. Each command names one of them, or a file with a definition.
pub fn main_for_all(languages: &[&'static Language]) -> ExitCode {
    main_for_catalogue(languages, &[])
}

/// The same, with further languages that are loaded only when a command asks for one.
///
/// ```no_run
/// # use sos_core as sos;
/// fn main() -> std::process::ExitCode {
///     sos_cli::main_for_catalogue(&[], &[sos::Unloaded::new("coins", "mod coins; sort Side { Heads, Tails }")])
/// }
/// ```
pub fn main_for_catalogue(compiled: &[&'static Language], unloaded: &[Unloaded]) -> ExitCode {
    dispatch::main(&Interface::for_all(Catalogue::new(compiled, unloaded)))
}
