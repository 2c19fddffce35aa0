use crate::{all, parse};
use sos_core::{Int, NoResult, Term};
use std::cell::RefCell;

sos_core::language! {
    pub(crate) mod talk;

    sort Process {
        Stop = "stop",
        Echo = "echo",
        Say(n: Int) = "say {n}",
        #[right(2)] Then(p: Process, q: Process) = "{p}; {q}",
        #[left(1)] Pipe(p: Process, q: Process) = "{p} > {q}",
        #[left(1)] Link(p: Process, q: Process) = "{p} & {q}",
        #[left(1)] Unless(p: Process, q: Process) = "{p} else {q}",
    }

    sort Action { #[silent] Tau = "tau", Hears(#[input] n: Int) = "?{n}", Says(#[output] n: Int) = "!{n}" }

    fn heard(a: Action) -> Action {
        heard(Says(n)) = Hears(n);
        heard(a) = a;
    }

    judgment step(p: Process) -[Action]-> Process {
        any n,  if n != 13
        ------------------------------------ hear
        step(Echo) =[Hears(n)]=> Say(2 * n);

        ------------------------------- say
        step(Say(n)) =[Says(n)]=> Stop;

        step(p) => p1
        ------------------------------- first
        step(Then(p, q)) => Then(p1, q);

        ------------------------- next
        step(Then(Stop, q)) => q;

        step(q) =[Hears(n)]=> q1,  step(p) =[Says(n)]=> p1
        -------------------------------------------------- meet
        step(Pipe(p, q)) =[Tau]=> Pipe(p1, q1);

        step(p) =[a]=> p1,  step(q) =[heard(a)]=> q1
        -------------------------------------------- link
        step(Link(p, q)) =[Tau]=> Then(p1, q1);

        not step(p),  step(q) =[a]=> q1
        ------------------------------- otherwise
        step(Unless(p, q)) =[a]=> q1;

        ------------------------- ended
        step(Pipe(Stop, q)) => q;
    }

    semantics small(p: Process) {
        start p;
        step p => step(p);
        final Stop;
    }
}

fn process(text: &str) -> Term<talk::Process> {
    parse(text)
}

#[test]
fn an_input_ranges_over_the_values_and_a_left_out_label_is_passed_on() {
    assert_eq!(all(talk::step(process("echo; stop")).values([4, 13].map(Int::new))), ["(?4, say 8; stop)"]);
    assert_eq!(all(talk::step(process("stop; echo"))), ["(tau, echo)"]);
}

#[test]
fn a_partner_gives_any_value_whichever_premise_is_written_first() {
    assert_eq!(all(talk::step(process("say 500 > echo; stop"))), ["(tau, stop > say 1000; stop)"]);
    assert!(all(talk::step(process("say 13 > echo"))).is_empty());
}

#[test]
fn a_run_reads_and_writes_in_turn_and_only_as_needed() {
    let events = RefCell::new(Vec::new());
    let input = (1..).map(Int::new).inspect(|n| events.borrow_mut().push(format!("?{n}")));
    let mut execution = talk::semantics::small(process("echo; echo"))
        .input(input)
        .on_output(|n| events.borrow_mut().push(format!("!{n}")));
    let run = execution.run();
    assert_eq!(*events.borrow(), ["?1", "!2", "?2", "!4"]);
    let labels: Vec<_> =
        execution.steps(&run).unwrap().map(|step| step.transition.label.unwrap().to_string()).collect();
    assert_eq!(labels, ["?1", "!2", "tau", "?2", "!4"]);
}

#[test]
fn a_run_without_input_is_stuck_at_the_rule_that_wants_it() {
    let mut execution = talk::semantics::small(process("say 1; echo"));
    let run = execution.run();
    assert_eq!((run.outcome().err(), run.steps), (Some(NoResult::Stuck), Some(2)));
    assert_eq!(execution.why_not(&run).unwrap().innermost().rule.unwrap().name, "hear");
}

#[test]
fn a_computed_label_offers_its_value() {
    assert_eq!(all(talk::step(process("say 7 & echo"))), ["(tau, stop; say 14)"]);
}

#[test]
fn lack_of_input_does_not_satisfy_a_negative_premise() {
    assert_eq!(talk::semantics::small(process("echo else say 1")).run().outcome().err(), Some(NoResult::Stuck));
}

sos_core::language! {
    pub(crate) mod countdown;

    sort Action { #[silent] Tau = "tau", Hears(#[input] n: Int) = "?{n}", Says(#[output] n: Int) = "!{n}" }

    /// Long silent stretches, between an output, an input, a choice, a dead end and a cycle.
    judgment step(n: Int) -[Action]-> Int {
        if n > 0 && n != 900 && n != 1500 && n != 5000
        ---------------------------------------------- down
        step(n) =[Tau]=> n - 1;

        ------------------------------ say
        step(1500) =[Says(7)]=> 1499;

        any m
        ------------------------------ hear
        step(900) =[Hears(m)]=> m;

        ------------------------ leap
        step(2400) =[Tau]=> 600;

        ------------------------- again
        step(5000) =[Tau]=> 5700;
    }

    semantics small(n: Int) {
        start n;
        step n => step(n);
        final 0;
    }
}

#[test]
fn long_silent_stretches_end_as_they_do_step_by_step() {
    let summary = |start: i64, input: &[i64], is_stepwise: bool| {
        let execution =
            countdown::semantics::small(start).input(input.iter().copied().map(Int::new).collect::<Vec<_>>());
        // Recording which rules are used keeps a run out of the typed loop.
        let mut execution = if is_stepwise { execution.coverage(&sos_core::Coverage::default()) } else { execution };
        let run = execution.run_all();
        let mut outputs: Vec<String> = run.results.values.iter().map(|it| format!("{:?}", it.output)).collect();
        outputs.sort();
        if outputs.len() == 1 {
            assert_eq!(Some(execution.steps(&run).unwrap().count() as u64), run.steps);
        }
        (run.outcome().err(), run.steps.filter(|_| outputs.len() < 2 && !run.results.diverges), outputs)
    };
    for start in [0, 64, 65, 320, 321, 899, 964, 1221, 1756, 1821, 3000, 6000] {
        for input in [&[][..], &[300], &[-1], &[2000, 1]] {
            assert_eq!(summary(start, input, false), summary(start, input, true), "{start} {input:?}");
        }
    }
    assert_eq!(summary(1821, &[300], false).1, Some(1222));
    assert_eq!(summary(3000, &[300], false).2.len(), 2);
    assert_eq!(summary(6000, &[], false).0, Some(NoResult::Diverges));
}

#[test]
fn a_run_that_is_stuck_at_a_negative_premise_about_input_is_explained() {
    let mut execution = talk::semantics::small(process("echo else say 1"));
    let run = execution.run();
    assert_eq!(execution.why_not(&run).unwrap().innermost().rule.unwrap().name, "otherwise");
}
