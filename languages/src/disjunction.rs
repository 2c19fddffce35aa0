sos_core::language! {
    /// Three ways to evaluate a disjunction, after Plotkin.
    ///
    /// It teaches that a strategy decides what ends: `true or omega` ends from the left and in parallel, and
    /// `omega or true` only in parallel.
    pub mod disjunction;

    /// Boolean expressions.
    sort Bexp {
        Bool(t: bool) = "{t}",
        Omega = "omega" | "Ω",
        #[left(1)] Or(a: Bexp, b: Bexp) = "{a} or {b}" | "{a} ∨ {b}",
    }

    syntax {
        comment "//";
        comment "/*" .. "*/";
    }

    /// One step that evaluates both sides.
    judgment complete(b: Bexp) -> Bexp = "{b} → {}" {
        ------------------------ omega
        complete(Omega) => Omega;

        complete(a) => a1
        ------------------------------- left
        complete(Or(a, b)) => Or(a1, b);

        complete(b) => b1
        ------------------------------------------- right
        complete(Or(Bool(t), b)) => Or(Bool(t), b1);

        ---------------------------------------------- or
        complete(Or(Bool(t), Bool(u))) => Bool(t || u);
    }

    /// One step that looks at the right side only if needed.
    judgment left(b: Bexp) -> Bexp = "{b} → {}" {
        -------------------- omega
        left(Omega) => Omega;

        left(a) => a1
        --------------------------- left
        left(Or(a, b)) => Or(a1, b);

        ------------------------------------- true
        left(Or(Bool(true), b)) => Bool(true);

        ----------------------------- false
        left(Or(Bool(false), b)) => b;
    }

    /// One step on either side.
    judgment parallel(b: Bexp) -> Bexp = "{b} → {}" {
        ------------------------ omega
        parallel(Omega) => Omega;

        parallel(a) => a1
        ------------------------------- left
        parallel(Or(a, b)) => Or(a1, b);

        parallel(b) => b1
        ------------------------------- right
        parallel(Or(a, b)) => Or(a, b1);

        ----------------------------------------- left_true
        parallel(Or(Bool(true), b)) => Bool(true);

        ----------------------------------------- right_true
        parallel(Or(a, Bool(true))) => Bool(true);

        ----------------------------------------------------- false
        parallel(Or(Bool(false), Bool(false))) => Bool(false);
    }

    /// Both sides, from the left.
    semantics complete(b: Bexp) {
        start b;
        step b => complete(b);
        final v: Bool => { value: v };
    }

    /// From the left, as far as needed.
    semantics left(b: Bexp) {
        start b;
        step b => left(b);
        final v: Bool => { value: v };
    }

    /// Both sides at once.
    semantics parallel(b: Bexp) {
        start b;
        step b => parallel(b);
        final v: Bool => { value: v };
    }

    property complete_determinacy = deterministic(complete);
    property left_determinacy = deterministic(left);
    #[refuted] property parallel_determinacy = deterministic(parallel);
    property local_confluence = confluent(parallel);

    #[without(Omega)] property agreement = agree(complete, left, parallel);
    #[refuted] property complete_agrees_with_left = agree(complete, left);
    #[refuted] property left_agrees_with_parallel = agree(left, parallel);

    // Under `left`, `or_swap` fails; under `left` and `parallel`, `or_omega` does.
    laws {
        observe results by complete;

        or_false: Or(b, Bool(false)) == b;
        or_same:  Or(b, b) == b;
        or_swap:  Or(a, b) == Or(b, a);
        or_assoc: Or(Or(a, b), c) == Or(a, Or(b, c));
        or_omega: Or(b, Omega) == Omega;
    }
}
