sos_core::language! {
    /// LCP, the language of communicating processes from Pitts' Cambridge course: a CCS that passes values.
    ///
    /// It teaches synchronisation and bisimilarity. An input may take any integer, and an output that meets it decides
    /// which.
    pub mod lcp extends crate::imp;

    drop Cmd, Configuration, Store, exec, step, assigned, value::var, big, small;

    /// A variable, which an input or a definition must bind.
    #[closed] #[lower]
    names Name;

    /// The name of a channel.
    #[lower]
    names Channel;

    /// The name of a defined process.
    #[upper]
    names Constant;

    /// Processes.
    sort Process {
        Nil = "0",
        #[prefix(3)] Receive(c: Channel, #[binds(p)] x: Name, p: Process) = "{c}?{x}.{p}",
        #[prefix(3)] Send(c: Channel, a: Aexp, p: Process) = "{c}!{a:10}.{p}",
        #[prefix(3)] Pause(p: Process) = "tau.{p}" | "τ.{p}",
        #[prefix(3)] If(b: Bexp, p: Process, q: Process) = "if {b} then {p} else {q}",
        #[left(1)] Choice(p: Process, q: Process) = "{p} + {q}",
        #[left(2)] Par(p: Process, q: Process) = "{p} | {q}",
        #[left(4)] Restrict(p: Process, #[refers] cs: Set<Channel>) = r"{p} \ {{{cs*, }}}",
        #[left(4)] Relabel(p: Process, f: List<Renaming>) = "{p}[{f+, }]",
        Call(k: Constant, args: List<Aexp>) = "{k}" | "{k}({args+, })",
        #[prefix(3)] New(c: Channel, p: Process) = "new {c}. {p}" => Restrict(p, {c}),
    }

    /// A new name for a channel.
    sort Renaming { Rename(new: Channel, #[refers] old: Channel) = "{new}/{old}" }

    /// What a constant stands for.
    sort Definition {
        Define(k: Constant, #[binds(p)] xs: List<Name>, p: Process) = "{k} = {p};" | "{k}({xs+, }) = {p};",
    }

    definitions defs: Definition;

    syntax {
        comment "//";
        comment "/*" .. "*/";
        spelling "*" | "×";
        spelling "-" | "−";
    }

    /// What the outside sees of a step.
    sort Action {
        #[silent] Tau = "tau",
        In(c: Channel, #[input] n: Int) = "{c}?{n}",
        Out(c: Channel, #[output] n: Int) = "{c}!{n}",
    }

    /// Expressions are closed by the time they are evaluated, so this stays empty.
    type Store = Map<Name, Int>;

    /// The channel that a relabelling gives for a channel.
    fn renamed(f: List<Renaming>, c: Channel) -> Channel {
        renamed([], c) = c;
        renamed([Rename(d, c), ..], c) = d;
        renamed([_, ..f], c) = renamed(f, c);
    }

    /// One step of a process. It is tabled, so that a constant may be defined without a guard.
    #[tabled]
    judgment step(P: Process) -[Action]-> Process = "{P} —{label}→ {}" {
        any n
        ------------------------------------------------ input
        step(Receive(c, x, P)) =[In(c, n)]=> P[Num(n) / x];

        value(a, {}) => n
        ----------------------------------- output
        step(Send(c, a, P)) =[Out(c, n)]=> P;

        ------------------------ tau
        step(Pause(P)) =[Tau]=> P;

        truth(b, {}) => true,  step(P) =[α]=> P1
        ---------------------------------------- if_true
        step(If(b, P, Q)) =[α]=> P1;

        truth(b, {}) => false,  step(Q) =[α]=> Q1
        ----------------------------------------- if_false
        step(If(b, P, Q)) =[α]=> Q1;

        step(P) =[α]=> P1
        --------------------------- choice_left
        step(Choice(P, Q)) =[α]=> P1;

        step(Q) =[α]=> Q1
        --------------------------- choice_right
        step(Choice(P, Q)) =[α]=> Q1;

        step(P) =[α]=> P1
        -------------------------------- par_left
        step(Par(P, Q)) =[α]=> Par(P1, Q);

        step(Q) =[α]=> Q1
        -------------------------------- par_right
        step(Par(P, Q)) =[α]=> Par(P, Q1);

        step(P) =[Out(c, n)]=> P1,  step(Q) =[In(c, n)]=> Q1
        ---------------------------------------------------- sync_left
        step(Par(P, Q)) =[Tau]=> Par(P1, Q1);

        step(P) =[In(c, n)]=> P1,  step(Q) =[Out(c, n)]=> Q1
        ---------------------------------------------------- sync_right
        step(Par(P, Q)) =[Tau]=> Par(P1, Q1);

        step(P) =[Tau]=> P1
        ---------------------------------------------- restrict_tau
        step(Restrict(P, cs)) =[Tau]=> Restrict(P1, cs);

        step(P) =[Tau]=> P1
        ------------------------------------------ relabel_tau
        step(Relabel(P, f)) =[Tau]=> Relabel(P1, f);

        for Act in [In, Out] {
            step(P) =[Act(c, n)]=> P1,  if !(c in cs)
            ---------------------------------------------------- restrict
            step(Restrict(P, cs)) =[Act(c, n)]=> Restrict(P1, cs);

            step(P) =[Act(c, n)]=> P1
            ------------------------------------------------------------ relabel
            step(Relabel(P, f)) =[Act(renamed(f, c), n)]=> Relabel(P1, f);
        }

        let Define(K, xs, P) = defs[K],
        if xs.len() == args.len() else "{K} is given the wrong number of arguments",
        for (a, n) in (args, ns) { value(a, {}) => n },
        step(P[[Num(n) for n in ns] / xs]) =[α]=> P1
        ---------------------------------------------------------------------------- constant
        step(Call(K, args)) =[α]=> P1;
    }

    /// Whether a process has nothing left to do, and so is not deadlocked.
    fn finished(P: Process) -> bool {
        for Both in [Choice, Par] { finished(Both(P, Q)) = finished(P) && finished(Q); }
        for Around in [Restrict, Relabel] { finished(Around(P, _)) = finished(P); }
        finished(If(b, P, Q)) = finished(if t { P } else { Q }) where truth(b, {}) => t;
        finished(Call(K, args)) = finished(P[[Num(n) for n in ns] / xs])
            where let Define(K, xs, P) = defs[K], for (a, n) in (args, ns) { value(a, {}) => n };
        finished(P) = P == Nil;
    }

    /// Labelled transitions.
    semantics small(P: Process) {
        start P;
        step P => step(P);
        irreducible P => { value: P } where if finished(P);
    }

    /// An extension has these only if it says `keep normal_forms;`, since its rules may break the laws behind them.
    optional normal_forms {
        /// A process without its `0`s in parallel, and with few restrictions and relabellings in a row.
        fn tidy(P: Process) -> Process {
            tidy(Par(P, Q)) = beside(tidy(P), tidy(Q));
            tidy(Restrict(P, cs)) = restricted(tidy(P), cs);
            tidy(Relabel(P, f)) = relabelled(tidy(P), f);
            tidy(If(b, P, Q)) = tidy(if t { P } else { Q }) where truth(b, {}) => t;
            tidy(Call(K, [])) = Nil where let Define(K, [], Nil) = defs[K];
            tidy(Choice(Nil, Nil)) = Nil;
            tidy(Call(K, args)) = Call(K, [Num(n)...]) where value(args, {}) => n...;
            tidy(P) = P;
        }

        /// `P | Q`, for tidy processes.
        fn beside(P: Process, Q: Process) -> Process {
            beside(P, Nil) = P;
            beside(Nil, Q) = Q;
            beside(P, Q) = Par(P, Q);
        }

        /// `P \ cs`, for a tidy process.
        fn restricted(P: Process, cs: Set<Channel>) -> Process {
            restricted(Nil, _) = Nil;
            restricted(Restrict(P, ds), cs) = Restrict(P, ds.union(cs));
            restricted(Relabel(P: Restrict, f), cs) = Relabel(restricted(P, ds), f) where
                let candidates = cs.union([c for Rename(_, c) in f].to_set()),
                let ds = [c for c in candidates if renamed(f, c) in cs].to_set();
            restricted(P, cs) = Restrict(P, cs);
        }

        /// `P[g]`, for a tidy process.
        fn relabelled(P: Process, g: List<Renaming>) -> Process {
            relabelled(Nil, _) = Nil;
            relabelled(Relabel(P, f), g) = Relabel(P, [Rename(renamed(g, renamed(f, c)), c) for c in changed])
                where let changed = [c for Rename(_, c) in f.concat(g)].to_set().to_list();
            relabelled(P, g) = Relabel(P, g);
        }

        semantics small += { canonical P => tidy(P); }
    }

    #[refuted] property determinacy = deterministic(small);

    property parallel_commutes(P: Process, Q: Process) {
        step(Par(P, Q)) =[α]=> Par(P1, Q1)
        ----------------------------------
        step(Par(Q, P)) =[α]=> Par(Q1, P1)
    }

    /// A process that can receive one integer can receive any other.
    property any_input_will_do(P: Process, m: Int) {
        step(P) =[In(c, _)]=> _
        -----------------------
        step(P) =[In(c, m)]=> _
    }

    property steps_leave_no_variable_free(P: Process) {
        step(P) => P1
        ----------------------
        if free(P1).is_empty()
    }

    /// Whether a process surely never acts on these channels. Nothing is assumed of a constant.
    fn avoids(P: Process, cs: Set<Channel>) -> bool {
        avoids(Nil, _) = true;
        avoids(Pause(P), cs) = avoids(P, cs);
        for Prefix in [Receive, Send] {
            avoids(Prefix(c, _, P), cs) = !(c in cs) && avoids(P, cs);
        }
        for Both in [Choice, Par] {
            avoids(Both(P, Q), cs) = avoids(P, cs) && avoids(Q, cs);
        }
        avoids(If(_, P, Q), cs) = avoids(P, cs) && avoids(Q, cs);
        avoids(Restrict(P, ds), cs) = avoids(P, cs.difference(ds));
        avoids(_, cs) = cs.is_empty();
    }

    laws {
        observe bisimilarity by small;

        choice_nil:   Choice(P, Nil) == P;
        choice_same:  Choice(P, P) == P;
        choice_swap:  Choice(P, Q) == Choice(Q, P);
        choice_assoc: Choice(Choice(P, Q), R) == Choice(P, Choice(Q, R));
        par_nil:      Par(P, Nil) == P;
        par_swap:     Par(P, Q) == Par(Q, P);
        par_assoc:    Par(Par(P, Q), R) == Par(P, Par(Q, R));
        if_true:      If(Bool(true), P, Q) == P;
        if_false:     If(Bool(false), P, Q) == Q;
        if_not:       If(b, P, Q) == If(Not(b), Q, P);
        constant:     Call(K, []) == P where let Define(K, [], P) = defs[K];

        restrict_unused:  Restrict(P, cs) == P where if avoids(P, cs);
        restrict_twice:   Restrict(Restrict(P, cs), ds) == Restrict(P, cs.union(ds));
        restrict_choice:  Restrict(Choice(P, Q), cs) == Choice(Restrict(P, cs), Restrict(Q, cs));
        restrict_if:      Restrict(If(b, P, Q), cs) == If(b, Restrict(P, cs), Restrict(Q, cs));
        restrict_par:     Restrict(Par(P, Q), cs) == Par(P, Restrict(Q, cs)) where if avoids(P, cs);
        restrict_tau:     Restrict(Pause(P), cs) == Pause(Restrict(P, cs));
        restrict_send:    Restrict(Send(c, a, P), cs) == Send(c, a, Restrict(P, cs)) where if !(c in cs);
        restrict_receive: Restrict(Receive(c, x, P), cs) == Receive(c, x, Restrict(P, cs)) where if !(c in cs);
        block_send:       Restrict(Send(c, _, _), cs) == Nil where if c in cs;
        block_receive:    Restrict(Receive(c, _, _), cs) == Nil where if c in cs;

        relabel_nil:     Relabel(Nil, _) == Nil;
        relabel_choice:  Relabel(Choice(P, Q), f) == Choice(Relabel(P, f), Relabel(Q, f));
        relabel_tau:     Relabel(Pause(P), f) == Pause(Relabel(P, f));
        relabel_send:    Relabel(Send(c, a, P), f) == Send(renamed(f, c), a, Relabel(P, f));
        relabel_receive: Relabel(Receive(c, x, P), f) == Receive(renamed(f, c), x, Relabel(P, f));

        // The expansion law, for two prefixes.
        expand_sends: Par(Send(c, a, P), Send(d, b, Q))
            == Choice(Send(c, a, Par(P, Send(d, b, Q))), Send(d, b, Par(Send(c, a, P), Q)));
        expand_receives: Par(Receive(c, x, P), Receive(d, y, Q))
            == Choice(Receive(c, x, Par(P, Receive(d, y, Q))), Receive(d, y, Par(Receive(c, x, P), Q)))
            where if !(x in free(Receive(d, y, Q))), if !(y in free(Receive(c, x, P)));
        expand_apart: Par(Send(c, a, P), Receive(d, x, Q))
            == Choice(Send(c, a, Par(P, Receive(d, x, Q))), Receive(d, x, Par(Send(c, a, P), Q)))
            where if c != d, if !(x in free(Send(c, a, P)));
        expand_meeting: Par(Send(c, Num(n), P), Receive(c, x, Q))
            == Choice(
                Choice(Send(c, Num(n), Par(P, Receive(c, x, Q))), Receive(c, x, Par(Send(c, Num(n), P), Q))),
                Pause(Par(P, Q[Num(n) / x])),
            ) where if !(x in free(P));
        exchange: Restrict(Par(Send(c, Num(n), P), Receive(c, x, Q)), cs)
            == Pause(Restrict(Par(P, Q[Num(n) / x]), cs)) where if c in cs;

        keep not_not, arithmetic, tests;
    }
}
