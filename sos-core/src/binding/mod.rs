//! Binders: free names, equality up to renaming, and capture-avoiding substitution.

mod comparison;
mod free;
mod pairing;
pub(crate) mod renaming;
mod scopes;
mod substitution;

pub use comparison::Comparison;
pub use free::{Free, FreeCache};
pub(crate) use scopes::Scopes;
pub use substitution::Substitution;

use crate::{AnyName, Data, Name, Set, Typed};

/// What binders make possible, for every term and collection.
///
/// ```
/// # use sos_core as sos;
/// use sos::Binding;
///
/// sos::language! {
///     mod terms;
///
///     sort Expr { Var(x: Name) = "{x}", Fun(#[binds(e)] x: Name, e: Expr) = "fun {x} -> {e}" }
/// }
///
/// # fn main() {
/// let constant = terms::Expr::fun("y", terms::Expr::var("x"));
/// assert_eq!(constant.substitute(terms::Name::new("x"), &terms::Expr::var("y")).to_string(), "fun y1 -> y");
/// # }
/// ```
pub trait Binding: Typed {
    /// The names of one kind that occur free.
    fn free_names<const KIND: u8>(&self) -> Set<Name<KIND>> {
        Free::of(self, 1 << KIND).to_vec().into_iter().map(Name).collect()
    }

    /// The names of every kind that occur free, in order.
    fn all_free_names(&self) -> Vec<AnyName> {
        let mut names = Free::of(self, u16::MAX).to_vec();
        names.sort_unstable();
        names
    }

    /// Whether the name occurs free.
    fn has_free(&self, name: impl Into<AnyName>) -> bool {
        self.mentions(name.into())
    }

    /// Replaces the free occurrences of a name, renaming binders that would capture. A term replaces the variables
    /// of its sort; a name replaces every occurrence. Parts without the name are shared.
    ///
    /// Where two keys of a map become one, an entry is lost. [`checked_substitute`](Self::checked_substitute) tells.
    #[must_use]
    fn substitute(&self, name: impl Into<AnyName>, replacement: &dyn Data) -> Self {
        self.substitute_all([(name.into(), replacement)])
    }

    /// Substitutes for several names at once. Where a name is repeated, the last replacement counts.
    #[must_use]
    fn substitute_all<'a>(&self, replacements: impl IntoIterator<Item = (AnyName, &'a dyn Data)>) -> Self {
        self.substituted(&mut Substitution::new(replacements))
    }

    /// Like [`substitute_all`](Self::substitute_all), but `None` if two keys of a map would become one.
    ///
    /// ```
    /// # use sos_core::{AnyName, Binding, Data, Int, Map, Name};
    /// let counts: Map<Name, Int> = [("x", 1), ("y", 2)].into();
    /// let [x, y, z] = ["x", "y", "z"].map(|text| AnyName::new(0, text));
    /// assert_eq!(counts.checked_substitute([(x, &z as &dyn Data)]), Some([("y", 2), ("z", 1)].into()));
    /// assert_eq!(counts.checked_substitute([(x, &y as &dyn Data)]), None);
    /// ```
    fn checked_substitute<'a>(&self, replacements: impl IntoIterator<Item = (AnyName, &'a dyn Data)>) -> Option<Self> {
        let mut substitution = Substitution::new(replacements);
        let result = self.substituted(&mut substitution);
        if substitution.has_merged_keys { None } else { Some(result) }
    }
}

impl<T: Typed> Binding for T {}
