//! The values of a language that is interpreted, which has no Rust types of its own.
//!
//! A datum hashes, compares and prints just as the generated type of the same value would.
#![allow(missing_docs)]

mod convert;
mod integer;
mod node;
mod row;

pub use node::Node;
pub use row::{NARROW, Row};

use super::shared::Shared;
use super::{AnyName, Bag, Data, List, Map, Sealed, Set, Total, Typed, Value, View, digest_in_order, downcast};
use crate::binding::{Comparison, Free, Substitution};
use crate::description::{Constructor, Sort};
use smallvec::SmallVec;
use std::fmt;

pub type Fields = SmallVec<[Datum; NARROW]>;

/// Any value, in two words. Every variant has one whole word or nothing, so that a datum is passed in registers.
#[derive(Clone, Default)]
#[repr(u64)]
pub enum Datum {
    Small(i64),
    Big(integer::Big),
    False,
    True,
    Name(WideName),
    /// The tuple of nothing.
    #[default]
    Unit,
    None,
    /// A constructor without fields.
    Constant(&'static Constructor),
    Node(Node),
    Tuple(Boxed<Row>),
    Some(Boxed<Datum>),
    Text(Boxed<String>),
    List(List<Datum>),
    Set(Set<Datum>),
    Bag(Boxed<Bag<Datum>>),
    Map(Map<Datum, Datum>),
    Total(Total<Datum, Datum>),
    /// What rules only pass along, such as the solved unknowns.
    Other(Boxed<Value>),
}

#[derive(Clone, Copy, PartialEq)]
pub struct WideName(u64);

impl WideName {
    #[inline(always)]
    pub fn get(self) -> AnyName {
        AnyName(self.0 as u32)
    }
}

/// A part of a datum that its copies share.
#[derive(Clone)]
pub struct Boxed<T>(Shared<T>);

impl<T> Boxed<T> {
    #[inline]
    pub fn new(value: T) -> Self {
        Boxed(Shared::new(value))
    }
}

impl<T> std::ops::Deref for Boxed<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl Datum {
    #[inline(always)]
    pub fn bool(truth: bool) -> Datum {
        if truth { Datum::True } else { Datum::False }
    }

    #[inline(always)]
    pub fn name(name: AnyName) -> Datum {
        Datum::Name(WideName(name.0.into()))
    }

    pub fn tuple(parts: Fields) -> Datum {
        if parts.is_empty() { Datum::Unit } else { Datum::Tuple(Boxed::new(Row::new(parts))) }
    }

    /// The same as dropping it, but without a call for what owns nothing.
    #[inline(always)]
    pub fn discard(self) {
        match self {
            Datum::Small(_)
            | Datum::False
            | Datum::True
            | Datum::Name(_)
            | Datum::Unit
            | Datum::None
            | Datum::Constant(_) => std::mem::forget(self),
            Datum::Node(node) => drop(node),
            other => drop(other),
        }
    }

    pub fn option(part: Option<Datum>) -> Datum {
        part.map_or(Datum::None, |part| Datum::Some(Boxed::new(part)))
    }

    pub fn bag(bag: Bag<Datum>) -> Datum {
        Datum::Bag(Boxed::new(bag))
    }

    pub fn text(text: String) -> Datum {
        Datum::Text(Boxed::new(text))
    }

    /// A string with more after it. It grows in place unless it is shared.
    pub fn joined(self, more: &str) -> Option<Datum> {
        let Datum::Text(mut text) = self else { return None };
        text.0.make_mut().push_str(more);
        Some(Datum::Text(text))
    }

    /// Which variant of its type it is. `false`, `None`, `[]` and a tuple are 0; `true`, `Some` and `[x, ..]` are 1.
    #[inline(always)]
    pub fn variant(&self) -> usize {
        if let Datum::Node(node) = self { node.variant() } else { self.variant_of_other() }
    }

    #[inline(never)]
    fn variant_of_other(&self) -> usize {
        match self {
            Datum::Constant(constructor) => constructor.index,
            Datum::True | Datum::Some(_) => 1,
            Datum::List(list) => usize::from(!list.is_empty()),
            _ => 0,
        }
    }

    /// The parts of a node, tuple or option.
    #[inline(always)]
    pub fn fields(&self) -> &[Datum] {
        match self {
            Datum::Node(node) => node.fields(),
            Datum::Tuple(parts) => parts.all(),
            Datum::Some(part) => std::slice::from_ref(part),
            _ => &[],
        }
    }

