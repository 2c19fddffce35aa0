//! Recording derivations, failures and coverage. Generated code calls this only where its parameter `R` is true.

use super::unify::Resolver;
use super::{Bindings, Cx};
use crate::derivation::Metavariables;
use crate::description::{Judgment, Origin, Rule};
use crate::{Coverage, Data, Derivation, FailedGoal, Failure, List, Reason, Statement, Value};
use std::mem::ManuallyDrop;

/// While explaining, a loop keeps only this many of its turns.
const TURNS_KEPT: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Recording {
    Off,
    Coverage,
    Derivations,
    Failures,
}

/// How a judgment is called: which positions go in, and which come out.
pub struct Mode {
    pub judgment: &'static Judgment,
    /// The position of each input, then of each output.
    pub order: &'static [u8],
    /// The number of parts of a result, among them any that users do not see.
    pub width: usize,
}

/// One rule as compiled. A slot is where its frame keeps a value.
pub struct Site {
    pub rule: &'static Rule,
    /// Each metavariable, with its slot.
    pub variables: &'static [(&'static str, u16)],
    /// The slots of the premises that have derivations.
    pub proofs: &'static [u16],
    /// The `else` messages, by premise.
    pub messages: &'static [(usize, &'static str)],
}

/// How a premise failed. The numbers are slots.
#[derive(Clone, Copy)]
pub enum Why {
    Call,
    Mismatch { found: u16, call: Option<u16> },
    Clash { expected: u16, found: u16, call: Option<u16> },
    False,
    Undefined(&'static str),
    Derivable,
}

/// The derivation of a goal, or those of its premises if its judgment does not show. Empty when nothing is recorded.
pub type Proof = List<Derivation>;

/// The rules that wait for the result of their last premise, innermost first.
#[derive(Clone, Default)]
pub struct Pending(List<Deferred>);

#[derive(Clone)]
struct Deferred {
    mode: &'static Mode,
    inputs: Vec<Value>,
    site: &'static Site,
    premises: Vec<Derivation>,
    values: Metavariables,
}

/// A path of failed goals, and the unknowns solved at its end.
#[derive(Clone)]
pub(super) struct Blamed {
    path: List<FailedGoal>,
    has_message: bool,
    bindings: Option<Bindings>,
}

pub(super) type Blame = Option<Box<Blamed>>;

pub(crate) struct Record {
    pub(super) recording: Recording,
    pub(crate) coverage: Option<Coverage>,
    proof: Proof,
    pending: Pending,
    pub(super) blame: Blame,
    /// A judgment whose every inference is wanted, even where two give one result, and those so far with their results.
    pub(super) watched: Option<(&'static Judgment, Vec<(Value, Proof)>)>,
}

impl Record {
    pub(super) fn new(coverage: Option<Coverage>) -> Record {
        let (proof, pending, blame, watched) = Default::default();
        Record { recording: Recording::Off, coverage, proof, pending, blame, watched }
    }

    /// Drops what was left for a goal that will not be tried.
    #[cold]
    pub(super) fn forget(&mut self) {
        (self.pending, self.blame) = Default::default();
    }

