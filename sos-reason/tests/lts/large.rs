//! Systems so deep that recursion would overflow a test's stack, and quadratic work would not end.

use sos_reason::lts::{
    Bisimilarity, Difference, Equivalence, Formula, Label, Lts, LtsBuilder, State, Verdict, compare,
};

use crate::limits;

const LENGTH: State = 30_000;

/// A chain whose labels repeat the pattern.
fn chain(length: State, pattern: &[&str]) -> Lts {
    let mut builder = LtsBuilder::new();
    for (state, &text) in (0..length).zip(pattern.iter().cycle()) {
        let label = if text == "tau" { Label::SILENT } else { builder.label(text) };
        builder.transition(state, label, state + 1);
    }
    builder.build(0)
}

/// A silent chain in which every state has a way out of its own.
fn comb(length: State) -> Lts {
    let mut builder = LtsBuilder::new();
    for state in 0..length {
        let label = builder.label(&format!("out{state}"));
        builder.transition(state, Label::SILENT, state + 1).transition(state, label, length);
    }
    builder.build(0)
}

/// Two equal states that each lead to every state of a chain.
fn fans(length: State) -> Lts {
    let mut builder = LtsBuilder::new();
    let (a, b) = (builder.label("a"), builder.label("b"));
    for state in 0..length {
        builder.transition(state, a, state + 1).transition(length + 1, b, state).transition(length + 2, b, state);
    }
    builder.build(length + 1)
}

/// A silent chain beside a visible one, with a rung from each state to its neighbour.
fn ladder(length: State) -> Lts {
    let mut builder = LtsBuilder::new();
    let (a, b) = (builder.label("a"), builder.label("b"));
    for (silent, visible) in (0..length).zip(length + 1..) {
        builder.transition(silent, Label::SILENT, silent + 1).transition(silent, b, visible);
        builder.transition(visible, a, visible + 1);
    }
    builder.build(0)
}

#[test]
fn what_depends_on_a_whole_chain_is_minimised() {
    for kind in [Bisimilarity::Strong, Bisimilarity::Branching] {
        assert_eq!(fans(LENGTH).minimise(kind, &limits()).unwrap().lts.states(), 0..LENGTH + 2);
        assert_eq!(ladder(LENGTH).minimise(kind, &limits()).unwrap().lts.states(), 0..2 * LENGTH + 1);
    }
}

#[test]
fn chains_are_minimised() {
    let n = LENGTH as usize;
    for (lts, expected) in [
        (chain(LENGTH, &["a"]), [n + 1; 3]),
        (chain(LENGTH, &["tau"]), [n + 1, 1, 1]),
        (chain(LENGTH, &["a", "tau"]), [n + 1, n / 2 + 1, n / 2 + 1]),
        (comb(LENGTH), [n + 1; 3]),
    ] {
        for (&kind, states) in Bisimilarity::ALL.iter().zip(expected) {
            assert_eq!(lts.minimise(kind, &limits()).unwrap().lts.state_count(), states, "{kind}");
        }
    }
}

#[test]
fn a_difference_at_the_end_of_a_chain_is_explained() {
    let (short, long) = (chain(LENGTH, &["a"]), chain(LENGTH + 3, &["a"]));
    let (cut, _) = long.truncated(LENGTH as usize + 2);
    for (right, kind) in [(&long, Equivalence::Weak), (&long, Equivalence::Trace), (&cut, Equivalence::Strong)] {
        let Verdict::Different { difference: Ok(difference), .. } = compare(&short, right, kind, &limits()) else {
            panic!("{kind}")
        };
        let depth = match &difference {
            Difference::Formula(_) => difference.to_string().parse::<Formula>().unwrap().depth(),
            Difference::Trace { actions, .. } => actions.len(),
            _ => unreachable!(),
        };
        assert_eq!(depth, LENGTH as usize + 1);
    }
}

#[test]
fn deep_brackets_are_read() {
    let text = format!("{}tt{}", "(not ".repeat(200_000), ")".repeat(200_000));
    assert_eq!(text.parse::<Formula>().unwrap().to_string(), "tt");
}
