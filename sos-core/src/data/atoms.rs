//! Values without parts: booleans, strings, machine integers and the user's own types.

use super::{Data, Sealed, Typed, View, downcast};
use crate::binding::Comparison;
use rustc_hash::FxBuildHasher;
use std::fmt::{Debug, Display};
use std::hash::{BuildHasher, Hash};

/// A Rust type of your own that may stand in a field or a judgment. It is printed by `Display`, and is not parsed.
///
/// ```
/// #[derive(Clone, Debug, PartialEq, Eq, Hash)]
/// struct Colour(u8, u8, u8);
///
/// impl std::fmt::Display for Colour {
///     fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
///         write!(f, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
///     }
/// }
///
/// # use sos_core as sos;
/// impl sos::Atom for Colour {}
/// ```
///
/// If its `drop` panics inside a term or a collection, the process aborts.
pub trait Atom: Clone + Eq + Hash + Debug + Display + Send + Sync + 'static {
    #[doc(hidden)]
    fn atom_view(&self) -> View<'_> {
        View::Atom(self)
    }
}

impl<T: Atom> Sealed for T {}

impl<T: Atom> Data for T {
    crate::__plain_data!();

    fn view(&self) -> View<'_> {
        self.atom_view()
    }

    fn equals(&self, other: &dyn Data, _: &mut Comparison) -> bool {
        downcast(other) == Some(self)
    }

    fn digest(&self, _: u16) -> u64 {
        FxBuildHasher.hash_one(self)
    }
}

impl<T: Atom> Typed for T {
    fn from_data(data: &dyn Data) -> Option<Self> {
        downcast(data.unwrapped()).cloned()
    }
}

impl Atom for bool {
    fn atom_view(&self) -> View<'_> {
        View::Bool(*self)
    }
}

impl Atom for String {
    fn atom_view(&self) -> View<'_> {
        View::Text(self)
    }
}

macro_rules! atoms {
    ($($type:ty)*) => { $(impl Atom for $type {})* };
}
atoms!(char u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
