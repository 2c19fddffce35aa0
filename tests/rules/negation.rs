use crate::all;
use sos_core::{Limit, Limits, NoResult, Reason};

sos_core::language! {
    pub(crate) mod negation;

    judgment divisor(n: Int) -> Int {
        d in 2..n,  if n % d == 0
        ------------------------- divisor
        divisor(n) => d;
    }

    judgment prime(n: Int) {
        if n > 1,  not divisor(n)
        ------------------------- prime
        prime(n);
    }

    judgment least_divisor(n: Int) -> Int {
        divisor(n) => d,  not { divisor(n) => e, if e < d }
        --------------------------------------------------- composite
        least_divisor(n) => d;

        not divisor(n)
        --------------------- prime
        least_divisor(n) => n;
    }

    judgment odd(n: Int) {
        not divisor(n) => 2,  not n in [2]
        ---------------------------------- odd
        odd(n);
    }

    /// A player takes 1 or 2, and wins if the other then cannot.
    judgment wins(n: Int) {
        k in [1, 2],  if k <= n,  not wins(n - k)
        ----------------------------------------- take
        wins(n);
    }

    judgment liar(n: Int) {
        not liar(n)
        ----------- lie
        liar(n);
    }

    #[tabled]
    judgment tabled_liar(n: Int) {
        not { tabled_liar(1 - n), if true }
        ----------------------------------- lie
        tabled_liar(n);
    }

    judgment far_liar(n: Int, m: Int) -> Int {
        if n < m,  far_liar(n + 1, m) => k
        ---------------------------------- on
        far_liar(n, m) => k + 0;

        if n >= m,  not far_liar(0, m)
        ------------------------------ lie
        far_liar(n, m) => 0;
    }

    judgment asks() {
        if answer() == 0
        ---------------- ask
        asks();
    }

    fn answer() -> Int {
        answer() = 1 where asks();
        answer() = 0;
    }

    judgment endless(n: Int) {
        endless(n + 1)
        -------------- on
        endless(n);
    }

    judgment circular(n: Int) {
        circular(n)
        ----------- on
        circular(n);
    }

    judgment denies(is_circular: bool) {
        not endless(0)
        -------------- endless
        denies(false);

        not circular(0)
        --------------- circular
        denies(true);
    }
}
use negation::*;

#[test]
fn a_negative_premise_holds_when_nothing_matches() {
    let primes: Vec<i32> = (0..20).filter(|n| prime(*n).result().is_ok()).collect();
    assert_eq!(primes, [2, 3, 5, 7, 11, 13, 17, 19]);
    assert_eq!([all(least_divisor(45)), all(least_divisor(7))], [["3"], ["7"]]);
    assert_eq!([2, 9, 10].map(|n| odd(n).result().is_ok()), [false, true, false]);
    assert!(matches!(prime(4).why_not().unwrap().innermost().reason, Reason::Derivable));
}

#[test]
fn negation_may_recurse_on_other_goals() {
    assert_eq!((0..10).filter(|n| wins(*n).result() == Err(NoResult::Stuck)).collect::<Vec<_>>(), [0, 3, 6, 9]);
}

#[test]
fn a_goal_that_needs_its_own_negation_is_named() {
    let is_paradox = |absence: Option<NoResult>| matches!(absence, Some(NoResult::Limit(Limit::SelfNegation(_))));
    assert!([2000, 4002, 4004].into_iter().all(|length| is_paradox(far_liar(0, length).result().err())));
    assert!(is_paradox(asks().result().err()));
    assert_eq!(liar(0).result(), Err(NoResult::Limit(Limit::SelfNegation("liar"))));
    assert_eq!(tabled_liar(0).result(), Err(NoResult::Limit(Limit::SelfNegation("tabled_liar"))));
}

#[test]
fn a_limit_under_negation_is_a_limit_but_a_repetition_is_a_no() {
    assert_eq!(denies(false).limits(Limits::default().with_fuel(10_000)).result(), Err(NoResult::Limit(Limit::Fuel)));
    assert_eq!(denies(true).result(), Ok(()));
}
