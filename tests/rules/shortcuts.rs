//! A run by shortcuts must be the run by the rules as they are written: the same outcomes, after as many steps.
//!
//! A run that records coverage takes no shortcut, so it is the oracle. The languages are one base with random choices of
//! rules that make refocusing wrong, or that look as if they might.

use crate::twins::loaded;
use sos::generate::Generator;
use sos::load::Loader;
use sos::syntax::Reader;
use sos::{Coverage, Execution, Int, Language, Limit, Limits, NoResult, Outcome, Program, Semantics};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

const LANGUAGES: usize = if cfg!(debug_assertions) { 24 } else { 400 };
pub(crate) const PROGRAMS: usize = if cfg!(debug_assertions) { 120 } else { 400 };

sos::language! {
    #[show_plan]
    pub(crate) mod base;

    sort Expr {
        Num(n: Int) = "{n}",
        Get = "get",
        Set(e: Expr) = "set({e})",
        Add(a: Expr, b: Expr) = "({a} + {b})",
        Pair(a: Expr, b: Expr) = "<{a}, {b}>",
        Fst(e: Expr) = "fst({e})",
        Seq(a: Expr, b: Expr) = "({a}; {b})",
        Twice(e: Expr) = "twice({e})",
        Try(a: Expr, b: Expr) = "try({a}, {b})",
        Timed(n: Int, e: Expr) = "timed({n}, {e})",
        Fail = "fail",
        Wait(n: Int, e: Expr) = "wait({n}, {e})",
    }

    subset Value of Expr { Num(_), Pair(Value, Value) }

    type Store = Total<Int, Int>;

    judgment step(e: Expr, s: Store) -> (Expr, Store) {
        ------------------------------ get
        step(Get, s) => (Num(s[0]), s);

        ------------------------------------------------------ set
        step(Set(Num(n)), s) => (Num(n), s[0 -> s[0] + n + 1]);

        ---------------------------------------------- add
        step(Add(Num(m), Num(n)), s) => (Num(m + n), s);

        ------------------------------------------------ fst
        step(Fst(Pair(a: Value, b: Value)), s) => (a, s);

        ------------------------------------ seq
        step(Seq(a: Value, b), s) => (b, s);

        ----------------------------------- twice
        step(Twice(e), s) => (Seq(e, e), s);

        ------------------------------------ try_done
        step(Try(a: Value, b), s) => (a, s);

        ------------------------------------------------------------------ wait
        step(Wait(n, e), s) => (if n > 0 { Wait(n - 1, e) } else { e }, s);

        for Op in [Set, Fst] {
            step(e, s) => (e1, s1)
            ------------------------------- inside
            step(Op(e), s) => (Op(e1), s1);
        }

        for Op in [Add, Pair, Seq, Try] {
            step(a, s) => (a1, s1)
            ------------------------------------- left
            step(Op(a, b), s) => (Op(a1, b), s1);
        }

        for Op in [Add, Pair] {
            step(b, s) => (b1, s1)
            -------------------------------------------- right
            step(Op(a: Value, b), s) => (Op(a, b1), s1);
        }
    }

    // A run with choices takes its first steps one by one.
    semantics small(e: Expr, s: Store) {
        start (Wait(70, e), s);
        step (e, s) => step(e, s);
        final (v: Value, s) => { value: v, store: s };
    }
}

