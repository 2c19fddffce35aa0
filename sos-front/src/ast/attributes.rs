//! Reading attributes.

use super::Attributes;
use crate::errors::Errors;
use proc_macro2::Ident;
use syn::Token;
use syn::parse::{Parse, Parser};
use syn::punctuated::Punctuated;

impl Attributes {
    pub fn has(&self, name: &str) -> bool {
        self.others.iter().any(|(found, _)| found == name)
    }

    /// The name and the arguments of each attribute with this name.
    pub fn arguments<T: Parse>(&self, name: &str, errors: &mut Errors) -> Vec<(&Ident, Vec<T>)> {
        let named = self.others.iter().filter(|(found, _)| found == name);
        let parsed = named.filter_map(|(found, tokens)| {
            match Punctuated::<T, Token![,]>::parse_terminated.parse2(tokens.clone()) {
                Ok(arguments) => Some((found, arguments.into_iter().collect())),
                Err(error) => {
                    errors.push(error);
                    None
                }
            }
        });
        parsed.collect()
    }

    pub fn allow_only(&self, allowed: &[&str], errors: &mut Errors) {
        for (name, _) in self.others.iter().filter(|(name, _)| allowed.iter().all(|known| name != known)) {
            let hint = if allowed.is_empty() { "none".to_owned() } else { allowed.join(", ") };
            errors.at(name.span(), format!("unknown attribute `{name}`; here there can be {hint}"));
        }
    }
}