    /// The fields of a node or tuple that has at most [`NARROW`], filled up with units.
    #[inline(always)]
    pub fn narrow_fields(&self) -> Option<&[Datum; NARROW]> {
        match self {
            Datum::Node(node) => Some(node.row().narrow_fields()),
            Datum::Tuple(parts) => Some(parts.narrow_fields()),
            _ => None,
        }
    }

    /// A field that nothing else can see. It may be taken out, and the datum is then good only for its other fields.
    #[inline(always)]
    pub fn field_to_take(&mut self, index: usize) -> Option<&mut Datum> {
        match self {
            Datum::Node(node) => node.row_to_take()?.get_mut(index),
            Datum::Tuple(parts) => parts.0.get_mut()?.get_mut(index),
            Datum::Some(part) => part.0.get_mut(),
            _ => None,
        }
    }

    /// The value of another Rust type that this only wraps.
    #[inline]
    fn inner(&self) -> Option<&dyn Data> {
        Some(match self {
            Datum::Small(_) | Datum::Big(_) => self.as_int()?,
            Datum::False => &false,
            Datum::True => &true,
            Datum::Text(text) => &**text,
            Datum::List(list) => list,
            Datum::Set(set) => set,
            Datum::Bag(bag) => &**bag,
            Datum::Map(map) => map,
            Datum::Total(total) => total,
            Datum::Other(value) => value.unwrapped(),
            _ => return None,
        })
    }

    /// Whether it is what an unset key of a `Total` has.
    fn is_default(&self) -> bool {
        match self {
            Datum::Small(small) => *small == 0,
            Datum::False | Datum::Unit | Datum::None => true,
            Datum::Constant(constructor) => constructor.is_default,
            Datum::Node(node) => {
                node.constructor().is_default && crate::guard(|| node.fields().iter().all(Datum::is_default))
            }
            Datum::Tuple(parts) => parts.all().iter().all(Datum::is_default),
            Datum::Text(text) => text.is_empty(),
            Datum::List(list) => list.is_empty(),
            Datum::Set(set) => set.is_empty(),
            Datum::Bag(bag) => bag.is_empty(),
            Datum::Map(map) => map.is_empty(),
            Datum::Total(total) => crate::guard(|| *total == Total::new()),
            Datum::Big(_) | Datum::True | Datum::Name(_) | Datum::Some(_) | Datum::Other(_) => false,
        }
    }

    #[inline(never)]
    fn equals_compound(&self, other: &Datum, comparison: &mut Comparison) -> bool {
        match (self, other) {
            (Datum::Node(a), Datum::Node(b)) => a.equals(b, [self, other], comparison),
            (Datum::Name(a), Datum::Name(b)) => comparison.same_name(a.get(), b.get()),
            (Datum::Constant(a), Datum::Constant(b)) => a == b,
            (Datum::Unit, Datum::Unit) | (Datum::None, Datum::None) => true,
            (Datum::Tuple(_), Datum::Tuple(_)) | (Datum::Some(_), Datum::Some(_)) => {
                all_equal(self.fields(), other.fields(), comparison)
            }
            _ => self.inner().zip(other.inner()).is_some_and(|(a, b)| a.equals(b, comparison)),
        }
    }

    #[inline(never)]
    fn digest_compound(&self, anonymous: u16) -> u64 {
        match (self, self.inner()) {
            (_, Some(inner)) => inner.digest(anonymous),
            (Datum::Node(node), _) => node.digest(self, anonymous),
            (Datum::Constant(constructor), _) => {
                let shape = super::node::shape_of(constructor.index, []);
                super::node::digest_with(shape, constructor.sort.bound_kinds, anonymous, || 0)
            }
            _ => digest_in_order(self.fields().iter().map(|part| part as &dyn Data), anonymous),
        }
    }
}

fn all_equal(left: &[Datum], right: &[Datum], comparison: &mut Comparison) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(a, b)| a.equals_typed(b, comparison))
}

impl Sealed for Datum {}

