//! The grammars under test.

use sos_core::{Language, language};

pub static ALL: [&Language; 7] = [
    &commands::LANGUAGE,
    &functions::LANGUAGE,
    &processes::LANGUAGE,
    &lisp::LANGUAGE,
    &data::LANGUAGE,
    &operators::LANGUAGE,
    &tangled::LANGUAGE,
];

language! {
    pub mod commands;

    syntax {
        comment "//";
        comment "/*" .. "*/";
        spelling "not" | "¬" | "!";
        spelling "*" | "×" | "·";
        spelling "-" | "−";
        trailing ";" before "else" | ")" | "}";
    }

    dialect closed {
        If = "if {b} then {c} else {d} end";
        When = "if {b} then {c} end";
        While = "while {b} do {c} end";
        spelling "end" | "fi" | "od";
        trailing ";" before "end";
    }

    sort Aexp {
        Num(n: Int) = "{n}",
        Var(x: Name) = "{x}",
        #[prefix(8)] Neg(a: Aexp) = "-{a}",
        #[left(6)] Add(a: Aexp, b: Aexp) = "{a} + {b}",
        #[left(6)] Sub(a: Aexp, b: Aexp) = "{a} - {b}",
        #[left(7)] Mul(a: Aexp, b: Aexp) = "{a} * {b}",
        Field(a: Aexp, f: Name) = "{a}.{f}",
    }

    sort Bexp {
        True = "true",
        Eq(a: Aexp, b: Aexp) = "{a} = {b}",
        #[prefix(5)] Not(b: Bexp) = "not {b}",
        #[left(3)] Or(a: Bexp, b: Bexp) = "{a} or {b}",
    }

    #[brackets("{", "}")]
    sort Cmd {
        Skip = "skip",
        Assign(x: Name, a: Aexp) = "{x} := {a}",
        Put(a: Aexp, f: Name, v: Aexp) = "{a:100}.{f} := {v}",
        #[prefix(3)] If(b: Bexp, c: Cmd, d: Cmd) = "if {b} then {c} else {d}",
        #[prefix(3)] When(b: Bexp, c: Cmd) = "if {b} then {c}",
        #[prefix(3)] While(b: Bexp, c: Cmd) = "while {b} do {c}",
        Repeat(c: Cmd, b: Bexp) = "repeat {c} until {b}",
        #[left(2)] Choice(c: Cmd, d: Cmd) = "{c} or {d}",
        #[right(1)] Seq(c: Cmd, d: Cmd) = "{c}; {d}",
    }

    sort Phrase { A(a: Aexp) = "{a}", B(b: Bexp) = "{b}", C(c: Cmd) = "{c}" }

    sort State { Halted(n: Int) = "halted {n}" }
}

