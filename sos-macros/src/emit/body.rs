//! A decision tree as Rust.

use super::functions::Function;
use super::operations::Values;
use super::scope::{Holding, Scope, variable};
use super::{item, rust_type, variant};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use sos_front::typed::Tree;
use sos_front::typed::steps::{Blame, Place, Places, Variants, Why};
use sos_front::typed::{Origin, Ty};
use std::cell::Cell;
use std::collections::BTreeSet;

pub struct Body<'a> {
    pub function: Function<'a>,
    pub places: &'a Places,
    records: bool,
    /// The places that an explanation may show.
    shown: BTreeSet<Place>,
    has_looped: Cell<bool>,
}

impl<'a> Body<'a> {
    pub fn new(function: Function<'a>) -> Self {
        let shown = function.typed.shown_places();
        Body {
            function,
            places: &function.typed.places,
            records: function.is_recorded(),
            shown,
            has_looped: Cell::new(false),
        }
    }

    fn entry_scope(&self) -> Scope {
        let holding = |is_owned: &bool| if *is_owned { Holding::Owned } else { Holding::FromCaller };
        let scope =
            Scope { held: self.function.plan.owned.iter().map(holding).enumerate().collect(), ..Scope::default() };
        self.function.state().map(|state| self.holding_state(state, &scope)).unwrap_or(scope)
    }

