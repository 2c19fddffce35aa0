//! The compiler behind `sos::language!`: parse, merge the layers of an extension, check, lower, plan, emit.

mod ast;
mod check;
mod emit;
mod errors;
mod lower;
mod merge;
mod model;
mod parse;
mod plan;
#[cfg(test)]
mod tests;

use errors::Errors;
use proc_macro2::TokenStream;

/// Called by `sos::language!` with the path of the runtime, then each layer of the definition in braces.
#[proc_macro]
pub fn language(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into()).into()
}

fn expand(input: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let invocation = match parse::invocation(input) {
        Ok(invocation) => invocation,
        Err(error) => return error.into_compile_error(),
    };
    if let Some(request) = emit::request_base(&invocation) {
        return request;
    }
    let (model, plans) = compile(&invocation, &mut errors);
    let (module, errors) =
        (emit::module(&invocation, &model, &plans), errors.into_iter().map(syn::Error::into_compile_error));
    quote::quote!(#(#errors)* #module)
}

/// A faulty definition gives a model without rules, so that rustc does not go on to report each use of the module.
fn compile(invocation: &ast::Invocation, errors: &mut Errors) -> (model::Model, Vec<plan::Plan>) {
    let layers: Vec<_> = invocation.layers.iter().map(|layer| parse::items(layer.body.clone(), errors)).collect();
    // An item that did not parse would be reported again wherever it is used.
    let (is_whole, unheard) = (!errors.lost_an_item, &mut Errors::default());
    let reported = if is_whole { &mut *errors } else { &mut *unheard };
    let mut items = merge::layers(layers, reported);
    check::add_switches(&invocation.own().attributes, &mut items, reported);
    let mut model = check::model(&items, reported);
    let mut lowered = lower::judgments(&mut model, reported);
    if !errors.is_empty() {
        model = check::model(&items, unheard).into_stub(is_whole);
        lowered = lower::judgments(&mut model, unheard);
    }
    let plans = plan::judgments(&model, lowered);
    (model, plans)
}
