//! Running two programs, and comparing what the language lets be seen of them.

use super::Evidence;
use crate::explore::Explorer;
use crate::generate::{self, Generator, parts_within};
use crate::lts::{Equivalence, Verdict};
use sos_core::description::{Constructor, Form, Laws, Observation, Role, Type};
use sos_core::{Binding, Data, Int, Limits, Meter, Outcome, Program, Results, Value, View};

/// The name of a step between two processes whose state spaces were compared.
pub(super) const BISIMULATION: &str = "bisimulation";

const MAX_INTEGER_BITS: u64 = 1 << 12;
/// The fuel that an exploration gets for each state it may keep.
const FUEL_PER_STATE: u64 = 50;

/// How many nodes a program may have before a run of it counts as more than one.
pub(super) const NODES_PER_TRIAL: usize = 40;

/// The value, the store and the output of a run, with their functions hidden.
type Seen = [Option<Value>; 3];

fn differ(a: &[Seen], b: &[Seen]) -> bool {
    a.iter().any(|seen| !b.contains(seen)) || b.iter().any(|seen| !a.contains(seen))
}

pub(super) enum Comparison {
    /// With the values of the left program whose insides were hidden.
    Alike(Vec<Value>),
    Undecided,
    Unlike(Evidence),
}

/// How two programs are run.
pub(super) struct Setting<'a> {
    pub(super) laws: &'static Laws,
    pub(super) store: Option<&'a Value>,
    pub(super) input: &'a [Int],
    /// What an exploration tries as input, if not the default values.
    pub(super) values: Option<&'a [Int]>,
    pub(super) fuel: u64,
    /// The question's own clock: a run with much fuel must still end at its timeout or interrupt.
    pub(super) clock: Option<&'a Meter>,
}

fn limits(fuel: u64) -> Limits {
    let states = usize::try_from(fuel / FUEL_PER_STATE).unwrap_or(usize::MAX);
    Limits::default().with_timeout(None).with_fuel(fuel).with_max_integer_bits(MAX_INTEGER_BITS).with_max_states(states)
}

/// Whether the insides of a value with this constructor are hidden.
pub(super) fn is_function(laws: &Laws, constructor: &'static Constructor) -> bool {
    laws.hidden.contains(&constructor) || constructor.fields.iter().any(|field| matches!(field.role, Role::Binds(_)))
}

impl Setting<'_> {
    fn limits(&self) -> Limits {
        let Some(left) = self.clock.map(Meter::remaining) else { return limits(self.fuel) };
        limits(self.fuel).with_timeout(left.timeout).with_max_memory(left.max_memory).with_interrupt(left.interrupt)
    }

    pub(super) fn compare(&self, programs: &[Program; 2]) -> Comparison {
        if self.laws.observation == Observation::Bisimilarity {
            return self.by_transitions(programs, Equivalence::Strong);
        }
        let by_results = self.by_results(programs);
        match (by_results, self.laws.observation) {
            (unlike @ Comparison::Unlike(_), _) | (unlike, Observation::Results) => unlike,
            (by_results, _) => match self.by_transitions(programs, Equivalence::WeakTrace) {
                unlike @ Comparison::Unlike(_) => unlike,
                _ => by_results,
            },
        }
    }

    pub(super) fn results(&self, program: &Program) -> Option<Results<Outcome>> {
        let limits = self.limits().with_max_states(usize::try_from(self.fuel).unwrap_or(usize::MAX));
        let mut execution = self.laws.semantics.start(program).limits(limits).input(self.input.to_vec());
        if let Some(store) = self.store {
            execution = execution.store(store.clone());
        }
        Some(execution.run_all().results).filter(Results::is_complete)
    }

    /// Only searches that have ended are compared, so "no result" is stuck or provably repeats.
    fn by_results(&self, [left, right]: &[Program; 2]) -> Comparison {
        let Some(left) = self.results(left) else { return Comparison::Undecided };
        let Some(right) = self.results(right) else { return Comparison::Undecided };
        let [a, b] = [&left, &right].map(|results| results.values.iter().map(|it| self.seen(it)).collect::<Vec<_>>());
        if differ(&a, &b) {
            return Comparison::Unlike(Evidence::Results(left, right));
        }
        let values = left.values.into_iter().filter_map(|outcome| outcome.value);
        Comparison::Alike(values.filter(|value| self.masked(value) != *value).collect())
    }

    fn seen(&self, outcome: &Outcome) -> Seen {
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
        matches!(data.view(), View::Node(constructor, _) if is_function(self.laws, constructor))
    }

    fn by_transitions(&self, [left, right]: &[Program; 2], kind: Equivalence) -> Comparison {
        let mut explorer = Explorer::new(self.laws.semantics).limits(self.limits());
        if let Some(store) = self.store {
            explorer = explorer.store(store.clone());
        }
        if let Some(values) = self.values {
            explorer = explorer.values(values.to_vec());
        }
        match explorer.compare(left, right, kind).map(|comparison| comparison.verdict) {
            Ok(Verdict::Equivalent(_)) => Comparison::Alike(Vec::new()),
            Ok(Verdict::Different(Ok(difference))) => Comparison::Unlike(Evidence::Behaviour(difference)),
            _ => Comparison::Undecided,
        }
    }
}

