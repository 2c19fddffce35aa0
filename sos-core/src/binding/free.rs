//! Sets of free names, which every term under a binder keeps.

use crate::data::mix;
use crate::{AnyName, Data, Set};

const FEW: usize = 3;
const VACANT: AnyName = AnyName(u32::MAX);

/// A set of names that needs no allocation while it is small.
#[doc(hidden)]
#[derive(Clone)]
pub enum Free {
    /// Vacant places come last.
    Few([AnyName; FEW]),
    /// More than `FEW`.
    Many(Set<AnyName>),
}

impl Default for Free {
    #[inline]
    fn default() -> Self {
        Free::Few([VACANT; FEW])
    }
}

impl Free {
    #[inline]
    pub fn of<T: Data + ?Sized>(data: &T, kinds: u16) -> Free {
        let mut free = Free::default();
        data.add_free(kinds, &mut free);
        free
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self, Free::Few([VACANT, ..]))
    }

    #[inline]
    pub fn contains(&self, name: AnyName) -> bool {
        match self {
            Free::Few([a, b, c]) => (*a == name) | (*b == name) | (*c == name),
            Free::Many(names) => names.contains(&name),
        }
    }

    #[inline]
    pub fn insert(&mut self, name: AnyName) {
        if let Free::Few(names) = self
            && let Some(place) = names.iter_mut().find(|place| **place == name || **place == VACANT)
        {
            *place = name;
        } else {
            self.add_many(&Set::new().with(name));
        }
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Free) {
        match other {
            Free::Few([VACANT, ..]) => {}
            Free::Few(names) if self.is_empty() => *self = Free::Few(*names),
            _ => self.merge(other),
        }
    }

    fn merge(&mut self, other: &Free) {
        match other {
            Free::Few(names) => {
                for &name in names.iter().take_while(|name| **name != VACANT) {
                    if !self.contains(name) {
                        self.insert(name);
                    }
                }
            }
            Free::Many(names) => self.add_many(names),
        }
    }

    fn add_many(&mut self, others: &Set<AnyName>) {
        *self = Free::Many(match std::mem::take(self) {
            Free::Few(names) => names.into_iter().take_while(|name| *name != VACANT).fold(others.clone(), Set::with),
            Free::Many(names) => names.union(others),
        });
    }

    pub fn remove(&mut self, name: AnyName) {
        match self {
            Free::Few(names) => {
                if let Some(index) = names.iter().position(|found| *found == name) {
                    names.copy_within(index + 1.., index);
                    names[FEW - 1] = VACANT;
                }
            }
            Free::Many(names) if !names.contains(&name) => {}
            Free::Many(names) if names.len() > FEW + 1 => *names = std::mem::take(names).without(&name),
            Free::Many(_) => *self = self.filtered(|found| found != name),
        }
    }

    fn filtered(&self, keep: impl Fn(AnyName) -> bool) -> Free {
        let mut kept = Free::default();
        self.to_vec().into_iter().filter(|name| keep(*name)).for_each(|name| kept.insert(name));
        kept
    }

    pub(crate) fn of_kinds(&self, kinds: u16) -> Free {
        self.filtered(|name| name.is_among(kinds))
    }

    /// In an order that must never show.
    pub fn to_vec(&self) -> Vec<AnyName> {
        let mut all = Vec::new();
        self.for_each(|name| all.push(name));
        all
    }

    fn for_each(&self, mut visit: impl FnMut(AnyName)) {
        match self {
            Free::Few(names) => names.iter().copied().take_while(|name| *name != VACANT).for_each(visit),
            Free::Many(names) => drop(names.all(|name| {
                visit(*name);
                true
            })),
        }
    }

    pub(crate) fn digest(&self) -> u64 {
        let mut sum = 0u64;
        self.for_each(|name| sum = sum.wrapping_add(mix(0, name.0.into())));
        sum
    }
}

/// What a term keeps about its free names: the set, or nothing.
#[doc(hidden)]
pub trait FreeCache: Default + Send + Sync + 'static {
    fn get(&self) -> Option<&Free>;
}

impl FreeCache for Free {
    #[inline(always)]
    fn get(&self) -> Option<&Free> {
        Some(self)
    }
}

impl FreeCache for () {
    #[inline(always)]
    fn get(&self) -> Option<&Free> {
        None
    }
}