/// Each is added to the rules of `step`, or not.
const TWISTS: &[&str] = &[
    "--- peek  step(Try(Add(a, b), c), s) => (c, s);",
    "--- peek_deeper  step(Seq(Fst(Pair(Num(0), a)), c), s) => (c, s);",
    "--- catch  step(Try(Fail, b), s) => (b, s);",
    "not step(a, s) --- recover  step(Try(a: !Value, b), s) => (b, s);",
    "step(a, s) => (Num(1), _) --- roll_back  step(Try(a, b), s) => (b, s);",
    "if s[0] == 2 --- interrupt  step(Try(a, b), s) => (b, s);",
    "step(e, s) => (e1, s1) --- count  step(Timed(n, e), s) => (Timed(n + 1, e1), s1);",
    "step(e, s) => (e1, s1), if s1[0] < 3 --- guard_after  step(Timed(0, e), s) => (Timed(0, e1), s1);",
    "if s[0] < 3, step(e, s) => (e1, s1) --- guard_before  step(Timed(1, e), s) => (Timed(1, e1), s1);",
    "step(e, s) => (e1, _) --- forget  step(Timed(2, e), s) => (Timed(2, e1), s);",
    "step(e, s[0 -> n]) => (e1, s1) --- reset  step(Timed(n, e), s) => (Timed(n, e1), s1);",
    "step(e, s) => (e1, s1) --- plain  step(Timed(n, e: !Fail), s) => (Timed(n, e1), s1);",
    "--- timed_done  step(Timed(n, v: Value), s) => (Num(n), s);",
    "step(a, s) => (a1, s1) --- left_Pair  step(Pair(a, b), s) => (Pair(b, a1), s1);",
    "step(b, s) => (b1, s1) --- right_Add  step(Add(a, b), s) => (Add(a, b1), s1);",
    "step(a, s) => (a1, s1) --- left_Seq  step(Seq(a: !Add, b), s) => (Seq(a1, b), s1);",
    "--- lazy  step(Fst(Pair(a, b)), s) => (a, s);",
    "if s[0] == 1 --- shrink  step(Num(3), s) => (Num(2), s);",
    "n in 0..s[0], if n * n == s[0] --- root  step(Fail, s) => (Num(n), s);",
    "n in [1, 2], if n <= s[0] --- pick  step(Fail, s) => (Num(n), s);",
    "Num(n) in [a, b] --- number  step(Try(a, b), s) => (Num(n), s);
     k in [1], Fst(e) in [a, b] --- other  step(Try(a, b), s) => (Timed(k, e), s);",
];

const ENDINGS: &[&str] = &[
    "final (v: Value, s) => { value: v, store: s };",
    "final (v: Value, s) => { value: v, store: s }; final (Add(Num(n), _), s) => { value: n, store: s };",
    "final (e, s) => { value: e, store: s } where if s[0] > 1;",
    "irreducible (e, s) => { value: e, store: s };",
];

fn limited(execution: Execution<'_>) -> Execution<'_> {
    execution.limits(Limits::default().with_fuel(100_000)).input((0..5).map(Int::new))
}

/// Whether a small-step run comes to a choice. Its branches then take turns of different lengths on the two sides.
fn branches(semantics: &'static Semantics, program: &Program) -> bool {
    let Ok((mut machine, start)) = limited(semantics.start(program)).values([Int::ZERO]).machine() else {
        return false;
    };
    let mut configuration = start;
    for _ in 0..400 {
        match &machine.transitions(&configuration).values[..] {
            [] => return false,
            [only] => configuration = only.target.clone(),
            _ => break,
        }
    }
    true
}

fn hash(outcome: &Outcome) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(outcome)
}

/// What a run shows, unless its fuel ran out.
fn account(execution: Execution<'_>, wants_all: bool, branches: bool) -> Option<String> {
    let mut execution = limited(execution);
    let run = if wants_all || branches { execution.run_all() } else { execution.run() };
    // Of two outcomes that are equal but list different keys, the one that is found first is shown.
    let shown = |outcome| if branches { hash(outcome).to_string() } else { format!("{outcome:?}") };
    let mut outcomes: Vec<String> = run.results.values.iter().map(shown).collect();
    if branches {
        outcomes.sort();
    }
    let (absence, steps) = (run.outcome().err(), run.steps.filter(|_| !run.results.diverges && !branches));
    run.results.limit.is_none().then(|| format!("{outcomes:?} {absence:?} after {steps:?}, {:?} stuck", run.stuck))
}

/// Gives how many runs could be compared.
pub(crate) fn compare_runs(semantics: &'static Semantics, programs: usize, context: &str) -> usize {
    let mut generator = Generator::new(semantics.language).seed(programs as u64).closed();
    let compare = |number: usize| {
        let program = generator.program(2 + number % 24)?;
        let (wants_all, branches) = (number.is_multiple_of(2), branches(semantics, &program));
        let expected = account(semantics.start(&program).coverage(&Coverage::default()), wants_all, branches)?;
        let found = account(semantics.start(&program), wants_all, branches)?;
        assert!(found == expected, "{}\n{found}\nnot {expected}\n{context}", program.phrase);
        Some(())
    };
    (0..programs).filter_map(compare).count()
}

