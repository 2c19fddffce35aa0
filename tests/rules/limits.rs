//! Work of every kind is counted, so that each limit is noticed.

use sos_core::{Int, Limit, Limits, List, NoResult};

sos_core::language! {
    pub(crate) mod work;

    #[unknowns]
    sort Type { Unit = "unit", Box(t: Type) = "box {t}" }

    judgment probe(n: Int, t: Type) -> Type {
        ----------------- done
        probe(0, t) => t;

        if n > 0,  let Box(u) = Box(t),  probe(n - 1, u) => v
        ----------------------------------------------------- deeper
        probe(n, t) => Box(v);
    }

    fn fourth(n: Int) -> Int { fourth(n) = n * n * n * n; }
    fn quotient(m: Int, n: Int) -> Int { quotient(m, n) = m / n; }

    fn misses(n: Int, xs: List<Int>) -> bool {
        misses(0, _) = true;
        misses(n, xs) = misses(n - 1, xs) where if !(-1 in xs);
    }

    judgment pick(n: Int) -> Int {
        k in 0..n
        ------------- some
        pick(n) => k;
    }

    fn up(n: Int) -> Int { up(n) = up(n + 1); }

    semantics big(n: Int) { run pick(n); final k where if up(k) > 0; }
}

fn fuel(fuel: u64) -> Limits {
    Limits::default().with_timeout(None).with_fuel(fuel)
}

#[test]
fn depth_is_checked_whatever_unification_does_in_between() {
    for depth in 1..40 {
        let goal = work::probe(60, work::Type::unit()).limits(Limits::default().with_max_depth(depth));
        assert_eq!(goal.result().err(), Some(NoResult::Limit(Limit::Depth)), "{depth}");
    }
}

#[test]
fn arithmetic_on_large_numbers_stops_at_the_limit_within_one_goal() {
    assert_eq!(
        work::fourth(Int::new(3).pow(50_000)).limits(fuel(100)).result().err(),
        Some(NoResult::Limit(Limit::Fuel))
    );
}

#[test]
fn a_result_that_fits_a_word_is_always_allowed() {
    let goal = work::quotient(Int::new(10).pow(20), 1_000_000).limits(Limits::default().with_max_integer_bits(8));
    assert_eq!(goal.result().unwrap(), 100_000_000_000_000);
}

#[test]
fn a_pass_over_a_collection_costs_fuel() {
    let ending =
        |length: i64| work::misses(100, (0..length).map(Int::new).collect::<List<_>>()).limits(fuel(2000)).result();
    assert_eq!([ending(8), ending(8000)], [Ok(true), Err(NoResult::Limit(Limit::Fuel))]);
}

#[test]
fn the_final_tests_of_a_big_step_share_their_fuel() {
    // With fuel of its own, each of these results would take a million turns.
    let run = work::semantics::big(100_000).limits(fuel(1_000_000)).run_all();
    assert_eq!(run.outcome().err(), Some(NoResult::Limit(Limit::Fuel)));
}
