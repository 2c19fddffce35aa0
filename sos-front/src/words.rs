//! What the spelling of an identifier says.

use proc_macro2::Ident;
use syn::ext::IdentExt;

/// The identifier without its `r#`.
pub fn text(name: &Ident) -> String {
    name.unraw().to_string()
}

/// What the command line calls a language whose module has this name.
pub fn language_name(module: &Ident) -> String {
    text(module).trim_end_matches('_').replace('_', "-")
}

/// What the command line calls a semantics.
pub fn semantics_name(name: &Ident) -> String {
    text(name).replace('_', "-")
}

/// `x`, `s1`, `Γ`, `M` and `P2` can be metavariables; `Skip` and `MAX` cannot.
pub fn looks_like_metavariable(name: &Ident) -> bool {
    let text = name.to_string();
    !text.starts_with(|first: char| first.is_ascii_uppercase())
        || text.chars().filter(|letter| letter.is_alphabetic()).count() == 1
}

/// Whether the front end made this metavariable up, so that it is never shown.
pub fn is_generated(metavariable: &str) -> bool {
    metavariable.starts_with("__")
}

/// `IfTrue` as `if_true`.
pub fn snake_case(name: &str) -> String {
    let mut result = String::new();
    for (previous, letter) in [None].into_iter().chain(name.chars().map(Some)).zip(name.chars()) {
        if letter.is_uppercase() && previous.is_some_and(|previous| previous.is_lowercase() || previous.is_numeric()) {
            result.push('_');
        }
        result.extend(letter.to_lowercase());
    }
    result
}
