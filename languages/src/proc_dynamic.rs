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
}
