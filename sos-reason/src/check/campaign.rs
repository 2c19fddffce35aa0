//! The trials of one property.

use super::sample::{Sample, Sampler};
use super::trial::{Trial, Verdict, Violation};
use super::{Checker, Counterexample, Kind, LARGEST_SIZE, PropertyReport, Status};
use crate::generate::{seed_for, shrink_while};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;
use sos_core::__private::Meter;
use sos_core::description::{Claim, Property, Rule};
use sos_core::{Coverage, Limit, Limits, Value};
use std::time::Duration;

/// How many samples may be drawn for each test that is wanted.
const PATIENCE: usize = 10;
/// However few tests are wanted, this many samples are drawn before a property is called vacuous or unrefuted.
const FEWEST_DRAWS: usize = 10_000;
/// The largest size grows by one after this many samples.
const DRAWS_PER_SIZE: usize = 10;
/// Beyond this many samples, a repeated one may count again.
const REMEMBERED: usize = 200_000;
/// A counterexample larger than this is compared with a few others, if some more samples show any.
const SMALL_ENOUGH: usize = 9;
const FURTHER_COUNTEREXAMPLES: usize = 4;
const FURTHER_DRAWS: usize = 300;
const LARGEST_INTEGER_BITS: u64 = 1 << 11;

pub(super) struct Campaign {
    property: &'static Property,
    pub(super) sampler: Sampler,
    limits: Limits,
    seen: HashSet<Sample, FxBuildHasher>,
    wanted: usize,
    draws: usize,
    tests: usize,
    discarded: usize,
    counterexample: Option<Counterexample>,
    stopped: Option<Limit>,
}

