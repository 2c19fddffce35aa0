//! Rules that see more of a phrase than its meaning: its form, its spelling, or the order of its results.
//!
//! Each test adds a construct to a plain language. A pair that was proved before must not be proved after.

use crate::pairs::{loader, program};
use crate::queries::tight_bounds;

/// A definition with `SYNTAX` and `RULES` where more can go.
struct Base(&'static str);

const BIG_STEPS: Base = Base(
    r#"sort Expr {
        Num(n: Int) = "{n}",
        #[variable] Var(x: Name) = "{x}",
        #[left(7)] Mul(a: Expr, b: Expr) = "{a} * {b}",
        #[left(3)] Or(a: Expr, b: Expr) = "{a} or {b}",
        #[prefix(1)] Let(#[binds(e)] x: Name, a: Expr, e: Expr) = "let {x} = {a} in {e}",
        SYNTAX
    }
    judgment eval(e: Expr) -> Int {
        --- num
        eval(Num(n)) => n;
        eval(a) => m, eval(b) => n --- mul
        eval(Mul(a, b)) => m * n;
        eval(a) => n --- left
        eval(Or(a, _)) => n;
        eval(b) => n --- right
        eval(Or(_, b)) => n;
        eval(a) => m, eval(e[Num(m) / x]) => n --- bind
        eval(Let(x, a, e)) => n;
        RULES
    }
    semantics big(e: Expr) { run eval(e); final n => { value: n }; }"#,
);

const CONTEXTS: Base = Base(
    r#"sort Expr {
        Num(n: Int) = "{n}",
        Var(x: Name) = "{x}",
        #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}",
        #[left(9)] App(f: Expr, a: Expr) = "{f} {a}",
        #[prefix(7)] Probe(a: Expr) = "probe {a}",
        #[prefix(1)] Fun(#[binds(e)] x: Name, e: Expr) = "fun {x} -> {e}",
        #[prefix(1)] Let(#[binds(e)] x: Name, a: Expr, e: Expr) = "let {x} = {a} in {e}",
        SYNTAX
    }
    subset Value of Expr { Num(_), Fun(_, _) }
    context E of Expr { Add(E, _), Add(Value, E), App(E, _), App(Value, E), Probe(E), Let(_, E, _) }
    judgment step(e: Expr) -> Expr {
        --- add
        step(E[Add(Num(m), Num(n))]) => E[Num(m + n)];
        --- beta
        step(E[App(Fun(x, e), v: Value)]) => E[e[v / x]];
        --- bind
        step(E[Let(x, v: Value, e)]) => E[e[v / x]];
        RULES
    }
    semantics small(e: Expr) { start e; step e => step(e); final v: Value => { value: v }; }"#,
);

const PROCESSES: Base = Base(
    r#"sort Action { #[silent] Tau = "tau", Do(a: Name) = "{a}" }
    sort Process {
        Stop = "0",
        #[prefix(3)] Prefix(a: Name, p: Process) = "{a}.{p}",
        #[prefix(3)] Same(a: Name, b: Name, p: Process) = "[{a} = {b}] {p}",
        #[prefix(3)] Apart(a: Name, b: Name, p: Process) = "[{a} != {b}] {p}",
        #[left(1)] Sum(p: Process, q: Process) = "{p} + {q}",
        SYNTAX
    }
    judgment step(p: Process) -[Action]-> Process {
        --- prefix
        step(Prefix(a, p)) =[Do(a)]=> p;
        step(p) =[l]=> p1 --- left
        step(Sum(p, _)) =[l]=> p1;
        step(q) =[l]=> q1 --- right
        step(Sum(_, q)) =[l]=> q1;
        if a == b, step(p) =[l]=> p1 --- same
        step(Same(a, b, p)) =[l]=> p1;
        if a != b, step(p) =[l]=> p1 --- apart
        step(Apart(a, b, p)) =[l]=> p1;
        RULES
    }
    semantics small(p: Process) { start p; step p => step(p); }"#,
);

impl Base {
    fn with(&self, syntax: &str, rules: &str, items: &str) -> String {
        self.0.replace("SYNTAX", syntax).replace("RULES", rules) + items
    }

    fn plain(&self) -> String {
        self.with("", "", "")
    }
}

