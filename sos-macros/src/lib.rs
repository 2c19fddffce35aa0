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
    match compile(&invocation, &mut errors) {
        Some((model, plans)) => emit::module(&invocation, &model, &plans),
        None => emit::failed_module(&invocation, errors),
    }
}

fn compile(invocation: &ast::Invocation, errors: &mut Errors) -> Option<(model::Model, Vec<plan::Plan>)> {
    let layers: Vec<_> = invocation.layers.iter().map(|layer| parse::items(layer.body.clone(), errors)).collect();
    // An item that did not parse would be reported again wherever it is used.
    if errors.lost_an_item {
        return None;
    }
    let items = merge::layers(layers, errors);
    let mut model = check::model(&items, errors);
    let lowered = lower::judgments(&mut model, errors);
    errors.is_empty().then(|| plan::judgments(&model, lowered)).map(|plans| (model, plans))
}
