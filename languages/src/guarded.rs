sos_core::language! {
    /// Dijkstra's guarded commands.
    ///
    /// It teaches nondeterminism: any alternative whose guard holds may be taken. With none, `if` is stuck and `do`
    /// ends.
    pub mod guarded extends crate::imp;

    /// A guard with its command.
    sort Alternative { Guarded(b: Bexp, c: Cmd) = "{b} -> {c}" }

    sort Cmd += {
        Select(gs: List<Alternative>) = "if {gs+ [] } fi",
        Loop(gs: List<Alternative>) = "do {gs+ [] } od",
    }

    syntax += {
        spelling "->" | "→";
        trailing ";" before "fi" | "od" | "[" | "]";
    }

    judgment exec += {
        Guarded(b, c) in gs,  truth(b, s) => true else "no guard holds",  exec(c, s) => s1
        ---------------------------------------------------------------------------------- select
        exec(Select(gs), s) => s1;

        Guarded(b, c) in gs,  truth(b, s) => true,  exec(c, s) => s1,  exec(Loop(gs), s1) => s2
        --------------------------------------------------------------------------------------- loop_again
        exec(Loop(gs), s) => s2;

        for Guarded(b, _) in gs { truth(b, s) => false }
        ------------------------------------------------ loop_done
        exec(Loop(gs), s) => s;
    }

    judgment step += {
        Guarded(b, c) in gs,  truth(b, s) => true else "no guard holds"
        --------------------------------------------------------------- select
        step(Select(gs), s) => At(c, s);

        Guarded(b, c) in gs,  truth(b, s) => true
        -------------------------------------------- loop_again
        step(Loop(gs), s) => At(Seq(c, Loop(gs)), s);

        for Guarded(b, _) in gs { truth(b, s) => false }
        ------------------------------------------------ loop_done
        step(Loop(gs), s) => Done(s);
    }

    #[refuted] property determinacy = deterministic(small);
    #[refuted] property big_determinacy = deterministic(big);

    /// Whether a test surely has a value in every total store.
    fn is_decided(b: Bexp) -> bool {
        for Op in [Eq, Ne, Lt, Le, Gt, Ge] {
            is_decided(Op(a, b)) = is_total(a) && is_total(b);
        }
        for Op in [And, Or] {
            is_decided(Op(a, b)) = is_decided(a) && is_decided(b);
        }
        is_decided(Not(b)) = is_decided(b);
        is_decided(b) = b == Bool(true) || b == Bool(false);
    }

    /// The test that some guard holds, if no guard can be stuck.
    fn some_guard(gs: List<Alternative>) -> Option<Bexp> {
        some_guard([]) = Some(Bool(false));
        some_guard([Guarded(a, _), ..gs]) = Some(Or(a, b)) where if is_decided(a), let Some(b) = some_guard(gs);
        some_guard(_) = None;
    }

    laws {
        observe results by big;

        keep skip_left, skip_right, seq_assoc, if_true, if_false, if_not, if_and, if_or, if_seq, not_not;
        keep unfold, while_false, while_true, while_twice, while_nested, while_swap;
        keep times_zero, assign_self, dead_store, assign_swap;
        keep arithmetic, tests, commands;

        select_swap: Select([g, h]) == Select([h, g]);
        loop_swap:   Loop([g, h]) == Loop([h, g]);
        select_one:  Select([Guarded(b, c)]) == If(b, c, While(Bool(true), Skip));
        loop_one:    Loop([Guarded(b, c)]) == While(b, c);
        select_two:  Select([g, h]) == Select([Guarded(Bool(true), Select([g])), Guarded(Bool(true), Select([h]))]);
        select_more: Select(gs) == Select([Guarded(Bool(true), Select([g])), Guarded(Bool(true), Select(hs))])
            where let [g, ..hs] = gs, if hs.len() > 1;
        loop_select: Loop(gs) == While(b, Select(gs)) where let Some(b) = some_guard(gs);

        adopt commands { choice(c, d): Select([Guarded(Bool(true), c), Guarded(Bool(true), d)]) }
    }
}
