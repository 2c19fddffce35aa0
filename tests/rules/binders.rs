use crate::{all, parse};
use sos_core::{Binding, Term};
use std::hash::BuildHasher;

sos_core::language! {
    pub(crate) mod scopes;

    #[upper] names Kind;

    sort Type { Named(a: Kind) = "{a}", Unit = "unit" }

    sort Pattern {
        Whole(#[declares] x: Name) = "{x}",
        Parts(p: Pattern, q: Pattern) = "<{p}, {q}>",
    }

    sort Definition { Define(#[declares] x: Name, e: Expr) = "{x} = {e}" }

    sort Expr {
        Var(x: Name) = "{x}",
        #[left(9)] App(f: Expr, a: Expr) = "{f} {a}",
        Lam(#[binds(e)] x: Name, t: Type, e: Expr) = "fn {x}: {t}. {e}",
        Generic(#[binds(e)] a: Kind, e: Expr) = "all {a}. {e}",
        Many(#[binds(e)] xs: List<Name>, e: Expr) = "fns {xs+, }. {e}",
        Let(#[binds(e)] ds: List<Definition>, e: Expr) = "let {ds+, } in {e}",
        Letrec(#[binds(ds, e)] ds: List<Definition>, e: Expr) = "letrec {ds+, } in {e}",
        Match(e: Expr, #[binds(body)] p: Pattern, body: Expr) = "match {e} as {p} in {body}",
        Case(#[binds(a)] x: Name, a: Expr, #[binds(b)] y: Name, b: Expr) = "case {x}. {a} | {y}. {b} end",
        #[right(1)] Then(a: Expr, b: Expr) = "{a}; {b}" => App(Lam(x, Unit, b), a),
    }

    fn put(e: Expr, v: Expr, x: Name) -> Expr { put(e, v, x) = e[v / x]; }
    fn this(e: Expr, v: Expr) -> Expr { this(e, v) = e[v / "this"][[v] / ["self"]]; }
    fn swap(e: Expr, x: Name, y: Name) -> Expr { swap(e, x, y) = e[Var(y) / x, Var(x) / y]; }
    fn instance(e: Expr, t: Type, a: Kind) -> Expr { instance(e, t, a) = e[t / a]; }
    fn kinds(e: Expr) -> Set<Kind> { kinds(e) = free(e); }
    fn apart(e: Expr, xs: List<Name>) -> List<Name> { apart(e, xs) = ys where for (x, y) in (xs, ys) { fresh y like x }; }
    fn nested(xs: List<List<Int>>) -> List<List<Name>> {
        nested(xs) = names where for (ys, zs) in (xs, names) { for (y, z) in (ys, zs) { fresh z } };
    }
    fn expand(e: Expr) -> Expr { expand(e) = Lam(x, Unit, App(e, Var(x))) where fresh x; }
}
use scopes::*;

fn expr(text: &str) -> Term<Expr> {
    parse(text)
}

#[test]
fn equality_and_hashing_ignore_bound_names_only() {
    let hasher = std::hash::RandomState::new();
    let same = [
        ("all A. fn x: A. x", "all B. fn y: B. y"),
        ("fns x, y. x y z", "fns y, x. y x z"),
        ("let x = x, y = z in x y", "let a = x, b = z in a b"),
        ("letrec f = g, g = f in f", "letrec g = f, f = g in g"),
        ("match x as <x, <y, z>> in z x", "match x as <a, <b, c>> in c a"),
        ("case x. x y | y. x y end", "case a. a y | a. x a end"),
    ];
    for (a, b) in same.map(|(a, b)| (expr(a), expr(b))) {
        assert_eq!((&a, hasher.hash_one(&a)), (&b, hasher.hash_one(&b)));
    }
    let different = [
        ("fn x: A. x", "fn x: B. x"),
        ("fns x, y. x y", "fns x, y. y x"),
        ("let x = x in x", "let a = a in a"),
        ("fn x: unit. fn y: unit. x", "fn y: unit. fn y: unit. y"),
        ("fn x: unit. x y", "fn y: unit. y y"),
        ("match e as <<x, y>, z> in x", "match e as <x, <y, z>> in x"),
    ];
    different.into_iter().for_each(|(a, b)| assert_ne!(expr(a), expr(b)));
}

#[test]
fn substitution_renames_only_what_would_capture() {
    let cases = [
        ("fn y: unit. fn z: unit. x y z", "fn y1: unit. fn z: unit. y y1 z"),
        ("fn y: unit. y", "fn y: unit. y"),
        ("fn x: unit. x", "fn x: unit. x"),
        ("fns y, y1. x y y1", "fns y2, y1. y y2 y1"),
        ("let y = x y, x = x in x y", "let y = y y, x = y in x y"),
        ("let y = y in x y", "let y1 = y in y y1"),
        ("letrec y = x y in y", "letrec y1 = y y1 in y1"),
        ("match x as <y, z> in x y", "match y as <y1, z> in y y1"),
        ("case x. x | y. x y end", "case x. x | y1. y y1 end"),
    ];
    for (before, after) in cases {
        assert_eq!(all(put(expr(before), expr("y"), "x")), [after]);
    }
    assert_eq!(all(swap(expr("x y (fn x: unit. y x)"), "x", "y")), [expr("y x (fn x1: unit. x x1)").to_string()]);
}

#[test]
fn kinds_of_name_stay_apart() {
    assert_eq!(
        all(instance(expr("all B. fn x: A. fn y: B. x"), Type::named("B"), "A")),
        ["all B1. fn x: B. fn y: B1. x"]
    );
    assert_eq!(all(put(expr("all A. x"), expr("fn y: A. y"), "x")), ["all A1. fn y: A. y"]);
    assert_eq!(all(kinds(expr("all B. fn x: A. fn y: B. z"))), ["{A}"]);
}

#[test]
fn a_fresh_name_avoids_the_goal() {
    assert_eq!(all(expand(expr("x x1"))), ["fn x2: unit. x x1 x2"]);
    assert_eq!(all(nested([sos_core::List::from([1, 2]), [3].into()])), ["[[z, z1], [z2]]"]);
    assert_eq!(all(apart(expr("x1"), ["x", "x", "y"])), ["[x2, x3, y1]"]);
}

#[test]
fn what_lacks_the_name_is_shared() {
    let untouched = expr("a b c d e (fn x: unit. x)");
    let result = Expr::app(&untouched, expr("x")).substitute(Name::new("x"), &expr("y"));
    let Expr::App(left, _) = &*result else { panic!("{result}") };
    assert!(Term::ptr_eq(left, &untouched));
}

#[test]
fn a_term_that_is_exponential_as_a_tree_is_handled_as_a_graph() {
    let doubled = |leaf: &str| (0..200).fold(expr(leaf), |term, _| Expr::app(&term, &term));
    assert!(doubled("x").substitute(Name::new("x"), &expr("y")) == doubled("y"));
}

#[test]
fn a_derived_form_captures_nothing_and_a_name_can_be_given_by_its_text() {
    assert_eq!(expr("y; x"), expr("(fn z: unit. x) y"));
    assert_eq!(all(this(expr("this self x"), expr("v"))), ["v v x"]);
}

sos_core::language! {
    pub(crate) mod bags;

    sort P {
        Var(x: Name) = "{x}",
        Bind(#[binds(p)] x: Name, p: P) = "new {x}. {p}",
        Many(#[binds(p)] xs: List<Name>, p: P) = "many {xs} {p}",
        Bag(ps: Map<P, Int>) = "bag {ps}",
        Counts(ns: Total<Name, Int>) = "counts {ns}",
    }

    fn by_name(p: P) -> P { by_name(p) = p[a / "x"] where let Var(a) = Var("a"); }
    fn by_phrase(p: P) -> P { by_phrase(p) = p[Var("a") / "x"]; }
}

#[test]
fn a_substitution_that_would_merge_keys_is_undecided() {
    let collides = Err(sos_core::NoResult::Limit(sos_core::Limit::KeyCollision));
    let by_phrase = |text: &str| bags::by_phrase(crate::parse::<sos_core::Term<bags::P>>(text)).result();
    let by_name = |text: &str| bags::by_name(crate::parse::<sos_core::Term<bags::P>>(text)).result();
    for text in ["bag {x -> 1, a -> 1}", "new b. bag {x -> 1, a -> 2}", "many [b] bag {bag {x -> 1, a -> 2} -> 1}"] {
        assert_eq!([by_phrase(text), by_name(text)], [collides.clone(), collides.clone()]);
    }
    assert_eq!(by_name("counts {x -> 1, a -> 2}"), collides);
    assert_eq!(by_name("counts {x -> 0, a -> 2}").unwrap(), crate::parse("counts {a -> 2}"));
    assert_eq!(by_phrase("new a. bag {x -> 1, a -> 2}").unwrap().to_string(), "new a1. bag {a -> 1, a1 -> 2}");
}
