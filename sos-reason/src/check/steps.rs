//! The theorems about single steps, tested on the configurations that a program reaches.

use super::Evidence;
use super::trial::{Trial, Verdict, Violation};
use super::walk::Walk;
use crate::generate::is_instance;
use sos_core::description::{Judgment, Type};
use sos_core::{Data, Failure, NoResult, Semantics, Value};

/// How many configurations of a run are looked at.
const CONFIGURATIONS: usize = 40;
/// Confluence is tested at fewer, since each needs a search of its own.
const FORKS: usize = 3;
/// How many configurations each side of a fork may reach in search of the other.
const JOIN_SEARCH: usize = 60;

/// A violation at a place of a walk. `explain` gets a walk with fresh fuel, and the configuration.
fn fails_at(
    trial: &Trial<'_>,
    semantics: &'static Semantics,
    path: Vec<Value>,
    reason: String,
    explain: impl FnOnce(&mut Walk, &Value) -> Vec<Evidence>,
) -> Option<Verdict> {
    let mut walk = Walk::new(trial, semantics, trial.limits_to_explain())?;
    let reached = (path.len() > 1).then(|| Evidence::derived("it is reached by:", walk.derivations(&path)));
    let evidence = explain(&mut walk, path.last()?).into_iter().chain(reached).collect();
    Some(Verdict::Fails(Violation { reason, evidence, reached: path[1..].last().cloned() }))
}

fn two_steps(derivations: impl IntoIterator<Item = sos_core::Derivation>) -> Vec<Evidence> {
    let captioned = derivations.into_iter().zip(["one step:", "another:"]);
    captioned.map(|(derivation, caption)| Evidence::derived(caption, [derivation])).collect()
}

pub(super) fn determinacy(trial: &Trial<'_>, semantics: &'static Semantics) -> Option<Verdict> {
    let mut walk = Walk::new(trial, semantics, trial.limits.clone())?;
    let Some(fork) = walk.find(CONFIGURATIONS, |_, place, onward| (onward.targets.len() > 1).then_some(place)) else {
        let first = walk.onward(0);
        return Some(Verdict::holds_if(first.is_complete && !first.targets.is_empty()));
    };
    let reason = format!("{} has more than one transition", walk.configuration(fork));
    fails_at(trial, semantics, walk.path(fork), reason, |walk, fork| {
        two_steps(walk.machine.derivations(fork).values.into_iter().map(|step| step.derivation))
    })
}

pub(super) fn confluence(trial: &Trial<'_>, semantics: &'static Semantics) -> Option<Verdict> {
    let mut walk = Walk::new(trial, semantics, trial.limits_to_explain())?;
    let (mut forks, mut has_joined) = (0, false);
    let split = walk.find(CONFIGURATIONS, |walk, place, onward| {
        forks += usize::from(onward.targets.len() > 1);
        let targets = if forks <= FORKS { &onward.targets[..] } else { &[] };
        let mut pairs =
            targets.iter().enumerate().flat_map(|(index, a)| targets[..index].iter().map(move |b| [*b, *a]));
        let is_split = |pair: &[usize; 2]| can_join(walk, *pair).inspect(|joins| has_joined |= joins) == Some(false);
        pairs.find(is_split).map(|pair| (place, pair))
    });
    let Some((fork, pair)) = split else { return Some(Verdict::holds_if(has_joined)) };
    let [left, right] = pair.map(|place| walk.configuration(place));
    let reason = format!("{} steps to {left} and to {right}, which reach nothing in common", walk.configuration(fork));
    fails_at(trial, semantics, walk.path(fork), reason, |walk, fork| {
        two_steps([left, right].into_iter().flat_map(|target| walk.derivations(&[fork.clone(), target])))
    })
}

/// `Some(false)` only if all that the two can reach has been seen.
fn can_join(walk: &mut Walk, pair: [usize; 2]) -> Option<bool> {
    let mut reached = pair.map(|place| vec![place]);
    for next in 0..JOIN_SEARCH {
        for side in &mut reached {
            let Some(&place) = side.get(next) else { continue };
            let onward = Some(walk.onward(place)).filter(|onward| onward.is_complete)?;
            let new: Vec<usize> = onward.targets.into_iter().filter(|target| !side.contains(target)).collect();
            side.extend(new);
        }
        if reached[0].iter().any(|place| reached[1].contains(place)) {
            return Some(true);
        }
        if reached.iter().all(|side| side.len() <= next + 1) {
            return Some(false);
        }
    }
    None
}

/// The program in a configuration: the whole of it, or its first part of that sort.
pub(super) fn program_in(configuration: &Value, semantics: &Semantics) -> Option<Value> {
    let Some(Type::Sort(sort)) = semantics.language.program else { return Some(configuration.clone()) };
    let mut parts = [configuration as &dyn Data].into_iter().chain(configuration.view().into_parts());
    parts.find(|part| part.sort() == Some(sort)).map(Data::to_value)
}

