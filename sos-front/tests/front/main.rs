//! The front end's messages and plans.

mod laws;
mod messages;
mod plans;
mod properties;

use proc_macro2::Span;
use sos_front::Target;

const GRAMMAR: &str = r#"
    sort Expr { Num(n: Int) = "{n}", Var(x: Name) = "{x}", Add(a: Expr, b: Expr) = "{a} + {b}" }
    subset Value of Expr { Num(_) }
"#;

/// The plan of a language with [`GRAMMAR`] and these items, and each mistake as the text it points at and its message.
fn compile(items: &str) -> (String, Vec<(String, String)>) {
    let layer = sos_front::layer(format!("mod test; {GRAMMAR} {items}").parse().unwrap(), Span::call_site()).unwrap();
    let compiled = sos_front::compile(&[layer], Target::Rust);
    let mistake = |error: &syn::Error| (error.span().source_text().unwrap_or_default(), error.to_string());
    (sos_front::dump(&compiled.model, &compiled.form), compiled.mistakes.iter().map(mistake).collect())
}
