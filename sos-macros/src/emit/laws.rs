//! The static description of the laws.

use super::description::text;
use super::rules::{expr, premises};
use super::{item, optional};
use crate::check::laws::{Law, Laws};
use crate::model::Model;
use proc_macro2::TokenStream;
use quote::quote;

pub fn laws(model: &Model, laws: &Laws) -> TokenStream {
    let (semantics, observation) = (item("M", &[laws.semantics]), &laws.observation);
    let hidden = laws.hidden.iter().map(|&(sort, index)| item("C", &[sort, index]));
    let exceptions = laws.exceptions.iter().map(|&[sort, index, field]| {
        let constructor = item("C", &[sort, index]);
        quote!((&#constructor, #field))
    });
    let equations = laws.equations.iter().map(|equation| law(model, equation));
    let players = laws.players.iter().map(|player| {
        let (role, pattern, operands) = (&player.role, expr(&player.pattern), player.operands.iter().map(text));
        quote!(__d::Player { role: __d::Operation::#role, pattern: #pattern, operands: &[#(#operands),*] })
    });
    quote! {
        &__d::Laws {
            semantics: &#semantics, observation: __d::Observation::#observation, hidden: &[#(&#hidden),*],
            exceptions: &[#(#exceptions),*], equations: &[#(#equations),*], players: &[#(#players),*],
        }
    }
}

fn law(model: &Model, law: &Law) -> TokenStream {
    let (name, doc, sort) = (text(&law.written.name), &law.written.doc, item("S", &[law.sort]));
    let [left, right, template] = [&law.written.left, &law.written.right, &law.template].map(expr);
    let computation = optional(law.computation.map(|index| item("J", &[index])).map(|judgment| quote!(&#judgment)));
    let (conditions, computed) = (premises(model, &law.written.conditions), law.computed.iter().map(text));
    quote! {
        __d::Law {
            name: #name, doc: #doc, sort: &#sort, left: #left, right: #right, conditions: #conditions,
            template: #template, computation: #computation, computed: &[#(#computed),*],
        }
    }
}
