//! The description of the properties, and the macro that makes tests of them.

use super::description::{field, reference, references};
use super::{exported_macro, item, optional};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use sos_front::ast::Layer;
use sos_front::model::{Claim, Model, Property};
use sos_front::words::text;

pub fn described(model: &Model) -> TokenStream {
    let properties = model.properties.iter().map(property);
    quote!(&[#(#properties),*])
}

fn property(property: &Property) -> TokenStream {
    let Property { doc, closed, refuted, .. } = property;
    let (name, inputs, claim) = (text(&property.name), property.inputs.iter().map(field), claim(&property.claim));
    let without = property.without.iter().map(|(sort, index)| item("C", &[*sort, *index]));
    let hypotheses = optional(property.hypotheses.map(|index| reference("J", index)));
    quote! {
        __d::Property {
            name: #name, doc: #doc, inputs: &[#(#inputs),*], closed: #closed, refuted: #refuted,
            without: &[#(&#without),*], hypotheses: #hypotheses, claim: __d::Claim::#claim,
        }
    }
}

fn claim(claim: &Claim) -> TokenStream {
    let with = |variant: TokenStream, subject: TokenStream| quote!(#variant(#subject));
    match claim {
        Claim::Rule { violation, attempt } => {
            let (violation, attempt) = (reference("J", *violation), reference("J", *attempt));
            quote!(Rule { violation: #violation, attempt: #attempt })
        }
        Claim::Agree(all, on) => {
            let (all, on) = (references("M", all.iter().copied()), optional(on.map(|index| reference("J", index))));
            quote!(Agree { semantics: #all, on: #on })
        }
        Claim::Progress(semantics, unless) => {
            let semantics = reference("M", *semantics);
            quote!(Progress { semantics: #semantics, unless: &[#(#unless),*] })
        }
        Claim::Functional(judgment) => with(quote!(Functional), reference("J", *judgment)),
        Claim::Deterministic(semantics) => with(quote!(Deterministic), reference("M", *semantics)),
        Claim::Confluent(semantics) => with(quote!(Confluent), reference("M", *semantics)),
        Claim::Preservation(semantics) => with(quote!(Preservation), reference("M", *semantics)),
    }
}

/// `property_tests!` hands this macro the expression for a checker, since only here are the names known.
pub fn tests(own: &Layer, model: &Model) -> TokenStream {
    let names: Vec<String> = model.properties.iter().map(|property| text(&property.name)).collect();
    let tests = names.iter().map(|name| format_ident!("{}_{name}", text(&own.name).trim_end_matches('_')));
    exported_macro(
        own,
        "__property_tests",
        quote!(($checker:expr) => { #(#[test] fn #tests() { $checker.assert(#names); })* };),
    )
}