/// Makes no trials, so that no counterexample can shield a wrong proof.
fn proves(definition: &str, [left, right]: [&str; 2]) -> bool {
    let language = loader().text(&format!("pub mod prying; {definition}")).unwrap_or_else(|error| panic!("{error}"));
    let prover = crate::prover(language).bounds(tight_bounds().with_max_trials(0));
    prover.equiv(&program(language, left), &program(language, right)).unwrap().name() == "equivalent"
}

#[track_caller]
fn assert_spoilt(before: &str, after: &str, pair: [&str; 2]) {
    assert_eq!((proves(before, pair), proves(after, pair)), (true, false), "{pair:?}");
}

#[test]
fn rules_that_look_inside_a_function() {
    let nodes = "fn nodes(e: Expr) -> Int {
        nodes(Add(a, b)) = 1 + nodes(a) + nodes(b);
        nodes(Fun(x, e)) = 1 + nodes(e[Num(0) / x]);
        nodes(_) = 1;
    }";
    for (pattern, result) in [
        ("v: Value", "nodes(v)"),
        ("Fun(x, e)", "nodes(e[Num(0) / x])"),
        ("v: Value", r#"if v == Fun("x", Num(3)) { 1 } else { 0 }"#),
    ] {
        let rule = format!("--- probe\n step(E[Probe({pattern})]) => E[Num({result})];");
        assert_spoilt(&CONTEXTS.plain(), &CONTEXTS.with("", &rule, nodes), ["1 + 2", "3"]);
    }
}

#[test]
fn a_program_that_measures_its_phrase() {
    let loading = |cases: &str, equations: &str| {
        let items = format!(
            r#"sort Program {{ Plain(e: Expr) = "{{e}}", {cases} }} fn load(p: Program) -> Expr {{ load(Plain(e)) = e; {equations} }}"#
        );
        CONTEXTS.with("", "", &items).replace("small(e: Expr) { start e;", "small(p: Program) { start load(p);")
    };
    let measuring = loading(r##"Sum(e: Expr) = "# {e}""##, "load(Sum(Add(_, _))) = Num(1); load(Sum(_)) = Num(0);");
    assert!(proves(&loading("", ""), ["1 + 2", "3"]));
    assert!(!proves(&measuring, ["# 1 + 2", "# 3"]));
}

#[test]
fn a_function_that_takes_the_first_result() {
    let first = "fn first(e: Expr) -> Int { first(e) = n where eval(e) => n; }";
    let once =
        BIG_STEPS.with(r#"#[prefix(8)] Once(e: Expr) = "once {e}""#, "--- once\n eval(Once(e)) => first(e);", first);
    assert_spoilt(&BIG_STEPS.plain(), &once, ["1 or 2", "2 or 1"]);
}

#[test]
fn rules_that_capture_a_name() {
    let syntax = r#"#[prefix(1)] With(a: Expr, e: Expr) = "with {a} do {e}""#;
    for premises in ["eval(a) => m, eval(e[Num(m) / x]) => n", "eval(Let(x, a, e)) => n"] {
        let rule = format!("let x: Name = \"it\", {premises} --- with\n eval(With(a, e)) => n;");
        let language = BIG_STEPS.with(syntax, &rule, "");
        assert!(proves(&language, ["with 1 do 2 * 3", "with 2 do 6"]));
        assert!(!proves(&language, ["with 1 do it", "with 2 do it"]));
        assert!(!proves(&language, ["with 1 do y", "with 2 do y"]));
    }
}

#[test]
fn rules_that_tell_what_a_bound_name_is_called() {
    let asking = |syntax, rule| BIG_STEPS.with(syntax, rule, "");
    let stays = asking(
        r#"Ask(x: Name, n: Int) = "{x}?{n}""#,
        "let y: Name = \"x\" --- ask\n eval(Ask(x, n)) => if x == y { n } else { 0 };",
    );
    assert!(proves(&BIG_STEPS.plain(), ["let x = 1 in x", "let y = 1 in y"]));
    assert!(!proves(&stays, ["let x = 1 in x?1", "let y = 1 in y?1"]));

    let beyond_scope = BIG_STEPS.plain().replace("eval(a) => m, eval(e[", "eval(a[Num(0) / x]) => m, eval(e[");
    assert_spoilt(&BIG_STEPS.plain(), &beyond_scope, ["let x = x in x", "let y = x in y"]);

    let atoms = |fresh: &str| {
        format!(
            r#"sort Expr {{
                Var(x: Name) = "{{x}}",
                #[prefix(1)] New(#[binds(e)] x: Name, e: Expr) = "new {{x}} in {{e}}",
            }}
            judgment eval(e: Expr) -> Name {{
                --- var
                eval(Var(x)) => x;
                {fresh}, eval(e[y / x]) => z --- new
                eval(New(x, e)) => z;
            }}
            semantics big(e: Expr) {{ run eval(e); final x => {{ value: x }}; }}"#
        )
    };
    assert_spoilt(&atoms("fresh y: Name"), &atoms("fresh y like x"), ["new a in a", "new b in b"]);
}

