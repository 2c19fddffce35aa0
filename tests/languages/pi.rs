//! Early bisimilarity of finite processes, against a plain reference that gives every binder a new number.

use crate::seeded;
use crate::shipped::language;
use proptest::prelude::*;
use sos::explore::Explorer;
use sos::lts::{Equivalence, Verdict};

/// Names are numbers. A text uses the first few, both free and bound, so that they clash often.
type Name = u32;
const WRITTEN: Name = 3;

#[derive(Clone, Debug)]
enum Process {
    Nil,
    Send(Name, Name, Box<Process>),
    Receive(Name, Name, Box<Process>),
    Pause(Box<Process>),
    Match(Name, Name, Box<Process>),
    New(Name, Box<Process>),
    Par(Box<Process>, Box<Process>),
    Sum(Box<Process>, Box<Process>),
}
use Process::*;

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Tau,
    Out(Name, Name),
    Extrude(Name),
    In(Name, Name),
}

impl Process {
    fn text(&self) -> String {
        match self {
            Nil => "0".into(),
            Send(a, b, p) => format!("n{a}<n{b}>.{}", p.text()),
            Receive(a, x, p) => format!("n{a}(n{x}).{}", p.text()),
            Pause(p) => format!("tau.{}", p.text()),
            Match(a, b, p) => format!("[n{a}=n{b}]{}", p.text()),
            New(x, p) => format!("new n{x}. {}", p.text()),
            Par(p, q) => format!("({} | {})", p.text(), q.text()),
            Sum(p, q) => format!("({} + {})", p.text(), q.text()),
        }
    }

    /// With the free names changed by `names`, and the next unused number for each binder.
    fn renamed(&self, names: &dyn Fn(Name) -> Name, unused: &mut Name) -> Process {
        let mut inner = |p: &Process| Box::new(p.renamed(names, unused));
        match self {
            Nil => Nil,
            Send(a, b, p) => Send(names(*a), names(*b), inner(p)),
            Pause(p) => Pause(inner(p)),
            Match(a, b, p) => Match(names(*a), names(*b), inner(p)),
            Par(p, q) => Par(inner(p), inner(q)),
            Sum(p, q) => Sum(inner(p), inner(q)),
            Receive(_, x, p) | New(x, p) => {
                *unused += 1;
                let new = *unused;
                let body = Box::new(p.renamed(&|name| if name == *x { new } else { names(name) }, unused));
                if let Receive(a, ..) = self { Receive(names(*a), new, body) } else { New(new, body) }
            }
        }
    }

    fn with(&self, new: Name, old: Name, unused: &mut Name) -> Process {
        self.renamed(&|name| if name == old { new } else { name }, unused)
    }

    /// Inputs are tried with the names in `known`. A private name that is sent out is called `new`.
    fn steps(&self, known: &[Name], new: Name, unused: &mut Name) -> Vec<(Label, Process)> {
        match self {
            Nil => Vec::new(),
            Send(a, b, p) => vec![(Label::Out(*a, *b), (**p).clone())],
            Receive(a, x, p) => known.iter().map(|b| (Label::In(*a, *b), p.with(*b, *x, unused))).collect(),
            Pause(p) => vec![(Label::Tau, (**p).clone())],
            Match(a, b, p) => p.steps(known, new, unused).into_iter().filter(|_| a == b).collect(),
            Sum(p, q) => [p.steps(known, new, unused), q.steps(known, new, unused)].concat(),
            New(x, p) => {
                let steps = p.steps(&[known, &[*x]].concat(), new, unused);
                let restrict = |(label, p): (Label, Process)| match label {
                    Label::Out(a, _) | Label::Extrude(a) | Label::In(a, _) if a == *x => None,
                    Label::In(_, b) if b == *x => None,
                    Label::Out(a, b) if b == *x => Some((Label::Extrude(a), p.with(new, *x, unused))),
                    _ => Some((label, New(*x, Box::new(p)))),
                };
                steps.into_iter().filter_map(restrict).collect()
            }
            Par(p, q) => [p.beside(q, known, new, unused), q.beside(p, known, new, unused)].concat(),
        }
    }

    /// The steps of `self | other` that `self` takes alone, or in which it sends.
    fn beside(&self, other: &Process, known: &[Name], new: Name, unused: &mut Name) -> Vec<(Label, Process)> {
        let par = |p: &Process, q: &Process| Par(Box::new(p.clone()), Box::new(q.clone()));
        let (own, others) = (self.steps(known, new, unused), other.steps(known, new, unused));
        let mut all: Vec<_> = own.iter().map(|(label, p)| (*label, par(p, other))).collect();
        for ((sent, p), (received, q)) in own.iter().flat_map(|own| others.iter().map(move |other| (own, other))) {
            match (*sent, *received) {
                (Label::Out(a, b), Label::In(c, d)) if (a, b) == (c, d) => all.push((Label::Tau, par(p, q))),
                (Label::Extrude(a), Label::In(c, d)) if (a, new) == (c, d) => {
                    all.push((Label::Tau, New(new, Box::new(par(p, q))).renamed(&|name| name, unused)))
                }
                _ => {}
            }
        }
        all
    }
}