/// Whether two processes are strongly bisimilar with nothing sampled: no store, no input and no name that a context
/// could replace. `is_whole`, only variables count as such names. Also returns the states explored.
pub(super) fn are_bisimilar(laws: &'static Laws, programs: &[Program; 2], is_whole: bool, fuel: u64) -> (bool, usize) {
    let language = laws.semantics.language;
    let constructors = || language.sorts.iter().flat_map(|sort| sort.constructors);
    let is_replaceable = |kind: u8| {
        let is_variable =
            constructors().any(|it| matches!(it.form, Form::Variable) && it.fields[0].ty == Type::Name(kind));
        is_variable || (!is_whole && language.sorts.iter().any(|sort| sort.bound_kinds & (1 << kind) != 0))
    };
    let is_closed = |program: &Program| {
        program.phrase.sort().map(Type::Sort) == language.program
            && !super::terms::holds_meta(&program.phrase)
            && !program.phrase.all_free_names().iter().any(|name| is_replaceable(name.kind()))
    };
    if laws.observation != Observation::Bisimilarity
        || laws.semantics.store.is_some()
        || !programs.iter().all(is_closed)
    {
        return (false, 0);
    }
    // A state costs about as much as the programs are large. Most inputs show early, so a short look comes first.
    let size: usize = programs.iter().map(|program| generate::size(&program.phrase)).sum();
    let (fuel, mut states) = (fuel / (1 + (size / NODES_PER_TRIAL) as u64), 0);
    for fuel in [fuel / 64, fuel] {
        let mut explorer = Explorer::new(laws.semantics).limits(limits(fuel));
        let Ok(comparison) = explorer.compare(&programs[0], &programs[1], Equivalence::Strong) else { break };
        states += comparison.space.configurations.len() * (1 + size / NODES_PER_TRIAL);
        match comparison.verdict {
            _ if comparison.space.takes_input => break,
            Verdict::Equivalent(_) => return (true, states),
            Verdict::Different(_) => break,
            Verdict::Unknown(_) => {}
        }
    }
    (false, states)
}

/// The results of a program from a few stores, which show at little cost that most others are not equivalent to it.
pub(super) struct Screen {
    laws: &'static Laws,
    samples: Vec<(Value, Vec<Seen>)>,
}

impl Screen {
    pub(super) fn new(laws: &'static Laws, program: &Value, generator: &mut Generator) -> Screen {
        const STORES: usize = 12;
        let ty = laws.semantics.store.filter(|_| laws.observation != Observation::Bisimilarity);
        let mut screen = Screen { laws, samples: Vec::new() };
        for store in (0..STORES).filter_map(|_| generator.store(ty?, std::slice::from_ref(program))) {
            let seen = screen.seen(program, &store);
            screen.samples.extend(seen.map(|seen| (store, seen)));
        }
        screen
    }

    fn seen(&self, program: &Value, store: &Value) -> Option<Vec<Seen>> {
        const FUEL: u64 = 500;
        let setting =
            Setting { laws: self.laws, store: Some(store), input: &[], values: None, fuel: FUEL, clock: None };
        Some(
            setting
                .results(&Program::new(program.clone()))?
                .values
                .iter()
                .map(|outcome| setting.seen(outcome))
                .collect(),
        )
    }

    pub(super) fn is_empty(&self) -> bool {
        self.samples.is_empty()
    }

    pub(super) fn rules_out(&self, program: &Value) -> bool {
        self.samples.iter().any(|(store, wanted)| self.seen(program, store).is_some_and(|seen| differ(&seen, wanted)))
    }
}