#[test]
fn twisted_rules_run_as_they_are_written() {
    let mut random = Generator::new(&base::LANGUAGE).seed(1);
    for number in 0..LANGUAGES {
        let twists =
            [TWISTS[number % TWISTS.len()]].into_iter().chain(TWISTS.iter().copied().filter(|_| random.below(8) == 0));
        let mut twists: Vec<&str> = twists.collect();
        twists.sort_unstable();
        twists.dedup();
        let ending = ENDINGS[random.below(2 * ENDINGS.len()).saturating_sub(ENDINGS.len())];
        let text = format!(
            "mod twisted extends base; judgment step += {{ {} }}
             semantics small(e: Expr, s: Store) {{ start (Wait(70, e), s); step (e, s) => step(e, s); {ending} }}",
            twists.join("\n")
        );
        let language = Loader::new().bases([&base::LANGUAGE]).text(&text).unwrap_or_else(|error| panic!("{error}"));
        assert!(compare_runs(language.semantics[0], PROGRAMS, &text) > PROGRAMS / 2, "{text}");
    }
}

sos::language! {
    #[show_plan]
    pub(crate) mod framed;

    sort Expr {
        Num(n: Int) = "{n}",
        Read = "read",
        Get = "get",
        Abort(e: Expr) = "abort({e})",
        Write(e: Expr) = "write({e})",
        Add(a: Expr, b: Expr) = "({a} + {b})",
        Pair(a: Expr, b: Expr) = "<{a}, {b}>",
        Or(a: Expr, b: Expr) = "({a} or {b})",
        Wait(n: Int, e: Expr) = "wait({n}, {e})",
    }

    sort Action { #[silent] Tau = "tau", In(#[input] n: Int) = "in {n}", Out(#[output] e: Expr) = "out {e}" }

    subset Value of Expr { Num(_), Pair(Value, Value) }
    context E of Expr { Add(E, _), Add(Value, E), Pair(E, _), Pair(Value, E), Write(E) }

    type Store = Total<Int, Int>;

    judgment reduce(e: Expr, s: Store) -[Action]-> (Expr, Store) {
        any n
        ------------------------------------------------ read
        reduce(Read, s) =[In(n)]=> (Num(n), s[0 -> n]);

        ---------------------------------------- get
        reduce(Get, s) =[Tau]=> (Num(s[0]), s);

        ----------------------------------------------- write
        reduce(Write(v: Value), s) =[Out(v)]=> (v, s);

        ------------------------------------------------------- add
        reduce(Add(Num(m), Num(n)), s) =[Tau]=> (Num(m + n), s);

        e in [a, b]
        ------------------------------------ or
        reduce(Or(a, b), s) =[Tau]=> (e, s);

        -------------------------------------------------------------------------- wait
        reduce(Wait(n, e), s) =[Tau]=> (if n > 0 { Wait(n - 1, e) } else { e }, s);
    }

    judgment step(e: Expr, s: Store) -[Action]-> (Expr, Store) {
        reduce(e, s) =[a]=> (e1, s1)
        ---------------------------------- inside
        step(E[e], s) =[a]=> (E[e1], s1);

        ------------------------------------- abort
        step(E[Abort(e)], s) =[Tau]=> (e, s);
    }

    semantics small(e: Expr, s: Store) {
        start (Wait(70, e), s);
        step (e, s) => step(e, s);
        final (v: Value, s) => { value: v, store: s };
    }
}

sos::language! {
    #[show_plan]
    pub(crate) mod configured;

    sort Cmd { Skip = "skip", Tick = "tick", Stop = "stop", Seq(c: Cmd, d: Cmd) = "({c}; {d})" }
    sort State { At(c: Cmd, n: Int) = "{c} at {n}", Stopped(n: Int) = "stopped at {n}" }

    judgment step(state: State) -> State {
        ------------------------------------ tick
        step(At(Tick, n)) => At(Skip, n + 1);

        ------------------------------- stop
        step(At(Stop, n)) => Stopped(n);

        ------------------------------------- skip
        step(At(Seq(Skip, d), n)) => At(d, n);

        step(At(c, n)) => At(c1, n1)
        --------------------------------------------- seq
        step(At(Seq(c, d), n)) => At(Seq(c1, d), n1);

        step(At(c, n)) => Stopped(n1)
        -------------------------------------- seq_stop
        step(At(Seq(c, d), n)) => Stopped(n1);
    }

    semantics small(c: Cmd) {
        start At(c, 0);
        step state => step(state);
        final At(Skip, n) => { value: n };
        final Stopped(n) => { value: n };
    }
}

#[test]
fn each_style_of_rules_refocuses_and_runs_as_it_is_written() {
    let styles =
        [(&base::LANGUAGE, base::PLAN), (&framed::LANGUAGE, framed::PLAN), (&configured::LANGUAGE, configured::PLAN)];
    for (compiled, plan) in styles {
        assert!(plan.contains("semantics small: refocuses in step"), "{plan}");
        for language in [compiled, loaded(compiled)] {
            assert!(compare_runs(language.semantics[0], 4 * PROGRAMS, language.name) > 2 * PROGRAMS);
        }
    }
}

#[test]
fn the_shipped_languages_run_as_they_are_written() {
    for semantics in sos::languages::ALL.iter().flat_map(|language| language.semantics) {
        assert!(compare_runs(semantics, PROGRAMS / 4, semantics.language.name) > 0, "{semantics:?}");
    }
}

fn nested(language: &'static Language, [open, inner, close]: [&str; 3], depth: usize) -> Program {
    Reader::new(language).program(&format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))).unwrap()
}

