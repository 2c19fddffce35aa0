use super::compile;

const SEMANTICS: &str =
    "fn f(e: Expr) -> Int { f(_) = 1; } semantics s(e: Expr) { run f(e); final n => { value: n }; }";

/// The body of a `laws` item with one mistake; the token it is reported at; part of the message.
const CASES: &[(&str, &str, &str)] = &[
    ("l: Add(a, b);", "l", "a law is an equation"),
    ("l: a == Add(a, Num(0));", "a", "expected a constructor"),
    ("l: Ad(a, b) == a;", "Ad", "did you mean `Add`?"),
    ("l: Add(a) == a;", "Add", "has 2 fields, not 1"),
    ("l: Add(a, b) == c;", "c", "before anything binds it"),
    ("l: Num(n) == n;", "n", "expected `Expr`, but `n` is `Int`"),
    ("l: Add(Num(a), a) == Num(a);", "a", "expected `Expr`, but `a` is `Int`"),
    ("l: Num(Var(x)) == Num(0);", "Var", "expected `Int`, found `Expr`"),
    ("l: Num(n) == Num(n) where if n;", "n", "bool"),
    ("l: Num(n) == Num(n); l: Var(x) == Var(x);", "l", "already is a law"),
    ("effect: Num(n) == Num(n);", "effect", "built-in step"),
    ("keep swap;", "swap", "unknown inherited law"),
    ("adopt rings { add: Add }", "rings", "unknown part"),
    ("adopt arithmetic { plus: Add }", "plus", "unknown role"),
    ("adopt arithmetic { number: Var }", "number", "must be `Int`, not `Name`"),
    ("adopt arithmetic { negate(a): Add(a, b) }", "negate", "has 1 operand"),
    ("adopt tests { equal: Add }", "equal", "needs `arithmetic`"),
    ("adopt arithmetic { number: Num } adopt tests { and: Add }", "and", "one sort of its own"),
];

const OBSERVATIONS: &[(&str, &str, &str)] = &[
    ("", "laws", "say what the laws answer to"),
    ("observe results by t;", "t", "unknown semantics"),
    ("observe effects by s;", "effects", "expected `results`"),
    ("observe traces by s;", "s", "needs a small-step semantics"),
    ("observe results by s hiding Closure;", "Closure", "unknown constructor"),
];

#[test]
fn one_mistake_gives_one_message_at_its_token() {
    let bodies = CASES.iter().map(|&(body, token, message)| (format!("observe results by s; {body}"), token, message));
    for (body, token, message) in bodies.chain(OBSERVATIONS.iter().map(|case| (case.0.into(), case.1, case.2))) {
        let mistakes = compile(&format!("{SEMANTICS} laws {{ {body} }}")).1;
        assert!(matches!(&mistakes[..], [only] if only.0 == token && only.1.contains(message)), "{body}: {mistakes:?}");
    }
}
