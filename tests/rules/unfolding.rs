//! Unfolded calls and steps, and states that are changed in place, against runs that take no shortcut.

use crate::shortcuts::{PROGRAMS, compare_runs};
use crate::twins::loaded;
use sos::languages::{control, guarded, imp, io, lc, lfp_cbv, while_};
use sos::syntax::Reader;
use sos::{Coverage, Execution, Int, Language, Limits};

sos::language! {
    #[show_plan]
    pub(crate) mod registers;

    sort Expr {
        Num(n: Int) = "{n}",
        Count = "count",
        Cell(row: bool, column: bool) = "cell({row}, {column})",
        Add(a: Expr, b: Expr) = "({a} + {b})",
    }

    sort Cmd {
        Tick = "tick",
        Swap = "swap",
        Reset = "reset",
        Set(row: bool, column: bool, e: Expr) = "set({row}, {column}, {e})",
        Copy(from: bool, column: bool) = "copy({from}, {column})",
        Shift(row: bool) = "shift({row})",
        Seq(c: Cmd, d: Cmd) = "({c}; {d})",
        Undo(c: Cmd) = "undo({c})",
        Keep(c: Cmd) = "keep({c})",
        Save(c: Cmd) = "save({c})",
        Exchange(c: Cmd) = "exchange({c})",
        Restore = "restore",
        Sums(es: List<Expr>) = "sums({es*,})",
    }

    sort Reading { Small(n: Int) = "small {n}", Large(n: Int) = "large {n}" }

    type Table = Map<bool, Total<bool, Int>>;

    sort State { Both(front: Table, back: Table, count: Int) = "{front}, {back}, {count}" }

    fn reading(n: Int) -> Reading {
        reading(n) = if n < 2 { Small(n + 1) } else { Large(n) };
    }

    judgment row(key: bool, s: State) -> (Int, Total<bool, Int>) {
        let r = front[key]
        ----------------------------------------------- row
        row(key, Both(front, back, count)) => (count, r);
    }

    judgment value(e: Expr, s: State) -> Int {
        ---------------------- num
        value(Num(n), s) => n;

        let Small(n) = reading(count)
        ------------------------------------- small
        value(Count, Both(_, _, count)) => n;

        let Large(n) = reading(count)
        -------------------------------------- large
        value(Count, Both(_, _, count)) => -n;

        row(key, s) => (_, r)
        ------------------------------------------ cell
        value(Cell(key, column), s) => r[column];

        value(a, s) => m,  value(b, s) => n
        ----------------------------------- add
        value(Add(a, b), s) => m + n;
    }

    judgment exec(c: Cmd, saved: State, s: State) -> State {
        ------------------------------------------------------ tick
        exec(Tick, saved, Both(f, b, k)) => Both(f, b, k + 1);

        -------------------------------------------------- swap
        exec(Swap, saved, Both(f, b, k)) => Both(b, f, k);

        -------------------------------------------------- reset
        exec(Reset, saved, Both(f, b, k)) => Both(f, f, 0);

        row(key, s) => (_, r),  value(e, s) => n
        ------------------------------------------------------------------------------------------------- set
        exec(Set(key, column, e), saved, s @ Both(f, b, k)) => Both(f[key -> r[column -> n]], b, k);

        // The old row is still needed, and goes to another key.
        row(key, s) => (n, r)
        ------------------------------------------------------------------------------------------------------- copy
        exec(Copy(key, column), saved, s @ Both(f, b, k)) => Both(f[key -> r[column -> n]], b[!key -> r], k);

        row(key, s) => (n, r)
        ---------------------------------------------------------------------------------------- shift
        exec(Shift(key), saved, s @ Both(f, b, k)) => Both(f[!key -> r[key -> n + 1]], b, k);

        exec(c, saved, s) => s1,  exec(d, saved, s1) => s2
        -------------------------------------------------- seq
        exec(Seq(c, d), saved, s) => s2;

        exec(c, saved, s) => _
        ---------------------------- undo
        exec(Undo(c), saved, s) => s;

        exec(c, saved, Both(f, b, k + 1)) => Both(f1, _, k1)
        -------------------------------------------------------- keep
        exec(Keep(c), saved, Both(f, b, k)) => Both(f1, f, k1 - k);

        exec(c, s, s) => s1
        ----------------------------- save
        exec(Save(c), saved, s) => s1;

        exec(c, s, saved) => s1
        --------------------------------- exchange
        exec(Exchange(c), saved, s) => s1;

        -------------------------------- restore
        exec(Restore, saved, s) => saved;

        let Small(n) = reading(k),  let ns = [n + m for Num(m) in es]
        ----------------------------------------------------------------------------------- sums
        exec(Sums(es), saved, Both(f, b, k)) => Both(f, b, if ns.len() > 1 { ns[1] } else { k });
    }

    semantics big(c: Cmd) {
        run exec(c, Both({}, {}, 7), Both({true -> {}, false -> {true -> 1}}, {true -> {false -> 2}}, 0));
        final s => { value: s };
    }
}

sos::language! {
    pub(crate) mod choosing extends registers;

    sort Cmd += { Any(gs: List<(Expr, Cmd)>) = "any({gs*,})", Near(es: List<Expr>) = "near({es*,})" }

    judgment exec += {
        (e, c) in gs,  value(e, s) => 1,  exec(c, saved, s) => s1
        --------------------------------------------------------- some
        exec(Any(gs), saved, s) => s1;

        for (e, _) in gs { value(e, s) => 0 }
        ------------------------------------- none
        exec(Any(gs), saved, s) => s;

        // These two look like the pair above, but can both apply.
        e in es,  value(e, s) => 1
        ----------------------------- here
        exec(Near(es), saved, s) => s;

        for e in es { value(e, saved) => 0 }
        ------------------------------------ there
        exec(Near(es), saved, s) => saved;
    }
}

