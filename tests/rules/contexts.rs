use crate::{all, parse};
use sos_core::Term;

sos_core::language! {
    pub(crate) mod holes;

    sort Expr {
        Num(n: Int) = "{n}",
        #[left(1)] Add(a: Expr, b: Expr) = "{a} + {b}",
        Tuple(es: List<Expr>) = "<{es*, }>",
        Capture = "here",
        Kept(k: E) = "kept({k})",
    }

    sort Cmd {
        Done = "done",
        Print(e: Expr) = "print {e}",
        #[right(1)] Seq(c: Cmd, d: Cmd) = "{c}; {d}",
    }

    subset Value of Expr { Num(_), Kept(_), Tuple([..Value]) }
    context E of Expr { Add(E, _), Add(Value, E), Tuple([..Value, E, ..]) }
    context A of Expr { Add(A, _), Add(_, A) }
    context Within of Cmd with hole Expr { Print(E), Seq(Within, _) }

    judgment step(e: Expr) -> Expr {
        --------------------------------------------- add
        step(E[Add(Num(m), Num(n))]) => E[Num(m + n)];

        ------------------------------ capture
        step(E[Capture]) => E[Kept(E)];
    }

    judgment splits(e: Expr) -> (A, Expr) {
        ----------------------- any
        splits(A[e]) => (A, e);
    }

    judgment resume(e: Expr, v: Expr) -> Expr {
        ------------------------------------ resume
        resume(E1[Kept(E2)], v) => E1[E2[v]];
    }

    judgment command(c: Cmd) -> Cmd {
        ------------------------------------------------ add
        command(Within[Add(Num(m), Num(n))]) => Within[Num(m + n)];
    }

    judgment value(e: Expr) -> Expr {
        step*(e) => v: Value
        -------------------- value
        value(e) => v;
    }
}
use holes::*;

fn expr(text: &str) -> Term<Expr> {
    parse(text)
}

#[test]
fn a_term_splits_in_every_way_the_grammar_allows() {
    assert_eq!(
        all(splits(expr("1 + 2 + 3"))),
        ["(1 + 2 + [], 3)", "(1 + [] + 3, 2)", "([] + 2 + 3, 1)", "([] + 3, 1 + 2)", "([], 1 + 2 + 3)"]
    );
    assert_eq!(all(step(expr("<1, <2>, 3 + 4, 5 + 6>"))), ["<1, <2>, 7, 5 + 6>"]);
    assert_eq!(all(value(expr("<1 + 2, (3 + 4) + (5 + 6)>"))), ["<3, 18>"]);
}

#[test]
fn a_context_can_be_kept_and_filled_later() {
    let captured = step(expr("<1, here>")).result().unwrap();
    assert_eq!(captured.to_string(), "<1, kept(<1, []>)>");
    assert_eq!(all(resume(captured, expr("9"))), ["<1, <1, 9>>"]);
}

#[test]
fn a_hole_may_have_another_sort() {
    assert_eq!(all(command(parse::<Term<Cmd>>("print 1 + 2 + 3; print 4 + 5"))), ["print 3 + 3; print 4 + 5"]);
}
