//! Generators as proptest strategies.

use super::Generator;
use super::shrink::Shrinker;
use proptest::prelude::{Strategy, any};
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;
use sos_core::{Sorted, Term, Value};
use std::fmt;
use std::marker::PhantomData;

impl Generator {
    /// A proptest strategy for phrases of the sort `S`, up to about this size. Proptest supplies the seeds.
    ///
    /// It shrinks as [`shrink`](super::shrink) does, and keeps phrases closed if they are generated so.
    pub fn strategy<S: Sorted>(self, max_size: usize) -> impl Strategy<Value = Term<S>> + use<S> {
        Phrases::<S> { generator: self, max_size, sort: PhantomData }
    }
}

struct Phrases<S> {
    generator: Generator,
    max_size: usize,
    sort: PhantomData<fn() -> S>,
}

impl<S: Sorted> fmt::Debug for Phrases<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "phrases of {} up to size {}", S::description().name, self.max_size)
    }
}

impl<S: Sorted> Strategy for Phrases<S> {
    type Tree = Shrinking<S>;
    type Value = Term<S>;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut generator = self.generator.clone().seed(any::<u64>().new_tree(runner)?.current());
        let size = 1 + generator.below(self.max_size);
        let current: Term<S> = generator.phrase(size).ok_or("the generator found no phrase of this sort")?;
        let shrinker = Shrinker::new(generator.language(), vec![Value::new(current.clone())]);
        Ok(Shrinking { generator, shrinker, current, is_on_trial: false })
    }
}

struct Shrinking<S: Sorted> {
    generator: Generator,
    shrinker: Shrinker,
    current: Term<S>,
    /// Whether `current` is a candidate that proptest has yet to accept or reject.
    is_on_trial: bool,
}

impl<S: Sorted> Shrinking<S> {
    fn propose(&mut self) -> bool {
        let candidate = std::iter::from_fn(|| self.shrinker.propose()).find(|values| self.generator.admits(values));
        self.is_on_trial = candidate.is_some();
        if let Some(phrase) = candidate.unwrap_or_else(|| self.shrinker.best())[0].get() {
            self.current = phrase;
        }
        self.is_on_trial
    }
}

impl<S: Sorted> ValueTree for Shrinking<S> {
    type Value = Term<S>;

    fn current(&self) -> Term<S> {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        if self.is_on_trial {
            self.shrinker.accept();
        }
        self.propose()
    }

    fn complicate(&mut self) -> bool {
        let was_on_trial = self.is_on_trial;
        self.propose();
        was_on_trial
    }
}
