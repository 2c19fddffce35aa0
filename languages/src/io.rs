sos_core::language! {
    /// LC with input and output.
    ///
    /// It teaches labelled transitions: two axioms read and write, the other axioms of LC are silent, and every other
    /// rule passes its premise's label on.
    pub mod io extends crate::lc;

    drop big, smc, eval, exec, value, truth, machine, Control;

    sort Aexp += { Get = "get" }

    sort Cmd += {
        Put(a: Aexp) = "put({a})" | "write({a})",
        Read(x: Name) = "read({x})" => Assign(x, Get),
    }

    /// What the outside sees of a step.
    sort Action {
        #[silent] Tau = "tau",
        Gets(#[input] n: Int) = "get({n})",
        Puts(#[output] n: Int) = "put({n})",
    }

    judgment step_arith(a: Aexp, s: Store) -[Action]-> (Aexp, Store) = "⟨{a}, {s}⟩ —{label}→ ⟨{0}, {1}⟩" += {
        any n else "there is no input left"
        ------------------------------------------- get
        step_arith(Get, s) =[Gets(n)]=> (Num(n), s);
    }

    judgment step_test(b: Bexp, s: Store) -[Action]-> (Bexp, Store) = "⟨{b}, {s}⟩ —{label}→ ⟨{0}, {1}⟩" += {}

    judgment step_command(c: Cmd, s: Store) -[Action]-> (Cmd, Store) = "⟨{c}, {s}⟩ —{label}→ ⟨{0}, {1}⟩" += {
        step_arith(a, s) => (a1, s1)
        ---------------------------------------- put_step
        step_command(Put(a), s) => (Put(a1), s1);

        -------------------------------------------------- put
        step_command(Put(Num(n)), s) =[Puts(n)]=> (Skip, s);
    }

    judgment step(p: Phrase, s: Store) -[Action]-> (Phrase, Store) = "⟨{p}, {s}⟩ —{label}→ ⟨{0}, {1}⟩" += {}

    semantics small += { test(b: Bexp) on (_, s) where step*(Test(b), s) => (Test(Bool(true)), _); }

    /// A step that reads one integer could read any other.
    property any_input_will_do(p: Phrase, s: Store, m: Int) {
        step(p, s) =[Gets(_)]=> _
        -------------------------
        step(p, s) =[Gets(m)]=> _
    }

    // A test may read input and an endless loop may write, so the laws that drop or move either are gone.
    laws {
        observe traces by small;

        keep skip_left, skip_right, seq_assoc, if_true, if_false, if_not, if_and, if_or, if_seq, not_not;
        keep unfold, while_false;
        keep arithmetic, tests, commands;

        adopt arithmetic { input: Get }
        adopt commands { output: Put }
    }
}
