//! What the interpreter says, asked without any of the prover's code.

use sos::description::{Observation, Role};
use sos::equiv::{Evidence, Witness};
use sos::explore::Explorer;
use sos::generate::Generator;
use sos::lts::{Equivalence, Verdict};
use sos::{Int, Language, Limits, Program, Semantics, Value, View};
use std::collections::HashSet;

const STORES: usize = 12;

fn limits(fuel: u64) -> Limits {
    Limits::default().with_fuel(fuel).with_timeout(None).with_max_integer_bits(1 << 12)
}

fn is_function(value: &Value) -> bool {
    matches!(value.view(), View::Node(constructor, _) if constructor.fields.iter().any(|it| matches!(it.role, Role::Binds(_))))
}

fn observed(language: &'static Language) -> (Observation, &'static Semantics) {
    let first = language.semantics[0];
    let by_default = if first.label().is_some() { Observation::Bisimilarity } else { Observation::Results };
    language.laws.map_or((by_default, first), |laws| (laws.observation, laws.semantics))
}

type Seen = (Option<Value>, Option<Value>, Option<Vec<Value>>);

/// Every result, if the search ends.
fn results(
    language: &'static Language,
    program: &Program,
    store: &Option<Value>,
    input: &[Int],
    fuel: u64,
) -> Option<HashSet<Seen>> {
    let execution = observed(language).1.start(program).limits(limits(fuel)).input(input.to_vec());
    let results = execution.store(store.clone().unwrap_or(Value::map([]))).run_all().results;
    let show =
        |it: &sos::Outcome| (it.value.clone().filter(|it| !is_function(it)), it.store.clone(), it.output.clone());
    results.is_complete().then(|| results.values.iter().map(show).collect())
}

fn transitions_differ(language: &'static Language, programs: [&Program; 2], store: &Option<Value>, fuel: u64) -> bool {
    let (observation, semantics) = observed(language);
    let kind = if observation == Observation::Bisimilarity { Equivalence::Strong } else { Equivalence::WeakTrace };
    let mut explorer = Explorer::new(semantics).limits(limits(fuel)).store(store.clone().unwrap_or(Value::map([])));
    explorer.compare(programs[0], programs[1], kind).is_ok_and(|it| matches!(it.verdict, Verdict::Different { .. }))
}

/// Whether the two programs of a witness really differ.
pub fn replays(language: &'static Language, witness: &Witness) -> bool {
    let programs = [&witness.left, &witness.right];
    if let Evidence::Behaviour(_) = witness.evidence {
        return transitions_differ(language, programs, &witness.store, 1_000_000);
    }
    if let Evidence::Endless { side, .. } = witness.evidence {
        let [left, right] = programs.map(|program| results(language, program, &witness.store, &witness.input, 100_000));
        let (endless, other) = if side == sos::lts::Side::Left { (left, right) } else { (right, left) };
        return endless.is_none_or(|results| results.is_empty()) && other.is_some_and(|results| !results.is_empty());
    }
    let [left, right] = programs.map(|program| results(language, program, &witness.store, &witness.input, 10_000_000));
    left.is_some() && right.is_some() && left != right
}

/// Whether two programs differ on one of a few stores and inputs.
pub fn contradicts(language: &'static Language, generator: &mut Generator, programs: [&Program; 2]) -> bool {
    let phrases = programs.map(|program| program.phrase.clone());
    let (observation, semantics) = observed(language);
    (0..STORES).any(|round| {
        let store = semantics.store.and_then(|ty| generator.store(ty, &phrases));
        let input: Vec<Int> = (0..4).map(|_| generator.integer()).collect();
        let results = || programs.map(|program| results(language, program, &store, &input, 3000));
        (observation != Observation::Bisimilarity && matches!(results(), [Some(left), Some(right)] if left != right))
            || (observation != Observation::Results
                && round < 2
                && transitions_differ(language, programs, &store, 3000))
    })
}
