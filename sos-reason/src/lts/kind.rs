//! The equivalences and preorders, and their names.

use std::fmt;
use std::str::FromStr;

/// An equivalence that a system can be minimised by. None of them observes divergence or termination.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bisimilarity {
    /// Every transition is matched by one with the same label.
    Strong,
    /// Silent transitions may come before the matching one, if they lose no options.
    Branching,
    /// Silent transitions may come before and after the matching one.
    Weak,
}

/// An equivalence that two systems can be compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Equivalence {
    /// [`Bisimilarity::Strong`].
    Strong,
    /// [`Bisimilarity::Branching`].
    Branching,
    /// [`Bisimilarity::Weak`].
    Weak,
    /// The same finite sequences of actions, silent ones included.
    Trace,
    /// The same finite sequences of visible actions.
    WeakTrace,
}

/// A sense in which one system can match whatever another does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preorder {
    /// It answers every transition with one that has the same label, and can go on in that way.
    Simulation,
    /// The same, where silent transitions may come before and after the answer, and a silent one needs none.
    WeakSimulation,
    /// It can do every finite sequence of actions that the other can, silent ones included.
    Trace,
    /// It can do every finite sequence of visible actions that the other can.
    WeakTrace,
}

impl Preorder {
    /// Every preorder.
    pub const ALL: &[Self] = &[Self::Simulation, Self::WeakSimulation, Self::Trace, Self::WeakTrace];

    /// The name that `Display` writes and `FromStr` reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Simulation => "simulation",
            Self::WeakSimulation => "weak-simulation",
            Self::Trace => "trace",
            Self::WeakTrace => "weak-trace",
        }
    }
}

impl Bisimilarity {
    /// Every bisimilarity, from the finest to the coarsest.
    pub const ALL: &[Self] = &[Self::Strong, Self::Branching, Self::Weak];

    /// The name that `Display` writes and `FromStr` reads.
    pub fn name(self) -> &'static str {
        Equivalence::from(self).name()
    }
}

impl Equivalence {
    /// Every equivalence.
    pub const ALL: &[Self] = &[Self::Strong, Self::Branching, Self::Weak, Self::Trace, Self::WeakTrace];

    /// The name that `Display` writes and `FromStr` reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strong => "strong",
            Self::Branching => "branching",
            Self::Weak => "weak",
            Self::Trace => "trace",
            Self::WeakTrace => "weak-trace",
        }
    }
}

impl From<Bisimilarity> for Equivalence {
    fn from(kind: Bisimilarity) -> Self {
        match kind {
            Bisimilarity::Strong => Self::Strong,
            Bisimilarity::Branching => Self::Branching,
            Bisimilarity::Weak => Self::Weak,
        }
    }
}

/// A word that names no [`Bisimilarity`], [`Equivalence`] or [`Preorder`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseKindError {
    word: String,
    known: Vec<&'static str>,
}

impl fmt::Display for ParseKindError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` is not one of {}", self.word, self.known.join(", "))
    }
}

impl std::error::Error for ParseKindError {}

fn find<K: Copy>(word: &str, all: &[K], name: fn(K) -> &'static str) -> Result<K, ParseKindError> {
    let unknown = || ParseKindError { word: word.to_owned(), known: all.iter().copied().map(name).collect() };
    all.iter().copied().find(|&kind| name(kind) == word).ok_or_else(unknown)
}

macro_rules! read_and_written_by_name {
    ($($kind:ty),*) => {$(
        impl FromStr for $kind {
            type Err = ParseKindError;

            fn from_str(word: &str) -> Result<Self, ParseKindError> {
                find(word, Self::ALL, Self::name)
            }
        }

        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    )*};
}

read_and_written_by_name!(Bisimilarity, Equivalence, Preorder);
