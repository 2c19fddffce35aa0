//! A definition is untrusted, so one that is huge, deep or explosive is refused.

use crate::{SUMS, loaded, refused, run};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

#[track_caller]
fn assert_refused(items: &str, why: &str) {
    let error = refused(&format!("mod m;\n{items}")).to_string();
    assert!(error.contains(why), "{error:.2000}");
}

#[test]
fn too_much_of_anything_is_refused() {
    assert_refused(&"// padding\n".repeat(30_000), "at most 256 KiB");
    assert_refused(&lines(501, |n| format!("sort S{n} {{ C{n} }}")), "at most 500 items");
    assert_refused(&format!("sort S {{ {} }}", lines(501, |n| format!("C{n},"))), "at most 500 constructors");
}

#[test]
fn deep_nesting_is_refused() {
    let deep =
        |open: &str, inside: &str, close: &str| format!("{}{inside}{}", open.repeat(20_000), close.repeat(20_000));
    let values = [
        deep("(", "1", ")"),
        deep("-", "1", ""),
        deep("1 + ", "1", ""),
        deep("", "1", ".abs()"),
        deep("|x| ", "1", ""),
    ];
    for value in values.into_iter().chain([deep("if x {1} else ", "{1}", "")[..200_000].to_owned()]) {
        assert!(!refused(&format!("mod m; fn f(x: Int) -> Int {{ f(x) = {value}; }}")).mistakes().is_empty());
    }
    assert!(!refused(&format!("mod m; type T = {};", deep("List<", "Int", ">"))).mistakes().is_empty());
    let negations = format!("mod m; judgment j() {{ {} --- r j(); }}", deep("not ", "j()", ""));
    assert!(!refused(&negations).mistakes().is_empty());
}

#[test]
fn a_short_text_that_stands_for_exponentially_much_is_refused() {
    let aliases = lines(60, |n| format!("type T{} = (T{n}, T{n});", n + 1));
    assert_refused(&format!("type T0 = Int; {aliases} sort S {{ C(t: T60) }}"), "parts in a type");

    let sorts = lines(60, |n| format!("sort S{} {{ C{n}(a: S{n}, b: S{n}) }}", n + 1));
    assert_refused(&format!("sort S0 {{ Leaf }} {sorts}"), "smallest phrase");

    let forms = lines(60, |n| format!("Form{} => Pair(Form{n}, Form{n}),", n + 1));
    assert_refused(&format!("sort S {{ Form0, Pair(a: S, b: S), {forms} }}"), "more than 1000 constructors");

    let repetitions = lines(30, |n| format!("for (k{n}, m{n}) in [(1, 1), (2, 2), (3, 3)] {{"));
    assert_refused(&format!("judgment j() {{ {repetitions} --- r j(); {} }}", "}".repeat(30)), "too large to load");
}

#[test]
fn depth_is_no_limit_for_the_interpreter() {
    let sums = loaded(SUMS);
    let program = vec!["1"; 50_000].join(" + ");
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(move || run(sums, &program));
    assert_eq!(thread.unwrap().join().unwrap().unwrap(), "50000");
}

#[test]
fn a_state_that_shares_its_parts_is_not_unfolded_as_a_tree() {
    const DEPTH: usize = 40;
    let sorts = lines(DEPTH, |n| format!("sort S{0} {{ Leaf{0}, Pair{0}(a: S{n}, b: S{n}) }}", n + 1));
    let premises = lines(DEPTH, |n| format!(", let x{0} = Pair{0}(x{n}, x{n})", n + 1));
    let language = loaded(&format!(
        r#"mod m; sort Cmd {{ Skip = "skip", Go = "go", Seq(a: Cmd, b: Cmd) = "({{a}}; {{b}})" }} sort S0 {{ Leaf0 }} {sorts}
        judgment step(c: Cmd, s: S{DEPTH}) -> (Cmd, S{DEPTH}) {{
            --- skip step(Seq(Skip, b), s) => (b, s);
            step(a, s) => (a1, s1) --- seq step(Seq(a, b), s) => (Seq(a1, b), s1);
            let x0 = Leaf0 {premises} --- go step(Seq(Go, b), s) => (b, x{DEPTH});
        }}
        semantics small(c: Cmd) {{ start (c, Leaf{DEPTH}); step (c, s) => step(c, s); final (Skip, s) => {{ value: 0 }}; }}"#
    ));
    assert_eq!(language.semantics[0].start(&language.parse("(skip; skip)").unwrap()).run().steps, Some(1));
}
