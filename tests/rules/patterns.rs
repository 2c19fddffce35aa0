//! Alternatives, sequences with structure, and contexts in the notation of terms.

use crate::{all, parse};
use sos_core::{Int, List, Term};

sos_core::language! {
    pub mod shapes;

    sort Expr {
        Num(n: Int) = "{n}",
        Var(x: Name) = "{x}",
        #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}",
        #[left(7)] Mul(a: Expr, b: Expr) = "{a} * {b}",
        Tuple(es: List<Expr>) = "<{es*, }>",
        Let(#[binds(e)] ds: List<Binding>, e: Expr) = "let {ds+, } in {e}",
    }

    sort Binding { Bind(#[declares] x: Name, e: Expr) = "{x} = {e}" }

    subset Value of Expr { Num(_) | Tuple([..Value]) }

    context E of Expr { Add(E, _), Add(Value, E), Mul(E, _), Tuple([..Value, E, ..]) }

    fn leaves(e: Expr) -> Int {
        leaves(Num(_) | Var(_)) = 1;
        leaves(Add(a, b) | Mul(a, b)) = leaves(a) + leaves(b);
        leaves(Tuple(_) | Let(_, _)) = 0;
    }

    judgment operand(e: Expr) -> Expr {
        --- either
        operand(Add(a, _) | Add(_, a)) => a;
    }

    judgment neutral(e: Expr, other: Expr) {
        --- unit
        neutral(Add(Num(0), a) | Mul(Num(1 | -1), a), a);
    }

    judgment eval(e: Expr) -> Expr {
        --- num
        eval(Num(n)) => Num(n);

        eval(a) => Num(m),  eval(b) => Num(n)
        --- add
        eval(Add(a, b)) => Num(m + n);

        eval(e) => v...
        --- tuple
        eval(Tuple(e)) => Tuple(v);

        eval(a) => v...,  eval(e[v / x]) => w
        --- bind
        eval(Let([Bind(x, a)...], e)) => w;
    }

    judgment numbers_first(es: List<Expr>) -> (List<Int>, List<Name>) {
        --- split
        numbers_first([Num(n)..., Var(x)...]) => (n, x);
    }

    judgment sums(left: List<Int>, right: List<Int>, k: Int) -> List<Expr> {
        --- build
        sums(m, n, k) => [Num(k), Num(m + n + k)...];
    }

    judgment same_names(xs: List<Name>, ds: List<Binding>) {
        --- in_step
        same_names(x, [Bind(x, _)...]);
    }

    judgment doubled(rows: List<Expr>) -> List<List<Int>> {
        --- nested
        doubled([Tuple([Num(n)...])...]) => [[2 * n...]...];
    }

    fn path(E: E) -> List<String> {
        path([]) = [];
        path(Add(E1, _)) = ["left", ..path(E1)];
        path(Add(_, E1)) = ["right", ..path(E1)];
        path(Mul(E1, _)) = ["factor", ..path(E1)];
        path(Tuple([..vs, E1, ..])) = [vs.len().text(), ..path(E1)];
    }

    judgment where_is(e: Expr) -> (List<String>, E) {
        --- variable
        where_is(E[Var(_)]) => (path(E), Mul(Add(Num(1), E), Num(2)));
    }
}

use shapes::Expr;

fn expr(text: &str) -> Term<Expr> {
    parse(text)
}

fn exprs(texts: &[&str]) -> List<Term<Expr>> {
    texts.iter().map(|text| expr(text)).collect()
}

#[test]
fn alternatives_match_what_any_of_them_does() {
    assert_eq!(shapes::leaves(expr("1 + x * 2")).result().unwrap(), 3);
    assert_eq!(all(shapes::operand(expr("1 + x"))), ["1", "x"]);
    assert_eq!(all(shapes::operand(expr("1 + 1"))), ["1"]);
    let is_neutral = |whole, part| shapes::neutral(expr(whole), expr(part)).result().is_ok();
    assert!(is_neutral("0 + x", "x") && is_neutral("-1 * x", "x"));
    assert!(!is_neutral("0 + x", "y") && !is_neutral("2 * x", "x") && !is_neutral("1 + x", "x"));
}

#[test]
fn sequences_are_matched_and_built() {
    assert_eq!(all(shapes::eval(expr("let x = 1 + 1, y = <3> in <x, y, x + x>"))), ["<2, <3>, 4>"]);
    assert_eq!(all(shapes::numbers_first(exprs(&["1", "2", "x"]))), ["([1, 2], [x])"]);
    assert_eq!(all(shapes::numbers_first(exprs(&["x", "1"]))), [""; 0]);
    assert_eq!(all(shapes::doubled(exprs(&["<1, 2>", "<>"]))), ["[[2, 4], []]"]);
}

#[test]
fn sequences_in_step_have_one_length() {
    let sums = |left: List<Int>, right: List<Int>| all(shapes::sums(left, right, 10));
    assert_eq!(sums([1, 2].into(), [3, 4].into()), ["[10, 14, 16]"]);
    assert_eq!(sums([1, 2].into(), [3].into()), [""; 0]);
    let has_names = |names: List<shapes::Name>| {
        let bindings: List<Term<shapes::Binding>> = ["x = 1", "y = 2"].into_iter().map(parse).collect();
        shapes::same_names(names, bindings).result().is_ok()
    };
    assert!(has_names(["x", "y"].into()) && !has_names(["y", "x"].into()) && !has_names(["x"].into()));
}

#[test]
fn a_repeated_premise_shows_each_turn_and_a_pattern_none() {
    let derivation = shapes::eval(expr("let x = 1, y = 2 in x")).derivation().unwrap();
    let conclusions: Vec<String> = derivation.premises().iter().map(|it| it.conclusion().to_string()).collect();
    assert_eq!(conclusions, ["eval(1) ⇒ 1", "eval(2) ⇒ 2", "eval(1) ⇒ 1"]);
}

#[test]
fn a_context_is_taken_apart_and_built_as_a_term() {
    let found = all(shapes::where_is(expr("1 + <2, x * y>")));
    assert_eq!(found, [r#"(["right", "1", "factor"], (1 + (1 + <2, [] * y>)) * 2)"#]);
}
