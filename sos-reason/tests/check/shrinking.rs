use crate::languages::{calculus, sums};
use sos_core::{Binding, Term, Value};
use sos_reason::generate::shrink;

fn shrunk_sum(text: &str, keeps: impl Fn(Term<sums::Expr>) -> bool) -> String {
    let start = Value::new(text.parse::<Term<sums::Expr>>().unwrap());
    shrink(&sums::LANGUAGE, vec![start], |values| keeps(values[0].get().unwrap()))[0].to_string()
}

#[test]
fn an_integer_shrinks_to_the_boundary() {
    let is_large = |e| sums::eval(e, sums::Store::new()).result().is_ok_and(|n| n >= 1000);
    assert_eq!(shrunk_sum("(3 + 18446744073709551616) / 2 + 5", is_large), "1000");
}

#[test]
fn only_what_matters_is_left() {
    let is_stuck =
        |e: Term<sums::Expr>| e.all_free_names().is_empty() && sums::eval(e, sums::Store::new()).result().is_err();
    assert_eq!(shrunk_sum("1 + (7 + 2) / (3 / 4) + 9", is_stuck), "0 / 0");
}

#[test]
fn equal_parts_shrink_together() {
    let has_twins = |e: Term<sums::Expr>| matches!(&*e, sums::Expr::Div(a, b) if a == b);
    assert_eq!(shrunk_sum("(5 + x + 9 + 4) / (5 + x + 9 + 4)", has_twins), "0 / 0");
}

#[test]
fn a_binder_goes_with_its_variable() {
    let start = Value::new(r"(\f. \y. f 1 + f 2 + y) (\z. z + 3)".parse::<Term<calculus::Expr>>().unwrap());
    let typing = calculus::LANGUAGE.typing.unwrap();
    let keeps = |values: &[Value]| typing.goal(values.to_vec()).result().is_ok() && values[0].to_string().contains('+');
    assert_eq!(shrink(&calculus::LANGUAGE, vec![start], keeps)[0].to_string(), "0 + 0");
}

#[cfg(feature = "proptest")]
#[test]
fn proptest_generates_and_shrinks() {
    use proptest::test_runner::{TestError, TestRunner};
    let strategy = sos_reason::generate::Generator::new(&calculus::LANGUAGE).closed().strategy::<calculus::Expr>(30);
    let outcome = TestRunner::deterministic().run(&strategy, |phrase| {
        assert!(phrase.all_free_names().is_empty());
        proptest::prop_assert!(!phrase.to_string().contains('+'));
        Ok(())
    });
    let Err(TestError::Fail(_, smallest)) = outcome else { panic!("{outcome:?}") };
    assert_eq!(smallest.to_string(), "0 + 0");
}
