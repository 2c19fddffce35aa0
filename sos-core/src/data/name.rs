//! Interned names, in kinds.

use super::{Data, Sealed, Typed, View};
use crate::binding::{Comparison, Free, Substitution};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering;
use std::fmt;
use std::sync::{PoisonError, RwLock};

const INDEX_BITS: u32 = 28;
const KINDS: u8 = 1 << (u32::BITS - INDEX_BITS);

struct Interner {
    indices: HashMap<&'static str, u32, FxBuildHasher>,
    texts: Vec<&'static str>,
}

static INTERNER: RwLock<Interner> =
    RwLock::new(Interner { indices: HashMap::with_hasher(FxBuildHasher), texts: Vec::new() });

fn intern(text: &str) -> u32 {
    if let Some(&index) = INTERNER.read().unwrap_or_else(PoisonError::into_inner).indices.get(text) {
        return index;
    }
    let mut interner = INTERNER.write().unwrap_or_else(PoisonError::into_inner);
    if let Some(&index) = interner.indices.get(text) {
        return index;
    }
    let index = interner.texts.len() as u32;
    assert!(index < (1 << INDEX_BITS) - 1, "more than 2^{INDEX_BITS} different names");
    let text = String::leak(text.to_owned());
    interner.texts.push(text);
    interner.indices.insert(text, index);
    index
}

/// A [`Name`] whose kind is known only at run time. Ordered by text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AnyName(pub(crate) u32);

impl AnyName {
    /// The name with this text, of the kind with this index in its language.
    ///
    /// # Panics
    ///
    /// If `kind` is 16 or more.
    #[track_caller]
    pub fn new(kind: u8, text: &str) -> AnyName {
        assert!(kind < KINDS, "a kind of name must be below {KINDS}, but it is {kind}");
        AnyName(u32::from(kind) << INDEX_BITS | intern(text))
    }

    /// The index of its kind.
    #[inline]
    pub fn kind(self) -> u8 {
        (self.0 >> INDEX_BITS) as u8
    }

    /// Its text.
    pub fn as_str(self) -> &'static str {
        INTERNER.read().unwrap_or_else(PoisonError::into_inner).texts[(self.0 & ((1 << INDEX_BITS) - 1)) as usize]
    }

    /// This name if it is not `taken`, or else one like it with a number at the end.
    pub fn fresh(self, taken: impl Fn(AnyName) -> bool) -> AnyName {
        if !taken(self) {
            return self;
        }
        // A name of digits alone must not turn into what looks like another number.
        let stem = match self.as_str().trim_end_matches(|c: char| c.is_ascii_digit()) {
            "" => "n",
            stem => stem,
        };
        let numbered = |n: u64| AnyName::new(self.kind(), &format!("{stem}{n}"));
        // Doubling, then halving, finds a free number among n taken ones in log n tries.
        let (mut used, mut free) = (0, 1);
        while taken(numbered(free)) {
            (used, free) = (free, free * 2);
        }
        while free - used > 1 {
            let middle = used.midpoint(free);
            *(if taken(numbered(middle)) { &mut used } else { &mut free }) = middle;
        }
        numbered(free)
    }

    #[inline]
    pub(crate) fn is_among(self, kinds: u16) -> bool {
        kinds >> self.kind() & 1 == 1
    }
}

/// A name: a variable, a location, a channel. `KIND` tells apart the kinds that a language declares with `names`.
///
/// Names are interned for the life of the process, so they are `Copy` and quick to compare. They are ordered by text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name<const KIND: u8 = 0>(pub(crate) AnyName);

impl<const KIND: u8> Name<KIND> {
    /// The name with this text. `KIND` must be below 16:
    ///
    /// ```compile_fail,E0080
    /// sos_core::Name::<16>::new("x");
    /// ```
    pub fn new(text: &str) -> Self {
        const { assert!(KIND < KINDS, "a kind of name must be below 16") };
        Name(AnyName::new(KIND, text))
    }

    /// Its text.
    pub fn as_str(self) -> &'static str {
        self.0.as_str()
    }
}

impl<const KIND: u8> From<&str> for Name<KIND> {
    fn from(text: &str) -> Self {
        Name::new(text)
    }
}

impl<const KIND: u8> From<Name<KIND>> for AnyName {
    #[inline]
    fn from(name: Name<KIND>) -> AnyName {
        name.0
    }
}

impl Ord for AnyName {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.as_str(), self.kind()).cmp(&(other.as_str(), other.kind()))
    }
}

impl PartialOrd for AnyName {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn name_of(data: &dyn Data) -> Option<AnyName> {
    if let View::Name(name) = data.view() { Some(name) } else { None }
}

macro_rules! name_traits {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl<$($generics)*> fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.as_str().fmt(f)
            }
        }

        impl<$($generics)*> Sealed for $type {}

        impl<$($generics)*> Data for $type {
            crate::__plain_data!();

            fn view(&self) -> View<'_> {
                View::Name((*self).into())
            }

            fn equals(&self, other: &dyn Data, comparison: &mut Comparison) -> bool {
                name_of(other).is_some_and(|other| comparison.same_name((*self).into(), other))
            }

            /// Interning counts up, so the names of one program spread evenly over the slots of a map.
            #[inline(always)]
            fn digest(&self, anonymous: u16) -> u64 {
                let name: AnyName = (*self).into();
                if name.is_among(anonymous) { 0 } else { u64::from(name.0) }
            }

            #[inline]
            fn add_free(&self, kinds: u16, free: &mut Free) {
                let name: AnyName = (*self).into();
                if name.is_among(kinds) {
                    free.insert(name);
                }
            }

            fn mentions(&self, name: AnyName) -> bool {
                name == (*self).into()
            }
        }
    };
}
name_traits!([] AnyName);
name_traits!([const KIND: u8] Name<KIND>);

impl Typed for AnyName {
    fn from_data(data: &dyn Data) -> Option<Self> {
        name_of(data)
    }

    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        substitution.renamed(*self)
    }
}

impl<const KIND: u8> Typed for Name<KIND> {
    fn from_data(data: &dyn Data) -> Option<Self> {
        name_of(data).filter(|name| name.kind() == KIND).map(Name)
    }

    #[inline]
    fn substituted(&self, substitution: &mut Substitution<'_>) -> Self {
        Name(substitution.renamed(self.0))
    }

    #[inline]
    fn equals_typed(&self, other: &Self, comparison: &mut Comparison) -> bool {
        if comparison.renames_nothing() { self.0 == other.0 } else { comparison.same_name(self.0, other.0) }
    }
}
