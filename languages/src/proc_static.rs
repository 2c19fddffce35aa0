sos_core::language! {
    /// Blocks and procedures, with static scope and three ways to pass a parameter.
    ///
    /// It teaches the split between an environment, which says what a name denotes, and a store, which says what a
    /// location holds. Local locations form a stack of height `k`.
    pub mod proc_static extends crate::proc_dynamic;

    /// A formal parameter.
    sort Parameter {
        ByValue(x: Name) = "val {x}",
        ByReference(x: Name) = "var {x}",
        ByName(x: Name) = "name {x}",
    }

    sort Declaration += {
        Proc(p: Procedure, xs: List<Parameter>, c: Cmd) = "proc {p} is {c:3};" | "proc {p}({xs+, }) is {c:3};",
    }

    sort Cmd += { Call(p: Procedure, args: List<Aexp>) = "call {p}" | "call {p}({args+, })" }

    dialect closed += {}

    /// Where a value is kept.
    sort Location {
        Global(x: Name) = "{x}",
        Local(k: Int) = "@{k}",
    }

    /// What a variable denotes.
    sort Denotation {
        Cell(l: Location) = "{l}",
        Thunk(a: Aexp, ρ: Environment) = "⟨{a}, {ρ}⟩",
    }

    /// A procedure, with what was declared before it.
    sort Closure { Closed(xs: List<Parameter>, c: Cmd, ρ: Environment, π: Procedures) = "⟨{xs}, {c}, {ρ}, {π}⟩" }

    /// What each declared variable denotes.
    type Environment = Map<Name, Denotation>;

    /// The closure of each procedure.
    type Procedures = Map<Procedure, Closure>;

    /// What each location holds.
    type Store = Total<Location, Int>;

    /// What a variable denotes. One that is not declared is global.
    fn denotation(ρ: Environment, x: Name) -> Denotation {
        denotation(ρ, x) = if x in ρ { ρ[x] } else { Cell(Global(x)) };
    }

    /// The location of an expression that has one.
    judgment location(ρ: Environment, a: Aexp) -> Location = "{ρ} ⊢ {a} at {}" {
        let Cell(l) = denotation(ρ, x)
        ------------------------------ cell
        location(ρ, Var(x)) => l;

        let Thunk(a, ρ1) = denotation(ρ, x),  location(ρ1, a) => l
        ---------------------------------------------------------- thunk
        location(ρ, Var(x)) => l;
    }

    judgment value(#[implicit] ρ: Environment, a: Aexp, s: Store) -> Int = "{ρ} ⊢ ⟨{a}, {s}⟩ ⇓ {}" += {
        let Cell(l) = denotation(ρ, x)
        ------------------------------ var
        value(Var(x), s) => s[l];

        let Thunk(a, ρ1) = denotation(ρ, x),  value(ρ1, a, s) => n
        ---------------------------------------------------------- thunk
        value(Var(x), s) => n;
    }

    judgment truth(#[implicit] ρ: Environment, b: Bexp, s: Store) -> bool = "{ρ} ⊢ ⟨{b}, {s}⟩ ⇓ {}" += {}

    /// Passes arguments from the caller's environment `ρ` into the procedure's, `ρ1`.
    judgment pass(ρ: Environment, xs: List<Parameter>, args: List<Aexp>, ρ1: Environment, k: Int, s: Store)
        -> (Environment, Int, Store) = "{ρ} ⊢ ⟨{xs} := {args}, {ρ1}, {k}, {s}⟩ ⇓ ⟨{0}, {1}, {2}⟩"
    {
        --------------------------------------- none
        pass(ρ, [], [], ρ1, k, s) => (ρ1, k, s);

        value(ρ, a, s) => n,  pass(ρ, xs, args, ρ1[x -> Cell(Local(k))], k + 1, s[Local(k) -> n]) => (ρ2, k2, s2)
        --------------------------------------------------------------------------------------------------------- val
        pass(ρ, [ByValue(x), ..xs], [a, ..args], ρ1, k, s) => (ρ2, k2, s2);

        location(ρ, a) => l else "{a} is not a variable",  pass(ρ, xs, args, ρ1[x -> Cell(l)], k, s) => (ρ2, k2, s2)
        ------------------------------------------------------------------------------------------------------------ var
        pass(ρ, [ByReference(x), ..xs], [a, ..args], ρ1, k, s) => (ρ2, k2, s2);

        pass(ρ, xs, args, ρ1[x -> Thunk(a, ρ)], k, s) => (ρ2, k2, s2)
        ----------------------------------------------------------------- name
        pass(ρ, [ByName(x), ..xs], [a, ..args], ρ1, k, s) => (ρ2, k2, s2);
    }

    judgment exec(#[implicit] ρ: Environment, #[implicit] π: Procedures, #[implicit] k: Int, c: Cmd, s: Store) -> Store
        = "{ρ}, {π}, {k} ⊢ ⟨{c}, {s}⟩ ⇓ {}" +=
    {
        location(ρ, Var(x)) => l else "{x} stands for an expression that is not a variable",  value(a, s) => n
        ------------------------------------------------------------------------------------------------------ assign
        exec(Assign(x, a), s) => s[l -> n];

        value(a, s) => n,  exec(ρ[x -> Cell(Local(k))], π, k + 1, Block(ds, c), s[Local(k) -> n]) => s1
        ----------------------------------------------------------------------------------------------- var
        exec(Block([Variable(x, a), ..ds], c), s) => s1.without(Local(k));

        exec(ρ, π[p -> Closed(xs, d, ρ, π)], k, Block(ds, c), s) => s1
        -------------------------------------------------------------- proc
        exec(Block([Proc(p, xs, d), ..ds], c), s) => s1;

        let Closed(xs, c, ρ1, π1) = π[p] else "the procedure {p} is not declared",
        if xs.len() == args.len() else "{p} is given the wrong number of arguments",
        pass(ρ, xs, args, ρ1, k, s) => (ρ2, k2, s1),  exec(ρ2, π1[p -> π[p]], k2, c, s1) => s2
        -------------------------------------------------------------------------------------- call
        exec(Call(p, args), s) => s2.difference([Local(i) for i in k..k2].to_set());
    }

    /// One derivation for the whole run.
    semantics big(c: Cmd, s: Store) {
        run exec({}, {}, 0, c, s);
        final s1 => { store: s1 };
    }

    property blocks_restore_their_variables(x: Name, a: Aexp, ds: List<Declaration>, c: Cmd, s: Store) {
        exec({}, {}, 0, Block([Variable(x, a), ..ds], c), s) => s1
        ----------------------------------------------------------
        if s1[Global(x)] == s[Global(x)]
    }

    /// Every local location is gone when the program ends.
    property the_stack_is_unwound(ds: List<Declaration>, c: Cmd) {
        exec({}, {}, 0, Block(ds, c), {}) => s,  k in 0..4
        --------------------------------------------------
        if s[Local(k)] == 0
    }

    /// An extension has these only if it says `keep small_steps;`, since it must then give both semantics.
    optional small_steps {
        /// A block or a call that has begun: the commands that it has left, what it sees, and the height of its locals.
        sort Activation {
            Active(cs: List<Cmd>, ρ: Environment, π: Procedures, k: Int) = "⟨{cs}, {ρ}, {π}, {k}⟩",
        }

        /// One step of the run-time stack, whose top comes first.
        judgment step(stack: List<Activation>, #[threaded] s: Store) -> List<Activation>
            = "⟨{stack}, {s}⟩ → ⟨{}, {s'}⟩"
        {
            begins(ρ, π, k, c) => (next, entered)
            ---------------------------------------------------------------------------------------------------- command
            step([Active([c, ..cs], ρ, π, k), ..below]) => [..entered, Active([..next, ..cs], ρ, π, k), ..below];

            s := s.difference([Local(i) for i in k..k1].to_set())
            -------------------------------------------------------------------------------------------- leave
            step([Active([], _, _, k1), Active(cs, ρ, π, k), ..below]) => [Active(cs, ρ, π, k), ..below];
        }

        /// The first step of a command: the commands that take its place, and what it pushes on the stack.
        judgment begins(
            #[implicit] ρ: Environment, #[implicit] π: Procedures, #[implicit] k: Int, c: Cmd, #[threaded] s: Store,
        ) -> (List<Cmd>, List<Activation>) = "{ρ}, {π}, {k} ⊢ ⟨{c}, {s}⟩ → ⟨{0}, {s'}⟩ push {1}"
        {
            ------------------------ skip
            begins(Skip) => ([], []);

            location(ρ, Var(x)) => l else "{x} stands for an expression that is not a variable",
            value(a, s) => n,  s := s[l -> n]
            ------------------------------------------------------------------------------------ assign
            begins(Assign(x, a)) => ([], []);

            --------------------------------- seq
            begins(Seq(c, d)) => ([c, d], []);

            truth(b, s) => true
            -------------------------------- if_true
            begins(If(b, c, d)) => ([c], []);

            truth(b, s) => false
            -------------------------------- if_false
            begins(If(b, c, d)) => ([d], []);

            --------------------------------------------------------------- while
            begins(While(b, c)) => ([If(b, Seq(c, While(b, c)), Skip)], []);

            --------------------------------- block
            begins(Block([], c)) => ([c], []);

            value(a, s) => n,  s := s[Local(k) -> n]
            ----------------------------------------------------------------------- var
            begins(Block([Variable(x, a), ..ds], c))
                => ([], [Active([Block(ds, c)], ρ[x -> Cell(Local(k))], π, k + 1)]);

            ------------------------------------------------------------------------ proc
            begins(Block([Proc(p, xs, d), ..ds], c))
                => ([], [Active([Block(ds, c)], ρ, π[p -> Closed(xs, d, ρ, π)], k)]);

            let Closed(xs, c, ρ1, π1) = π[p] else "the procedure {p} is not declared",
            if xs.len() == args.len() else "{p} is given the wrong number of arguments",
            pass(ρ, xs, args, ρ1, k, s) => (ρ2, k2, s1),  s := s1
            ---------------------------------------------------------------------------- call
            begins(Call(p, args)) => ([], [Active([c], ρ2, π1[p -> π[p]], k2)]);
        }

        /// A sequence of steps, with a run-time stack of environments.
        semantics small(c: Cmd, s: Store) {
            start [Active([c], {}, {}, 0)];
            step stack => step(stack);
            final [Active([], _, _, _)] => { store: s };
            test(b: Bexp) on _ where truth({}, b, s) => true;
        }

        property determinacy = deterministic(small);
        property agreement = agree(big, small);
    }

    // Two names may stand for one location, and a name for an expression, so variables play no role here.
    laws {
        observe results by big;

        // `x` can be passed by reference, and `x + 0` cannot.
        except Call.args;

        keep skip_left, skip_right, seq_assoc, if_true, if_false, if_not, if_and, if_or, if_seq, not_not;
        keep unfold, while_false, while_true, while_twice, while_nested;
        keep block_empty, block_split, tests;

        adopt arithmetic {
            number: Num, negate: Neg, add: Add, subtract: Sub, multiply: Mul, divide: Div, remainder: Rem,
        }
        adopt commands { skip: Skip, sequence: Seq, if: If, while: While }
    }
}
