use sos::Language;
use sos::check::{Checker, Counterexample};
use sos::generate::size;
use sos::languages::{lcp, lfp_cbv};

fn refutation(language: &'static Language, property: &str) -> Counterexample {
    Checker::new(language).property(property).unwrap().counterexample.unwrap()
}

#[test]
fn every_language_passes_and_uses_every_rule() {
    for language in crate::catalogue::EVERY_LANGUAGE.iter() {
        let report = Checker::new(language).seed(1).tests(200).properties();
        assert!(!language.properties.is_empty(), "{}", language.name);
        assert!(report.passed() && report.uncovered.is_empty(), "{}:\n{report}", language.name);
    }
}

#[test]
fn lcp_is_not_deterministic() {
    let counterexample = refutation(&lcp::LANGUAGE, "determinacy");
    let [one, another] = &counterexample.evidence[..2] else { unreachable!() };
    assert_ne!(one.derivations[0].conclusion(), another.derivations[0].conclusion());
}

#[test]
fn by_value_an_integer_can_have_an_effect() {
    let counterexample = refutation(&lfp_cbv::LANGUAGE, "integers_have_no_effects");
    let program = counterexample.value("M").unwrap();
    assert!(program.to_string().contains(":=") && size(program) <= 8, "{counterexample}");
}

#[test]
fn examples_are_tried_and_must_be_programs() {
    let check = |example: &str| {
        let text = format!(
            r#"mod rare extends imp; example it = "{example}";
            property small_numbers(c: Cmd) {{ if c != Assign("x", Num(123456)) }}"#
        );
        Checker::new(crate::catalogue::loader().text(&text).unwrap()).tests(5).only("small_numbers").run()
    };
    assert!(check("skip").passed());
    assert!(check("x := 123456").failed());
    let unreadable = check("x := ");
    assert!(unreadable.failed() && unreadable.to_string().contains("it is no program: 1:"), "{unreadable}");
}
