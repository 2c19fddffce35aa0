//! Notations that speak of the ends of lines.

use crate::{read, structure};

sos_core::language! {
    mod shell;

    syntax { comment "#"; trailing "{$}" before "end"; }

    sort Script { Lines(cs: List<Command>) = "{cs+{$}}" }
    sort Command {
        Run(xs: List<Name>) = "{xs+ }",
        Repeat(n: Int, s: Script) = "repeat {n}{$}{s} end",
    }
}

#[test]
fn a_line_end_counts_unless_the_next_line_is_indented_and_goes_on() {
    for (text, tree) in [
        ("a b\nc", "Lines([Run([a b]) Run([c])])"),
        ("\n\na # one\r\n\r\n# two\nb\n", "Lines([Run([a]) Run([b])])"),
        ("  a\n    b\n  c", "Lines([Run([a b]) Run([c])])"),
        ("repeat 2\n  a\n  b\nend\nc", "Lines([Repeat(2 Lines([Run([a]) Run([b])])) Run([c])])"),
    ] {
        let term = read(&shell::LANGUAGE, "Script", text).unwrap();
        assert_eq!(structure(&term), tree);
        assert_eq!(read(&shell::LANGUAGE, "Script", &term.to_string()).unwrap(), term);
    }
    let error = read(&shell::LANGUAGE, "Script", "repeat 2 a end").unwrap_err();
    assert_eq!(error.message(), "found `a`, but expected the end of the line");
}
