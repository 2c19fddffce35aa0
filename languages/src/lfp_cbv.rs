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
}