impl Data for Datum {
    fn view(&self) -> View<'_> {
        let parts = || self.fields().iter().map(|part| part as &dyn Data);
        match (self, self.inner()) {
            (_, Some(inner)) => inner.view(),
            (Datum::Name(name), _) => View::Name(name.get()),
            (Datum::Node(node), _) => node.view(),
            (Datum::Constant(constructor), _) => View::Node(constructor, parts().collect()),
            (Datum::None | Datum::Some(_), _) => View::Option(parts().next()),
            _ => View::Tuple(parts().collect()),
        }
    }

    fn to_value(&self) -> Value {
        if let Datum::Name(name) = self {
            return name.get().to_value();
        }
        self.inner().map_or_else(|| Value::holding(self.clone()), Data::to_value)
    }

    fn sort(&self) -> Option<&'static Sort> {
        match self {
            Datum::Node(node) => Some(node.constructor().sort),
            Datum::Constant(constructor) => Some(constructor.sort),
            _ => self.inner()?.sort(),
        }
    }

    fn with_parts(&self, parts: &[Value]) -> Option<Value> {
        let like = |(old, new): (&Datum, &Value)| old.like(new);
        let parts: Option<Fields> = self.fields().iter().zip(parts).map(like).collect();
        matches!(self, Datum::Tuple(_)).then_some(Value::new(Datum::tuple(parts?)))
    }

    fn unwrapped(&self) -> &dyn Data {
        self.inner().unwrap_or(self)
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        if let Datum::Name(name) = self {
            return name.get().equals(other, comparison);
        }
        match (self.inner(), downcast::<Datum>(other)) {
            (Some(inner), _) => inner.equals(other, comparison),
            (None, Some(other)) => self.equals_typed(other, comparison),
            (None, None) => comparison.by_views(self, other),
        }
    }

    #[inline(always)]
    fn digest(&self, anonymous: u16) -> u64 {
        match self {
            Datum::Name(name) => name.get().digest(anonymous),
            _ => self.digest_compound(anonymous),
        }
    }

    fn add_free(&self, kinds: u16, free: &mut Free) {
        match (self, self.inner()) {
            (Datum::Node(node), _) => node.add_free(self, kinds, free),
            (Datum::Name(name), _) => name.get().add_free(kinds, free),
            (_, Some(inner)) => inner.add_free(kinds, free),
            _ => self.fields().iter().for_each(|part| part.add_free(kinds, free)),
        }
    }

    fn mentions(&self, name: AnyName) -> bool {
        match (self, self.inner()) {
            (Datum::Node(node), _) => node.mentions(self, name),
            (Datum::Name(own), _) => own.get() == name,
            (_, Some(inner)) => inner.mentions(name),
            _ => self.fields().iter().any(|part| part.mentions(name)),
        }
    }
}

impl Typed for Datum {
    fn from_data(data: &dyn Data) -> Option<Datum> {
        convert::untyped(data)
    }

    fn substituted(&self, substitution: &mut Substitution<'_>) -> Datum {
        match self {
            Datum::Name(name) => Datum::name(name.get().substituted(substitution)),
            Datum::Node(node) => node.substituted(self, substitution),
            Datum::Tuple(parts) => {
                Datum::tuple(parts.all().iter().map(|part| part.substituted(substitution)).collect())
            }
            Datum::Some(part) => Datum::option(Some(part.substituted(substitution))),
            Datum::List(list) => Datum::List(list.substituted(substitution)),
            Datum::Set(set) => Datum::Set(set.substituted(substitution)),
            Datum::Bag(bag) => Datum::bag(bag.substituted(substitution)),
            Datum::Map(map) => Datum::Map(map.substituted(substitution)),
            Datum::Total(total) => Datum::Total(total.substituted(substitution)),
            _ => self.clone(),
        }
    }

    #[inline(always)]
    fn equals_typed(&self, other: &Datum, comparison: &mut Comparison) -> bool {
        match (self, other) {
            (Datum::Name(a), Datum::Name(b)) if comparison.renames_nothing() => a == b,
            (Datum::Small(a), Datum::Small(b)) => a == b,
            _ => self.equals_compound(other, comparison),
        }
    }

    fn is_unset(&self, _: impl FnOnce() -> Datum) -> bool {
        self.is_default()
    }
}

impl PartialEq for Datum {
    #[inline(always)]
    fn eq(&self, other: &Datum) -> bool {
        #[inline(never)]
        fn compared(left: &Datum, right: &Datum) -> bool {
            left.equals_typed(right, &mut Comparison::default())
        }
        // The keys of a store are names, and it is asked for them at every step.
        if let (Datum::Name(a), Datum::Name(b)) = (self, other) { a == b } else { compared(self, other) }
    }
}

impl Eq for Datum {}

impl std::hash::Hash for Datum {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest(0));
    }
}

impl fmt::Debug for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self as &dyn Data, f)
    }
}
