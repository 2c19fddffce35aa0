//! What texts are read as.

use crate::grammars::*;
use crate::{read, sort, structure};
use sos_core::syntax::Reader;
use sos_core::{Language, Term};

#[track_caller]
fn check(language: &'static Language, sort: &str, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let term = read(language, sort, text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(structure(&term), *expected, "{text}");
    }
}

#[test]
fn precedence_and_grouping() {
    let cases = [
        ("1 + 2 * 3 - 4", "Sub(Add(Num(1) Mul(Num(2) Num(3))) Num(4))"),
        ("-x.f * (y)", "Mul(Neg(Field(Var(x) f)) Var(y))"),
    ];
    check(&commands::LANGUAGE, "Aexp", &cases);
    let cases = [
        ("while true do skip; skip", "Seq(While(True Skip) Skip)"),
        ("repeat skip until true or true or skip", "Choice(Repeat(Skip Or(True True)) Skip)"),
        ("(x).f.g := 1", "Put(Field(Var(x) f) g Num(1))"),
    ];
    check(&commands::LANGUAGE, "Cmd", &cases);
}

#[test]
fn a_sign_joins_a_literal_only_where_no_operand_precedes_it() {
    let cases = [
        ("-1", "Num(-1)"),
        ("−1", "Num(-1)"),
        ("- 1", "Neg(Num(1))"),
        ("-(1)", "Neg(Num(1))"),
        ("--1", "Neg(Num(-1))"),
        ("n-1", "Sub(Var(n) Num(1))"),
        ("(n) -1", "Sub(Var(n) Num(1))"),
        ("1 - -09", "Sub(Num(1) Num(-9))"),
    ];
    check(&commands::LANGUAGE, "Aexp", &cases);
    let cases = [("f -1", "Sub(Var(f) Num(1))"), ("f -x", "Sub(Var(f) Var(x))"), ("f (-1)", "App(Var(f) Num(-1))")];
    check(&functions::LANGUAGE, "Expr", &cases);
}

#[test]
fn else_belongs_to_the_nearest_if() {
    let cases = [
        ("if true then if true then skip else skip", "When(True If(True Skip Skip))"),
        ("if true then if true then skip; skip else skip", "When(True If(True Seq(Skip Skip) Skip))"),
        ("if true then skip; if true then skip else skip", "Seq(When(True Skip) If(True Skip Skip))"),
        ("if true then (if true then skip) else skip", "If(True When(True Skip) Skip)"),
    ];
    check(&commands::LANGUAGE, "Cmd", &cases);
    let nested = "Case(Var(x) [Arm(0 Case(Var(y) [Arm(1 Var(a)) Arm(2 Var(b))]))])";
    check(&functions::LANGUAGE, "Expr", &[("case x of 0 => case y of 1 => a | 2 => b", nested)]);
}

#[test]
fn a_prefix_form_may_be_a_last_operand_and_takes_all_it_can() {
    let cases = [
        (r"f \x. x y", "App(Var(f) Lam(x App(Var(x) Var(y))))"),
        ("1 - while a do b - c; d", "Seq(Sub(Num(1) While(Var(a) Sub(Var(b) Var(c)))) Var(d))"),
        ("while b do λx. c; d", "While(Var(b) Lam(x Seq(Var(c) Var(d))))"),
    ];
    check(&functions::LANGUAGE, "Expr", &cases);
    check(&tangled::LANGUAGE, "Expr", &[("fun x -> unit + unit", "Val(Fun(x Add(Val(Unit) Val(Unit))))")]);
}

#[test]
fn the_innermost_phrase_takes_a_form_that_starts_with_it_by_way_of_another_sort() {
    let cases = [("unit + unit.f", "Add(Val(Unit) Load(Dot(Val(Unit) f)))"), ("yield unit", "Yield(Val(Unit))")];
    check(&tangled::LANGUAGE, "Expr", &cases);
}

#[test]
fn derived_forms_expand_and_equal_readings_are_one() {
    let cases = [
        (r"\x. x", "Lam(x Var(x))"),
        (r"\x y. x", "Lam(x Lam(y Var(x)))"),
        ("let x = 1 in x", "App(Lam(x Var(x)) Num(1))"),
    ];
    check(&functions::LANGUAGE, "Expr", &cases);
    check(&commands::LANGUAGE, "Phrase", &[("((1))", "A(Num(1))"), ("((1) = 1)", "B(Eq(Num(1) Num(1)))")]);
}

#[test]
fn an_operator_gives_its_precedence_to_the_notation() {
    let cases = [
        ("1 - 2 * 3", "Bin(Num(1) Minus Bin(Num(2) Times Num(3)))"),
        ("1 ^ 2 ^ -3", "Bin(Num(1) Power Bin(Num(2) Power Num(-3)))"),
        ("1! -2", "Bin(Fact(Num(1)) Minus Num(2))"),
        ("var x = 1; 2; 3", "Bind(x Num(1) Then(Num(2) Num(3)))"),
    ];
    check(&operators::LANGUAGE, "Expr", &cases);
}

