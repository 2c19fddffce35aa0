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
}
