//! Running two programs, and comparing what the language lets be seen of them.

use crate::equiv::Evidence;
use crate::equiv::run_limits::{limits, limits_keeping};
use crate::explore::Explorer;
use crate::generate::{parts_within, types_within};
use crate::lts::{Equivalence, Verdict};
use rustc_hash::FxHashSet;
use sos_core::__private::Meter;
use sos_core::description::{Laws, Observation, Type};
use sos_core::{Data, Int, Outcome, Program, Results, Value, View};

/// The nodes of all outcomes together. Even a short run can share parts, and so make one too large to look through.
const LARGEST_OUTCOMES: usize = 200_000;

const MANY_RESULTS: usize = 16;

/// The value, the store and the output of a run, with their functions hidden.
pub(crate) type Seen = [Option<Value>; 3];

pub(crate) fn differ(a: &[Seen], b: &[Seen]) -> bool {
    first_lacking(a, b).or_else(|| first_lacking(b, a)).is_some()
}

/// The place in `own` of the first that is not in `other`.
fn first_lacking(own: &[Seen], other: &[Seen]) -> Option<usize> {
    let other: FxHashSet<&Seen> = other.iter().collect();
    own.iter().position(|seen| !other.contains(seen))
}

pub(crate) enum Likeness {
    /// With the values of the left program whose insides were hidden.
    Alike(Vec<Value>),
    /// A search reached a limit. With more fuel it may end, unless it has already found many results.
    Undecided {
        may_end: bool,
    },
    Unlike(Evidence),
}

/// How two programs are run.
pub(crate) struct Setting<'a> {
    pub(crate) laws: &'static Laws,
    pub(crate) store: Option<&'a Value>,
    pub(crate) input: &'a [Int],
    /// What an exploration tries as input, if not the default values.
    pub(crate) values: Option<&'a [Int]>,
    pub(crate) fuel: u64,
    /// The question's own clock: a run with much fuel must still end at its timeout or interrupt.
    pub(crate) clock: Option<&'a Meter>,
    /// Whether a search that did not end may show a difference, by a result that the other side's finished one lacks.
    /// That refutes a law, but is no witness that a user could run to its end.
    pub(crate) takes_unfinished: bool,
}

impl<'a> Setting<'a> {
    /// For a run without input, and with so little fuel that it needs no clock.
    pub(crate) fn brief(laws: &'static Laws, store: Option<&'a Value>, fuel: u64) -> Self {
        Setting { laws, store, input: &[], values: None, fuel, clock: None, takes_unfinished: false }
    }

    pub(crate) fn compare(&self, programs: &[Program; 2]) -> Likeness {
        if self.laws.observation == Observation::Bisimilarity {
            return self.by_transitions(programs, Equivalence::Strong);
        }
        let by_results = self.by_results(programs);
        match (by_results, self.laws.observation) {
            (unlike @ Likeness::Unlike(_), _) | (unlike, Observation::Results) => unlike,
            (by_results, _) => match self.by_transitions(programs, Equivalence::WeakTrace) {
                unlike @ Likeness::Unlike(_) => unlike,
                _ => by_results,
            },
        }
    }

    /// The results of a search that ends.
    pub(crate) fn results(&self, program: &Program) -> Option<Results<Outcome>> {
        self.found(program).filter(Results::is_complete)
    }

    fn found(&self, program: &Program) -> Option<Results<Outcome>> {
        let limits = limits_keeping(self.fuel, self.fuel, self.clock);
        let mut execution = self.laws.semantics.start(program).limits(limits).input(self.input.to_vec());
        if let Some(store) = self.store {
            execution = execution.store(store.clone());
        }
        let results = execution.run_all().results;
        let shown =
            results.values.iter().flat_map(|it| it.value.iter().chain(&it.store).chain(it.output.iter().flatten()));
        let is_small = shown.flat_map(|part| parts_within(part)).nth(LARGEST_OUTCOMES).is_none();
        is_small.then_some(results)
    }

    /// Only a search that has ended lacks a result, so "no result" is stuck or provably repeats.
    fn by_results(&self, [left, right]: &[Program; 2]) -> Likeness {
        let undecided =
            |results: &Results<Outcome>| Likeness::Undecided { may_end: results.values.len() < MANY_RESULTS };
        let Some(mut left) = self.found(left) else { return Likeness::Undecided { may_end: false } };
        if !left.is_complete() && (!self.takes_unfinished || left.values.is_empty()) {
            return undecided(&left);
        }
        let Some(mut right) = self.found(right) else { return Likeness::Undecided { may_end: false } };
        let seen = |results: &Results<Outcome>| results.values.iter().map(|it| self.seen(it)).collect::<Vec<_>>();
        if !left.is_complete() || !right.is_complete() {
            let (unfinished, other) = if left.is_complete() { (&mut right, &left) } else { (&mut left, &right) };
            let may_differ = self.takes_unfinished && other.is_complete();
            let Some(extra) = may_differ.then(|| first_lacking(&seen(unfinished), &seen(other))).flatten() else {
                return undecided(unfinished);
            };
            unfinished.values = vec![unfinished.values.swap_remove(extra)];
            return Likeness::Unlike(Evidence::Results(left, right));
        }
        if differ(&seen(&left), &seen(&right)) {
            return Likeness::Unlike(Evidence::Results(left, right));
        }
        let values = left.values.into_iter().filter_map(|outcome| outcome.value);
        Likeness::Alike(values.filter(|value| self.masked(value) != *value).collect())
    }

    pub(crate) fn seen(&self, outcome: &Outcome) -> Seen {
        let output = outcome.output.clone().map(Value::list);
        [&outcome.value, &outcome.store, &output].map(|part| part.as_ref().map(|part| self.masked(part)))
    }

    /// The value with one blank for every function in it. Only a context can tell two functions apart.
    fn masked(&self, data: &dyn Data) -> Value {
        if self.is_function(data) {
            return Value::meta("function");
        }
        // What is left as it is keeps its own equality: a total store equals one with more zeros.
        let holds_function = parts_within(data).any(|part| self.is_function(part));
        if holds_function { Value::map_parts(data, |part| self.masked(part)) } else { data.to_value() }
    }

    fn is_function(&self, data: &dyn Data) -> bool {
        matches!(data.view(), View::Node(constructor, _) if self.laws.hides(constructor))
    }

    /// Labels are compared as they are written, which tells nothing if they can hold functions.
    fn has_functions_in_labels(&self) -> bool {
        let holds_function =
            |ty: Type| matches!(ty, Type::Sort(sort) if sort.constructors.iter().any(|it| self.laws.hides(it)));
        self.laws.semantics.label().into_iter().flat_map(types_within).any(holds_function)
    }

    fn by_transitions(&self, programs @ [left, right]: &[Program; 2], kind: Equivalence) -> Likeness {
        let mut explorer = Explorer::new(self.laws.semantics).canonical(false).limits(limits(self.fuel, self.clock));
        if let Some(store) = self.store {
            explorer = explorer.store(store.clone());
        }
        if let Some(values) = self.values {
            explorer = explorer.values(values.to_vec());
        }
        let Ok(comparison) = explorer.compare(left, right, kind) else { return Likeness::Undecided { may_end: true } };
        match comparison.verdict {
            Verdict::Equivalent(_) => Likeness::Alike(Vec::new()),
            Verdict::Different { difference: Ok(difference) }
                if !self.has_functions_in_labels() && !explorer.may_hide_input(programs, &comparison.space) =>
            {
                Likeness::Unlike(Evidence::Behaviour(difference))
            }
            _ => Likeness::Undecided { may_end: true },
        }
    }
}
