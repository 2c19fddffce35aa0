sos_core::language! {
    /// The untyped lambda calculus.
    ///
    /// It teaches reduction strategies, from any redex at all to call by value, and the abstract machines that
    /// replace substitution by closures.
    pub mod lambda;

    /// Terms, which may be open.
    sort Expr {
        Var(x: Name) = "{x}",
        #[left(9)] App(m: Expr, n: Expr) = "{m} {n}",
        Lam(#[binds(m)] x: Name, m: Expr) = r"\{x}. {m}",
        Lams(x: Name, xs: List<Name>, m: Expr) = r"\{x} {xs+ }. {m}" => abstractions([x, ..xs], m),
        Let(ds: List<Definition>, m: Expr) = "let {ds+; } in {m}" => redexes(ds, m),
    }

    /// One binding of a `let`.
    sort Definition { Define(x: Name, m: Expr) = "{x} = {m}" }

    syntax {
        comment "--";
        spelling r"\" | "λ";
        trailing ";" before "in";
    }

    /// A name for a term, before a program.
    sort Abbreviation { Abbreviate(x: Name, m: Expr) = "{x} = {m};" | "{x} = {m}{$}" }

    // How files of lambda terms are commonly written.
    dialect files {
        Lams = r"\{x} {xs+ }. {m}" | r"\{x} \{xs+ \}. {m}";
        abbreviations Abbreviation;
        digits begin Name;
        comment "#";
        spelling r"\" | "fun" | "lambda";
        spelling "." | "->" | "→" | "=>";
        spelling "=" | ":=";
        trailing ";";
    }

    /// What `\x y. M` stands for.
    fn abstractions(xs: List<Name>, M: Expr) -> Expr {
        abstractions([], M) = M;
        abstractions([x, ..xs], M) = Lam(x, abstractions(xs, M));
    }

    /// What `let` stands for.
    fn redexes(ds: List<Definition>, M: Expr) -> Expr {
        redexes([], M) = M;
        redexes([Define(x, N), ..ds], M) = App(Lam(x, redexes(ds, M)), N);
    }

    /// The number that a Church numeral encodes.
    #[reading]
    fn numeral(M: Expr) -> Int {
        numeral(M) = 0 where let Lam(_, Lam(x, Var(x))) = M;
        numeral(M) = 1 + numeral(Lam(f, Lam(x, N))) where let Lam(f, Lam(x, App(Var(f), N))) = M, if f != x;
    }

    /// The weak head normal form.
    judgment head(M: Expr) -> Expr = "{M} ↓ {}" {
        ------------------ stop
        head(M: !App) => M;

        head(M) => Lam(x, B),  head(B[N / x]) => W
        ------------------------------------------ beta
        head(App(M, N)) => W;

        head(M) => W: !Lam
        ---------------------------- neutral
        head(App(M, N)) => App(W, N);
    }

    /// The normal form, reached in normal order.
    judgment normalise(M: Expr) -> Expr = "{M} ⇓ {}" {
        --------------------------- var
        normalise(Var(x)) => Var(x);

        normalise(M) => N
        --------------------------------- lam
        normalise(Lam(x, M)) => Lam(x, N);

        head(M) => Lam(x, B),  normalise(B[N / x]) => R
        ----------------------------------------------- beta
        normalise(App(M, N)) => R;

        head(M) => W: !Lam,  arguments(W) => W1,  normalise(N) => N1
        ------------------------------------------------------------ neutral
        normalise(App(M, N)) => App(W1, N1);
    }

    /// A variable applied to arguments, with the arguments normalised.
    judgment arguments(M: Expr) -> Expr = "{M} ⇓ {}" {
        --------------------------- var
        arguments(Var(x)) => Var(x);

        arguments(M) => M1,  normalise(N) => N1
        --------------------------------------- app
        arguments(App(M, N)) => App(M1, N1);
    }

    /// One step at the leftmost outermost redex.
    judgment leftmost(M: Expr) -> Expr = "{M} → {}" {
        --------------------------------------- beta
        leftmost(App(Lam(x, B), N)) => B[N / x];

        leftmost(M) => M1
        --------------------------------- lam
        leftmost(Lam(x, M)) => Lam(x, M1);

        leftmost(M) => M1
        --------------------------------------- left
        leftmost(App(M: !Lam, N)) => App(M1, N);

        not leftmost(M),  leftmost(N) => N1
        --------------------------------------- right
        leftmost(App(M: !Lam, N)) => App(M, N1);
    }

    /// One step at any redex.
    judgment reduce(M: Expr) -> Expr = "{M} → {}" {
        ------------------------------------- beta
        reduce(App(Lam(x, B), N)) => B[N / x];

        reduce(M) => M1
        ------------------------------- lam
        reduce(Lam(x, M)) => Lam(x, M1);

        reduce(M) => M1
        ------------------------------- left
        reduce(App(M, N)) => App(M1, N);

        reduce(N) => N1
        ------------------------------- right
        reduce(App(M, N)) => App(M, N1);
    }

    /// Variables and abstractions.
    subset Value of Expr { Var(_), Lam(_, _) }

    /// Where call by name reduces.
    context H of Expr { App(H, _) }

    /// Where call by value reduces.
    context E of Expr { App(E, _), App(Value, E) }

    /// One step by name.
    judgment by_name(M: Expr) -> Expr = "{M} → {}" {
        -------------------------------------------- beta
        by_name(H[App(Lam(x, B), N)]) => H[B[N / x]];
    }

    /// One step by value.
    judgment by_value(M: Expr) -> Expr = "{M} → {}" {
        ---------------------------------------------------- beta
        by_value(E[App(Lam(x, B), V: Value)]) => E[B[V / x]];
    }

    /// A term, with what its variables stand for.
    sort Closure { Closed(m: Expr, ρ: Environment) = "⟨{m}, {ρ}⟩" }

    /// What variables stand for.
    type Environment = Map<Name, Closure>;

    /// The term that a closure stands for.
    fn unload(c: Closure) -> Expr {
        unload(Closed(M, ρ)) = M[[unload(ρ[x]) for x in xs] / xs] where let xs = [x for x in free(M) if x in ρ];
    }

    /// A term applied to a stack of arguments.
    fn applied(M: Expr, stack: List<Closure>) -> Expr {
        applied(M, []) = M;
        applied(M, [c, ..stack]) = applied(App(M, unload(c)), stack);
    }

    /// One step of Krivine's machine, which calls by name.
    judgment krivine(M: Expr, ρ: Environment, S: List<Closure>) -> (Expr, Environment, List<Closure>)
        = "⟨{M}, {ρ}, {S}⟩ → ⟨{0}, {1}, {2}⟩"
    {
        let Closed(M, ρ1) = ρ[x]
        ----------------------------------- var
        krivine(Var(x), ρ, S) => (M, ρ1, S);

        ------------------------------------------------------ push
        krivine(App(M, N), ρ, S) => (M, ρ, [Closed(N, ρ), ..S]);

        --------------------------------------------------- pop
        krivine(Lam(x, M), ρ, [c, ..S]) => (M, ρ[x -> c], S);
    }

    /// What the CEK machine does with the next value.
    sort Frame {
        Argument(m: Expr, ρ: Environment) = "arg({m}, {ρ})",
        Call(c: Closure) = "call({c})",
    }

    /// One step of the CEK machine, which calls by value. A variable that the environment lacks is a value.
    judgment cek(M: Expr, ρ: Environment, K: List<Frame>) -> (Expr, Environment, List<Frame>)
        = "⟨{M}, {ρ}, {K}⟩ → ⟨{0}, {1}, {2}⟩"
    {
        if x in ρ,  let Closed(V, ρ1) = ρ[x]
        ------------------------------------ var
        cek(Var(x), ρ, K) => (V, ρ1, K);

        ---------------------------------------------------- app
        cek(App(M, N), ρ, K) => (M, ρ, [Argument(N, ρ), ..K]);

        ---------------------------------------------------------------------------------------- argument
        cek(Lam(x, M), ρ, [Argument(N, ρ1), ..K]) => (N, ρ1, [Call(Closed(Lam(x, M), ρ)), ..K]);

        if !(y in ρ)
        ------------------------------------------------------------------------------------ argument_free
        cek(Var(y), ρ, [Argument(N, ρ1), ..K]) => (N, ρ1, [Call(Closed(Var(y), {})), ..K]);

        --------------------------------------------------------------------------------------------- call
        cek(Lam(y, N), ρ, [Call(Closed(Lam(x, M), ρ1)), ..K]) => (M, ρ1[x -> Closed(Lam(y, N), ρ)], K);

        if !(y in ρ)
        ------------------------------------------------------------------------------------------ call_free
        cek(Var(y), ρ, [Call(Closed(Lam(x, M), ρ1)), ..K]) => (M, ρ1[x -> Closed(Var(y), {})], K);
    }

    /// What the SECD machine has still to do.
    sort Instruction { Evaluate(m: Expr) = "{m}", Apply = "ap" }

    /// Where the SECD machine returns to.
    sort Dump {
        Halt = "halt",
        Return(s: List<Closure>, ρ: Environment, c: List<Instruction>, d: Dump) = "return({s}, {ρ}, {c}, {d})",
    }

    /// One step of Landin's SECD machine, which calls by value.
    judgment secd(S: List<Closure>, ρ: Environment, C: List<Instruction>, D: Dump)
        -> (List<Closure>, Environment, List<Instruction>, Dump) = "⟨{S}, {ρ}, {C}, {D}⟩ → ⟨{0}, {1}, {2}, {3}⟩"
    {
        if x in ρ
        -------------------------------------------------------------- var
        secd(S, ρ, [Evaluate(Var(x)), ..C], D) => ([ρ[x], ..S], ρ, C, D);

        if !(x in ρ)
        ---------------------------------------------------------------------------- free
        secd(S, ρ, [Evaluate(Var(x)), ..C], D) => ([Closed(Var(x), {}), ..S], ρ, C, D);

        --------------------------------------------------------------------------------- lam
        secd(S, ρ, [Evaluate(Lam(x, M)), ..C], D) => ([Closed(Lam(x, M), ρ), ..S], ρ, C, D);

        -------------------------------------------------------------------------------------------- app
        secd(S, ρ, [Evaluate(App(M, N)), ..C], D) => (S, ρ, [Evaluate(M), Evaluate(N), Apply, ..C], D);

        ------------------------------------------------------------ call
        secd([c, Closed(Lam(x, M), ρ1), ..S], ρ, [Apply, ..C], D)
            => ([], ρ1[x -> c], [Evaluate(M)], Return(S, ρ, C, D));

        ----------------------------------------------------------- return
        secd([c], _, [], Return(S, ρ, C, D)) => ([c, ..S], ρ, C, D);
    }

    /// Big steps to the normal form, in normal order.
    semantics normal(M: Expr) {
        run normalise(M);
        final N => { value: N };
    }

    /// One leftmost outermost step at a time.
    semantics leftmost(M: Expr) {
        start M;
        step M => leftmost(M);
        irreducible M => { value: M };
    }

    /// Any redex.
    semantics beta(M: Expr) {
        start M;
        step M => reduce(M);
        irreducible M => { value: M };
    }

    /// Weak reduction by name.
    semantics cbn(M: Expr) {
        start M;
        step M => by_name(M);
        irreducible M => { value: M };
    }

    /// Weak reduction by value.
    semantics cbv(M: Expr) {
        start M;
        step M => by_value(M);
        final V: Value => { value: V };
    }

    /// Krivine's machine.
    semantics krivine(M: Expr) {
        start (M, {}, []);
        step (M, ρ, S) => krivine(M, ρ, S);
        final (M: Lam, ρ, []) => { value: unload(Closed(M, ρ)) };
        final (Var(x), ρ, S) => { value: applied(Var(x), S) } where if !(x in ρ);
    }

    /// The CEK machine.
    semantics cek(M: Expr) {
        start (M, {}, []);
        step (M, ρ, K) => cek(M, ρ, K);
        final (M: Lam, ρ, []) => { value: unload(Closed(M, ρ)) };
        final (Var(x), ρ, []) => { value: Var(x) } where if !(x in ρ);
    }

    /// The SECD machine.
    semantics secd(M: Expr) {
        start ([], {}, [Evaluate(M)], Halt);
        step (S, ρ, C, D) => secd(S, ρ, C, D);
        final ([c], _, [], Halt) => { value: unload(c) };
    }

    property normal_order = agree(normal, leftmost);
    #[closed] property call_by_name = agree(cbn, krivine);
    #[closed] property call_by_value = agree(cbv, cek, secd);

    property local_confluence = confluent(beta);
    #[refuted] property beta_determinacy = deterministic(beta);

    property normal_determinacy = deterministic(normal);
    property leftmost_determinacy = deterministic(leftmost);
    property cbn_determinacy = deterministic(cbn);
    property cbv_determinacy = deterministic(cbv);
    property krivine_determinacy = deterministic(krivine);
    property cek_determinacy = deterministic(cek);
    property secd_determinacy = deterministic(secd);

    laws {
        observe results by normal;

        beta: App(Lam(x, B), N) == B[N / x];
    }
}
