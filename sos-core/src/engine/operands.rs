//! Small helpers that keep `&` and `clone` out of rules.

use super::Cx;
use crate::binding::{Substitution, renaming};
use crate::description::{Constructor, Role};
use crate::{AnyName, Data, Int, Limit, List, Name, Sorted, Term, Typed, View};

/// What a metavariable can be passed to a Rust function as: itself, a reference, or what that dereferences to.
#[diagnostic::on_unimplemented(
    message = "this function takes `{Self}`, but the rule gives it `{T}`",
    note = "take `{T}` or `&{T}`; `Int` has `to_i64` and `to_usize`"
)]
pub trait Argument<'a, T> {
    fn from_metavariable(value: &'a T) -> Self;
}

impl<T: Clone> Argument<'_, T> for T {
    #[inline(always)]
    fn from_metavariable(value: &T) -> T {
        value.clone()
    }
}

impl<'a, T> Argument<'a, T> for &'a T {
    #[inline(always)]
    fn from_metavariable(value: &'a T) -> &'a T {
        value
    }
}

impl<'a, S: Sorted> Argument<'a, Term<S>> for &'a S {
    fn from_metavariable(value: &'a Term<S>) -> &'a S {
        value
    }
}

impl<'a> Argument<'a, String> for &'a str {
    fn from_metavariable(value: &'a String) -> &'a str {
        value
    }
}

#[inline(always)]
pub fn argument<'a, T, A: Argument<'a, T>>(value: &'a T) -> A {
    A::from_metavariable(value)
}

/// What an integer literal can be passed to a Rust function as.
pub trait Literal<'a> {
    const LEAST: i128 = i128::MIN;
    const GREATEST: i128 = i128::MAX;

    /// `word` is the value too, unless it is beyond an `i128`.
    fn from_literal(value: &'a Int, word: i128) -> Self;
}

impl Literal<'_> for Int {
    fn from_literal(value: &Int, _: i128) -> Int {
        value.clone()
    }
}

impl<'a> Literal<'a> for &'a Int {
    fn from_literal(value: &'a Int, _: i128) -> &'a Int {
        value
    }
}

macro_rules! machine_literals {
    ($($type:ty)*) => {$(
        impl Literal<'_> for $type {
            const LEAST: i128 = <$type>::MIN as i128;
            // `i128::MAX` stands for every literal beyond an `i128`.
            const GREATEST: i128 = if <$type>::BITS < 128 { <$type>::MAX as i128 } else { i128::MAX - 1 };

            fn from_literal(_: &Int, word: i128) -> $type {
                word as $type
            }
        }
    )*};
}
machine_literals!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

#[inline(always)]
pub fn literal<'a, const WORD: i128, L: Literal<'a>>(value: &'a Int) -> L {
    const { assert!(L::LEAST <= WORD && WORD <= L::GREATEST, "this literal does not fit the function's parameter") };
    L::from_literal(value, WORD)
}

/// In bytes.
const LONGEST_SHOWN: usize = 1 << 24;

pub fn character(code: &Int) -> Option<String> {
    char::from_u32(code.to_usize()?.try_into().ok()?).map(String::from)
}

pub fn codes(text: &str) -> List<Int> {
    text.chars().map(|character| Int::new(u32::from(character).into())).collect()
}

/// Every way to cut a list in two. It does not borrow the list, which may stand in a state that is changed meanwhile.
pub fn splits<T: Clone>(list: &List<T>) -> impl Iterator<Item = (List<T>, List<T>)> + use<T> {
    let list = list.clone();
    (0..=list.len()).filter_map(move |count| list.split_at(count))
}

/// The integers from `first` up to `last`, which is included if `is_inclusive`.
pub fn integers(first: &Int, last: &Int, is_inclusive: bool) -> impl Iterator<Item = Int> + use<> {
    let end = if is_inclusive { last + 1 } else { last.clone() };
    std::iter::successors(Some(first.clone()), |n| Some(n + 1)).take_while(move |n| *n < end)
}

impl Cx {
    /// Substitutes in a target that holds no map, and so cannot lose an entry. Inlined, it would swell each frame of a recursion.
    #[inline(never)]
    pub fn substitute<T: Typed>(&mut self, target: &T, name: impl Into<AnyName>, phrase: &dyn Data) -> T {
        self.apply(target, &mut Substitution::single(name.into(), phrase))
    }

    #[inline]
    pub(super) fn apply<T: Typed>(&mut self, target: &T, substitution: &mut Substitution<'_>) -> T {
        let result = target.substituted(substitution);
        self.charge(substitution.work / 8);
        result
    }

    /// A name like `hint` that is free in none of `around`.
    pub fn fresh<const KIND: u8>(&mut self, hint: Name<KIND>, around: &[&dyn Data]) -> Name<KIND> {
        Name(self.fresh_any(hint.0, around))
    }

