//! The calculi among the examples: they pass, and their seeded faults are found.

#[path = "../../examples/faults/calculi.rs"]
mod seeded;

use seeded::{FAULTS, FJ, FSUB, REFERENCES, THREADS, load};
use sos::check::{Checker, Status};
use sos::generate::Generator;
use sos::syntax::Reader;
use std::time::Duration;

#[test]
fn each_passes() {
    for definition in [FSUB, FJ, THREADS, REFERENCES] {
        let report = Checker::new(load(definition)).tests(100).run();
        assert!(report.passed() && report.name_dependent.is_empty(), "{report}");
    }
}

#[test]
fn each_fault_is_found() {
    for fault in &FAULTS {
        let report = Checker::new(fault.language()).tests(10_000).property(fault.property).unwrap();
        assert_eq!(report.status, Status::Failed, "{}", fault.description);
    }
}

#[test]
fn the_rules_that_depend_on_bound_names_are_reported() {
    let report = Checker::new(FAULTS[0].language()).tests(200).run();
    let mut rules: Vec<&str> = report.name_dependent.iter().map(|found| found.rule.name).collect();
    rules.sort_unstable();
    assert_eq!(rules, ["SA-All", "TA-TAbs"], "{report}");
}

#[test]
fn a_seed_program_is_tried_first() {
    let language = FAULTS[9].language();
    let seed = language.parse("let r = ref fn x. x in (r := fn n. n + 1); (!r) true").unwrap();
    let report = Checker::new(language).tests(1).programs([seed]).property("progress").unwrap();
    assert_eq!((report.status, report.tests), (Status::Failed, 1));
}

#[test]
fn given_definitions_are_those_of_every_program() {
    let language = load(FJ);
    let classes = "class Cell extends Object { Object it; Cell(Object it) { super(); this.it = it; } }";
    let given = Reader::new(language).definitions(classes).unwrap().shared_definitions().unwrap();
    let mut generator = Generator::new(language).definitions(given.clone());
    let programs: Vec<_> = (0..100).map(|_| generator.typed_program(8).unwrap()).collect();
    assert!(programs.iter().all(|program| program.definitions.as_ref() == Some(&given)));
    assert!(programs.iter().any(|program| program.phrase.to_string().contains(".it")));
}

#[test]
fn one_property_can_be_chosen() {
    let report = Checker::new(load(FSUB)).tests(5).only("preservation").run();
    assert_eq!(report.properties.iter().map(|it| &*it.name).collect::<Vec<_>>(), ["preservation"]);
}

#[test]
fn a_property_that_takes_all_the_time_leaves_the_next_its_share() {
    let limits = sos::Limits::default().with_timeout(Some(Duration::from_secs(2)));
    let report = Checker::new(load(FSUB)).tests(usize::MAX).limits(limits).run();
    assert!(report.properties.iter().all(|property| property.tests + property.discarded > 0), "{report}");
}
