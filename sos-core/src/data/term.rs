//! The shared pointer to a phrase of a recursive sort.

use super::shared::Shared;
use super::{AnyName, Data, Sealed, Typed, View, downcast, node};
use crate::binding::{Comparison, Free, FreeCache, Substitution};
use std::fmt;
use std::ops::Deref;

/// Keeps [`Sorted`] to generated code, since any [`Atom`](crate::Atom) is [`Typed`].
pub trait SealedSort {}

/// An enum that [`language!`](crate::language) generated for a sort.
///
/// This trait is sealed: only the macro implements it.
pub trait Sorted: SealedSort + Typed + fmt::Debug {
    /// The sort's grammar.
    fn description() -> &'static crate::description::Sort;

    /// `Free` if a binder can bind names in this sort, or else `()`.
    #[doc(hidden)]
    type Free: FreeCache;

    /// The kinds of name that a binder can bind in this sort.
    #[doc(hidden)]
    const BOUND_KINDS: u16;

    #[doc(hidden)]
    fn node(&self) -> View<'_>;

    /// Equality, without a look at the stack.
    #[doc(hidden)]
    fn has_fields_of(&self, other: &Self, comparison: &mut Comparison) -> bool;

    /// What [`node::shape`] gives, without a look at the stack.
    #[doc(hidden)]
    fn shape(&self) -> u32;

    /// Puts the free names of the bound kinds into an empty set.
    #[doc(hidden)]
    fn find_free(&self, free: &mut Self::Free);

    /// The name, if this is a variable.
    #[doc(hidden)]
    #[inline]
    fn variable(&self) -> Option<AnyName> {
        None
    }

    /// Hands the result to `finish` where it is made, so that it is not copied.
    #[doc(hidden)]
    fn with_fields_substituted<R>(&self, substitution: &mut Substitution<'_>, finish: impl Fn(Self) -> R) -> R {
        finish(substitution.in_node(self))
    }
}

/// A shared, immutable phrase of a recursive sort. It dereferences to the sort's enum: `match &*term { .. }`.
///
/// Cloning takes constant time. `==` and `Hash` ignore the choice of bound names. Comparing, hashing, printing and
/// dropping work at any depth.
pub struct Term<S: Sorted>(Shared<(S::Free, S)>);

impl<S: Sorted> Term<S> {
    /// Shares a phrase.
    #[inline(always)]
    pub fn new(phrase: S) -> Self {
        Term(Shared::finished(
            (S::Free::default(), phrase),
            #[inline(always)]
            |(free, phrase)| phrase.find_free(free),
        ))
    }

    /// Whether two terms are the same allocation.
    pub fn ptr_eq(this: &Self, other: &Self) -> bool {
        this.0.address() == other.0.address()
    }

    #[inline(always)]
    fn cached_free(&self, kinds: u16) -> Option<&Free> {
        self.0.0.get().filter(|_| kinds & !S::BOUND_KINDS == 0)
    }

    #[inline]
    fn shape(&self) -> u32 {
        self.0.memoised(|| crate::guard(|| S::shape(self)))
    }
}

#[doc(hidden)]
pub fn sort_from_data<S: Sorted>(data: &dyn Data) -> Option<S> {
    let data = data.unwrapped();
    downcast::<S>(data).or_else(|| downcast::<Term<S>>(data).map(|term| &**term)).cloned()
}

impl<S: Sorted> Deref for Term<S> {
    type Target = S;

    #[inline(always)]
    fn deref(&self) -> &S {
        &self.0.1
    }
}

impl<S: Sorted> Clone for Term<S> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Term(self.0.clone())
    }
}

impl<S: Sorted> From<S> for Term<S> {
    fn from(phrase: S) -> Self {
        Term::new(phrase)
    }
}

impl<S: Sorted> From<&Term<S>> for Term<S> {
    fn from(term: &Term<S>) -> Self {
        term.clone()
    }
}

impl<S: Sorted + Default> Default for Term<S> {
    fn default() -> Self {
        Term::new(S::default())
    }
}

impl<S: Sorted> fmt::Debug for Term<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::guard(|| fmt::Debug::fmt(&**self, f))
    }
}

crate::__data_traits!([S: Sorted] Term<S>);

impl<S: Sorted> Sealed for Term<S> {}

impl<S: Sorted> Data for Term<S> {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        self.node()
    }

    fn sort(&self) -> Option<&'static crate::description::Sort> {
        Some(S::description())
    }

    fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
        match downcast::<Self>(other) {
            Some(other) => self.equals_typed(other, comparison),
            None => comparison.by_views(self, other),
        }
    }

    #[inline]
    fn digest(&self, anonymous: u16) -> u64 {
        node::digest_with(self.shape(), S::BOUND_KINDS, anonymous, || self.0.0.get().map_or(0, Free::digest))
    }

    #[inline(always)]
    fn add_free(&self, kinds: u16, free: &mut Free) {
        match self.cached_free(kinds) {
            Some(own) if kinds == S::BOUND_KINDS => free.add(own),
            Some(own) => free.add(&own.of_kinds(kinds)),
            None => node::add_free(self, kinds, free),
        }
    }

    fn mentions(&self, name: AnyName) -> bool {
        match self.cached_free(1 << name.kind()) {
            Some(free) => free.contains(name),
            None => node::mentions(self, name),
        }
    }
}

impl<S: Sorted> Typed for Term<S> {
    fn from_data(data: &dyn Data) -> Option<Self> {
        if let Some(term) = downcast::<Self>(data) {
            return Some(term.clone());
        }
        let data = data.unwrapped();
        downcast::<Self>(data).cloned().or_else(|| downcast::<S>(data).cloned().map(Term::new))
    }

    #[inline]
    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        if self.cached_free(substitution.kinds()).is_some_and(|free| !substitution.touches(free)) {
            return self.clone();
        }
        substituted_below(self, substitution)
    }

    fn equals_typed(&self, other: &Self, comparison: &mut Comparison) -> bool {
        let unaffected = comparison.renames_nothing() || self.0.0.get().is_none_or(Free::is_empty);
        if unaffected && Term::ptr_eq(self, other) {
            return true;
        }
        let addresses = (self.0.address(), other.0.address());
        let compare = |comparison: &mut Comparison| self.has_fields_of(other, comparison);
        self.shape() == other.shape() && comparison.shared_nodes(unaffected.then_some(addresses), compare)
    }
}

fn substituted_below<S: Sorted>(term: &Term<S>, substitution: &mut Substitution<'_>) -> Term<S> {
    if let Some(replacement) = substitution.for_variable(term.variable()) {
        return replacement;
    }
    let rebuild = |substitution: &mut Substitution<'_>| {
        term.with_fields_substituted(
            substitution,
            #[inline(always)]
            #[allow(clippy::redundant_closure, reason = "a function is called through a shim, which is not inlined")]
            |phrase| Term::new(phrase),
        )
    };
    substitution.descend(|| (!term.0.is_unique()).then(|| term.0.address()), rebuild)
}
