//! The interpreter and the generated code must agree: on results, derivations and failures.
//!
//! Each language is loaded from its own text, and both are asked the same generated questions.

use sos::description::{Judgment, Origin};
use sos::generate::Generator;
use sos::load::Loader;
use sos::{Data, Derivation, Execution, Goal, Int, Language, Limits, Program, Results, Semantics, Value, View};
use std::fmt::Display;

/// `cargo test --release` has the time to ask more.
const GOALS_PER_JUDGMENT: usize = if cfg!(debug_assertions) { 14 } else { 200 };
const PROGRAMS_PER_SEMANTICS: usize = 2 * GOALS_PER_JUDGMENT;
const LARGEST_SIZE: usize = 14;
const STEPS_COMPARED: usize = 12;

fn limits() -> Limits {
    Limits::default().with_fuel(1500).with_timeout(None).with_max_integer_bits(256)
}

pub fn loaded(compiled: &'static Language) -> &'static Language {
    let load = |base: Option<&'static Language>, text: &&str| {
        let loaded = Loader::new().bases(base).text(text);
        Some(loaded.unwrap_or_else(|error| panic!("{} does not load:\n{error}", compiled.name)))
    };
    compiled.source.iter().fold(None, load).unwrap()
}

/// The same value, with the constructors of the twin.
fn carried(data: &dyn Data, twin: &'static Language) -> Value {
    let View::Node(constructor, fields) = data.view() else {
        return Value::map_parts(data, |part| carried(part, twin));
    };
    let constructor = twin.sort(constructor.sort.name).unwrap().constructors[constructor.index];
    Value::node(constructor, fields.into_iter().map(|field| carried(field, twin)).collect())
}

/// What a search found, unless a limit cut it short. The two spend fuel a little differently.
fn decided<T>(results: &Results<T>, show: impl Fn(&T) -> String) -> Option<String> {
    let all: Vec<String> = results.values.iter().map(show).collect();
    results.is_complete().then(|| format!("{all:#?}, diverges: {}", results.diverges))
}

fn tree(derivation: &Derivation) -> String {
    derivation.to_string()
}

fn shown(failure: Option<impl Display>) -> String {
    failure.map_or(String::new(), |failure| failure.to_string())
}

fn account_of_goal(judgment: &Judgment, goal: Goal) -> Option<String> {
    let goal = goal.limits(limits());
    let results = decided(&goal.all(), Value::to_string)?;
    if judgment.origin == Origin::Equations {
        return Some(results);
    }
    Some(format!("{results}\n{}\n{}", decided(&goal.all_derivations(), tree)?, shown(goal.why_not())))
}

fn account_of_run(semantics: &Semantics, execution: Execution<'_>) -> Option<String> {
    let mut execution = execution.limits(limits()).input([2, 0, -1].map(Int::new));
    let all = decided(&execution.run_all().results, |outcome| format!("{outcome:?}"))?;
    let run = execution.run();
    let derivations: String = match execution.steps(&run) {
        Ok(steps) => steps.take(STEPS_COMPARED).map(|step| tree(&step.derivation)).collect(),
        Err(_) => shown(execution.derivation().ok().as_ref().map(tree)),
    };
    // How far a run gets before it is seen to repeat depends on where it is sampled.
    let steps = run.steps.filter(|_| !run.results.diverges);
    let derivations = if run.results.diverges && semantics.is_small_step() { "" } else { &derivations };
    let failure = if run.outcome().err() == Some(sos::NoResult::Stuck) { execution.why_not(&run) } else { None };
    Some(format!("{all}\n{steps:?}\n{derivations}\n{}", shown(failure)))
}

#[derive(Default)]
struct Tally {
    asked: usize,
    compared: usize,
}

impl Tally {
    fn compare(&mut self, question: impl Display, compiled: Option<String>, loaded: Option<String>) {
        self.asked += 1;
        if let (Some(compiled), Some(loaded)) = (compiled, loaded) {
            assert!(compiled == loaded, "{question}\n\ncompiled:\n{compiled}\n\nloaded:\n{loaded}");
            self.compared += 1;
        }
    }
}