/// Fuel counts goals, so it shows what a step costs without a clock.
#[test]
fn a_step_costs_the_same_at_any_depth() {
    const DEPTH: usize = 3000;
    let sum = ["(", "1", " + 1)"];
    let programs = [
        (&base::LANGUAGE, sum),
        (&base::LANGUAGE, ["<set(1), ", "get", ">"]),
        (&framed::LANGUAGE, sum),
        (&framed::LANGUAGE, ["write((", "0", " + read))"]),
        (&configured::LANGUAGE, ["(", "tick", "; tick)"]),
        (&sos::languages::control::LANGUAGE, sum),
        (&sos::languages::lfp_cbv::LANGUAGE, ["(1 + ", "1", ")"]),
        (&sos::languages::io::LANGUAGE, ["(", "put(get)", "; put(get))"]),
        (&sos::languages::while_::LANGUAGE, ["(", "x := 1", "; x := x + 1)"]),
    ];
    for (compiled, shape) in programs {
        for language in [compiled, loaded(compiled)] {
            let small = language.semantics.iter().find(|semantics| semantics.name == "small").unwrap();
            let limits = Limits::default().with_fuel(200 * DEPTH as u64);
            let run =
                small.start(&nested(language, shape, DEPTH)).input((0..=DEPTH).map(Int::from)).limits(limits).run();
            assert!(run.outcome().is_ok(), "{} {shape:?}: {:?}", language.name, run.outcome());
        }
    }
}

#[test]
fn a_recursion_that_only_deepens_is_no_repetition() {
    let program = Reader::new(&sos::languages::lfp_cbv::LANGUAGE).program(r"letrec f = \x. 1 + f x in f 0").unwrap();
    let small = sos::languages::lfp_cbv::LANGUAGE.semantics[1];
    let run = small.start(&program).limits(Limits::default().with_max_depth(20_000)).run();
    assert_eq!(run.outcome().err(), Some(NoResult::Limit(Limit::Depth)));
}

#[test]
fn a_loop_deep_in_a_term_is_seen_to_repeat() {
    for language in [&sos::languages::imp::LANGUAGE, &sos::languages::while_::LANGUAGE] {
        let program = nested(language, ["(", "while true do x := (x + 1) % 1000", "; skip)"], 1000);
        let run = language.semantics[1].start(&program).limits(Limits::default().with_fuel(1 << 30)).run();
        assert_eq!(run.outcome().err(), Some(NoResult::Diverges), "{}", language.name);
    }
}

