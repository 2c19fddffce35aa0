sos_core::language! {
    /// Blocks and procedures, with dynamic scope.
    ///
    /// It teaches the simplest discipline: a name means whatever was declared last when it is used. A block saves the
    /// variables it declares, and restores them when it ends.
    pub mod proc_dynamic extends crate::imp;

    drop small, step, Configuration;

    /// The name of a procedure.
    names Procedure;

    /// A declaration.
    sort Declaration {
        Variable(x: Name, a: Aexp) = "var {x} := {a};",
        Proc(p: Procedure, c: Cmd) = "proc {p} is {c:3};",
    }

    sort Cmd += {
        Block(ds: List<Declaration>, c: Cmd) = "begin {ds* } {c} end",
        Call(p: Procedure) = "call {p}",
    }

    syntax += { trailing ";" before "end"; }

    dialect closed += {}

    /// The body of each procedure.
    type Procedures = Map<Procedure, Cmd>;

    /// The store that a command ends in.
    judgment exec(#[implicit] π: Procedures, c: Cmd, s: Store) -> Store = "{π} ⊢ ⟨{c}, {s}⟩ ⇓ {}" += {
        exec(c, s) => s1
        --------------------------- block
        exec(Block([], c), s) => s1;

        value(a, s) => n,  exec(Block(ds, c), s[x -> n]) => s1
        -------------------------------------------------------------------------------- var
        exec(Block([Variable(x, a), ..ds], c), s) => s1.without(x).union(s.restrict({x}));

        exec(π[p -> d], Block(ds, c), s) => s1
        ---------------------------------------------- proc
        exec(π, Block([Proc(p, d), ..ds], c), s) => s1;

        let c = π[p] else "the procedure {p} is not declared",  exec(c, s) => s1
        ------------------------------------------------------------------------ call
        exec(Call(p), s) => s1;
    }

    /// One derivation for the whole run.
    semantics big(c: Cmd, s: Store) {
        run exec({}, c, s);
        final s1 => { store: s1 };
    }

    property blocks_restore_their_variables(x: Name, a: Aexp, ds: List<Declaration>, c: Cmd, s: Store) {
        exec({}, Block([Variable(x, a), ..ds], c), s) => s1
        ---------------------------------------------------
        if s1[x] == s[x]
    }

    laws {
        observe results by big;

        keep skip_left, skip_right, seq_assoc, if_true, if_false, if_not, if_and, if_or, if_seq, not_not;
        keep unfold, while_false, while_true, while_twice, while_nested;
        keep times_zero, assign_self, dead_store, assign_swap;
        keep arithmetic, tests, commands;

        block_empty: Block([], c) == c;
        block_split: Block(ds, c) == Block([d], Block(later, c)) where let [d, ..later] = ds, if !later.is_empty();
        proc_skip:   Block([Proc(_, _)], Skip) == Skip;
        proc_seq:    Block([Proc(p, e)], Seq(c, d)) == Seq(Block([Proc(p, e)], c), Block([Proc(p, e)], d));
        proc_if:     Block([Proc(p, e)], If(b, c, d)) == If(b, Block([Proc(p, e)], c), Block([Proc(p, e)], d));
        proc_while:  Block([Proc(p, e)], While(b, c)) == While(b, Block([Proc(p, e)], c));
        proc_assign: Block([Proc(_, _)], Assign(x, a)) == Assign(x, a);
        proc_call:   Block([Proc(p, c)], Call(p)) == Block([Proc(p, c)], c);

        adopt commands { local(x, a, c): Block([Variable(x, a)], c) }
    }
}
