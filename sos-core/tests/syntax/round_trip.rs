//! Properties over random terms and damaged texts.

use crate::random::Random;
use crate::{grammars, structure};
use sos_core::description::Type;
use sos_core::syntax::Reader;
use sos_core::{Language, Value};

fn for_random_terms(count: usize, mut check: impl FnMut(&'static Language, Type, Value, &mut Random)) {
    for language in grammars::ALL {
        let mut random = Random { language, state: 1 };
        for &sort in language.sorts {
            let terms: Vec<Value> = (0..count).filter_map(|n| random.value(Type::Sort(sort), 2 + n % 4)).collect();
            assert!(terms.len() > count / 4, "few terms of {sort:?}");
            terms.into_iter().for_each(|term| check(language, Type::Sort(sort), term, &mut random));
        }
    }
}

#[test]
fn a_printed_term_reads_back() {
    for_random_terms(300, |language, ty, term, _| {
        let text = term.to_string();
        match Reader::new(language).phrase(ty, &text) {
            Ok(again) => assert!(again == term, "{text}\n{}\n{}", structure(&term), structure(&again)),
            Err(error) => panic!("{text}\n{}\n{error}", structure(&term)),
        }
    });
}

#[test]
fn no_printed_brackets_can_be_left_out() {
    for_random_terms(60, |language, ty, term, _| {
        let (text, mut opened) = (term.to_string(), Vec::new());
        for (at, bracket) in text.match_indices(['(', ')']).filter(|_| text.len() < 200) {
            if bracket == "(" {
                opened.push(at);
                continue;
            }
            let open = opened.pop().expect("brackets are balanced");
            let inside = &text[open + 1..at];
            // A negative literal after an operand is bracketed even where no subtraction could be meant.
            if inside.parse::<i64>().is_err() {
                let shorter = format!("{} {inside} {}", &text[..open], &text[at + 1..]);
                assert!(Reader::new(language).phrase(ty, &shorter).ok() != Some(term.clone()), "{text}\n{shorter}");
            }
        }
    });
}

#[test]
fn a_damaged_text_is_an_error_or_a_term_that_reads_back() {
    let strays = ["(", ")", "-", " ", "\"", "'", "$", "\\", "λ", "\r", "\u{feff}", "\u{1a}", "/*", ";", "0", "[]", "é"];
    for_random_terms(100, |language, ty, term, random| {
        let mut pieces: Vec<String> = term.to_string().chars().map(String::from).collect();
        pieces.push(String::new());
        let (from, to) = (random.below(pieces.len()), random.below(pieces.len()));
        pieces[to] = [String::new(), pieces[from].clone(), random.pick(&strays).to_owned()][random.below(3)].clone();
        let (text, reader) = (pieces.concat(), Reader::new(language));
        match reader.phrase(ty, &text) {
            Ok(term) => assert_eq!(reader.phrase(ty, &term.to_string()), Ok(term), "{text}"),
            Err(error) => assert!(error.to_string().starts_with(&format!("{}:{}: ", error.line(), error.column()))),
        }
    });
}
