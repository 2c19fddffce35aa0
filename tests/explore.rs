//! Exploring and comparing programs, in a shipped language and in one defined here.
#![cfg(all(feature = "reason", feature = "languages"))]

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sos::explore::{Comparison, Explorer, StateSpace, default_values};
use sos::languages::{imp, lcp};
use sos::lts::{Equivalence, Verdict};
use sos::syntax::Reader;
use sos::{Int, Language, Limit, Limits, Map, Name, NoResult, Program};

sos::language! {
    /// A counter that goes down, with two labels that are printed alike.
    pub mod counter;

    sort Label { #[silent] Quiet = "quiet", Count(n: Int) = "{n}", Three = "3" }
    sort Counter { From(n: Int) = "from {n}", Stored(x: Name) = "{x}", Both(n: Int) = "both {n}" }

    judgment step(c: Counter, s: Map<Name, Int>) -[Label]-> (Counter, Map<Name, Int>) {
        let n = s[x]
        ---------------------------------- load
        step(Stored(x), s) => (From(n), s);

        if n > 0
        ---------------------------------------------- down
        step(From(n), s) =[Count(n)]=> (From(n - 1), s);

        ------------------------------------------ count
        step(Both(n), s) =[Count(n)]=> (From(0), s);

        ------------------------------------------- three
        step(Both(n), s) =[Three]=> (From(0), s);
    }

    semantics small(c: Counter, s: Map<Name, Int>) {
        start (c, s);
        step (c, s) => step(c, s);
        final (From(0), s) => { store: s };
    }
}

fn program(language: &'static Language, text: &str) -> Program {
    Reader::new(language).program(text).unwrap()
}

fn explorer<'a>(limits: Limits) -> Explorer<'a> {
    Explorer::new(lcp::LANGUAGE.semantics[0]).limits(limits)
}

fn explore(text: &str, limits: Limits) -> StateSpace {
    explorer(limits).explore(&program(&lcp::LANGUAGE, text)).unwrap()
}

fn compare(left: &str, right: &str, kind: Equivalence, max_states: usize) -> Comparison {
    let [left, right] = [left, right].map(|text| program(&lcp::LANGUAGE, text));
    explorer(Limits::default().with_max_states(max_states)).compare(&left, &right, kind).unwrap()
}

fn counts(space: &StateSpace) -> (usize, usize, usize, Option<Limit>) {
    assert_eq!(space.configurations.len(), space.lts.state_count());
    assert_eq!(space.lts.is_complete(), space.limit.is_none());
    (space.lts.state_count(), space.lts.transition_count(), space.lts.deadlocks().count(), space.limit)
}

#[test]
fn states_transitions_and_deadlocks_are_counted_once() {
    let few = || Limits::default().with_max_states(8);
    for (text, limits, expected) in [
        ("a!0.0 | b!0.0 | c!0.0", few(), (8, 12, 0, None)),
        ("a!0.0 + a!0.0", few(), (2, 1, 0, None)),
        ("tau.a?x.b!x.0 + tau.a?y.b!y.0", few(), (5, 5, 0, None)),
        ("new a. tau.a!0.0", few(), (2, 1, 1, None)),
        ("C(n) = up!n.C(n + 1); C(0)", few(), (8, 7, 0, Some(Limit::States))),
        (
            "C(n) = tau.C(n * n); C(2) + a!0.new b. b!0.0",
            Limits::default().with_max_integer_bits(100),
            (9, 8, 1, Some(Limit::IntegerSize)),
        ),
    ] {
        assert_eq!(counts(&explore(text, limits)), expected, "{text}");
    }
}

#[test]
fn endlessly_many_transitions_reach_the_limit_on_states() {
    let space = explore("A = a!0.0 | A; A", Limits::default().with_max_states(3));
    assert_eq!((space.lts.state_count(), space.limit), (3, Some(Limit::States)));
}

#[test]
fn work_can_be_followed_and_stopped() {
    let endless = "C(n) = up!n.C(n + 1); C(0)";
    assert_eq!(counts(&explore(endless, Limits::default().with_fuel(1000))).3, Some(Limit::Fuel));
    let stop = Arc::new(AtomicBool::new(false));
    let watched = explorer(Limits::default().with_interrupt(Some(stop.clone())));
    let mut watched = watched.on_progress(|progress| stop.store(progress.states > 1, Ordering::Relaxed));
    assert_eq!(counts(&watched.explore(&program(&lcp::LANGUAGE, endless)).unwrap()).3, Some(Limit::Interrupted));
}

#[test]
fn inputs_come_from_the_literals_and_are_reported() {
    let text = "K = o!7.0; i?x.if x = 100 then K else 0";
    let expected = [0, 1, 6, 7, 8, 99, 100, 101].map(Int::new);
    assert_eq!(default_values([&program(&lcp::LANGUAGE, text)]), expected);
    let space = explore(text, Limits::default());
    assert_eq!((space.values.as_deref(), space.takes_input), (Some(&expected[..]), true));
    assert_eq!(explore("o!7.0", Limits::default()).values, None);
    assert!(!explore("new c. (c!7.0 | c?x.0)", Limits::default()).takes_input);
}

#[test]
fn one_name_with_two_definitions_is_two_processes() {
    let verdict = compare("A = a!0.0; A", "A = b!0.0; A", Equivalence::Strong, 10).verdict;
    assert!(
        matches!(verdict, Verdict::Different { difference: Ok(difference), .. } if difference.to_string() == "<a!0>tt")
    );
}

#[test]
fn an_early_difference_does_not_wait_for_the_limit() {
    for &kind in Equivalence::ALL {
        let comparison = compare("A = a!0.(A | A); A", "C(n) = a!(n / 5).C(n + 1); C(0)", kind, usize::MAX);
        assert!(matches!(comparison.verdict, Verdict::Different { difference: Ok(_), .. }), "{kind}");
        assert_eq!(comparison.space.limit, None);
    }
}

#[test]
fn infinite_systems_are_equivalent_only_if_they_meet() {
    let counter = "C(n) = a!0.C(n + 1); A = a!0.A;";
    let verdict =
        |right| compare(&format!("{counter} C(0)"), &format!("{counter} {right}"), Equivalence::Weak, 50).verdict;
    assert!(matches!(verdict("tau.C(0)"), Verdict::Equivalent(_)));
    assert!(matches!(verdict("A"), Verdict::Unknown { limit: Some(Limit::States), .. }));
}

#[test]
fn a_language_of_ones_own_is_explored_from_a_store() {
    let mut explorer = Explorer::new(counter::LANGUAGE.semantics[0]).store(Map::<Name, Int>::from([("x", 2)]));
    let mut explore = |text| explorer.explore(&program(&counter::LANGUAGE, text)).unwrap();
    assert_eq!(counts(&explore("x")), (4, 3, 0, None));
    assert_eq!(counts(&explore("y")), (1, 0, 1, None));
    assert_eq!(counts(&explore("both 3")), (2, 2, 0, None));
}

#[test]
fn a_big_step_semantics_has_no_state_space() {
    let result = Explorer::new(imp::LANGUAGE.semantics("big").unwrap()).explore(&program(&imp::LANGUAGE, "skip"));
    assert_eq!(result.err(), Some(NoResult::WrongStyle));
}

sos::language! {
    /// Its rules say what a bound name is called.
    mod telling;

    sort Label { #[silent] Quiet = "quiet", Say(x: Name) = "{x}" }
    sort Process {
        Stop(x: Name) = "{x}",
        #[prefix(3)] Tell(#[binds(p)] x: Name, p: Process) = "tell {x}. {p}",
        #[prefix(3)] Do(x: Name, p: Process) = "do {x}. {p}",
        #[left(1)] Or(p: Process, q: Process) = "{p} + {q}",
    }

    judgment step(p: Process) -[Label]-> Process {
        for Form in [Tell, Do] {
            --- say
            step(Form(x, p)) =[Say(x)]=> p;
        }

        r in [p, q],  step(r) =[l]=> r1
        --- or
        step(Or(p, q)) =[l]=> r1;
    }

    semantics small(p: Process) { start p; step p => step(p); }
}

#[test]
fn rules_that_look_at_bound_names_keep_all_their_transitions() {
    let program = telling::LANGUAGE.parse("do a. do c. tell x. z + do b. do c. tell y. z").unwrap();
    let lts = Explorer::new(telling::LANGUAGE.semantics[0]).explore(&program).unwrap().lts;
    let steps = lts.states().flat_map(|state| lts.transitions(state));
    let actions: Vec<String> = steps.map(|step| lts.action(step.label).to_string()).collect();
    assert_eq!(actions, ["a", "b", "c", "c", "x", "y"]);
}

#[test]
fn states_show_the_names_that_were_typed() {
    let lambda = &sos::languages::lambda::LANGUAGE;
    let text = r"(\t. \f. f) (\s. \z. z) \a. \b. b";
    let space = Explorer::new(lambda.semantics("beta").unwrap()).explore(&lambda.parse(text).unwrap()).unwrap();
    assert_eq!(space.configurations[0].to_string(), text);
}
