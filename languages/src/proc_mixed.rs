sos_core::language! {
    /// Blocks and procedures, with static scope for procedures and dynamic scope for variables.
    ///
    /// It teaches closures: a procedure keeps the procedures that were declared before it.
    pub mod proc_mixed extends crate::proc_dynamic;

    /// The body of a procedure, with the procedures it can call.
    sort Closure { Closed(c: Cmd, π: Procedures) = "⟨{c}, {π}⟩" }

    dialect closed += {}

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

    laws {
        observe results by big;

        keep skip_left, skip_right, seq_assoc, if_true, if_false, if_not, if_and, if_or, if_seq, not_not;
        keep unfold, while_false, while_true, while_twice, while_nested;
        keep times_zero, assign_self, dead_store, assign_swap;
        keep block_empty, block_split, proc_skip, proc_seq, proc_if, proc_while, proc_assign, proc_call;
        keep arithmetic, tests, commands;
    }
}
