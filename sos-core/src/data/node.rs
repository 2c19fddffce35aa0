//! Hashing, equality and free names of a constructor with its fields, whichever Rust type holds them.

use super::{AnyName, Data, View, mix};
use crate::binding::{Free, Scopes};

/// A hash that ignores the names a binder could rename.
pub(crate) fn shape(node: &dyn Data) -> u32 {
    let hash = match node.view() {
        View::Node(constructor, fields) => crate::guard(|| {
            let anonymous = constructor.sort.bound_kinds;
            fields.iter().fold(constructor.index as u64, |hash, field| mix(hash, field.digest(anonymous)))
        }),
        View::Unknown(number) => number.into(),
        _ => 0,
    };
    (mix(hash, 0) as u32).max(1)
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
            fn digest(&self, anonymous: u16) -> u64 {
                $crate::__private::node::digest(self, anonymous)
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
            fn substituted(&self, substitution: &mut $crate::__private::Substitution<'_>) -> Self {
                let replacement = substitution.for_variable($crate::Sorted::variable(self));
                replacement.unwrap_or_else(|| $crate::Sorted::with_fields_substituted(self, substitution))
            }
        }
        impl ::core::str::FromStr for $sort {
            type Err = $crate::syntax::SyntaxError;

            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::syntax::SyntaxError> {
                $crate::syntax::parse_sort(text)
            }
        }
        $crate::__data_traits!([] $sort);
    };
}
