use sos::Language;
use sos::check::Checker;
use std::cell::RefCell;

thread_local! {
    static REMOVED: RefCell<String> = const { RefCell::new(String::new()) };
}

fn is_present(rule: &str) -> bool {
    REMOVED.with_borrow(|removed| removed != rule)
}

sos::language! {
    #[rules_if(is_present)]
    mod switched_imp extends sos::languages::imp;
}

sos::language! {
    #[rules_if(is_present)]
    mod switched_lfp extends sos::languages::lfp;
}

fn has_counterexample(language: &'static Language, properties: &[&str]) -> bool {
    let checker = Checker::new(language).seed(1);
    properties.iter().any(|name| checker.property(name).unwrap().counterexample.is_some())
}

fn assert_every_rule_is_missed(language: &'static Language, judgments: &[&str], properties: &[&str]) {
    assert!(!has_counterexample(language, properties));
    let rules = judgments.iter().flat_map(|name| language.judgment(name).unwrap().rules);
    let names = rules.map(|rule| format!("{}::{}", rule.judgment.name, rule.name));
    let goes_unnoticed = |name: &String| {
        REMOVED.set(name.clone());
        !has_counterexample(language, properties)
    };
    assert_eq!(names.filter(goes_unnoticed).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn imp_needs_every_rule_for_commands() {
    assert_every_rule_is_missed(&switched_imp::LANGUAGE, &["exec", "step"], &["agreement"]);
}

#[test]
fn lfp_needs_every_evaluation_rule() {
    assert_every_rule_is_missed(&switched_lfp::LANGUAGE, &["eval", "step"], &["agreement"]);
}

#[test]
fn lfp_needs_every_rule_for_operators() {
    assert_every_rule_is_missed(&switched_lfp::LANGUAGE, &["operate"], &["progress"]);
}
