sos_core::language! {
    /// Nielson and Nielson's While, with its extensions.
    ///
    /// It teaches where the two styles part: a big step cannot tell `abort` from an endless loop, hides a looping
    /// choice, and cannot interleave.
    pub mod while_ extends crate::imp;

    sort Cmd += {
        #[prefix(3)] Repeat(c: Cmd, b: Bexp) = "repeat {c} until {b}",
        #[prefix(3)] For(x: Name, a: Aexp, b: Aexp, c: Cmd) = "for {x} := {a} to {b} do {c}",
        Abort = "abort",
        Break = "break",
        #[left(2)] Choice(c: Cmd, d: Cmd) = "{c} or {d}",
        #[left(2)] Par(c: Cmd, d: Cmd) = "{c} par {d}",
        /// A loop that is in the middle of a turn: `break` in `c` skips `d`, the rest of the loop.
        #[prefix(3)] Turn(c: Cmd, d: Cmd) = "[{c}] {d}",
    }

    syntax += { trailing ";" before "until"; }

    dialect closed += { For = "for {x} := {a} to {b} do {c} end"; }

    /// How a command ends.
    sort Ending {
        Normal = "skip",
        Broken = "break",
    }

    /// How a command ends, and in what store.
    judgment exec(c: Cmd, s: Store) -> (Ending, Store) = "⟨{c}, {s}⟩ ⇓ ⟨{0}, {1}⟩" {
        ---------------------------- skip
        exec(Skip, s) => (Normal, s);

        ----------------------------- break
        exec(Break, s) => (Broken, s);

        value(a, s) => n
        -------------------------------------------- assign
        exec(Assign(x, a), s) => (Normal, s[x -> n]);

        exec(c, s) => (Normal, s1),  exec(d, s1) => (e, s2)
        --------------------------------------------------- seq
        exec(Seq(c, d), s) => (e, s2);

        exec(c, s) => (Broken, s1)
        ---------------------------------- seq_break
        exec(Seq(c, d), s) => (Broken, s1);

        truth(b, s) => true,  exec(c, s) => (e, s1)
        ------------------------------------------- if_true
        exec(If(b, c, d), s) => (e, s1);

        truth(b, s) => false,  exec(d, s) => (e, s1)
        -------------------------------------------- if_false
        exec(If(b, c, d), s) => (e, s1);

        exec(c, s) => (Normal, s1),  exec(d, s1) => (e, s2)
        --------------------------------------------------- turn
        exec(Turn(c, d), s) => (e, s2);

        exec(c, s) => (Broken, s1)
        ----------------------------------- turn_break
        exec(Turn(c, d), s) => (Normal, s1);

        truth(b, s) => true,  exec(c, s) => (Normal, s1),  exec(While(b, c), s1) => (e, s2)
        ----------------------------------------------------------------------------------- while_true
        exec(While(b, c), s) => (e, s2);

        truth(b, s) => true,  exec(c, s) => (Broken, s1)
        ------------------------------------------------ while_break
        exec(While(b, c), s) => (Normal, s1);

        truth(b, s) => false
        ----------------------------------- while_false
        exec(While(b, c), s) => (Normal, s);

        exec(Turn(c, If(b, Skip, Repeat(c, b))), s) => (e, s1)
        ------------------------------------------------------ repeat
        exec(Repeat(c, b), s) => (e, s1);

        value(a, s) => m,  value(b, s) => n,  if m <= n,
        exec(Turn(c, For(x, Num(m + 1), Num(n), c)), s[x -> m]) => (e, s1)
        ------------------------------------------------------------------ for
        exec(For(x, a, b, c), s) => (e, s1);

        value(a, s) => m,  value(b, s) => n,  if m > n
        ---------------------------------------------- for_done
        exec(For(x, a, b, c), s) => (Normal, s);

        exec(c, s) => (e, s1)
        -------------------------------- or_left
        exec(Choice(c, d), s) => (e, s1);

        exec(d, s) => (e, s1)
        -------------------------------- or_right
        exec(Choice(c, d), s) => (e, s1);

        exec(Seq(c, d), s) => (e, s1)
        ----------------------------- par_left
        exec(Par(c, d), s) => (e, s1);

        exec(Seq(d, c), s) => (e, s1)
        ----------------------------- par_right
        exec(Par(c, d), s) => (e, s1);
    }

    sort Configuration += { Broke(s: Store) = "⟨broken, {s}⟩" }

    judgment step += {
        -------------------------- break
        step(Break, s) => Broke(s);

        step(c, s) => Broke(s1)
        ------------------------------- seq_break
        step(Seq(c, d), s) => Broke(s1);

        step(c, s) => At(c1, s1)
        ------------------------------------------ turn_step
        step(Turn(c, d), s) => At(Turn(c1, d), s1);

        step(c, s) => Done(s1)
        -------------------------------- turn_done
        step(Turn(c, d), s) => At(d, s1);

        step(c, s) => Broke(s1)
        ------------------------------- turn_break
        step(Turn(c, d), s) => Done(s1);

        ---------------------------------------------------------------- while
        step(While(b, c), s) => At(If(b, Turn(c, While(b, c)), Skip), s);

        ------------------------------------------------------------------ repeat
        step(Repeat(c, b), s) => At(Turn(c, If(b, Skip, Repeat(c, b))), s);

        value(a, s) => m,  value(b, s) => n,  if m <= n
        --------------------------------------------------------------------------------- for
        step(For(x, a, b, c), s) => At(Turn(c, For(x, Num(m + 1), Num(n), c)), s[x -> m]);

        value(a, s) => m,  value(b, s) => n,  if m > n
        ---------------------------------------------- for_done
        step(For(x, a, b, c), s) => Done(s);

        --------------------------------- or_left
        step(Choice(c, d), s) => At(c, s);

        --------------------------------- or_right
        step(Choice(c, d), s) => At(d, s);

        for (side, moving, other, after) in [(left, c, d, Par(c1, d)), (right, d, c, Par(c, c1))] {
            step(moving, s) => At(c1, s1)
            ----------------------------------- par_step
            step(Par(c, d), s) => At(after, s1);

            step(moving, s) => Done(s1)
            ----------------------------------- par_done
            step(Par(c, d), s) => At(other, s1);

            step(moving, s) => Broke(s1)
            ------------------------------- par_break
            step(Par(c, d), s) => Broke(s1);
        }
    }

    /// One derivation for the whole run. A `break` outside any loop ends the program, and shows as its value.
    semantics big(c: Cmd, s: Store) {
        run exec(c, s);
        final (Normal, s1) => { store: s1 };
        final (Broken, s1) => { value: Break, store: s1 };
    }

    /// A sequence of steps, which interleaves the sides of `par`.
    semantics small(c: Cmd, s: Store) {
        start At(c, s);
        step At(c, s) => step(c, s);
        final Done(s) => { store: s };
        final Broke(s) => { value: Break, store: s };
        test(b: Bexp) on At(_, s) | Done(s) | Broke(s) where truth(b, s) => true;
    }

    #[without(Par)] property agreement = agree(big, small);
    #[refuted] property agreement_with_par = agree(big, small);
    #[without(Choice, Par)] property determinacy = deterministic(small);
    #[without(Choice, Par)] property big_determinacy = deterministic(big);
    #[refuted] #[without(Par)] property determinacy_with_choice = deterministic(big);

    property par_commutes(c: Cmd, d: Cmd, s: Store) {
        exec(Par(c, d), s) => (e, s1)
        -----------------------------
        exec(Par(d, c), s) => (e, s1)
    }

    property par_steps_commute(c: Cmd, d: Cmd, s: Store) {
        step(Par(c, d), s) => At(_, s1)
        -------------------------------
        step(Par(d, c), s) => At(_, s1)
    }

    /// Whether a command may end by a `break` that no loop inside it catches.
    fn may_break(c: Cmd) -> bool {
        may_break(Break) = true;
        for Both in [Seq, Choice, Par] {
            may_break(Both(c, d)) = may_break(c) || may_break(d);
        }
        may_break(If(_, c, d)) = may_break(c) || may_break(d);
        may_break(Turn(_, d)) = may_break(d);
        may_break(_) = false;
    }

    // These are laws of big steps, in which `par` does not interleave. A `break` cannot be moved out of its loop.
    laws {
        observe results by big;

        keep skip_left, skip_right, seq_assoc, if_true, if_false, if_not, if_and, if_or, if_seq, not_not;
        keep times_zero, assign_self, dead_store, assign_swap;
        keep while_false, arithmetic, tests, commands;

        unfold:       While(b, c) == If(b, Seq(c, While(b, c)), Skip) where if !may_break(c);
        repeat:       Repeat(c, b) == Seq(c, While(Not(b), c)) where if !may_break(c);
        turn:         Turn(c, d) == Seq(c, d) where if !may_break(c);
        while_turn:   While(b, c) == If(b, Turn(c, While(b, c)), Skip);
        repeat_turn:  Repeat(c, b) == Turn(c, If(b, Skip, Repeat(c, b)));
        endless:      While(Bool(true), Skip) == Abort;
        abort_left:   Seq(Abort, c) == Abort;
        break_left:   Seq(Break, c) == Break;
        choice_abort: Choice(c, Abort) == c;
        choice_same:  Choice(c, c) == c;
        choice_swap:  Choice(c, d) == Choice(d, c);
        choice_assoc: Choice(Choice(c, d), e) == Choice(c, Choice(d, e));
        choice_seq:   Seq(Choice(c, d), e) == Choice(Seq(c, e), Seq(d, e));
        seq_choice:   Seq(c, Choice(d, e)) == Choice(Seq(c, d), Seq(c, e));
        par_swap:     Par(c, d) == Par(d, c);
        par_orders:   Par(c, d) == Choice(Seq(c, d), Seq(d, c));

        adopt commands { repeat: Repeat, for: For, abort: Abort, break: Break, choice: Choice }
    }
}
