sos_core::language! {
    /// Milner's calculus of communicating systems, in the notation of the CAAL tool.
    ///
    /// It teaches concurrency without data: an action meets its complement in a silent step.
    pub mod ccs;

    /// The name of a channel.
    #[lower] #[extra("?!_'-#^")]
    names Channel;

    /// The name of a defined process or set.
    #[upper] #[extra("?!_'-#^")]
    names Constant;

    /// What the outside sees of a step.
    sort Action {
        #[silent] Tau = "tau" | "τ",
        In(a: Channel) = "{a}",
        Out(a: Channel) = "'{a}",
    }

    /// Processes.
    sort Process {
        Nil = "0",
        #[prefix(3)] Prefix(α: Action, p: Process) = "{α}.{p}",
        #[left(1)] Choice(p: Process, q: Process) = "{p} + {q}",
        #[left(2)] Par(p: Process, q: Process) = "{p} | {q}",
        #[left(4)] Restrict(p: Process, l: Channels) = r"{p} \ {l}",
        #[left(4)] Relabel(p: Process, f: List<Renaming>) = "{p}[{f+, }]",
        Call(k: Constant) = "{k}",
    }

    /// A set of channels.
    sort Channels {
        Listed(#[refers] names: Set<Channel>) = "{{{names*, }}}",
        Named(k: Constant) = "{k}",
    }

    /// A new name for a channel.
    sort Renaming {
        Rename(new: Channel, #[refers] old: Channel) = "{new}/{old}",
        /// No channel can be called `tau`, so that name stands for the silent action.
        RenameToTau(old: Channel) = "tau/{old}" | "τ/{old}" => Rename("tau", old),
    }

    /// What a constant stands for.
    sort Definition {
        Agent(k: Constant, p: Process) = "{k} = {p};" | "agent {k} = {p};",
        ChannelSet(k: Constant, #[refers] names: Set<Channel>) = "set {k} = {{{names*, }}};",
    }

    definitions defs: Definition;

    syntax { comment "*"; }

    /// Whether a restriction lets an action through.
    fn allows(L: Channels, α: Action) -> bool {
        allows(_, Tau) = true;
        allows(L, Out(a)) = allows(L, In(a));
        allows(Listed(names), In(a)) = !(a in names);
        allows(Named(K), In(a)) = !(a in names) where let ChannelSet(_, names) = defs[K];
    }

    /// The action that a relabelling gives for an action.
    fn renamed(f: List<Renaming>, α: Action) -> Action {
        renamed([], α) = α;
        for Visible in [In, Out] { renamed([Rename("tau", a), ..], Visible(a)) = Tau; }
        renamed([Rename(b, a), ..], In(a)) = In(b);
        renamed([Rename(b, a), ..], Out(a)) = Out(b);
        renamed([_, ..f], α) = renamed(f, α);
    }

    /// One step of a process.
    judgment step(P: Process) -[Action]-> Process = "{P} —{label}→ {}" {
        -------------------------- act
        step(Prefix(α, P)) =[α]=> P;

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

        step(P) =[Out(a)]=> P1,  step(Q) =[In(a)]=> Q1
        ---------------------------------------------- sync_left
        step(Par(P, Q)) =[Tau]=> Par(P1, Q1);

        step(P) =[In(a)]=> P1,  step(Q) =[Out(a)]=> Q1
        ---------------------------------------------- sync_right
        step(Par(P, Q)) =[Tau]=> Par(P1, Q1);

        step(P) =[α]=> P1,  if allows(L, α)
        ------------------------------------------ restrict
        step(Restrict(P, L)) =[α]=> Restrict(P1, L);

        step(P) =[α]=> P1
        ---------------------------------------------------- relabel
        step(Relabel(P, f)) =[renamed(f, α)]=> Relabel(P1, f);

        unfold(K) =[α]=> P1
        ---------------------- constant
        step(Call(K)) =[α]=> P1;
    }

    /// One step of a constant. It is tabled, so that a constant may be defined without a guard.
    #[tabled]
    judgment unfold(K: Constant) -[Action]-> Process = "def {K} —{label}→ {}" {
        let Agent(K, P) = defs[K] else "{K} is a set, not a process",  step(P) =[α]=> P1
        -------------------------------------------------------------------------------- definition
        unfold(K) =[α]=> P1;
    }

    /// Whether a process has nothing left to do, and so is not deadlocked.
    fn finished(P: Process) -> bool {
        for Both in [Choice, Par] { finished(Both(P, Q)) = finished(P) && finished(Q); }
        for Around in [Restrict, Relabel] { finished(Around(P, _)) = finished(P); }
        finished(Call(K)) = finished(P) where let Agent(K, P) = defs[K];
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
            tidy(Restrict(P, L)) = restricted(tidy(P), L);
            tidy(Relabel(P, f)) = relabelled(tidy(P), f);
            tidy(Call(K)) = Nil where let Agent(K, Nil) = defs[K];
            tidy(Choice(Nil, Nil)) = Nil;
            tidy(P) = P;
        }

        /// `P | Q`, for tidy processes.
        fn beside(P: Process, Q: Process) -> Process {
            beside(P, Nil) = P;
            beside(Nil, Q) = Q;
            beside(P, Q) = Par(P, Q);
        }

        /// `P \ L`, for a tidy process.
        fn restricted(P: Process, L: Channels) -> Process {
            restricted(Nil, _) = Nil;
            restricted(P @ Restrict(_, L), L) = P;
            restricted(Restrict(P, M), L) = Restrict(P, Listed(names)) where let names = channels(M).union(channels(L));
            restricted(Relabel(P: Restrict, f), L) = Relabel(restricted(P, Listed(names)), f) where
                let candidates = channels(L).union([a for Rename(_, a) in f].to_set()),
                let names = [a for a in candidates if !allows(L, renamed(f, In(a)))].to_set();
            restricted(P, L) = Restrict(P, L);
        }

        /// `P[g]`, for a tidy process.
        fn relabelled(P: Process, g: List<Renaming>) -> Process {
            relabelled(Nil, _) = Nil;
            relabelled(Relabel(P, f), g) = Relabel(P, [Rename(image(g, image(f, a)), a) for a in changed])
                where let changed = [a for Rename(_, a) in f.concat(g)].to_set().to_list();
            relabelled(P, g) = Relabel(P, g);
        }

        /// The channels of a set.
        fn channels(L: Channels) -> Set<Channel> {
            channels(Listed(names)) = names;
            channels(Named(K)) = names where let ChannelSet(_, names) = defs[K];
        }

        /// The name that a relabelling gives a channel.
        fn image(f: List<Renaming>, a: Channel) -> Channel {
            image([], a) = a;
            image([Rename(b, a), ..], a) = b;
            image([_, ..f], a) = image(f, a);
        }

        semantics small += { canonical P => tidy(P); }
    }

    #[refuted] property determinacy = deterministic(small);

    property parallel_commutes(P: Process, Q: Process) {
        step(Par(P, Q)) =[α]=> Par(P1, Q1)
        ----------------------------------
        step(Par(Q, P)) =[α]=> Par(Q1, P1)
    }

    property finished_processes_take_no_step(P: Process) {
        step(P) => _
        ----------------------
        not { if finished(P) }
    }

    /// Whether a process surely has no action on these channels, however it goes on.
    fn avoids(P: Process, L: Channels) -> bool {
        avoids(Nil, _) = true;
        avoids(Prefix(α, P), L) = allows(L, α) && avoids(P, L);
        for Both in [Choice, Par] { avoids(Both(P, Q), L) = avoids(P, L) && avoids(Q, L); }
        avoids(Restrict(P, Listed(m)), Listed(n)) = avoids(P, Listed(n.difference(m)));
        avoids(_, L) = L == Listed({});
    }

    laws {
        observe bisimilarity by small;

        choice_nil:      Choice(P, Nil) == P;
        choice_same:     Choice(P, P) == P;
        choice_swap:     Choice(P, Q) == Choice(Q, P);
        choice_assoc:    Choice(Choice(P, Q), R) == Choice(P, Choice(Q, R));
        par_nil:         Par(P, Nil) == P;
        par_swap:        Par(P, Q) == Par(Q, P);
        par_assoc:       Par(Par(P, Q), R) == Par(P, Par(Q, R));
        constant:        Call(K) == P where let Agent(K, P) = defs[K];
        restrict_nil:    Restrict(Nil, _) == Nil;
        restrict_twice:  Restrict(Restrict(P, Listed(m)), Listed(n)) == Restrict(P, Listed(m.union(n)));
        restrict_swap:   Restrict(Restrict(P, L), M) == Restrict(Restrict(P, M), L);
        restrict_unused: Restrict(P, L) == P where if avoids(P, L);
        restrict_par:    Restrict(Par(P, Q), L) == Par(P, Restrict(Q, L)) where if avoids(P, L);
        restrict_choice: Restrict(Choice(P, Q), L) == Choice(Restrict(P, L), Restrict(Q, L));
        restrict_prefix: Restrict(Prefix(α, P), L) == Prefix(α, Restrict(P, L)) where if allows(L, α);
        block_prefix:    Restrict(Prefix(α, _), L) == Nil where if !allows(L, α);
        relabel_nil:     Relabel(Nil, _) == Nil;
        relabel_choice:  Relabel(Choice(P, Q), f) == Choice(Relabel(P, f), Relabel(Q, f));
        relabel_prefix:  Relabel(Prefix(α, P), f) == Prefix(renamed(f, α), Relabel(P, f));

        // The expansion law, for two prefixes.
        expand_apart: Par(Prefix(α, P), Prefix(β, Q))
            == Choice(Prefix(α, Par(P, Prefix(β, Q))), Prefix(β, Par(Prefix(α, P), Q)))
            where not { let (In(a), Out(a)) = (α, β) }, not { let (Out(a), In(a)) = (α, β) };
        expand_meeting: Par(Prefix(In(a), P), Prefix(Out(a), Q))
            == Choice(
                Choice(Prefix(In(a), Par(P, Prefix(Out(a), Q))), Prefix(Out(a), Par(Prefix(In(a), P), Q))),
                Prefix(Tau, Par(P, Q)),
            );
    }
}
