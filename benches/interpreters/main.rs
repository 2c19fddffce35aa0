//! Times the derived interpreters beside hand-written ones, and beside each other: `cargo bench --bench interpreters`.

mod by_hand;
mod contest;
mod programs;

use by_hand::syntax::{Aexp, Cmd};
use by_hand::{Slots, heap::Datum};
use contest::Contest;
use programs::Imp;
use sos::languages::{control, guarded, heap, imp, io, lambda, lc, lfp_cbv, proc_static, while_};
use sos::syntax::Reader;
use sos::{Execution, Int, Language, Name, Program, Run, Term, Typed};
use std::rc::Rc;

/// Derived terms come from pools, so the rivals get a fast allocator too.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const ROUNDS: usize = 60;

fn parsed(language: &'static Language, text: &str) -> Program {
    Reader::new(language).program(text).unwrap_or_else(|error| panic!("{error}"))
}

fn start<'a>(language: &'static Language, semantics: &str, program: &Program) -> Execution<'a> {
    language.semantics.iter().find(|it| it.name == semantics).expect("a semantics").start(program)
}

/// The final value of `s`, and how much was written.
type Shown = (String, usize);

/// Runs a program of a language like IMP, whose input is 1, 2, 3 and so on.
fn derived(language: &'static Language, semantics: &'static str, program: &Imp) -> impl Fn() -> Shown + use<> {
    let (turns, program) = (program.turns, parsed(language, &program.with_turns()));
    move || {
        let run = start(language, semantics, &program).input((1..=turns).map(Int::new)).run();
        let outcome = run.outcome().expect("a result");
        let entries = outcome.store.as_ref().expect("a store").view().into_parts();
        let mut from_sum = entries.into_iter().map(ToString::to_string).skip_while(|key| key != "s");
        (from_sum.nth(1).expect("a sum"), outcome.output.as_ref().map_or(0, Vec::len))
    }
}

/// A hand-written interpreter. It is given the program, its names, the slot of `s` and the number of inputs.
type ByHand = fn(&Rc<Cmd>, &Slots, usize, i64) -> (i64, usize);

fn on_store(slots: &Slots, sum: usize, run: impl FnOnce(&mut Vec<i64>) -> usize) -> (i64, usize) {
    let mut store = vec![0; slots.count(true)];
    let written = run(&mut store);
    (store[sum], written)
}

macro_rules! silent {
    ($run:path) => {
        |program, slots, sum, _| {
            on_store(slots, sum, |store| {
                $run(program, store);
                0
            })
        }
    };
}

const BIG: ByHand = silent!(by_hand::imp::big);
const SMALL: ByHand = silent!(by_hand::imp::small);
const PROCEDURES: ByHand = silent!(by_hand::procedures::run);

const HEAP: ByHand = |program, slots, sum, _| {
    let variables = vec![Datum::Integer(0); slots.count(true)];
    let mut state = by_hand::heap::State { variables, fields: slots.count(false), heap: Vec::new() };
    state.run(program);
    (state.value(&Aexp::Var(sum)), 0)
};

const IO: ByHand = |program, slots, sum, inputs| {
    on_store(slots, sum, |store| {
        let mut machine = by_hand::io::Machine { store, input: 1..=inputs, output: Vec::new() };
        machine.run(program);
        machine.output.len()
    })
};

fn like_imp(language: &'static Language, semantics: &'static str, rival: ByHand, program: &Imp) -> Contest {
    let (mut slots, turns) = (Slots::default(), program.turns);
    let tree = by_hand::syntax::cmd(&parsed(language, &program.with_turns()).phrase, &mut slots);
    let sum = slots.of(&Name::<0>::new("s"));
    let by_hand = move || {
        let (sum, written) = rival(std::hint::black_box(&tree), &slots, sum, turns);
        (sum.to_string(), written)
    };
    let name = format!("`{}` {semantics}, {}", language.name, program.name);
    Contest::new(&name, by_hand, derived(language, semantics, program))
}

fn value_of<T: Typed>(run: Run) -> T {
    run.outcome().expect("a result").value.as_ref().and_then(|value| value.get()).expect("a value")
}

