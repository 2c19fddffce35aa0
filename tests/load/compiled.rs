//! A file means the same whether it is compiled or loaded.

use crate::{loader, run};
use sos::Language;

sos::language_file!("files/sums.sos");
sos::language_file!("files/helpers.sos");
sos::language_file!("files/products.sos");
sos::language_file!("files/halves.sos");
sos::language_file!("../../examples/repeat.sos");

sos::language! {
    mod negatives extends products;

    sort Expr += { Neg(a: Expr) = "neg({a})" }

    judgment eval += {
        eval(a) => n
        ------------------ neg
        eval(Neg(a)) => -n;
    }
}

#[test]
fn a_compiled_file_gives_the_result_of_the_loaded_one() {
    let cases: [(&'static Language, &str, &str, &str); 3] = [
        (&sums::LANGUAGE, "tests/load/files/sums.sos", "1 + 2", "3"),
        (&products::LANGUAGE, "tests/load/files/products.sos", "1 + 2 * 3", "7"),
        (&repeat::LANGUAGE, "examples/repeat.sos", "repeat x := x + 2 until x > 4", "{x -> 6}"),
    ];
    for (compiled, path, program, result) in cases {
        assert_eq!(run(compiled, program).unwrap(), result);
        assert_eq!(run(loader().file(path).unwrap(), program).unwrap(), result);
    }
}

#[test]
fn a_compiled_file_has_rust_types() {
    use products::Expr;
    assert_eq!(products::eval(Expr::mul(Expr::num(6), Expr::num(7))).result().unwrap(), 42);
}

#[test]
fn only_a_compiled_file_can_hold_rust() {
    assert_eq!(run(&halves::LANGUAGE, "half(3 * 4)").unwrap(), "6");
    let error = loader().file("tests/load/files/halves.sos").unwrap_err();
    assert!(error.mistakes().iter().all(|mistake| mistake.message().contains("language_file!")), "{error}");
}

#[test]
fn a_compiled_file_is_a_base_for_the_macro_and_for_the_loader() {
    assert_eq!(run(&negatives::LANGUAGE, "neg(2 * 3) + 1").unwrap(), "-5");
    let text = r#"mod units extends negatives; sort Expr += { One = "one" => Num(1) }"#;
    let units = loader().bases([&negatives::LANGUAGE]).text(text).unwrap();
    assert_eq!(run(units, "neg(one) * 2").unwrap(), "-2");
}

/// The compiler's tokens can hold invisible brackets, which the kept text must spell out.
#[test]
fn a_language_made_by_a_macro_keeps_its_meaning_as_a_base() {
    macro_rules! scaled {
        ($factor:expr) => {
            sos::language! {
                mod scaled;
                sort Expr { Num(n: Int) = "{n}" }
                fn eval(e: Expr) -> Int { eval(Num(n)) = n * $factor; }
                semantics big(e: Expr) { run eval(e); final n => { value: n }; }
            }
        };
    }
    scaled!(1 + 2);
    let again = loader().bases([&scaled::LANGUAGE]).text("mod again extends scaled;").unwrap();
    assert_eq!([run(&scaled::LANGUAGE, "5").unwrap(), run(again, "5").unwrap()], ["15", "15"]);
}

#[test]
fn generated_variables_hide_no_rust_function() {
    assert_eq!(helpers::ping(3).result(), Ok(30.into()));
}
