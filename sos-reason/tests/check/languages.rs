sos_core::language! {
    pub mod calculus;

    #[unknowns]
    sort Type {
        Integer = "int",
        #[right(1)] Fun(a: Type, b: Type) = "{a} -> {b}",
    }

    sort Binding { Bind(#[declares] x: Name, e: Expr) = "{x} = {e}" }

    sort Expr {
        Num(n: Int) = "{n}",
        Var(x: Name) = "{x}",
        #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}",
        #[prefix(1)] Lam(#[binds(e)] x: Name, e: Expr) = r"\{x}. {e}",
        #[left(9)] App(f: Expr, a: Expr) = "{f} {a}",
        #[prefix(1)] Letrec(#[binds(ds, e)] ds: List<Binding>, e: Expr) = "letrec {ds+ and } in {e}",
    }

    subset Value of Expr { Num(_), Lam(_, _) }
    context E of Expr { App(E, _), App(Value, E), Add(E, _), Add(Value, E) }

    judgment types(Γ: Map<Name, Type>, e: Expr) -> Type {
        --------------------------- num
        types(_, Num(_)) => Integer;

        ------------------------ var
        types(Γ, Var(x)) => Γ[x];

        types(Γ, a) => Integer,  types(Γ, b) => Integer
        ----------------------------------------------- add
        types(Γ, Add(a, b)) => Integer;

        types(Γ[x -> a], e) => b
        -------------------------------- lam
        types(Γ, Lam(x, e)) => Fun(a, b);

        types(Γ, f) => Fun(a, b),  types(Γ, e) => a
        ------------------------------------------- app
        types(Γ, App(f, e)) => b;
    }

    judgment step(e: Expr) -> Expr {
        ----------------------------------------------- beta
        step(E[App(Lam(x, e), v: Value)]) => E[e[v / x]];

        --------------------------------------------- add
        step(E[Add(Num(m), Num(n))]) => E[Num(m + n)];
    }

    semantics small(e: Expr) {
        start e;
        step e => step(e);
        final v: Value => { value: v };
    }

    typing(e: Expr) = types({}, e);

    property determinacy = deterministic(small);
    property progress = progress(small);
    property preservation = preservation(small);
}

sos_core::language! {
    pub mod processes;

    #[upper] #[closed] names Constant;
    #[lower] names Channel;

    sort Process {
        Nil = "0",
        #[prefix(5)] Act(c: Channel, p: Process) = "{c}.{p}",
        #[left(1)] Sum(p: Process, q: Process) = "{p} + {q}",
        Call(k: Constant) = "{k}",
    }
    sort Definition { Define(k: Constant, p: Process) = "{k} = {p};" }
    definitions defs: Definition;

    #[tabled]
    judgment step(p: Process) -[Channel]-> Process {
        ---------------------- act
        step(Act(c, p)) =[c]=> p;

        step(p) => p1
        --------------------- left
        step(Sum(p, _)) => p1;

        step(q) => q1
        --------------------- right
        step(Sum(_, q)) => q1;

        let Define(_, p) = defs[k],  step(p) => p1
        ------------------------------------------ call
        step(Call(k)) => p1;
    }

    semantics small(p: Process) {
        start p;
        step p => step(p);
        final Nil;
    }

    #[refuted] #[without(Sum)]
    property every_step_ends(p: Process) {
        let Call(_) = p,  step(p) => q
        ------------------------------
        let Nil = q
    }
}

sos_core::language! {
    pub mod sums;

    sort Expr {
        Num(n: Int) = "{n}",
        Var(x: Name) = "{x}",
        #[left(6)] Add(a: Expr, b: Expr) = "{a} + {b}",
        #[left(7)] Div(a: Expr, b: Expr) = "{a} / {b}",
    }

    type Store = Map<Name, Int>;

    judgment eval(e: Expr, s: Store) -> Int {
        -------------------- num
        eval(Num(n), _) => n;

        ----------------------- var
        eval(Var(x), s) => s[x];

        for (Op, op) in [(Add, +), (Div, /)] {
            eval(a, s) => m,  eval(b, s) => n
            --------------------------------- op
            eval(Op(a, b), s) => m op n;
        }
    }

    context E of Expr { Add(E, _), Add(_, E), Div(E, _), Div(_, E) }

    judgment step(e: Expr, s: Store) -> (Expr, Store) {
        ----------------------------------------- var
        step(E[Var(x)], s) => (E[Num(s[x])], s);

        ---------------------------------------------------- add
        step(E[Add(Num(m), Num(n))], s) => (E[Num(m + n)], s);

        if n != 0 else "division by zero"
        ---------------------------------------------------- div
        step(E[Div(Num(m), Num(n))], s) => (E[Num(m / n)], s);
    }

    semantics big(e: Expr, s: Store) {
        run eval(e, s);
        final n => { value: Expr::Num(n) };
    }

    semantics small(e: Expr, s: Store) {
        start (e, s);
        step (e, s) => step(e, s);
        final (Num(n), _) => { value: Expr::Num(n) };
    }

    property agreement = agree(big, small);
    property one_value = deterministic(eval);
    property one_outcome = deterministic(big);
    property confluence = confluent(small);
    #[refuted] property one_step = deterministic(small);

    property commutes(a: Expr, b: Expr, s: Store) {
        eval(Add(a, b), s) => n
        -----------------------
        eval(Add(b, a), s) => n
    }
}
