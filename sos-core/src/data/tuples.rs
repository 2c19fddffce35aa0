//! Tuples and options as data.

use super::{Data, Parts, Sealed, Typed, Value, View, digest_in_order, digests_in_order, downcast};
use crate::binding::{Comparison, Substitution};

macro_rules! tuples {
    ($(($($type:ident $index:tt),*))*) => {$(
        impl<$($type: Typed),*> Sealed for ($($type,)*) {}

        #[allow(unused_variables, clippy::unused_unit)]
        impl<$($type: Typed),*> Data for ($($type,)*) {
            crate::__plain_data!();

            fn view(&self) -> View<'_> {
                View::Tuple(Parts::from_slice(&[$(&self.$index as &dyn Data),*]))
            }

            fn with_parts(&self, parts: &[Value]) -> Option<Value> {
                Some(Value::new(($(parts.get($index)?.get::<$type>()?,)*)))
            }

            fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
                match downcast::<Self>(other) {
                    Some(other) => true $(&& self.$index.equals_typed(&other.$index, comparison))*,
                    None => comparison.by_views(self, other),
                }
            }

            fn digest(&self, anonymous: u16) -> u64 {
                digests_in_order([$(self.$index.digest(anonymous)),*])
            }
        }

        #[allow(unused_variables, clippy::unused_unit)]
        impl<$($type: Typed),*> Typed for ($($type,)*) {
            fn from_data(data: &dyn Data) -> Option<Self> {
                let View::Tuple(parts) = data.view() else { return None };
                let indices: &[usize] = &[$($index),*];
                if parts.len() != indices.len() {
                    return None;
                }
                Some(($($type::from_data(parts[$index])?,)*))
            }

            fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
                ($(self.$index.substituted(substitution),)*)
            }
        }
    )*};
}

tuples! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7, I 8, J 9, K 10, L 11)
}

impl<T: Typed> Sealed for Option<T> {}

impl<T: Typed> Data for Option<T> {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        View::Option(self.as_ref().map(|part| part as &dyn Data))
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        comparison.by_views(self, other)
    }

    fn digest(&self, anonymous: u16) -> u64 {
        digest_in_order(self.as_ref().map(|part| part as &dyn Data), anonymous)
    }
}

impl<T: Typed> Typed for Option<T> {
    fn from_data(data: &dyn Data) -> Option<Self> {
        match data.view() {
            View::Option(Some(part)) => T::from_data(part).map(Some),
            View::Option(None) => Some(None),
            _ => None,
        }
    }

    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        self.as_ref().map(|part| part.substituted(substitution))
    }
}
