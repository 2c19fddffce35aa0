//! Programs as people write them, and what is said of those that mislead.

use crate::{assert_has, json, scratch, sos};

#[test]
fn lambda_terms_as_they_are_commonly_written() {
    for (text, value) in [
        (r"(\f x -> f (f x)) g a", "g (g a)"),
        ("(fun x => lambda y. x) a b", "a"),
        (r"(λf\x\y.f y x) g a b", "g b a"),
        (r"2 = \f x. f (f x); 2nd := \a b. b; 2nd z (2 g a);", "g (g a)"),
        ("# truth\nyes = \\a.\\b.a\nno = \\a.\n  \\b.b  # other\n\nflip = \\p.p\n    no yes\nflip yes u v\n", "v"),
        ("k = \\x.\\y.\nx\n;\ntwice = \\f. f\nf;\nk a b", "a"),
        ("first = second a\nsecond = \\x. x\nfirst", "a"),
        (r"n = a; n = n n; \n. n", r"\n. n"),
        (r"n = a; n = n n; \a. n", r"\a1. a a"),
        ("fun lambda", "fun lambda"),
    ] {
        assert_eq!(sos("run lambda", &[text]).out, format!("{value}\n"), "{text}");
    }
    assert_has(&sos("run lambda", &["a = f b\nb = g a\na"]).err, &["1:1: `a` is defined in terms of itself"]);
}

#[test]
fn definitions_come_from_a_file_of_their_own() {
    let file = scratch("abbreviations").join("church.lambda");
    std::fs::write(&file, "zero = \\f x. x\nsucc = \\n f x. f (n f x)\none = succ zero\nloop = (\\x. x x) (\\x. x x)")
        .unwrap();
    let defs = format!("run lambda --read-back --defs {}", file.display());
    assert_eq!(sos(&defs, &[r"\s z. s z"]).out, "\\s. \\z. s z\n= 1\n= one\n");
    assert_eq!(json(&defs, &["succ one"], 0)["results"][0]["read_back"], serde_json::json!(["2"]));
    assert_eq!(sos(&defs, &[r"\x x. x x"]).out.lines().count(), 1);

    assert_has(&sos(&format!("run lambda {}", file.display()), &[]).err, &["only definitions", "--defs"]);
    assert_has(&sos("explore ccs", &["A = a.A;"]).err, &["only definitions", "--defs"]);
}

#[test]
fn likely_slips_get_a_warning_and_the_same_answer() {
    let warning = |words, text| {
        let answer = sos(words, &[text]);
        assert_eq!(answer.code, 0, "{answer:?}");
        answer.err
    };
    assert_has(&warning("run lambda", "λf.λx.f(fx)"), &["warning: <text>:1:9: `fx` is one name", "`f x`"]);
    assert_has(&warning("run lambda --format json", "λxy.x"), &["`xy` binds one name", "`x y`"]);
    assert_has(
        &warning("explore ccs", r"(go!.0 | go?.0) \ {go}"),
        &["1:20: `go` occurs nowhere else", "`go!` and `go?`"],
    );
    assert_has(&warning("explore lcp", "new c. d!1.0"), &["`c` occurs nowhere else"]);
    assert_eq!(warning("run lambda", r"fx = a; \f x. f fx y"), "");
    assert_eq!(warning("explore ccs", r"A = go.0; set L = {go}; (A[b/go]) \ L \ {b}"), "");
}

#[test]
fn extensions_of_imp_keep_its_closed_dialect() {
    for language in ["while", "proc-dynamic", "proc-mixed", "proc-static", "heap"] {
        let text = "while x < 3 do x := x + 1; y := y + x od; if y = 6 then z := 1 else skip fi";
        assert_eq!(sos(&format!("run {language}"), &[text]).out, "x = 3\ny = 6\nz = 1\n");
    }
    assert_eq!(sos("run while", &["for i := 1 to 3 do y := y + i; z := y od"]).out, "i = 3\ny = 6\nz = 6\n");
}

#[test]
fn relabelling_to_tau_hides_an_action() {
    assert_eq!(sos("bisim ccs --kind strong", &["(a.'a.b.0)[tau/a]", "tau.tau.b.0"]).code, 0);
    assert_eq!(sos("parse ccs", &["(a.0)[τ/a]"]).out, "(a.0)[tau/a]\n");
}

#[test]
fn an_unknown_word_is_blamed_and_each_operator_is_listed_once() {
    assert_has(&sos("run imp", &["x := 5; print x"]).err, &["1:9: `print` is no keyword"]);
    assert_has(&sos("run imp", &["whlie x < 3 do skip"]).err, &["1:1: `whlie`", "did you mean `while`?"]);
    assert_has(&sos("run imp", &["total := 5; total 3"]).err, &["found `3`"]);
    assert_has(&sos("run imp", &["if x 3"]).err, &["`+`, `=`, `!=`, `<`, `<=`, `>` or `>=`\n"]);
}

#[test]
fn the_extension_of_a_program_names_its_language() {
    let folder = crate::scratch("extensions");
    std::fs::write(folder.join("mine.sos"), "mod mine extends imp;").unwrap();
    for (name, code) in [("a.imp", 0), ("B.IMP", 0), ("c.mine", 0), ("d.txt", 2)] {
        std::fs::write(folder.join(name), "x := 1").unwrap();
        let answer = crate::answer(crate::command("run", &[]).arg(folder.join(name)), "");
        assert_eq!((answer.code, answer.out == "x = 1\n"), (code, code == 0), "{name}: {answer:?}");
    }
}
