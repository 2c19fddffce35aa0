//! What terms are made of, and the uniform view that tools have of it.

mod atoms;
mod bag;
mod datum;
mod int;
mod list;
mod map;
mod name;
pub mod node;
mod order;
mod parts;
mod set;
#[cfg_attr(sos_plain_arc, path = "plain_arc.rs")]
pub(crate) mod shared;
mod term;
#[cfg(test)]
mod tests;
mod total;
mod trie;
mod tuples;
mod value;

pub use atoms::Atom;
pub use bag::Bag;
pub use datum::{Boxed, Datum, Fields, NARROW, Row};
pub use int::{Int, ParseIntError};
pub use list::{List, ListIter};
pub use map::{Map, MapIter};
pub use name::{AnyName, Name};
pub use order::order;
pub use parts::{Parts, PartsIter};
pub use set::{Set, SetIter};
pub use term::{SealedSort, Sorted, Term, sort_from_data};
pub use total::Total;
pub use value::Value;

use crate::binding::{Comparison, Free, Substitution};
use crate::description::Constructor;
use std::any::Any;
use std::fmt;
use std::sync::atomic;

/// One layer of a value.
#[non_exhaustive]
pub enum View<'a> {
    /// An integer.
    Int(&'a Int),
    /// A boolean.
    Bool(bool),
    /// A string.
    Text(&'a str),
    /// A name.
    Name(AnyName),
    /// A constructor with its fields.
    Node(&'static Constructor, Parts<'a>),
    /// A tuple.
    Tuple(Parts<'a>),
    /// An option.
    Option(Option<&'a dyn Data>),
    /// A list.
    List(Parts<'a>),
    /// A set, in order.
    Set(Parts<'a>),
    /// A bag, in order, with each element as often as it occurs.
    Bag(Parts<'a>),
    /// A map, in the order of its keys.
    Map(Vec<(&'a dyn Data, &'a dyn Data)>),
    /// An unknown of unification. They are written `'a`, `'b` and so on.
    Unknown(u32),
    /// `$name`, which stands for any phrase.
    Meta(&'a str),
    /// One of the user's own types.
    Atom(&'a dyn fmt::Display),
}

impl<'a> View<'a> {
    /// The values directly inside this one. A map gives each key, then its value.
    pub fn into_parts(self) -> Parts<'a> {
        match self {
            View::Node(_, parts) | View::Tuple(parts) | View::List(parts) | View::Set(parts) | View::Bag(parts) => {
                parts
            }
            View::Option(part) => part.into_iter().collect(),
            View::Map(entries) => entries.into_iter().flat_map(|(key, value)| [key, value]).collect(),
            _ => Parts::default(),
        }
    }
}

impl fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut variant = |name, content: &dyn fmt::Debug| f.debug_tuple(name).field(content).finish();
        match self {
            View::Int(integer) => variant("Int", integer),
            View::Bool(truth) => variant("Bool", truth),
            View::Text(text) => variant("Text", text),
            View::Name(name) => variant("Name", name),
            View::Node(constructor, fields) => f.debug_tuple("Node").field(constructor).field(fields).finish(),
            View::Tuple(parts) => variant("Tuple", parts),
            View::Option(part) => variant("Option", part),
            View::List(elements) => variant("List", elements),
            View::Set(elements) => variant("Set", elements),
            View::Bag(elements) => variant("Bag", elements),
            View::Map(entries) => variant("Map", entries),
            View::Unknown(number) => variant("Unknown", number),
            View::Meta(name) => variant("Meta", name),
            View::Atom(atom) => variant("Atom", &format_args!("{atom}")),
        }
    }
}

/// Keeps [`Data`], and with it [`Typed`], to this crate and the code it generates.
pub trait Sealed {}

/// Anything that can stand in a term or a judgment.
///
/// This trait is sealed. For a type of your own, implement [`Atom`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in a term or a judgment",
    note = "implement `sos::Atom` for it, or for a type that wraps it"
)]
pub trait Data: Sealed + Any + Send + Sync {
    /// The outermost layer.
    fn view(&self) -> View<'_>;

    /// A cheap copy that forgets the type.
    fn to_value(&self) -> Value;

    /// The sort of a phrase.
    fn sort(&self) -> Option<&'static crate::description::Sort> {
        if let View::Node(constructor, _) = self.view() { Some(constructor.sort) } else { None }
    }

    /// For a tuple, one of the same Rust type with these parts.
    #[doc(hidden)]
    fn with_parts(&self, _parts: &[Value]) -> Option<Value> {
        None
    }

    /// For a map, the one of the same Rust type after a substitution. Only its type knows which entries count.
    #[doc(hidden)]
    fn substituted_map(&self, _substitution: &mut Substitution<'_>) -> Option<Value> {
        None
    }

    /// The value itself, if this is a [`Value`] wrapped around it.
    #[doc(hidden)]
    fn unwrapped(&self) -> &dyn Data;

    /// Equality up to renaming. `other` is unwrapped.
    #[doc(hidden)]
    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool;

    /// A hash that agrees with `equals`, whatever Rust type holds the value. It ignores which name stands where
    /// a name of the `anonymous` kinds does.
    #[doc(hidden)]
    fn digest(&self, anonymous: u16) -> u64;

    /// Adds the free names of the given kinds.
    #[doc(hidden)]
    fn add_free(&self, kinds: u16, free: &mut Free) {
        self.view().into_parts().iter().for_each(|part| part.add_free(kinds, free));
    }

    /// Whether the name occurs free.
    #[doc(hidden)]
    fn mentions(&self, name: AnyName) -> bool {
        self.view().into_parts().iter().any(|part| part.mentions(name))
    }
}

impl fmt::Debug for dyn Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// [`Data`] of a known Rust type.
///
/// This trait is sealed. For a type of your own, implement [`Atom`].
pub trait Typed: Data + Clone + Eq + std::hash::Hash {
    /// Reads a value as this type, if it fits.
    #[doc(hidden)]
    fn from_data(data: &dyn Data) -> Option<Self>;

    #[doc(hidden)]
    fn substituted(&self, _substitution: &mut Substitution<'_>) -> Self {
        self.clone()
    }

    #[doc(hidden)]
    fn equals_typed(&self, other: &Self, comparison: &mut Comparison) -> bool {
        self.equals(other.unwrapped(), comparison)
    }

    /// Whether it is what an unset key of a [`Total`] has.
    #[doc(hidden)]
    #[inline]
    fn is_unset(&self, default: impl FnOnce() -> Self) -> bool {
        *self == default()
    }
}

/// The two methods of [`Data`] that are the same for every [`Typed`] but [`Value`].
#[doc(hidden)]
#[macro_export]
macro_rules! __plain_data {
    () => {
        fn to_value(&self) -> $crate::Value {
            $crate::Value::new(::core::clone::Clone::clone(self))
        }

        fn unwrapped(&self) -> &dyn $crate::Data {
            self
        }
    };
}

/// `==`, `Hash` and `Display` from [`Data`].
#[doc(hidden)]
#[macro_export]
macro_rules! __data_traits {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> ::core::cmp::PartialEq for $type {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn eq(&self, other: &Self) -> bool {
                $crate::Typed::equals_typed(self, other, &mut ::core::default::Default::default())
            }
        }
        impl<$($generics)*> ::core::cmp::Eq for $type {}
        impl<$($generics)*> ::core::hash::Hash for $type {
            fn hash<H: ::core::hash::Hasher>(&self, state: &mut H) {
                state.write_u64($crate::Data::digest(self, 0));
            }
        }
        impl<$($generics)*> ::core::fmt::Display for $type {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(self as &dyn $crate::Data, f)
            }
        }
    };
}

/// The iterator traits, for a type that hides the iterator in its one field.
macro_rules! wrapped_iterator {
    ([$($generics:tt)*] $type:ty => $item:ty) => {
        impl<$($generics)*> Iterator for $type {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.next()
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl<$($generics)*> DoubleEndedIterator for $type {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.0.next_back()
            }
        }

        impl<$($generics)*> ExactSizeIterator for $type {}
    };
}
use wrapped_iterator;

pub(crate) fn downcast<T: Data>(data: &dyn Data) -> Option<&T> {
    (data as &dyn Any).downcast_ref()
}

/// Combines two hashes, in order.
#[inline]
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a.rotate_left(23) ^ b ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

pub(crate) fn digest_in_order<'a>(parts: impl IntoIterator<Item = &'a dyn Data>, anonymous: u16) -> u64 {
    digests_in_order(parts.into_iter().map(|part| part.digest(anonymous)))
}

#[inline]
pub(crate) fn digests_in_order(digests: impl IntoIterator<Item = u64>) -> u64 {
    digests.into_iter().fold(1, mix)
}
