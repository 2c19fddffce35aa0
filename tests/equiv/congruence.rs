//! Places where a rule looks at how a phrase is written, so that equal phrases cannot be exchanged there.

use crate::pairs::{language, program};
use crate::queries::tight_bounds;
use sos::Language;
use sos::check::{Checker, Status};
use sos::equiv::{Flaw, Reached, Verdict};

sos::language! {
    mod sums;

    sort Expr { Num(n: Int) = "{n}", #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}" }
    sort Top { Plain(a: Expr) = "plain {a}" }

    judgment eval(e: Expr) -> Int {
        --- num
        eval(Num(n)) => n;

        eval(a) => m,  eval(b) => n
        --- add
        eval(Add(a, b)) => m + n;
    }

    judgment top(t: Top) -> (Int, Option<Expr>) {
        eval(a) => n
        --- plain
        top(Plain(a)) => (n, None);
    }

    semantics big(t: Top) { run top(t); final v => { value: v }; }

    laws {
        observe results by big;
        add_zero: Add(a, Num(0)) == a;
        swap: Add(a, b) == Add(b, a);
        assoc: Add(Add(a, b), c) == Add(a, Add(b, c));
    }
}

fn length(a: &sos::Term<looking::Expr>) -> sos::Int {
    a.to_string().len().into()
}

sos::language! {
    /// Each new form looks at its operand in another way.
    mod looking extends self::sums;

    sort Top += {
        Depth(a: Expr) = "depth {a}",
        Literal(a: Expr) = "literal {a}",
        Same(a: Expr, b: Expr) = "same {a}, {b}",
        Quote(a: Expr) = "quote {a}",
        Length(a: Expr) = "length {a}",
        Later(es: List<Expr>) = "later {es+, }",
    }

    fn depth(e: Expr) -> Int {
        depth(Num(_)) = 0;
        depth(Add(a, b)) = 1 + depth(a).max(depth(b));
    }

    judgment top += {
        --- depth
        top(Depth(a)) => (depth(a), None);

        --- literal
        top(Literal(Num(n))) => (n, None);

        if a == b
        --- same
        top(Same(a, b)) => (1, None);

        --- quote
        top(Quote(a)) => (0, Some(a));

        --- length
        top(Length(a)) => (length(a), None);

        let [a, ..] = es.reversed(),  top(Depth(a)) => r
        --- later
        top(Later(es)) => r;
    }

    laws { observe results by big; keep add_zero, swap, assoc; }
}

sos::language! {
    /// Its law fails only in the argument of a procedure that was declared with a 3.
    mod careless;

    names Procedure;
    sort Aexp { Num(n: Int) = "{n}", Var(x: Name) = "{x}", #[left(6)] Add(a: Aexp, b: Aexp) = "{a} + {b}" }
    sort Cmd {
        Skip = "skip",
        Call(p: Procedure, a: Aexp) = "call {p}({a})",
        Declare(p: Procedure, k: Int, c: Cmd) = "proc {p}/{k} in {c}",
    }

    judgment value(a: Aexp) -> Int {
        --- num
        value(Num(n)) => n;

        --- var
        value(Var(_)) => 1;

        value(a) => m,  value(b) => n
        --- add
        value(Add(a, b)) => m + n;
    }

    judgment place(a: Aexp) {
        --- var
        place(Var(_));
    }

    judgment exec(π: Map<Procedure, Int>, c: Cmd) -> Int {
        --- skip
        exec(_, Skip) => 0;

        exec(π[p -> k], c) => n
        --- declare
        exec(π, Declare(p, k, c)) => n;

        if π[p] != 3,  value(a) => n
        --- by_value
        exec(π, Call(p, a)) => n;

        if π[p] == 3,  place(a)
        --- by_reference
        exec(π, Call(p, a)) => 0;
    }

    semantics big(c: Cmd) { run exec({}, c); final n => { value: n }; }

    laws { observe results by big; add_zero: Add(a, Num(0)) == a; }
}

/// Without trials, so that no counterexample can shield a wrong proof.
fn proves(language: &'static Language, left: &str, right: &str) -> Verdict {
    let prover = crate::prover(language).bounds(tight_bounds().with_max_trials(0));
    prover.equiv(&program(language, left), &program(language, right)).unwrap()
}

#[test]
fn no_law_is_used_where_a_rule_looks_at_the_form() {
    assert_eq!(proves(&looking::LANGUAGE, "plain 1 + 0", "plain 1").name(), "equivalent");
    for form in ["depth", "literal", "same 1,", "quote", "length", "later 2,"] {
        let (left, right) = (format!("{form} 1 + 0"), format!("{form} 1"));
        let verdict = proves(&looking::LANGUAGE, &left, &right);
        assert!(matches!(verdict, Verdict::Unknown(reached) if reached != Reached::Rejected), "{form}: {verdict}");
        let simplified = crate::prover(&looking::LANGUAGE).simplify(&program(&looking::LANGUAGE, &left)).unwrap();
        assert!(
            simplified.proof.end().to_string() != right && simplified.proof.assumes.is_empty(),
            "{}",
            simplified.proof
        );
    }
    assert_eq!(proves(&looking::LANGUAGE, "depth 1 + 2 + (3 + 4)", "depth 1 + 2 + 3 + 4").name(), "unknown");
}

#[test]
fn an_argument_is_rewritten_only_where_it_is_no_variable_before_or_after() {
    let language = language("proc-static");
    assert!(
        matches!(proves(language, "call p(x + 0)", "call p(x)"), Verdict::Unknown(it) if it.name() == "congruence")
    );
    assert_eq!(proves(language, "call p($a + 0)", "call p($a)").name(), "unknown");
    assert_eq!(proves(language, "call p(x + 0 + 1)", "call p(1 + x)").name(), "equivalent");
    assert_eq!(proves(language, "y := x + 0", "y := x").name(), "equivalent");

    let stuck = program(language, "begin proc p(var a) is a := 1; call p(x + 0) end");
    let prover = crate::prover(language).bounds(sos::equiv::Bounds::default().with_max_work(1_000_000));
    assert!(!prover.simplify(&stuck).unwrap().proof.end().to_string().contains("call p(x)"));
}

#[test]
fn phrases_that_an_argument_tells_apart_are_not_equivalent() {
    let language = language("proc-static");
    let [left, right] =
        ["x + 0", "x"].map(|text| text.parse::<sos::Term<sos::languages::proc_static::Aexp>>().unwrap());
    let verdict = crate::prover(language).equiv(&sos::Program::new(left), &sos::Program::new(right)).unwrap();
    assert_ne!(verdict.name(), "equivalent");
}

#[test]
fn the_checker_rejects_a_step_in_such_a_place() {
    let language = &looking::LANGUAGE;
    let Verdict::Equivalent(mut proof) = proves(language, "plain 1 + 0", "plain 1") else { panic!("no proof") };
    (proof.start, proof.steps[0].term) = (program(language, "depth 1 + 0").phrase, program(language, "depth 1").phrase);
    assert_eq!(crate::prover(language).verify(&proof).unwrap_err().flaw, Flaw::Unjustified);

    // The law is right, and is cited at the right place. But `literal` looks there.
    let Verdict::Equivalent(mut proof) = proves(language, "plain 1", "plain 1") else { panic!("no proof") };
    let Verdict::Equivalent(by_law) = proves(crate::pairs::language("lambda"), r"(\x. x) y", "y") else {
        panic!("no proof")
    };
    let mut step = by_law.steps[0].clone();
    (step.law, step.place, step.term) = ("add_zero", vec![0], program(language, "literal 1").phrase);
    (proof.start, proof.steps) = (program(language, "literal 1 + 0").phrase, vec![step]);
    assert_eq!(crate::prover(language).verify(&proof).unwrap_err().flaw, Flaw::Inspected);
}

#[test]
fn check_aims_at_such_a_place() {
    let report = Checker::new(&careless::LANGUAGE).tests(200).limits(crate::untimed()).laws();
    assert_eq!(report.properties[0].status, Status::Failed);
    assert!(report.to_string().contains("except Call.a;"), "{report}");
}
