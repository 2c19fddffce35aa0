//! Equality up to the renaming of bound names.

use super::Scopes;
use super::pairing::{self, Pair};
use crate::{AnyName, Data, View};
use hashbrown::{HashMap, HashSet};
use rustc_hash::FxBuildHasher;

/// After this many nodes, equal pairs are remembered: a term with sharing can be exponentially large as a tree.
const REMEMBER_AFTER: usize = 1 << 16;
/// So many nodes fit in the stack that any caller has left.
const UNGUARDED: usize = 16;

/// For each side, a name and the level that it had before.
type Shadowed = [(AnyName, Option<u32>); 2];

/// The state of one comparison.
#[doc(hidden)]
#[derive(Default)]
pub struct Comparison {
    /// The binders passed since the first pair with different names.
    depth: u32,
    visited: usize,
    /// Whether bound names must be the same too.
    is_literal: bool,
    tables: Option<Box<Tables>>,
}

#[derive(Default)]
struct Tables {
    /// For each side, the depth at which a name was last bound.
    levels: [HashMap<AnyName, u32, FxBuildHasher>; 2],
    equal: HashSet<(usize, usize), FxBuildHasher>,
}

impl Comparison {
    /// Whether two values are equal with the same bound names.
    pub fn are_identical(left: &dyn Data, right: &dyn Data) -> bool {
        left.equals(right.unwrapped(), &mut Comparison { is_literal: true, ..Comparison::default() })
    }

    #[inline]
    pub(crate) fn renames_nothing(&self) -> bool {
        self.depth == 0
    }

    /// Whether the key that a hash table finds for this one is the key that this comparison takes for equal.
    #[inline]
    pub(crate) fn can_look_up(&self, key: &dyn Data) -> bool {
        self.renames_nothing() && (!self.is_literal || matches!(key.view(), View::Name(_) | View::Int(_)))
    }

    pub(crate) fn same_name(&self, left: AnyName, right: AnyName) -> bool {
        let Some(tables) = self.tables.as_ref().filter(|_| self.depth > 0) else { return left == right };
        match (tables.levels[0].get(&left), tables.levels[1].get(&right)) {
            (None, None) => left == right,
            (a, b) => a == b,
        }
    }

    /// Compares two terms. With their `addresses`, the answer does not depend on the binders above.
    #[inline]
    pub(crate) fn shared_nodes(
        &mut self,
        addresses: Option<(usize, usize)>,
        mut compare: impl FnMut(&mut Self) -> bool,
    ) -> bool {
        self.visited += 1;
        if self.visited <= UNGUARDED { compare(self) } else { self.large_nodes(addresses, &mut compare) }
    }

    fn large_nodes(&mut self, addresses: Option<(usize, usize)>, compare: &mut dyn FnMut(&mut Self) -> bool) -> bool {
        let Some(addresses) = addresses.filter(|_| self.visited > REMEMBER_AFTER) else {
            return crate::guard(|| compare(self));
        };
        if self.tables.get_or_insert_default().equal.contains(&addresses) {
            return true;
        }
        let equal = crate::guard(|| compare(self));
        if equal {
            self.tables.get_or_insert_default().equal.insert(addresses);
        }
        equal
    }

    /// Compares values whatever their Rust types.
    pub fn by_views(&mut self, left: &dyn Data, right: &dyn Data) -> bool {
        crate::guard(|| match (left.view(), right.view()) {
            (View::Node(a, _), View::Node(b, _)) if a != b => false,
            (View::Node(constructor, a), View::Node(_, b)) => match Scopes::of(constructor, &a) {
                Some(a) => Scopes::of(constructor, &b).is_some_and(|b| self.scopes(&a, &b)),
                None => self.in_order(&a, &b),
            },
            (View::Tuple(a), View::Tuple(b)) => self.in_order(&a, &b),
            (View::List(a), View::List(b)) => self.in_order(&a, &b),
            (View::Option(a), View::Option(b)) => self.in_order(a.as_slice(), b.as_slice()),
            (View::Set(a), View::Set(b)) => self.in_any_order(&a, &b, |this, a, b| this.in_order(&[a], &[b])),
            (View::Bag(a), View::Bag(b)) => self.copy_for_copy(&a, b.to_vec()),
            (View::Map(a), View::Map(b)) => {
                self.in_any_order(&a, &b, |this, a, b| this.in_order(&[a.0, a.1], &[b.0, b.1]))
            }
            (View::Unknown(a), View::Unknown(b)) => a == b,
            (View::Meta(a), View::Meta(b)) => a == b,
            _ => false,
        })
    }

