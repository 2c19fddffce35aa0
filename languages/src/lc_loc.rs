sos_core::language! {
    /// LC with local locations.
    ///
    /// It teaches binding and freshness: a block runs its body with a location that nothing else knows, then drops it.
    pub mod lc_loc extends crate::lc;

    drop small, smc, step, step_arith, step_test, step_command, machine, Control, Value;

    sort Cmd += { Block(#[binds(c)] l: Name, a: Aexp, c: Cmd) = "begin loc {l} := {a}; {c} end" }

    syntax += { trailing ";" before "end"; }

    judgment exec += {
        value(a, s) => n,  fresh l1 like l,  exec(c[l1 / l], s[l1 -> n]) => s1
        ---------------------------------------------------------------------- block
        exec(Block(l, a, c), s) => s1.without(l1);
    }
}
