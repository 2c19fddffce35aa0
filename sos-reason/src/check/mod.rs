//! Testing a language's properties on generated programs.

mod agreement;
mod campaign;
#[cfg(feature = "equiv")]
mod laws;
mod offered;
mod report;
mod sample;
mod spelling;
mod steps;
mod trial;
mod usage;
mod walk;

pub use report::{Counterexample, Evidence, Kind, PropertyReport, Report, Status};
pub use spelling::NameDependence;

use crate::generate::Generator;
use campaign::Campaign;
#[cfg(feature = "equiv")]
use laws::{prove_properties, test_laws};
use sample::Sample;
use sos_core::__private::Meter;
use sos_core::description::{Example, Rule};
use sos_core::{Language, Limits, Program};
use std::time::Duration;

/// The size of the largest generated phrases.
const LARGEST_SIZE: usize = 40;
/// How many samples may be aimed at unused rules, for each test that is wanted of a property.
const COVERAGE_PATIENCE: usize = 50;

/// How many programs are looked at for rules that depend on bound names.
const SPELLING_SAMPLES: usize = 400;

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
    seeds: Vec<Program>,
    /// The one property or law to test, if not all are.
    only: Option<String>,
}

impl Checker {
    /// The number of trials of each property that must hold, unless [`tests`](Self::tests) says otherwise.
    pub const DEFAULT_TESTS: usize = 1000;
    /// The fuel for each run or goal of a trial, unless [`fuel`](Self::fuel) says otherwise.
    pub const DEFAULT_FUEL: u64 = 2000;