sos::language! {
    pub(crate) mod paired;

    sort Cmd {
        Remove(n: Int) = "remove {n}",
        Seq(c: Cmd, d: Cmd) = "({c}; {d})",
        Length(c: Cmd) = "length({c})",
    }

    sort Size { Empty = "empty", Has(n: Int) = "has {n}" }

    type State = (List<Int>, Map<Int, Int>);

    fn size(s: State) -> Size {
        size((ns, _)) = Has(ns.len());
    }

    judgment exec(c: Cmd, s: State) -> State {
        ------------------------------------------------------------------- remove
        exec(Remove(n), ([..front, n, ..back], m)) => (front.concat(back), m);

        exec(c, s) => s1,  exec(d, s1) => s2
        ------------------------------------ seq
        exec(Seq(c, d), s) => s2;

        count(c, s) => (n, (ns, m))
        --------------------------------------- length
        exec(Length(c), s) => (ns, m[n -> n]);
    }

    /// It looks into the state, and then gives it away whole.
    judgment count(c: Cmd, s: State) -> (Int, State) {
        let Has(n) = size(s),  if s.0.len() > 0,  exec(c, s) => s1
        ---------------------------------------------------------- count
        count(c, s) => (n + 1, s1);
    }

    semantics big(c: Cmd) {
        run exec(c, ([0, 1, 2, 1, 3, -1], {}));
        final s => { value: s };
    }
}

#[test]
fn a_state_that_is_changed_in_place_ends_as_the_rules_say() {
    assert!(registers::PLAN.contains("unfolded: value, exec"), "{}", registers::PLAN);
    for compiled in [&registers::LANGUAGE, &choosing::LANGUAGE, &paired::LANGUAGE] {
        for language in [compiled, loaded(compiled)] {
            assert!(compare_runs(language.semantics[0], 8 * PROGRAMS, language.name) > 4 * PROGRAMS);
        }
    }
}

fn start(language: &'static Language, semantics: &str, program: &str) -> Execution<'static> {
    let program = Reader::new(language).program(program).unwrap_or_else(|error| panic!("{error}"));
    language.semantics.iter().find(|it| it.name == semantics).unwrap().start(&program)
}

#[test]
fn a_chosen_element_refutes_only_a_premise_about_the_same_goal() {
    for language in [&choosing::LANGUAGE, loaded(&choosing::LANGUAGE)] {
        let program = "(set(true, true, 0); save((set(true, true, 1); near(cell(true, true)))))";
        assert_eq!(start(language, "big", program).run_all().results.values.len(), 2);
    }
}

/// Fuel counts goals, so it shows that no guard is evaluated twice in a turn.
#[test]
fn the_rule_that_ends_a_guarded_loop_is_not_tried_while_a_guard_holds() {
    const TURNS: u64 = 10_000;
    let guard = format!("1 <= n{}", " + 0".repeat(20));
    let program = format!("n := {TURNS}; do {guard} -> n := n - 1 od");
    for language in [&guarded::LANGUAGE, loaded(&guarded::LANGUAGE)] {
        let run = start(language, "big", &program).limits(Limits::default().with_fuel(35 * TURNS)).run();
        assert!(run.outcome().is_ok(), "{:?}", run.outcome());
    }
}

/// A run puts its configuration together every so many steps. Over many turns, that falls after each step of a turn.
#[test]
fn unfolded_steps_can_stop_anywhere() {
    let counting = |body: &str| format!("s := 0; n := 150; while 1 <= n and not n = 0 do ({body}; n := n - 1)");
    let branch = "if n % 3 = 0 then s := s + -n * 2 else (skip; s := s - 1)";
    let programs = [
        (&imp::LANGUAGE, counting(branch)),
        (&lc::LANGUAGE, counting(branch)),
        (&io::LANGUAGE, counting(&format!("{branch}; put(get + s); s := get - s"))),
        (&while_::LANGUAGE, counting("repeat s := s + 1 until s % 2 = 0; for i := 1 to 3 do if i = n then break")),
        (&lfp_cbv::LANGUAGE, r"letrec f = \n. if n < 2 then n else f (n - 1) + f (n - 2) in f 10".into()),
        (
            &control::LANGUAGE,
            r"let two = \f x. f (f x) in two two two (two two two (\x. (x + 1) + callcc (\k. 1 + k 2))) 0".into(),
        ),
    ];
    for (compiled, program) in programs {
        for language in [compiled, loaded(compiled)] {
            let reading = || start(language, "small", &program).input((0..1000).map(Int::new));
            let (found, expected) = (reading().run(), reading().coverage(&Coverage::default()).run());
            assert!(expected.outcome().is_ok() && expected.steps > Some(500), "{program}: {:?}", expected.steps);
            assert_eq!((found.outcome(), found.steps), (expected.outcome(), expected.steps), "{program}");
        }
    }
}

#[test]
fn only_an_input_of_known_length_is_read_far_ahead() {
    let program = "n := 1000; while 1 <= n do (x := get; n := n - 1)";
    let program = Reader::new(&io::LANGUAGE).program(program).unwrap();
    let mut asked = 0;
    let input = (0..).inspect(|_| asked += 1).map(Int::new);
    assert!(io::LANGUAGE.semantics[0].start(&program).input(input).run().outcome().is_ok());
    assert_eq!(asked, 1000);
}
