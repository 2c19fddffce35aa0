//! Rules whose outcome depends on what a bound name is called.
//!
//! Each goal of some derivations is asked again with other bound names: all new, and as alike as they can be. Of the goals
//! whose results change, the innermost is blamed.

use super::sample::Sample;
use super::trial::Trial;
use crate::generate::{is_instance, names_in};
use sos_core::__private::{Comparison, guard, with_binders_renamed};
use sos_core::description::{Language, Rule};
use sos_core::{AnyName, Coverage, Data, Derivation, Limits, Statement, Value};
use std::fmt;

/// Of a derivation, so many goals are asked again; and of a run, so many steps are looked at.
const GOALS: usize = 24;
const STEPS: usize = 3;

/// A rule that treats two phrases differently, though they differ only in the names of their binders.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NameDependence {
    /// The rule.
    pub rule: &'static Rule,
    /// What it derives.
    pub derived: Statement,
    /// The inputs with other bound names.
    pub renamed: Vec<Value>,
    /// The results for those.
    pub results: Vec<Value>,
}

impl fmt::Display for NameDependence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |values: &[Value]| values.iter().map(Value::to_string).collect::<Vec<_>>().join(", ");
        writeln!(
            f,
            "the outcome of {}::{} depends on the choice of bound names:",
            self.rule.judgment.name, self.rule.name
        )?;
        writeln!(f, "  it derives {}", self.derived)?;
        let goal = format!("{}({})", self.rule.judgment.name, list(&self.renamed));
        match &self.results[..] {
            [] => write!(f, "  but {goal} has no derivation"),
            results => write!(f, "  but {goal} gives {}", list(results)),
        }
    }
}

/// Adds what the derivations for a sample show, unless its rule is among those `found`.
pub(super) fn examine(language: &'static Language, sample: &Sample, limits: &Limits, found: &mut Vec<NameDependence>) {
    let trial = Trial { sample, limits, coverage: &Coverage::default() };
    for derivation in derivations(language, &trial) {
        let (mut goals, known) = (GOALS, found.iter().map(|it| it.rule).collect::<Vec<_>>());
        let Some(dependence) = innermost(&trial, &derivation, &mut goals) else { continue };
        let size = |it: &NameDependence| crate::generate::size(&Value::tuple(it.renamed.clone()));
        match known.iter().position(|rule| *rule == dependence.rule) {
            Some(index) if size(&dependence) < size(&found[index]) => found[index] = dependence,
            Some(_) => {}
            None => found.push(dependence),
        }
    }
}

/// That of the program's type, and those of its big step or its first small ones.
fn derivations(language: &'static Language, trial: &Trial<'_>) -> Vec<Derivation> {
    let typing = language.typing.and_then(|typing| trial.goal(typing, &trial.sample.inputs[..1]).derivation().ok());
    let mut all = Vec::from_iter(typing);
    for semantics in language.semantics {
        let mut execution = trial.execution(semantics);
        let Ok((mut machine, mut configuration)) = execution.machine() else {
            all.extend(execution.derivation().ok());
            continue;
        };
        for _ in 0..STEPS {
            let Some(step) = machine.derivations(&configuration).values.pop() else { break };
            configuration = step.transition.target;
            all.push(step.derivation);
        }
    }
    all
}

fn innermost(trial: &Trial<'_>, derivation: &Derivation, goals: &mut usize) -> Option<NameDependence> {
    let inner = guard(|| derivation.premises().iter().find_map(|premise| innermost(trial, premise, goals)));
    *goals = goals.checked_sub(1).filter(|_| inner.is_none()).unwrap_or(0);
    inner.or_else(|| if *goals > 0 { dependence(trial, derivation) } else { None })
}

fn dependence(trial: &Trial<'_>, derivation: &Derivation) -> Option<NameDependence> {
    let derived = derivation.conclusion();
    let inputs: Vec<Value> =
        derived.positions[..derived.judgment.inputs.len()].iter().cloned().collect::<Option<_>>()?;
    let results = |inputs: &[Value]| Some(trial.goal(derived.judgment, inputs).all()).filter(|it| it.is_complete());
    let mut names = names_in(&inputs);
    let own = names.clone();
    let mut new = |old: AnyName| {
        let new = old.fresh(|name| names.contains(&name));
        names.push(new);
        vec![new]
    };
    let mut alike =
        |old: AnyName| own.iter().copied().filter(|name| name.kind() == old.kind() && *name != old).collect();
    for choices in [&mut new as &mut dyn FnMut(AnyName) -> Vec<AnyName>, &mut alike] {
        let renamed: Vec<Value> = inputs.iter().map(|input| with_binders_renamed(input, choices)).collect();
        if inputs.iter().zip(&renamed).all(|(old, new)| Comparison::are_identical(old, new)) {
            continue;
        }
        let (before, after) = (results(&inputs)?.values, results(&renamed)?.values);
        let is_among = |all: &[Value], own: &Value| all.iter().any(|it| are_alike(own, it, &inputs));
        if !before.iter().all(|result| is_among(&after, result)) {
            return Some(NameDependence { rule: derivation.rule(), derived: derived.clone(), renamed, results: after });
        }
    }
    None
}

/// Whether two results are the same, but for the numbers of their unknowns and the names that a rule made up.
fn are_alike(a: &Value, b: &Value, inputs: &[Value]) -> bool {
    let made_up = |result: &Value| {
        let names = sos_core::Binding::all_free_names(result).into_iter();
        names.filter(|name| !inputs.iter().any(|input| input.mentions(*name))).collect::<Vec<_>>()
    };
    let (own, others) = (made_up(a), made_up(b));
    // Which made-up name stands for which is not worth a search, so only one is followed.
    let a = match (&own[..], &others[..]) {
        ([], []) => a.clone(),
        ([old], [new]) => sos_core::Binding::substitute(a, *old, new),
        _ => return own.len() == others.len(),
    };
    is_instance(&a, b) && is_instance(b, &a)
}