fn recursive_function() -> Contest {
    let program: Term<lfp_cbv::Expr> = programs::FIBONACCI.parse().expect("an expression");
    let tree = by_hand::lfp::expr(&program, &mut Slots::default());
    let by_hand = move || match by_hand::lfp::eval(&tree).form {
        by_hand::lfp::Form::Num(n) => lfp_cbv::Expr::num(n),
        _ => panic!("not an integer"),
    };
    Contest::new("`lfp-cbv` big, Fibonacci", by_hand, move || {
        value_of(lfp_cbv::semantics::big(&program, lfp_cbv::Store::new()).run())
    })
}

fn heavy_term() -> Contest {
    let program: Term<lambda::Expr> = programs::HEAVY_TERM.parse().expect("a term");
    let tree = by_hand::lambda::term(&program, &mut Slots::default());
    let by_hand = move || {
        by_hand::lambda::show(&by_hand::lambda::normalise(&tree)).parse::<Term<lambda::Expr>>().expect("a term")
    };
    Contest::new("`lambda` normal, unary numerals", by_hand, move || {
        value_of(lambda::semantics::normal(&program).run())
    })
}

fn control_term(name: &str, step: &str) -> Contest {
    let program: Term<control::Expr> = programs::iterated(step).parse().expect("a term");
    let tree = by_hand::lambda::term(&program, &mut Slots::default());
    let by_hand = move || control::Expr::num(by_hand::control::run(&tree));
    Contest::new(&format!("`control` small, {name}"), by_hand, move || {
        value_of(control::semantics::small(&program).run())
    })
}

fn beside_hand_written() -> Vec<Contest> {
    let mut contests = Vec::new();
    for (semantics, rival) in [("big", BIG), ("small", SMALL)] {
        contests.extend(programs::imp().iter().map(|program| like_imp(&imp::LANGUAGE, semantics, rival, program)));
    }
    contests.extend([recursive_function(), heavy_term()]);
    let others = [
        (&heap::LANGUAGE, "big", HEAP, programs::records()),
        (&proc_static::LANGUAGE, "big", PROCEDURES, programs::calls()),
        (&guarded::LANGUAGE, "big", BIG, programs::guards()),
        (&io::LANGUAGE, "small", IO, programs::running_sums()),
    ];
    for (language, semantics, rival, own) in others {
        contests.extend([programs::sum(), own].iter().map(|program| like_imp(language, semantics, rival, program)));
    }
    contests
        .extend([control_term("counting", r"\x. x + 1"), control_term("jumping", r"\x. callcc (\k. 1 + k (x + 1))")]);
    contests
}

/// The same programs in a language that could choose, read or write, and in its base that cannot.
fn beside_bases() -> Vec<Contest> {
    let pairs = [
        (&imp::LANGUAGE, &while_::LANGUAGE, "big"),
        (&imp::LANGUAGE, &while_::LANGUAGE, "small"),
        (&lc::LANGUAGE, &io::LANGUAGE, "small"),
    ];
    let contests = pairs.into_iter().flat_map(|(base, language, semantics)| {
        programs::imp().into_iter().take(3).map(move |program| {
            let name = format!("`{}` against `{}`, {semantics}, {}", language.name, base.name, program.name);
            Contest::new(&name, derived(base, semantics, &program), derived(language, semantics, &program))
        })
    });
    contests.collect()
}

/// The text of a program of a given depth.
type Nested = fn(usize) -> String;

/// As many steps in all, by runs that are 1,000 deep or by deeper ones.
fn beside_shallow_runs() -> Vec<Contest> {
    const LEVELS: usize = 100_000;
    let contest = |(language, name, text): (&'static Language, &str, Nested), (shown, depth): (&str, usize)| {
        let runs = |depth: usize| {
            let program = parsed(language, &text(depth));
            move || (0..LEVELS / depth).all(|_| start(language, "small", &program).run().outcome().is_ok())
        };
        Contest::new(&format!("`{}`, {name}, {shown} deep", language.name), runs(1000), runs(depth))
    };
    let programs: [(_, _, Nested); 2] = [
        (&lfp_cbv::LANGUAGE, "recursion", programs::recursion),
        (&control::LANGUAGE, "a context", programs::nested_sum),
    ];
    let depths = [("10,000", 10_000), ("100,000", LEVELS)];
    programs.into_iter().flat_map(|program| depths.map(|depth| contest(program, depth))).collect()
}

fn main() {
    contest::hold(beside_hand_written(), ROUNDS, ["By hand", "Derived"]);
    contest::hold(beside_bases(), ROUNDS / 3, ["Base", "Extension"]);
    contest::hold(beside_shallow_runs(), ROUNDS / 6, ["1,000 deep", "Deeper"]);
}
