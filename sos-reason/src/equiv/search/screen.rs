//! A quick test that a candidate for simplification is not equivalent.

use crate::equiv::refute::observe::{Seen, Setting, differ};
use crate::equiv::trusted::terms::holds_meta;
use crate::generate::Generator;
use sos_core::description::{Laws, Observation, Type};
use sos_core::{Data, Program, Value};

/// The results of a program from a few stores, which show at little cost that most others are not equivalent to it.
pub(crate) struct Screen {
    laws: &'static Laws,
    samples: Vec<(Option<Value>, Vec<Seen>)>,
}

impl Screen {
    pub(crate) fn new(laws: &'static Laws, program: &Value, generator: &mut Generator, most_stores: usize) -> Screen {
        const STORES: usize = 12;
        let mut screen = Screen { laws, samples: Vec::new() };
        if laws.observation == Observation::Bisimilarity
            || holds_meta(program)
            || program.sort().map(Type::Sort) != laws.semantics.language.program
        {
            return screen;
        }
        let stores = if laws.semantics.store.is_some() { STORES } else { 1 };
        for _ in 0..stores.min(most_stores) {
            let store = laws.semantics.store.and_then(|ty| generator.store(ty, std::slice::from_ref(program)));
            let seen = screen.seen(program, &store);
            screen.samples.extend(seen.map(|seen| (store, seen)));
        }
        screen
    }

    fn seen(&self, program: &Value, store: &Option<Value>) -> Option<Vec<Seen>> {
        const FUEL: u64 = 500;
        let setting = Setting::brief(self.laws, store.as_ref(), FUEL);
        Some(
            setting
                .results(&Program::new(program.clone()))?
                .values
                .iter()
                .map(|outcome| setting.seen(outcome))
                .collect(),
        )
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.samples.is_empty()
    }

    pub(crate) fn rules_out(&self, program: &Value) -> bool {
        self.samples.iter().any(|(store, wanted)| self.seen(program, store).is_some_and(|seen| differ(&seen, wanted)))
    }
}
