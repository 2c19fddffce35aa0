//! Asking a judgment for results.

use crate::description::Judgment;
use crate::engine::{Cx, Recording, Settings, Solved, Want};
use crate::{Coverage, Derivation, Failure, Int, Limit, Limits, Typed, Value};
use std::fmt;
use std::marker::PhantomData;

/// Why there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoResult {
    /// There is no derivation, or the run ends in a configuration that is not final. `why_not` explains it.
    Stuck,
    /// There is no derivation, and a goal or configuration provably repeats.
    Diverges,
    /// The question was left undecided.
    Limit(Limit),
    /// A [`Value`] given as input has the wrong type, or holds a metavariable.
    IllFormed,
    /// Transitions were asked of a big-step semantics, or one derivation of a small-step one.
    WrongStyle,
}

impl fmt::Display for NoResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NoResult::Stuck => f.write_str("stuck: there is no derivation"),
            NoResult::Diverges => f.write_str("diverges: the computation repeats itself"),
            NoResult::Limit(limit) => write!(f, "undecided: {limit}"),
            NoResult::IllFormed => f.write_str("an input has the wrong type, or holds a metavariable"),
            NoResult::WrongStyle => {
                f.write_str("a big-step semantics has no transitions, and a small-step one no single derivation")
            }
        }
    }
}

impl std::error::Error for NoResult {}

/// The results of a search, each once. Iterating gives the [`values`](Self::values).
///
/// Two are equal if they have the same values in the same order, and their searches ended alike.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Results<T> {
    /// The results found, in a reproducible order.
    pub values: Vec<T>,
    /// What kept the search from ending. With `None`, there are no other results.
    pub limit: Option<Limit>,
    /// Whether some branch provably repeats.
    pub diverges: bool,
    pub(crate) ill_formed: bool,
}

impl<T> Results<T> {
    /// Whether there are no other results.
    pub fn is_complete(&self) -> bool {
        self.limit.is_none() && !self.ill_formed
    }

    /// The first result, or why there is none.
    pub fn first(&self) -> Result<&T, NoResult> {
        self.values.first().ok_or(self.absence())
    }

    pub(crate) fn into_first(self) -> Result<T, NoResult> {
        let absence = self.absence();
        self.values.into_iter().next().ok_or(absence)
    }

    fn absence(&self) -> NoResult {
        match self.limit {
            _ if self.ill_formed => NoResult::IllFormed,
            Some(limit) => NoResult::Limit(limit),
            None if self.diverges => NoResult::Diverges,
            None => NoResult::Stuck,
        }
    }

    pub(crate) fn filter_map<U>(self, change: impl FnMut(T) -> Option<U>) -> Results<U> {
        let Results { values, limit, diverges, ill_formed } = self;
        Results { values: values.into_iter().filter_map(change).collect(), limit, diverges, ill_formed }
    }
}

impl<T> IntoIterator for Results<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.values.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Results<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.values.iter()
    }
}

#[doc(hidden)]
impl<T> From<NoResult> for Results<T> {
    fn from(absence: NoResult) -> Self {
        let limit = if let NoResult::Limit(limit) = absence { Some(limit) } else { None };
        let (diverges, ill_formed) = (absence == NoResult::Diverges, absence == NoResult::IllFormed);
        Results { values: Vec::new(), limit, diverges, ill_formed }
    }
}

/// A judgment with its inputs, ready to be asked. The function that `language!` makes for a judgment returns one.
///
/// `T` is the output; with a label or several outputs, the tuple of them all.
///
/// ```
/// # use sos_core as sos;
/// sos::language! {
///     mod numbers;
///
///     judgment divisor(n: Int) -> Int {
///         d in 2..n,  if n % d == 0 else "{d} does not divide {n}"
///         -------------------------------------------------------- divides
///         divisor(n) => d;
///     }
/// }
///
/// # fn main() {
/// assert_eq!(numbers::divisor(15).all().values, [3, 5]);
/// assert_eq!(numbers::divisor(7).result(), Err(sos::NoResult::Stuck));
/// assert_eq!(numbers::divisor(7).why_not().unwrap().message(), Some("2 does not divide 7"));
/// # }
/// ```
#[derive(Clone, Debug)]
#[must_use = "a goal does nothing until it is asked"]
pub struct Goal<T = Value> {
    judgment: &'static Judgment,
    inputs: Vec<Value>,
    settings: Settings,
    output: PhantomData<fn() -> T>,
}

impl Judgment {
    /// The goal with these inputs, for callers that do not know the language's types.
    pub fn goal(&'static self, inputs: impl IntoIterator<Item = Value>) -> Goal {
        Goal::new(self, inputs.into_iter().collect())
    }
}

impl<T: Typed> Goal<T> {
    #[doc(hidden)]
    pub fn new(judgment: &'static Judgment, inputs: Vec<Value>) -> Self {
        Goal { judgment, inputs, settings: Settings::default(), output: PhantomData }
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// The integers that `any` ranges over. By default 0 and 1.
    pub fn values(mut self, values: impl IntoIterator<Item = Int>) -> Self {
        self.settings.values = Some(values.into_iter().collect());
        self
    }

    /// The named definitions that the rules see, as in [`Program::definitions`](crate::Program::definitions).
    pub fn definitions(mut self, definitions: Option<Value>) -> Self {
        self.settings.definitions = definitions;
        self
    }

    /// Records the rules that are used.
    pub fn coverage(mut self, coverage: &Coverage) -> Self {
        self.settings.coverage = Some(coverage.clone());
        self
    }

    /// A result, or why there is none. The search is fair: given fuel, it finds one if there is one.
    pub fn result(&self) -> Result<T, NoResult> {
        self.solve(Recording::Off, Want::First).filter_map(|solved| solved.result.get()).into_first()
    }

    /// Every result.
    pub fn all(&self) -> Results<T> {
        self.solve(Recording::Off, Want::All).filter_map(|solved| solved.result.get())
    }

    /// The derivation of a result, or why there is none.
    pub fn derivation(&self) -> Result<Derivation, NoResult> {
        self.solve(Recording::Derivations, Want::First).filter_map(|solved| solved.derivation()).into_first()
    }

    /// A derivation of each result.
    pub fn all_derivations(&self) -> Results<Derivation> {
        self.solve(Recording::Derivations, Want::All).filter_map(|solved| solved.derivation())
    }

    /// Each way in which a rule concludes this goal, for a judgment that is not recursive.
    #[doc(hidden)]
    pub fn inferences(&self) -> Results<Derivation> {
        Cx::new(&self.settings).inferences(self.judgment, &self.inputs)
    }

    /// The rule and premise that failed, if the goal is stuck. It runs the goal again, several times slower.
    pub fn why_not(&self) -> Option<Failure> {
        Cx::new(&self.settings).explain(self.judgment, &self.inputs)
    }

    fn solve(&self, recording: Recording, want: Want) -> Results<Solved> {
        Cx::new(&self.settings).query(self.judgment, &self.inputs, recording, want)
    }
}