    pub(super) fn take_failure(&mut self) -> Option<Failure> {
        let blamed = self.blame.take()?;
        let shown = blamed.path.iter().filter(|failed| failed.goal.judgment.origin != Origin::Generated);
        let mut path: Vec<FailedGoal> = shown.cloned().collect();
        if path.is_empty() {
            // The `where` of a semantics has no goal around it that could carry its message.
            path.extend(blamed.path.iter().find(|failed| failed.message.is_some()).cloned());
        }
        if let Some(bindings) = &blamed.bindings {
            let mut resolver = Resolver::new(bindings);
            path.iter_mut().rev().for_each(|failed| resolve(failed, &mut resolver));
        }
        (!path.is_empty()).then_some(Failure { path })
    }
}

fn resolve(failed: &mut FailedGoal, resolver: &mut Resolver<'_>) {
    let (values, derived) = match &mut failed.reason {
        Reason::Mismatch { found, derived } => (vec![found], derived.as_mut()),
        Reason::Clash { expected, found, derived } => (vec![found, expected], derived.as_mut()),
        _ => (Vec::new(), None),
    };
    let metavariables = failed.values.iter_mut().map(|(_, value)| value);
    values.into_iter().chain(metavariables).for_each(|value| *value = resolver.value(value));
    derived.into_iter().chain([&mut failed.goal]).for_each(|statement| *statement = resolver.statement(statement));
}

/// What is recorded about one goal while its rules are tried.
pub struct Frame(ManuallyDrop<Option<Box<Attempt>>>);

/// Written out so that code which does not record is left with nothing to call.
impl Drop for Frame {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn discard(_: Box<Attempt>) {}
        if let Some(attempt) = self.0.take() {
            discard(attempt);
        }
    }
}

struct Attempt {
    mode: &'static Mode,
    inputs: Vec<Value>,
    pending: Pending,
    recording: Recording,
    values: Vec<(u16, Value)>,
    proofs: Vec<(u16, Proof)>,
    bindings: Option<Bindings>,
    best: Option<(Blamed, usize)>,
}

fn set<T>(slots: &mut Vec<(u16, T)>, slot: u16, value: T) {
    slots.retain(|entry| entry.0 != slot);
    slots.push((slot, value));
}

fn get<T>(slots: &[(u16, T)], slot: u16) -> Option<&T> {
    slots.iter().find(|entry| entry.0 == slot).map(|entry| &entry.1)
}

impl Frame {
    pub const OFF: Frame = Frame(ManuallyDrop::new(None));

    pub fn note(&mut self, slot: u16, value: &dyn Data) {
        let Some(attempt) = self.0.as_mut().filter(|attempt| attempt.recording != Recording::Coverage) else { return };
        match crate::data::downcast::<Bindings>(value.unwrapped()) {
            Some(bindings) => attempt.bindings = Some(bindings.clone()),
            None => set(&mut attempt.values, slot, value.to_value()),
        }
    }

    pub fn proved(&mut self, slot: u16, proof: &Proof) {
        if let Some(attempt) = &mut *self.0 {
            set(&mut attempt.proofs, slot, proof.clone());
        }
    }
}

impl Mode {
    fn statement(&self, inputs: &[Value], result: Option<&dyn Data>) -> Statement {
        let outputs = match result {
            Some(result) if self.width == 1 => vec![result.to_value()],
            Some(result) => result.view().into_parts().iter().map(|part| part.to_value()).collect(),
            None => Vec::new(),
        };
        let mut positions = vec![None; self.order.len()];
        for (position, value) in self.order.iter().zip(inputs.iter().cloned().chain(outputs)) {
            positions[usize::from(*position)] = Some(value);
        }
        Statement::new(self.judgment, positions)
    }
}

impl Attempt {
    fn deferred(&self, site: &'static Site) -> Deferred {
        let mut premises: Vec<Derivation> =
            site.proofs.iter().filter_map(|slot| get(&self.proofs, *slot)).flatten().cloned().collect();
        // Unknowns that do not go back to the caller are as solved as they will ever be.
        let returns_unknowns = self.inputs.len() + self.mode.width > self.mode.order.len();
        if let Some(bindings) = self.bindings.as_ref().filter(|_| !returns_unknowns) {
            let mut resolver = Resolver::new(bindings);
            premises.iter_mut().for_each(|premise| *premise = premise.map_values(&mut |value| resolver.value(value)));
        }
        let is_shown = self.recording == Recording::Derivations && site.rule.has_conditions();
        let values = self.values_of(if is_shown { site.variables } else { &[] }).into();
        Deferred { mode: self.mode, inputs: self.inputs.clone(), site, premises, values }
    }

