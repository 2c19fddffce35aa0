sos_core::language! {
    /// IMP, the while language of Winskel and of Nielson and Nielson.
    ///
    /// It teaches the two styles side by side: a big step runs a command to its final store, and a small step does one
    /// assignment or one test. The store is total, so an unset variable is 0.
    pub mod imp;

    /// Arithmetic expressions.
    sort Aexp {
        Num(n: Int) = "{n}",
        Var(x: Name) = "{x}",
        #[prefix(9)] Neg(a: Aexp) = "-{a}",
        #[left(8)] Mul(a: Aexp, b: Aexp) = "{a} * {b}",
        #[left(8)] Div(a: Aexp, b: Aexp) = "{a} / {b}",
        #[left(8)] Rem(a: Aexp, b: Aexp) = "{a} % {b}",
        #[left(7)] Add(a: Aexp, b: Aexp) = "{a} + {b}",
        #[left(7)] Sub(a: Aexp, b: Aexp) = "{a} - {b}",
    }

    /// Boolean expressions.
    sort Bexp {
        Bool(t: bool) = "{t}",
        Eq(a: Aexp, b: Aexp) = "{a} = {b}" | "{a} == {b}",
        Ne(a: Aexp, b: Aexp) = "{a} != {b}" | "{a} <> {b}" | "{a} ≠ {b}",
        Lt(a: Aexp, b: Aexp) = "{a} < {b}",
        Le(a: Aexp, b: Aexp) = "{a} <= {b}" | "{a} ≤ {b}",
        Gt(a: Aexp, b: Aexp) = "{a} > {b}",
        Ge(a: Aexp, b: Aexp) = "{a} >= {b}" | "{a} ≥ {b}",
        #[prefix(6)] Not(b: Bexp) = "not {b}" | "¬{b}" | "!{b}" | "~{b}",
        #[left(5)] And(a: Bexp, b: Bexp) = "{a} and {b}" | "{a} ∧ {b}" | "{a} && {b}" | "{a} & {b}",
        #[left(4)] Or(a: Bexp, b: Bexp) = "{a} or {b}" | "{a} ∨ {b}" | "{a} || {b}",
    }

    /// Commands.
    #[brackets("{", "}")]
    sort Cmd {
        Skip = "skip",
        Assign(x: Name, a: Aexp) = "{x} := {a}",
        #[prefix(3)] If(b: Bexp, c: Cmd, d: Cmd) = "if {b} then {c:3} else {d}",
        #[prefix(3)] IfThen(b: Bexp, c: Cmd) = "if {b} then {c}" => If(b, c, Skip),
        #[prefix(3)] While(b: Bexp, c: Cmd) = "while {b} do {c}",
        #[right(1)] Seq(c: Cmd, d: Cmd) = "{c}; {d}",
    }

    syntax {
        comment "//";
        comment "#";
        comment "/*" .. "*/";
        spelling "*" | "×" | "⋆" | "·";
        spelling "-" | "−";
        trailing ";" before "else" | ")" | "}";
    }

    dialect closed {
        If = "if {b} then {c} else {d} end";
        IfThen = "if {b} then {c} end";
        While = "while {b} do {c} end";
        spelling "end" | "fi" | "od" | "done";
        trailing ";" before "end";
    }

    /// The value of each variable.
    type Store = Total<Name, Int>;

    /// The value of an arithmetic expression.
    judgment value(a: Aexp, s: Store) -> Int = "⟨{a}, {s}⟩ ⇓ {}" {
        --------------------- num
        value(Num(n), s) => n;

        ------------------------ var
        value(Var(x), s) => s[x];

        value(a, s) => n
        ---------------------- neg
        value(Neg(a), s) => -n;

        for (Op, op) in [(Add, +), (Sub, -), (Mul, *)] {
            value(a, s) => m,  value(b, s) => n
            ----------------------------------- op
            value(Op(a, b), s) => m op n;
        }

        for (Op, op) in [(Div, /), (Rem, %)] {
            value(a, s) => m,  value(b, s) => n,  if n != 0 else "division by zero"
            ----------------------------------------------------------------------- op
            value(Op(a, b), s) => m op n;
        }
    }

    /// The value of a boolean expression.
    judgment truth(b: Bexp, s: Store) -> bool = "⟨{b}, {s}⟩ ⇓ {}" {
        ---------------------- bool
        truth(Bool(t), s) => t;

        for (Op, op) in [(Eq, ==), (Ne, !=), (Lt, <), (Le, <=), (Gt, >), (Ge, >=)] {
            value(a, s) => m,  value(b, s) => n
            ----------------------------------- op
            truth(Op(a, b), s) => m op n;
        }

        truth(b, s) => t
        ---------------------- not
        truth(Not(b), s) => !t;

        truth(a, s) => false
        ---------------------------- and_false
        truth(And(a, b), s) => false;

        truth(a, s) => true,  truth(b, s) => t
        -------------------------------------- and_true
        truth(And(a, b), s) => t;

        truth(a, s) => true
        -------------------------- or_true
        truth(Or(a, b), s) => true;

        truth(a, s) => false,  truth(b, s) => t
        --------------------------------------- or_false
        truth(Or(a, b), s) => t;
    }

    /// The store that a command ends in.
    judgment exec(c: Cmd, s: Store) -> Store = "⟨{c}, {s}⟩ ⇓ {}" {
        ------------------ skip
        exec(Skip, s) => s;

        value(a, s) => n
        ---------------------------------- assign
        exec(Assign(x, a), s) => s[x -> n];

        exec(c, s) => s1,  exec(d, s1) => s2
        ------------------------------------ seq
        exec(Seq(c, d), s) => s2;

        truth(b, s) => true,  exec(c, s) => s1
        -------------------------------------- if_true
        exec(If(b, c, d), s) => s1;

        truth(b, s) => false,  exec(d, s) => s1
        --------------------------------------- if_false
        exec(If(b, c, d), s) => s1;

        truth(b, s) => true,  exec(c, s) => s1,  exec(While(b, c), s1) => s2
        -------------------------------------------------------------------- while_true
        exec(While(b, c), s) => s2;

        truth(b, s) => false
        ------------------------- while_false
        exec(While(b, c), s) => s;
    }

    /// A command that has still to run, or a final store.
    sort Configuration {
        At(c: Cmd, s: Store) = "⟨{c}, {s}⟩",
        Done(s: Store) = "{s}",
    }

    /// One step of a command.
    judgment step(c: Cmd, s: Store) -> Configuration = "⟨{c}, {s}⟩ → {}" {
        ------------------------ skip
        step(Skip, s) => Done(s);

        value(a, s) => n
        ---------------------------------------- assign
        step(Assign(x, a), s) => Done(s[x -> n]);

        step(c, s) => At(c1, s1)
        ---------------------------------------- seq_step
        step(Seq(c, d), s) => At(Seq(c1, d), s1);

        step(c, s) => Done(s1)
        ------------------------------- seq_done
        step(Seq(c, d), s) => At(d, s1);

        truth(b, s) => true
        -------------------------------- if_true
        step(If(b, c, d), s) => At(c, s);

        truth(b, s) => false
        -------------------------------- if_false
        step(If(b, c, d), s) => At(d, s);

        --------------------------------------------------------------- while
        step(While(b, c), s) => At(If(b, Seq(c, While(b, c)), Skip), s);
    }

    /// Natural semantics: one derivation for the whole run.
    semantics big(c: Cmd, s: Store) {
        run exec(c, s);
        final s1 => { store: s1 };
    }

    /// Structural operational semantics: a sequence of steps.
    semantics small(c: Cmd, s: Store) {
        start At(c, s);
        step At(c, s) => step(c, s);
        final Done(s) => { store: s };
        test(b: Bexp) on At(_, s) | Done(s) where truth(b, s) => true;
    }

    property determinacy = deterministic(small);
    property big_determinacy = deterministic(big);
    property agreement = agree(big, small);

    /// Whether an expression surely has a value in every total store.
    fn is_total(a: Aexp) -> bool {
        for Op in [Add, Sub, Mul] {
            is_total(Op(a, b)) = is_total(a) && is_total(b);
        }
        is_total(Neg(a)) = is_total(a);
        is_total(Num(_)) = true;
        is_total(Var(_)) = true;
        is_total(_) = false;
    }

    /// The variables that a command may assign to.
    fn assigned(c: Cmd) -> Set<Name> {
        assigned(Assign(x, _)) = {x};
        assigned(Seq(c, d)) = assigned(c).union(assigned(d));
        assigned(If(_, c, d)) = assigned(c).union(assigned(d));
        assigned(While(_, c)) = assigned(c);
        assigned(c) = free(c);
    }

    laws {
        observe results by big;

        skip_left:    Seq(Skip, c) == c;
        skip_right:   Seq(c, Skip) == c;
        seq_assoc:    Seq(Seq(c, d), e) == Seq(c, Seq(d, e));
        if_true:      If(Bool(true), c, d) == c;
        if_false:     If(Bool(false), c, d) == d;
        if_not:       If(Not(b), c, d) == If(b, d, c);
        if_and:       If(a, If(b, c, d), d) == If(And(a, b), c, d);
        if_or:        If(a, c, If(b, c, d)) == If(Or(a, b), c, d);
        if_seq:       Seq(If(b, c, d), e) == If(b, Seq(c, e), Seq(d, e));
        unfold:       While(b, c) == If(b, Seq(c, While(b, c)), Skip);
        while_false:  While(Bool(false), c) == Skip;
        while_true:   While(Bool(true), c) == While(Bool(true), Skip);
        while_twice:  Seq(While(b, c), While(b, d)) == While(b, c);
        while_nested: While(b, While(b, c)) == While(b, c);
        while_swap:   Seq(While(b, c), d) == Seq(d, While(b, c))
            where if assigned(c).is_disjoint(free(d)), if assigned(d).is_disjoint(free(While(b, c)));
        not_not:      Not(Not(b)) == b;
        times_zero:   Mul(Var(x), Num(0)) == Num(0);
        assign_self:  Assign(x, Var(x)) == Skip;
        dead_store:   Seq(Assign(x, a), Assign(x, b)) == Assign(x, b) where if is_total(a), if !(x in free(b));
        assign_swap:  Seq(Assign(x, a), Assign(y, b)) == Seq(Assign(y, b), Assign(x, a))
            where if x != y, if !(x in free(b)), if !(y in free(a));

        adopt arithmetic {
            number: Num, variable: Var, negate: Neg,
            add: Add, subtract: Sub, multiply: Mul, divide: Div, remainder: Rem,
        }
        adopt tests {
            truth: Bool, not: Not, and: And, or: Or,
            equal: Eq, unequal: Ne, less: Lt, at_most: Le, greater: Gt, at_least: Ge,
        }
        adopt commands { skip: Skip, assign: Assign, sequence: Seq, if: If, while: While }
    }
}
