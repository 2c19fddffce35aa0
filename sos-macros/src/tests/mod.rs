//! The compiler as ordinary code: its messages, its plans, and its behaviour on damaged input.

mod damage;
mod laws;
mod messages;
mod plans;

use crate::errors::Errors;
use proc_macro2::TokenStream;

const GRAMMAR: &str = r#"
    sort Expr { Num(n: Int) = "{n}", Var(x: Name) = "{x}", Add(a: Expr, b: Expr) = "{a} + {b}" }
    subset Value of Expr { Num(_) }
"#;

/// The input of the compiler for a language with [`GRAMMAR`] and these items.
fn invocation(items: &str) -> TokenStream {
    format!("[sos] {{ mod test; {GRAMMAR} {items} }}").parse().unwrap()
}

/// The plan, and each mistake as the text it points at and its message.
fn compile(items: &str) -> (String, Vec<(String, String)>) {
    let mut errors = Errors::default();
    let (model, plans) = crate::compile(&crate::parse::invocation(invocation(items)).unwrap(), &mut errors);
    assert!(!crate::expand(invocation(items)).is_empty());
    let mistake = |error: syn::Error| (error.span().source_text().unwrap_or_default(), error.to_string());
    (crate::plan::dump(&model, &plans), errors.into_iter().map(mistake).collect())
}