/// The definition, which ends since every step uses up a prefix.
fn are_bisimilar(p: &Process, q: &Process, known: &[Name], unused: &mut Name) -> bool {
    *unused += 1;
    let (new, wider) = (*unused, [known, &[*unused]].concat());
    let (left, right) = (p.steps(&wider, new, unused), q.steps(&wider, new, unused));
    let mut is_matched = |(label, p): &(Label, Process), answers: &[(Label, Process)]| {
        let is_new = matches!(label, Label::Extrude(_)) || matches!(label, Label::In(_, b) if *b == new);
        let known = if is_new { &wider } else { known };
        answers.iter().any(|(answer, q)| answer == label && are_bisimilar(p, q, known, unused))
    };
    left.iter().all(|step| is_matched(step, &right)) && right.iter().all(|step| is_matched(step, &left))
}

fn process() -> impl Strategy<Value = Process> {
    let name = || 0..WRITTEN;
    let last = prop_oneof![
        (name(), name()).prop_map(|(a, b)| Send(a, b, Box::new(Nil))),
        (name(), name()).prop_map(|(a, x)| Receive(a, x, Box::new(Send(x, a, Box::new(Nil))))),
        Just(Nil),
    ];
    last.prop_recursive(3, 6, 2, move |inner| {
        let inner = inner.prop_map(Box::new).boxed();
        prop_oneof![
            1 => (name(), name(), inner.clone()).prop_map(|(a, b, p)| Send(a, b, p)),
            2 => (name(), name(), inner.clone()).prop_map(|(a, x, p)| Receive(a, x, p)),
            1 => inner.clone().prop_map(Pause),
            1 => (name(), name(), inner.clone()).prop_map(|(a, b, p)| Match(a, b, p)),
            3 => (name(), inner.clone()).prop_map(|(x, p)| New(x, p)),
            3 => (inner.clone(), inner.clone()).prop_map(|(p, q)| Par(p, q)),
            1 => (inner.clone(), inner).prop_map(|(p, q)| Sum(p, q)),
        ]
    })
}

/// Two processes that are alike or nearly so, by a law that holds only under a side condition.
fn pair() -> impl Strategy<Value = [Process; 2]> {
    // The reference takes time exponential in the number of prefixes.
    let small = || process().prop_filter("too long", |process| process.text().matches('.').count() <= 3);
    (small(), small(), 0..WRITTEN, 0..WRITTEN, 0..5).prop_map(|(p, q, x, y, law)| {
        let (p, q, b) = (Box::new(p), Box::new(q), Box::new);
        match law {
            0 => [New(x, b(Par(p.clone(), q.clone()))), Par(p, b(New(x, q)))],
            1 => [New(x, b(New(y, p.clone()))), New(y, p)],
            2 => [Receive(y, x, b(Par(p.clone(), q.clone()))), Receive(y, x, b(Sum(p, q)))],
            3 => [Receive(y, y, b(New(x, b(Match(x, y, p))))), Receive(y, x, b(Nil))],
            _ => [New(x, b(Par(p.clone(), q.clone()))), New(x, b(Par(q, b(Sum(p.clone(), b(Match(x, y, p)))))))],
        }
    })
}

fn verdict(processes: &[Process; 2]) -> bool {
    let pi = language("pi");
    let [left, right] = processes.each_ref().map(|process| pi.parse(&process.text()).unwrap());
    match Explorer::new(pi.semantics[0]).compare(&left, &right, Equivalence::Strong).unwrap().verdict {
        Verdict::Equivalent(_) => true,
        Verdict::Different { .. } => false,
        other => panic!("{other:?}"),
    }
}

#[test]
fn verdicts_are_those_of_the_reference_whatever_the_bound_names() {
    let equivalent = std::cell::Cell::new(0);
    proptest!(seeded(300), |(processes in pair())| {
        let mut unused = WRITTEN;
        let apart = processes.each_ref().map(|process| process.renamed(&|name| name, &mut unused));
        let expected = are_bisimilar(&apart[0], &apart[1], &Vec::from_iter(0..WRITTEN), &mut unused);
        prop_assert_eq!(verdict(&processes), expected, "{} against {}", processes[0].text(), processes[1].text());
        prop_assert_eq!(verdict(&apart), expected);
        equivalent.set(equivalent.get() + u32::from(expected));
    });
    assert!((60..240).contains(&equivalent.get()), "{equivalent:?} of 300 were equivalent");
}

#[test]
fn a_definition_must_be_closed_and_its_calls_must_fit() {
    for (text, message) in [("A = a<b>; A", "A has a free name"), ("A(a) = a<a>.A; A(b)", "A has arity 1")] {
        for semantics in language("pi").semantics {
            let mut execution = semantics.start(&language("pi").parse(text).unwrap());
            let run = execution.run();
            assert!(execution.why_not(&run).unwrap().message().unwrap().starts_with(message));
        }
    }
}
