//! Letting go of a map's other owners just before it is updated, so that it need not be copied.

use super::body::Body;
use super::scope::{Holding, Scope, variable};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use sos_front::typed::steps::{Kind, Place};
use sos_front::typed::{Method, Tree, Ty};

impl Body<'_> {
    /// Takes a value apart for good once only its fields are needed, so that a map among them is updated in place.
    pub fn reopened(&self, tree: &Tree, scope: &Scope) -> Option<TokenStream> {
        let used = (!scope.opened.is_empty() && matches!(tree, Tree::Run { .. })).then(|| self.uses(tree))?;
        let is_free = |&(&place, &variant): &(&Place, &usize)| {
            let is_field = |used: &Place| self.places.parts(place, variant).iter().any(|part| part.1 == *used);
            scope.keeping(used.iter().copied().filter(|used| !is_field(used))).can_move(place)
        };
        let (&place, &variant) = scope.opened.iter().find(is_free)?;
        let (parts, mut inner) = (self.places.parts(place, variant), scope.clone());
        inner.opened.remove(&place);
        inner.held.retain(|held, _| scope.borrowed_from(*held) != Holding::Within(place));
        inner.held.extend(parts.iter().map(|part| (part.1, Holding::Owned)));
        let fields: Vec<_> = parts.iter().map(|part| variable(part.1).into_token_stream()).collect();
        let (pattern, whole) = (self.pattern(self.places.ty(place), variant, &fields), variable(place));
        let tree = self.tree(tree, &inner);
        Some(quote!({ let #pattern = #whole else { ::core::unreachable!() }; #tree }))
    }

    /// For `outer[key -> inner[..]]`: `outer` lets go of its old value first, which may be the only other owner of `inner`.
    pub fn released(&self, place: Place, then: &Tree, scope: &Scope) -> Option<TokenStream> {
        let Tree::Run { place: outer, then: rest, .. } = then else { return None };
        let is_update = |place: Place| {
            let is_map = matches!(self.places.ty(place), Ty::Map(..) | Ty::Total(..));
            is_map && self.places.op(place).is_some_and(|op| op.kind == Kind::Method(Method::With))
        };
        let &[map, key, value] = self.places.operands(*outer) else { return None };
        let others = self.uses(rest).into_iter().chain(self.places.operands(place).iter().copied()).chain([key]);
        let applies = is_update(place) && is_update(*outer) && value == place && scope.held.contains_key(&key);
        let (name, key) = (variable(map), scope.reference(key));
        (applies && scope.keeping(others).can_move(map)).then(|| quote!(let #name = #name.released(#key);))
    }
}
