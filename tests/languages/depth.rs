//! Every operation on a term or derivation a million levels deep, on a 2 MiB thread.

use sos::languages::imp::{self, Aexp, Cmd};
use sos::languages::lambda::{Expr, Name};
use sos::{Binding, Int, Limits, List, Term};
use std::hash::{BuildHasher, RandomState};

const DEPTH: usize = 1_000_000;

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

/// Unoptimised frames are large and slow, and the tests of one process share its memory.
fn patient() -> Limits {
    Limits::default().with_timeout(None).with_max_memory(u64::MAX)
}

fn negations(depth: usize) -> Term<Aexp> {
    (0..depth).fold(Aexp::var("x"), |a, _| Aexp::neg(a))
}

#[test]
fn a_term_is_printed_parsed_compared_hashed_and_dropped() {
    on_a_small_stack(|| {
        let (built, hasher) = (negations(DEPTH), RandomState::new());
        let read: Term<Aexp> = built.to_string().parse().unwrap();
        assert!(read == built && hasher.hash_one(&read) == hasher.hash_one(&built));
        assert_eq!(format!("{built:?}").len(), "Neg()".len() * DEPTH + r#"Var("x")"#.len());
    });
}

#[test]
fn a_program_is_run_in_both_styles() {
    on_a_small_stack(|| {
        let program = Cmd::assign("y", negations(DEPTH + 1));
        for execution in [imp::semantics::big(&program, [("x", 7)]), imp::semantics::small(&program, [("x", 7)])] {
            let run = execution.limits(patient()).run();
            assert_eq!(run.outcome().unwrap().store.as_ref().unwrap().to_string(), "{x -> 7, y -> -7}");
        }
    });
}

#[test]
fn a_derivation_is_built_printed_compared_hashed_and_dropped() {
    sos::language! {
        mod counting;

        judgment count(n: Int) -> Int {
            ------------- zero
            count(0) => 0;

            if n != 0,  count(n - 1) => k
            ----------------------------- more
            count(n) => k + 1;
        }
    }
    on_a_small_stack(|| {
        let [first, second] = [(); 2].map(|()| counting::count(DEPTH).limits(patient()).derivation().unwrap());
        let hasher = RandomState::new();
        assert!(first == second && hasher.hash_one(&first) == hasher.hash_one(&second));
        assert_eq!(first.to_string().lines().count(), DEPTH + 1);
    });
}

#[test]
fn binders_are_substituted_under_and_compared() {
    on_a_small_stack(|| {
        let nested = |bound: &str, free: &str| {
            let bound = Name::new(bound);
            (0..DEPTH).fold(Expr::app(Expr::var(bound), Expr::var(free)), |m, _| Expr::lam(bound, m))
        };
        assert!(nested("a", "x").substitute(Name::new("x"), &Expr::var("y")) == nested("b", "y"));
    });
}

#[test]
fn a_long_list_is_compared_and_dropped() {
    on_a_small_stack(|| {
        let [first, second] = [(); 2].map(|()| (0..DEPTH).map(Int::from).collect::<List<_>>());
        assert!(first == second);
    });
}

#[test]
fn a_loop_does_not_nest() {
    let program: Term<Cmd> = "while 1 <= n do (if true then n := n - 1; skip)".parse().unwrap();
    assert!(imp::exec(program, [("n", 100_000)]).limits(Limits::default().with_max_depth(5)).result().is_ok());
}

#[test]
fn terms_and_derivations_cross_threads() {
    let goal = imp::value(negations(3), [("x", 1)]);
    let derivation = std::thread::scope(|scope| scope.spawn(|| goal.derivation()).join()).unwrap().unwrap();
    assert_eq!(derivation.nodes().count(), 4);
}
