//! A simply typed, call-by-value lambda calculus with integers and lists of integers.

sos::language! {
    /// The calculus without a fault.
    pub mod lists;

    sort Type {
        Integer = "int",
        Integers = "list",
        #[right(1)] Fun(a: Type, b: Type) = "{a} -> {b}",
    }

    sort Expr {
        Num(n: Int) = "{n}",
        Nil = "nil",
        Var(x: Name) = "{x}",
        Cons = "cons",
        Hd = "hd",
        Tl = "tl",
        Plus = "plus",
        #[prefix(1)] Lam(#[binds(e)] x: Name, t: Type, e: Expr) = r"\{x}: {t}. {e}",
        #[left(9)] App(f: Expr, a: Expr) = "{f} {a}",
    }

    sort Answer {
        Next(e: Expr) = "{e}",
        Error = "error",
    }

    type Assumptions = List<(Name, Type)>;

    subset Value of Expr {
        Num(_), Nil, Cons, Hd, Tl, Plus, Lam(_, _, _),
        App(Plus, Value), App(Cons, Value), App(App(Cons, Value), Value),
    }

    context E of Expr { App(E, _), App(Value, E) }

    judgment lookup(Γ: Assumptions, x: Name) -> Type = "{Γ}({x}) = {}" {
        ----------------------------- here
        lookup([(x, t), ..Γ], x) => t;

        if x != y,  lookup(Γ, x) => t
        ----------------------------- earlier
        lookup([(y, _), ..Γ], x) => t;
    }

    judgment types(Γ: Assumptions, e: Expr) -> Type = "{Γ} ⊢ {e} : {}" {
        --------------------------- num
        types(_, Num(_)) => Integer;

        ------------------------- nil
        types(_, Nil) => Integers;

        ------------------------------------------------------- cons
        types(_, Cons) => Fun(Integer, Fun(Integers, Integers));

        -------------------------------------- hd
        types(_, Hd) => Fun(Integers, Integer);

        --------------------------------------- tl
        types(_, Tl) => Fun(Integers, Integers);

        ----------------------------------------------------- plus
        types(_, Plus) => Fun(Integer, Fun(Integer, Integer));

        lookup(Γ, x) => t
        --------------------- var
        types(Γ, Var(x)) => t;

        types([(x, a), ..Γ], e) => b
        ----------------------------------- lam
        types(Γ, Lam(x, a, e)) => Fun(a, b);

        types(Γ, f) => Fun(a, b),  types(Γ, e) => a
        ------------------------------------------- app
        types(Γ, App(f, e)) => b;
    }

    judgment step(e: Expr) -> Answer = "{e} → {}" {
        -------------------------------------------------------- beta
        step(E[App(Lam(x, _, e), v: Value)]) => Next(E[e[v / x]]);

        ----------------------------------------------------------------- hd
        step(E[App(Hd, App(App(Cons, v: Value), _: Value))]) => Next(E[v]);

        ----------------------------------------------------------------- tl
        step(E[App(Tl, App(App(Cons, _: Value), v: Value))]) => Next(E[v]);

        ------------------------------ hd_nil
        step(E[App(Hd, Nil)]) => Error;

        ------------------------------ tl_nil
        step(E[App(Tl, Nil)]) => Error;

        ---------------------------------------------------------------- plus
        step(E[App(App(Plus, Num(m)), Num(n))]) => Next(E[Num(m + n)]);
    }

    semantics small(e: Expr) {
        start Next(e);
        step Next(e) => step(e);
        final Next(v: Value) => { value: v };
        final Error => { value: Error };
    }

    typing(e: Expr) = types([], e);

    /// A program that has a type is a value or takes a step.
    property progress(e: Expr) {
        types([], e)
        ---------------------------------
        let v: Value = e  or  step(e) => _
    }

    /// A step keeps the type.
    property preservation(e: Expr) {
        types([], e) => t,  step(e) => Next(e1)
        ---------------------------------------
        types([], e1) => t
    }
}
