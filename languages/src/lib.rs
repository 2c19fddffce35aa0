//! The textbook languages that ship with sos, written with the public macro and nothing else.
//!
//! Each has a Cargo feature of the same name, and `all` turns on every one.
// Rules use Greek letters beside Latin ones.
#![allow(confusable_idents, mixed_script_confusables)]

/// Exports the language of each file whose feature is on, and lists them.
macro_rules! catalogue {
    ($($feature:literal: $module:ident),* $(,)?) => {
        #[path = "."]
        mod files {
            $(#[cfg(feature = $feature)] pub mod $module;)*
        }
        $(#[cfg(feature = $feature)] #[doc(inline)] pub use files::$module::$module;)*

        /// The languages whose features are on.
        pub static ALL: &[&sos_core::Language] = &[$(#[cfg(feature = $feature)] &$module::LANGUAGE),*];
    };
}

catalogue! {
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
