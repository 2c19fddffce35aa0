use crate::{all, parse};
use sos_core::Term;

pub mod elsewhere {
    pub fn double(n: sos_core::Int) -> sos_core::Int {
        n * 2
    }

    sos_core::language! {
        pub mod base;

        sort Expr {
            Num(n: Int) = "{n}",
            #[left(1)] Add(a: Expr, b: Expr) = "{a} + {b}",
            #[prefix(2)] Twice(a: Expr) = "twice {a}",
            Old = "old",
        }

        fn size(e: Expr) -> Int {
            size(Add(a, b)) = size(a) + size(b) + 1;
            size(Twice(a)) = size(a) + 1;
            size(_: !Add) = 1;
        }

        judgment eval(e: Expr) -> Int {
            ----------------- num
            eval(Num(n)) => n;

            -------------- old
            eval(Old) => 0;

            eval(a) => m,  eval(b) => n
            --------------------------- add
            eval(Add(a, b)) => m + n;

            eval(a) => n
            --------------------------- twice
            eval(Twice(a)) => double(n);
        }
    }
}

sos_core::language! {
    mod changed extends elsewhere::base;

    drop Expr::Old, eval::old;

    sort Expr += {
        Var(x: Name) = "{x}",
        #[left(1)] Add(a: Expr, b: Expr) = "{a} plus {b}",
    }

    fn size += { size(Var(_)) = 10; }

    judgment eval(#[implicit] env: Map<Name, Int>, e: Expr) -> Int += {
        ---------------------- var
        eval(Var(x)) => env[x];
    }
}

sos_core::language! {
    mod again extends self::changed;

    judgment eval += {
        ------------------ num
        eval(Num(n)) => -n;
    }
}

#[test]
fn inherited_rules_and_functions_see_new_constructors() {
    let e: Term<changed::Expr> = parse("twice (old plus 1)");
    assert_eq!(all(changed::eval([("old", 4)], &e)), ["10"]);
    assert_eq!(all(changed::size(&e)), ["13"]);
    assert!("1 + 1".parse::<Term<changed::Expr>>().is_err());
}

#[test]
fn a_rule_is_replaced_by_name_and_the_base_is_untouched() {
    assert_eq!(all(again::eval([("x", 4)], parse::<Term<again::Expr>>("twice (x plus 1)"))), ["6"]);
    assert_eq!(all(elsewhere::base::eval(parse::<Term<elsewhere::base::Expr>>("twice (old + 1)"))), ["2"]);
}
