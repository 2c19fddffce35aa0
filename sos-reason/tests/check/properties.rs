use crate::languages::{calculus, processes, sums};
use sos_core::{Int, Language, Limit, Limits, Value};
use sos_reason::check::{Checker, Counterexample, PropertyReport, Status};
use std::sync::Arc;

sos_reason::property_tests!(calculus);
sos_reason::property_tests!(processes);
sos_reason::property_tests!(sums, |checker| checker.seed(7).tests(200));

sos_core::language! {
    mod faulty_sums extends sums;

    drop one_step;

    judgment step += {
        if m > 2
        ------------------------------------------------ hasty
        step(E[Add(Num(m), Num(_))], s) => (E[Num(m)], s);
    }

    property agreement_without_sums = agree(big, small) where not { let Add(_, _) = e }, if !e.to_string().contains('+');
    #[without(Add)] property agreement_on_quotients = agree(big, small);
    property agreement_on_one_number = agree(big, small) on Num(123456);
    #[refuted] property one_value = deterministic(eval);

    property never_applies(e: Expr, s: Store) {
        eval(e, s) => n,  if n != n
        ---------------------------
        if false
    }

    property never_ends(e: Expr) { forever(0) }

    property below_a_million(e: Expr, s: Store) {
        eval(e, s) => n
        ------------------------------
        if n < 1000000  or  let Var(_) = e
    }

    judgment forever(n: Int) {
        forever(n + 1)
        -------------- again
        forever(n);
    }
}

sos_core::language! {
    mod faulty_calculus extends calculus;

    drop step::add;

    judgment step += {
        --------------------------------------------------------------------------- narrow
        step(E[App(Lam(_, Lam(x, Num(n))), _: Value)]) => E[Lam(x, Add(Var(x), Num(n)))];
    }
}

sos_core::language! {
    mod big_sums extends sums;

    drop small, step, E;

    judgment eval += {
        if n - 1 == 123456788
        ----------------------- rare
        eval(Num(n), _) => n;
    }
}

fn report(language: &'static Language, name: &str) -> PropertyReport {
    Checker::new(language).seed(1).property(name).unwrap()
}

fn counterexample(language: &'static Language, name: &str) -> Counterexample {
    let report = report(language, name);
    assert_eq!(report.status, Status::Failed, "{report}");
    report.counterexample.unwrap()
}

fn shown(counterexample: &Counterexample, name: &str) -> String {
    counterexample.value(name).unwrap().to_string()
}

#[test]
fn a_disagreement_is_shrunk_and_shows_both_derivations() {
    let found = counterexample(&faulty_sums::LANGUAGE, "agreement");
    assert_eq!(sos_reason::generate::size(found.value("e").unwrap()), 3, "{found}");
    let last_rules: Vec<_> = found.evidence.iter().map(|part| part.derivations.last().unwrap().rule().name).collect();
    assert_eq!(last_rules, ["hasty", "op_add"]);
}

#[test]
fn steps_that_cannot_be_joined_refute_confluence() {
    assert_eq!(shown(&counterexample(&faulty_sums::LANGUAGE, "confluence"), "e"), "3 + 1");
}

#[test]
fn restrictions_leave_the_fault_out() {
    for name in ["agreement_without_sums", "agreement_on_quotients"] {
        assert_eq!(report(&faulty_sums::LANGUAGE, name).status, Status::Passed);
    }
}

#[test]
fn too_few_real_trials_are_vacuous() {
    for name in ["never_applies", "never_ends", "agreement_on_one_number"] {
        let report = Checker::new(&faulty_sums::LANGUAGE).fuel(100).property(name).unwrap();
        assert_eq!((report.status, report.tests), (Status::Vacuous, 0), "{report}");
        assert!(report.discarded > 1000);
    }
}

#[test]
fn a_true_property_is_not_refuted() {
    let report = report(&faulty_sums::LANGUAGE, "one_value");
    assert!(report.status == Status::Failed && report.counterexample.is_none());
}

#[test]
fn a_counterexample_fails_every_alternative() {
    let found = counterexample(&faulty_sums::LANGUAGE, "below_a_million");
    assert_eq!(shown(&found, "e"), "1000000");
    assert_eq!(found.evidence[0].derivations[0].rule().name, "num");
    assert!(found.to_string().contains("n < 1000000"), "{found}");
}

#[test]
fn progress_finds_a_missing_rule() {
    assert_eq!(shown(&counterexample(&faulty_calculus::LANGUAGE, "progress"), "e"), "0 + 0");
}

#[test]
fn preservation_finds_a_type_that_became_less_general() {
    assert!(counterexample(&faulty_calculus::LANGUAGE, "preservation").reason.contains("'a"));
}

#[test]
fn a_counterexample_keeps_the_definitions_it_needs() {
    let found = report(&processes::LANGUAGE, "every_step_ends").counterexample.unwrap();
    assert_eq!(found.definitions.as_ref().unwrap().view().into_parts().len(), 2, "{found}");
    assert!(found.values.len() == 1 && found.to_string().contains("the definitions = "), "{found}");
}

sos_core::language! {
    mod echo;

    sort Event { Get(#[input] m: Int) = "get {m}" }

    judgment reads(n: Int) -[Event]-> Int {
        any m
        ----------------------- read
        reads(_) =[Get(m)]=> m;
    }

    property small(input: Int) {
        reads(input) =[_]=> m
        ---------------------
        if m < 3
    }
}

#[test]
fn what_the_environment_supplies_is_kept_apart_from_the_inputs() {
    let found = counterexample(&echo::LANGUAGE, "small");
    assert_eq!((found.values.len(), shown(&found, "input")), (1, "0".into()), "{found}");
    assert_eq!((found.input, found.definitions), (vec![Int::new(2)], None));
}

#[test]
fn properties_of_what_was_dropped_are_not_inherited() {
    let names: Vec<_> = big_sums::LANGUAGE.properties.iter().map(|property| property.name).collect();
    assert_eq!(names, ["one_value", "one_outcome", "commutes"]);
}

#[test]
fn unused_rules_are_named() {
    let report = Checker::new(&big_sums::LANGUAGE).tests(100).run();
    assert!(report.passed());
    assert_eq!(report.uncovered.iter().map(|rule| rule.name).collect::<Vec<_>>(), ["rare"]);
    assert!(report.to_string().contains("eval::rare"));
}

#[test]
fn a_replaced_generator_reaches_the_rule() {
    let rare = |_: &mut _, _| Some(Value::new(Int::new(123456789)));
    let checker = Checker::new(&big_sums::LANGUAGE).tests(100);
    let report = checker.generator(|generator| generator.replace_type(sos_core::description::Type::Int, rare)).run();
    assert!(report.passed() && report.uncovered.is_empty(), "{report}");
}

#[test]
fn the_seed_decides_the_report() {
    let text = |seed| Checker::new(&sums::LANGUAGE).tests(100).seed(seed).run().to_string();
    assert_eq!(text(1), text(1));
    assert_ne!(text(1).replace("seed 1", "seed 2"), text(2));
}

#[test]
fn an_interrupted_check_is_undecided() {
    let limits = Limits::default().with_interrupt(Some(Arc::new(true.into())));
    let report = Checker::new(&sums::LANGUAGE).limits(limits).run();
    assert_eq!((report.passed(), report.failed(), report.limit()), (false, false, Some(Limit::Interrupted)));
}

#[test]
#[should_panic(expected = "with seed 3, confluence failed")]
fn a_failing_test_names_its_seed() {
    Checker::new(&faulty_sums::LANGUAGE).seed(3).assert("confluence");
}