    fn in_order(&mut self, left: &[&dyn Data], right: &[&dyn Data]) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(a, b)| a.equals(b.unwrapped(), self))
    }

    fn in_any_order<T: Copy>(&mut self, left: &[T], right: &[T], equal: impl Fn(&mut Self, T, T) -> bool) -> bool {
        // Both are sorted, so the partner is nearly always at the same index.
        left.len() == right.len()
            && left.iter().enumerate().all(|(i, a)| right[i..].iter().chain(&right[..i]).any(|b| equal(self, *a, *b)))
    }

    fn copy_for_copy(&mut self, left: &[&dyn Data], mut unmatched: Vec<&dyn Data>) -> bool {
        // Both are sorted, so the partner is nearly always the last one left.
        left.len() == unmatched.len()
            && left.iter().rev().all(|a| {
                let partner = unmatched.iter().rposition(|b| a.equals(b.unwrapped(), self));
                partner.map(|index| unmatched.remove(index)).is_some()
            })
    }

    fn scopes(&mut self, left: &Scopes<'_>, right: &Scopes<'_>) -> bool {
        let are_alike = |a: &[AnyName], b: &[AnyName]| if self.is_literal { a == b } else { repeats_alike(a, b) };
        let mut pairs = left.fields.iter().zip(&right.fields);
        if !pairs.all(|(a, b)| a.outline == b.outline && are_alike(&a.names, &b.names)) {
            return false;
        }
        match left.unordered().filter(|_| !self.is_literal) {
            Some(set) => pairing::exists(left.fields[set].names.len(), &mut |pairs| {
                self.under_binders(left, right, Some((set, pairs)))
            }),
            None => self.under_binders(left, right, None),
        }
    }

    /// Compares the phrases of two nodes. The names of a `set` are paired as given, and those of other binders in order.
    fn under_binders(&mut self, left: &Scopes<'_>, right: &Scopes<'_>, set: Option<(usize, &[Pair])>) -> bool {
        (0..left.fields.len()).all(|index| {
            let (depth, mut shadowed) = (self.depth, Vec::new());
            for binder in left.binders_over(index) {
                let (a, b) = (&left.fields[binder].names, &right.fields[binder].names);
                let in_order = a.iter().zip(b).map(|(a, b)| [*a, *b]);
                if let Some((_, pairs)) = set.filter(|(set, _)| *set == binder) {
                    // The names that have no partner yet share a level, so any of them equals any other.
                    self.depth += 1;
                    shadowed.extend(in_order.map(|names| self.put_at_depth(names)));
                    shadowed.extend(pairs.iter().filter_map(|[i, j]| self.bind([a[*i], b[*j]])));
                } else {
                    shadowed.extend(in_order.filter_map(|names| self.bind(names)));
                }
            }
            let equal = self.in_order(&left.fields[index].phrases, &right.fields[index].phrases);
            shadowed.into_iter().rev().for_each(|shadowed| self.restore(shadowed));
            self.depth = depth;
            equal
        })
    }

    fn bind(&mut self, names: [AnyName; 2]) -> Option<Shadowed> {
        if self.depth == 0 && names[0] == names[1] {
            return None;
        }
        self.depth += 1;
        Some(self.put_at_depth(names))
    }

    fn put_at_depth(&mut self, names: [AnyName; 2]) -> Shadowed {
        let levels = &mut self.tables.get_or_insert_default().levels;
        [0, 1].map(|side| (names[side], levels[side].insert(names[side], self.depth)))
    }

    fn restore(&mut self, shadowed: Shadowed) {
        for (levels, (name, before)) in self.tables.get_or_insert_default().levels.iter_mut().zip(shadowed) {
            match before {
                Some(level) => levels.insert(name, level),
                None => levels.remove(&name),
            };
        }
    }
}

/// Whether one list of declared names is a one-to-one renaming of the other.
fn repeats_alike(left: &[AnyName], right: &[AnyName]) -> bool {
    fn first_occurrences(names: &[AnyName]) -> impl Iterator<Item = usize> {
        let mut first = HashMap::with_hasher(FxBuildHasher);
        names.iter().enumerate().map(move |(index, name)| *first.entry(*name).or_insert(index))
    }
    left.len() == right.len() && (left.len() < 2 || first_occurrences(left).eq(first_occurrences(right)))
}
