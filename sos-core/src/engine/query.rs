//! Goals from outside: rounds of search with growing fuel.

use super::unify::Resolver;
use super::{Answers, Bindings, Cx, Proof, Recording};
use crate::description::Judgment;
use crate::{Data, Derivation, Failure, Limit, NoResult, Results, Typed, Value};
use std::panic::RefUnwindSafe;

const FIRST_BUDGET: u64 = 1 << 16;
/// Tables take memory in proportion to the fuel, so larger rounds do without.
const LARGEST_TABLED_BUDGET: u64 = 1 << 21;

/// Solves a goal, recording if told to. `None` if the inputs have the wrong types.
pub type Solve = dyn Fn(&mut Cx, &[Value], bool) -> Option<Vec<(Value, Proof)>> + Send + Sync + RefUnwindSafe;

/// A judgment's code, behind types that are the same for all.
pub struct Native {
    /// Absent for a judgment that only other rules call.
    pub solve: Option<&'static Solve>,
    /// Whether a goal can involve a choice, so that fuel must be shared.
    pub searches: bool,
    /// Whether a result ends with the solved unknowns.
    pub unifies: bool,
    /// Whether it is declared `#[tabled]`, so that a goal which needs itself is meant to.
    pub is_tabled: bool,
}

impl Native {
    #[inline]
    pub fn of(judgment: &Judgment) -> &'static Native {
        judgment.code.get().unwrap_or(&Native { solve: None, searches: false, unifies: false, is_tabled: false })
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Want<'a> {
    First,
    /// The first result that passes.
    FirstThat(&'a dyn Fn(&Value) -> bool),
    All,
    /// All that this much fuel finds. [`Cx::is_partial`] says whether more fuel might find more.
    AllWithin(u64),
}

pub(crate) struct Solved {
    pub(crate) result: Value,
    proof: Proof,
}

impl Solved {
    pub(crate) fn derivation(&self) -> Option<Derivation> {
        self.proof.get(0).cloned()
    }
}

impl Cx {
    pub(crate) fn query(
        &mut self,
        judgment: &'static Judgment,
        inputs: &[Value],
        recording: Recording,
        want: Want<'_>,
    ) -> Results<Solved> {
        let Native { solve: Some(solve), searches, unifies, .. } = *Native::of(judgment) else {
            return NoResult::IllFormed.into();
        };
        let covers = recording == Recording::Off && self.record.coverage.is_some();
        self.record.recording = if covers { Recording::Coverage } else { recording };
        // A round that reaches the limit on fuel cannot bring its results up, so the first must end well before it.
        let left = self.meter.limits().fuel.saturating_sub(self.spent());
        let mut budget = if searches { FIRST_BUDGET.min(left / 2).max(1) } else { u64::MAX };
        let (mut is_shallow, lost_before) = (false, self.attempts.largest_loss);
        self.attempts.has_choice = false;
        let mut found: Vec<(Value, Proof)> = Vec::new();
        loop {
            self.begin_round(budget);
            self.shares.renewal = if matches!(want, Want::AllWithin(_)) { 0 } else { budget };
            // Every other round stays shallow, so that left recursion has fuel to bring its results back up.
            if is_shallow {
                self.shares.deepest = u32::try_from(budget.isqrt() / 2).unwrap_or(u32::MAX);
                // A small one also tables what it can, which settles a goal that needs itself.
                if budget <= LARGEST_TABLED_BUDGET {
                    (self.tables.are_for_all, self.shares.renewal) = (true, 0);
                }
            }
            let cuts = self.cuts;
            let Some(round) = solve(self, inputs, self.record.recording != Recording::Off) else {
                return NoResult::IllFormed.into();
            };
            found = if unifies {
                merged(found, round.into_iter().map(resolved))
            } else if found.is_empty() {
                round
            } else {
                merged(found, round)
            };
            let is_enough = match want {
                Want::First => !found.is_empty(),
                Want::FirstThat(passes) => found.iter().any(|(result, _)| passes(result)),
                Want::All => false,
                Want::AllWithin(most) => budget >= most,
            };
            if is_enough || !self.is_partial() {
                let values = found.into_iter().map(|(result, proof)| Solved { result, proof }).collect();
                return Results {
                    values,
                    limit: self.limit_since(cuts),
                    diverges: self.cycles.diverges,
                    ill_formed: false,
                };
            }
            (budget, is_shallow) = (budget.saturating_mul(2), searches && !is_shallow);
            // The rounds that cannot even reach the first choice are left out.
            let needed = self.attempts.largest_loss.saturating_mul(4).min(left / 2);
            if self.attempts.largest_loss > lost_before && needed > budget && !matches!(want, Want::AllWithin(_)) {
                (budget, is_shallow) = (needed, false);
            }
        }
    }

