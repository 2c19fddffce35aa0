//! Who holds each value. It is moved at its last use and otherwise borrowed, so that a store which is not shared is
//! updated in place.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use sos_front::typed::steps::Place;
use std::collections::{BTreeMap, BTreeSet};

pub fn variable(place: Place) -> Ident {
    format_ident!("p{place}")
}

/// How a place's variable holds its value.
#[derive(Clone, Copy, PartialEq)]
pub enum Holding {
    Owned,
    /// A reference that outlives the function.
    FromCaller,
    /// A reference into this place.
    Within(Place),
}

/// Where a value stands in the caller's state.
#[derive(Clone)]
pub struct Cell {
    /// The variable that is a `&mut` to it.
    pub pointer: Ident,
    /// Code that moves the value out.
    pub taking: TokenStream,
    /// Which field it is, unless it is the whole.
    pub field: Option<usize>,
}

/// What is in scope at a node.
#[derive(Clone, Default)]
pub struct Scope {
    pub held: BTreeMap<Place, Holding>,
    /// What is still needed once the node falls through.
    pub live: BTreeSet<Place>,
    pub remembered: BTreeSet<Place>,
    /// The owned parameters whose fields are borrowed, each with its variant.
    pub opened: BTreeMap<Place, usize>,
    /// What the loops around the node go through.
    pub iterated: BTreeSet<Place>,
    /// The owned places that stand in the caller's state: the whole, or once it is opened its fields.
    pub in_state: BTreeMap<Place, Cell>,
    /// Inside a block: what a value and a failure do.
    pub block: Option<(TokenStream, TokenStream)>,
}

impl Scope {
    pub fn keeping(&self, more: impl IntoIterator<Item = Place>) -> Scope {
        let mut scope = self.clone();
        scope.live.extend(more.into_iter().filter(|place| self.held.contains_key(place)));
        scope
    }

    pub fn reference(&self, place: Place) -> TokenStream {
        let variable = variable(place);
        if let Some(Cell { pointer, .. }) = self.in_state.get(&place) {
            return quote!(&*#pointer);
        }
        if self.held.get(&place) == Some(&Holding::Owned) { quote!(&#variable) } else { quote!(#variable) }
    }

    /// The value of a place that [can move](Self::can_move).
    pub fn moved(&self, place: Place) -> TokenStream {
        self.in_state.get(&place).map_or_else(|| variable(place).into_token_stream(), |cell| cell.taking.clone())
    }

    /// How a reference into a place is held.
    pub fn borrowed_from(&self, place: Place) -> Holding {
        self.held.get(&place).copied().filter(|holding| *holding != Holding::Owned).unwrap_or(Holding::Within(place))
    }

    /// Whether nothing that is live needs the place, or a reference into it.
    pub fn can_move(&self, place: Place) -> bool {
        self.held.get(&place) == Some(&Holding::Owned)
            && self.live.iter().all(|live| self.borrowed_from(*live) != Holding::Within(place))
    }

    /// Statements that make the copies needed, and then an expression for each operand.
    pub fn operands(&self, operands: &[Place], by_value: &dyn Fn(usize) -> bool) -> (TokenStream, Vec<TokenStream>) {
        let mut copies = TokenStream::new();
        let operand = |(index, &place): (usize, &Place)| {
            let others =
                (0..operands.len()).filter(|other| !by_value(*other) || *other > index && operands[*other] == place);
            let (reference, copy) = (self.reference(place), format_ident!("copy{index}"));
            if !by_value(index) {
                return quote!((#reference));
            }
            if self.keeping(others.map(|other| operands[other])).can_move(place) {
                return self.moved(place);
            }
            copies.extend(quote!(let #copy = ::core::clone::Clone::clone(#reference);));
            quote!(#copy)
        };
        let operands = operands.iter().enumerate().map(operand).collect();
        (copies, operands)
    }

    pub fn owned(&self, place: Place) -> TokenStream {
        let reference = self.reference(place);
        if self.can_move(place) { self.moved(place) } else { quote!(::core::clone::Clone::clone(#reference)) }
    }
}