#[test]
fn lists_that_could_look_like_their_element() {
    let cases = [("(1)", "Num(1)"), ("()", "Tuple([])"), ("Expr::Tuple([1])", "Tuple([Num(1)])")];
    check(&functions::LANGUAGE, "Expr", &cases);
    let cases = [("0", "Nil"), ("0 | 0 | 0", "Par([Nil Nil Nil])"), ("Par", "Call(Par [])")];
    check(&processes::LANGUAGE, "Process", &cases);
    let cases = [("(f)", "Form([Leaf(Symbol(f))])"), ("(- 1 -2)", "Minus(Leaf(Number(1)) Leaf(Number(-2)))")];
    check(&lisp::LANGUAGE, "Sexp", &cases);
}

#[test]
fn comments_spellings_blanks_and_trailing_tokens() {
    let texts = [
        "if not x = 2 * 3 then skip else skip",
        "if ¬x=2·3 then { skip; } else (skip;); // done",
        "\u{feff}if\u{a0}!x\u{200b} = 2×3 /* * / */ then skip;\r\nelse\tskip\n\u{1a}",
        "if not x = 2 * 3 then skip; else skip; fi;",
    ];
    check(&commands::LANGUAGE, "Cmd", &texts.map(|text| (text, "If(Not(Eq(Var(x) Mul(Num(2) Num(3)))) Skip Skip)")));
}

#[test]
fn only_the_words_of_what_is_being_read_are_reserved() {
    let cases = [
        ("halted := iffy", "Assign(halted Var(iffy))"),
        ("end := if'", "Assign(end Var(if'))"),
        ("gro\u{308}ße := x₁", "Assign(gro\u{308}ße Var(x₁))"),
        ("while true do skip; skip od", "While(True Seq(Skip Skip))"),
    ];
    check(&commands::LANGUAGE, "Cmd", &cases);
    check(&commands::LANGUAGE, "Aexp", &[("skip", "Var(skip)")]);
    check(&processes::LANGUAGE, "Process", &[("tau-1.'a#.K' * b.0", "Do(In(tau-1) Do(Out(a#) Call(K' [])))")]);
}

#[test]
fn a_metavariable_is_the_whole_phrase_expected() {
    let check = |language: &'static Language, name, text, expected: &str| {
        let term = Reader::new(language).metavariables(true).phrase(sort(language, name), text).unwrap();
        assert_eq!(structure(&term), expected);
    };
    check(&commands::LANGUAGE, "Cmd", "while $b do $x := $a; ($c')", "Seq(While($b Assign($x $a)) $c')");
    check(&commands::LANGUAGE, "Phrase", "($p)", "$p");
    check(&commands::LANGUAGE, "Phrase", "$a + 1", "A(Add($a Num(1)))");
    check(&functions::LANGUAGE, "Expr", r"\x. $f $a", "Lam(x App($f $a))");
    assert!(read(&commands::LANGUAGE, "Cmd", "$c").is_err());
}

#[test]
fn contexts() {
    let (context, error) = (|text| read(&functions::LANGUAGE, "E", text), "1:1: a context E ");
    assert_eq!(structure(&context("(1, [] x, y)").unwrap()), "InTuple3([Num(1)] InApp1(Hole Var(x)) [Var(y)])");
    assert!(context("[] []").unwrap_err().to_string().starts_with(&format!("{error}has exactly one hole")));
    assert!(context("1 - []").unwrap_err().to_string().starts_with(&format!("{error}cannot have its hole there")));
}

#[test]
fn typed_phrases_come_from_strings() {
    use commands::Aexp;
    assert_eq!("x + 1".parse::<Term<Aexp>>().unwrap(), Aexp::add(Aexp::var("x"), Aexp::num(1)));
}

#[test]
fn a_program_starts_with_its_definitions_and_prints_them() {
    let reader = Reader::new(&processes::LANGUAGE).definitions("B = b.B; * shared").unwrap();
    let program = reader.program("C(x) = c?y.C(y) + A;  A = B;  a?z.C(z)").unwrap();
    assert_eq!(program.to_string(), "A = B;\nB = b.B;\nC(x) = c?y.C(y) + A;\na?z.C(z)");
    assert_eq!(processes::LANGUAGE.parse(&program.to_string()), Ok(program));
    let bare = Reader::new(&processes::LANGUAGE).definitions("").unwrap().program("0").unwrap();
    assert_eq!(bare.definitions.unwrap().to_string(), "{}");
}
