//! Times the derived interpreters beside hand-written ones: `cargo bench --bench interpreters`.
//!
//! The two sides take turns, and each keeps its best processor time, so that a busy machine moves the ratio little.

mod by_hand;
mod programs;

use by_hand::Slots;
use sos::languages::{imp, lambda, lfp_cbv};
use sos::{Int, Name, Run, Term, Typed};
use std::fmt::Debug;
use std::hint::black_box;
use std::time::Duration;

const ROUNDS: usize = 25;

fn best_time<T>(best: &mut Duration, work: &mut impl FnMut() -> T) -> T {
    let start = cpu_time::ThreadTime::now();
    let result = black_box(work());
    *best = start.elapsed().min(*best);
    result
}

fn compare<T: PartialEq + Debug>(name: &str, mut by_hand: impl FnMut() -> T, mut derived: impl FnMut() -> T) {
    let (mut hand_time, mut derived_time) = (Duration::MAX, Duration::MAX);
    for _ in 0..ROUNDS {
        assert_eq!(best_time(&mut hand_time, &mut by_hand), best_time(&mut derived_time, &mut derived), "{name}");
    }
    let [hand, derived] = [hand_time, derived_time].map(|time| time.as_secs_f64() * 1e3);
    println!("| {name} | {hand:.2} ms | {derived:.2} ms | {:.2} |", derived / hand);
}

fn sum_of(run: Run) -> Int {
    let store = run.outcome().expect("a result").store.as_ref().and_then(|store| store.get::<imp::Store>());
    store.expect("a store").get(&"s".into())
}

fn value_of<T: Typed>(run: Run) -> T {
    run.outcome().expect("a result").value.as_ref().and_then(|value| value.get()).expect("a value")
}

fn imp_programs() {
    for program in programs::imp() {
        let (command, mut slots): (Term<imp::Cmd>, _) = (program.text.parse().expect("a command"), Slots::default());
        let (n, s) = (slots.of(Name::<0>::new("n")), slots.of(Name::<0>::new("s")));
        let tree = black_box(by_hand::imp::cmd(&command, &mut slots));
        let by_hand = |run: &dyn Fn(&mut [i64])| {
            let mut store = vec![0; slots.0.len()];
            store[n] = program.turns;
            run(&mut store);
            Int::new(store[s])
        };
        let store = [("n", program.turns)];
        compare(
            &format!("`imp` big, {}", program.name),
            || by_hand(&|store| by_hand::imp::big(&tree, store)),
            || sum_of(imp::semantics::big(&command, store).run()),
        );
        compare(
            &format!("`imp` small, {}", program.name),
            || by_hand(&|store| by_hand::imp::small(&tree, store)),
            || sum_of(imp::semantics::small(&command, store).run()),
        );
    }
}

fn recursive_function() {
    let program: Term<lfp_cbv::Expr> = programs::FIBONACCI.parse().expect("an expression");
    let tree = by_hand::lfp::expr(&program, &mut Slots::default());
    let by_hand = || match *by_hand::lfp::eval(&tree) {
        by_hand::lfp::Expr::Num(n) => lfp_cbv::Expr::num(n),
        _ => panic!("not an integer"),
    };
    compare("`lfp-cbv` big, Fibonacci", by_hand, || {
        value_of(lfp_cbv::semantics::big(&program, lfp_cbv::Store::new()).run())
    });
}

fn heavy_term() {
    let program: Term<lambda::Expr> = programs::HEAVY_TERM.parse().expect("a term");
    let tree = by_hand::lambda::term(&program, &mut Slots::default());
    let by_hand =
        || by_hand::lambda::show(&by_hand::lambda::normalise(&tree)).parse::<Term<lambda::Expr>>().expect("a term");
    compare("`lambda` normal, 5! = 1 + … + 15", by_hand, || value_of(lambda::semantics::normal(&program).run()));
}

fn main() {
    println!("| Program | By hand | Derived | Ratio |\n|---|---|---|---|");
    imp_programs();
    recursive_function();
    heavy_term();
}
