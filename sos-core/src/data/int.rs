//! Unbounded integers.

use super::shared::Rare;
use super::{Data, Sealed, Typed, View, downcast};
use crate::binding::Comparison;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

/// An integer of any size. One that fits an `i64` needs no allocation.
///
/// `/` and `%` truncate toward zero. In Rust code they panic on a zero divisor; in a rule the premise fails.
///
/// ```
/// # use sos_core::Int;
/// let n = Int::from(i64::MAX) + 1;
/// assert_eq!(n.to_string(), "9223372036854775808");
/// assert_eq!((n - 1).to_i64(), Some(i64::MAX));
/// ```
#[derive(Clone)]
#[repr(transparent)]
pub struct Int(pub(super) Repr);

/// `datum/integer.rs` relies on this layout.
#[derive(Clone)]
#[repr(u64)]
pub(super) enum Repr {
    Small(i64),
    /// Never fits an `i64`.
    Big(Rare<BigInt>),
}

impl Int {
    /// Zero.
    pub const ZERO: Int = Int::new(0);

    /// An integer from a machine word.
    #[inline(always)]
    pub const fn new(n: i64) -> Int {
        Int(Repr::Small(n))
    }

    /// The value, if it fits.
    #[inline(always)]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(n) => Some(n),
            Repr::Big(_) => None,
        }
    }

    /// The value, if it fits.
    pub fn to_usize(&self) -> Option<usize> {
        self.to_i64()?.try_into().ok()
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(&self) -> Int {
        if *self < 0 { -self } else { self.clone() }
    }

    /// The number of binary digits of the absolute value.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Repr::Big(n) => n.bits(),
        }
    }

    /// This integer raised to a power.
    #[must_use]
    pub fn pow(&self, exponent: u32) -> Int {
        Int::from_big(self.big().pow(exponent))
    }

    fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Repr::Small(n) => Cow::Owned(BigInt::from(*n)),
            Repr::Big(n) => Cow::Borrowed(n),
        }
    }

    fn from_big(n: BigInt) -> Int {
        n.to_i64().map_or_else(|| Int(Repr::Big(Rare::new(n))), Int::new)
    }

    /// Taking copies lets the integers stay in registers on the fast path.
    #[cold]
    #[inline(never)]
    fn compare_big(self, other: Int) -> Ordering {
        self.big().cmp(&other.big())
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident $checked:ident;)*) => {$(
        impl $trait<&Int> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                let small = self.to_i64().zip(other.to_i64()).and_then(|(a, b)| a.$checked(b));
                small.map_or_else(|| Int::from_big((&*self.big()).$method(&*other.big())), Int::new)
            }
        }
        arithmetic!(@forward $trait $method: Int, Int; Int, &Int; &Int, Int; Int, i64; &Int, i64; i64, Int; i64, &Int);
    )*};
    (@forward $trait:ident $method:ident: $($left:ty, $right:ty);*) => {$(
        impl $trait<$right> for $left {
            type Output = Int;
            #[inline]
            fn $method(self, other: $right) -> Int {
                <&Int as $trait<&Int>>::$method(&Int::from(self), &Int::from(other))
            }
        }
    )*};
}
arithmetic! { Add add checked_add; Sub sub checked_sub; Mul mul checked_mul; Div div checked_div; Rem rem checked_rem; }

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    fn neg(self) -> Int {
        -&self
    }
}

macro_rules! conversions {
    ($($type:ty)*) => {$(
        impl From<$type> for Int {
            #[inline]
            fn from(n: $type) -> Int {
                n.to_i64().map_or_else(|| Int::from_big(n.into()), Int::new)
            }
        }
    )*};
}
conversions!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl From<&Int> for Int {
    #[inline]
    fn from(n: &Int) -> Int {
        n.clone()
    }
}

impl<T: std::borrow::Borrow<Int>> std::iter::Sum<T> for Int {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Int {
        terms.fold(Int::ZERO, |sum, term| sum + term.borrow())
    }
}

impl<T: std::borrow::Borrow<Int>> std::iter::Product<T> for Int {
    fn product<I: Iterator<Item = T>>(factors: I) -> Int {
        factors.fold(Int::new(1), |product, factor| product * factor.borrow())
    }
}

impl Default for Int {
    #[inline]
    fn default() -> Int {
        Int::ZERO
    }
}

impl PartialEq for Int {
    #[inline(always)]
    fn eq(&self, other: &Int) -> bool {
        // It sees only the digits, so the integers themselves can stay in registers.
        #[cold]
        fn are_equal(a: &BigInt, b: &BigInt) -> bool {
            a == b
        }
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a == b,
            (Repr::Big(a), Repr::Big(b)) => are_equal(a, b),
            _ => false,
        }
    }
}

impl Eq for Int {}

impl Ord for Int {
    #[inline(always)]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            _ => self.clone().compare_big(other.clone()),
        }
    }
}

impl PartialOrd for Int {
    #[inline(always)]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    #[inline(always)]
    fn lt(&self, other: &Int) -> bool {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a < b,
            _ => self.clone().compare_big(other.clone()).is_lt(),
        }
    }
}

impl PartialEq<i64> for Int {
    #[inline]
    fn eq(&self, other: &i64) -> bool {
        self.to_i64() == Some(*other)
    }
}

impl PartialOrd<i64> for Int {
    fn partial_cmp(&self, other: &i64) -> Option<Ordering> {
        Some(match &self.0 {
            Repr::Small(n) => n.cmp(other),
            Repr::Big(n) if n.is_negative() => Ordering::Less,
            Repr::Big(_) => Ordering::Greater,
        })
    }
}

impl Hash for Int {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest(0));
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(n) => n.fmt(f),
            Repr::Big(n) => n.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The text is not decimal digits after an optional sign.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseIntError(String);

impl fmt::Display for ParseIntError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` is not an integer", self.0)
    }
}

impl std::error::Error for ParseIntError {}

impl std::str::FromStr for Int {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Int, ParseIntError> {
        let digits = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(ParseIntError(text.to_owned()));
        }
        let magnitude = from_digits(digits.as_bytes());
        Ok(if text.starts_with(['-', '−']) { -magnitude } else { magnitude })
    }
}

/// Halves the digits, since reading them one by one takes quadratic time.
fn from_digits(digits: &[u8]) -> Int {
    if digits.len() <= 18 {
        return Int::new(digits.iter().fold(0, |n, digit| n * 10 + i64::from(digit - b'0')));
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    from_digits(high) * Int::new(10).pow(low.len() as u32) + from_digits(low)
}

impl Sealed for Int {}

impl Data for Int {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        View::Int(self)
    }

    fn equals(&self, other: &dyn Data, _: &mut Comparison) -> bool {
        downcast::<Int>(other) == Some(self)
    }

    #[inline]
    fn digest(&self, _: u16) -> u64 {
        #[cold]
        fn of_big(n: &BigInt) -> u64 {
            rustc_hash::FxBuildHasher.hash_one(n)
        }
        match &self.0 {
            Repr::Small(n) => *n as u64,
            Repr::Big(n) => of_big(n),
        }
    }

    #[inline]
    fn add_free(&self, _: u16, _: &mut crate::binding::Free) {}
}

impl Typed for Int {
    fn from_data(data: &dyn Data) -> Option<Self> {
        downcast(data.unwrapped()).cloned()
    }

    #[inline]
    fn equals_typed(&self, other: &Self, _: &mut Comparison) -> bool {
        self == other
    }
}
