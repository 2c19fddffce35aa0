//! One trial: a property, tried on one sample.

use super::sample::Sample;
use super::{Evidence, agreement, steps};
use sos_core::description::{Claim, Judgment, Property};
use sos_core::{Coverage, Derivation, Execution, Failure, Goal, Int, Limits, NoResult, Program, Semantics, Value};

pub(super) enum Verdict {
    Holds,
    /// A hypothesis is false, a limit was reached, or the claim says nothing about the sample.
    Discarded,
    Fails(Violation),
}

pub(super) struct Violation {
    pub(super) reason: String,
    pub(super) evidence: Vec<Evidence>,
    /// The configuration at which things go wrong, if the program takes steps to get there.
    pub(super) reached: Option<Value>,
}

impl Verdict {
    pub(super) fn fails(reason: impl Into<String>, evidence: Vec<Evidence>) -> Verdict {
        Verdict::Fails(Violation { reason: reason.into(), evidence, reached: None })
    }

    pub(super) fn holds_if(is_decided: bool) -> Verdict {
        if is_decided { Verdict::Holds } else { Verdict::Discarded }
    }
}

impl Evidence {
    pub(crate) fn derived(caption: impl Into<String>, derivations: impl IntoIterator<Item = Derivation>) -> Evidence {
        Evidence { caption: caption.into(), derivations: derivations.into_iter().collect(), failure: None }
    }

    pub(crate) fn failed(caption: impl Into<String>, failure: Option<Failure>) -> Evidence {
        Evidence { caption: caption.into(), derivations: Vec::new(), failure }
    }
}

pub(super) struct Trial<'a> {
    pub(super) sample: &'a Sample,
    pub(super) limits: &'a Limits,
    pub(super) coverage: &'a Coverage,
}

impl Trial<'_> {
    pub(super) fn verdict(&self, property: &Property) -> Verdict {
        if property.hypotheses.is_some_and(|hypotheses| self.goal(hypotheses, &self.sample.inputs).result().is_err()) {
            return Verdict::Discarded;
        }
        let verdict = match property.claim {
            Claim::Rule { violation, attempt } => Some(self.rule(violation, attempt)),
            Claim::Functional(judgment) => Some(self.functional(judgment)),
            Claim::Deterministic(semantics) if semantics.is_small_step() => steps::determinacy(self, semantics),
            Claim::Deterministic(semantics) => Some(agreement::determinacy(self, semantics)),
            Claim::Agree { semantics, on } => agreement::agreement(self, semantics, on),
            Claim::Confluent(semantics) => steps::confluence(self, semantics),
            Claim::Progress { semantics, unless } => steps::progress(self, semantics, unless),
            Claim::Preservation(semantics) => steps::preservation(self, semantics),
            _ => None,
        };
        verdict.unwrap_or(Verdict::Discarded)
    }

    /// The integer that the environment supplies, whenever a rule asks for one.
    pub(super) fn input(&self) -> Int {
        self.sample.input.clone().unwrap_or_default()
    }

    pub(super) fn goal(&self, judgment: &'static Judgment, inputs: &[Value]) -> Goal {
        let goal = judgment.goal(inputs.iter().cloned()).limits(self.limits.clone()).coverage(self.coverage);
        goal.definitions(self.sample.definitions.clone()).values([self.input()])
    }

    pub(super) fn execution(&self, semantics: &'static Semantics) -> Execution<'static> {
        let program = Program::new(self.sample.inputs[0].clone()).with_definitions(self.sample.definitions.clone());
        let execution = semantics.start(&program).limits(self.limits.clone()).coverage(self.coverage);
        let execution = execution.values([self.input()]).input(std::iter::repeat_n(self.input(), usize::MAX));
        match self.sample.inputs.get(1) {
            Some(store) => execution.store(store.clone()),
            None => execution,
        }
    }

    fn rule(&self, violation: &'static Judgment, attempt: &'static Judgment) -> Verdict {
        let goal = |judgment| self.goal(judgment, &self.sample.inputs).values([self.input(), self.input() + 1]);
        match goal(violation).result() {
            Ok(_) => {
                let hypotheses =
                    goal(violation).derivation().map(|whole| whole.premises().to_vec()).unwrap_or_default();
                let holding = (!hypotheses.is_empty()).then(|| Evidence::derived("the hypotheses:", hypotheses));
                let failure = goal(attempt).limits(self.limits_to_explain()).why_not();
                let failing = failure.map(|failure| Evidence::failed("the conclusion:", Some(failure)));
                Verdict::fails("the conclusion does not hold", holding.into_iter().chain(failing).collect())
            }
            Err(absence) => Verdict::holds_if(matches!(absence, NoResult::Stuck | NoResult::Diverges)),
        }
    }

    fn functional(&self, judgment: &'static Judgment) -> Verdict {
        let goal = self.goal(judgment, &self.sample.inputs);
        let results = goal.all();
        if results.values.len() < 2 {
            return Verdict::holds_if(results.is_complete() && !results.values.is_empty());
        }
        let derivations = goal.all_derivations().values.into_iter().zip(["one:", "another:"]);
        let evidence = derivations.map(|(derivation, caption)| Evidence::derived(caption, [derivation]));
        Verdict::fails(format!("{} has more than one result", judgment.name), evidence.collect())
    }

    /// An explanation goes over the same ground several times.
    pub(super) fn limits_to_explain(&self) -> Limits {
        self.limits.clone().with_fuel(self.limits.fuel.saturating_mul(16))
    }
}