fn typed(trial: &Trial<'_>, typing: &'static Judgment, program: &Value) -> Evidence {
    let goal = trial.goal(typing, std::slice::from_ref(program));
    match goal.derivation() {
        Ok(derivation) => Evidence::derived(format!("the type of {program}:"), [derivation]),
        Err(_) => Evidence::failed(format!("{program} has no type:"), goal.why_not()),
    }
}

pub(super) fn progress(trial: &Trial<'_>, semantics: &'static Semantics, unless: &[&str]) -> Option<Verdict> {
    let (typing, program) = (semantics.language.typing?, &trial.sample.inputs[..1]);
    trial.goal(typing, program).result().ok()?;
    if !semantics.is_small_step() {
        return progress_of_big_step(trial, semantics, unless);
    }
    let mut walk = Walk::new(trial, semantics, trial.limits.clone())?;
    let stuck = walk.find(CONFIGURATIONS, |walk, place, onward| {
        let configuration = walk.configuration(place);
        (onward.is_complete && onward.targets.is_empty()).then_some(())?;
        (walk.machine.outcome(&configuration).err()? == NoResult::Stuck).then_some(())?;
        let failure = Walk::new(trial, semantics, trial.limits_to_explain())?.machine.why_not(&configuration);
        (!is_excused(failure.as_ref(), unless)).then_some((place, failure))
    });
    let Some((place, failure)) = stuck else { return Some(Verdict::holds_if(walk.onward(0).is_complete)) };
    let reason = format!("it has a type, but {} is not final and has no transition", walk.configuration(place));
    fails_at(trial, semantics, walk.path(place), reason, |_, _| {
        vec![typed(trial, typing, &program[0]), Evidence::failed("it is stuck:", failure)]
    })
}

fn progress_of_big_step(trial: &Trial<'_>, semantics: &'static Semantics, unless: &[&str]) -> Option<Verdict> {
    let run = trial.execution(semantics).run();
    match run.outcome() {
        Err(NoResult::Stuck) => {}
        Err(NoResult::Limit(_)) => return None,
        _ => return Some(Verdict::holds_if(true)),
    }
    let failure = trial.execution(semantics).limits(trial.limits_to_explain()).why_not(&run)?;
    if is_excused(Some(&failure), unless) {
        return Some(Verdict::holds_if(true));
    }
    let typed = typed(trial, semantics.language.typing?, &trial.sample.inputs[0]);
    let evidence = vec![typed, Evidence::failed("it is stuck:", Some(failure))];
    Some(Verdict::Fails(Violation { reason: "it has a type, but is stuck".to_owned(), evidence, reached: None }))
}

fn is_excused(failure: Option<&Failure>, unless: &[&str]) -> bool {
    let mut messages = failure.into_iter().flat_map(Failure::path).filter_map(|goal| goal.message.as_deref());
    messages.any(|message| unless.iter().any(|excuse| message.contains(excuse)))
}

pub(super) fn preservation(trial: &Trial<'_>, semantics: &'static Semantics) -> Option<Verdict> {
    let typing = semantics.language.typing?;
    trial.goal(typing, &trial.sample.inputs[..1]).result().ok()?;
    let mut walk = Walk::new(trial, semantics, trial.limits.clone())?;
    let mut known = hashbrown::HashMap::with_hasher(rustc_hash::FxBuildHasher);
    let mut types_at = |walk: &Walk, place: usize| {
        let types = || Some(trial.goal(typing, &[program_in(&walk.configuration(place), semantics)?]).all());
        known.entry(place).or_insert_with(types).clone()
    };
    let mut has_stepped = false;
    let lost = walk.find(CONFIGURATIONS / 2, |walk, place, onward| {
        let before = types_at(walk, place)?.values;
        onward.targets.iter().find_map(|&target| {
            let after = types_at(walk, target).filter(|types| types.is_complete())?.values;
            has_stepped |= !before.is_empty();
            let lost = before.iter().find(|ty| !after.iter().any(|general| is_instance(*ty, general)))?;
            Some((place, walk.configuration(target), lost.clone()))
        })
    });
    let Some((place, target, ty)) = lost else { return Some(Verdict::holds_if(has_stepped)) };
    let (before, after) = (program_in(&walk.configuration(place), semantics)?, program_in(&target, semantics)?);
    let reason = format!("{before} has the type {ty} and steps to {after}, which does not");
    fails_at(trial, semantics, walk.path(place), reason, |walk, source| {
        let step = Evidence::derived("the step:", walk.derivations(&[source.clone(), target]));
        vec![typed(trial, typing, &before), step, typed(trial, typing, &after)]
    })
}
