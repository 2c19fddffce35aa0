sos_core::language! {
    /// IMP with records on a heap.
    ///
    /// It teaches aliasing and dangling pointers. An address is never used twice, so an access after `free` is always
    /// stuck. Like a variable, a field that was never set is 0.
    pub mod heap extends crate::imp;

    drop small, step, Configuration;

    /// The name of a field.
    names Field;

    sort Aexp += {
        Null = "null",
        #[left(10)] Get(a: Aexp, f: Field) = "{a}.{f}",
    }

    sort Cmd += {
        New(x: Name) = "new({x})",
        Free(a: Aexp) = "free({a})",
        Put(a: Aexp, f: Field, b: Aexp) = "{a:10}.{f} := {b}",
    }

    dialect closed += {}

    /// What a variable or a field holds.
    sort Datum {
        #[default] Integer(n: Int) = "{n}",
        Nowhere = "null",
        Address(k: Int) = "@{k}",
    }

    /// The expressions that need not be integers.
    subset Access of Aexp { Var(_), Null, Get(_, _) }

    /// What each variable holds.
    type Variables = Total<Name, Datum>;

    /// The variables, the live records by address, and the next address.
    sort Store { State(σ: Variables, h: Map<Int, Total<Field, Datum>>, k: Int) = "{σ}, {h}, {k}" }

    /// The value of any expression.
    judgment datum(a: Aexp, s: Store) -> Datum = "⟨{a}, {s}⟩ ⇓ {}" {
        ------------------------------------- var
        datum(Var(x), State(σ, h, k)) => σ[x];

        ------------------------- null
        datum(Null, s) => Nowhere;

        record(a, s) => (l, r)
        --------------------------- field
        datum(Get(a, f), s) => r[f];

        value(a, s) => n
        --------------------------------- integer
        datum(a: !Access, s) => Integer(n);
    }

    /// The address and the fields of the live record that an expression points at.
    judgment record(a: Aexp, s: Store) -> (Int, Total<Field, Datum>) = "⟨{a}, {s}⟩ ⇓ {0} ↦ {1}" {
        datum(a, s) => Address(l) else "{a} is not an address",  let r = h[l] else "{a} dangles"
        ---------------------------------------------------------------------------------------- live
        record(a, s @ State(σ, h, k)) => (l, r);
    }

    judgment value += {
        datum(a, s) => Integer(n) else "{a} is not an integer"
        ------------------------------------------------------ var
        value(a: Access, s) => n;
    }

    judgment truth += {
        for (Op, op) in [(Eq, ==), (Ne, !=)] {
            datum(a, s) => v,  datum(b, s) => w
            ----------------------------------- op
            truth(Op(a, b), s) => v op w;
        }
    }

    judgment exec += {
        datum(a, s) => v
        --------------------------------------------------------------- assign
        exec(Assign(x, a), s @ State(σ, h, k)) => State(σ[x -> v], h, k);

        ---------------------------------------------------------------------------- new
        exec(New(x), State(σ, h, k)) => State(σ[x -> Address(k)], h[k -> {}], k + 1);

        record(a, s) => (l, r)
        ------------------------------------------------------------- free
        exec(Free(a), s @ State(σ, h, k)) => State(σ, h.without(l), k);

        record(a, s) => (l, r),  datum(b, s) => v
        ----------------------------------------------------------------------- put
        exec(Put(a, f, b), s @ State(σ, h, k)) => State(σ, h[l -> r[f -> v]], k);
    }

    /// One derivation for the whole run.
    semantics big(c: Cmd, σ: Variables) {
        run exec(c, State(σ, {}, 1));
        final State(σ1, _, _) => { store: σ1 };
    }

    /// What is written through a pointer can be read through a copy of it.
    property copies_are_aliases(c: Cmd, x: Name, y: Name, f: Field, n: Int) {
        exec(Seq(New(x), c), State({}, {}, 1)) => s,  exec(Seq(Assign(y, Var(x)), Put(Var(x), f, Num(n))), s) => s1
        -----------------------------------------------------------------------------------------------------------
        datum(Get(Var(y), f), s1) => Integer(n)
    }

    /// A freed address never comes back to life.
    property addresses_are_not_reused(c: Cmd, x: Name) {
        exec(Seq(New(x), Seq(Free(Var(x)), c)), State({}, {}, 1)) => State(_, h, _)
        ---------------------------------------------------------------------------
        if !(1 in h)
    }
}
