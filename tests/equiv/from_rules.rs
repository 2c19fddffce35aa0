//! What is proved from the rules alone, and what is said to be assumed.

use crate::pairs::{language, program};
use crate::queries::tight_bounds;
use sos::Language;
use sos::check::{Checker, Status};
use sos::equiv::{Assumption, Flaw, Prover, Reached, Scope, Verdict};

fn ask(prover: &Prover, left: &str, right: &str) -> Verdict {
    let language = prover.observes().1.language;
    prover.equiv(&program(language, left), &program(language, right)).unwrap()
}

/// Makes no trials, so that no counterexample can shield a wrong proof.
fn unshielded(language: &'static Language) -> Prover {
    crate::prover(language).bounds(tight_bounds().with_max_trials(0))
}

#[test]
fn without_laws_the_first_semantics_is_observed() {
    for (name, observed) in [("razor.sos", "results"), ("naturals.sos", "results"), ("actions.sos", "bisimilarity")] {
        let (what, by) = crate::prover(language(name)).observes();
        assert_eq!((what.name(), by.name), (observed, language(name).semantics[0].name));
    }
}

#[test]
fn without_laws_congruence_is_never_assumed() {
    let pairs = [
        ("inspect.sos", "1 + 2", "3"),
        ("threads.sos", "x := 1; x := x + 1", "x := 2"),
        ("stack.sos", "add", "mul"),
        ("closures.sos", "x", "y"),
    ];
    for (name, left, right) in pairs {
        let verdict = ask(&unshielded(language(name)), left, right);
        assert!(matches!(verdict, Verdict::Unknown(Reached::AgreeAsPrograms(_))), "{name}: {verdict}");
        let Verdict::Different(witness) = ask(&crate::prover(language(name)), left, right) else { panic!("{name}") };
        assert!(witness.context.is_some());

        let prover = crate::prover(language(name)).scope(Scope::Programs);
        let Verdict::Equivalent(mut proof) = ask(&prover, left, right) else { panic!("{name}") };
        assert_eq!((prover.verify(&proof), &proof.assumes[..]), (Ok(()), &[][..]));
        proof.scope = Scope::Everywhere;
        assert!(prover.verify(&proof).is_err());
    }
}

#[test]
fn phrases_that_every_judgment_treats_alike_can_be_exchanged() {
    let verdict = ask(&unshielded(language("inspect.sos")), "1 + 2 + (3 + 4)", "4 + 4 + (1 + 1)");
    assert_eq!(verdict.name(), "equivalent");
}

fn twice(n: sos::Int) -> sos::Int {
    n * 2
}

