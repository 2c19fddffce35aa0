//! Testing a language's properties on generated programs.

mod report;

pub use report::{Counterexample, Evidence, Kind, PropertyReport, Report, Status};

use crate::generate::Generator;
use sos_core::{Language, Limits};

/// Tests the properties and laws of a language.
#[derive(Clone, Debug)]
#[must_use = "a checker does nothing until it is run"]
pub struct Checker {
    pub(crate) language: &'static Language,
    pub(crate) generator: Generator,
    pub(crate) seed: u64,
    pub(crate) tests: usize,
    pub(crate) fuel: u64,
    pub(crate) limits: Limits,
}

impl Checker {
    /// The number of trials of each property that must hold, unless [`tests`](Self::tests) says otherwise.
    pub const DEFAULT_TESTS: usize = 1000;
    /// The fuel for each run or goal of a trial, unless [`fuel`](Self::fuel) says otherwise.
    pub const DEFAULT_FUEL: u64 = 2000;

    /// A checker with the seed 0, the default generators and no timeout.
    pub fn new(language: &'static Language) -> Checker {
        let (generator, limits) = (Generator::new(language, 0), Limits::default().with_timeout(None));
        Checker { language, generator, seed: 0, tests: Self::DEFAULT_TESTS, fuel: Self::DEFAULT_FUEL, limits }
    }

    /// Sets the seed. With the same settings, it decides the whole report.
    pub fn seed(self, seed: u64) -> Self {
        Checker { seed, ..self }
    }

    /// Sets how many trials of each property must hold.
    pub fn tests(self, tests: usize) -> Self {
        Checker { tests, ..self }
    }

    /// Sets the fuel for each run or goal of a trial. A trial that needs more is discarded.
    pub fn fuel(self, fuel: u64) -> Self {
        Checker { fuel, ..self }
    }

    /// Bounds the whole check by the timeout, the memory and the interrupt flag of these limits.
    pub fn limits(self, limits: Limits) -> Self {
        Checker { limits, ..self }
    }

    /// Changes the generator, to [replace](Generator::replace) that of a sort, say.
    pub fn generator(self, change: impl FnOnce(Generator) -> Generator) -> Self {
        Checker { generator: change(self.generator), ..self }
    }

    /// Tests every property and law.
    pub fn run(&self) -> Report {
        let uncovered: Vec<_> = self.language.rules().collect();
        #[cfg(feature = "equiv")]
        let properties = crate::equiv::test_laws(self, &mut sos_core::Meter::new(&self.limits));
        #[cfg(not(feature = "equiv"))]
        let properties = Vec::new();
        Report { seed: self.seed, properties, rules: uncovered.len(), uncovered }
    }
}
