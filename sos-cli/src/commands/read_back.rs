//! `--read-back`: other ways to say what a result is.

use crate::job::Job;

use sos_core::syntax::Reading;
use sos_core::{Limits, Outcome, Program, Semantics, Value};

/// The fuel for running one abbreviation. Some, like a fixed-point combinator, have no result.
const FUEL: u64 = 100_000;

pub(super) struct ReadBack {
    semantics: &'static Semantics,
    limits: Limits,
    /// The name of each abbreviation that has a value, with that value.
    named: Vec<(&'static str, Value)>,
}

impl ReadBack {
    pub fn new(job: &Job<'_>, semantics: &'static Semantics, reading: &Reading) -> ReadBack {
        let limits = job.request.limits.clone();
        let meter = sos_core::__private::Meter::new(&limits);
        let mut named = Vec::new();
        for (name, phrase) in &reading.abbreviations {
            named.retain(|(earlier, _)| *earlier != name.as_str());
            let own = meter.bounding(Limits::default().with_fuel(FUEL));
            let run = semantics.start(&Program::new(phrase.clone())).limits(own).run();
            named.extend(run.outcome().ok().and_then(|outcome| Some((name.as_str(), outcome.value.clone()?))));
        }
        ReadBack { semantics, limits, named }
    }

    /// What the language's readings make of the value, and then the abbreviations that have it.
    pub fn of(&self, outcome: &Outcome) -> Vec<String> {
        let Some(value) = &outcome.value else { return Vec::new() };
        let readings = self.semantics.language.readings.iter();
        let encoded =
            readings.filter_map(|reading| reading.goal([value.clone()]).limits(self.limits.clone()).result().ok());
        let names = self.named.iter().filter(|(_, other)| other == value).map(|(name, _)| (*name).to_owned());
        let mut all: Vec<String> = encoded.map(|encoded| encoded.to_string()).collect();
        for name in names {
            if !all.contains(&name) {
                all.push(name);
            }
        }
        all
    }
}
