//! Hashing, equality and free names of a constructor with its fields, whichever Rust type holds them.

use super::{AnyName, Data, Sorted, View, mix};
use crate::binding::{Free, Scopes};
use crate::description::{Field, Type};

/// A hash that ignores the names a binder could rename.
pub fn shape(node: &dyn Data) -> u32 {
    match node.view() {
        View::Node(constructor, fields)
            if matches!(constructor.fields, [Field { ty: Type::Int | Type::Name(_), .. }]) =>
        {
            shape_of_leaf(constructor.index, fields[0].digest(constructor.sort.bound_kinds))
        }
        View::Node(constructor, fields) => crate::guard(|| {
            shape_of(constructor.index, fields.iter().map(|field| field.digest(constructor.sort.bound_kinds)))
        }),
        View::Unknown(number) => shape_of(number as usize, []),
        _ => shape_of(0, []),
    }
}

/// The shape of a constructor, from its index and the digests of its fields.
#[inline]
pub fn shape_of(index: usize, digests: impl IntoIterator<Item = u64>) -> u32 {
    (digests.into_iter().fold(index as u64 + 1, mix) as u32).max(1)
}

/// The shape of a constructor on one integer or name. Keys such as `Local(1)` and `Local(2)` stay neighbours in a map.
#[inline(always)]
pub fn shape_of_leaf(index: usize, digest: u64) -> u32 {
    const ODD: u32 = 0x9e37_79b9;
    const NOT_ZERO: u32 = 1 << 31;
    ((digest ^ digest >> 32) as u32).wrapping_add(ODD.wrapping_mul(index as u32)) | NOT_ZERO
}

/// The hash of a node: its shape and, where no binder can be above it, its free names.
#[inline]
pub(crate) fn digest_with(shape: u32, bound_kinds: u16, anonymous: u16, free: impl FnOnce() -> u64) -> u64 {
    if anonymous == 0 && bound_kinds != 0 { mix(shape.into(), free()) } else { shape.into() }
}

#[doc(hidden)]
pub fn digest(node: &dyn Data, anonymous: u16) -> u64 {
    let kinds = node.sort().map_or(0, |sort| sort.bound_kinds);
    digest_with(shape(node), kinds, anonymous, || Free::of(node, kinds).digest())
}

/// The same as [`digest`], for a phrase of a known sort.
#[inline(always)]
pub fn typed_digest<S: Sorted>(phrase: &S, anonymous: u16) -> u64 {
    digest_with(phrase.shape(), S::BOUND_KINDS, anonymous, || Free::of(phrase, S::BOUND_KINDS).digest())
}

#[doc(hidden)]
pub fn add_free(node: &dyn Data, kinds: u16, free: &mut Free) {
    let View::Node(constructor, fields) = node.view() else { return };
    crate::guard(|| match Scopes::of(constructor, &fields) {
        Some(scopes) => scopes.add_free(kinds, free),
        None => fields.iter().for_each(|field| field.add_free(kinds, free)),
    });
}

#[doc(hidden)]
pub fn mentions(node: &dyn Data, name: AnyName) -> bool {
    let View::Node(constructor, fields) = node.view() else { return false };
    crate::guard(|| match Scopes::of(constructor, &fields) {
        Some(scopes) => scopes.mentions(name),
        None => fields.iter().any(|field| field.mentions(name)),
    })
}

/// Makes a generated enum [`Data`].
#[doc(hidden)]
#[macro_export]
macro_rules! __sort_traits {
    ($sort:ty) => {
        impl $crate::__private::Sealed for $sort {}
        impl $crate::__private::SealedSort for $sort {}
        impl $crate::Data for $sort {
            $crate::__plain_data!();

            fn view(&self) -> $crate::View<'_> {
                $crate::Sorted::node(self)
            }
            fn sort(&self) -> ::core::option::Option<&'static $crate::description::Sort> {
                ::core::option::Option::Some(<Self as $crate::Sorted>::description())
            }
            fn equals(&self, other: &dyn $crate::Data, comparison: &mut $crate::__private::Comparison) -> bool {
                comparison.by_views(self, other)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn digest(&self, anonymous: u16) -> u64 {
                $crate::__private::node::typed_digest(self, anonymous)
            }
            fn add_free(&self, kinds: u16, free: &mut $crate::__private::Free) {
                $crate::__private::node::add_free(self, kinds, free)
            }
            fn mentions(&self, name: $crate::AnyName) -> bool {
                $crate::__private::node::mentions(self, name)
            }
        }
        impl $crate::Typed for $sort {
            fn from_data(data: &dyn $crate::Data) -> ::core::option::Option<Self> {
                $crate::__private::sort_from_data(data)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn equals_typed(&self, other: &Self, comparison: &mut $crate::__private::Comparison) -> bool {
                $crate::Sorted::has_fields_of(self, other, comparison)
            }
            fn substituted(&self, substitution: &mut $crate::__private::Substitution<'_>) -> Self {
                let replacement = substitution.for_variable($crate::Sorted::variable(self));
                replacement.unwrap_or_else(|| $crate::Sorted::with_fields_substituted(self, substitution, |phrase| phrase))
            }
        }
        impl ::core::str::FromStr for $sort {
            type Err = $crate::syntax::SyntaxError;

            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::syntax::SyntaxError> {
                $crate::__private::parse_sort(text)
            }
        }
        $crate::__data_traits!([] $sort);
    };
}
