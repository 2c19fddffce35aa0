//! What references do to types, and to equivalence.

use crate::shipped::{language, loader};
use sos::check::{Checker, Status};
use sos::languages::UNLOADED;

#[test]
fn without_the_value_restriction_a_step_can_lose_the_type() {
    let text = UNLOADED.iter().find(|text| text.name == "ml").unwrap().text;
    let unrestricted = text.replace("Let(x, a: Inert, e)", "Let(x, a, e)");
    assert_ne!(unrestricted, text);
    let checker = Checker::new(loader().text(&unrestricted).unwrap());
    let report = checker.property("preservation").unwrap();
    assert_eq!(report.status, Status::Failed);
    assert!(report.counterexample.unwrap().values[0].1.to_string().contains("ref"));
}

#[cfg(feature = "equiv")]
#[test]
fn functions_that_differ_only_through_a_shared_reference_are_told_apart() {
    let ml = language("ml");
    for texts in [
        ["let r = ref 0 in fn u. (r := !r + 1; !r)", "fn u. let r = ref 0 in (r := !r + 1; !r)"],
        ["let r = ref 0 in (fn n. r := 1, fn u. !r)", "let r = ref 0 in let q = ref 0 in (fn n. q := 1, fn u. !r)"],
    ] {
        let [left, right] = texts.map(|text| ml.parse(text).unwrap());
        let verdict = sos::equiv::Prover::new(ml).unwrap().equiv(&left, &right).unwrap();
        assert!(matches!(verdict, sos::equiv::Verdict::Different(_)), "{texts:?}");
    }
}
