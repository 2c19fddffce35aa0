//! The loops of a small-step run: the one over whole configurations, and those that go on stepping a subterm.

use super::body::Body;
use super::functions::Function;
use super::rust_type;
use super::scope::{Scope, variable};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use sos_front::model::{Model, Semantics};
use sos_front::typed::steps::{Place, Variants};
use sos_front::typed::{Resumption, Slot, Tree, Ty, TypedForm};

/// The typed loop of a step relation, which goes on while there is no choice.
pub fn typed_loop(model: &Model, form: &TypedForm, semantics: &Semantics) -> Option<TokenStream> {
    let (step, finish) = (Function::new(model, form, semantics.step?), Function::new(model, form, semantics.finish));
    let (stepper, judgment, off) = (step.plan.stepper?, &model.judgments[step.index], quote!(false));
    let (argument, offer) = (step.arguments(&[variable(0)]), step.typed.takes_offer.then(|| quote!(&__None)));
    let [mut as_written, mut shortcut] = [step, step.other(stepper.judgment)].map(|function| {
        let path = function.path("", &off);
        quote!(#path(cx, 0, #argument #offer))
    });
    let is_whole = form.is_whole_loop(step.index, finish.index);
    if !is_whole {
        let answer = if step.plan.is_deterministic { as_written } else { quote!(#as_written.sole()) };
        as_written = quote!(#answer.filter(|_| cx.is_undisturbed()));
    }
    if let Some(label) = &judgment.label {
        let is_heard = is_among(step, label, &model.heard_labels(label), quote!(&label));
        as_written.extend(quote!(.and_then(__rt::unheard)));
        shortcut.extend(quote!(.and_then(|(label, target)| (!#is_heard || cx.hears(&label)).then_some(target))));
    }
    let (configuration, finish) = (rust_type(model, &judgment.output()), finish.path("", &off));
    let is_final = if semantics.final_when_irreducible { off } else { quote!(#finish(cx, 0, p0).is_some()) };
    let keeps = stepper.keeps || is_whole && semantics.final_when_irreducible;
    Some(quote!(__d::Code(&__rt::TypedLoop {
        is_whole: #is_whole,
        run: &|cx, start, leave| __rt::typed_loop::<#configuration>(
            cx, start, leave, __rt::Relation { is_whole: #is_whole, keeps: #keeps },
            |cx, p0| #is_final, |cx, p0| #shortcut, &|cx, p0| #as_written,
        ),
    })))
}

/// Whether the value behind a reference is one of these variants.
fn is_among(function: Function<'_>, ty: &Ty, variants: &Variants, value: TokenStream) -> TokenStream {
    let (model, body) = (function.model, Body::new(function));
    let value = match ty {
        Ty::Sort(sort) if model.sorts[*sort].is_recursive => quote!(&**#value),
        Ty::List(_) => quote!((#value).split_first()),
        _ => value,
    };
    let pattern = |variant: &usize| body.pattern(ty, *variant, &vec![quote!(_); model.field_types(ty, *variant).len()]);
    let patterns = variants.iter().map(pattern);
    quote!((match #value { #(#patterns => true,)* _ => false }))
}

impl Body<'_> {
    /// The operands of a call that refocuses which are the same for each of its steps.
    pub fn fixed_operands(&self, call: Place) -> Vec<Place> {
        let resumption =
            self.places.callee(call).and_then(|callee| self.function.other(callee).plan.resumption.as_ref());
        let is_fixed = |(index, _): &(usize, &Place)| resumption.is_some_and(|it| !it.result.binds(*index));
        self.places.operands(call).iter().enumerate().filter(is_fixed).map(|(_, operand)| *operand).collect()
    }

    /// For a call that refocuses, what takes the steps after `result`. A function around both would copy each result.
    pub fn resumed(&self, call: Place, scope: &Scope) -> Option<TokenStream> {
        let callee = Some(self.function.other(self.places.callee(call)?)).filter(|it| it.plan.resumption.is_some())?;
        let [may_step, resume] = ["_may_step", "_resume"].map(|suffix| callee.path(suffix, &quote!(false)));
        let fixed = self.fixed_operands(call).into_iter().map(|operand| scope.reference(operand));
        Some(quote!(if #may_step(&result) { #resume(cx, depth, #(#fixed,)* &mut result); }))
    }

    /// Counts a step of an unfolded tree, and goes on to the next if the run may.
    pub fn counted(&self, heard: Option<&(Place, Variants)>, then: &Tree, scope: &Scope) -> TokenStream {
        let heard = heard.map_or(quote!(__None), |(label, variants)| {
            let (ty, label) = (self.places.ty(*label), scope.reference(*label));
            let is_heard = is_among(self.function, ty, variants, label.clone());
            quote!(#is_heard.then_some(#label as &dyn __sos::Data))
        });
        if self.function.plan.resumption.as_ref().is_some_and(|resumption| resumption.keeps) {
            let then = self.tree(then, scope);
            return quote! {
                let mark = cx.mark();
                if cx.steps_on(depth, #heard) { { #then } if !cx.takes_back(&mark) { return __None; } }
            };
        }
        let then = self.tree(then, &Scope { live: scope.iterated.clone(), ..scope.clone() });
        quote!(if cx.steps_on(depth, #heard) { { #then } return __None; })
    }
}

/// How a result is taken apart for the next goal.
struct Matcher<'a> {
    function: Function<'a>,
    /// Whether the pattern binds references.
    borrows: bool,
    conditions: Vec<TokenStream>,
    /// The label, as an `Option` that holds it if it reads or writes.
    heard: TokenStream,
}

impl Matcher<'_> {
    fn pattern(&mut self, slot: &Slot, ty: &Ty) -> TokenStream {
        let reference = |name: &TokenStream| if self.borrows { name.clone() } else { quote!(&#name) };
        match slot {
            Slot::Ignored => quote!(_),
            Slot::Parameter { index, variants } => {
                let name = format_ident!("next{index}");
                let value = reference(&quote!(#name));
                self.conditions.extend(variants.iter().map(|it| is_among(self.function, ty, it, value.clone())));
                quote!(#name)
            }
            Slot::Label { heard } => {
                let label = reference(&quote!(label));
                let is_heard = is_among(self.function, ty, heard, label.clone());
                self.heard = quote!(#is_heard.then_some(#label as &dyn __sos::Data));
                quote!(label)
            }
            Slot::Node { variant, fields } => {
                let types = self.function.model.field_types(ty, *variant);
                let fields: Vec<_> = fields.iter().zip(&types).map(|(field, ty)| self.pattern(field, ty)).collect();
                Body::new(self.function).pattern(ty, *variant, &fields)
            }
        }
    }
}

/// For a judgment that refocuses, the functions that solve the goals which a first result leads to.
pub fn resuming(function: Function<'_>) -> Option<TokenStream> {
    let &Resumption { ref result, keeps } = function.plan.resumption.as_ref()?;
    let matched = |borrows| {
        let mut matcher = Matcher { function, borrows, conditions: Vec::new(), heard: quote!(__None) };
        (matcher.pattern(result, &Ty::bundle(function.typed.results.clone())), matcher)
    };
    let (pattern, Matcher { conditions, heard, .. }) = matched(keeps);
    let argument = |index: usize| {
        let (given, next) = (variable(index), format_ident!("next{index}"));
        match (result.binds(index), function.plan.owned[index]) {
            (false, true) => quote!(::core::clone::Clone::clone(#given)),
            (false, false) => quote!(#given),
            (true, true) if keeps => quote!(::core::clone::Clone::clone(#next)),
            (true, false) if !keeps => quote!(&#next),
            (true, _) => quote!(#next),
        }
    };
    let next =
        function.call(&function.path("", &quote!(false)), (0..function.plan.owned.len()).map(argument).collect());
    let goes_on = quote!(#(#conditions &&)* cx.steps_on(depth, #heard));
    let turn = match keeps {
        true => quote! {
            let mark = cx.mark();
            match &result {
                __Some(#pattern) if #goes_on => match #next {
                    __None => break 'steps result.filter(|_| cx.takes_back(&mark)),
                    next => result = next,
                },
                _ => break 'steps result,
            }
        },
        false => quote!(match result { __Some(#pattern) if #goes_on => result = #next, _ => break 'steps result }),
    };
    let [may_step, resume] = ["_may_step", "_resume"].map(|suffix| function.path(suffix, &quote!(false)));
    let fixed = (0..function.plan.owned.len()).filter(|index| !result.binds(*index));
    let (names, types): (Vec<_>, Vec<_>) =
        fixed.map(|index| (variable(index), rust_type(function.model, &function.typed.parameters[index]))).unzip();
    let (returned, (borrowing, Matcher { conditions, .. })) = (function.returned(), matched(true));
    Some(quote! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn #may_step(result: &#returned) -> bool { ::core::matches!(result, __Some(#borrowing) if true #(&& #conditions)*) }
        #[inline(never)]
        fn #resume(cx: &mut __rt::Cx, depth: u32, #(#names: &#types,)* first: &mut #returned) {
            let mut result = first.take();
            *first = 'steps: loop { #turn };
        }
    })
}
