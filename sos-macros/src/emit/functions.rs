//! The Rust functions of a judgment: the ways in, around the body that its tree becomes.

use super::body::Body;
use super::scope::variable;
use super::{item, numbered, optional, rust_type};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use sos_front::model::Model;
use sos_front::typed::{self, Plan, Tree, TypedForm};
use sos_front::typed::{Origin, Ty};

pub fn all(model: &Model, form: &TypedForm) -> TokenStream {
    (0..form.judgments.len()).map(|index| Function::new(model, form, index).definition()).collect()
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub model: &'a Model,
    pub form: &'a TypedForm,
    pub index: usize,
    pub typed: &'a typed::Judgment,
    pub plan: &'a Plan,
}

impl<'a> Function<'a> {
    pub fn new(model: &'a Model, form: &'a TypedForm, index: usize) -> Self {
        Function { model, form, index, typed: &form.judgments[index], plan: &form.judgments[index].plan }
    }

    pub fn other(&self, index: usize) -> Self {
        Function::new(self.model, self.form, index)
    }

    pub fn is_recorded(&self) -> bool {
        self.typed.is_recorded
    }

    pub fn is_recursive(&self) -> bool {
        self.form.is_recursive(self.index)
    }

    fn name(&self, suffix: &str) -> Ident {
        format_ident!("{}{suffix}", item("j", &[self.index]))
    }

