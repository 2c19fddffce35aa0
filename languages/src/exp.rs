sos_core::language! {
    /// Expressions with definitions, after Plotkin and Hennessy.
    ///
    /// It teaches environments, the ways to combine definitions, and a compiler to a stack machine.
    pub mod exp;

    /// Expressions.
    sort Expr {
        Num(n: Int) = "{n}",
        Bool(t: bool) = "{t}",
        Var(x: Name) = "{x}",
        Pair(a: Expr, b: Expr) = "({a}, {b})",
        #[prefix(9)] Fst(e: Expr) = "fst {e}",
        #[prefix(9)] Snd(e: Expr) = "snd {e}",
        Bin(a: Expr, op: Op, b: Expr) = "{a} {op} {b}",
        If(e: Expr, a: Expr, b: Expr) = "if {e} then {a} else {b}",
        Let(d: Definition, e: Expr) = "let {d} in {e}",
    }

    /// Operators on integers.
    sort Op {
        #[left(8)] Mul = "*" | "×",
        #[left(7)] Add = "+",
        #[left(7)] Sub = "-" | "−",
        #[nonassoc(6)] Lt = "<",
    }

    /// Definitions. Where two define one name, the right one counts.
    sort Definition {
        Define(x: Name, e: Expr) = "{x} = {e}",
        #[left(2)] And(d: Definition, d1: Definition) = "{d} and {d1}",
        #[right(1)] Then(d: Definition, d1: Definition) = "{d}; {d1}",
        Local(d: Definition, d1: Definition) = "local {d} in {d1} end",
    }

    syntax {
        comment "//";
        comment "/*" .. "*/";
        trailing ";" before "in" | "end";
    }

    /// Integers, booleans and pairs of values.
    subset Value of Expr { Num(_), Bool(_), Pair(Value, Value) }

    /// The definitions that have nothing left to evaluate.
    subset Settled of Definition { Define(_, Value), And(Settled, Settled) }

    /// The value of each variable.
    type Environment = Map<Name, Expr>;

    /// The result of an operator.
    fn operate(m: Int, op: Op, n: Int) -> Expr {
        for (Op, op) in [(Add, +), (Sub, -), (Mul, *)] { operate(m, Op, n) = Num(m op n); }
        operate(m, Lt, n) = Bool(m < n);
    }

    /// The value of an expression.
    judgment eval(#[implicit] ρ: Environment, e: Expr) -> Expr = "{ρ} ⊢ {e} ⇓ {}" {
        for Constant in [Num, Bool] {
            -------------------------------- constant
            eval(Constant(c)) => Constant(c);
        }

        let v = ρ[x] else "{x} is not defined"
        -------------------------------------- var
        eval(Var(x)) => v;

        eval(a) => v,  eval(b) => w
        ------------------------------ pair
        eval(Pair(a, b)) => Pair(v, w);

        for (Project, part) in [(Fst, v), (Snd, w)] {
            eval(e) => Pair(v, w)
            ------------------------ project
            eval(Project(e)) => part;
        }

        eval(a) => Num(m),  eval(b) => Num(n)
        --------------------------------------- op
        eval(Bin(a, op, b)) => operate(m, op, n);

        for (t, branch) in [(true, a), (false, b)] {
            eval(e) => Bool(t),  eval(branch) => v
            -------------------------------------- if
            eval(If(e, a, b)) => v;
        }

        elaborate(d) => ρ1,  eval(ρ.union(ρ1), e) => v
        ---------------------------------------------- let
        eval(Let(d, e)) => v;
    }

    /// What a definition defines.
    judgment elaborate(#[implicit] ρ: Environment, d: Definition) -> Environment = "{ρ} ⊢ {d} ⇓ {}" {
        eval(e) => v
        ---------------------------------- define
        elaborate(Define(x, e)) => {x -> v};

        elaborate(d) => ρ1,  elaborate(d1) => ρ2
        ---------------------------------------- and
        elaborate(And(d, d1)) => ρ1.union(ρ2);

        elaborate(d) => ρ1,  elaborate(ρ.union(ρ1), d1) => ρ2
        ----------------------------------------------------- then
        elaborate(Then(d, d1)) => ρ1.union(ρ2);

        elaborate(d) => ρ1,  elaborate(ρ.union(ρ1), d1) => ρ2
        ----------------------------------------------------- local
        elaborate(Local(d, d1)) => ρ2;
    }

    /// An environment, with what a settled definition adds.
    fn extended(ρ: Environment, d: Definition) -> Environment {
        extended(ρ, Define(x, v)) = ρ[x -> v];
        extended(ρ, And(d, d1)) = extended(extended(ρ, d), d1);
        extended(ρ, _) = ρ;
    }

    /// One step of an expression.
    judgment step(#[implicit] ρ: Environment, e: Expr) -> Expr = "{ρ} ⊢ {e} → {}" {
        let v = ρ[x] else "{x} is not defined"
        -------------------------------------- var
        step(Var(x)) => v;

        for (place, before, after) in [
            (pair_left, Pair(e, b), Pair(e1, b)), (pair_right, Pair(a, e), Pair(a, e1)),
            (op_left, Bin(e, op, b), Bin(e1, op, b)), (op_right, Bin(a, op, e), Bin(a, op, e1)),
            (fst, Fst(e), Fst(e1)), (snd, Snd(e), Snd(e1)), (test, If(e, a, b), If(e1, a, b)),
        ] {
            step(e) => e1
            --------------------- in
            step(before) => after;
        }

        for (Project, part) in [(Fst, v), (Snd, w)] {
            ---------------------------------------------- project
            step(Project(Pair(v: Value, w: Value))) => part;
        }

        ------------------------------------------------- op
        step(Bin(Num(m), op, Num(n))) => operate(m, op, n);

        for (t, branch) in [(true, a), (false, b)] {
            --------------------------------- if
            step(If(Bool(t), a, b)) => branch;
        }

        settle(d) => d1
        ----------------------------- let_definition
        step(Let(d, e)) => Let(d1, e);

        step(extended(ρ, d), e) => e1
        -------------------------------------- let_body
        step(Let(d: Settled, e)) => Let(d, e1);

        ----------------------------------- let
        step(Let(d: Settled, v: Value)) => v;
    }

    /// One step of a definition.
    judgment settle(#[implicit] ρ: Environment, d: Definition) -> Definition = "{ρ} ⊢ {d} → {}" {
        step(e) => e1
        ------------------------------------- define
        settle(Define(x, e)) => Define(x, e1);

        for Join in [And, Then, Local] {
            settle(d) => d2
            ------------------------------------ left
            settle(Join(d, d1)) => Join(d2, d1);
        }

        settle(d1) => d2
        -------------------------------- right_and
        settle(And(d, d1)) => And(d, d2);

        for (Join, result) in [(Then, And(d, d1)), (Local, d1)] {
            settle(extended(ρ, d), d1) => d2
            ------------------------------------------- right
            settle(Join(d: Settled, d1)) => Join(d, d2);

            ---------------------------------------------- done
            settle(Join(d: Settled, d1: Settled)) => result;
        }
    }

    /// The instructions of the stack machine.
    sort Instruction {
        Push(v: Expr) = "push {v}",
        Load(x: Name) = "load {x}",
        Operate(op: Op) = "op {op}",
        Couple = "pair",
        First = "fst",
        Second = "snd",
        Branch(yes: Code, no: Code) = "branch {yes} {no}",
        Bind(x: Name) = "bind {x}",
        Merge = "merge",
        Enter = "enter",
        Discard = "discard",
        Leave = "leave",
    }

    /// A program of the stack machine.
    type Code = List<Instruction>;

    /// Code that pushes the value of an expression, and goes on with `C`.
    fn compile(e: Expr, C: Code) -> Code {
        for Constant in [Num, Bool] { compile(Constant(c), C) = [Push(Constant(c)), ..C]; }
        compile(Var(x), C) = [Load(x), ..C];
        compile(Pair(a, b), C) = compile(a, compile(b, [Couple, ..C]));
        compile(Fst(e), C) = compile(e, [First, ..C]);
        compile(Snd(e), C) = compile(e, [Second, ..C]);
        compile(Bin(a, op, b), C) = compile(a, compile(b, [Operate(op), ..C]));
        compile(If(e, a, b), C) = compile(e, [Branch(compile(a, []), compile(b, [])), ..C]);
        compile(Let(d, e), C) = declare(d, [Enter, Discard, ..compile(e, [Leave, ..C])]);
    }

    /// Code that pushes what a definition defines, and goes on with `C`.
    fn declare(d: Definition, C: Code) -> Code {
        declare(Define(x, e), C) = compile(e, [Bind(x), ..C]);
        declare(And(d, d1), C) = declare(d, declare(d1, [Merge, ..C]));
        declare(Then(d, d1), C) = declare(d, [Enter, ..declare(d1, [Leave, Merge, ..C])]);
        declare(Local(d, d1), C) = declare(d, [Enter, Discard, ..declare(d1, [Leave, ..C])]);
    }

    /// One step of the machine: its code, and its stacks of values, of definitions and of environments.
    judgment machine(C: Code, S: List<Expr>, D: List<Environment>, R: List<Environment>)
        -> (Code, List<Expr>, List<Environment>, List<Environment>) = "⟨{C}, {S}, {D}, {R}⟩ → ⟨{0}, {1}, {2}, {3}⟩"
    {
        ------------------------------------------------------ push
        machine([Push(v), ..C], S, D, R) => (C, [v, ..S], D, R);

        let v = ρ[x] else "{x} is not defined"
        -------------------------------------------------------------------- load
        machine([Load(x), ..C], S, D, [ρ, ..R]) => (C, [v, ..S], D, [ρ, ..R]);

        ----------------------------------------------------------------------------------------------- op
        machine([Operate(op), ..C], [Num(n), Num(m), ..S], D, R) => (C, [operate(m, op, n), ..S], D, R);

        ------------------------------------------------------------------------ pair
        machine([Couple, ..C], [w, v, ..S], D, R) => (C, [Pair(v, w), ..S], D, R);

        for (Project, part) in [(First, v), (Second, w)] {
            ------------------------------------------------------------------------- project
            machine([Project, ..C], [Pair(v, w), ..S], D, R) => (C, [part, ..S], D, R);
        }

        for (t, branch) in [(true, C1), (false, C2)] {
            --------------------------------------------------------------------------------- branch
            machine([Branch(C1, C2), ..C], [Bool(t), ..S], D, R) => ([..branch, ..C], S, D, R);
        }

        -------------------------------------------------------------------- bind
        machine([Bind(x), ..C], [v, ..S], D, R) => (C, S, [{x -> v}, ..D], R);

        -------------------------------------------------------------------------- merge
        machine([Merge, ..C], S, [ρ2, ρ1, ..D], R) => (C, S, [ρ1.union(ρ2), ..D], R);

        ---------------------------------------------------------------------------------------- enter
        machine([Enter, ..C], S, [ρ1, ..D], [ρ, ..R]) => (C, S, [ρ1, ..D], [ρ.union(ρ1), ρ, ..R]);

        ------------------------------------------------------ discard
        machine([Discard, ..C], S, [_, ..D], R) => (C, S, D, R);

        ---------------------------------------------------- leave
        machine([Leave, ..C], S, D, [_, ..R]) => (C, S, D, R);
    }

    /// One derivation for the whole run.
    semantics big(e: Expr) {
        run eval({}, e);
        final v => { value: v };
    }

    /// A sequence of steps, with operands in either order.
    semantics small(e: Expr) {
        start e;
        step e => step({}, e);
        final v: Value => { value: v };
    }

    /// Compiles, then runs the stack machine.
    semantics stack(e: Expr) {
        start (compile(e, []), [], [], [{}]);
        step (C, S, D, R) => machine(C, S, D, R);
        final ([], [v], [], _) => { value: v };
    }

    property agreement = agree(big, small, stack);
    property big_determinacy = deterministic(big);
    property machine_determinacy = deterministic(stack);
    #[refuted] property determinacy = deterministic(small);
    property local_confluence = confluent(small);

    // A variable may be undefined or no integer, so `x + 0` is not `x`.
    laws {
        observe results by big;

        compute:    Bin(Num(m), op, Num(n)) == operate(m, op, n);
        add_swap:   Bin(a, Add, b) == Bin(b, Add, a);
        mul_swap:   Bin(a, Mul, b) == Bin(b, Mul, a);
        add_assoc:  Bin(Bin(a, Add, b), Add, c) == Bin(a, Add, Bin(b, Add, c));
        mul_assoc:  Bin(Bin(a, Mul, b), Mul, c) == Bin(a, Mul, Bin(b, Mul, c));
        distribute: Bin(a, Mul, Bin(b, Add, c)) == Bin(Bin(a, Mul, b), Add, Bin(a, Mul, c));
        double:     Bin(a, Add, a) == Bin(Num(2), Mul, a);
        first:      Fst(Pair(a, v: Value)) == a;
        second:     Snd(Pair(v: Value, b)) == b;
        if_true:    If(Bool(true), a, b) == a;
        if_false:   If(Bool(false), a, b) == b;
        and_assoc:  And(And(d, d1), d2) == And(d, And(d1, d2));
        then_assoc: Then(Then(d, d1), d2) == Then(d, Then(d1, d2));
        let_closed: Let(d, e) == v where eval({}, Let(d, e)) => v;
        let_then:   Let(Then(d, d1), e) == Let(d, Let(d1, e));
        let_same:   Let(Define(x, e), Var(x)) == e;
        let_other:  Let(Define(x, v: Value), Var(y)) == Var(y) where if x != y;
        let_value:  Let(Define(_, v: Value), w: Value) == w;
        let_op:     Let(d, Bin(a, op, b)) == Bin(Let(d, a), op, Let(d, b));
        let_pair:   Let(d, Pair(a, b)) == Pair(Let(d, a), Let(d, b));
        let_if:     Let(d, If(e, a, b)) == If(Let(d, e), Let(d, a), Let(d, b));
    }
}