    fn values_of(&self, variables: &[(&'static str, u16)]) -> Vec<(&'static str, Value)> {
        variables.iter().filter_map(|(name, slot)| Some((*name, get(&self.values, *slot)?.clone()))).collect()
    }

    fn reason(&self, why: Why) -> Reason {
        let value = |slot| get(&self.values, slot).cloned();
        let derived = |call: Option<u16>| Some(get(&self.proofs, call?)?.get(0)?.conclusion().clone());
        let reason = || {
            Some(match why {
                Why::Call => Reason::NoDerivation,
                Why::Mismatch { found, call } => Reason::Mismatch { found: value(found)?, derived: derived(call) },
                Why::Clash { expected, found, call } => {
                    Reason::Clash { expected: value(expected)?, found: value(found)?, derived: derived(call) }
                }
                Why::False => Reason::False,
                Why::Undefined(cause) => Reason::Undefined(cause),
                Why::Derivable => Reason::Derivable,
            })
        };
        reason().unwrap_or(Reason::False)
    }

    /// This goal's own entry in a path. `bound` counts the metavariables that have values by then.
    fn failed(&self, site: &'static Site, premise: usize, bound: usize, why: Why) -> FailedGoal {
        let values = self.values_of(&site.variables[..bound]);
        let message = site.messages.iter().find(|entry| entry.0 == premise).map(|(_, text)| {
            values.iter().fold((*text).to_owned(), |text, (name, value)| match format!("{{{name}}}") {
                hole if text.contains(&hole) => text.replace(&hole, &value.to_string()),
                _ => text,
            })
        });
        let (rule, premise) = (Some(site.rule), site.rule.premises.get(premise));
        FailedGoal {
            goal: self.mode.statement(&self.inputs, None),
            rule,
            premise,
            values,
            reason: self.reason(why),
            message,
        }
    }
}

impl Blamed {
    fn alone(failed: FailedGoal, bindings: Option<Bindings>) -> Blamed {
        Blamed { has_message: failed.message.is_some(), path: List::cons(failed, List::new()), bindings }
    }

    /// Puts the goal that needed this one in front. A judgment that does not show hands its details up to it.
    fn needed_by(mut self, mut failed: FailedGoal) -> Blamed {
        let hidden = self.path.split_first().filter(|(cause, _)| cause.goal.judgment.origin == Origin::Generated);
        if let Some((cause, rest)) = hidden.map(|(cause, rest)| (cause.clone(), rest.clone())) {
            if cause.rule.is_some() && !matches!(cause.reason, Reason::NoDerivation) {
                (failed.premise, failed.values, failed.reason) = (cause.premise, cause.values, cause.reason);
            }
            failed.message = cause.message.or(failed.message);
            self.path = rest;
        }
        self.has_message |= failed.message.is_some();
        Blamed { path: List::cons(failed, self.path), ..self }
    }
}

impl Cx {
    pub fn open(&mut self, mode: &'static Mode, inputs: &[&dyn Data]) -> Frame {
        let recording = self.record.recording;
        let inputs = inputs.iter().filter(|_| recording != Recording::Coverage).map(|input| input.to_value()).collect();
        let pending = std::mem::take(&mut self.record.pending);
        let (values, proofs, bindings, best) = Default::default();
        Frame(ManuallyDrop::new(Some(Box::new(Attempt {
            mode,
            inputs,
            pending,
            recording,
            values,
            proofs,
            bindings,
            best,
        }))))
    }

    /// The proof of the deterministic goal that has just succeeded.
    pub fn take_proof(&mut self) -> Proof {
        std::mem::take(&mut self.record.proof)
    }

    /// Applies a rule of a deterministic judgment, whose caller will take the proof.
    pub fn conclude_one(&mut self, frame: &Frame, site: &'static Site, result: &dyn Data) {
        self.record.proof = self.conclude(frame, site, result);
    }

    /// The result of a deterministic goal from outside.
    pub fn erased(&mut self, result: Option<impl Data>) -> Vec<(Value, Proof)> {
        result.map(|result| (Value::new(result), self.take_proof())).into_iter().collect()
    }

    /// Applies a rule, and then the rules that were waiting for its result.
    pub fn conclude(&mut self, frame: &Frame, site: &'static Site, result: &dyn Data) -> Proof {
        let Some(attempt) = &*frame.0 else { return Proof::new() };
        let last = attempt.deferred(site);
        let proof = [&last].into_iter().chain(&attempt.pending.0).fold(Proof::new(), |proof, step| {
            let premises = step.premises.iter().chain(&proof).cloned();
            if let Some(coverage) = &self.record.coverage {
                coverage.insert(step.site.rule);
            }
            let premises = match self.record.recording {
                Recording::Off | Recording::Coverage => return proof,
                _ if step.mode.judgment.origin == Origin::Generated => {
                    return step.premises.iter().cloned().rfold(proof.clone(), |rest, first| List::cons(first, rest));
                }
                Recording::Derivations => premises.collect(),
                Recording::Failures => Vec::new(),
            };
            let conclusion = step.mode.statement(&step.inputs, Some(result));
            List::cons(Derivation::new(step.site.rule, conclusion, premises, step.values.clone()), List::new())
        });
        if let Some((_, inferences)) = self.record.watched.as_mut().filter(|it| it.0 == attempt.mode.judgment) {
            inferences.push((result.to_value(), proof.clone()));
        }
        proof
    }

    /// Sets a rule aside until its last premise has a result.
    pub fn defer(&mut self, frame: &Frame, site: &'static Site) -> Pending {
        let Some(attempt) = &*frame.0 else { return Pending::default() };
        let waiting = &attempt.pending.0;
        let outer = match (self.record.recording, waiting.split_first()) {
            (Recording::Coverage, _) if waiting.iter().any(|step| step.site.rule == site.rule) => {
                return attempt.pending.clone();
            }
            (Recording::Failures, Some((_, outer))) if waiting.len() >= TURNS_KEPT => outer,
            _ => waiting,
        };
        Pending(List::cons(attempt.deferred(site), outer.clone()))
    }

    /// Hands the waiting rules to the next goal that opens a frame.
    #[inline]
    pub fn resume(&mut self, pending: Pending) {
        self.record.pending = pending;
    }

    /// Notes that no conclusion matches.
    pub fn no_rule(&mut self, frame: &mut Frame) {
        let Some(attempt) = frame.0.as_mut().filter(|attempt| attempt.recording == Recording::Failures) else { return };
        let goal = attempt.mode.statement(&attempt.inputs, None);
        let failed =
            FailedGoal { goal, rule: None, premise: None, values: Vec::new(), reason: Reason::NoRule, message: None };
        self.keep_furthest(attempt, Blamed::alone(failed, attempt.bindings.clone()), 0);
    }

    /// Notes that a premise failed.
    pub fn blame(&mut self, frame: &mut Frame, site: &'static Site, premise: usize, bound: usize, why: Why) {
        let Some(attempt) = frame.0.as_mut().filter(|attempt| attempt.recording == Recording::Failures) else { return };
        let failed = attempt.failed(site, premise, bound, why);
        let blamed = match self.record.blame.take().filter(|_| matches!(why, Why::Call)) {
            Some(cause) => cause.needed_by(failed),
            None => Blamed::alone(failed, attempt.bindings.clone()),
        };
        self.keep_furthest(attempt, blamed, premise + 1);
    }

    fn keep_furthest(&mut self, attempt: &mut Attempt, blamed: Blamed, progress: usize) {
        let rank = |(blamed, progress): &(Blamed, usize)| (blamed.has_message, *progress, blamed.path.len());
        let candidate = (blamed, progress);
        let best = attempt.best.take().filter(|best| rank(best) >= rank(&candidate)).unwrap_or(candidate);
        let whole = attempt.pending.0.iter().fold(best.0.clone(), |blamed, step| {
            let (goal, rule) = (step.mode.statement(&step.inputs, None), step.site.rule);
            let (premise, values, reason) = (rule.premises.last(), Vec::new(), Reason::NoDerivation);
            blamed.needed_by(FailedGoal { goal, rule: Some(rule), premise, values, reason, message: None })
        });
        attempt.best = Some(best);
        self.record.blame = Some(Box::new(whole));
    }
}
