use crate::all;
use sos_core::{Int, Limit, Limits, NoResult};

sos_core::language! {
    pub(crate) mod search;

    judgment climb(n: Int) -> Int {
        climb(n + 1) => m
        ----------------- on
        climb(n) => m + 1;
    }

    judgment spin(n: Int) -> Int {
        spin((n + 1) % 1000) => m
        ------------------------- on
        spin(n) => m;
    }

    judgment regress(n: Int) -> Int {
        regress((n + 1) % 3) => m
        ------------------------- on
        regress(n) => m + 1;
    }

    judgment square(n: Int) -> Int {
        square(n * n) => m
        ------------------ on
        square(n) => m;
    }

    /// Only the last rule gives anything.
    judgment late(n: Int) -> Int {
        for endless in [climb, spin, regress, square] {
            endless(n) => m
            --------------- first
            late(n) => m;
        }

        late(n + 1) => m,  if m < 0
        --------------------------- deeper
        late(n) => m;

        ------------- last
        late(n) => 7;
    }

    /// Left recursion with infinitely many results.
    judgment natural() -> Int {
        natural() => n
        ------------------ next
        natural() => n + 1;

        -------------- zero
        natural() => 0;
    }

    judgment root(square: Int) -> Int {
        natural() => n,  if n * n == square
        ----------------------------------- root
        root(square) => n;
    }

    /// Has 2^n derivations of each length, and 2^n results.
    judgment bits(n: Int, acc: Int) -> Int {
        ------------------- done
        bits(0, acc) => acc;

        if n > 0,  b in 0..=1,  bits(n - 1, 2 * acc + b) => r
        ----------------------------------------------------- more
        bits(n, acc) => r;
    }

    /// Has 2^n derivations, and n + 1 results.
    judgment heads(n: Int) -> Int {
        ------------- done
        heads(0) => 0;

        if n > 0,  heads(n - 1) => k
        ---------------------------- tail
        heads(n) => k;

        if n != 0,  heads(n - 1) => k
        ----------------------------- head
        heads(n) => k + 1;
    }

    judgment wander(n: Int) -> Int {
        d in [1, 2],  wander((n + d) % 5) => m
        -------------------------------------- on
        wander(n) => m;
    }

    /// Paths rejoin, but none goes round.
    judgment descend(n: Int) -> Int {
        if n > 0,  d in [1, 2],  descend(n - d) => m
        -------------------------------------------- on
        descend(n) => m;
    }

    judgment even(n: Int) -> bool {
        --------------- zero
        even(0) => true;

        if n != 0,  odd(n - 1) => t
        --------------------------- more
        even(n) => t;
    }

    judgment odd(n: Int) -> bool {
        --------------- zero
        odd(0) => false;

        if n != 0,  even(n - 1) => t
        ---------------------------- more
        odd(n) => t;
    }

    judgment sign(n: Int) -> Int {
        for (test, result) in [(n < 0, -1), (n == 0, 0), (n > 0, 1)] {
            if test
            ---------------- case
            sign(n) => result;
        }
    }

    fn is_small(n: Int) -> bool {
        is_small(n) = !(n in 0..0) && n in -1000000000000..=1000000000000 where n in 0..1000000000000000;
        is_small(_) = false;
    }

    /// The textbook rule for a star, which may cut off an empty word and so need itself.
    judgment starred(word: List<Int>) {
        ----------- empty
        starred([]);

        u in [[1], []],  starred(v)
        --------------------------- more
        starred([..u, ..v]);

        starred(u),  starred(v)
        ----------------------- join
        starred([..u, ..v]);
    }

    judgment from(n: Int) -> Int {
        ------------ here
        from(n) => n;

        from(n + 1) => m
        ---------------- on
        from(n) => m;
    }

    judgment after_loops(k: Int) -> Int {
        m in 0..1000000000000,  if m < 0
        -------------------------------- long
        after_loops(k) => m;

        from(0) => m,  from(0) => n,  if m == k && n == k
        ------------------------------------------------- two_endless
        after_loops(k) => m + n;
    }

    judgment double(xs: List<Int>) {
        double(xs.concat(xs))
        --------------------- on
        double(xs);
    }

    judgment mark(s: Map<Int, Int>) -> Map<Int, Int> {
        k in 1..=2,  let t = s[k -> k],  j in 3..=4
        ------------------------------------------- first
        mark(s) => t[j -> j];

        -------------------- second
        mark(s) => s[0 -> 9];
    }
}
use search::*;

fn fuel(fuel: u64) -> Limits {
    Limits::default().with_fuel(fuel)
}

#[test]
fn a_derivation_is_found_after_rules_that_never_end() {
    let limits = Limits::default().with_max_integer_bits(1000);
    assert_eq!(late(2).limits(limits.clone()).result(), Ok(7.into()));
    assert_eq!(late(2).limits(limits).derivation().unwrap().rule().name, "last");
    assert_eq!(root(200 * 200).result(), Ok(200.into()));
}

