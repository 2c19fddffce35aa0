//! State that flows through the premises without being written.

use crate::{all, parse};
use sos_core::syntax::Printer;
use sos_core::{Language, Program, Term};

sos_core::language! {
    pub mod pure;

    sort Expr {
        Num(n: Int) = "{n}",
        #[left(6)] Sub(a: Expr, b: Expr) = "{a} - {b}",
        Last(es: List<Expr>) = "[{es+; }]",
    }

    judgment eval(e: Expr) -> Int {
        --- num
        eval(Num(n)) => n;

        eval(a) => m,  eval(b) => n
        --- sub
        eval(Sub(a, b)) => m - n;

        eval(e) => v...,  let [.., n] = v
        --- last
        eval(Last(e)) => n;
    }

    semantics big(e: Expr) { run eval(e); final n => { value: n }; }
}

sos_core::language! {
    pub mod stateful extends crate::threaded::pure;

    sort Expr += {
        Var(x: Name) = "{x}",
        Set(x: Name, e: Expr) = "{x} := {e:6}",
        Unless(a: Expr) = "unless({a})",
    }

    judgment eval(e: Expr, #[threaded] s: Map<Name, Int>) -> Int = "⟨{e}, {s}⟩ ⇓ ⟨{}, {s'}⟩" += {
        --- var
        eval(Var(x)) => s[x];

        eval(e) => n,  s := s[x -> n]
        --- set
        eval(Set(x, e)) => n;

        not { eval(a) => 0 }
        --- unless
        eval(Unless(a)) => s.len();
    }

    semantics big(e: Expr, s: Map<Name, Int>) { run eval(e); final n => { value: n, store: s }; }
}

sos_core::language! {
    pub mod logging extends crate::threaded::stateful;

    sort Expr += { Log(e: Expr) = "log({e})", Logged = "logged" }

    judgment eval(e: Expr, #[threaded] s: Map<Name, Int>, #[threaded] out: List<Int>) -> Int += {
        eval(e) => n,  out := [n, ..out]
        --- log
        eval(Log(e)) => n;

        --- logged
        eval(Logged) => out.len();
    }

    judgment halves(e: Expr, #[threaded] out: List<Int>) -> (Int, Int) {
        eval(e, {}, out) => (n, _, more),  out := more
        --- halves
        halves(e) => (n / 2, n % 2);
    }

    judgment whole(e: Expr, #[threaded] out: List<Int>) -> (Int, Int) {
        halves(e) => r,  halves(e)
        --- again
        whole(e) => r;
    }
}

fn run(language: &'static Language, text: &str) -> String {
    let program: Program = language.parse(text).unwrap();
    let run = language.semantics[0].start(&program).run();
    let outcome = run.outcome().unwrap();
    outcome.value.iter().chain(&outcome.store).map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn inherited_rules_pass_a_new_state_from_left_to_right() {
    assert_eq!(run(&stateful::LANGUAGE, "[x := 5; (x := x - 1) - (x := x - 3); x]"), "1 {x -> 1}");
    assert_eq!(run(&stateful::LANGUAGE, "[x := 5; (x := x - 1) - (x := x - 3)]"), "3 {x -> 1}");
}

#[test]
fn an_inherited_semantics_starts_a_new_state_empty() {
    assert_eq!(run(&logging::LANGUAGE, "[log(x := 2); log(x); logged]"), "2 {x -> 2}");
}

#[test]
fn what_a_denied_premise_does_to_the_state_is_dropped() {
    assert_eq!(run(&stateful::LANGUAGE, "unless(x := 1)"), "0 {}");
}

#[test]
fn outputs_may_be_one_whole_and_states_may_be_written_out() {
    let expr: Term<logging::Expr> = parse("log(7)");
    assert_eq!(all(logging::whole(expr, sos_core::List::new())), ["(3, 1, [7, 7])"]);
}

#[test]
fn a_rule_is_printed_with_its_states() {
    let printed = |name| {
        let rule = stateful::LANGUAGE.rules().find(|rule| rule.name == name).unwrap();
        let premises = rule.premises.iter().map(|premise| format!("{premise}, "));
        premises.chain([Printer::conclusion(rule).to_string()]).collect::<String>()
    };
    assert_eq!(printed("sub"), "⟨a, s⟩ ⇓ ⟨m, s1⟩, ⟨b, s1⟩ ⇓ ⟨n, s2⟩, ⟨a - b, s⟩ ⇓ ⟨m - n, s2⟩");
    assert_eq!(printed("set"), "⟨e, s⟩ ⇓ ⟨n, s1⟩, ⟨x := e, s⟩ ⇓ ⟨n, s1[x ↦ n]⟩");
}
