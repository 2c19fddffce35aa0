//! The Rust for one operation.

use super::body::Body;
use super::scope::{Holding, Scope, variable};
use super::{item, phrase, rust_type};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use sos_front::ast::ident;
use sos_front::typed::Method;
use sos_front::typed::Tree;
use sos_front::typed::Ty;
use sos_front::typed::steps::{Block, Kind, Passing, Place};

/// What an operation's code evaluates to.
#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    One,
    /// An `Option`.
    AtMostOne,
    /// An iterator, which borrows the operands.
    Many,
    /// An iterator over values with their proofs.
    Answers,
}

pub struct Operation {
    pub code: TokenStream,
    pub values: Values,
    pub holding: Holding,
}

impl Body<'_> {
    pub fn operation(&self, place: Place, is_denied: bool, scope: &Scope) -> Operation {
        let Some(op) = self.places.op(place) else { unreachable!("only operations are run") };
        let scope = &scope.keeping(self.fixed_operands(place));
        let (copies, operands) = scope.operands(&op.operands, &|index| self.function.form.consumes(&op.kind, index));
        let (code, values) = match &op.kind {
            Kind::Call(callee) => return self.call(place, *callee, (copies, operands), is_denied, scope),
            Kind::If(then, otherwise) => {
                let ([then, otherwise], condition) =
                    ([then, otherwise].map(|block| self.block(place, block, None, scope)), &operands[0]);
                let label = label(place);
                (quote!(#label: { if *#condition { #then } else { #otherwise } __None }), Values::AtMostOne)
            }
            Kind::Comprehension(element, block) => {
                let (label, list, turn, element) =
                    (label(place), &operands[0], self.block(place, block, Some(*element), scope), variable(*element));
                let code = quote! {
                    let (mut all, cuts) = (__rt::Gathered::new(), cx.cuts);
                    for #element in #list.iter() { if !cx.proceed(depth) { break #label __None; } #turn }
                    (cx.cuts == cuts).then(|| __rt::gathered_list(all))
                };
                (quote!(#label: { #code }), Values::AtMostOne)
            }
            kind => self.builtin(kind, place, &operands),
        };
        let code = self.charged(place, &op.kind, &operands, code);
        let borrows = matches!(op.kind, Kind::ChooseElement) || op.kind == Kind::Lookup && values == Values::AtMostOne;
        let holding = if borrows { scope.borrowed_from(op.operands[0]) } else { Holding::Owned };
        Operation { code: quote!({ #copies #code }), values, holding }
    }

    /// Work in proportion to a collection costs fuel in proportion, so that the limits are still looked at in time.
    fn charged(&self, place: Place, kind: &Kind, operands: &[TokenStream], code: TokenStream) -> TokenStream {
        let ty = |index: usize| self.places.ty(self.places.operands(place)[index]);
        let length = |index: usize| {
            let operand = &operands[index];
            match ty(index) {
                Ty::List(_) | Ty::Set(_) | Ty::Bag(_) | Ty::Map(..) => Some(quote!(#operand.len())),
                Ty::Total(..) => Some(quote!(#operand.set_entries().len())),
                _ => None,
            }
        };
        let lengths: Vec<TokenStream> = match (kind, self.places.ty(place)) {
            (Kind::Flatten | Kind::Collect | Kind::Elements | Kind::Join | Kind::Codes, result)
            | (Kind::RustCode(..), result @ Ty::Text) => {
                let result = rust_type(self.function.model, result);
                return quote!(let value: #result = { #code }; cx.charge(value.len() as u64 / 8); value);
            }
            (Kind::Method(Method::Union), Ty::Set(_)) => {
                let lengths = (0..2).filter_map(length);
                vec![quote!(usize::min(#(#lengths),*))]
            }
            (Kind::Method(Method::Replaced), _) | (Kind::Lookup, _) if matches!(ty(0), Ty::List(_)) => {
                let (whole, index) = (length(0), &operands[1]);
                vec![quote!(#index.to_usize().unwrap_or(0).min(#whole))]
            }
            (Kind::Method(method), _) => {
                method.walks(matches!(ty(0), Ty::List(_))).and_then(length).into_iter().collect()
            }
            (Kind::Free | Kind::Fresh | Kind::Apart, _) => (0..operands.len()).filter_map(length).collect(),
            _ => Vec::new(),
        };
        quote!(#(cx.charge(#lengths as u64 / 8);)* #code)
    }

    fn block(&self, owner: Place, block: &Block, element: Option<Place>, scope: &Scope) -> TokenStream {
        let (label, mut inner) = (label(owner), scope.keeping(scope.held.keys().copied()));
        let give = if element.is_some() { quote!(all.push(value);) } else { quote!(break #label __Some(value);) };
        inner.block = Some((give, quote!(break #label __None;)));
        inner.held.extend(element.map(|element| (element, Holding::Within(owner))));
        self.tree(&Tree::of_block(block), &inner)
    }

    fn call(
        &self,
        place: Place,
        callee: usize,
        (copies, operands): (TokenStream, Vec<TokenStream>),
        is_denied: bool,
        scope: &Scope,
    ) -> Operation {
        let (own, callee) = (self.function, self.function.other(callee));
        let mut code = callee.call(&callee.path("", &self.records(scope)), operands);
        if own.form.needs_share(own.index, callee.index) {
            code = quote!({ let share = cx.open_share(); let result = #code; cx.close_share(share); result });
        }
        if is_denied && callee.plan.reaches.contains(&own.index) {
            let (described, inputs) = (
                item("J", &[callee.index]),
                self.places.operands(place).iter().map(|operand| scope.reference(*operand)),
            );
            code = quote!({ let goal = __rt::goal_key(&#described, &[#(#inputs),*]); cx.negating(goal, |cx| #code) });
        }
        if !scope.remembered.contains(&place) || is_denied {
            let values = if callee.plan.is_deterministic { Values::AtMostOne } else { Values::Answers };
            return Operation { code: quote!({ #copies #code }), values, holding: Holding::Owned };
        }
        if callee.plan.is_deterministic {
            code = quote!({ let result = #code; __rt::Answers::single(result, cx.take_proof()) });
        }
        let cell = format_ident!("remembered{place}");
        Operation {
            code: quote!(#cell.get_or_init(|| { #copies #code }).iter()),
            values: Values::Answers,
            holding: Holding::Within(place),
        }
    }

    /// Rust code as a value of the type that the rule wants.
    fn converted(&self, code: TokenStream, span: Span, ty: &Ty) -> TokenStream {
        let model = self.function.model;
        // These take their type from what is wanted, so a conversion would leave it open.
        let mut words =
            code.clone().into_iter().filter(|token| matches!(token, TokenTree::Ident(_))).map(|word| word.to_string());
        let (first, last) = (words.next().unwrap_or_default(), words.last().unwrap_or_default());
        let is_generic = ["std", "core"].contains(&&*first) || ["sum", "product", "collect", "into"].contains(&&*last);
        match ty {
            _ if is_generic && *ty != Ty::Erased => code,
            Ty::Erased => quote!(__sos::Value::new(#code)),
            Ty::Int | Ty::Text | Ty::Name(_) => quote_spanned!(span=> ::core::convert::From::from(#code)),
            Ty::Sort(sort) if model.sorts[*sort].is_recursive => {
                quote_spanned!(span=> ::core::convert::From::from(#code))
            }
            _ => code,
        }
    }

    fn builtin(&self, kind: &Kind, place: Place, all: &[TokenStream]) -> (TokenStream, Values) {
        use Values::*;
        let (model, ty) = (self.function.model, self.places.ty(place));
        let operand_type = |index: usize| self.places.ty(self.places.operands(place)[index]);
        let (a, b, rest) = (all.first(), all.get(1), all.get(1..).unwrap_or_default());
        match kind {
            Kind::Make(variant) => (self.make(ty, *variant, all), One),
            Kind::Int(digits) => match digits.parse::<i64>() {
                Ok(small) => (quote!(__sos::Int::new(#small)), One),
                Err(_) => (quote!(#digits.parse::<__sos::Int>().ok()), AtMostOne),
            },
            // To intern a name takes a lock.
            Kind::Text(text) if matches!(ty, Ty::Name(_)) => {
                let ty = rust_type(model, ty);
                let known = quote!(static NAME: ::std::sync::OnceLock<#ty> = ::std::sync::OnceLock::new(););
                (quote!(#known *NAME.get_or_init(|| ::core::convert::From::from(#text))), One)
            }
            Kind::Text(text) => (quote!(::core::convert::From::from(#text)), One),
            Kind::Empty => (quote!(::core::default::Default::default()), One),
            Kind::Join => (quote!(#a + #b), One),
            Kind::Arithmetic(operator) => {
                let method = ident(&operator.name());
                (quote!(cx.#method(#a, #b)), AtMostOne)
            }
            Kind::Less => (quote!(*#a < *#b), One),
            Kind::Equal => (quote!(*#a == *#b), One),
            Kind::Not => (quote!(!*#a), One),
            Kind::Lookup => match operand_type(0) {
                Ty::List(_) => (quote!(#b.to_usize().and_then(|index| #a.get(index))), AtMostOne),
                map => (quote!(#a.get(#b)), if matches!(map, Ty::Total(..)) { One } else { AtMostOne }),
            },
            Kind::Method(method) => {
                let name = ident(&method.name());
                (quote!(#a.#name(#(#rest),*)), if method.is_partial() { AtMostOne } else { One })
            }
            Kind::Length => (quote!(__sos::Int::from(#a.len())), One),
            Kind::Elements if matches!(operand_type(0), Ty::Map(..)) => {
                (quote!(#a.iter().map(|(k, v)| (k.clone(), v.clone())).collect()), One)
            }
            Kind::Elements | Kind::Collect => (quote!(#a.iter().cloned().collect()), One),
            Kind::Range { is_inclusive } => (quote!(cx.range(#a, #b, #is_inclusive)), AtMostOne),
            Kind::Substitute(are_lists)
                if are_lists == &[false] && matches!(operand_type(1), Ty::Sort(_)) && !model.holds_maps(ty) =>
            {
                let name = &all[2];
                (quote!(cx.substitute(#a, *#name, #b)), One)
            }
            Kind::Substitute(are_lists) => {
                let methods = are_lists.iter().map(|is_list| ident(if *is_list { "each" } else { "one" }));
                let pairs = rest.chunks(2).map(|pair| quote!(#(#pair),*));
                (quote!(__rt::Replacements::default()#(.#methods(#pairs))*.apply(cx, #a)), AtMostOne)
            }
            Kind::Free => (quote!(__sos::Binding::free_names(#a)), One),
            Kind::Fresh => (quote!(cx.fresh(*#a, &[#(#rest),*])), One),
            Kind::Apart => (quote!(cx.apart(#a, &[#(#rest),*])), One),
            Kind::Rebind(binder) => (quote!(cx.rebound(#a, #binder, #b)), AtMostOne),
            Kind::Show => (quote!(cx.show(#a)), AtMostOne),
            Kind::Character => (quote!(__rt::character(#a)), AtMostOne),
            Kind::Codes => (quote!(__rt::codes(#a)), One),
            Kind::Definitions => (quote!(cx.definitions()), One),
            Kind::Convert => (self.converted(quote!(#a), Span::call_site(), ty), One),
            Kind::RustCall(path, passing) => {
                let path = model.tokens(path);
                let span = path.clone().into_iter().last().map_or(Span::call_site(), |last| last.span());
                let arguments = all.iter().zip(passing).map(|(operand, passing)| match passing {
                    Passing::AsWanted => quote_spanned!(span=> __rt::argument(#operand)),
                    Passing::Literal(word) => quote_spanned!(span=> __rt::literal::<{ #word }, _>(#operand)),
                    Passing::Value | Passing::Reference => operand.clone(),
                });
                (self.converted(quote_spanned!(span=> #path(#(#arguments),*)), span, ty), One)
            }
            Kind::RustCode(code, names) => {
                let code = model.tokens(code);
                // A type error should point at the user's code.
                let span = code.clone().into_iter().next().map_or(Span::call_site(), |first| first.span());
                let (names, value) = (names.iter().map(|name| model.tokens(name)), Ident::new("__value", span));
                let code = self.converted(code.clone(), span, ty);
                (quote!(let (#(mut #names,)*) = (#(#all,)*); let #value = #code; #value), One)
            }
            Kind::ChooseElement => (quote!(#a.iter()), Many),
            Kind::ChooseInteger { is_inclusive } => (quote!(__rt::integers(#a, #b, #is_inclusive)), Many),
            Kind::ChooseSplit => (quote!(__rt::splits(#a)), Many),
            Kind::ChooseInput => match ty {
                Ty::Name(kind) => (quote!(cx.names(#a, #kind, &[#(#rest),*])), Many),
                _ => (quote!(cx.inputs(#a)), Many),
            },
            Kind::NewBindings => (quote!(__rt::Bindings::around(&[#(__sos::Data::to_value(#all)),*])), One),
            Kind::NewUnknown => {
                let Some(Ty::Sort(sort)) = ty.parts().first() else { unreachable!("an unknown has a sort") };
                let unknown = phrase(model, *sort, model.sorts[*sort].variants().len() - 1, &[quote!(number)]);
                (quote!(let (number, bindings) = #a.fresh(); (#unknown, bindings)), One)
            }
            Kind::Unify => (quote!(#a.unify(cx, #(#rest),*)), AtMostOne),
            Kind::Unchanged => (quote!(#a.is_unchanged_in(cx, #b).then_some(())), AtMostOne),
            Kind::Unknowns => (quote!(__rt::Bindings::unknowns(#a)), One),
            Kind::Instantiate => (quote!(#a.instantiate(#(#rest),*)), One),
            Kind::Flatten => (quote!(#a.iter().flat_map(|part| part.iter().cloned()).collect()), One),
            Kind::DecideMember => (quote!(#a.decide_member(cx, #(#rest),*)), AtMostOne),
            Kind::Ground => (quote!(cx.cut_if_open(#a).then_some(())), AtMostOne),
            Kind::Offer => (quote!(__rt::offered(#a, #b)), One),
            Kind::Resolve => (quote!(#a.resolve(#b)), One),
            Kind::Solved => (quote!(#a.solved(cx, #b)), AtMostOne),
            Kind::DecideEqual => (quote!(#a.decide_equal(cx, #(#rest),*)), AtMostOne),
            Kind::Call(_) | Kind::If(..) | Kind::Comprehension(..) => unreachable!("these are not built in"),
        }
    }

    fn make(&self, ty: &Ty, variant: usize, fields: &[TokenStream]) -> TokenStream {
        let named = rust_type(self.function.model, ty);
        match (ty, variant) {
            (Ty::Sort(sort), _) => phrase(self.function.model, *sort, variant, fields),
            (Ty::Bool, _) => quote!(#variant == 1),
            (Ty::Option(_), 0) => quote!(__None),
            (Ty::Option(_), _) => quote!(__Some(#(#fields)*)),
            (Ty::List(_), 0) => quote!(<#named>::new()),
            (Ty::List(_), _) => quote!(<#named>::cons(#(#fields),*)),
            _ => quote!((#(#fields,)*)),
        }
    }
}

fn label(place: Place) -> syn::Lifetime {
    syn::Lifetime::new(&format!("'block{place}"), Span::call_site())
}
