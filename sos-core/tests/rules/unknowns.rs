use crate::{all, parse};
use sos_core::{Limit, NoResult, Reason, Term};

sos_core::language! {
    mod typed;

    sort Expr {
        Var(x: Name) = "{x}",
        Zero = "0",
        Nil = "nil",
        Either = "either",
        #[left(9)] App(f: Expr, a: Expr) = "{f} {a}",
        Lam(#[binds(e)] x: Name, e: Expr) = r"\{x}. {e}",
        Pair(a: Expr, b: Expr) = "({a}, {b})",
    }

    #[unknowns]
    sort Type {
        Number = "int",
        Truth = "bool",
        Many(t: Type) = "[{t}]",
        #[left(2)] Both(a: Type, b: Type) = "{a} * {b}",
        #[right(1)] Fun(a: Type, b: Type) = "{a} -> {b}",
    }

    judgment types(#[implicit] Γ: Map<Name, Type>, e: Expr) -> Type = "{Γ} ⊢ {e} : {}" {
        -------------------- var
        types(Var(x)) => Γ[x];

        --------------------- zero
        types(Zero) => Number;

        --------------------- nil
        types(Nil) => Many(_);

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
        for T in [Number, Truth, Many(_), Both(_, _)] { arity(T) = 0; }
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
    let Reason::Clash { expected, found, derived } = &failure.innermost().reason else { panic!("{failure}") };
    assert_eq!([expected.to_string(), found.to_string()], ["int -> 'b", "['a]"]);
    assert_eq!(derived.as_ref().unwrap().to_string(), "{} ⊢ nil : ['a]");
}

#[test]
fn a_function_that_needs_an_open_unknown_is_undecided() {
    let arguments = |text| typed::arguments(parse::<Term<typed::Expr>>(text)).result();
    assert_eq!(arguments(r"\x. \y. 0"), Ok(2.into()));
    assert_eq!(arguments(r"\x. x"), Err(NoResult::Limit(Limit::UnsolvedUnknown)));
}
