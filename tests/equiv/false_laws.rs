//! `check` catches laws that the rules do not bear out.

use sos::Language;
use sos::check::{Checker, Kind, Status};

sos::language! {
    mod careless extends sos::languages::imp;

    sort Aexp += { Half(a: Aexp) = "half({a})" }

    judgment value += {
        value(a, s) => n
        --------------------------- half
        value(Half(a), s) => n / 2;
    }

    laws {
        observe results by big;
        keep skip_left, arithmetic, tests;

        times_zero: Mul(a, Num(0)) == Num(0);
        same_branches: If(b, c, c) == c;
        swap: Seq(c, d) == Seq(d, c);
        never: Seq(c, d) == d where if false;

        // `Half` does not negate, and the two comparisons are the wrong way round.
        adopt arithmetic { negate: Half }
        adopt tests { less: Le, at_most: Lt }
    }
}

sos::language! {
    mod unset extends sos::languages::lc;

    laws {
        observe results by big;
        times_zero: Mul(Var(x), Num(0)) == Num(0);
    }
}

sos::language! {
    mod eager extends sos::languages::lfp_cbv;

    laws {
        observe results by big;
        beta: App(Lam(x, m), n) == m[n / x];
        add_swap: Bin(m, Add, n) == Bin(n, Add, m);
        // Both sides are functions, so only a context tells them apart.
        constant: Lam(x, m) == Lam(x, Skip);
    }
}

sos::language! {
    mod leaky extends sos::languages::while_;

    laws {
        observe results by big;
        unfold: While(b, c) == If(b, Seq(c, While(b, c)), Skip);
        }
}

fn statuses(language: &'static Language, tests: usize) -> Vec<(String, Status)> {
    let mut laws = Checker::new(language).tests(tests).laws().properties;
    assert!(
        laws.iter().all(|law| law.kind == Kind::Law && law.counterexample.is_some() == (law.status == Status::Failed))
    );
    laws.retain(|law| law.status != Status::Passed);
    laws.into_iter().map(|law| (law.name, law.status)).collect()
}

fn failed(names: &[&str]) -> Vec<(String, Status)> {
    names
        .iter()
        .map(|name| (name.to_string(), if *name == "never" { Status::Vacuous } else { Status::Failed }))
        .collect()
}

#[test]
fn false_laws_fail_and_false_roles_do_no_harm() {
    let wrong = ["times_zero", "same_branches", "swap", "never"];
    assert_eq!(statuses(&careless::LANGUAGE, 100), failed(&wrong));
}

#[test]
fn a_law_of_the_base_is_tested_again() {
    assert_eq!(statuses(&unset::LANGUAGE, 300), failed(&["times_zero"]));
    assert_eq!(statuses(&eager::LANGUAGE, Checker::DEFAULT_TESTS), failed(&["beta", "add_swap", "constant"]));
    assert_eq!(statuses(&leaky::LANGUAGE, 300), failed(&["unfold"]));
}

#[test]
fn the_shipped_laws_hold() {
    for language in sos::languages::ALL.iter().filter(|language| language.laws.is_some()) {
        let report = Checker::new(language).tests(8).laws();
        assert!(report.passed() && !report.properties.is_empty(), "{}: {report}", language.name);
        assert!(report.to_string().ends_with("\nseed 0"), "{report}");
    }
}

sos::language! {
    mod endless;

    sort Expr { Many = "many", More = "more", Stop = "stop", #[prefix(1)] Ignore(e: Expr) = "ignore {e}" }

    judgment eval(e: Expr) -> Int {
        for (Endless, first) in [(Many, 0), (More, 1)] {
            ---------------------- first
            eval(Endless) => first;

            eval(Endless) => n
            ---------------------- next
            eval(Endless) => n + 1;
        }

        -------------------- ignore
        eval(Ignore(_)) => 0;
    }

    semantics big(e: Expr) { run eval(e); final n => { value: n }; }

    laws {
        observe results by big;

        one_side_ends: Many == Stop;
        neither_ends: Many == More;
    }
}

#[test]
fn a_law_whose_sides_have_endlessly_many_results_does_not_pass_untested() {
    use sos::check::{Checker, Status};
    let report = Checker::new(&endless::LANGUAGE).tests(10).laws();
    assert_eq!(report.properties.iter().map(|law| law.status).collect::<Vec<_>>(), [Status::Failed, Status::Vacuous]);
}