/// Search spends fuel on each answer that it goes through, and starts over in rounds.
#[test]
fn only_a_goal_with_a_choice_pays_for_search() {
    let compiled = &sos::languages::while_::LANGUAGE;
    let count = "n := 20000; while 1 <= n do n := n - 1";
    for language in [compiled, loaded(compiled)] {
        let start = |text: &str| language.semantics[0].start(&Reader::new(language).program(text).unwrap());
        let suffices = |run: Execution<'_>, fuel| run.limits(Limits::default().with_fuel(fuel)).run().outcome().is_ok();
        let least = (1..).map(|step| 10_000 * step).find(|fuel| suffices(start(count), *fuel)).unwrap();
        assert!(!suffices(start(count).coverage(&Coverage::default()), least + least / 4));
        assert!(suffices(start(&format!("(x := 1 or x := 1); {count}")), least + least / 4));
    }
}

fn run_of(definition: &str, program: &str) -> Execution<'static> {
    let language = Loader::new().text(definition).unwrap_or_else(|error| panic!("{error}"));
    let program = Reader::new(language).program(program).unwrap();
    language.semantics[0].start(&program).limits(Limits::default().with_fuel(1_000_000))
}

#[test]
fn two_rules_choose_from_one_collection_each_for_itself() {
    let definition = r#"mod rivals;
        sort Expr { Pick(xs: List<Int>) = "pick {xs*,}" }
        judgment small(n: Int) { if n < 3 --- small small(n); }
        judgment eval(e: Expr) -> Int {
            x in xs, if x < 3 --- low eval(Pick(xs)) => x;
            small(0), x in xs, if x >= 3 --- high eval(Pick(xs)) => x;
        }
        semantics big(e: Expr) { run eval(e); final n => { value: n }; }"#;
    assert_eq!(run_of(definition, "pick 1, 5").run_all().results.values.len(), 2);
}

#[test]
fn a_first_result_does_not_wait_for_the_other_candidates() {
    let definition = r#"mod roots;
        sort Expr { Root(n: Int) = "root {n}", Sum(xs: List<Int>) = "sum {xs*,}" }
        judgment eval(e: Expr) -> Int {
            x in 0..n, if x * x == n --- root eval(Root(n)) => x;
            x in xs, y in xs, z in xs, if x + y + z == 0 --- sum eval(Sum(xs)) => x;
        }
        semantics big(e: Expr) { run eval(e); final n => { value: n }; }"#;
    for program in ["root 100000000".to_string(), format!("sum 0{}", ", 1".repeat(300))] {
        assert!(run_of(definition, &program).run().outcome().is_ok(), "{program}");
    }
}

#[test]
fn a_premise_that_looks_at_the_input_is_tried_at_every_step() {
    let definition = r#"mod peek;
        sort Expr { Num(n: Int) = "{n}", Read = "read", Add(a: Expr, b: Expr) = "({a} + {b})", Until(e: Expr) = "until {e}" }
        sort Action { #[silent] Tau = "tau", In(#[input] n: Int) = "in {n}" }
        judgment ready(k: Int) -[Action]-> Int { any n, if n != k --- ready ready(k) =[In(n)]=> 0; }
        judgment step(e: Expr) -[Action]-> Expr {
            any n --- read step(Read) =[In(n)]=> Num(n);
            --- add step(Add(Num(m), Num(n))) =[Tau]=> Num(m + n);
            step(a) =[l]=> a1 --- left step(Add(a, b)) =[l]=> Add(a1, b);
            step(b) =[l]=> b1 --- right step(Add(Num(n), b)) =[l]=> Add(Num(n), b1);
            ready(250) =[_]=> _, step(e) =[l]=> e1 --- inside step(Until(e)) =[l]=> Until(e1);
            --- done step(Until(Num(n))) =[Tau]=> Num(n);
        }
        semantics small(e: Expr) { start e; step e => step(e); final Num(n) => { value: n }; }"#;
    let program = format!("until {}read{}", "(read + ".repeat(300), ")".repeat(300));
    let run = run_of(definition, &program).input((0..400).map(Int::new)).run();
    assert_eq!((run.outcome().err(), run.steps), (Some(NoResult::Stuck), Some(250)));
}
