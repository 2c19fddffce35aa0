//! What is said of texts that do not read.

use crate::grammars::*;
use crate::read;
use sos_core::Language;
use sos_core::syntax::{Reader, SyntaxError, SyntaxErrorKind};

fn headline(error: SyntaxError) -> String {
    format!("{}:{}: {}", error.line(), error.column(), error.message())
}

#[track_caller]
fn check(language: &'static Language, sort: &str, cases: &[(&str, &str)]) {
    for (text, start) in cases {
        let found = headline(read(language, sort, text).expect_err(text));
        assert!(found.starts_with(start), "{text}\n{found}");
    }
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let error = read(&commands::LANGUAGE, "Cmd", "x := 1;\r\n\t変数 := * 2\r\nskip").unwrap_err();
    let expected = "2:8: found `*`, but expected a name, an integer, `(` or `-`\n 2 |  変数 := * 2\n   |          ^";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn what_was_found_and_expected() {
    let cases = [
        ("x = 1", "1:3: found `=`, but expected `:=` or `.`"),
        ("x := true", "1:6: found the reserved word `true`"),
        ("x := 1 – 2", "1:8: found `–` (U+2013)"),
        ("x := \u{1b}[2J", "1:6: found the control character U+001B"),
        ("skip;\rskip;\r)", "3:1: found `)`"),
        ("x := (1 // open\n\n", "1:8: the input ends here"),
        ("skip /* open", "1:6: this comment is never closed"),
        (" // nothing\n", "1:1: the input is empty"),
        ("while true do skip od; x := *", "1:29: found `*`"),
    ];
    check(&commands::LANGUAGE, "Cmd", &cases);
    check(&functions::LANGUAGE, "Expr", &[("a < b < c", "1:7: found `<`")]);
    check(&lisp::LANGUAGE, "Sexp", &[("(\"a)", "1:2: this string is never"), (r#""\q""#, "1:2: unknown escape")]);
    check(&data::LANGUAGE, "Datum", &[("maps {} {1 -> 1, 1 -> 2}", "1:9: the key `1` is given twice")]);
}

#[test]
fn a_huge_line_is_clipped_and_control_characters_are_not_echoed() {
    let text = format!("x := {0}\u{1b} {0}1", "1 + ".repeat(5000));
    let error = read(&commands::LANGUAGE, "Cmd", &text).unwrap_err();
    assert_eq!(error.column(), 20_006);
    assert!(error.to_string().len() < 400 && !error.to_string().contains('\u{1b}'), "{error}");
}

#[test]
fn ambiguous_input_shows_its_readings() {
    let chained = "1:6: this is ambiguous: it reads as `(1 ~ 2) ~ 3` and as `1 ~ (2 ~ 3)`";
    check(&operators::LANGUAGE, "Expr", &[("0 + (1 ~ 2 ~ 3)", chained)]);
    check(&hopeless::LANGUAGE, "Either", &[("1", "1:1: this is ambiguous: it reads as `")]);
    let message = headline(read(&hopeless::LANGUAGE, "Either", "1").unwrap_err());
    assert!(message.contains("`L(Left(1))`") && message.contains("`R(Right(1))`"), "{message}");
    check(&hopeless::LANGUAGE, "Ping", &[("0", "1:1: this is ambiguous")]);
    check(&hopeless::LANGUAGE, "Many", &[("1 1", "1:")]);
}

#[test]
fn too_many_readings_reach_a_limit() {
    let error = read(&operators::LANGUAGE, "Expr", &format!("0{}", " ~ 1".repeat(5000))).unwrap_err();
    assert_eq!(error.kind(), SyntaxErrorKind::Limit);
    assert!(error.message().contains("it reads as"), "{error}");
}

#[test]
fn names_must_be_defined_once_or_bound() {
    let cases = [
        ("A = a.A;\nA = 0; A", "2:1: `A` is defined twice"),
        ("A = a.Missing; A", "1:7: `Missing` is not defined"),
        ("A(x) = 0; c?x.A(x) + A(x)", "1:24: `x` is free: nothing binds it"),
        ("A(x) = A(x, y); 0", "1:13: `y` is free: nothing binds it"),
    ];
    for (text, expected) in cases {
        assert_eq!(headline(processes::LANGUAGE.parse(text).unwrap_err()), expected);
    }
    let reader = || Reader::new(&processes::LANGUAGE);
    assert_eq!(headline(reader().definitions("\n\nA = B;").unwrap_err()), "3:5: `B` is not defined");
    assert_eq!(reader().definitions("A = 0;").unwrap().program("A = 0; A").unwrap_err().kind(), SyntaxErrorKind::Name);
    assert!(Reader::new(&commands::LANGUAGE).definitions("").unwrap_err().message().contains("no definitions"));
}
