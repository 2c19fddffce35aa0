//! The words of notations, where names may hold marks.

use crate::{read, structure};

sos_core::language! {
    mod scheme;

    #[extra("!-?")] names Name;
    syntax { spelling "quit" | "quit!"; }

    sort E {
        Var(x: Name) = "{x}",
        Set(x: Name, e: E) = "(set! {x} {e})",
        Capture(e: E) = "(call-with-cc {e})",
        Null(e: E) = "(null? {e})",
        App(es: List<E>) = "({es+ })",
        False = "#f",
        Quit = "quit",
    }
}

#[test]
fn a_word_is_read_as_a_name_would_be() {
    for (text, tree) in [
        ("(set! x y)", "Set(x Var(y))"),
        ("(call-with-cc k)", "Capture(Var(k))"),
        ("(null? #f)", "Null(False)"),
        ("(f set call with cc null)", "App([Var(f) Var(set) Var(call) Var(with) Var(cc) Var(null)])"),
        ("(set x y)", "App([Var(set) Var(x) Var(y)])"),
        ("(set!! call-with)", "App([Var(set!!) Var(call-with)])"),
        ("(quit!now quit)", "App([Var(quit!now) Quit])"),
    ] {
        let term = read(&scheme::LANGUAGE, "E", text).unwrap();
        assert_eq!((structure(&term).as_str(), term.to_string().as_str()), (tree, text));
    }
    assert_eq!(read(&scheme::LANGUAGE, "E", "(set ! x y)").unwrap().to_string(), "(set! x y)");
    assert!(read(&scheme::LANGUAGE, "E", "(set! x)").is_err() && read(&scheme::LANGUAGE, "E", "(f set!)").is_err());
}