    fn opening(&self, scope: &Scope) -> Option<TokenStream> {
        let (mode, inputs) =
            (item("MODE", &[self.function.index]), self.function.model.judgments[self.function.index].inputs.len());
        let (inputs, notes) =
            ((0..inputs).map(|input| scope.reference(input)), self.notes(scope.held.keys().copied(), scope));
        self.records.then(
            || quote!(let mut frame = if __R { cx.open(&#mode, &[#(#inputs),*]) } else { __rt::Frame::OFF }; #notes),
        )
    }

    pub fn direct(&self) -> TokenStream {
        let scope = self.entry_scope();
        let (opening, tree) = (self.opening(&scope), self.tree(&self.function.plan.tree, &scope));
        let open_inputs = self.function.typed.open_inputs.iter().map(|input| scope.reference(*input));
        let ending = quote!(#(cx.cut_if_open(#open_inputs);)* return __None;);
        if !self.has_looped.get() {
            return quote!(#opening #tree #ending);
        }
        let names: Vec<Ident> = scope.held.keys().copied().map(variable).collect();
        let detector = self.is_watched().then(|| quote!(let mut detector = <__rt::CycleDetector<_>>::default();));
        quote!(#(let mut #names = #names;)* #detector 'again: loop { #opening #tree #ending })
    }

    /// Whether a goal that comes back is a repetition. It is none where steps are taken in between.
    pub fn is_watched(&self) -> bool {
        self.function.plan.resumption.is_none()
    }

    pub fn searching(&self) -> TokenStream {
        let scope = self.entry_scope();
        let (opening, tree) = (self.opening(&scope), self.tree(&self.function.plan.tree, &scope));
        let attempt = self.function.plan.sole.map(|sole| {
            let (sole, scope) = (self.function.other(sole), scope.keeping(scope.held.keys().copied()));
            let parameters: Vec<Place> = scope.held.keys().copied().collect();
            let (copies, operands) = scope.operands(&parameters, &|index| sole.plan.owned[index]);
            let (call, records) = (sole.call(&sole.path("", &quote!(false)), operands), self.records(&scope));
            quote!(if !#records && sink.settles(cx, |cx| { #copies #call }) { return; })
        });
        quote!(#attempt #opening #tree)
    }

    /// A part of the tree, which records nothing. Until it commits itself, it leaves the parameters as they are.
    pub fn front(self, tree: &Tree) -> TokenStream {
        let scope = self.entry_scope().keeping(0..self.function.plan.owned.len());
        Body { records: false, ..self }.tree(tree, &scope)
    }

    pub fn uses(&self, tree: &Tree) -> Vec<Place> {
        self.function.typed.uses(tree)
    }

    /// Whether this point of the code can record, as a const argument.
    pub fn records(&self, scope: &Scope) -> TokenStream {
        if self.records && scope.block.is_none() { quote!(__R) } else { quote!(false) }
    }

    fn recording(&self, scope: &Scope, code: TokenStream) -> Option<TokenStream> {
        (self.records && scope.block.is_none() && !code.is_empty()).then(|| quote!(if __R { #code }))
    }

    fn notes(&self, places: impl IntoIterator<Item = Place>, scope: &Scope) -> Option<TokenStream> {
        let is_shown = |place: &Place| self.shown.contains(place);
        let notes = places.into_iter().filter(is_shown).map(|place| (slot(place), scope.reference(place)));
        self.recording(scope, notes.map(|(slot, value)| quote!(frame.note(#slot, #value);)).collect())
    }

    pub fn tree(&self, tree: &Tree, scope: &Scope) -> TokenStream {
        if let Some(code) = self.reopened(tree, scope).or_else(|| self.detached(tree, scope)) {
            return code;
        }
        match tree {
            Tree::Fail(blame) => self.recording(scope, self.blame(*blame)).unwrap_or_default(),
            Tree::Abort => scope.block.as_ref().map_or(quote!(return __None;), |block| block.1.clone()),
            Tree::Value(place) if scope.block.is_none() => self.returned(*place, None, scope),
            Tree::Value(place) => {
                let (value, give) = (scope.owned(*place), scope.block.as_ref().map(|block| &block.0));
                quote!(let value = #value; #give)
            }
            Tree::Yield(rule) => self.conclusion(*rule, scope),
            Tree::Jump(rule, call) => self.jump(*rule, *call, scope),
            Tree::Run { place, then, otherwise, is_denied } => self.run(*place, [then, otherwise], *is_denied, scope),
            Tree::Switch(place, arms) => self.switch(*place, arms, scope),
            Tree::Each(trees) => {
                let later = |index: usize| trees[index + 1..].iter().flat_map(|tree| self.uses(tree));
                let parts = trees.iter().enumerate().map(|(index, tree)| self.tree(tree, &scope.keeping(later(index))));
                match self.function.plan.is_deterministic {
                    // An equation that was left undecided must not hand over to the next.
                    true => quote!(let cuts = cx.cuts; #({ #parts } if cx.cuts != cuts { return __None; })*),
                    false => quote!(#({ #parts })*),
                }
            }
            Tree::GiveUp => quote!(cx.give_up(); return __None;),
            Tree::Commit(tree) => {
                let tree = self.tree(tree, &Scope { live: scope.iterated.clone(), ..scope.clone() });
                quote!({ #tree } return __None;)
            }
            Tree::Further(place, tree) => {
                let (name, values) = (variable(*place), format_ident!("values{place}"));
                let tree = self.tree(tree, &scope.keeping(self.uses(tree)));
                quote!(for #name in &mut #values { if !cx.proceed(depth) { return __None; } #tree })
            }
            Tree::Onward { next, result } => {
                let (next, result) = (self.tree(next, &scope.keeping(self.uses(result))), self.tree(result, scope));
                quote!({ #next } #result)
            }
            Tree::Count { heard, then } => self.counted(heard.as_ref(), then, scope),
            Tree::Remember(calls, tree) => {
                let mut scope = scope.clone();
                scope.remembered.extend(calls);
                let (cells, tree) =
                    (calls.iter().map(|call| format_ident!("remembered{call}")), self.tree(tree, &scope));
                quote!(#(let #cells = ::core::cell::OnceCell::new();)* #tree)
            }
        }
    }

    fn blame(&self, blame: Option<(usize, Blame)>) -> TokenStream {
        let Some((rule, Blame { premise, bound, why })) = blame else { return quote!(cx.no_rule(&mut frame);) };
        let call = |call: Option<Place>| super::optional(call.map(slot));
        let why = match why {
            Why::Call => quote!(Call),
            Why::Mismatch { found, call: derived } => {
                let (found, call) = (slot(found), call(derived));
                quote!(Mismatch { found: #found, call: #call })
            }
            Why::Clash { expected, found, call: derived } => {
                let (expected, found, call) = (slot(expected), slot(found), call(derived));
                quote!(Clash { expected: #expected, found: #found, call: #call })
            }
            Why::False => quote!(False),
            Why::Undefined(place) => {
                let cause = &self.function.typed.rules[rule].causes[&place];
                quote!(Undefined(#cause))
            }
            Why::Derivable => quote!(Derivable),
        };
        let site = item("SITE", &[self.function.index, rule]);
        quote!(cx.blame(&mut frame, &#site, #premise, #bound, __rt::Why::#why);)
    }

    fn conclusion(&self, rule: usize, scope: &Scope) -> TokenStream {
        let (place, site) = (self.function.typed.rules[rule].result, item("SITE", &[self.function.index, rule]));
        if self.function.plan.is_deterministic {
            return self.returned(
                place,
                self.recording(scope, quote!(cx.conclude_one(&frame, &#site, &result);)),
                scope,
            );
        }
        let (result, record) =
            (scope.owned(place), self.records.then(|| quote!(if __R { cx.conclude(&frame, &#site, &result) } else)));
        quote!(let result = #result; let proof = #record { __rt::Proof::new() }; sink.answers.push(result, proof);)
    }

    fn returned(&self, place: Place, record: Option<TokenStream>, scope: &Scope) -> TokenStream {
        // Nothing is live after a return.
        let result = Scope { live: BTreeSet::new(), ..scope.clone() }.owned(place);
        if let Some(put) = self.put_in_state(place, &result, scope) {
            return quote!(#put return __Some(()););
        }
        quote!(let result = #result; #record return __Some(result);)
    }

    fn jump(&self, rule: usize, call: Place, scope: &Scope) -> TokenStream {
        let (own, operands) = (self.function, self.places.operands(call));
        let (target, site) =
            (own.other(self.places.callee(call).unwrap_or(own.index)), item("SITE", &[own.index, rule]));
        if !own.plan.is_deterministic {
            let (copies, operands) = scope.operands(operands, &|_| true);
            let (goal, record) =
                (target.goal(&operands), self.records.then(|| quote!(if __R { cx.defer(&frame, &#site) } else)));
            return quote!(#copies sink.jumps.push((#goal, #record { __rt::Pending::default() })););
        }
        let scope = Scope { live: BTreeSet::new(), ..scope.clone() };
        let record = self.recording(&scope, quote!(let pending = cx.defer(&frame, &#site); cx.resume(pending);));
        if own.form.jumps_away(own.index, call) {
            let (copies, operands) = scope.operands(operands, &|_| true);
            let goal = target.goal(&operands);
            let dispatch = own.dispatch();
            return quote!(#record #copies return __rt::jump(cx, depth, #goal, next, #dispatch););
        }
        self.has_looped.set(true);
        let (copies, mut values) = scope.operands(operands, &|index| own.plan.owned[index]);
        let (mut names, goal) = (own.names(), own.current_goal());
        let put = own.state().and_then(|state| {
            names.remove(state);
            let value = values.remove(state);
            let put = self.put_in_state(operands[state], &quote!(state), &scope).filter(|put| !put.is_empty())?;
            names.push(format_ident!("state"));
            values.push(value);
            Some(put)
        });
        let declaration = put.is_some().then(|| quote!(let state;));
        let watch =
            self.is_watched().then(|| quote!(if detector.is_due() { detector = detector.checked(cx, #goal)?; }));
        quote! {
            #record #copies #declaration
            (#(#names,)*) = (#(#values,)*);
            #put
            if !cx.turn(depth) { return __None; }
            #watch
            continue 'again;
        }
    }

    fn run(&self, place: Place, [then, otherwise]: [&Tree; 2], is_denied: bool, scope: &Scope) -> TokenStream {
        if let Some(code) = (!is_denied).then(|| self.run_in_state(place, [then, otherwise], scope)).flatten() {
            return code;
        }
        if let Some(code) = self.looked_into(place, then, scope) {
            return code;
        }
        let (later, name) = ([self.uses(then), self.uses(otherwise)].concat(), variable(place));
        // An equation that hands over to the next denies its premise just as `not` does.
        let hands_over = self.function.typed.is_declared_function() && matches!(otherwise, Tree::Fail(_));
        let is_judgment = self.places.callee(place).is_some_and(|callee| self.function.other(callee).is_recorded());
        let operation = self.operation(place, is_denied || hands_over && is_judgment, &scope.keeping(later.clone()));
        let mut inner = match operation.values {
            Values::One | Values::AtMostOne => scope.clone(),
            _ => scope.keeping(
                later
                    .into_iter()
                    .chain(self.places.operands(place).iter().copied().filter(|_| operation.values == Values::Many)),
            ),
        };
        inner.held.insert(place, operation.holding);
        inner.iterated.extend(self.places.operands(place).iter().filter(|_| operation.values == Values::Many));
        let (slot, proof) =
            (slot(place), if operation.values == Values::Answers { quote!(&proof) } else { quote!(&cx.take_proof()) });
        let proved = self.recording(scope, quote!(frame.proved(#slot, #proof);)).filter(|_| is_judgment);
        let (code, resumed, notes) = (operation.code, self.resumed(place, scope), self.notes([place], &inner));
        let is_stuck = self.function.plan.is_deterministic && matches!(otherwise, Tree::Fail(_) | Tree::Abort);
        let (before, otherwise) = match (self.tree(otherwise, scope), is_denied) {
            (otherwise, true) => {
                (quote!(let before = cx.before_denial();), quote!(if cx.denies(before) { #otherwise }))
            }
            (otherwise, false) if is_stuck => (quote!(), quote!(__rt::seldom(); #otherwise)),
            (otherwise, false) => (quote!(), otherwise),
        };
        if let (Values::AtMostOne, Tree::Switch(tested, arms)) = (operation.values, then)
            && *tested == place
            && self.takes_apart(place, arms, &inner)
        {
            // Moving the result out of its `Option` first would copy it through memory, which stalls the processor.
            inner.held.insert(place, Holding::FromCaller);
            let notes = self.notes([place], &inner);
            inner.held.remove(&place);
            let record = self.recording(scope, quote!(if let __Some(#name) = &result { #proved #notes }));
            let arms = self.arms(place, arms, Holding::Owned, |pattern| quote!(__Some(#pattern)), &inner);
            return quote!(#before let mut result = #code; #resumed #record match result { __None => { #otherwise } #arms });
        }
        let (passes_on, released) = (!is_denied && self.passes_on(place, then), self.released(place, then, scope));
        let then = self.tree(then, &inner);
        let pattern = if operation.values == Values::Answers { quote!((#name, proof)) } else { quote!(#name) };
        match operation.values {
            Values::One => {
                let ty = rust_type(self.function.model, self.places.ty(place));
                quote!(#released let #name: #ty = #code; #notes #then)
            }
            Values::AtMostOne => {
                // So would moving it out only to put it back.
                let shortcut = passes_on.then(|| quote!(if !__R { return #code; }));
                let (first, code) = match resumed {
                    Some(resumed) => (quote!(let mut result = #code; #resumed), quote!(result)),
                    None => (quote!(), code),
                };
                quote!(#shortcut #before #first match #code { __Some(#name) => { #proved #notes #then } __None => { #otherwise } })
            }
            Values::Many | Values::Answers => {
                // A loop gets a share of the fuel too, or it could starve the rules and turns that come after it.
                let (open, stop, close) = match self.function.plan.is_deterministic {
                    true => (quote!(), quote!(return __None), quote!()),
                    false => (quote!(let share = cx.open_share();), quote!(break), quote!(cx.close_share(share);)),
                };
                let values = format_ident!("values{place}");
                quote! {
                    #before
                    let mut is_empty = true;
                    {
                        let mut #values = ::core::iter::IntoIterator::into_iter(#code);
                        #open
                        while let __Some(#pattern) = #values.next() {
                            is_empty = false;
                            if !cx.proceed(depth) { #stop; }
                            #proved #notes #then
                        }
                        #close
                    }
                    if is_empty { #otherwise }
                }
            }
        }
    }

    /// Whether this is a way in from outside, whose result is that of the call as it is.
    fn passes_on(&self, call: Place, then: &Tree) -> bool {
        let Function { typed, plan, .. } = self.function;
        let is_result = matches!(then, Tree::Yield(rule) if typed.rules[*rule].result == call);
        is_result && plan.is_deterministic && self.records && typed.origin == Origin::Entry
    }

    /// Whether a test can move the fields out of its place.
    fn takes_apart(&self, place: Place, arms: &[(Variants, Tree)], scope: &Scope) -> bool {
        !self.function.model.is_shared(self.places.ty(place))
            && !scope.in_state.contains_key(&place)
            && scope.keeping(arms.iter().flat_map(|arm| self.uses(&arm.1))).can_move(place)
    }

    fn switch(&self, place: Place, arms: &[(Variants, Tree)], scope: &Scope) -> TokenStream {
        let (reference, borrowed) = (scope.reference(place), scope.borrowed_from(place));
        let (subject, holding) = match self.places.ty(place) {
            _ if self.takes_apart(place, arms, scope) => (variable(place).into_token_stream(), Holding::Owned),
            Ty::List(_) => (quote!((#reference).split_first()), borrowed),
            ty if self.function.model.is_shared(ty) => (quote!(&**#reference), borrowed),
            _ => (reference, borrowed),
        };
        let arms = self.arms(place, arms, holding, |pattern| pattern, scope);
        quote!(match #subject { #arms })
    }

    fn arms(
        &self,
        place: Place,
        arms: &[(Variants, Tree)],
        holding: Holding,
        wrap: fn(TokenStream) -> TokenStream,
        scope: &Scope,
    ) -> TokenStream {
        let (model, ty) = (self.function.model, self.places.ty(place));
        let is_exhaustive = arms.iter().map(|arm| arm.0.len()).sum::<usize>() == model.variant_count(ty);
        let wide = arms.iter().enumerate().filter(|(_, arm)| is_exhaustive && arm.0.len() > 1);
        let widest = wide.max_by_key(|(_, arm)| arm.0.len()).map(|(index, _)| index);
        let named = arms.iter().enumerate().filter(|(index, _)| Some(*index) != widest).map(|(_, (variants, tree))| {
            let (mut inner, mut parts) = (scope.clone(), Vec::new());
            let patterns = variants.iter().map(|&index| {
                let field = |field| {
                    self.places
                        .part(place, index, field)
                        .filter(|_| variants.len() == 1)
                        .inspect(|part| parts.push(*part))
                };
                let fields: Vec<_> = (0..model.field_types(ty, index).len())
                    .map(field)
                    .map(|part| part.map_or(quote!(_), |part| variable(part).into_token_stream()))
                    .collect();
                wrap(self.pattern(ty, index, &fields))
            });
            let patterns: Vec<_> = patterns.collect();
            inner.held.extend(parts.iter().map(|part| (*part, holding)));
            let is_whole_state = scope.in_state.get(&place).is_some_and(|cell| cell.field.is_none());
            let is_state = self.function.plan.owned.get(place) == Some(&true) || is_whole_state;
            if is_state && holding == Holding::Within(place) && !parts.is_empty() {
                inner.opened.extend(variants.first().map(|variant| (place, *variant)));
            }
            let (notes, tree) = (self.notes(parts, &inner), self.tree(tree, &inner));
            quote!(#(#patterns)|* => { #notes #tree })
        });
        let rest = widest.map(|index| self.tree(&arms[index].1, scope));
        quote!(#(#named)* _ => { #rest })
    }

    pub fn pattern(&self, ty: &Ty, index: usize, fields: &[TokenStream]) -> TokenStream {
        match (ty, index) {
            (Ty::Sort(sort), _) => variant(self.function.model, *sort, index, fields),
            (Ty::Bool, _) => (index == 1).into_token_stream(),
            (Ty::Option(_) | Ty::List(_), 0) => quote!(__None),
            (Ty::Option(_), _) => quote!(__Some(#(#fields)*)),
            (Ty::List(_), _) => quote!(__Some((#(#fields),*))),
            _ => quote!((#(#fields,)*)),
        }
    }
}

fn slot(place: Place) -> Literal {
    Literal::usize_unsuffixed(place)
}
