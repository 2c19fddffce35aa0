//! The textbook languages that ship with sos, written with the public macro and nothing else.
//!
//! Each has a Cargo feature of the same name, which compiles it. `all` turns on those that are written inside
//! `language!`. The others stand in `.sos` files, and are also there as text, in [`UNLOADED`].
// Rules use Greek letters beside Latin ones.
#![allow(confusable_idents, mixed_script_confusables)]

use sos_core::{Language, Unloaded};

/// Exports each language whose feature is on, and lists them.
macro_rules! catalogue {
    (
        in_rust { $($feature:literal: $module:ident),* $(,)? }
        in_files { $($name:literal: $file_module:ident in $file:literal $(needs $base:literal)?),* $(,)? }
    ) => {
        #[path = "."]
        mod files {
            $(#[cfg(feature = $feature)] pub mod $module;)*
        }
        $(#[cfg(feature = $feature)] #[doc(inline)] pub use files::$module::$module;)*
        $(#[cfg(feature = $name)] sos_core::language_file!($file);)*

        /// The languages whose features are on.
        pub static ALL: &[&Language] = &[
            $(#[cfg(feature = $feature)] &$module::LANGUAGE,)*
            $(#[cfg(feature = $name)] &$file_module::LANGUAGE,)*
        ];

        /// The text of each language that stands in a `.sos` file, for a loader that also knows [`ALL`].
        pub static UNLOADED: &[Unloaded] = &[$($(#[cfg(feature = $base)])? Unloaded::new($name, include_str!($file))),*];
    };
}

catalogue! {
    in_rust {
        "imp": imp,
        "lc": lc,
        "lc-loc": lc_loc,
        "io": io,
        "lfp": lfp,
        "lfp-cbv": lfp_cbv,
        "lcp": lcp,
        "ccs": ccs,
        "lambda": lambda,
        "while": while_,
        "proc-dynamic": proc_dynamic,
        "proc-mixed": proc_mixed,
        "proc-static": proc_static,
        "guarded": guarded,
        "csp": csp,
        "heap": heap,
        "exp": exp,
        "disjunction": disjunction,
        "control": control,
    }
    in_files {
        "pi": pi in "pi.sos",
        "flan": flan in "flan.sos",
        "ml": ml in "ml.sos",
        "cab": cab in "cab.sos" needs "imp",
        "bur": bur in "bur.sos" needs "proc-static",
        "coat": coat in "coat.sos" needs "proc-static",
        "cola": cola in "cola.sos" needs "proc-static",
        "typed-bump": typed_bump in "typed_bump.sos" needs "proc-static",
    }
}
