//! Reading and updating maps without copies: a map's other owners let go of it just before it is updated.

use super::body::Body;
use super::scope::{Cell, Holding, Scope, variable};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use sos_front::typed::steps::{Kind, Place};
use sos_front::typed::{Method, Tree, Ty};

/// `map[key -> old[..]]`, where `old` is borrowed from `map[key]`.
#[derive(Clone, Copy)]
struct NestedUpdate {
    map: Place,
    key: Place,
    old: Place,
}

impl Body<'_> {
    /// Takes a value apart for good once only its fields are needed, so that a map among them is updated in place.
    pub fn reopened(&self, tree: &Tree, scope: &Scope) -> Option<TokenStream> {
        let mut used = (!scope.opened.is_empty() && matches!(tree, Tree::Run { .. })).then(|| self.uses(tree))?;
        let nested = self.nested_update(tree, scope);
        used.retain(|used| nested.is_none_or(|nested| *used != nested.old));
        let is_free = |&(&place, &variant): &(&Place, &usize)| {
            let is_field = |used: &Place| self.places.parts(place, variant).iter().any(|part| part.1 == *used);
            // While a field is still needed, the whole has not been given away.
            used.iter().any(is_field)
                && scope.keeping(used.iter().copied().filter(|used| !is_field(used))).can_move(place)
        };
        let (&place, &variant) = scope.opened.iter().find(is_free)?;
        let (parts, mut inner) = (self.places.parts(place, variant), scope.clone());
        inner.opened.remove(&place);
        inner.held.retain(|held, _| scope.borrowed_from(*held) != Holding::Within(place));
        inner.held.extend(parts.iter().map(|part| (part.1, Holding::Owned)));
        if let Some(opening) = self.opened_state(place, &mut inner) {
            let tree = self.tree(tree, &inner);
            return Some(quote!({ #opening #tree }));
        }
        let fields: Vec<_> = parts.iter().map(|part| variable(part.1).into_token_stream()).collect();
        let (pattern, whole) = (self.pattern(self.places.ty(place), variant, &fields), variable(place));
        let tree = self.tree(tree, &inner);
        Some(quote!({ let #pattern = #whole else { ::core::unreachable!() }; #tree }))
    }

    /// A lookup in a lent `Total` whose value is only taken apart, with what follows it.
    pub fn looked_into(&self, place: Place, then: &Tree, scope: &Scope) -> Option<TokenStream> {
        let &[map, key] = &self.places.op(place).filter(|op| op.kind == Kind::Lookup)?.operands[..] else {
            return None;
        };
        let is_lent =
            matches!(self.places.ty(map), Ty::Total(..)) && scope.held.get(&map) == Some(&Holding::FromCaller);
        let is_tested = matches!(then, Tree::Switch(tested, _) if *tested == place);
        (is_lent && is_tested && !self.function.is_recorded()).then_some(())?;
        let (name, map, key, mut inner) = (variable(place), scope.reference(map), scope.reference(key), scope.clone());
        inner.held.insert(place, Holding::FromCaller);
        let then = self.tree(then, &inner);
        Some(quote! {
            let unset;
            let #name = match #map.set_entries().get(#key) {
                __Some(value) => value,
                __None => { unset = ::core::default::Default::default(); &unset }
            };
            #then
        })
    }

    /// For `outer[key -> inner[..]]`: the outer update, what follows it, and the places of `outer` and `key`.
    fn outer_update<'t>(&self, place: Place, then: &'t Tree, scope: &Scope) -> Option<(&'t Tree, [Place; 2])> {
        let Tree::Run { place: outer, then: rest, .. } = then else { return None };
        let is_update = |place: Place| {
            let is_map = matches!(self.places.ty(place), Ty::Map(..) | Ty::Total(..));
            is_map && self.places.op(place).is_some_and(|op| op.kind == Kind::Method(Method::With))
        };
        let &[map, key, value] = self.places.operands(*outer) else { return None };
        (is_update(place) && is_update(*outer) && value == place && scope.held.contains_key(&key))
            .then_some((rest, [map, key]))
    }

    /// Such an update, if nothing else needs the old values.
    fn nested_update(&self, tree: &Tree, scope: &Scope) -> Option<NestedUpdate> {
        let Tree::Run { place, then, .. } = tree else { return None };
        let ((rest, [map, key]), operands) = (self.outer_update(*place, then, scope)?, self.places.operands(*place));
        let old = operands[0];
        let is_entry = self.places.op(old).is_some_and(|op| op.kind == Kind::Lookup && op.operands == [map, key]);
        let mut others = self.uses(rest).into_iter().chain(scope.live.iter().chain(&operands[1..]).copied());
        let is_last = others.all(|other| other != old && other != map);
        (is_entry && is_last && matches!(self.places.ty(map), Ty::Map(..))).then_some(NestedUpdate { map, key, old })
    }

    /// Takes the old value of a nested update out of its map, so that both can be changed in place.
    pub fn detached(&self, tree: &Tree, scope: &Scope) -> Option<TokenStream> {
        let NestedUpdate { map, key, old } = self.nested_update(tree, scope)?;
        (scope.held.get(&old) != Some(&Holding::Owned)).then_some(())?;
        let others = self.uses(tree).into_iter().filter(|used| *used != old && *used != map);
        let (whole, key, mut inner) = (scope.keeping(others).owned(map), scope.reference(key), scope.clone());
        inner.held.extend([(map, Holding::Owned), (old, Holding::Owned)]);
        inner.in_state.remove(&map);
        let (map, old, tree) = (variable(map), variable(old), self.tree(tree, &inner));
        Some(quote!({ let mut #map = #whole; let #old = #map.take(#key); #tree }))
    }

    /// For `outer[key -> inner[..]]`: `outer` lets go of its old value first, which may be the only other owner of `inner`.
    pub fn released(&self, place: Place, then: &Tree, scope: &Scope) -> Option<TokenStream> {
        let (rest, [map, key]) = self.outer_update(place, then, scope)?;
        let others = self.uses(rest).into_iter().chain(self.places.operands(place).iter().copied()).chain([key]);
        let (name, key) = (variable(map), scope.reference(key));
        let is_done =
            self.places.op(self.places.operands(place)[0]).is_some_and(|op| op.operands.first() == Some(&map))
                && matches!(self.places.ty(map), Ty::Map(..));
        (scope.keeping(others).can_move(map) && !is_done).then(|| match scope.in_state.get(&map) {
            Some(Cell { pointer, taking, .. }) => quote!(*#pointer = #taking.released(#key);),
            None => quote!(let #name = #name.released(#key);),
        })
    }
}
