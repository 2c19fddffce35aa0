sos_core::language! {
    /// LFP, the language of functions and procedures from Pitts' Cambridge course, called by name.
    ///
    /// It teaches higher-order functions together with state, and simple types. The typing rules have no annotations,
    /// so running them infers a program's most general type.
    pub mod lfp;

    /// The name of a location.
    names Location;

    /// Operators on integers.
    sort Op {
        #[left(8)] Mul = "*" | "×",
        #[left(8)] Div = "/",
        #[left(8)] Rem = "%",
        #[left(7)] Add = "+",
        #[left(7)] Sub = "-" | "−",
        #[nonassoc(6)] Eq = "=" | "==",
        #[nonassoc(6)] Ne = "!=" | "<>" | "≠",
        #[nonassoc(6)] Lt = "<",
        #[nonassoc(6)] Le = "<=" | "≤",
        #[nonassoc(6)] Gt = ">",
        #[nonassoc(6)] Ge = ">=" | "≥",
    }

    /// Expressions, commands and functions alike.
    sort Expr {
        Num(n: Int) = "{n}",
        Bool(t: bool) = "{t}",
        Skip = "skip",
        Loc(l: Location) = "@{l}",
        Var(x: Name) = "{x}",
        #[prefix(10)] Deref(m: Expr) = "!{m}",
        #[left(9)] App(m: Expr, n: Expr) = "{m} {n}",
        Bin(m: Expr, op: Op, n: Expr) = "{m} {op} {n}",
        #[nonassoc(5)] Assign(m: Expr, n: Expr) = "{m} := {n}",
        #[prefix(4)] If(b: Expr, m: Expr, n: Expr) = "if {b} then {m} else {n}",
        #[prefix(4)] While(b: Expr, m: Expr) = "while {b} do {m}",
        #[right(3)] Seq(m: Expr, n: Expr) = "{m}; {n}",
        Lam(#[binds(m)] x: Name, m: Expr) = r"\{x}. {m}" | "λ{x}. {m}",
        Letrec(#[binds(m, n)] x: Name, m: Expr, n: Expr) = "letrec {x} = {m} in {n}",
        Let(x: Name, m: Expr, n: Expr) = "let {x} = {m} in {n}" => App(Lam(x, n), m),
        Fix(x: Name, m: Expr) = "fix {x}. {m}" => Letrec(x, m, m),
    }

    syntax {
        comment "//";
        comment "/*" .. "*/";
    }

    /// Constants, locations and abstractions.
    subset Value of Expr { Num(_), Bool(_), Skip, Loc(_), Lam(_, _) }

    /// The operators that give an integer.
    subset Arithmetic of Op { Add, Sub, Mul, Div, Rem }

    /// The contents of the locations that are set.
    type Store = Map<Location, Int>;

    /// The result of an operator.
    judgment operate(m: Int, op: Op, n: Int) -> Expr = "{m} {op} {n} ⇓ {}" {
        for (Op, op) in [(Add, +), (Sub, -), (Mul, *)] {
            -------------------------------- op
            operate(m, Op, n) => Num(m op n);
        }

        for (Op, op) in [(Div, /), (Rem, %)] {
            if n != 0 else "division by zero"
            --------------------------------- op
            operate(m, Op, n) => Num(m op n);
        }

        for (Op, op) in [(Eq, ==), (Ne, !=), (Lt, <), (Le, <=), (Gt, >), (Ge, >=)] {
            --------------------------------- op
            operate(m, Op, n) => Bool(m op n);
        }
    }

    /// The value of an expression, and the store it leaves.
    judgment eval(M: Expr, s: Store) -> (Expr, Store) = "⟨{M}, {s}⟩ ⇓ ⟨{0}, {1}⟩" {
        --------------------------- value
        eval(V: Value, s) => (V, s);

        eval(M, s) => (Num(m), s1),  eval(N, s1) => (Num(n), s2),  operate(m, op, n) => V
        --------------------------------------------------------------------------------- op
        eval(Bin(M, op, N), s) => (V, s2);

        eval(M, s) => (Loc(l), s1),  let n = s1[l] else "the location {l} is not set"
        ----------------------------------------------------------------------------- deref
        eval(Deref(M), s) => (Num(n), s1);

        eval(M, s) => (Loc(l), s1),  eval(N, s1) => (Num(n), s2)
        -------------------------------------------------------- assign
        eval(Assign(M, N), s) => (Skip, s2[l -> n]);

        eval(M, s) => (Skip, s1),  eval(N, s1) => (V, s2)
        ------------------------------------------------- seq
        eval(Seq(M, N), s) => (V, s2);

        eval(B, s) => (Bool(true), s1),  eval(M, s1) => (V, s2)
        ------------------------------------------------------- if_true
        eval(If(B, M, N), s) => (V, s2);

        eval(B, s) => (Bool(false), s1),  eval(N, s1) => (V, s2)
        -------------------------------------------------------- if_false
        eval(If(B, M, N), s) => (V, s2);

        eval(B, s) => (Bool(true), s1),  eval(M, s1) => (Skip, s2),  eval(While(B, M), s2) => (V, s3)
        --------------------------------------------------------------------------------------------- while_true
        eval(While(B, M), s) => (V, s3);

        eval(B, s) => (Bool(false), s1)
        ---------------------------------- while_false
        eval(While(B, M), s) => (Skip, s1);

        eval(M, s) => (Lam(x, B), s1),  eval(B[N / x], s1) => (V, s2)
        ------------------------------------------------------------- app
        eval(App(M, N), s) => (V, s2);

        eval(N[Letrec(x, M, M) / x], s) => (V, s1)
        ------------------------------------------ letrec
        eval(Letrec(x, M, N), s) => (V, s1);
    }

    /// One step.
    judgment step(M: Expr, s: Store) -> (Expr, Store) = "⟨{M}, {s}⟩ → ⟨{0}, {1}⟩" {
        step(M, s) => (M1, s1)
        ---------------------------------------------- op_left
        step(Bin(M, op, N), s) => (Bin(M1, op, N), s1);

        step(N, s) => (N1, s1)
        -------------------------------------------------------- op_right
        step(Bin(Num(m), op, N), s) => (Bin(Num(m), op, N1), s1);

        operate(m, op, n) => V
        ------------------------------------------ op
        step(Bin(Num(m), op, Num(n)), s) => (V, s);

        step(M, s) => (M1, s1)
        ------------------------------------ deref_step
        step(Deref(M), s) => (Deref(M1), s1);

        let n = s[l] else "the location {l} is not set"
        ----------------------------------------------- deref
        step(Deref(Loc(l)), s) => (Num(n), s);

        step(M, s) => (M1, s1)
        -------------------------------------------- assign_left
        step(Assign(M, N), s) => (Assign(M1, N), s1);

        step(N, s) => (N1, s1)
        ------------------------------------------------------ assign_right
        step(Assign(Loc(l), N), s) => (Assign(Loc(l), N1), s1);

        ---------------------------------------------------- assign
        step(Assign(Loc(l), Num(n)), s) => (Skip, s[l -> n]);

        step(M, s) => (M1, s1)
        -------------------------------------- seq_step
        step(Seq(M, N), s) => (Seq(M1, N), s1);

        ------------------------------- seq
        step(Seq(Skip, N), s) => (N, s);

        step(B, s) => (B1, s1)
        ------------------------------------------ if_step
        step(If(B, M, N), s) => (If(B1, M, N), s1);

        --------------------------------------- if_true
        step(If(Bool(true), M, N), s) => (M, s);

        ---------------------------------------- if_false
        step(If(Bool(false), M, N), s) => (N, s);

        ------------------------------------------------------------- while
        step(While(B, M), s) => (If(B, Seq(M, While(B, M)), Skip), s);

        step(M, s) => (M1, s1)
        -------------------------------------- app_step
        step(App(M, N), s) => (App(M1, N), s1);

        ------------------------------------------- beta
        step(App(Lam(x, B), N), s) => (B[N / x], s);

        ------------------------------------------------------- letrec
        step(Letrec(x, M, N), s) => (N[Letrec(x, M, M) / x], s);
    }

    /// Simple types.
    #[unknowns]
    sort Type {
        Integer = "int",
        Boolean = "bool",
        Reference = "loc",
        Command = "cmd",
        #[right(1)] Function(a: Type, b: Type) = "{a} -> {b}" | "{a} → {b}",
    }

    /// The type of an expression, given those of its free variables.
    judgment types(Γ: Map<Name, Type>, M: Expr) -> Type = "{Γ} ⊢ {M} : {}" {
        ---------------------------- num
        types(Γ, Num(n)) => Integer;

        ----------------------------- bool
        types(Γ, Bool(t)) => Boolean;

        -------------------------- skip
        types(Γ, Skip) => Command;

        ------------------------------ loc
        types(Γ, Loc(l)) => Reference;

        let τ = Γ[x] else "the variable {x} is not bound"
        ------------------------------------------------- var
        types(Γ, Var(x)) => τ;

        types(Γ, M) => Integer,  types(Γ, N) => Integer
        ----------------------------------------------- arithmetic
        types(Γ, Bin(M, op: Arithmetic, N)) => Integer;

        types(Γ, M) => Integer,  types(Γ, N) => Integer
        ------------------------------------------------ comparison
        types(Γ, Bin(M, op: !Arithmetic, N)) => Boolean;

        types(Γ, M) => Reference
        ------------------------------ deref
        types(Γ, Deref(M)) => Integer;

        types(Γ, M) => Reference,  types(Γ, N) => Integer
        ------------------------------------------------- assign
        types(Γ, Assign(M, N)) => Command;

        types(Γ, M) => Command,  types(Γ, N) => Command
        ----------------------------------------------- seq
        types(Γ, Seq(M, N)) => Command;

        types(Γ, B) => Boolean,  types(Γ, M) => τ,  types(Γ, N) => τ
        ------------------------------------------------------------ if
        types(Γ, If(B, M, N)) => τ;

        types(Γ, B) => Boolean,  types(Γ, M) => Command
        ----------------------------------------------- while
        types(Γ, While(B, M)) => Command;

        types(Γ[x -> σ], M) => τ
        -------------------------------------- lam
        types(Γ, Lam(x, M)) => Function(σ, τ);

        types(Γ, M) => Function(σ, τ),  types(Γ, N) => σ
        ------------------------------------------------ app
        types(Γ, App(M, N)) => τ;

        types(Γ[x -> σ], M) => σ,  types(Γ[x -> σ], N) => τ
        --------------------------------------------------- letrec
        types(Γ, Letrec(x, M, N)) => τ;
    }

    typing(M: Expr) = types({}, M);

    /// One derivation for the whole run.
    semantics big(M: Expr, s: Store) {
        run eval(M, s);
        final (V, s1) => { value: V, store: s1 };
    }

    /// A sequence of steps, from left to right.
    semantics small(M: Expr, s: Store) {
        start (M, s);
        step (M, s) => step(M, s);
        final (V: Value, s) => { value: V, store: s };
        test(B: Expr) on (_, s) where eval(B, s) => (Bool(true), _);
    }

    property determinacy = deterministic(small);
    property big_determinacy = deterministic(big);
    property agreement = agree(big, small);
    property preservation = preservation(small);
    property progress = progress(small) unless "division by zero" where if free::<Location>(M).is_subset(s.keys());

    /// Called by name, only a command can change the store.
    property only_commands_have_effects(M: Expr, s: Store) {
        types({}, M) => τ,  eval(M, s) => (_, s1)
        -----------------------------------------
        if s1 == s  or  if τ == Command
    }

    /// A program that makes these assignments, and gives a value.
    fn settled(s: List<(Location, Int)>, V: Expr) -> Expr {
        settled([], V) = V;
        settled([(l, n)], Skip) = Assign(Loc(l), Num(n));
        settled([(l, n), ..s], V) = Seq(Assign(Loc(l), Num(n)), settled(s, V));
    }

    // Contexts need not be typed, so `M + 0` is not `M`, and `M; skip` is `M` only if `M` is a command.
    laws {
        observe results by big;

        beta:        App(Lam(x, B), N) == B[N / x];
        beta_two:    App(App(Lam(x, Lam(y, B)), M), N) == B[M / x, N / y];
        beta_three:  App(App(App(Lam(x, Lam(y, Lam(z, B))), M), N), P) == B[M / x, N / y, P / z];
        letrec:      Letrec(x, M, N) == N[Letrec(x, M, M) / x];
        compute:     Bin(Num(m), op, Num(n)) == V where operate(m, op, n) => V;
        add_swap:    Bin(Num(n), Add, M) == Bin(M, Add, Num(n));
        mul_swap:    Bin(Num(n), Mul, M) == Bin(M, Mul, Num(n));
        add_assoc:   Bin(Bin(M, Add, N), Add, P) == Bin(M, Add, Bin(N, Add, P));
        mul_assoc:   Bin(Bin(M, Mul, N), Mul, P) == Bin(M, Mul, Bin(N, Mul, P));
        skip_left:   Seq(Skip, M) == M;
        assign_skip: Seq(Assign(M, N), Skip) == Assign(M, N);
        while_skip:  Seq(While(B, M), Skip) == While(B, M);
        seq_assoc:   Seq(Seq(M, N), P) == Seq(M, Seq(N, P));
        seq_app:     App(Seq(M, N), P) == Seq(M, App(N, P));
        if_true:     If(Bool(true), M, N) == M;
        if_false:    If(Bool(false), M, N) == N;
        if_seq:      Seq(If(B, M, N), P) == If(B, Seq(M, P), Seq(N, P));
        if_app:      App(If(B, M, N), P) == If(B, App(M, P), App(N, P));
        if_if:       If(If(B, C, D), M, N) == If(B, If(C, M, N), If(D, M, N));
        unfold:      While(B, M) == If(B, Seq(M, While(B, M)), Skip);
        while_true:  While(Bool(true), M) == While(Bool(true), Skip);
        endless_seq: Seq(While(Bool(true), M), N) == While(Bool(true), M);
        endless_app: App(While(Bool(true), M), N) == While(Bool(true), M);
        endless_fix: Letrec(x, Var(x), Var(x)) == While(Bool(true), Skip);
        omega:       App(Lam(x, App(Var(x), Var(x))), Lam(y, App(Var(y), Var(y)))) == While(Bool(true), Skip);
        zero_divide: Bin(M, Div, Num(0)) == While(Bool(true), Skip);
        read_back:   Seq(Assign(Loc(l), Num(n)), Deref(Loc(l))) == Seq(Assign(Loc(l), Num(n)), Num(n));
        dead_store:  Seq(Assign(Loc(l), Num(_)), Assign(Loc(l), Num(n))) == Assign(Loc(l), Num(n));
        assign_swap: Seq(Assign(Loc(l), Num(m)), Assign(Loc(k), Num(n)))
            == Seq(Assign(Loc(k), Num(n)), Assign(Loc(l), Num(m))) where if l != k;

        // What runs from the empty store reads only what it has written, so it does the same from any store.
        run_seq:    Seq(M, N) == settled([cell for cell in s], V) where eval(Seq(M, N), {}) => (V, s);
        run_letrec: Letrec(x, M, N) == settled([cell for cell in s], V) where eval(Letrec(x, M, N), {}) => (V, s);
    }
}
