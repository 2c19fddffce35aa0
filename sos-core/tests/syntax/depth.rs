//! Deep and long texts on a small stack. Anything worse than linear would also reach the parser's limit on work.

use crate::grammars::*;
use crate::read;
use sos_core::Language;

const DEPTH: usize = 10_000;

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn nested(before: &str, middle: &str, after: &str) -> String {
    [&before.repeat(DEPTH), middle, &after.repeat(DEPTH)].concat()
}

#[test]
fn deep_terms_read_and_print() {
    let cases: [(&Language, &str, String); 8] = [
        (&commands::LANGUAGE, "Cmd", nested("x := 1; ", "skip", "")),
        (&commands::LANGUAGE, "Aexp", nested("", "0", " + 1")),
        (&commands::LANGUAGE, "Cmd", nested("if true then ", "skip", "")),
        (&commands::LANGUAGE, "Cmd", nested("if true then skip; ", "skip", "")),
        (&commands::LANGUAGE, "Cmd", nested("if true then ", "skip", " else skip")),
        (&functions::LANGUAGE, "Expr", nested(r"\x. ", "x", "")),
        (&functions::LANGUAGE, "E", nested("1 (", "[] 1", ")")),
        (&lisp::LANGUAGE, "Sexp", nested("(", "", ")")),
    ];
    for (language, sort, text) in cases {
        on_a_small_stack(move || assert!(read(language, sort, &text).unwrap().to_string() == text));
    }
}

#[test]
fn deep_brackets_that_may_be_of_several_sorts() {
    on_a_small_stack(|| {
        let phrase = |text: String| read(&commands::LANGUAGE, "Phrase", &text).map(|term| term.to_string());
        assert_eq!(phrase(nested("(", "1", ")")).unwrap(), "1");
        assert_eq!(phrase(nested("(", "1", ")") + " = 2").unwrap(), "1 = 2");
        assert_eq!(phrase(nested("(", "1", "")).unwrap_err().column(), DEPTH + 2);
    });
}

#[test]
fn a_free_name_is_found_at_any_depth() {
    on_a_small_stack(|| {
        let error = processes::LANGUAGE.parse(&format!("K = 0;\n{}", nested("c?x.", "K(y)", ""))).unwrap_err();
        assert_eq!((error.line(), error.column()), (2, 4 * DEPTH + 3));
    });
}
