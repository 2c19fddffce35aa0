use crate::{all, parse};
use sos_core::{Limit, NoResult, Reason, Term};

sos_core::language! {
    pub(crate) mod typed;

    sort Expr {
        Var(x: Name) = "{x}",
        Zero = "0",
        Nil = "nil",
        Either = "either",
        #[left(9)] App(f: Expr, a: Expr) = "{f} {a}",
        Lam(#[binds(e)] x: Name, e: Expr) = r"\{x}. {e}",
        Pair(a: Expr, b: Expr) = "({a}, {b})",
        Items(es: List<Expr>) = "[{es*, }]",
        Let(#[binds(e)] x: Name, a: Expr, e: Expr) = "let {x} = {a} in {e}",
    }

    #[unknowns]
    sort Type {
        Number = "int",
        Truth = "bool",
        Many(t: Type) = "[{t}]",
        #[left(2)] Both(a: Type, b: Type) = "{a} * {b}",
        #[right(1)] Fun(a: Type, b: Type) = "{a} -> {b}",
        Named(a: Name) = "{a}",
        All(#[binds(t)] a: Name, t: Type) = "all {a}. {t}",
    }

    judgment same(a: Type, b: Type) {
        ----------- Same-1
        same(t, t);
    }

    judgment solved() -> (Int, Set<Name>, Type) {
        same(a, Named("y")),  same(b, Named("y"))
        ---------------------------------------------------------------- seen
        solved() => ({a, b}.len(), free(a), All("y", Named("x"))[a / "x"]);
    }

    judgment absent(a: Type) {
        if !(a in [Number, Truth])
        -------------------------- absent
        absent(a);
    }

    fn type_of(e: Expr) -> Type {
        type_of(e) = t where types({}, e) => t;
    }

    judgment apart(a: Type, b: Type) {
        not same(a, b)
        -------------- apart
        apart(a, b);
    }

    judgment poly(#[implicit] Γ: Map<Name, (Set<Type>, Type)>, e: Expr) -> Type {
        let (vs, t) = Γ[x]
        --------------------------------- var
        poly(Var(x)) => t.instantiate(vs);

        -------------------- zero
        poly(Zero) => Number;

        poly(f) => Fun(a, b),  poly(e) => a
        ----------------------------------- app
        poly(App(f, e)) => b;

        poly(Γ[x -> ({}, a)], e) => b
        ----------------------------- lam
        poly(Lam(x, e)) => Fun(a, b);

        poly(a) => s,  poly(Γ[x -> (unknowns(s).difference(unknowns(Γ)), s)], e) => t
        ----------------------------------------------------------------------------- let
        poly(Let(x, a, e)) => t;
    }

    judgment types(#[implicit] Γ: Map<Name, Type>, e: Expr) -> Type = "{Γ} ⊢ {e} : {}" {
        -------------------- var
        types(Var(x)) => Γ[x];

        --------------------- zero
        types(Zero) => Number;

        --------------------- nil
        types(Nil) => Many(_);

        for e in es { types(e) => t }
        ----------------------------- items
        types(Items(es)) => Many(t);

        for T in [Number, Truth] {
            --------------------------- either
            types(Either) => Fun(T, T);
        }

        types(f) => Fun(a, b),  types(e) => a
        ------------------------------------- app
        types(App(f, e)) => b;

        types(Γ[x -> a], e) => b
        ----------------------------- lam
        types(Lam(x, e)) => Fun(a, b);

        types(a) => s,  types(b) => t
        ------------------------------- pair
        types(Pair(a, b)) => Both(s, t);
    }

    fn arity(t: Type) -> Int {
        arity(Fun(_, b)) = 1 + arity(b);
        for T in [Number, Truth, Many(_), Both(_, _), Named(_), All(_, _)] { arity(T) = 0; }
    }

    judgment arguments(e: Expr) -> Int {
        types({}, e) => t
        ------------------------ count
        arguments(e) => arity(t);
    }
}

fn types(text: &str) -> sos_core::Goal<Term<typed::Type>> {
    typed::types(sos_core::Map::new(), parse::<Term<typed::Expr>>(text))
}

#[test]
fn rules_without_annotations_infer() {
    assert_eq!(all(types(r"\f. \x. f (f x)")), ["('a -> 'a) -> 'a -> 'a"]);
    assert_eq!(all(types("(nil, nil)")), ["['a] * ['b]"]);
    assert_eq!(types(r"\x. x x").result(), Err(NoResult::Stuck));
}

#[test]
fn a_branch_keeps_its_solutions_to_itself() {
    assert_eq!(all(types(r"\x. (either x, x)")), ["bool -> bool * bool", "int -> int * int"]);
    assert_eq!(all(types(r"\x. (either x, either x)")).len(), 2);
    assert_eq!(all(types("either 0")), ["int"]);
}

#[test]
fn a_derivation_shows_the_final_solutions() {
    let derivation = types(r"(\x. x) 0").derivation().unwrap();
    assert_eq!(derivation.premises()[0].premises()[0].conclusion().to_string(), "{x -> int} ⊢ x : int");
}

#[test]
fn a_clash_names_the_subterm_and_both_types() {
    let failure = types(r"(\f. f 0) nil").why_not().unwrap();
    let Reason::Clash { expected, found, derived, .. } = &failure.innermost().reason else { panic!("{failure}") };
    assert_eq!([expected.to_string(), found.to_string()], ["int -> 'b", "['a]"]);
    assert_eq!(derived.as_ref().unwrap().to_string(), "{} ⊢ nil : ['a]");
}

#[test]
fn a_function_that_needs_an_open_unknown_is_undecided() {
    let arguments = |text| typed::arguments(parse::<Term<typed::Expr>>(text)).result();
    assert_eq!(arguments(r"\x. \y. 0"), Ok(2.into()));
    assert_eq!(arguments(r"\x. x"), Err(NoResult::Limit(Limit::UnsolvedUnknown)));
}

#[test]
fn an_unknown_is_shared_between_the_turns_of_a_for() {
    assert_eq!(all(types("[nil, [0]]")), ["[[int]]"]);
    assert_eq!(all(types("[]")), ["['a]"]);
    assert_eq!(types("[0, nil]").result(), Err(NoResult::Stuck));
}

#[test]
fn what_depends_on_an_open_unknown_is_undecided() {
    let undecided = Err(NoResult::Limit(Limit::UnsolvedUnknown));
    let ask =
        |goal: fn(Term<typed::Type>, Term<typed::Type>) -> sos_core::Goal<()>, a, b| goal(parse(a), parse(b)).result();
    assert_eq!(ask(typed::same, "all x. x -> y", "all z. z -> y"), Ok(()));
    assert_eq!(ask(typed::same, "all x. x -> y", "all y. y -> y"), Err(NoResult::Stuck));
    assert_eq!(ask(typed::same, "all x. 'a", "all y. y"), undecided);
    assert_eq!(ask(typed::apart, "['a]", "int"), Ok(()));
    assert_eq!(ask(typed::apart, "['a]", "['a]"), Err(NoResult::Stuck));
    assert_eq!(ask(typed::apart, "['a]", "[int]"), undecided);
    assert_eq!(typed::LANGUAGE.judgment("same").unwrap().rules[0].name, "Same-1");
}

#[test]
fn a_let_can_be_polymorphic() {
    let poly = |text| all(typed::poly(sos_core::Map::new(), parse::<Term<typed::Expr>>(text)));
    assert_eq!(poly(r"let i = \x. x in i i 0"), ["int"]);
    assert_eq!(poly(r"\y. let k = \x. y in k (k 0)"), ["'a -> 'a"]);
    assert!(poly(r"\f. let g = f in g g").is_empty());
}

#[test]
fn every_operation_sees_what_is_solved() {
    assert_eq!(all(typed::solved()), ["(1, {y}, all y1. y)"]);
    let absent = |text| typed::absent(parse::<Term<typed::Type>>(text)).result().err();
    assert_eq!(
        ["int", "['a]", "'a"].map(absent),
        [Some(NoResult::Stuck), None, Some(NoResult::Limit(Limit::UnsolvedUnknown))]
    );
    assert_eq!(all(typed::type_of(parse::<Term<typed::Expr>>(r"(\x. x) 0"))), ["int"]);
}

sos_core::language! {
    pub(crate) mod lists;

    #[unknowns]
    sort Type { Unit = "unit", Box(t: Type) = "box {t}" }

    judgment longer(ts: List<Type>) -> List<Type> {
        ----------------------------- cons
        longer(ts) => [u, _, u, ..ts];
    }
}

#[test]
fn a_list_can_hold_new_unknowns() {
    assert_eq!(all(lists::longer([lists::Type::unit()])), ["['a, 'b, 'a, unit]"]);
}
