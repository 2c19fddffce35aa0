//! Testing a language's properties on generated programs.

mod agreement;
mod campaign;
#[cfg(feature = "equiv")]
mod laws;
mod offered;
mod report;
mod sample;
mod steps;
mod trial;
mod usage;
mod walk;

pub use report::{Counterexample, Evidence, Kind, PropertyReport, Report, Status};

use crate::generate::Generator;
use campaign::Campaign;
#[cfg(feature = "equiv")]
use laws::{prove_properties, test_laws};
use sos_core::__private::Meter;
use sos_core::description::Rule;
use sos_core::{Language, Limits};

/// The size of the largest generated phrases.
const LARGEST_SIZE: usize = 40;
/// How many samples may be aimed at unused rules, for each test that is wanted of a property.
const COVERAGE_PATIENCE: usize = 50;

/// Makes a `#[test]` of each property of a language, named after both: `imp_agreement`.
///
/// A second argument changes the [`Checker`]: `property_tests!(imp, |checker| checker.tests(200))`.
#[macro_export]
macro_rules! property_tests {
    ($($module:ident)::+ $(,)?) => {
        $crate::property_tests!($($module)::+, |checker| checker);
    };
    ($($module:ident)::+, $configure:expr $(,)?) => {
        $($module)::+::__property_tests! {{
            let configure: fn($crate::check::Checker) -> $crate::check::Checker = $configure;
            configure($crate::check::Checker::new(&$($module)::+::LANGUAGE))
        }}
    };
}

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
        let (generator, limits) = (Generator::new(language), Limits::default().with_timeout(None));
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

    /// Bounds the whole check by the timeout, the memory and the interrupt flag of these limits. The others bound each
    /// run of a trial, where they are tighter than its own. The work of a trial is bounded by its [`fuel`](Self::fuel).
    pub fn limits(self, limits: Limits) -> Self {
        Checker { limits, ..self }
    }

    /// Changes the generator, to [replace](Generator::replace) that of a sort, say.
    pub fn generator(self, change: impl FnOnce(Generator) -> Generator) -> Self {
        Checker { generator: change(self.generator), ..self }
    }

    /// Tests every property and law.
    pub fn run(&self) -> Report {
        let mut meter = Meter::new(&self.limits);
        let mut report = self.test_properties(&mut meter);
        report.properties.extend(test_laws(self, &meter));
        report
    }

    /// Tests the properties alone.
    pub fn properties(&self) -> Report {
        self.test_properties(&mut Meter::new(&self.limits))
    }

    fn test_properties(&self, meter: &mut Meter) -> Report {
        let rules = offered::offered_rules(self.language);
        let campaigns = self.language.properties.iter().map(|property| Campaign::new(self, property, &rules));
        let mut campaigns: Vec<Campaign> = campaigns.collect();
        campaigns.iter_mut().for_each(|campaign| campaign.run(meter));
        let uncovered = self.cover(rules.clone(), &mut campaigns, meter);
        let mut properties: Vec<PropertyReport> = campaigns.into_iter().map(Campaign::report).collect();
        prove_properties(self.language, &mut properties);
        Report { seed: self.seed, properties, rule_count: rules.len(), uncovered }
    }

    /// Tests the laws and the adopted parts alone. Their trials do not count toward the coverage of rules.
    #[cfg(feature = "equiv")]
    pub fn laws(&self) -> Report {
        let properties = test_laws(self, &Meter::new(&self.limits));
        Report { seed: self.seed, properties, rule_count: 0, uncovered: Vec::new() }
    }

    /// Tests the property with this name, if there is one.
    pub fn property(&self, name: &str) -> Option<PropertyReport> {
        let property = self.language.properties.iter().find(|property| property.name == name)?;
        let mut campaign = Campaign::new(self, property, &offered::offered_rules(self.language));
        campaign.run(&mut Meter::new(&self.limits));
        let mut report = [campaign.report()];
        prove_properties(self.language, &mut report);
        report.into_iter().next()
    }

    /// Tests the property with this name, for a `#[test]`.
    ///
    /// # Panics
    ///
    /// With the counterexample and the seed, unless the property passes.
    #[track_caller]
    pub fn assert(&self, name: &str) {
        let Some(report) = self.property(name) else { panic!("{} has no property {name}", self.language.name) };
        assert!(report.status == Status::Passed, "with seed {}, {report}", self.seed);
    }

    /// Aims more trials at the rules that are unused, in turn. Returns those that still are.
    fn cover(
        &self,
        mut rules: Vec<&'static Rule>,
        campaigns: &mut [Campaign],
        meter: &mut Meter,
    ) -> Vec<&'static Rule> {
        let mut random = self.generator.clone().seed(self.seed);
        campaigns.iter().for_each(|campaign| rules.retain(|rule| !campaign.sampler.usage.has_used(rule)));
        for turn in 0..self.tests.saturating_mul(COVERAGE_PATIENCE) {
            let Some(index) = turn.checked_rem(rules.len()) else { break };
            let weight = |campaign: &Campaign| {
                usize::from(campaign.is_open())
                    * if campaign.sampler.usage.has_come_near(rules[index]) { 20 } else { 1 }
            };
            let Some(chosen) = random.weighted(&campaigns.iter().map(weight).collect::<Vec<_>>()) else { break };
            campaigns[chosen].try_one(Some(rules[index]), meter);
            rules.retain(|rule| !campaigns[chosen].sampler.usage.has_used(rule));
        }
        rules
    }
}

#[cfg(not(feature = "equiv"))]
fn test_laws(_: &Checker, _: &Meter) -> Vec<PropertyReport> {
    Vec::new()
}

#[cfg(not(feature = "equiv"))]
fn prove_properties(_: &'static Language, _: &mut [PropertyReport]) {}
