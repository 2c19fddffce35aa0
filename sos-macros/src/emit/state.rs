//! A state of several fields, which a shortcut changes where it stands in its caller.
//!
//! Passed in and out by value, it would be copied through memory at every goal, and each copy stalls the processor. So
//! the parameter is a `&mut`, and the function only says whether there is a result. If not, the state is spoilt.

use super::body::Body;
use super::functions::Function;
use super::scope::{Cell, Holding, Scope, variable};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use sos_front::typed::steps::Place;
use sos_front::typed::{Tree, Ty};

impl Function<'_> {
    /// The parameter that is such a state. A goal that is carried away must own its arguments, so it has none.
    pub fn state(&self) -> Option<usize> {
        self.plan.state.filter(|_| !self.bounces())
    }

    /// A call that gives the result by value, whichever way the function does.
    pub fn call(&self, path: &TokenStream, mut arguments: Vec<TokenStream>) -> TokenStream {
        let Some(state) = self.state() else { return quote!(#path(cx, depth, #(#arguments),*)) };
        let first = std::mem::replace(&mut arguments[state], quote!(&mut state));
        quote!({ let mut state = #first; #path(cx, depth, #(#arguments),*).map(|()| state) })
    }
}

/// Code that moves a field out from behind a `&mut`, or copies it if its type has nothing to leave there.
fn taking(pointer: &Ident, ty: &Ty) -> TokenStream {
    match ty {
        Ty::Map(..) | Ty::Total(..) | Ty::Set(_) | Ty::Bag(_) | Ty::List(_) | Ty::Option(_) | Ty::Text => {
            quote!(::core::mem::take(#pointer))
        }
        _ => quote!(::core::clone::Clone::clone(&*#pointer)),
    }
}

impl Body<'_> {
    fn state_pointer(&self) -> Option<Ident> {
        self.function.state().map(variable)
    }

    /// The scope in which a place is what the state holds.
    pub fn holding_state(&self, place: Place, scope: &Scope) -> Scope {
        let Some(pointer) = self.state_pointer() else { return scope.clone() };
        let (ty, mut scope) = (self.places.ty(place), scope.clone());
        let types = self.function.model.field_types(ty, 0);
        let names = super::numbered("field", types.len());
        let taken: Vec<_> = names.iter().zip(&types).map(|(name, ty)| taking(name, ty)).collect();
        let names: Vec<_> = names.iter().map(ToTokens::to_token_stream).collect();
        let (pattern, whole) = (self.pattern(ty, 0, &names), self.pattern(ty, 0, &taken));
        let taking = quote!({ let #pattern = &mut *#pointer; #whole });

        let gone = std::mem::replace(&mut scope.in_state, [(place, Cell { pointer, taking, field: None })].into());
        scope.opened.retain(|opened, _| !gone.contains_key(opened));
        scope.held.insert(place, Holding::Owned);
        scope
    }

    /// Code that gives each field of the state a pointer, if that is where the place stands, and the scope that has them.
    pub fn opened_state(&self, place: Place, scope: &mut Scope) -> Option<TokenStream> {
        let Cell { pointer, .. } = scope.in_state.remove(&place)?;
        let parts = self.places.parts(place, 0);
        for &(field, part) in &parts {
            let (pointer, field) = (field_pointer(field), Some(field));
            scope.in_state.insert(part, Cell { taking: taking(&pointer, self.places.ty(part)), pointer, field });
        }
        let pointers: Vec<_> = parts.iter().map(|part| field_pointer(part.0).into_token_stream()).collect();
        let pattern = self.pattern(self.places.ty(place), 0, &pointers);
        Some(quote!(let #pattern = &mut *#pointer;))
    }

    /// An operation that can leave its value in the state, with what follows it.
    pub fn run_in_state(&self, place: Place, [then, otherwise]: [&Tree; 2], scope: &Scope) -> Option<TokenStream> {
        let (own, operands) = (self.function.state()?, self.places.operands(place));
        let (pointer, later) = (variable(own), scope.keeping([self.uses(then), self.uses(otherwise)].concat()));
        let is_free = |held: &Place| later.can_move(*held);
        (self.places.ty(place) == self.places.ty(own) && scope.in_state.keys().all(is_free)).then_some(())?;
        let then = || self.tree(then, &self.holding_state(place, scope));

        if self.places.made(place).is_some() {
            let is_there =
                |index: &usize| scope.in_state.get(&operands[*index]).is_some_and(|it| it.field == Some(*index));
            let changed: Vec<usize> = (0..operands.len()).filter(|index| !is_there(index)).collect();
            let kept = later.keeping((0..operands.len()).filter(is_there).map(|index| operands[index]));
            let (copies, values) =
                kept.operands(&changed.iter().map(|index| operands[*index]).collect::<Vec<_>>(), &|_| true);
            let assignment = if scope.in_state.values().any(|cell| cell.field.is_some()) {
                let fields = changed.iter().copied().map(field_pointer);
                quote!((#(*#fields,)*) = (#(#values,)*);)
            } else {
                let whole = self.pattern(self.places.ty(place), 0, &values);
                quote!(*#pointer = #whole;)
            };
            let then = then();
            return Some(quote!({ #copies #assignment } #then));
        }

        let callee = self.function.other(self.places.callee(place)?);
        let given = callee
            .state()
            .filter(|given| scope.in_state.get(&operands[*given]).is_some_and(|it| it.field.is_none()))?;
        let others = operands.iter().enumerate().filter(|(index, _)| *index != given).map(|(_, operand)| *operand);
        later.keeping(others).can_move(operands[given]).then_some(())?;
        let (copies, mut arguments) = later.operands(operands, &|index| callee.plan.owned[index]);
        arguments[given] = quote!(&mut *#pointer);
        let (path, then, otherwise) = (callee.path("", &quote!(false)), then(), self.tree(otherwise, scope));
        Some(
            quote!(match { #copies #path(cx, depth, #(#arguments),*) } { __Some(()) => { #then } __None => { __rt::seldom(); #otherwise } }),
        )
    }

    /// Code that puts a value into the state, unless it is there. Nothing else is needed afterwards.
    pub fn put_in_state(&self, place: Place, value: &TokenStream, scope: &Scope) -> Option<TokenStream> {
        let pointer = self.state_pointer()?;
        let is_there = scope.in_state.get(&place).is_some_and(|cell| cell.field.is_none());
        Some(if is_there { quote!() } else { quote!(*#pointer = #value;) })
    }
}

fn field_pointer(field: usize) -> Ident {
    format_ident!("state{field}")
}
