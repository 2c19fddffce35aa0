//! The compiler behind `sos::language!`.

/// Called by `sos::language!`.
#[proc_macro]
pub fn language(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    input
}
