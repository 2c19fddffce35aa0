//! How a small-step run ends, and what its replay shows.

use sos_core::{Coverage, Execution, Int, NoResult};

sos_core::language! {
    pub(crate) mod odd;

    sort Action { #[silent] Tau = "tau", Hears(#[input] n: Int) = "?{n}" }

    judgment natural(n: Int) -> Int {
        ---------------- zero
        natural(_) => 0;

        natural(n) => k
        -------------------- next
        natural(n) => k + 1;
    }

    judgment spin(n: Int) -> Int {
        spin(n) => m
        ----------------- again
        spin(n) => m + 1;
    }

    fn less(n: Int) -> Int {
        less(n) = m where spin(n) => m;
        less(n) = n - 1;
    }

    judgment down(n: Int) -> Int {
        if n > 1
        ------------------- down
        down(n) => less(n);
    }

    judgment halve(n: Int) -> Int {
        if n % 2 == 0
        ------------------ even
        halve(n) => n / 2;
    }

    judgment listen(n: Int) -[Action]-> Int {
        any m,  if m != 0
        -------------------------- early
        listen(0) =[Hears(m)]=> 9;

        --------------------- wait
        listen(0) =[Tau]=> 1;

        any m
        -------------------------- late
        listen(1) =[Hears(m)]=> 2;
    }

    fn sum(n: Int, total: Int) -> Int {
        sum(0, total) = total;
        sum(n, total) = sum(n - 1, total + n);
    }

    judgment race(n: Int) -> Int {
        if sum(4_300_000, 0) > 0
        ------------------------ slow
        race(0) => -1;

        if n >= 0
        ----------------- count
        race(n) => n + 1 + 0 * sum(1000, 0);
    }

    semantics searching(n: Int) { start n + k where natural(n) => k; step n => halve(n); final 1; }
    semantics spinning(n: Int) { start n; step n => down(n); final 0; }
    semantics undecidable(n: Int) { start n; step n => halve(n); irreducible n where spin(n) => _; }
    semantics listening(n: Int) { start n; step n => listen(n); final 2; }
    semantics unending(n: Int) { start n; step n => halve(n); }
    semantics racing(n: Int) { start n; step n => race(n); final -1; }
}

use odd::semantics::*;

/// In the typed loop, and step by step.
fn endings(execution: fn() -> Execution<'static>) -> [Option<NoResult>; 2] {
    [execution(), execution().coverage(&Coverage::default())].map(|mut execution| execution.run().outcome().err())
}

#[test]
fn a_search_for_the_first_configuration_leaves_no_limit_behind() {
    assert_eq!(endings(|| searching(4)), [None; 2]);
}

#[test]
fn a_repetition_that_decides_nothing_is_no_divergence() {
    assert_eq!(endings(|| spinning(3)), [Some(NoResult::Stuck); 2]);
    assert_eq!(endings(|| undecidable(6)), [Some(NoResult::Stuck); 2]);
}

#[test]
fn a_replay_takes_the_path_of_the_run_though_it_knows_more_input() {
    let mut execution = listening(0).input((5..).map(Int::new));
    let run = execution.run();
    let path: Vec<_> = execution.steps(&run).unwrap().map(|step| step.transition.target.to_string()).collect();
    assert_eq!(path, ["1", "2"]);
}

#[test]
fn a_costly_transition_is_found_beside_an_endless_branch() {
    let limits = sos_core::Limits::default().with_timeout(None).with_fuel(300_000_000);
    assert_eq!(racing(0).limits(limits).run().outcome().err(), None);
}

#[test]
fn endlessly_many_results_show_some_with_little_fuel() {
    for fuel in [50, 2000, 40_000] {
        let limits = sos_core::Limits::default().with_fuel(fuel);
        assert_eq!(odd::natural(0).limits(limits.clone()).result(), Ok(Int::ZERO));
        assert!(odd::natural(0).limits(limits).all().values.len() > 1);
    }
}

#[test]
fn a_semantics_need_not_have_a_final_configuration() {
    assert_eq!(endings(|| unending(4)), [Some(NoResult::Stuck); 2]);
}