impl Campaign {
    pub(super) fn new(checker: &Checker, property: &'static Property, rules: &[&'static Rule]) -> Campaign {
        let generator = checker.generator.clone().seed(seed_for(checker.seed, property.name));
        let limits = Limits::default().with_fuel(checker.fuel).with_timeout(None);
        Campaign {
            property,
            sampler: Sampler::new(generator, property, rules, &checker.seeds),
            limits: limits.with_max_integer_bits(LARGEST_INTEGER_BITS),
            seen: HashSet::default(),
            wanted: checker.tests.max(1),
            draws: 0,
            tests: 0,
            discarded: 0,
            counterexample: None,
            stopped: None,
        }
    }

    /// Makes trials until there are enough, or until its share of the time has passed. It can be run again.
    pub(super) fn run(&mut self, meter: &mut Meter, share: Option<Duration>) {
        let mut clock = Meter::new(&Limits::default().with_timeout(share));
        while !self.is_done() && clock.check() != Err(Limit::Timeout) {
            self.try_one(None, meter);
        }
    }

    pub(super) fn is_done(&self) -> bool {
        let most = self.wanted.saturating_mul(PATIENCE).max(FEWEST_DRAWS);
        !self.is_open() || self.draws >= most || !self.property.refuted && self.tests >= self.wanted
    }

    pub(super) fn is_open(&self) -> bool {
        self.counterexample.is_none() && self.stopped.is_none()
    }

    pub(super) fn try_one(&mut self, aim: Option<&'static Rule>, meter: &mut Meter) {
        self.stopped = meter.check().err();
        self.draws += 1;
        let largest = (4 + self.draws / DRAWS_PER_SIZE.min(1 + self.wanted / LARGEST_SIZE)).min(LARGEST_SIZE);
        let size = 1 + self.sampler.generator.below(largest);
        let Some(sample) = self.stopped.is_none().then(|| self.sampler.draw(size, aim)).flatten() else { return };
        if self.seen.len() < REMEMBERED && !self.seen.insert(sample.clone()) {
            return;
        }
        let coverage = Coverage::default();
        let verdict = self.verdict(&sample, &coverage, meter);
        self.sampler.record(&sample, &coverage, !matches!(verdict, Verdict::Discarded));
        match verdict {
            Verdict::Discarded => self.discarded += 1,
            Verdict::Holds => self.tests += 1,
            Verdict::Fails(violation) => {
                self.tests += 1;
                let (sample, Violation { reason, evidence, .. }) = self.smallest_of_several(sample, violation, meter);
                self.counterexample = Some(sample.counterexample(self.property.inputs, reason, evidence));
            }
        }
    }

    fn verdict(&self, sample: &Sample, coverage: &Coverage, meter: &Meter) -> Verdict {
        Trial { sample, limits: &meter.bounding(self.limits.clone()), coverage }.verdict(self.property)
    }

    fn violation(&self, sample: &Sample, meter: &Meter) -> Option<Violation> {
        self.sampler.generator.admits(&sample.values()).then_some(())?;
        match self.verdict(sample, &Coverage::default(), meter) {
            Verdict::Fails(violation) => Some(violation),
            _ => None,
        }
    }

    /// Shrinks the sample. If it goes wrong only after some steps, the program it has become may shrink further.
    fn smallest(&self, sample: Sample, violation: Violation, meter: &mut Meter) -> (Sample, Violation) {
        let (sample, violation) = self.shrunk(sample, violation, meter);
        let later = violation.reached.as_ref().and_then(|configuration| self.restarted(&sample, configuration));
        let later =
            later.and_then(|later| self.violation(&later, meter).map(|violation| self.shrunk(later, violation, meter)));
        later.filter(|later| later.0.size() < sample.size()).unwrap_or((sample, violation))
    }

    /// Shrinking can end in a local minimum that is far from small. Other counterexamples may do better.
    fn smallest_of_several(&mut self, sample: Sample, violation: Violation, meter: &mut Meter) -> (Sample, Violation) {
        let (mut best, mut others) = (self.smallest(sample, violation, meter), 0);
        for _ in 0..self.draws.saturating_mul(2).clamp(FURTHER_DRAWS, 3 * FURTHER_DRAWS) {
            if best.0.size() <= SMALL_ENOUGH || others == FURTHER_COUNTEREXAMPLES || meter.check().is_err() {
                break;
            }
            let Some(sample) = self.sampler.draw(best.0.size(), None) else { continue };
            let Some(violation) = self.violation(&sample, meter) else { continue };
            best = std::cmp::min_by_key(best, self.smallest(sample, violation, meter), |found| found.0.size());
            others += 1;
        }
        best
    }

    fn shrunk(&self, sample: Sample, mut violation: Violation, meter: &mut Meter) -> (Sample, Violation) {
        let values = shrink_while(self.sampler.generator.language(), sample.values(), |values| {
            meter.check().ok()?;
            Some(self.violation(&sample.with_values(values), meter).map(|found| violation = found).is_some())
        });
        (sample.with_values(&values), violation)
    }

    fn restarted(&self, sample: &Sample, configuration: &Value) -> Option<Sample> {
        let (Claim::Deterministic(semantics)
        | Claim::Confluent(semantics)
        | Claim::Progress { semantics, .. }
        | Claim::Preservation(semantics)) = self.property.claim
        else {
            return None;
        };
        sample.moved_to(configuration, semantics)
    }

    /// Few tests are enough where there are few different samples to discard.
    fn is_vacuous(&self) -> bool {
        self.tests == 0 || self.tests < self.wanted / PATIENCE && self.discarded > self.tests * PATIENCE
    }

    pub(super) fn report(self) -> PropertyReport {
        let Property { name, refuted, .. } = *self.property;
        let status = match (&self.counterexample, self.stopped) {
            (Some(_), _) if refuted => Status::Passed,
            (Some(_), _) => Status::Failed,
            (None, Some(limit)) if refuted || self.tests < self.wanted => Status::Undecided(limit),
            _ if self.is_vacuous() => Status::Vacuous,
            _ if refuted => Status::Failed,
            _ => Status::Passed,
        };
        let kind = if refuted { Kind::Refuted } else { Kind::Property };
        let Campaign { tests, discarded, counterexample, .. } = self;
        PropertyReport { name: name.to_owned(), kind, status, proved: false, tests, discarded, counterexample }
    }
}
