//! Mistakes in a definition, collected so that all are reported together.

use proc_macro2::{Ident, Span};
use std::collections::HashSet;
use std::fmt::Display;

#[derive(Default)]
pub struct Errors {
    all: Vec<syn::Error>,
    seen: HashSet<String>,
    pub lost_an_item: bool,
    /// An equation did not parse, so it is not known which cases are covered.
    pub lost_an_equation: bool,
}

impl Errors {
    pub fn at(&mut self, span: Span, message: impl Display) {
        self.push(syn::Error::new(span, message));
    }

    /// Rules are lowered more than once (for each repetition, each direction), but a mistake is one mistake.
    pub fn push(&mut self, error: syn::Error) {
        if self.seen.insert(format!("{:?} {error}", error.span())) {
            self.all.push(error);
        }
    }

    /// Reports what only a compiled definition can have. `what` says what that is.
    pub fn needs_rust(&mut self, span: Span, what: impl Display) {
        let advice = "a loaded definition cannot hold Rust, but one that `sos::language_file!` compiles can";
        self.at(span, format!("{what}; {advice}"));
    }

    pub fn unknown(&mut self, what: &str, name: &Ident, known: impl IntoIterator<Item = impl Display>) {
        self.at(name.span(), format!("unknown {what} `{name}`{}", suggestion(name, known)));
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn into_mistakes(self) -> Vec<syn::Error> {
        self.all
    }
}

/// "; did you mean ..?", or nothing if no known name is close.
pub fn suggestion(name: &Ident, known: impl IntoIterator<Item = impl Display>) -> String {
    let name = name.to_string();
    let distance = |other: &String| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
    let nearest = known.into_iter().map(|other| other.to_string()).filter(|other| *other != name).min_by_key(distance);
    let is_close = |other: &String| distance(other) <= name.chars().count().div_ceil(3) && name.chars().count() > 1;
    nearest.filter(is_close).map_or(String::new(), |other| format!("; did you mean `{other}`?"))
}

/// "1 field", "2 fields".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}
