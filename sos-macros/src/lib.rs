//! The macro behind `sos::language!`. The front end checks a definition, and this crate emits Rust for it.

#[cfg(test)]
mod damage;
mod emit;
mod invocation;

use invocation::Request;
use proc_macro2::TokenStream;
use quote::quote;
use sos_front::Target;

/// Called with the path of the runtime in brackets, then each layer of a definition in braces, then perhaps a file.
#[proc_macro]
pub fn language(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into()).into()
}

fn expand(input: TokenStream) -> TokenStream {
    let request = match Request::parse(input) {
        Ok(request) => request,
        Err(error) => return error.into_compile_error(),
    };
    let (invocation, paths) = match request.read() {
        Ok(read) => read,
        Err(error) => return request.report(vec![error]),
    };
    if let Some(call) = request.ask_for_base(&invocation) {
        return call;
    }
    let compiled = sos_front::compile(&invocation.layers, Target::Rust);
    let module = emit::module(&invocation, &compiled.model, &compiled.form);
    let mistakes = request.report(compiled.mistakes);
    // Including a file is what makes Cargo watch it.
    quote!(#(const _: &[u8] = ::core::include_bytes!(#paths);)* #mistakes #module)
}
