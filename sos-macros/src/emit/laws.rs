//! The static description of the laws.

use super::description::same_variant;
use super::rules::{premises, written};
use super::{item, optional};
use proc_macro2::TokenStream;
use quote::quote;
use sos_front::ast::ident;
use sos_front::model::Model;
use sos_front::model::{Law, Laws};
use sos_front::printed;
use sos_front::words::text;

pub fn laws(model: &Model, laws: &Laws) -> TokenStream {
    let (semantics, observation) = (item("M", &[laws.semantics]), same_variant(laws.observation));
    let hidden = laws.hidden.iter().map(|&(sort, index)| item("C", &[sort, index]));
    let exceptions = laws.exceptions.iter().map(|&[sort, index, field]| {
        let constructor = item("C", &[sort, index]);
        quote!((&#constructor, #field))
    });
    let equations = laws.equations.iter().map(|equation| law(model, equation));
    let players = laws.players.iter().map(|player| {
        let (role, arity) = (ident(&player.role), player.operands.len());
        let constructor = item("C", &[player.sort, player.variant]);
        quote!(__d::Player { role: __d::Operation::#role, constructor: &#constructor, arity: #arity })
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
    let [left, right] = [&law.written.left, &law.written.right].map(written);
    let computation = optional(law.computation.map(|index| item("J", &[index])).map(|judgment| quote!(&#judgment)));
    let conditions = premises(&printed::premises(model, &law.written.conditions));
    quote! {
        __d::Law {
            name: #name, doc: #doc, sort: &#sort, left: #left, right: #right, conditions: #conditions,
            computation: #computation,
        }
    }
}