#[test]
fn rules_that_rename_in_a_process() {
    let syntax = r#"#[prefix(3)] Put(a: Name, b: Name, p: Process) = "put {a} for {b} in {p}""#;
    let before = PROCESSES.with(syntax, "step(p[a / b]) =[l]=> p1 --- put\n step(Put(a, b, p)) =[l]=> p1;", "");
    let after = PROCESSES.with(syntax, "step(p) =[l]=> p1 --- put\n step(Put(a, b, p)) =[l]=> p1[a / b];", "");
    assert_spoilt(&PROCESSES.plain(), &before, ["[a = b] c.0", "0"]);
    assert_spoilt(&before, &after, ["c.[a = b] d.0", "[a = b] c.d.0 + [a != b] c.0"]);
}

#[test]
fn closed_names_that_are_not_replaced() {
    let closed = |definition: String| format!("#[closed] names Id; {}", definition.replace("Name", "Id"));
    let pair = ["let x = 2 in x * 0", "let x = 2 in 0"];
    let definitions = r#"sort Def { Define(f: Name, e: Expr) = "def {f} = {e};" } definitions defs: Def;"#;
    let call = "let Define(_, e) = defs[x], eval(e) => n --- call\n eval(Var(x)) => n;";
    let defining = closed(BIG_STEPS.with(r#"Fail = "fail""#, call, definitions));
    assert!(proves(&closed(BIG_STEPS.plain()), pair));
    assert!(!proves(&defining, ["def a = fail; a * 0", "def a = fail; 0"]));

    let syntax = r#"#[prefix(1)] New(#[binds(e)] x: Name, e: Expr) = "new {x} in {e}""#;
    let renaming =
        closed(BIG_STEPS.with(syntax, "fresh y: Name, eval(e[y / x]) => n --- new\n eval(New(x, e)) => n;", ""));
    assert!(!proves(&renaming, ["new x in x * 0", "new x in 0"]));
}

#[test]
fn definitions_that_only_one_program_has() {
    let language = |result: &str| {
        let definitions = r#"sort Def { Define(f: Name, e: Expr) = "def {f} = {e};" } definitions defs: Def;"#;
        BIG_STEPS.with(r#"Start = "start""#, &format!("{result};"), definitions)
    };
    let (pair, constant) = (["def main = 1; start", "start"], language("--- start\n eval(Start) => 1"));
    let by_name = "let f: Name = \"main\", let Define(_, e) = defs[f], eval(e) => n --- start\n eval(Start) => n";
    assert_spoilt(&constant, &language(by_name), pair);
    assert_spoilt(&constant, &language("--- start\n eval(Start) => defs.len()"), pair);
}

#[test]
fn phrases_that_declare_different_names() {
    let language = r#"sort Cmd {
            Declare(#[declares] x: Name) = "declare {x}",
            Use(x: Name) = "use {x}",
            Block(#[binds(c)] c: Cmd) = "[{c}]",
            #[prefix(2)] Count(c: Cmd) = "count {c}",
        }
        judgment eval(c: Cmd) -> Int {
            for K in [Declare, Use, Block] { --- K
            eval(K(_)) => 0; }
            --- count
            eval(Count(c)) => free(c).len();
        }
        semantics big(c: Cmd) { run eval(c); final n => { value: n }; }"#;
    assert_spoilt(&language.replace("#[declares] ", "").replace("#[binds(c)] ", ""), language, ["declare x", "use x"]);
}

#[test]
fn keys_that_are_equal_but_built_differently() {
    let rule = "let none: Set<Int> = {}, let table = {none -> 1}, let key = {n}.without(n)
        --- look
        eval(Look(n)) => if key in table { 1 } else { 0 };";
    let language = BIG_STEPS.with(r#"Look(n: Int) = "look {n}""#, rule, "");
    assert_eq!(["0", "1"].map(|result| proves(&language, ["look 7", result])), [false, true]);
}