#[test]
fn an_endless_search_gives_what_it_found_and_the_limit() {
    let results = natural().limits(fuel(200_000)).all();
    assert_eq!(results.limit, Some(Limit::Fuel));
    assert!(results.values.contains(&Int::new(20)));
    assert_eq!(root(2).limits(fuel(100_000)).result(), Err(NoResult::Limit(Limit::Fuel)));
}

#[test]
fn one_result_among_exponentially_many_comes_quickly() {
    assert!(bits(500, 0).limits(fuel(1_000_000)).result().is_ok());
    assert_eq!(all(bits(2, 0)), ["0", "1", "2", "3"]);
}

#[test]
fn equal_results_and_shared_premises_do_not_multiply() {
    assert_eq!(all(heads(60).limits(fuel(1_000_000))).len(), 61);
}

#[test]
fn only_a_repetition_is_divergence() {
    assert_eq!(spin(0).result(), Err(NoResult::Diverges));
    assert_eq!(regress(0).result(), Err(NoResult::Diverges));
    assert_eq!(wander(0).result(), Err(NoResult::Diverges));
    assert_eq!(descend(200).result(), Err(NoResult::Stuck));
    assert_eq!(climb(0).limits(fuel(50_000)).result(), Err(NoResult::Limit(Limit::Fuel)));
}

#[test]
fn each_limit_is_named() {
    let limit = |goal: sos_core::Goal<Int>, limits| goal.limits(limits).all().limit;
    assert_eq!(limit(climb(0), Limits::default().with_max_depth(100)), Some(Limit::Depth));
    assert_eq!(limit(square(2), Limits::default().with_max_integer_bits(500)), Some(Limit::IntegerSize));
    assert_eq!(limit(climb(0), Limits::default().with_timeout(Some(std::time::Duration::ZERO))), Some(Limit::Timeout));
    assert_eq!(limit(descend(5000), Limits::default().with_max_states(1000)), Some(Limit::States));
    let flag = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(true));
    assert_eq!(limit(climb(0), Limits::default().with_interrupt(Some(flag))), Some(Limit::Interrupted));
}

#[test]
fn a_loop_through_two_judgments_does_not_nest() {
    assert_eq!(even(100_001).limits(Limits::default().with_max_depth(10)).result(), Ok(false));
    let rules: Vec<_> = even(2).derivation().unwrap().nodes().map(|(depth, node)| (depth, node.rule().name)).collect();
    assert_eq!(rules, [(0, "more"), (1, "more"), (2, "zero")]);
}

#[test]
fn conditions_that_exclude_each_other_need_no_search() {
    let is_direct = |name| LANGUAGE.judgment(name).unwrap().deterministic;
    assert!(is_direct("sign") && is_direct("even") && !is_direct("heads"));
    assert_eq!([-5, 0, 5].map(|n| sign(n).result().unwrap()), [-1, 0, 1]);
}

#[test]
fn branches_never_see_each_others_store() {
    let expected = [
        "{0 -> 0, 1 -> 1, 3 -> 3}",
        "{0 -> 0, 1 -> 1, 4 -> 4}",
        "{0 -> 0, 2 -> 2, 3 -> 3}",
        "{0 -> 0, 2 -> 2, 4 -> 4}",
        "{0 -> 9}",
    ];
    assert_eq!(all(mark([(0, 0)])), expected);
}

#[test]
fn a_known_integer_is_compared_with_a_range() {
    let cases = [-1i64, 0, 1_000_000_000_000, 1_000_000_000_001];
    assert_eq!(cases.map(|n| is_small(n).limits(fuel(100)).result().unwrap()), [false, true, true, false]);
}

#[test]
fn a_small_search_whose_goals_need_themselves_is_settled() {
    assert_eq!(starred([1; 9]).limits(fuel(1_000_000)).result(), Ok(()));
    assert_eq!(starred([1, 1, 2, 1]).limits(fuel(1_000_000)).result(), Err(NoResult::Diverges));
}

#[test]
fn a_loop_over_results_starves_neither_later_turns_nor_later_rules() {
    assert_eq!(after_loops(6).limits(fuel(10_000_000)).result(), Ok(12.into()));
}

#[test]
fn long_collections_cost_fuel() {
    assert_eq!(double([1]).limits(fuel(10_000)).result(), Err(NoResult::Limit(Limit::Fuel)));
}

sos_core::language! {
    pub(crate) mod circling;

    judgment step(n: Int) -> Int {
        if n > 1
        ----------------- down
        step(n) => n - 1;

        if n <= 1,  step(n) => m
        ------------------------ circle
        step(n) => m + 1;
    }

    semantics small(n: Int) { start n; step n => step(n); irreducible 1 => { value: 1 }; }
}

#[test]
fn a_configuration_whose_step_needs_itself_is_irreducible() {
    for is_stepwise in [false, true] {
        let ending = |n: i64| {
            let execution = circling::semantics::small(n);
            let mut execution = if is_stepwise { execution.coverage(&Default::default()) } else { execution };
            execution.run().outcome().err()
        };
        assert_eq!([ending(3), ending(0)], [None, Some(NoResult::Diverges)]);
    }
}
