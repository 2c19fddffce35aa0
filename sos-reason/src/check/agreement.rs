//! The theorems about whole runs.

use super::Evidence;
use super::trial::{Trial, Verdict};
use super::walk::Walk;
use crate::outcome::shown;
use sos_core::description::Judgment;
use sos_core::{Derivation, NoResult, Outcome, Results, Semantics, Value};

/// How many steps of a run without an outcome are kept as evidence.
const STEPS_KEPT: usize = 40;

pub(super) fn determinacy(trial: &Trial<'_>, semantics: &'static Semantics) -> Verdict {
    let results = trial.execution(semantics).run_all().results;
    match &results.values[..] {
        [first, second, ..] => Verdict::fails(
            format!("{} has more than one outcome", semantics.name),
            vec![giving(trial, semantics, first), giving(trial, semantics, second)],
        ),
        outcomes => Verdict::holds_if(results.is_complete() && !outcomes.is_empty()),
    }
}

/// Fails where one semantics has an outcome that the finished search of another lacks.
pub(super) fn agreement(
    trial: &Trial<'_>,
    all: &[&'static Semantics],
    on: Option<&'static Judgment>,
) -> Option<Verdict> {
    let counts = |outcome: &&Outcome| match (on, &outcome.value) {
        (Some(test), Some(value)) => trial.goal(test, std::slice::from_ref(value)).result().is_ok(),
        (test, _) => test.is_none(),
    };
    let runs: Vec<Results<Outcome>> =
        all.iter().map(|semantics| trial.execution(semantics).run_all().results).collect();
    for (&one, run) in all.iter().zip(&runs) {
        for outcome in run.values.iter().filter(counts) {
            let lacks =
                |run: &Results<Outcome>| run.is_complete() && !run.values.iter().any(|other| same(outcome, other));
            let Some(index) = runs.iter().position(lacks) else { continue };
            let other = all[index];
            let instead = match runs[index].first() {
                Ok(outcome) => giving(trial, other, outcome),
                Err(absence) => without_outcome(trial, other, absence),
            };
            let looks_alike = runs[index].values.iter().any(|it| shown(it) == shown(outcome));
            let but = if looks_alike { "; its outcome prints alike, but has another type" } else { "" };
            let reason = format!("{} gives {}, and {} does not{but}", one.name, shown(outcome), other.name);
            return Some(Verdict::fails(reason, vec![giving(trial, one, outcome), instead]));
        }
    }
    Some(Verdict::holds_if(
        runs.iter().all(Results::is_complete) && runs.first()?.values.iter().any(|outcome| counts(&outcome)),
    ))
}

/// A semantics that cannot write has written nothing.
fn same(a: &Outcome, b: &Outcome) -> bool {
    let written = |outcome: &Outcome| outcome.output.clone().unwrap_or_default();
    a.value == b.value && a.store == b.store && written(a) == written(b)
}

fn giving(trial: &Trial<'_>, semantics: &'static Semantics, outcome: &Outcome) -> Evidence {
    let derivations = match semantics.is_small_step() {
        true => steps_to(trial, semantics, outcome),
        false => big_step_to(trial, semantics, outcome),
    };
    Evidence::derived(format!("{} gives {}:", semantics.name, shown(outcome)), derivations.unwrap_or_default())
}

fn steps_to(trial: &Trial<'_>, semantics: &'static Semantics, outcome: &Outcome) -> Option<Vec<Derivation>> {
    let mut walk = Walk::new(trial, semantics, trial.limits_to_explain())?;
    let end = walk.find(usize::MAX, |walk, place, _| {
        let found = walk.machine.outcome(&walk.configuration(place)).ok()?;
        (found.value == outcome.value && found.store == outcome.store).then_some(place)
    })?;
    Some(walk.derivations(&walk.path(end)))
}

fn big_step_to(trial: &Trial<'_>, semantics: &'static Semantics, outcome: &Outcome) -> Option<Vec<Derivation>> {
    let inputs = trial.sample.inputs.get(..semantics.load.inputs.len())?;
    let goal = trial.goal(semantics.load, inputs).limits(trial.limits_to_explain());
    let wanted = Value::tuple([&outcome.value, &outcome.store].map(|part| Value::new(part.clone())));
    let shows =
        |result: &Value| trial.goal(semantics.finish, std::slice::from_ref(result)).result().as_ref() == Ok(&wanted);
    let index = goal.all().values.iter().position(shows)?;
    Some(vec![goal.all_derivations().values.get(index)?.clone()])
}

fn without_outcome(trial: &Trial<'_>, semantics: &'static Semantics, absence: NoResult) -> Evidence {
    let mut execution = trial.execution(semantics).limits(trial.limits_to_explain());
    let run = execution.run();
    let steps = execution.steps(&run).into_iter().flatten().take(STEPS_KEPT).map(|step| step.derivation);
    let caption = match (&run.unfinished, absence) {
        (Some(result), _) => format!("{} ends in {result}, which is not final", semantics.name),
        (_, NoResult::Diverges) => format!("{} diverges:", semantics.name),
        _ => format!("{} is stuck:", semantics.name),
    };
    Evidence { caption, derivations: steps.collect(), failure: execution.why_not(&run) }
}
