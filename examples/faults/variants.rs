//! Nine variants of the calculus with one fault each, after the benchmark of PLT Redex.

use super::calculus::lists;
use sos::Language;
use sos::check::{Checker, PropertyReport};

/// Each variant, with what is wrong in it.
pub static VARIANTS: [(&Language, &str); 9] = [
    (&argument_as_result::LANGUAGE, "an argument is checked against the function's result type"),
    (&cons_no_value::LANGUAGE, "a fully applied cons is not a value"),
    (&swapped_arrow::LANGUAGE, "domain and range are swapped in application"),
    (&cons_gives_integer::LANGUAGE, "cons is typed as returning an integer"),
    (&tail_is_head::LANGUAGE, "tl returns the head"),
    (&half_applied_head::LANGUAGE, "hd matches only a half-applied cons"),
    (&lazy_arguments::LANGUAGE, "arguments are never evaluated"),
    (&lookup_gives_integer::LANGUAGE, "lookup always gives the integer type"),
    (&lookup_ignores_name::LANGUAGE, "lookup ignores the name"),
];

/// Tests progress and preservation in turn, with the default generators and ever more trials, until one fails.
pub fn find_fault(language: &'static Language, seed: u64) -> Option<PropertyReport> {
    let rounds = [250, 1000, 4000].into_iter().flat_map(|tests| [("progress", tests), ("preservation", tests)]);
    let mut reports = rounds.filter_map(|(name, tests)| Checker::new(language).seed(seed).tests(tests).property(name));
    reports.find(|report| report.counterexample.is_some())
}

sos::language! {
    mod argument_as_result extends lists;

    judgment types += {
        types(Γ, f) => Fun(_, b),  types(Γ, e) => b
        ------------------------------------------- app
        types(Γ, App(f, e)) => b;
    }
}

sos::language! {
    mod cons_no_value extends lists;

    subset Value of Expr { Num(_), Nil, Cons, Hd, Tl, Plus, Lam(_, _, _), App(Plus, Value), App(Cons, Value) }
}

sos::language! {
    mod swapped_arrow extends lists;

    judgment types += {
        types(Γ, f) => Fun(b, a),  types(Γ, e) => a
        ------------------------------------------- app
        types(Γ, App(f, e)) => b;
    }
}

sos::language! {
    mod cons_gives_integer extends lists;

    judgment types += {
        ------------------------------------------------------ cons
        types(_, Cons) => Fun(Integer, Fun(Integers, Integer));
    }
}

sos::language! {
    mod tail_is_head extends lists;

    judgment step += {
        ----------------------------------------------------------------- tl
        step(E[App(Tl, App(App(Cons, v: Value), _: Value))]) => Next(E[v]);
    }
}

sos::language! {
    mod half_applied_head extends lists;

    judgment step += {
        --------------------------------------------------- hd
        step(E[App(Hd, App(Cons, v: Value))]) => Next(E[v]);
    }
}

sos::language! {
    mod lazy_arguments extends lists;

    context E of Expr { App(E, _) }
}

sos::language! {
    mod lookup_gives_integer extends lists;

    judgment lookup += {
        ----------------------------------- here
        lookup([(x, _), ..Γ], x) => Integer;
    }
}

sos::language! {
    mod lookup_ignores_name extends lists;

    drop lookup::earlier;

    judgment lookup += {
        ----------------------------- here
        lookup([(_, t), ..Γ], _) => t;
    }
}
