sos_core::language! {
    /// LFP, called by value.
    ///
    /// It teaches how little separates the two strategies: the argument is evaluated before the call, so its effects
    /// happen once, and happen even if it is never used.
    pub mod lfp_cbv extends crate::lfp;

    judgment eval += {
        eval(M, s) => (Lam(x, B), s1),  eval(N, s1) => (W, s2),  eval(B[W / x], s2) => (V, s3)
        -------------------------------------------------------------------------------------- app
        eval(App(M, N), s) => (V, s3);
    }

    judgment step += {
        step(N, s) => (N1, s1)
        ------------------------------------------------------ argument_step
        step(App(Lam(x, B), N), s) => (App(Lam(x, B), N1), s1);

        -------------------------------------------------- beta
        step(App(Lam(x, B), V: Value), s) => (B[V / x], s);
    }

    drop only_commands_have_effects;

    /// Called by value, even an integer can change the store.
    #[refuted]
    property integers_have_no_effects(M: Expr, s: Store) {
        types({}, M) => Integer,  eval(M, s) => (_, s1)
        -----------------------------------------------
        if s1 == s
    }

    /// An expression with its calls on the variable `y` made, outside any `letrec`.
    fn called(y: Name, M: Expr) -> Expr {
        called(y, App(Lam(x, B), Var(y))) = called(y, B[Var(y) / x]);
        called(y, Lam(x, M)) = Lam(x, called(y, M)) where if x != y;
        for Pair in [App, Assign, While, Seq] {
            called(y, Pair(M, N)) = Pair(called(y, M), called(y, N));
        }
        called(y, Bin(M, op, N)) = Bin(called(y, M), op, called(y, N));
        called(y, If(B, M, N)) = If(called(y, B), called(y, M), called(y, N));
        called(_, M) = M;
    }

    // A variable is no value in general, since `letrec` may bind it to anything. One that `\` binds is.
    laws {
        observe results by big;

        keep letrec, compute, add_swap, mul_swap, add_assoc, mul_assoc, skip_left, assign_skip, while_skip;
        keep seq_assoc, seq_app, if_true, if_false, if_seq, if_app, if_if, unfold, while_true;
        keep run_seq, run_letrec;
        keep endless_seq, endless_app, endless_fix, omega, zero_divide, read_back, dead_store, assign_swap;

        beta:             App(Lam(x, B), V: Value) == B[V / x];
        beta_function:    App(Lam(x, B), Lam(y, M)) == B[Lam(y, M) / x];
        beta_parameter:   Lam(y, M) == Lam(y, called(y, M));
        identity:         App(Lam(x, Var(x)), M) == M;
        endless_argument: App(M, While(Bool(true), N)) == While(Bool(true), N);
    }
}
