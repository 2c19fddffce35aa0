//! What the interpreter says, asked without any of the prover's code.

use sos::description::{Observation, Role};
use sos::equiv::{Evidence, Witness};
use sos::explore::Explorer;
use sos::generate::Generator;
use sos::lts::{Equivalence, Verdict};
use sos::{Int, Language, Limits, Program, Value, View};
use std::collections::HashSet;

const STORES: usize = 12;

fn limits(fuel: u64) -> Limits {
    Limits::default().with_fuel(fuel).with_timeout(None).with_max_integer_bits(1 << 12)
}

fn is_function(value: &Value) -> bool {
    matches!(value.view(), View::Node(constructor, _) if constructor.fields.iter().any(|it| matches!(it.role, Role::Binds(_))))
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
    let execution = language.laws?.semantics.start(program).limits(limits(fuel)).input(input.to_vec());
    let results = execution.store(store.clone().unwrap_or(Value::map([]))).run_all().results;
    let show =
        |it: &sos::Outcome| (it.value.clone().filter(|it| !is_function(it)), it.store.clone(), it.output.clone());
    results.is_complete().then(|| results.values.iter().map(show).collect())
}

fn transitions_differ(language: &'static Language, programs: [&Program; 2], store: &Option<Value>, fuel: u64) -> bool {
    let laws = language.laws.expect("laws");
    let kind = if laws.observation == Observation::Bisimilarity { Equivalence::Strong } else { Equivalence::WeakTrace };
    let mut explorer =
        Explorer::new(laws.semantics).limits(limits(fuel)).store(store.clone().unwrap_or(Value::map([])));
    explorer.compare(programs[0], programs[1], kind).is_ok_and(|it| matches!(it.verdict, Verdict::Different { .. }))
}

/// Whether the two programs of a witness really differ.
pub fn replays(language: &'static Language, witness: &Witness) -> bool {
    let programs = [&witness.left, &witness.right];
    if let Evidence::Behaviour(_) = witness.evidence {
        return transitions_differ(language, programs, &witness.store, 1_000_000);
    }
    let [left, right] = programs.map(|program| results(language, program, &witness.store, &witness.input, 10_000_000));
    left.is_some() && right.is_some() && left != right
}

/// Whether two programs differ on one of a few stores and inputs.
pub fn contradicts(language: &'static Language, generator: &mut Generator, programs: [&Program; 2]) -> bool {
    let phrases = programs.map(|program| program.phrase.clone());
    let laws = language.laws.expect("laws");
    (0..STORES).any(|round| {
        let store = laws.semantics.store.and_then(|ty| generator.store(ty, &phrases));
        let input: Vec<Int> = (0..4).map(|_| generator.integer()).collect();
        let results = || programs.map(|program| results(language, program, &store, &input, 3000));
        (laws.observation != Observation::Bisimilarity
            && matches!(results(), [Some(left), Some(right)] if left != right))
            || (laws.observation != Observation::Results
                && round < 2
                && transitions_differ(language, programs, &store, 3000))
    })
}
