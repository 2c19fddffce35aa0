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

    /// A block leaves the outer location of the same name as it is.
    property blocks_are_local(l: Name, a: Aexp, c: Cmd, s: Store) {
        exec(Block(l, a, c), s) => s1
        -------------------------------------------------
        if s1[l] == s[l]  or  if !(l in s) && !(l in s1)
    }

    laws {
        observe results by big;

        keep skip_left, skip_right, seq_assoc, if_true, if_false, if_not, if_and, if_or, if_seq, not_not;
        keep unfold, while_false, while_true, while_twice, while_nested, while_swap, assign_swap;
        keep arithmetic, tests, commands;

        block_unused: Block(l, Num(_), c) == c where if !(l in free(c));
        block_once:   Block(l, a, Assign(m, Var(l))) == Assign(m, a) where if l != m;
        block_first:  Block(l, Num(n), Seq(Assign(l, a), c)) == Block(l, a[Num(n) / l], c);
        block_extend: Seq(Block(l, a, c), d) == Block(l, a, Seq(c, d)) where if !(l in free(d));
        block_swap:   Block(l, a, Block(m, b, c)) == Block(m, b, Block(l, a, c))
            where if l != m, if !(l in free(b)), if !(m in free(a));

        adopt commands { local: Block }
    }
}
