//! The operators of rules: partial where they would panic, and within the limit on integer size.

use super::Cx;
use crate::{Int, Limit};

macro_rules! operators {
    ($($name:ident $checked:ident $operator:tt $is_linear:literal $divides:literal;)*) => {
        impl Cx {$(
            #[inline(always)]
            pub fn $name(&mut self, a: &Int, b: &Int) -> Option<Int> {
                #[cold]
                #[inline(never)]
                fn large(cx: &mut Cx, a: Int, b: Int) -> Option<Int> {
                    if $divides && b == 0 {
                        return None;
                    }
                    cx.charge(cost(&a, &b, $is_linear));
                    cx.proceed_within_goal().then_some(())?;
                    cx.within_limit(&a $operator &b)
                }
                if let (Some(a), Some(b)) = (a.to_i64(), b.to_i64()) && let Some(n) = a.$checked(b) {
                    return Some(Int::new(n));
                }
                // Passing copies lets the operands stay in registers on the fast path.
                large(self, a.clone(), b.clone())
            }
        )*}
    };
}

operators! {
    add checked_add + true false;
    sub checked_sub - true false;
    mul checked_mul * false false;
    div checked_div / false true;
    rem checked_rem % false true;
}

/// Roughly in proportion to the time, so that the clock is still read every few milliseconds.
fn cost(a: &Int, b: &Int, is_linear: bool) -> u64 {
    let (a, b) = (a.bits() / 64 + 1, b.bits() / 64 + 1);
    (if is_linear { a.max(b) } else { a.max(b) * a.min(b).isqrt() }) / 32
}

impl Cx {
    fn within_limit(&mut self, n: Int) -> Option<Int> {
        if n.to_i64().is_none() && n.bits() > self.meter.limits().max_integer_bits {
            self.cut(Limit::IntegerSize);
            return None;
        }
        Some(n)
    }
}
