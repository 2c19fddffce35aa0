use super::compile;

/// Items with one mistake; the token it is reported at; part of the message.
const CASES: &[(&str, &str, &str)] = &[
    ("judgement j() {}", "judgement", "did you mean `judgment`?"),
    ("sort S { A(Int) }", "Int", "expected a name and a type"),
    ("sort S { A(e: Exp) }", "Exp", "did you mean `Expr`?"),
    ("sort S { A(v: Value) }", "Value", "is a subset"),
    ("sort S { A(xs: Vec<Int>) }", "Vec", "write `List`"),
    ("sort S { #[left(0)] A }", "left", "a level from 1 to 99"),
    ("sort S { #[lefty(1)] A }", "lefty", "unknown attribute"),
    ("sort S { A(#[binds(f)] x: Name, e: Expr) }", "f", "unknown field"),
    ("sort S { A(n: Int) = \"{m}\" }", "\"{m}\"", "has no field `m`"),
    ("sort S { A = \"{\" }", "\"{\"", "write `{{`"),
    ("sort Expr { A }", "Expr", "declared twice"),
    ("type T = List<T>;", "T", "contains itself"),
    ("context E of Expr { Add(E, E) }", "Add", "just one of them a context"),
    (
        "judgment j(ns: List<Int>) -> Int { for n in ns { j([n]) => m } --- a j(ns) => m; }",
        "m",
        "first bound inside `for`",
    ),
    ("judgment j(e: Expr) -> Int { any n --- a j(e) => n; }", "n", "`#[input]`"),
    ("drop Nothing;", "Nothing", "unknown inherited item"),
    ("judgment j(e: Expr) { j(e); }", "j", "needs a bar"),
    ("judgment j(e: Expr) { --- j(e); }", "-", "needs a name"),
    ("judgment j(e: Expr) { --- a j(e) --- b j(e); }", "a", "must end with `;`"),
    ("judgment j(e: Expr) { --- a k(e); }", "k", "must conclude `j(..)`"),
    ("judgment j(e: Expr) -> Int { --- a j(e); }", "j", "has an output"),
    ("judgment j(n: Int) { n > 0 --- a j(n); }", "n", "expected a premise"),
    ("judgment j(n: Int) { jj(n) => m, if m > 0 --- a j(n); }", "jj", "unknown judgment"),
    ("judgment j(n: Int) -> Int { --- a j(n) => j(n); }", "j", "make it a premise"),
    ("judgment j(n: Int) -> Int { --- a j(n) => _; }", "_", "is a pattern"),
    ("judgment j(n: Int) -> Int { not j(n) => m --- a j(n) => m; }", "m", "before anything binds it"),
    ("judgment j(e: Expr) { --- a j(v: Valeu); }", "Valeu", "did you mean `Value`?"),
    ("judgment j(e: Expr) -> Expr { --- a j(Add(Var(x), Num(n))) => Var(x)[n / x]; }", "n", "did you mean `Num(..)`?"),
    ("judgment j(e: Expr) -> Int { j*(e) => n --- a j(e) => n; }", "j", "to be repeated"),
    ("judgment j(e: Expr) -[Expr]-> Expr { --- a j(e) => e; }", "a", "needs a label"),
    ("judgment j(e: Expr) { if e < e --- a j(e); }", "e", "has no order"),
    ("fn f(e: Expr) -> Int { f(Num(_)) = 1; f(Var(_)) = 1; f(Add(Num(_), _)) = 2; }", "f", "`f(Add(Var(_), _))`"),
    ("fn f(e: Expr) -> Int { f(_) = 1; } semantics s(e: Expr) { run f(e); }", "s", "needs a `final` clause"),
];

#[test]
fn one_mistake_gives_one_message_at_its_token() {
    let is_right = |(items, token, message): &&(&str, &str, &str)| matches!(&compile(items).1[..], [only] if only.0 == *token && only.1.contains(message));
    let wrong: Vec<_> = CASES.iter().filter(|case| !is_right(case)).map(|case| (case.0, compile(case.0).1)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn mistakes_are_reported_together() {
    let items = "sort S { A(n: Int) = \"a\" } judgment j(e: Expr) -> Int { --- a j(Nun(n)) => n; --- b j(e) = 1; --- c j(e) => k; }";
    assert_eq!(compile(items).1.iter().map(|mistake| &mistake.0[..]).collect::<Vec<_>>(), ["=", "\"a\"", "Nun", "k"]);
}
