//! The integers among data.
//!
//! A datum that held an [`Int`] would be an enum in an enum, which Rust passes through memory. With the two variants of
//! an `Int` as its own first variants, it is passed in two registers. `docs/performance.md` says what that gains.
//!
//! # Why it is sound
//!
//! `Datum` and `Int`'s `Repr` are both `repr(u64)`, so each is a `u64` tag followed by the variant's field. `Small` and
//! `Big` are the first two variants of both and have the same fields. So a datum of either variant is a valid `Int`.
#![allow(unsafe_code)]

use super::Datum;
use crate::Int;
use crate::data::int::Repr;

const _: () = assert!(size_of::<Datum>() >= size_of::<Int>() && align_of::<Datum>() == align_of::<Int>());

/// An integer that fits no `i64`.
#[derive(Clone)]
#[repr(transparent)]
pub struct Big(crate::data::shared::Rare<num_bigint::BigInt>);

impl Datum {
    #[inline(always)]
    pub fn int(integer: Int) -> Datum {
        match integer.0 {
            Repr::Small(small) => Datum::Small(small),
            Repr::Big(big) => Datum::Big(Big(big)),
        }
    }

    #[inline(always)]
    pub fn as_int(&self) -> Option<&Int> {
        match self {
            // SAFETY: see above. The reference lasts no longer than `self`.
            Datum::Small(_) | Datum::Big(_) => Some(unsafe { &*std::ptr::from_ref(self).cast::<Int>() }),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Datum, Int};

    #[test]
    fn an_integer_of_either_size_reads_back() {
        for integer in [Int::new(-7), Int::new(3).pow(100)] {
            assert_eq!(Datum::int(integer.clone()).as_int(), Some(&integer));
        }
        assert_eq!(Datum::True.as_int(), None);
    }
}