    /// A checker with the seed 0, the default generators and no timeout, which starts from the language's examples.
    pub fn new(language: &'static Language) -> Checker {
        let (generator, limits) = (Generator::new(language), Limits::default().with_timeout(None));
        let (tests, fuel) = (Self::DEFAULT_TESTS, Self::DEFAULT_FUEL);
        let seeds = language.examples.iter().filter_map(|example| language.parse(example.text).ok()).collect();
        Checker { language, generator, seed: 0, tests, fuel, limits, seeds, only: None }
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

    /// Adds programs to start from. Each property about a program is tried on them, and then on changes to them.
    pub fn programs(mut self, programs: impl IntoIterator<Item = Program>) -> Self {
        self.seeds.extend(programs);
        self
    }

    /// Leaves out every property and law but that of this name.
    pub fn only(self, name: &str) -> Self {
        Checker { only: Some(name.to_owned()), ..self }
    }

    fn tests_one_named(&self, name: &str) -> bool {
        self.only.as_ref().is_none_or(|only| only == name)
    }

    /// Tests every property and law. Under a timeout each first gets an equal share of the time.
    pub fn run(&self) -> Report {
        self.test(true)
    }

    /// Tests the properties alone.
    pub fn properties(&self) -> Report {
        self.test(false)
    }

    fn test(&self, with_laws: bool) -> Report {
        let (meter, rules) = (&mut Meter::new(&self.limits), offered::offered_rules(self.language));
        let tested = self.language.properties.iter().filter(|property| self.tests_one_named(property.name));
        let mut campaigns: Vec<Campaign> = tested.map(|property| Campaign::new(self, property, &rules)).collect();
        let law_count =
            self.language.laws.filter(|_| with_laws && self.only.is_none()).map_or(0, |laws| laws.equations.len());
        take_turns(&mut campaigns, law_count, meter);
        let mut laws = if with_laws { test_laws(self, meter, unfinished(&campaigns)) } else { Vec::new() };
        while unfinished(&campaigns) > 0 {
            take_turns(&mut campaigns, 0, meter);
        }
        let name_dependent = self.examine_spelling(meter);
        let (rule_count, uncovered) = match self.only {
            Some(_) => (0, Vec::new()),
            None => (rules.len(), self.cover(rules, &mut campaigns, meter)),
        };
        let mut properties: Vec<PropertyReport> = campaigns.into_iter().map(Campaign::report).collect();
        prove_properties(self.language, &mut properties);
        properties.append(&mut laws);
        properties.extend(self.language.examples.iter().filter_map(|example| unreadable(self.language, example)));
        Report { seed: self.seed, properties, rule_count, uncovered, name_dependent }
    }

    /// Looks for rules whose outcome depends on bound names, in the derivations for some programs.
    fn examine_spelling(&self, meter: &mut Meter) -> Vec<NameDependence> {
        let (language, mut found) = (self.language, Vec::new());
        if self.only.is_some() || language.sorts.iter().all(|sort| sort.bound_kinds == 0) {
            return found;
        }
        let mut generator = self.generator.clone().seed(self.seed);
        let limits = Limits::default().with_fuel(self.fuel).with_timeout(None).with_max_integer_bits(256);
        let mut seeds = self.seeds.iter().cloned();
        for turn in 0..self.tests.min(SPELLING_SAMPLES) + self.seeds.len() {
            if meter.check().is_err() {
                break;
            }
            let size = 4 + turn % 12;
            let typed = |generator: &mut Generator| if turn % 2 == 0 { generator.typed_program(size) } else { None };
            let Some(program) = seeds.next().or_else(|| typed(&mut generator)).or_else(|| generator.program(size))
            else {
                continue;
            };
            let store = language.semantics.first().and_then(|semantics| semantics.store);
            let store = store.and_then(|ty| generator.store(ty, std::slice::from_ref(&program.phrase)));
            let inputs = [program.phrase].into_iter().chain(store).collect();
            let sample = Sample { inputs, input: None, definitions: program.definitions };
            spelling::examine(language, &sample, &meter.bounding(limits.clone()), &mut found);
        }
        found
    }

    /// Tests the laws and the adopted parts alone. Their trials do not count toward the coverage of rules.
    #[cfg(feature = "equiv")]
    pub fn laws(&self) -> Report {
        let properties = test_laws(self, &Meter::new(&self.limits), 0);
        Report { seed: self.seed, properties, rule_count: 0, uncovered: Vec::new(), name_dependent: Vec::new() }
    }

    /// Tests the property with this name, if there is one.
    pub fn property(&self, name: &str) -> Option<PropertyReport> {
        let property = self.language.properties.iter().find(|property| property.name == name)?;
        let mut campaign = Campaign::new(self, property, &offered::offered_rules(self.language));
        campaign.run(&mut Meter::new(&self.limits), None);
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

fn unfinished(campaigns: &[Campaign]) -> usize {
    campaigns.iter().filter(|campaign| !campaign.is_done()).count()
}

/// An equal share of the time that is left, for one of so many.
fn share_of(meter: &Meter, waiting: usize) -> Option<Duration> {
    const SHORTEST: Duration = Duration::from_millis(1);
    meter.remaining().timeout.map(|left| (left / u32::try_from(waiting.max(1)).unwrap_or(u32::MAX)).max(SHORTEST))
}

/// Gives each campaign that is not done its share of the time, of which so many `others` want theirs too.
fn take_turns(campaigns: &mut [Campaign], others: usize, meter: &mut Meter) {
    for index in 0..campaigns.len() {
        let share = share_of(meter, unfinished(&campaigns[index..]) + others);
        campaigns[index].run(meter, share);
    }
}

#[cfg(not(feature = "equiv"))]
fn test_laws(_: &Checker, _: &Meter, _: usize) -> Vec<PropertyReport> {
    Vec::new()
}

#[cfg(not(feature = "equiv"))]
fn prove_properties(_: &'static Language, _: &mut [PropertyReport]) {}

/// A failure, if an example is no program of its language.
fn unreadable(language: &'static Language, example: &Example) -> Option<PropertyReport> {
    let reason = format!("it is no program: {}", language.parse(example.text).err()?);
    let (values, input, evidence) = Default::default();
    Some(PropertyReport {
        name: example.name.to_owned(),
        kind: Kind::Example,
        status: Status::Failed,
        proved: false,
        tests: 0,
        discarded: 0,
        counterexample: Some(Counterexample { values, input, definitions: None, reason, evidence }),
    })
}