fn compare_goals(compiled: &'static Language, twin: &'static Language, tally: &mut Tally) {
    let mut generator = Generator::new(compiled);
    for &judgment in compiled.judgments.iter().chain(compiled.functions) {
        for number in 0..GOALS_PER_JUDGMENT {
            let size = 1 + number % LARGEST_SIZE;
            // Random inputs mostly have no derivation, so every other goal is made to have one.
            let derivable = if number % 2 == 0 { generator.inputs_for(judgment, &[], size.min(6)) } else { None };
            let random = || judgment.inputs.iter().map(|input| generator.value(input.ty, size)).collect();
            let Some(inputs): Option<Vec<Value>> = derivable.or_else(random) else { continue };

            let (other, carried_inputs) =
                (twin.judgment(judgment.name).unwrap(), inputs.iter().map(|input| carried(input, twin)));
            let question = format!("{}: {}{inputs:?}", compiled.name, judgment.name);
            let expected = account_of_goal(judgment, judgment.goal(inputs.clone()));
            tally.compare(question, expected, account_of_goal(other, other.goal(carried_inputs)));
        }
    }
}

fn compare_runs(compiled: &'static Language, twin: &'static Language, tally: &mut Tally) {
    let mut generator = Generator::new(compiled).closed();
    for (semantics, other) in compiled.semantics.iter().zip(twin.semantics) {
        for number in 0..PROGRAMS_PER_SEMANTICS {
            let size = 2 + number % LARGEST_SIZE;
            let typed = if number % 2 == 0 { generator.typed_program(size) } else { None };
            let Some(program) = typed.or_else(|| generator.program(size)) else { continue };
            let store = semantics.store.and_then(|ty| generator.store(ty, std::slice::from_ref(&program.phrase)));
            let store = store.unwrap_or_else(|| Value::map([]));

            let definitions = program.definitions.as_ref().map(|definitions| carried(definitions, twin));
            let carried_program = Program::new(carried(&program.phrase, twin)).with_definitions(definitions);
            let question = format!("{} by {}: {program} from {store}", compiled.name, semantics.name);
            let expected = account_of_run(semantics, semantics.start(&program).store(store.clone()));
            tally.compare(
                question,
                expected,
                account_of_run(other, other.start(&carried_program).store(carried(&store, twin))),
            );
        }
    }
}

fn assert_twins_agree(compiled: &'static Language) {
    let (twin, mut tally) = (loaded(compiled), Tally::default());
    compare_goals(compiled, twin, &mut tally);
    compare_runs(compiled, twin, &mut tally);
    // Some languages of these tests are made to reach limits.
    assert!(
        10 * tally.compared > tally.asked,
        "{}: only {} of {} were decided",
        compiled.name,
        tally.compared,
        tally.asked
    );
}

#[test]
fn the_shipped_languages_agree_with_their_twins() {
    sos::languages::ALL.iter().copied().for_each(assert_twins_agree);
}

#[test]
fn the_languages_of_these_tests_agree_with_their_twins() {
    use crate::*;
    let languages = [
        &bags::soup::LANGUAGE,
        &binders::scopes::LANGUAGE,
        &binders::bags::LANGUAGE,
        &collections::lists::LANGUAGE,
        &collections::totals::LANGUAGE,
        &contexts::holes::LANGUAGE,
        &convention::fsub::LANGUAGE,
        &convention::mobile::LANGUAGE,
        &definitions::classes::LANGUAGE,
        &directions::directions::LANGUAGE,
        &labels::talk::LANGUAGE,
        &labels::countdown::LANGUAGE,
        &limits::work::LANGUAGE,
        &negation::negation::LANGUAGE,
        &patterns::shapes::LANGUAGE,
        &runs::odd::LANGUAGE,
        &search::search::LANGUAGE,
        &search::circling::LANGUAGE,
        &tabling::graphs::LANGUAGE,
        &threaded::logging::LANGUAGE,
        &unknowns::typed::LANGUAGE,
        &unknowns::lists::LANGUAGE,
        &values::pairs::LANGUAGE,
    ];
    languages.into_iter().for_each(assert_twins_agree);
}

#[cfg(feature = "cli")]
#[test]
fn a_twin_is_typeset_as_its_compiled_language_is() {
    use sos::cli::render::{Figure, Renderer};
    for &compiled in sos::languages::ALL {
        let [expected, found] =
            [compiled, loaded(compiled)].map(|language| Renderer::default().html(Figure::Rules(language)));
        assert!(expected.unwrap() == found.unwrap(), "{}", compiled.name);
    }
}