    /// Every inference that concludes a goal, if its judgment does not come up again within it. Some may be repeated.
    pub(crate) fn inferences(&mut self, judgment: &'static Judgment, inputs: &[Value]) -> Results<Derivation> {
        self.record.watched = Some((judgment, Vec::new()));
        let results = self.query(judgment, inputs, Recording::Derivations, Want::All).filter_map(|_| None);
        let found = self.record.watched.take().into_iter().flat_map(|watched| watched.1);
        let found = found.map(|it| if Native::of(judgment).unifies { resolved(it) } else { it });
        Results { values: found.filter_map(|(_, proof)| proof.get(0).cloned()).collect(), ..results }
    }

    /// Whether the last round left a branch only for want of its share of the fuel.
    pub(crate) fn is_partial(&self) -> bool {
        self.undecided.wants_more && self.undecided.stopped.is_none()
    }

    /// Whether this round has so far found every answer, without a repetition or the environment's help.
    #[inline]
    pub fn is_undisturbed(&self) -> bool {
        self.undecided.limit.is_none()
            && self.undecided.stopped.is_none()
            && !(self.undecided.wants_more || self.cycles.diverges || self.environment.asked_for_input)
    }

    /// The limit that ended everything, if one has.
    pub(crate) fn stopped(&self) -> Option<Limit> {
        self.undecided.stopped
    }

    fn limit_since(&self, cuts: u64) -> Option<Limit> {
        (self.cuts != cuts).then(|| self.undecided.stopped.or(self.undecided.limit).unwrap_or(Limit::Fuel))
    }

    /// Why the work since `cuts` was read gave nothing.
    pub(crate) fn absence_since(&self, cuts: u64) -> NoResult {
        let otherwise = if self.cycles.diverges { NoResult::Diverges } else { NoResult::Stuck };
        self.limit_since(cuts).map_or(otherwise, NoResult::Limit)
    }

    pub(crate) fn explain(&mut self, judgment: &'static Judgment, inputs: &[Value]) -> Option<Failure> {
        let results = self.query(judgment, inputs, Recording::Failures, Want::First);
        (results.first().err() == Some(NoResult::Stuck)).then(|| self.record.take_failure())?
    }
}

fn merged(earlier: Vec<(Value, Proof)>, later: impl IntoIterator<Item = (Value, Proof)>) -> Vec<(Value, Proof)> {
    let mut answers = Answers::default();
    for (result, proof) in earlier.into_iter().chain(later) {
        answers.push(result, proof);
    }
    answers.into_iter().collect()
}

/// Applies the solved unknowns at the end of a result to the rest of it, and to its derivation.
fn resolved((result, proof): (Value, Proof)) -> (Value, Proof) {
    let mut parts = result.view().into_parts();
    let Some(bindings) = Bindings::from_data(parts.pop().unwrap_or(&result as &dyn Data)) else {
        return (result.clone(), proof);
    };
    let mut resolver = Resolver::new(&bindings);
    let mut outputs: Vec<Value> = parts.into_iter().map(|part| resolver.value(part)).collect();
    let proof = proof.iter().map(|derivation| derivation.map_values(&mut |value| resolver.value(value)));
    (if outputs.len() == 1 { outputs.remove(0) } else { Value::tuple(outputs) }, proof.collect())
}
