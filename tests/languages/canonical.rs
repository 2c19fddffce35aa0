//! The canonical forms of the process calculi are trusted by `bisim`, `holds` and `refines`, so they are tested here.

use crate::shipped::language;
use sos::explore::Explorer;
use sos::generate::Generator;
use sos::lts::{Equivalence, Label, Lts, LtsBuilder, Verdict, compare};
use sos::{Int, Limits};

/// The same system, where a final state has a transition that says so.
fn with_finals_shown(lts: &Lts) -> Lts {
    let mut builder = LtsBuilder::new();
    for state in lts.states() {
        for step in lts.transitions(state) {
            let label = if step.label == Label::SILENT {
                step.label
            } else {
                builder.label(&lts.action(step.label).to_string())
            };
            builder.transition(state, label, step.target);
        }
        if lts.is_open(state) {
            builder.mark_open(state);
        } else if lts.is_final(state) {
            let label = builder.label("is final");
            builder.transition(state, label, state);
        }
    }
    builder.build(lts.initial())
}

#[test]
fn a_canonical_form_has_the_same_steps_and_ends_alike() {
    let limits = Limits::default().with_timeout(None).with_max_states(60).with_fuel(20_000);
    for language in ["ccs", "lcp"].map(language) {
        let (mut generator, mut changed) = (Generator::new(language).closed().seed(1), 0);
        for size in 0..1500 {
            let program = generator.program(4 + size % 20).unwrap();
            let [plain, canonical] = [false, true].map(|is_canonical| {
                let explorer = Explorer::new(language.semantics[0]).limits(limits.clone());
                explorer.values([0, 1].map(Int::new)).canonical(is_canonical).explore(&program).unwrap()
            });
            let [left, right] = [&plain.lts, &canonical.lts].map(with_finals_shown);
            let verdict = compare(&left, &right, Equivalence::Strong, &Limits::default());
            assert!(!matches!(verdict, Verdict::Different { .. }), "{program}");
            changed += usize::from(left.is_complete() && plain.configurations != canonical.configurations);
        }
        assert!(changed > 300, "{changed} in {language:?}");
    }
}

#[test]
fn recursion_through_static_operators_closes() {
    let ccs =
        ["a.(A | 0)", "a.(0 | A | 0)", r"a.(A \ {b})", "a.(A[c/b])", r"a.((A | 0) \ {b})[c/d]", r"a.(A[c/d] \ {b})"];
    let lcp = ["a!1.(A | 0)", "a!1.new b. A", "a!1.new b. (b!1.0 | b?x.A)"];
    let all = ccs.map(|body| ("ccs", body)).into_iter().chain(lcp.map(|body| ("lcp", body)));
    for (name, body) in all {
        let program = language(name).parse(&format!("A = {body}; A")).unwrap();
        let mut explorer = Explorer::new(language(name).semantics[0]).limits(Limits::default().with_max_states(50));
        assert!(!explorer.explore(&program).unwrap().lts.is_complete(), "{body}");
        assert!(explorer.canonical(true).explore(&program).unwrap().lts.is_complete(), "{body}");
    }
}