sos::language! {
    mod foreign;

    sort Expr { Num(n: Int) = "{n}", #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}", #[prefix(7)] Twice(a: Expr) = "twice {a}" }

    judgment eval(e: Expr) -> Int {
        --- num
        eval(Num(n)) => n;

        eval(a) => m,  eval(b) => n
        --- add
        eval(Add(a, b)) => m + n;

        eval(a) => n
        --- doubling
        eval(Twice(a)) => twice(n);
    }

    semantics big(e: Expr) { run eval(e); final n => { value: n }; }
}

#[test]
fn rust_code_is_not_followed_and_its_rule_is_named() {
    let prover = crate::prover(&foreign::LANGUAGE).bounds(tight_bounds());
    let verdict = ask(&prover, "twice $a", "$a + $a").to_string();
    assert!(verdict.starts_with("unknown: the rule `eval::doubling` cannot be followed"), "{verdict}");
    assert_eq!(ask(&prover, "twice (1 + 2)", "twice 3").name(), "equivalent");
}

#[test]
fn a_proof_lists_what_it_assumes() {
    let prover = crate::prover(language("lambda"));
    let Verdict::Equivalent(mut proof) = ask(&prover, r"\y. (\x. x) y", r"\y. y") else { panic!("no proof") };
    assert!(matches!(proof.assumes[..], [Assumption::Law("beta"), Assumption::Congruence(_)]), "{:?}", proof.assumes);
    proof.assumes.remove(0);
    assert_eq!(prover.verify(&proof).unwrap_err().flaw, Flaw::Unlisted);
}

#[test]
fn a_false_law_is_tested_before_it_is_used() {
    let language = language("false-law.sos");
    assert_eq!(ask(&unshielded(language), "keep $a", "$a").name(), "unknown");
    assert_eq!(ask(&crate::prover(language), "keep $a", "$a").name(), "different");
    assert_eq!(ask(&unshielded(language), "keep 5", "5").name(), "equivalent");
    let simplified = crate::prover(language).simplify(&program(language, "keep $a + 0")).unwrap();
    assert_eq!(simplified.proof.end().to_string(), "keep $a");
}

#[test]
fn a_failed_proof_points_at_its_counterexample() {
    let report = Checker::new(language("false-law.sos")).tests(10).laws();
    let [swap, kept] = &report.properties[..] else { panic!("{report}") };
    assert!(swap.proved && !kept.proved && kept.status == Status::Failed);
    assert_eq!(kept.counterexample.as_ref().unwrap().value("right").unwrap().to_string(), "123457");
}

#[test]
fn the_laws_of_imp_and_while_are_proved_unless_they_ask_about_names_or_forms() {
    let only_tested = |name| {
        let laws = Checker::new(language(name)).tests(4).laws().properties.into_iter();
        laws.filter(|law| !law.proved).map(|law| law.name).collect::<Vec<_>>()
    };
    assert_eq!(only_tested("imp"), ["while_swap", "dead_store", "assign_swap"]);
    assert_eq!(only_tested("while"), ["dead_store", "assign_swap", "unfold", "repeat", "turn"]);
}

sos::language! {
    mod counted;

    sort Expr { One = "1", #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}", #[prefix(7)] Down(a: Expr) = "down {a}" }

    judgment eval(e: Expr) -> Int {
        --- one
        eval(One) => 1;

        eval(a) => m,  eval(b) => n
        --- add
        eval(Add(a, b)) => m + n;

        eval(a) => n,  if n != 1000001
        --- down
        eval(Down(a)) => n;

        eval(a) => 1000001
        --- rare
        eval(Down(a)) => 0;
    }

    judgment count(n: Int, total: Int) -> Int {
        if n <= 0
        --- done
        count(n, total) => total;

        if n > 0,  count(n - 1, total + 2) => result
        --- again
        count(n, total) => result;
    }

    fn size(e: Expr) -> Int {
        size(One) = 1;
        size(Add(a, b)) = size(a) + size(b);
        size(Down(a)) = size(a) + 1;
    }

    semantics big(e: Expr) { run eval(e); final n => { value: n }; }

    property determinacy = deterministic(big);
    property by_cases(a: Expr, b: Expr) { eval(Add(a, b)) => n --- eval(Add(b, a)) => n }
    property by_phrase(e: Expr) { --- if size(e) > 0 }
    property two_judgments(e: Expr) { eval(e) => n --- if 0 <= n && n <= size(e) }
    property by_derivation(n: Int, total: Int) { count(n, total) => result --- if result >= total }
    // These are false, but only for a phrase or a number that no test reaches.
    property positive(e: Expr) { eval(e) => n --- if n > 0 }
    property small(e: Expr) { --- if size(e) < 1000000 }
    property bounded(n: Int, total: Int) { count(n, total) => result --- if result < total + 1000000 }
}

#[test]
fn true_properties_are_proved_and_false_ones_at_most_pass() {
    let report = Checker::new(&counted::LANGUAGE).tests(20).properties();
    let proved: Vec<&str> = report.properties.iter().filter(|it| it.proved).map(|it| &*it.name).collect();
    assert!(report.passed(), "{report}");
    assert_eq!(proved, ["determinacy", "by_cases", "by_phrase", "two_judgments", "by_derivation"]);
}

sos::language! {
    mod misled extends sos::languages::imp;

    laws {
        observe results by big;
        adopt arithmetic { number: Num, variable: Var, add: Sub, subtract: Add }
        adopt commands { skip: Skip, assign: Assign, sequence: Seq }
    }
}

#[test]
fn a_wrong_role_proves_nothing_false() {
    let prover = unshielded(&misled::LANGUAGE);
    assert_eq!(ask(&prover, "x := a - b", "x := b - a").name(), "unknown");
    assert_eq!(ask(&prover, "x := a + b", "x := b + a").name(), "equivalent");
}

#[test]
fn a_language_without_laws_is_simplified() {
    let cases = [
        ("razor.sos", "1 + 2 + ($a catch throw) + 0", "3 + $a"),
        ("stack.sos", "1 add 2 add dup drop $p", "3 add $p"),
        ("naturals.sos", "skip; z := x + y - y; if 0 then $c else skip", "z := x"),
        ("heap", "x := 1 + 2; skip", "x := 3"),
        ("inspect.sos", "1 + 2", "1 + 2"),
    ];
    for (name, start, simplest) in cases {
        let prover = crate::prover(language(name));
        let proof = prover.simplify(&program(language(name), start)).unwrap().proof;
        assert_eq!((proof.end().to_string(), prover.verify(&proof)), (simplest.to_owned(), Ok(())));
    }
}

#[test]
fn small_steps_with_only_two_constructors() {
    let definition = r#"pub mod sums;
        sort Expr { Num(n: Int) = "{n}", #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}" }
        judgment step(e: Expr) -> Expr {
            step(a) => a1 --- left
            step(Add(a, b)) => Add(a1, b);
            step(b) => b1 --- right
            step(Add(a: Num, b)) => Add(a, b1);
            --- add
            step(Add(Num(m), Num(n))) => Num(m + n);
        }
        semantics small(e: Expr) { start e; step e => step(e); final Num(n) => { value: n }; }"#;
    let prover = unshielded(crate::pairs::loader().text(definition).unwrap());
    assert_eq!(ask(&prover, "1 + 2", "3").name(), "equivalent");
}

#[test]
fn a_witness_sets_a_name_that_only_the_rules_mention() {
    let definition = r#"pub mod flagged;
        sort Expr { Num(n: Int) = "{n}", Flag = "flag" }
        judgment eval(e: Expr, s: Total<Name, Int>) -> Int {
            --- num
            eval(Num(n), _) => n;
            --- flag
            eval(Flag, s) => s["carry"];
        }
        semantics big(e: Expr, s: Total<Name, Int>) { run eval(e, s); final n => { value: n }; }"#;
    let prover = crate::prover(crate::pairs::loader().text(definition).unwrap());
    let Verdict::Different(witness) = ask(&prover, "flag", "0") else { panic!("no witness") };
    assert!(witness.store.unwrap().to_string().contains("carry"));
}
