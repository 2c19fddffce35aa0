sos_core::language! {
    /// The lambda calculus by value, with integers and the control operators of Felleisen and Friedman.
    ///
    /// It teaches continuations three times over: as evaluation contexts, as the stack of a machine, and as the
    /// functions of continuation-passing style.
    pub mod control extends crate::lambda;

    drop normal, leftmost, beta, cbn, cbv, krivine, cek, secd;
    drop head, normalise, arguments, reduce, by_name, applied, H, Instruction, Dump;

    sort Expr += {
        Num(n: Int) = "{n}",
        #[left(6)] Add(m: Expr, n: Expr) = "{m} + {n}",
        #[left(9)] Abort(m: Expr) = "abort {m}",
        #[left(9)] Control(m: Expr) = "control {m}",
        #[left(9)] Callcc(m: Expr) = "callcc {m}",
    }

    /// Integers and abstractions.
    subset Value of Expr { Num(_), Lam(_, _) }

    context E += { Add(E, _), Add(Value, E) }

    judgment by_value += {
        ---------------------------------------------------- add
        by_value(E[Add(Num(m), Num(n))]) => E[Num(m + n)];

        -------------------------- abort
        by_value(E[Abort(M)]) => M;

        fresh x
        ------------------------------------------------------------ control
        by_value(E[Control(M)]) => App(M, Lam(x, Abort(E[Var(x)])));

        fresh x
        -------------------------------------------------------------- callcc
        by_value(E[Callcc(M)]) => E[App(M, Lam(x, Abort(E[Var(x)])))];
    }

    /// A value of the machine.
    sort Closure += { Continuation(k: List<Frame>) = "cont{k}" }

    sort Frame += {
        Addend(m: Expr, ρ: Environment) = "add({m}, {ρ})",
        Sum(c: Closure) = "sum({c})",
        Pass(c: Closure) = "pass({c})",
    }

    /// The machine evaluates a term, or returns a value.
    sort State {
        Evaluate(m: Expr, ρ: Environment, k: List<Frame>) = "⟨{m}, {ρ}, {k}⟩",
        Return(c: Closure, k: List<Frame>) = "⟨{c}, {k}⟩",
    }

    /// One step of the CEK machine.
    judgment cek(state: State) -> State = "{state} → {}" {
        let c = ρ[x] else "{x} is not bound"
        -------------------------------------------- var
        cek(Evaluate(Var(x), ρ, K)) => Return(c, K);

        ------------------------------------------------------- value
        cek(Evaluate(V: Value, ρ, K)) => Return(Closed(V, ρ), K);

        for (Op, Second, Apply) in [(App, Argument, Call), (Add, Addend, Sum)] {
            -------------------------------------------------------------------- first
            cek(Evaluate(Op(M, N), ρ, K)) => Evaluate(M, ρ, [Second(N, ρ), ..K]);

            --------------------------------------------------------------------- second
            cek(Return(c, [Second(N, ρ), ..K])) => Evaluate(N, ρ, [Apply(c), ..K]);
        }

        ------------------------------------------------------------------------------------------------- add
        cek(Return(Closed(Num(n), _), [Sum(Closed(Num(m), _)), ..K])) => Return(Closed(Num(m + n), {}), K);

        ------------------------------------------------------------------------------ call
        cek(Return(c, [Call(Closed(Lam(x, M), ρ)), ..K])) => Evaluate(M, ρ[x -> c], K);

        -------------------------------------------------------------- throw
        cek(Return(c, [Call(Continuation(K1)), ..K])) => Return(c, K1);

        ----------------------------------------------------------- pass
        cek(Return(f, [Pass(c), ..K])) => Return(c, [Call(f), ..K]);

        -------------------------------------------------- abort
        cek(Evaluate(Abort(M), ρ, K)) => Evaluate(M, ρ, []);

        -------------------------------------------------------------------------- control
        cek(Evaluate(Control(M), ρ, K)) => Evaluate(M, ρ, [Pass(Continuation(K))]);

        ----------------------------------------------------------------------------- callcc
        cek(Evaluate(Callcc(M), ρ, K)) => Evaluate(M, ρ, [Pass(Continuation(K)), ..K]);
    }

    fn unload += {
        unload(Continuation(K)) = Lam(x, Abort(surround(K, Var(x)))) where fresh x;
    }

    /// A term inside the context that a stack stands for.
    fn surround(K: List<Frame>, M: Expr) -> Expr {
        surround([], M) = M;
        surround([Argument(N, ρ), ..K], M) = surround(K, App(M, unload(Closed(N, ρ))));
        surround([Addend(N, ρ), ..K], M) = surround(K, Add(M, unload(Closed(N, ρ))));
        surround([Call(c), ..K], M) = surround(K, App(unload(c), M));
        surround([Sum(c), ..K], M) = surround(K, Add(unload(c), M));
        surround([Pass(c), ..K], M) = surround(K, App(M, unload(c)));
    }

    /// The continuation of a whole program.
    fn halt() -> Expr {
        halt() = Lam("x", Var("x"));
    }

    /// The function that drops its own continuation and goes on with `k`.
    fn jump(k: Name) -> Expr {
        jump(k) = Lam(x, Lam(j, App(Var(k), Var(x)))) where fresh x, fresh j;
    }

    /// The translation to continuation-passing style, which has no control operators.
    fn cps(M: Expr) -> Expr {
        cps(Lam(x, M)) = Lam(k, App(Var(k), Lam(x, cps(M)))) where fresh k;
        for Atom in [Var, Num] { cps(Atom(a)) = Lam(k, App(Var(k), Atom(a))) where fresh k; }
        cps(App(M, N)) = Lam(k, App(cps(M), Lam(f, App(cps(N), Lam(a, App(App(Var(f), Var(a)), Var(k)))))))
            where fresh k, fresh f, fresh a;
        cps(Add(M, N)) = Lam(k, App(cps(M), Lam(a, App(cps(N), Lam(b, App(Var(k), Add(Var(a), Var(b))))))))
            where fresh k, fresh a, fresh b;
        cps(Abort(M)) = Lam(k, App(cps(M), halt())) where fresh k;
        cps(Control(M)) = Lam(k, App(cps(M), Lam(f, App(App(Var(f), jump(k)), halt())))) where fresh k, fresh f;
        cps(Callcc(M)) = Lam(k, App(cps(M), Lam(f, App(App(Var(f), jump(k)), Var(k))))) where fresh k, fresh f;
    }

    /// Reduction in evaluation contexts.
    semantics small(M: Expr) {
        start M;
        step M => by_value(M);
        final V: Value => { value: V };
    }

    /// The CEK machine.
    semantics cek(M: Expr) {
        start Evaluate(M, {}, []);
        step state => cek(state);
        final Return(c, []) => { value: unload(c) };
    }

    /// Translates the control operators away, then reduces. A function comes out in continuation-passing style.
    semantics cps(M: Expr) {
        start App(cps(M), halt());
        step M => by_value(M);
        final V: Value => { value: V };
    }

    property determinacy = deterministic(small);
    #[closed] property machine_agreement = agree(small, cek);
    #[closed] property agreement = agree(small, cek, cps) on Num(_);
    #[closed] #[refuted] property agreement_on_functions = agree(small, cps);

    laws {
        observe results by small;

        beta:           App(Lam(x, B), V: Value) == B[V / x];
        identity:       App(Lam(x, Var(x)), M) == M;
        add:            Add(Num(m), Num(n)) == Num(m + n);
        abort_abort:    Abort(Abort(M)) == Abort(M);
        abort_function: App(Abort(M), N) == Abort(M);
        abort_argument: App(V: Value, Abort(M)) == Abort(M);
        abort_left:     Add(Abort(M), N) == Abort(M);
        abort_right:    Add(V: Value, Abort(M)) == Abort(M);
        callcc_unused:  Callcc(Lam(k, M)) == M where if !(k in free(M));
        callcc_return:  Callcc(Lam(k, App(Var(k), M))) == Callcc(Lam(k, M));
        control_unused: Control(Lam(k, M)) == Abort(M) where if !(k in free(M));
        control_return: Control(Lam(k, App(Var(k), M))) == Callcc(Lam(k, M));
    }
}
