//! Exploring and comparing programs, in a shipped language and in one defined here.
#![cfg(all(feature = "reason", feature = "languages"))]

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use std::collections::{BTreeSet, HashMap};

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

/// Breadth-first search by the rules alone: the configurations in order, and the transitions between them.
fn by_the_rules(semantics: &'static sos::Semantics, program: &Program, most: usize) -> (Vec<String>, BTreeSet<String>) {
    let (mut machine, start) = semantics.start(program).machine().unwrap();
    let (mut found, mut numbers, mut transitions) = (vec![start.clone()], HashMap::from([(start, 0)]), BTreeSet::new());
    let mut source = 0;
    while let Some(configuration) = found.get(source).cloned() {
        for transition in machine.transitions(&configuration).values {
            if !numbers.contains_key(&transition.target) && found.len() == most {
                continue;
            }
            let target = *numbers.entry(transition.target.clone()).or_insert(found.len());
            found.extend((target == found.len()).then(|| transition.target.clone()));
            let label = transition.label.as_ref().filter(|_| !transition.is_silent());
            transitions.insert(format!("{source} {} {target}", label.map_or("tau".to_owned(), ToString::to_string)));
        }
        source += 1;
    }
    (found.iter().map(ToString::to_string).collect(), transitions)
}

/// Operators that are static but unlike those of CCS, and some that only look static.
const COMBINATORS: &str = r#"
    mod combinators;
    sort Action { #[silent] Tau = "tau", Say(n: Int) = "say{n}" }
    sort P {
        Count(n: Int, k: Int) = "{n}/{k}",
        Both(p: P, q: P) = "both({p}, {q})",
        Meet(n: Int, p: P, q: P, r: P) = "meet({n}, {p}, {q}, {r})",
        First(p: P, q: P) = "first({p}, {q})",
        Swap(p: P, q: P) = "swap({p}, {q})",
        Early(p: P, q: P) = "early({p}, {q})",
    }
    judgment step(p: P) -[Action]-> P {
        --- count  step(Count(n, k)) =[Say(n % 3)]=> Count((n + 1) % k, k);
        step(q) =[a]=> q1 --- right  step(Both(p, q)) =[a]=> Both(p, q1);
        step(p) =[a]=> p1 --- left  step(Both(p, q)) =[a]=> Both(p1, q);
        step(r) =[Say(n)]=> r1, step(p) =[Say(n)]=> p1, step(q) =[Say(n)]=> q1
        --- meet  step(Meet(n, p, q, r)) =[Tau]=> Meet(n, p1, q1, r1);
        step(p) =[a]=> p1, if a != Say(n) --- one  step(Meet(n, p, q, r)) =[a]=> Meet(n, p1, q, r);
        step(q) =[a]=> q1, if a != Say(n) --- two  step(Meet(n, p, q, r)) =[a]=> Meet(n, p, q1, r);
        step(r) =[a]=> r1, if a != Say(n) --- three  step(Meet(n, p, q, r)) =[a]=> Meet(n, p, q, r1);
        step(p) =[a]=> p1 --- first  step(First(p, q)) =[a]=> First(p1, q);
        not step(p) =[Say(0)]=> _, step(q) =[a]=> q1 --- second  step(First(p, q)) =[a]=> First(p, q1);
        step(p) =[a]=> p1 --- swap  step(Swap(p, q)) =[a]=> Swap(q, p1);
        step(p) =[a]=> p1 --- early  step(Early(p, q)) =[a]=> Early(p1, q);
        step(q) =[a]=> q1 --- late  step(Early(Count(1, k), q)) =[a]=> Early(Count(1, k), q1);
    }
    semantics small(p: P) { start p; step p => step(p); final Both(Count(2, 7), Both(Count(3, _), _)) => { value: 0 }; }
"#;

#[test]
fn a_network_of_components_has_the_states_that_the_rules_give_in_their_order() {
    const MOST: usize = 2500;
    let combinators = sos::load::Loader::new().text(COMBINATORS).unwrap();
    let cell = "C = in.'out.C; D = a.(b.D + c.0); E = 'b.e.E + tau.d.E; G = g.(h.0 | G); set L = {b};";
    let programs = [
        (
            &sos::languages::ccs::LANGUAGE,
            format!(r"{cell} S = (C[m/out] | C[m/in, n/out] | C[n/in] | D | E | D | E[tau/e] | D) \ {{m, n}}; S"),
        ),
        (
            &sos::languages::ccs::LANGUAGE,
            format!(r"{cell} ((D | E) \ L | (E | D | C)) | (C | D) + x.(C | C | C | D | D | E)"),
        ),
        (&sos::languages::ccs::LANGUAGE, format!("{cell} G | C | D")),
        (&sos::languages::ccs::LANGUAGE, format!("{cell} H = h.H[i/j]; H | C")),
        (combinators, "both(0/7, both(meet(1, 0/4, both(0/2, 0/5), 0/3), 0/5))".to_owned()),
        (combinators, "both(0/7, both(0/5, both(first(0/4, 0/5), both(swap(0/2, 0/3), early(0/3, 0/2)))))".to_owned()),
    ];
    for (language, text) in programs {
        let (semantics, program) = (language.semantics[0], program(language, &text));
        let most = if text.contains("H =") { 700 } else { MOST };
        let space = Explorer::new(semantics).limits(Limits::default().with_max_states(most)).explore(&program).unwrap();
        let lts = &space.lts;
        let shown = |source, it: &sos::lts::Transition| format!("{source} {} {}", lts.action(it.label), it.target);
        let transitions =
            lts.states().flat_map(|source| lts.transitions(source).iter().map(move |it| shown(source, it)));
        let (configurations, expected) = by_the_rules(semantics, &program, most);
        assert!(configurations.len() > 600, "{text} has too few states for a network");
        assert!(space.configurations.iter().map(ToString::to_string).eq(configurations), "{text}");
        assert!(transitions.collect::<BTreeSet<_>>() == expected, "{text}");
    }
}