language! {
    pub mod functions;

    syntax { comment "--"; }

    sort Expr {
        Num(n: Int) = "{n}",
        Var(x: Name) = "{x}",
        Lam(#[binds(e)] x: Name, e: Expr) = r"\{x}. {e}" | "λ{x}. {e}",
        Lams(xs: List<Name>, e: Expr) = r"\{xs+ }. {e}" => abstracted(xs, e),
        Let(x: Name, a: Expr, e: Expr) = "let {x} = {a} in {e}" => App(Lam(x, e), a),
        #[left(9)] App(f: Expr, a: Expr) = "{f} {a}",
        #[prefix(10)] Get(e: Expr) = "!{e}",
        #[prefix(8)] Neg(e: Expr) = "-{e}",
        #[left(6)] Sub(a: Expr, b: Expr) = "{a}-{b}",
        #[nonassoc(5)] Less(a: Expr, b: Expr) = "{a} < {b}",
        #[prefix(2)] While(b: Expr, c: Expr) = "while {b} do {c}",
        #[right(1)] Seq(a: Expr, b: Expr) = "{a}; {b}",
        Tuple(es: List<Expr>) = "({es*, })",
        Case(e: Expr, arms: List<Arm>) = "case {e} of {arms+ | }",
    }

    sort Arm { Arm(n: Int, e: Expr) = "{n} => {e}" }

    #[unknowns]
    sort Ty { Nat = "nat", #[right(1)] Fun(a: Ty, b: Ty) = "{a} -> {b}" }

    subset Val of Expr { Num(_), Lam(_, _) }
    context E of Expr { App(E, _), App(Val, E), Tuple([..Val, E, ..]) }

    fn abstracted(xs: List<Name>, e: Expr) -> Expr {
        abstracted([], e) = e;
        abstracted([x, ..xs], e) = Lam(x, abstracted(xs, e));
    }

    judgment eval(e: Expr, s: Map<Name, Int>) -> Expr = "⟨{e}, {s}⟩ ⇓ {}" {
        ----------------- value
        eval(v: Val, _) => v;

        eval(f, s) => Lam(x, e),  eval(a, s) => v,  eval(e[v / x], s[x -> 0]) => w
        --------------------------------------------------------------------------- app
        eval(App(f, a), s) => w;

        eval(a, s) => Num(m),  eval(b, s) => Num(n),  if n != 0 && !(m < n)
        ------------------------------------------------------------------- sub
        eval(Sub(a, b), s) => Num(m - (n - s[x0()]));
    }

    rust { fn x0() -> Name { Name::new("x") } }
}

language! {
    pub mod processes;

    syntax { comment "*"; }

    #[upper] #[extra("_'-#")] names Constant;
    #[lower] #[extra("_'-#")] names Channel;
    #[lower] #[closed] names Variable;

    sort Action {
        Tau = "tau",
        In(c: Channel) = "{c}",
        Out(c: Channel) = "'{c}",
    }

    sort Process {
        Nil = "0",
        Call(k: Constant, xs: List<Variable>) = "{k}" | "{k}({xs+, })",
        #[prefix(3)] Do(a: Action, p: Process) = "{a}.{p}",
        #[prefix(3)] Get(c: Channel, #[binds(p)] x: Variable, p: Process) = "{c}?{x}.{p}",
        #[left(1)] Sum(p: Process, q: Process) = "{p} + {q}",
        #[left(2)] Par(ps: List<Process>) = "{ps+ | }",
        #[left(4)] Hide(p: Process, cs: Set<Channel>) = r"{p} \ {{{cs*, }}}",
    }

    sort Definition {
        Define(k: Constant, #[binds(p)] xs: List<Variable>, p: Process) = "{k} = {p};" | "{k}({xs+, }) = {p};",
    }

    definitions defs: Definition;

    judgment same(p: Process) -> Process = "{p} ≡ {}" {
        ------------- same
        same(p) => p;
    }

    semantics big(p: Process) {
        run same(p);
        final q => { value: q };
    }
}

language! {
    pub mod lisp;

    sort Atom { Number(n: Int) = "{n}", Symbol(x: Name) = "{x}", Text(s: String) = "{s}" }

    sort Sexp {
        Leaf(a: Atom) = "{a}",
        Form(es: List<Sexp>) = "({es* })",
        Minus(a: Sexp, b: Sexp) = "(- {a} {b})",
    }
}

language! {
    pub mod data;

    sort Datum {
        Nothing,
        Plain(n: Int, b: bool, s: String, x: Name, o: Option<Int>),
        Lists(l: List<Option<Datum>>, s: Set<Int>) = "lists {l} {s}",
        Maps(m: Map<Name, Datum>, t: Total<Int, Int>) = "maps {m} {t}",
        Pair(p: (Int, Datum), n: Int) = "pair {p} {n}",
        Maybe(n: Option<Int>, x: Option<Name>, d: Option<Datum>) = "<{n} {x} : {d}>",
        Row(ns: List<Int>) = "row {ns* } end",
        Dots(a: Dot, b: Dot, c: Dot) = "dots {a}{b}{c}!",
    }

    sort Dot { One = ".", Three = "...", Colon = ":", Twice = "::" }

    sort Stack { Stack(ds: List<Datum>) = "{ds*; }" }

    sort Flag { Off = "", On = "on" }

    sort Flags { Flags(a: Flag, s: Stack, b: Flag) = "{a} / {s} / {b}" }
}

language! {
    pub mod operators;

    sort Op {
        #[left(6)] Plus = "+",
        #[left(6)] Minus = "-",
        #[left(7)] Times = "*",
        #[right(8)] Power = "^",
        #[nonassoc(4)] Equal = "==",
    }

    sort Expr {
        Num(n: Int) = "{n}",
        Bin(a: Expr, op: Op, b: Expr) = "{a} {op} {b}",
        Fact(a: Expr) = "{a}!",
        Index(a: Expr, i: Expr) = "{a}[{i}]",
        Join(a: Expr, b: Expr) = "{a} ~ {b}",
        #[right(6)] Cons(a: Expr, b: Expr) = "{a} :: {b}",
        #[right(2)] Pick(c: Expr, a: Expr, b: Expr) = "{c} ? {a} : {b}",
        #[right(1)] Then(a: Expr, b: Expr) = "{a}; {b}",
        Bind(x: Name, a: Expr, b: Expr) = "var {x} = {a}; {b}",
        Return(e: Option<Expr>) = "return {e} .",
    }
}

language! {
    /// Sorts that start and end with each other.
    pub mod tangled;

    sort Value { Unit = "unit", Fun(x: Name, e: Expr) = "fun {x} -> {e}" }

    sort Expr {
        Val(v: Value) = "{v}",
        #[left(9)] App(f: Expr, a: Expr) = "{f} {a}",
        #[left(5)] Add(a: Expr, b: Expr) = "{a} + {b}",
        #[left(2)] Where(e: Expr, d: Decl) = "{e} where {d}",
        Run(s: Stmt) = "run {s}",
        Load(p: Path) = "{p}",
        #[right(3)] Pick(t: Test, a: Expr, b: Expr) = "{t} ? {a} : {b}",
        Yield(e: Option<Expr>) = "yield {e}",
    }

    sort Decl {
        Is(x: Name, e: Expr) = "{x} = {e}",
        #[left(1)] And(d: Decl, e: Decl) = "{d} and {e}",
    }

    sort Path { Dot(e: Expr, f: Name) = "{e}.{f}" }

    sort Test { Less(a: Expr, b: Expr) = "{a} < {b}" }

    sort Else { Else(s: Stmt) = "else {s}" }

    sort Stmt {
        Print(e: Expr) = "print {e}",
        #[left(1)] All(ss: List<Stmt>) = "{ss+ & }",
        Eval(e: Expr) = "{e}",
        If(e: Expr, s: Stmt, otherwise: Option<Else>) = "if {e} then {s} {otherwise}",
    }
}

language! {
    /// Grammars in which some texts have endless or very many readings.
    pub mod hopeless;

    sort Ping { Zero = "0", Ping(p: Pong) = "{p}" }
    sort Pong { Pong(p: Ping) = "{p}" }
    sort Many { None_ = "", One = "1", Both(a: Many, b: Many) = "{a} {b}" }
    sort Left { Left(n: Int) = "{n}" }
    sort Right { Right(n: Int) = "{n}" }
    sort Either { L(l: Left) = "{l}", R(r: Right) = "{r}" }
}