    pub fn fresh_any(&mut self, hint: AnyName, around: &[&dyn Data]) -> AnyName {
        hint.fresh(|name| around.iter().any(|data| data.mentions(name)))
    }

    /// The same up to renaming, with no bound name that is free in `around`, or that the environment may supply.
    pub fn apart<T: Typed>(&mut self, value: &T, around: &[&dyn Data]) -> T {
        let supplied = self.environment.names.as_deref().unwrap_or_default();
        renaming::apart(value, |name| supplied.contains(&name) || around.iter().any(|data| data.mentions(name)))
    }

    pub fn rebound<T: Typed>(&mut self, value: &T, binder: usize, names: &dyn Data) -> Option<T> {
        renaming::rebound(value, binder, names)
    }

    /// A value as it is printed, if there is memory for that. A string is itself.
    pub fn show(&mut self, value: &dyn Data) -> Option<String> {
        use std::fmt::Write;
        struct Bounded(String, usize);
        impl Write for Bounded {
            fn write_str(&mut self, more: &str) -> std::fmt::Result {
                self.0.push_str(more);
                if self.0.len() > self.1 { Err(std::fmt::Error) } else { Ok(()) }
            }
        }
        if let View::Text(text) = value.view() {
            return Some(text.to_owned());
        }
        // A term with sharing can be vast as a text.
        let mut shown = Bounded(String::new(), LONGEST_SHOWN);
        let fits = write!(shown, "{value}").is_ok();
        self.charge(shown.0.len() as u64);
        if !fits {
            self.cut(Limit::Memory);
        }
        fits.then_some(shown.0)
    }

    /// The list of [`integers`], if there is memory for it.
    pub fn range(&mut self, first: &Int, last: &Int, is_inclusive: bool) -> Option<List<Int>> {
        const BYTES_PER_ELEMENT: u64 = 64;
        let count = match first.to_i64().zip(last.to_i64()).and_then(|(first, last)| last.checked_sub(first)) {
            Some(count) => count,
            None if last < first => return Some(List::new()),
            None => (last - first).to_i64().unwrap_or(i64::MAX),
        };
        let work = count.max(0).cast_unsigned();
        if work.saturating_mul(BYTES_PER_ELEMENT) > self.meter.limits().max_memory || count == i64::MAX {
            self.cut(Limit::Memory);
            return None;
        }
        self.charge(work);
        let element = |offset| {
            first.to_i64().and_then(|first| first.checked_add(offset)).map_or_else(|| first + offset, Int::new)
        };
        Some((0..count + i64::from(is_inclusive)).rfold(List::new(), |rest, offset| List::cons(element(offset), rest)))
    }
}

/// The elements so far of a comprehension. Most have few.
pub type Gathered<T> = smallvec::SmallVec<[T; 4]>;

#[inline]
pub fn gathered_list<T>(elements: Gathered<T>) -> List<T> {
    elements.into_iter().rfold(List::new(), |rest, first| List::cons(first, rest))
}

/// The pairs of a simultaneous substitution.
#[derive(Default)]
pub struct Replacements<'a> {
    pairs: Vec<(AnyName, &'a dyn Data)>,
    is_uneven: bool,
}

impl<'a> Replacements<'a> {
    pub fn one(mut self, replacement: &'a dyn Data, name: &(impl Into<AnyName> + Copy)) -> Self {
        self.pairs.push(((*name).into(), replacement));
        self
    }

    pub fn each(mut self, replacements: &'a List<impl Data>, names: &List<impl Into<AnyName> + Copy>) -> Self {
        self.is_uneven |= replacements.len() != names.len();
        replacements.iter().zip(names).fold(self, |all, (replacement, name)| all.one(replacement, name))
    }

    pub fn apply<T: Typed>(self, cx: &mut Cx, target: &T) -> Option<T> {
        if self.is_uneven {
            return None;
        }
        let mut substitution = Substitution::new(self.pairs);
        let result = cx.apply(target, &mut substitution);
        if substitution.has_merged_keys {
            cx.cut(Limit::KeyCollision);
            return None;
        }
        Some(result)
    }
}

#[inline]
pub fn node_view<'a>(constructor: &'static Constructor, fields: &[&'a dyn Data]) -> View<'a> {
    View::Node(constructor, crate::Parts::from_slice(fields))
}

/// The part of a label that has this role.
pub fn field_of(label: &dyn Data, role: Role) -> Option<&dyn Data> {
    let View::Node(constructor, fields) = label.view() else { return None };
    Some(fields[constructor.fields.iter().position(|field| field.role == role)?])
}

pub fn offered<T: Typed>(label: &dyn Data, otherwise: &Option<T>) -> Option<T> {
    field_of(label, Role::Input).and_then(T::from_data).or_else(|| otherwise.clone())
}