    /// One of its functions, recording if `records` does.
    pub fn path(&self, suffix: &str, records: &TokenStream) -> TokenStream {
        let name = self.name(suffix);
        if self.is_recorded() { quote!(#name::<#records>) } else { quote!(#name) }
    }

    pub fn own_path(&self, suffix: &str) -> TokenStream {
        self.path(suffix, &quote!(__R))
    }

    fn parameter_types(&self) -> Vec<TokenStream> {
        self.typed.parameters.iter().map(|ty| rust_type(self.model, ty)).collect()
    }

    /// The type at which a parameter is passed.
    pub fn parameter(&self, index: usize) -> TokenStream {
        let ty = rust_type(self.model, &self.typed.parameters[index]);
        match self.plan.owned[index] {
            true if self.state() == Some(index) => quote!(&mut #ty),
            true => ty,
            false => quote!(&#ty),
        }
    }

    pub fn names(&self) -> Vec<Ident> {
        (0..self.plan.owned.len()).map(variable).collect()
    }

    /// The arguments of a call, given variables that own their values.
    pub fn arguments(&self, names: &[Ident]) -> TokenStream {
        names
            .iter()
            .zip(&self.plan.owned)
            .map(|(name, is_owned)| if *is_owned { quote!(#name,) } else { quote!(&#name,) })
            .collect()
    }

    /// References to the parameters.
    pub fn references(&self) -> Vec<TokenStream> {
        let reference = |(index, name): (usize, Ident)| match self.plan.owned[index] {
            true if self.state() == Some(index) => quote!(&*#name),
            true => quote!(&#name),
            false => quote!(#name),
        };
        self.names().into_iter().enumerate().map(reference).collect()
    }

    fn output(&self) -> TokenStream {
        rust_type(self.model, &Ty::bundle(self.typed.results.clone()))
    }

    pub fn returned(&self) -> TokenStream {
        let output = if self.state().is_some() { quote!(()) } else { self.output() };
        if self.plan.is_deterministic { quote!(__Option<#output>) } else { quote!(__rt::Answers<#output>) }
    }

    /// The enum of the goals that its group jumps to.
    fn goals(&self) -> TokenStream {
        self.plan.group.first().map_or(quote!(()), |first| item("G", &[*first]).into_token_stream())
    }

    /// The goal with these owned arguments, as an expression or a pattern.
    pub fn goal(&self, arguments: &[impl quote::ToTokens]) -> TokenStream {
        let (goals, variant) = (self.goals(), item("J", &[self.index]));
        quote!(#goals::#variant(#(#arguments),*))
    }

    /// The goal as it now stands in the parameters.
    pub fn current_goal(&self) -> TokenStream {
        self.goal(
            &self
                .references()
                .iter()
                .map(|parameter| quote!(::core::clone::Clone::clone(#parameter)))
                .collect::<Vec<_>>(),
        )
    }

    pub fn signature(&self, suffix: &str, more: TokenStream) -> TokenStream {
        let (name, names, generics) =
            (self.name(suffix), self.names(), self.is_recorded().then(|| quote!(<const __R: bool>)));
        let types = (0..names.len()).map(|index| self.parameter(index));
        quote!(fn #name #generics(cx: &mut __rt::Cx, depth: u32, #(#names: #types,)* #more))
    }

    /// Whether some jump of its group must carry its arguments away.
    pub fn bounces(&self) -> bool {
        let jumps_away = |member: &usize| {
            let is_away = |node: &&Tree| matches!(node, Tree::Jump(_, call) if self.form.jumps_away(*member, *call));
            self.other(*member).plan.tree.nodes().iter().any(is_away)
        };
        self.plan.is_deterministic && self.plan.group.iter().any(jumps_away)
    }

    fn definition(&self) -> TokenStream {
        let (returned, names, inlined) = (self.returned(), self.names(), self.front());
        let entry = if inlined.is_some() { "_rest" } else { "" };
        let (signature, pause) = (self.signature(entry, quote!()), self.own_path("_pause"));
        let tick = self
            .is_recursive()
            .then(|| quote!(if cx.tick() { return #pause(cx, depth, #(#names),*); } let depth = depth + 1;));
        let inline = (!self.is_recursive() && self.typed.origin != Origin::Declared)
            .then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
        let (work, body) = if self.plan.is_deterministic { self.direct() } else { self.searching() };
        let (pause, group) = (self.is_recursive().then(|| self.pause(entry)), self.group());
        let steps = super::steps::resuming(*self);
        quote!(#inlined #inline #signature -> #returned { #tick #work } #body #pause #group #steps)
    }

    /// The work of the entry, and the separate body if there is one.
    fn direct(&self) -> (TokenStream, TokenStream) {
        let code = Body::new(*self).direct();
        if !self.bounces() {
            return (code, TokenStream::new());
        }
        let (body, names, goals, returned) = (self.own_path("_body"), self.names(), self.goals(), self.returned());
        let signature = self.signature("_body", quote!(next: __rt::Next<'_, #goals>));
        (quote!(#body(cx, depth, #(#names,)* __None)), quote!(#signature -> #returned { #code }))
    }

    /// The function that solves any goal of its group.
    pub fn dispatch(&self) -> TokenStream {
        self.other(self.plan.group[0]).own_path("_dispatch")
    }

    fn searching(&self) -> (TokenStream, TokenStream) {
        let (body, names, goals, output) = (self.own_path("_body"), self.names(), self.goals(), self.output());
        let follow = self.plan.group.first().map(|first| self.other(*first).own_path("_dispatch"));
        let solve = |arguments: TokenStream| {
            let follow = follow.iter();
            quote!({
                let mut sink = __rt::Sink::default();
                #body(cx, depth, #arguments &mut sink);
                #(if !sink.jumps.is_empty() { __rt::search(cx, depth, &mut sink, #follow); })*
                sink.answers
            })
        };
        let (described, references) = (item("J", &[self.index]), self.references());
        let (number, records) = (2 * self.index, if self.is_recorded() { quote!(__R) } else { quote!(false) });
        let (plain, from_table) = (solve(quote!(#(#names,)*)), solve(self.arguments(&names)));
        let goal = quote!((#(::core::clone::Clone::clone(#references),)*));
        let tabled =
            quote!(__rt::tabled(cx, &#described, #number + #records as usize, #goal, |cx, (#(#names,)*)| #from_table));
        let answers = if self.typed.is_tabled {
            tabled
        } else if self.form.may_be_tabled(self.index) {
            quote!(if cx.tables_all() { #tabled } else { #plain })
        } else {
            plain
        };
        let (signature, code) =
            (self.signature("_body", quote!(sink: &mut __rt::Sink<#goals, #output>)), Body::new(*self).searching());
        let shared = quote!(let share = cx.open_share(); let answers = #answers; cx.close_share(share); answers);
        (if self.typed.only_forwards() { answers } else { shared }, quote!(#signature { #code }))
    }

    fn pause(&self, entry: &str) -> TokenStream {
        let (signature, returned, again, names) =
            (self.signature("_pause", quote!()), self.returned(), self.own_path(entry), self.names());
        let (described, references) = (item("J", &[self.index]), self.references());
        // What steps on where it stands may meet its own goal again, without any configuration coming back.
        let goal = match self.plan.is_deterministic && self.plan.resumption.is_none() {
            true => quote!(cx.sample(depth, &#described, &[#(#references),*])),
            false => quote!(__None),
        };
        quote! {
            #[cold]
            #[inline(never)]
            #signature -> #returned { let goal = #goal; cx.pause(depth, goal, move |cx| #again(cx, depth, #(#names),*)) }
        }
    }

    /// The enum of its group's goals and the function that solves any of them, if it is the group's first.
    fn group(&self) -> Option<TokenStream> {
        self.plan.group.first().filter(|first| **first == self.index)?;
        let members = || self.plan.group.iter().map(|member| self.other(*member));
        let variants = members()
            .map(|member| (item("J", &[member.index]), member.parameter_types()))
            .map(|(name, types)| quote!(#name(#(#types),*)));
        let (goals, output, name, generics) = (
            self.goals(),
            self.output(),
            self.name("_dispatch"),
            self.is_recorded().then(|| quote!(<const __R: bool>)),
        );
        let (more, sink, returned) = match self.plan.is_deterministic {
            true => (quote!(next: __rt::Next<'_, #goals>), quote!(next), quote!(__Option<#output>)),
            false => (quote!(sink: &mut __rt::Sink<#goals, #output>), quote!(sink), quote!(())),
        };
        let arms = members().map(|member| {
            let (pattern, body, arguments) =
                (member.goal(&member.names()), member.own_path("_body"), member.arguments(&member.names()));
            quote!(#pattern => #body(cx, depth, #arguments #sink))
        });
        let dispatch = (!self.plan.is_deterministic || self.bounces())
            .then(|| quote!(#[inline] fn #name #generics(cx: &mut __rt::Cx, depth: u32, goal: #goals, #more) -> #returned { match goal { #(#arms),* } }));
        Some(quote! {
            #[derive(::core::clone::Clone, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
            enum #goals { #(#variants),* }
            #dispatch
        })
    }
}

/// The way into a judgment from outside the rules.
pub fn native(model: &Model, form: &TypedForm, index: usize) -> TokenStream {
    let (function, judgment) = (Function::new(model, form, index), &model.judgments[index]);
    let (searches, unifies, is_tabled) = (form.searches(index), model.unifies(judgment), judgment.is_tabled);
    let solve = (judgment.origin != Origin::Helper).then(|| {
        let (names, inputs) = (function.names(), numbered("input", judgment.inputs.len()));
        let hidden = [(model.takes_offer(judgment), quote!(__None)), (unifies, quote!(__rt::Bindings::around(inputs)))];
        let values = inputs
            .iter()
            .map(|input| quote!(#input.get()?))
            .chain(hidden.into_iter().filter(|entry| entry.0).map(|entry| entry.1));
        let (types, arguments) = (function.parameter_types(), function.arguments(&names));
        let [on, off] = [quote!(true), quote!(false)].map(|records| function.path("", &records));
        let call = if function.is_recorded() { quote!((if records { #on } else { #off })) } else { off };
        let answers = if function.plan.is_deterministic { quote!(cx.erased(result)) } else { quote!(result.erased()) };
        quote!(&|cx: &mut __rt::Cx, inputs: &[__sos::Value], records: bool| {
            let [#(#inputs),*] = inputs else { return __None };
            #(let #names: #types = #values;)*
            let result = #call(cx, 0, #arguments);
            __Some(#answers)
        })
    });
    let solve = optional(solve);
    quote!(__d::Code(&__rt::Native { solve: #solve, searches: #searches, unifies: #unifies, is_tabled: #is_tabled }))
}
