//! What is wrong with a definition is said at its place, all at once.

use crate::{SUMS, refused};

#[test]
fn every_mistake_is_shown_with_its_line_and_a_caret() {
    let error = refused(&SUMS.replace("eval(Num(n))", "eval(Nun(n))").replace("m + n", "m + k"));
    let places: Vec<_> = error.mistakes().iter().map(|mistake| (mistake.line(), mistake.column())).collect();
    assert_eq!(places, [(11, 10), (15, 28)]);
    let shown = error.to_string();
    assert!(shown.contains("did you mean `Num`?"), "{shown}");
    assert!(shown.contains("11 |     eval(Nun(n)) => n;\n   |          ^^^"), "{shown}");
}

#[test]
fn rust_is_refused_at_its_line() {
    for code in ["gcd(m, n)", "m.pow(2)", "rust { m }", "dbg!(m)", "std::cmp::max(m, n)", "match m { _ => n }"] {
        let error = refused(&SUMS.replace("m + n", code));
        let [mistake] = error.mistakes() else { panic!("{error}") };
        assert_eq!(mistake.line(), 15, "{error}");
        assert!(mistake.message().contains("language_file!"), "{error}");
    }
    for item in ["rust { fn f() {} }", "sort Letter { Is(c: char) }", "type Cell = std::rc::Rc<Int>;"] {
        let error = refused(&format!("mod m;\n{item}"));
        assert!(error.mistakes()[0].line() == 2 && error.to_string().contains("language_file!"), "{error}");
    }
}

/// No rustc stands behind the loader, so it must find every clash of types itself.
#[test]
fn an_ill_typed_value_is_refused() {
    let values = [
        "true",
        "\"n\"",
        "a",
        "(m, n)",
        "[m]",
        "{}",
        "None",
        "-a",
        "!m",
        "m + a",
        "m && n",
        "a < b",
        "m == a",
        "m[n]",
        "a[m]",
        "m.len()",
        "[m][a]",
        "{m -> n}[a]",
        "[m, a].len()",
        "if m { m } else { n }",
        "if true { m } else { a }",
        "[m].concat([a]).len()",
        "{m}.with(a).len()",
        "m.min(a)",
        "[x for x in m].len()",
        "a[m / n]",
        "Num(a)",
        "if a < b { m } else { n }",
        "if m in a { m } else { n }",
        "if a in [m] { m } else { n }",
        "[m].to_map().len()",
        "[m].flatten().len()",
        "{m -> n}[m -> a].len()",
        "{m -> n}.restrict({a}).len()",
        "if \"a\" - \"b\" == \"\" { m } else { n }",
    ];
    for value in values {
        let text = SUMS.replace("m + n", value);
        let Err(error) = crate::loader().text(&text) else { panic!("`{value}` is taken for an integer") };
        assert_eq!(error.mistakes().first().map(|mistake| mistake.line()), Some(15), "{value}: {error}");
    }
}

#[test]
fn text_that_is_no_definition_gets_a_place() {
    let cases = [
        ("", 1, "mod"),
        ("mod m;\nsort A { B(", 2, "not closed"),
        ("mod m;\n\nsort A { B = \"b }", 3, "string is not closed"),
        ("mod m;\n/* sort", 2, "comment is not closed"),
        ("mod m;\nsort A { B }}", 2, "does not close"),
        ("mod m;\nsort A → B", 2, "`→` cannot stand here"),
        ("mod m extends imq;", 1, "did you mean `imp`"),
    ];
    for (text, line, message) in cases {
        let error = refused(text);
        assert!(error.mistakes()[0].line() == line && error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_slip_gets_one_message_that_names_it() {
    let cases = [("f(xs) = xs.lens();", "did you mean `len`"), ("f(xs) = if true { 1 };", "else")];
    for (equation, message) in cases {
        let error = refused(&format!("mod m; fn f(xs: List<Int>) -> Int {{ {equation} }}"));
        assert!(matches!(error.mistakes(), [only] if only.message().contains(message)), "{error}");
    }
}

#[test]
fn an_extension_that_breaks_its_base_is_told_in_its_own_text() {
    let error = refused("mod m extends imp; drop Cmd::Skip;");
    assert!(error.mistakes()[0].message().starts_with("some inherited items"), "{error}");
}

#[test]
fn a_text_is_a_name_where_it_renames() {
    let renaming = crate::loaded(
        r#"mod m; sort E { V(x: Name) = "{x}" } fn f(e: E) -> E { f(e) = e["z" / "y"]; }
        semantics big(e: E) { run f(e); final v => { value: v }; }"#,
    );
    assert_eq!(crate::run(renaming, "y").unwrap(), "z");
}

#[test]
fn a_convention_that_is_misused_is_explained_at_its_place() {
    let cases = [
        ("judgment j(a: E, b: E) { j(a, c), j(c, b) --- trans\n j(a, b); }", "c", "Write `?c` to have `j` find it"),
        ("judgment j(e: E) { for K in [(A), (B)] { --- k\n j(K(_)); } }", "(A)", "write `for K in [A, B]`"),
        ("judgment j(e: E) -> Int { --- k\n j(A(n) | C) => n; }", "C) =>", "this lacks `n`"),
        (
            "judgment j(n: Int) -> List<E> { --- k\n j(n) => [A(n)...]; }",
            "A(n)",
            "needs a metavariable that holds a list",
        ),
        ("judgment j(e: E) { --- k\n j({a, ..b}); }", "{a,", "only a set, a bag or a `Map`"),
        ("judgment j(e: Set<E>) { --- k\n j({..a, ..b}); }", "{..a", "at most one `..rest`"),
        ("judgment j(e: E) { n := 1 --- k\n j(e); }", "n :=", "`n` is none"),
        ("judgment j(e: E, #[threaded] n: Int) { --- k\n j(A(n)); }", "n));", "a pattern cannot bind it"),
        ("judgment j(e: E, #[threaded] n: Int) { n := true --- k\n j(e); }", "true", "expected `Int`"),
        ("judgment j(#[threaded] n: Int) {} judgment k(n: Int) { j() --- k\n k(n); }", "j() -", "thread it in `k` too"),
        ("fn f(#[threaded] n: Int) -> Int { f(n) = n; }", "n: Int", "a function changes no state"),
        ("sort L { I(#[input] n: Int), J(#[input] x: Name) }", "x:", "all have one type"),
        ("sort L { I(#[bound] n: Int) }", "n:", "a `#[bound]` field is a name"),
        (
            "context K of E { D(K, _) } fn f(k: K) -> Int { f(D(_, K)) = 0; f(_) = 1; }",
            "D(_, K)",
            "none of the alternatives",
        ),
    ];
    for (items, place, message) in cases {
        let text = format!("mod m; sort E {{ A(n: Int), B(n: Int), C, D(a: E, b: E) }}\n{items}");
        let error = refused(&text);
        let first = &error.mistakes()[0];
        let line = text.lines().nth(first.line() - 1).unwrap();
        assert!(line[first.column() - 1..].starts_with(place) && first.message().contains(message), "{error}");
    }
}
