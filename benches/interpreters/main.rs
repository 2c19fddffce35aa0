//! Times the derived interpreters beside hand-written ones: `cargo bench --bench interpreters`.
//!
//! Each round runs both sides of every program, and each keeps its best processor time. So a spell in which the machine
//! is busy spoils some rounds of all programs, and not all rounds of one.

mod by_hand;
mod programs;

use by_hand::Slots;
use sos::languages::{imp, lambda, lfp_cbv};
use sos::{Int, Name, Run, Term, Typed};
use std::fmt::Debug;
use std::hint::black_box;
use std::time::Duration;

const ROUNDS: usize = 60;

/// A program, with a round that gives its time by hand and derived.
struct Contest {
    name: String,
    round: Box<dyn Fn() -> [Duration; 2]>,
}

fn timed<T>(work: impl Fn() -> T) -> (T, Duration) {
    let start = cpu_time::ThreadTime::now();
    (black_box(work()), start.elapsed())
}

fn compare<T: PartialEq + Debug>(
    name: &str,
    by_hand: impl Fn() -> T + 'static,
    derived: impl Fn() -> T + 'static,
) -> Contest {
    let round = move || {
        let ((expected, hand_time), (result, derived_time)) = (timed(&by_hand), timed(&derived));
        assert_eq!(expected, result);
        [hand_time, derived_time]
    };
    Contest { name: name.to_owned(), round: Box::new(round) }
}

fn sum_of(run: Run) -> Int {
    let store = run.outcome().expect("a result").store.as_ref().and_then(|store| store.get::<imp::Store>());
    store.expect("a store").get(&"s".into())
}

fn value_of<T: Typed>(run: Run) -> T {
    run.outcome().expect("a result").value.as_ref().and_then(|value| value.get()).expect("a value")
}

fn imp_program(program: &programs::Imp, is_big: bool) -> Contest {
    let (command, mut slots): (Term<imp::Cmd>, _) = (program.text.parse().expect("a command"), Slots::default());
    let (n, s, turns) = (slots.of(Name::<0>::new("n")), slots.of(Name::<0>::new("s")), program.turns);
    let tree = black_box(by_hand::imp::cmd(&command, &mut slots));
    let by_hand = move || {
        let mut store = vec![0; slots.0.len()];
        store[n] = turns;
        if is_big {
            by_hand::imp::big(&tree, &mut store)
        } else {
            by_hand::imp::small(&tree, &mut store)
        }
        Int::new(store[s])
    };
    let derived = move || match is_big {
        true => sum_of(imp::semantics::big(&command, [("n", turns)]).run()),
        false => sum_of(imp::semantics::small(&command, [("n", turns)]).run()),
    };
    compare(&format!("`imp` {}, {}", if is_big { "big" } else { "small" }, program.name), by_hand, derived)
}

fn recursive_function() -> Contest {
    let program: Term<lfp_cbv::Expr> = programs::FIBONACCI.parse().expect("an expression");
    let tree = by_hand::lfp::expr(&program, &mut Slots::default());
    let by_hand = move || match *by_hand::lfp::eval(&tree) {
        by_hand::lfp::Expr::Num(n) => lfp_cbv::Expr::num(n),
        _ => panic!("not an integer"),
    };
    compare("`lfp-cbv` big, Fibonacci", by_hand, move || {
        value_of(lfp_cbv::semantics::big(&program, lfp_cbv::Store::new()).run())
    })
}

fn heavy_term() -> Contest {
    let program: Term<lambda::Expr> = programs::HEAVY_TERM.parse().expect("a term");
    let tree = by_hand::lambda::term(&program, &mut Slots::default());
    let by_hand = move || {
        by_hand::lambda::show(&by_hand::lambda::normalise(&tree)).parse::<Term<lambda::Expr>>().expect("a term")
    };
    compare("`lambda` normal, 5! = 1 + … + 15", by_hand, move || value_of(lambda::semantics::normal(&program).run()))
}

fn main() {
    let in_style = |is_big| programs::imp().into_iter().map(move |program| imp_program(&program, is_big));
    let contests: Vec<Contest> =
        in_style(true).chain(in_style(false)).chain([recursive_function(), heavy_term()]).collect();
    let mut best = vec![[Duration::MAX; 2]; contests.len()];
    for _ in 0..ROUNDS {
        for (contest, best) in contests.iter().zip(&mut best) {
            let times = (contest.round)();
            *best = [0, 1].map(|side| times[side].min(best[side]));
        }
    }
    println!("| Program | By hand | Derived | Ratio |\n|---|---|---|---|");
    for (contest, best) in contests.iter().zip(best) {
        let [hand, derived] = best.map(|time| time.as_secs_f64() * 1e3);
        println!("| {} | {hand:.2} ms | {derived:.2} ms | {:.2} |", contest.name, derived / hand);
    }
}
