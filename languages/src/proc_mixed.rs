sos_core::language! {
    /// Blocks and procedures, with static scope for procedures and dynamic scope for variables.
    ///
    /// It teaches closures: a procedure keeps the procedures that were declared before it.
    pub mod proc_mixed extends crate::proc_dynamic;

    /// The body of a procedure, with the procedures it can call.
    sort Closure { Closed(c: Cmd, π: Procedures) = "⟨{c}, {π}⟩" }

    /// The closure of each procedure.
    type Procedures = Map<Procedure, Closure>;

    judgment exec += {
        exec(π[p -> Closed(d, π)], Block(ds, c), s) => s1
        ------------------------------------------------- proc
        exec(π, Block([Proc(p, d), ..ds], c), s) => s1;

        let Closed(c, π1) = π[p] else "the procedure {p} is not declared",  exec(π1[p -> π[p]], c, s) => s1
        --------------------------------------------------------------------------------------------------- call
        exec(π, Call(p), s) => s1;
    }
}
