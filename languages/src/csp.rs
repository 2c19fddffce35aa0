sos_core::language! {
    /// Hoare's communicating sequential processes.
    ///
    /// It teaches rendezvous and deadlock. Each process has a store of its own, and its steps are labelled with what
    /// it offers; the system's rules pair the offers up.
    pub mod csp extends crate::guarded;

    drop exec, big;

    /// The name of a process.
    names Process;

    /// What a process does together with another, or with the outside.
    sort Communication {
        Send(q: Process, a: Aexp) = "{q}!{a}",
        Receive(q: Process, x: Name) = "{q}?{x}",
        Read(x: Name) = "read({x})",
        Write(a: Aexp) = "write({a})",
    }

    sort Cmd += {
        Communicate(io: Communication) = "{io}",
        Fork(r: Process, c: Cmd) = "fork({r}, {c})",
    }

    sort Alternative += {
        Await(b: Bexp, io: Communication, c: Cmd) = "{b}; {io} -> {c}",
        Always(io: Communication, c: Cmd) = "{io} -> {c}" => Await(Bool(true), io, c),
    }

    /// A process with its name.
    sort Component { Named(p: Process, c: Cmd) = "{p} :: {c}" }

    /// A program.
    sort System { Parallel(ps: List<Component>) = "[{ps+ || }]" }

    syntax += { trailing ";" before "||"; }

    /// What a process offers in a step.
    sort Offer {
        #[silent] Internal = "tau",
        Sends(q: Process, n: Int) = "{q}!{n}",
        Receives(q: Process, x: Name) = "{q}?{x}",
        Reads(x: Name) = "read({x})",
        Writes(n: Int) = "write({n})",
        Forks(r: Process, c: Cmd) = "fork({r}, {c})",
    }

    /// What the outside sees of a step of the system.
    sort Action {
        #[silent] Tau = "tau",
        In(#[input] n: Int) = "read({n})",
        Out(#[output] n: Int) = "write({n})",
    }

    /// The boolean part of a guard.
    fn test(g: Alternative) -> Bexp {
        test(Guarded(b, _)) = b;
        test(Await(b, _, _)) = b;
    }

    judgment step(c: Cmd, s: Store) -[Offer]-> Configuration = "⟨{c}, {s}⟩ —{label}→ {}" += {
        value(a, s) => n
        --------------------------------------------------------- send
        step(Communicate(Send(Q, a)), s) =[Sends(Q, n)]=> Done(s);

        --------------------------------------------------------------- receive
        step(Communicate(Receive(Q, x)), s) =[Receives(Q, x)]=> Done(s);

        --------------------------------------------------- read
        step(Communicate(Read(x)), s) =[Reads(x)]=> Done(s);

        value(a, s) => n
        ----------------------------------------------------- write
        step(Communicate(Write(a)), s) =[Writes(n)]=> Done(s);

        -------------------------------------------- fork
        step(Fork(R, c), s) =[Forks(R, c)]=> Done(s);

        Await(b, io, c) in gs,  truth(b, s) => true,  step(Communicate(io), s) => Done(s1)
        ---------------------------------------------------------------------------------- select_await
        step(Select(gs), s) => At(c, s1);

        Await(b, io, c) in gs,  truth(b, s) => true,  step(Communicate(io), s) => Done(s1)
        ---------------------------------------------------------------------------------- loop_await
        step(Loop(gs), s) => At(Seq(c, Loop(gs)), s1);

        for g in gs { truth(test(g), s) => false }
        ------------------------------------------ loop_done
        step(Loop(gs), s) => Done(s);
    }

    /// Where each process is.
    type Processes = Map<Process, Configuration>;

    /// A configuration that has received a value.
    fn received(k: Configuration, x: Name, n: Int) -> Configuration {
        received(At(c, s), x, n) = At(c, s[x -> n]);
        received(Done(s), x, n) = Done(s[x -> n]);
    }

    /// One step of the system.
    judgment system(ps: Processes) -[Action]-> Processes = "{ps} —{label}→ {}" {
        (P, At(c, s)) in ps,  step(c, s) =[Internal]=> k else "{P} waits for a partner"
        ------------------------------------------------------------------------------- internal
        system(ps) =[Tau]=> ps[P -> k];

        (P, At(c, s)) in ps,  step(c, s) =[Sends(Q, n)]=> k,  if P != Q,
        let At(d, t) = ps[Q] else "{P} waits for {Q}, which is not running",
        step(d, t) =[Receives(P, x)]=> k1 else "{P} waits for {Q} to receive"
        --------------------------------------------------------------------- rendezvous
        system(ps) =[Tau]=> ps[P -> k, Q -> received(k1, x, n)];

        (P, At(c, s)) in ps,  step(c, s) =[Reads(x)]=> k,  any n else "there is no input left"
        -------------------------------------------------------------------------------------- read
        system(ps) =[In(n)]=> ps[P -> received(k, x, n)];

        (P, At(c, s)) in ps,  step(c, s) =[Writes(n)]=> k
        ------------------------------------------------- write
        system(ps) =[Out(n)]=> ps[P -> k];

        (P, At(c, s)) in ps,  step(c, s) =[Forks(R, d)]=> k,  if !(R in ps) else "a process is already called {R}"
        ---------------------------------------------------------------------------------------------------------- fork
        system(ps) =[Tau]=> ps[P -> k, R -> At(d, s)];
    }

    /// Interleaved steps. The processes must have different names.
    semantics small(program: System, stores: Map<Process, Store>) {
        start ps where
            let Parallel(components) = program,
            let ps = [(P, At(c, if P in stores { stores[P] } else { {} })) for Named(P, c) in components].to_map(),
            if ps.len() == components.len() else "two processes have the same name";
        step ps => system(ps);
        final ps => { store: [(P, s) for (P, Done(s)) in ps].to_map() } where for (_, Done(_)) in ps {};
    }

    optional state_tests {
        /// What a formula can ask of the store of one process, or of some process.
        sort StateTest { Within(p: Process, b: Bexp) = "{p} :: {b}", Somewhere(b: Bexp) = "{b}" }

        semantics small += {
            test(t: StateTest) on ps
                where (P, At(_, s) | Done(s)) in ps,  let Within(P, b) | Somewhere(b) = t,  truth(b, s) => true;
        }
    }

    /// A step changes one process, or the two that meet.
    property steps_are_local(ps: Processes) {
        system(ps) => ps1
        -------------------------------------------------------
        if [P for (P, k) in ps1 if !(P in ps && ps[P] == k)].len() <= 2
    }

    property finished_processes_stay_so(ps: Processes) {
        system(ps) => ps1,  (P, Done(s)) in ps
        --------------------------------------
        let Done(s) = ps1[P]
    }
}
