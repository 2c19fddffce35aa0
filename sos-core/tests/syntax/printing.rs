//! The text and tokens of terms and rules.

use crate::grammars::*;
use crate::read;
use functions::Expr;
use sos_core::syntax::{Printer, TokenKind};
use sos_core::{Int, Language, Value};
use std::fmt::{self, Write};

#[test]
fn these_texts_print_as_they_are() {
    let cases: [(&Language, &str, &[&str]); 6] = [
        (&commands::LANGUAGE, "Aexp", &["-1", "- 1", "--1", "-x", "1 - -1", "a - (b - c)", "(-x).f"]),
        (&functions::LANGUAGE, "Expr", &["f (-1)", "f (-x)", "a-1", "a- -1", r"(\x. x) \y. y", "Expr::Tuple([1])"]),
        (&functions::LANGUAGE, "Ty", &["('a -> 'z) -> 'a1 -> nat"]),
        (&functions::LANGUAGE, "E", &[r"(\x. x) ([] y)"]),
        (&data::LANGUAGE, "Datum", &[r#"Plain(1, true, "a\n", x, None)"#, "maps {x -> Nothing} {1 -> 2}", "row end"]),
        (&data::LANGUAGE, "Datum", &["dots . . .!", "dots : :.!", "row 1 (-2) end", "lists [Some(Nothing)] {1, 2}"]),
    ];
    for (language, sort, texts) in cases {
        texts.iter().for_each(|text| assert_eq!(read(language, sort, text).unwrap().to_string(), *text));
    }
}

fn tokens(printer: Printer<'_>) -> Vec<(TokenKind, String)> {
    let mut tokens = Vec::new();
    let pushed = printer.tokens(|token| {
        tokens.push((token.kind, token.text.to_owned()));
        Ok::<(), ()>(())
    });
    pushed.map(|()| tokens).unwrap()
}

#[test]
fn tokens_have_kinds() {
    use TokenKind::*;
    let term = read(&functions::LANGUAGE, "Expr", "while !x do 1").unwrap();
    let kinds: Vec<TokenKind> = tokens(Printer::data(&term)).into_iter().map(|(kind, _)| kind).collect();
    assert_eq!(kinds, [Keyword, Blank, Symbol, Name, Blank, Keyword, Blank, Number]);
}

#[test]
fn a_path_marks_a_subterm() {
    let term = read(&functions::LANGUAGE, "Expr", "f (a - b) (1, 2)").unwrap();
    let marked = |path: &[usize]| -> String {
        let show = |(kind, text): (TokenKind, String)| if text.is_empty() { format!("<{kind:?}>") } else { text };
        let text: String = tokens(Printer::data(&term).marking(path)).into_iter().map(show).collect();
        text.replace("<MarkStart>", "«").replace("<MarkEnd>", "»")
    };
    assert_eq!(marked(&[]), "«f (a-b) (1, 2)»");
    assert_eq!(marked(&[0, 1]), "f «(a-b)» (1, 2)");
    assert_eq!(marked(&[1, 0]), "f (a-b) («1, 2»)");
    assert_eq!(marked(&[1, 0, 1]), "f (a-b) (1, «2»)");
    assert_eq!(marked(&[7]), "f (a-b) (1, 2)");
}

#[test]
fn printing_stops_when_the_writer_fails() {
    struct Full(usize);
    impl Write for Full {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
            Ok(())
        }
    }
    let huge = (0..200).fold(Expr::var("x"), |term, _| Expr::app(term.clone(), term));
    assert!(write!(Full(1000), "{huge}").is_err());
    assert_eq!(Printer::data(&huge).clipped(9), "x x (x x)...");
}

#[test]
fn rules_print_in_the_notation_of_their_language() {
    let rules = functions::LANGUAGE.judgment("eval").unwrap().rules;
    let lines = |index: usize| {
        let (rule, premises) = (rules[index], rules[index].premises.iter().map(Printer::premise));
        let printers = premises.chain(Printer::side_conditions(rule)).chain([Printer::conclusion(rule)]);
        printers.map(|printer| printer.to_string()).collect::<Vec<_>>()
    };
    assert_eq!(lines(0), ["v ∈ Val", "⟨v, _⟩ ⇓ v"]);
    assert_eq!(lines(1), [r"⟨f, s⟩ ⇓ \x. e", "⟨a, s⟩ ⇓ v", "⟨e[v/x], s[x ↦ 0]⟩ ⇓ w", "⟨f a, s⟩ ⇓ w"]);
    assert_eq!(lines(2)[2..], ["n ≠ 0 ∧ ¬(m < n)", "⟨a-b, s⟩ ⇓ ⟦m - (n - s(x0()))⟧"]);

    let values = [("f", read(&functions::LANGUAGE, "Expr", r"\x. x").unwrap()), ("w", Value::new(Int::new(1)))];
    assert_eq!(Printer::conclusion(rules[1]).with_values(&values).to_string(), r"⟨(\x. x) a, s⟩ ⇓ 1");
}

#[test]
fn a_wildcard_alone_in_a_notation_shows_its_type() {
    let alternatives = functions::LANGUAGE.subsets[0].alternatives;
    assert_eq!(alternatives.iter().map(ToString::to_string).collect::<Vec<_>>(), ["Int", r"\_. _"]);
}

#[test]
fn productions_name_their_fields() {
    let constructors = processes::LANGUAGE.sort("Process").unwrap().constructors;
    let productions: Vec<String> = constructors.iter().map(|one| Printer::production(one).to_string()).collect();
    assert_eq!(productions, ["0", "k(xs, …)", "a.p", "c?x.p", "p + q", "ps | …", r"p \ {cs, …}"]);
}
