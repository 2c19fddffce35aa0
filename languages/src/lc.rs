sos_core::language! {
    /// LC, the language of commands from Pitts' Cambridge course.
    ///
    /// It teaches how three semantics describe one language: small steps that read one location or apply one operator,
    /// big steps, and the SMC machine. Expressions are programs too, and reading an unset location is stuck.
    pub mod lc extends crate::imp;

    drop Configuration, step, big, small;

    sort Aexp += { Var(x: Name) = "!{x}" | "{x}" }
    sort Bexp += { #[prefix(6)] Not(b: Bexp) = "not {b}" | "¬{b}" }

    /// A program.
    sort Phrase {
        Arith(a: Aexp) = "{a}",
        Test(b: Bexp) = "{b}",
        Command(c: Cmd) = "{c}",
    }

    /// Integers, booleans and `skip`.
    subset Value of Phrase { Arith(Num(_)), Test(Bool(_)), Command(Skip) }

    /// The contents of the locations that are set.
    type Store = Map<Name, Int>;

    judgment value += {
        let n = s[x] else "the location {x} is not set"
        ----------------------------------------------- var
        value(Var(x), s) => n;
    }

    /// The value of a phrase, and the store it leaves.
    judgment eval(p: Phrase, s: Store) -> (Phrase, Store) = "⟨{p}, {s}⟩ ⇓ ⟨{0}, {1}⟩" {
        value(a, s) => n
        --------------------------------------- arith
        eval(Arith(a), s) => (Arith(Num(n)), s);

        truth(b, s) => t
        -------------------------------------- test
        eval(Test(b), s) => (Test(Bool(t)), s);

        exec(c, s) => s1
        ------------------------------------------ command
        eval(Command(c), s) => (Command(Skip), s1);
    }

    /// One step of an arithmetic expression.
    judgment step_arith(a: Aexp, s: Store) -> (Aexp, Store) = "⟨{a}, {s}⟩ → ⟨{0}, {1}⟩" {
        let n = s[x] else "the location {x} is not set"
        ----------------------------------------------- var
        step_arith(Var(x), s) => (Num(n), s);

        step_arith(a, s) => (a1, s1)
        -------------------------------------- neg_step
        step_arith(Neg(a), s) => (Neg(a1), s1);

        ------------------------------------------ neg
        step_arith(Neg(Num(n)), s) => (Num(-n), s);

        for Op in [Add, Sub, Mul, Div, Rem] {
            step_arith(a, s) => (a1, s1)
            ------------------------------------------ left
            step_arith(Op(a, b), s) => (Op(a1, b), s1);

            step_arith(b, s) => (b1, s1)
            ---------------------------------------------------- right
            step_arith(Op(Num(m), b), s) => (Op(Num(m), b1), s1);
        }

        for (Op, op) in [(Add, +), (Sub, -), (Mul, *)] {
            ----------------------------------------------------- op
            step_arith(Op(Num(m), Num(n)), s) => (Num(m op n), s);
        }

        for (Op, op) in [(Div, /), (Rem, %)] {
            if n != 0 else "division by zero"
            ----------------------------------------------------- op
            step_arith(Op(Num(m), Num(n)), s) => (Num(m op n), s);
        }
    }

    /// One step of a boolean expression.
    judgment step_test(b: Bexp, s: Store) -> (Bexp, Store) = "⟨{b}, {s}⟩ → ⟨{0}, {1}⟩" {
        for (Op, op) in [(Eq, ==), (Ne, !=), (Lt, <), (Le, <=), (Gt, >), (Ge, >=)] {
            step_arith(a, s) => (a1, s1)
            ----------------------------------------- left
            step_test(Op(a, b), s) => (Op(a1, b), s1);

            step_arith(b, s) => (b1, s1)
            --------------------------------------------------- right
            step_test(Op(Num(m), b), s) => (Op(Num(m), b1), s1);

            ----------------------------------------------------- op
            step_test(Op(Num(m), Num(n)), s) => (Bool(m op n), s);
        }

        step_test(b, s) => (b1, s1)
        ------------------------------------- not_step
        step_test(Not(b), s) => (Not(b1), s1);

        ------------------------------------------- not
        step_test(Not(Bool(t)), s) => (Bool(!t), s);

        for (Op, decisive, neutral) in [(And, false, true), (Or, true, false)] {
            step_test(a, s) => (a1, s1)
            ----------------------------------------- left
            step_test(Op(a, b), s) => (Op(a1, b), s1);

            ---------------------------------------------------------- decided
            step_test(Op(Bool(decisive), b), s) => (Bool(decisive), s);

            -------------------------------------------- right
            step_test(Op(Bool(neutral), b), s) => (b, s);
        }
    }

    /// One step of a command.
    judgment step_command(c: Cmd, s: Store) -> (Cmd, Store) = "⟨{c}, {s}⟩ → ⟨{0}, {1}⟩" {
        step_arith(a, s) => (a1, s1)
        ---------------------------------------------------- assign_step
        step_command(Assign(x, a), s) => (Assign(x, a1), s1);

        ------------------------------------------------------- assign
        step_command(Assign(x, Num(n)), s) => (Skip, s[x -> n]);

        step_command(c, s) => (c1, s1)
        ---------------------------------------------- seq_step
        step_command(Seq(c, d), s) => (Seq(c1, d), s1);

        --------------------------------------- seq
        step_command(Seq(Skip, d), s) => (d, s);

        step_test(b, s) => (b1, s1)
        -------------------------------------------------- if_step
        step_command(If(b, c, d), s) => (If(b1, c, d), s1);

        ----------------------------------------------- if_true
        step_command(If(Bool(true), c, d), s) => (c, s);

        ------------------------------------------------ if_false
        step_command(If(Bool(false), c, d), s) => (d, s);

        --------------------------------------------------------------------- while
        step_command(While(b, c), s) => (If(b, Seq(c, While(b, c)), Skip), s);
    }

    /// One step of a phrase.
    judgment step(p: Phrase, s: Store) -> (Phrase, Store) = "⟨{p}, {s}⟩ → ⟨{0}, {1}⟩" {
        for (Kind, step_kind) in [(Arith, step_arith), (Test, step_test), (Command, step_command)] {
            step_kind(p, s) => (p1, s1)
            ---------------------------------- phrase
            step(Kind(p), s) => (Kind(p1), s1);
        }
    }

    /// What the machine has still to do.
    sort Control {
        Run(p: Phrase) = "{p}",
        /// Apply the operator of this phrase, whose operands are now on the result stack.
        Apply(p: Phrase) = "op({p})",
        Store(x: Name) = "{x} :=",
        Branch(c: Phrase, d: Phrase) = "if({c}, {d})",
    }

    /// One step of the machine, with its control stack, its result stack and its memory.
    judgment machine(k: List<Control>, r: List<Phrase>, s: Store) -> (List<Control>, List<Phrase>, Store)
        = "⟨{k}, {r}, {s}⟩ → ⟨{0}, {1}, {2}⟩"
    {
        for (Kind, Constant) in [(Arith, Num), (Test, Bool)] {
            --------------------------------------------------------------------------------- constant
            machine([Run(Kind(Constant(v))), ..k], r, s) => (k, [Kind(Constant(v)), ..r], s);
        }

        let n = s[x] else "the location {x} is not set"
        ----------------------------------------------------------------------- location
        machine([Run(Arith(Var(x))), ..k], r, s) => (k, [Arith(Num(n)), ..r], s);

        ------------------------------------------------------------------------------------ neg
        machine([Run(Arith(Neg(a))), ..k], r, s) => ([Run(Arith(Sub(Num(0), a))), ..k], r, s);

        for (Op, Kind) in [
            (Add, Arith), (Sub, Arith), (Mul, Arith), (Div, Arith), (Rem, Arith),
            (Eq, Test), (Ne, Test), (Lt, Test), (Le, Test), (Gt, Test), (Ge, Test),
        ] {
            ------------------------------------------------------------------------ operands
            machine([Run(Kind(Op(a, b))), ..k], r, s)
                => ([Run(Arith(a)), Run(Arith(b)), Apply(Kind(Op(a, b))), ..k], r, s);

            eval(Kind(Op(m, n)), s) => (v, _)
            ----------------------------------------------------------------------------------------- op
            machine([Apply(Kind(Op(_, _))), ..k], [Arith(n), Arith(m), ..r], s) => (k, [v, ..r], s);
        }

        for (Connective, test, yes, no) in [
            (not, Not(a), Bool(false), Bool(true)), (and, And(a, b), b, Bool(false)), (or, Or(a, b), Bool(true), b),
        ] {
            ---------------------------------------------------------------------------------------------- test
            machine([Run(Test(test)), ..k], r, s) => ([Run(Test(a)), Branch(Test(yes), Test(no)), ..k], r, s);
        }

        ---------------------------------------------------- skip
        machine([Run(Command(Skip)), ..k], r, s) => (k, r, s);

        --------------------------------------------------------------------------------------- assign
        machine([Run(Command(Assign(x, a))), ..k], r, s) => ([Run(Arith(a)), Store(x), ..k], r, s);

        --------------------------------------------------------------------- store
        machine([Store(x), ..k], [Arith(Num(n)), ..r], s) => (k, r, s[x -> n]);

        --------------------------------------------------------------------------------------------- seq
        machine([Run(Command(Seq(c, d))), ..k], r, s) => ([Run(Command(c)), Run(Command(d)), ..k], r, s);

        --------------------------------------------------------------------- if
        machine([Run(Command(If(b, c, d))), ..k], r, s)
            => ([Run(Test(b)), Branch(Command(c), Command(d)), ..k], r, s);

        ------------------------------------------------------------------------------------ while
        machine([Run(Command(While(b, c))), ..k], r, s)
            => ([Run(Test(b)), Branch(Command(Seq(c, While(b, c))), Command(Skip)), ..k], r, s);

        ------------------------------------------------------------------------------- branch_true
        machine([Branch(c, d), ..k], [Test(Bool(true)), ..r], s) => ([Run(c), ..k], r, s);

        -------------------------------------------------------------------------------- branch_false
        machine([Branch(c, d), ..k], [Test(Bool(false)), ..r], s) => ([Run(d), ..k], r, s);
    }

    /// One step reads one location or applies one operator.
    semantics small(p: Phrase, s: Store) {
        start (p, s);
        step (p, s) => step(p, s);
        final (v: Value, s) => { value: v, store: s };
        test(b: Bexp) on (_, s) where truth(b, s) => true;
    }

    /// One derivation for the whole run.
    semantics big(p: Phrase, s: Store) {
        run eval(p, s);
        final (v, s1) => { value: v, store: s1 };
    }

    /// The stack, memory and control machine.
    semantics smc(p: Phrase, s: Store) {
        start ([Run(p)], [], s);
        step (k, r, s) => machine(k, r, s);
        final ([], [v], s) => { value: v, store: s };
        final ([], [], s) => { value: Command(Skip), store: s };
        test(b: Bexp) on (_, _, s) where truth(b, s) => true;
    }

    property agreement = agree(small, big, smc);
    property machine_determinacy = deterministic(smc);

    /// An expression leaves the store as it is.
    property expressions_have_no_effects(p: Phrase, s: Store) {
        let e: !Command = p,  step(e, s) => (_, s1)
        -------------------------------------------
        if s1 == s
    }

    // Reading a location can be stuck, so `times_zero`, `assign_self` and `dead_store` are gone.
    laws {
        observe results by big;

        keep skip_left, skip_right, seq_assoc, if_true, if_false, if_not, if_and, if_or, if_seq, not_not;
        keep unfold, while_false, while_true, while_twice, while_nested, while_swap, assign_swap;
        keep arithmetic, tests, commands;
    }
}
