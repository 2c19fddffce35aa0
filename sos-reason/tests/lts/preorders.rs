//! Simulation and trace inclusion, against their definitions.

use std::collections::BTreeSet;

use proptest::prelude::*;
use sos_reason::lts::{Difference, Formula, Preorder, State, refines};

use crate::naive::{ACTIONS, Model, States, cut, models, sparse_masks};
use crate::{holds, limits, seeded};

fn is_weak(kind: Preorder) -> bool {
    matches!(kind, Preorder::WeakSimulation | Preorder::WeakTrace)
}

fn after(model: &Model, kind: Preorder, states: &States, action: usize) -> States {
    if is_weak(kind) { model.weakly_after(states, action) } else { model.after(states, action) }
}

fn greatest_simulation(model: &Model, kind: Preorder) -> BTreeSet<(State, State)> {
    let mut related: BTreeSet<_> = (0..model.size).flat_map(|s| (0..model.size).map(move |t| (s, t))).collect();
    loop {
        let is_answered = |&(s, t): &(State, State)| {
            model.steps_of(s).all(|(action, next)| {
                after(model, kind, &[t].into(), action).iter().any(|&answer| related.contains(&(next, answer)))
            })
        };
        let fewer: BTreeSet<_> = related.iter().copied().filter(is_answered).collect();
        if fewer == related {
            return related;
        }
        related = fewer;
    }
}

/// The length of a shortest trace that `s` has and `t` lacks.
fn shortest_excess(model: &Model, kind: Preorder, s: State, t: State) -> Option<usize> {
    let (mut seen, mut level) = (BTreeSet::new(), vec![(States::from([s]), States::from([t]))]);
    let mut length = 0;
    loop {
        level.retain(|pair| !pair.0.is_empty() && seen.insert(pair.clone()));
        if level.is_empty() || level.iter().any(|(_, right)| right.is_empty()) {
            return (!level.is_empty()).then_some(length);
        }
        let next = |(left, right): &(States, States), a| (after(model, kind, left, a), after(model, kind, right, a));
        let actions = usize::from(is_weak(kind))..ACTIONS.len();
        level = level.iter().flat_map(|pair| actions.clone().map(move |action| next(pair, action))).collect();
        length += 1;
    }
}

fn is_below(model: &Model, kind: Preorder, s: State, t: State) -> bool {
    match kind {
        Preorder::Simulation | Preorder::WeakSimulation => greatest_simulation(model, kind).contains(&(s, t)),
        _ => shortest_excess(model, kind, s, t).is_none(),
    }
}

fn as_formula(difference: &Difference, kind: Preorder) -> Formula {
    let (open, close) = if is_weak(kind) { ("<<", ">>") } else { ("<", ">") };
    let text = match difference {
        Difference::Trace { actions, .. } => {
            actions.iter().map(|action| format!("{open}{action}{close}")).chain(["tt".into()]).collect()
        }
        formula => formula.to_string(),
    };
    text.parse().unwrap()
}

/// Each preorder, for some pairs of states in both orders.
fn questions(model: &Model) -> impl Iterator<Item = (Preorder, State, State)> + use<> {
    let pairs = (1..model.size).flat_map(|t| [(t / 3, t), (t, t / 3)]);
    pairs.flat_map(|(s, t)| Preorder::ALL.iter().map(move |&kind| (kind, s, t)))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn verdicts_and_evidence_are_right(model in models()) {
        let whole = model.lts(0);
        for (kind, s, t) in questions(&model) {
            let finding = refines(&model.lts(s), &model.lts(t), kind, &limits());
            prop_assert_eq!(finding.holds, Some(is_below(&model, kind, s, t)), "{} {} {}", kind, s, t);
            prop_assert_eq!(finding.evidence.is_some(), finding.holds == Some(false));
            let Some(difference) = finding.evidence else { continue };
            let formula = as_formula(&difference, kind);
            prop_assert_eq!((holds(&formula, &whole, s), holds(&formula, &whole, t)), (Some(true), Some(false)));
            if let Difference::Trace { actions, .. } = difference {
                prop_assert_eq!(Some(actions.len()), shortest_excess(&model, kind, s, t));
            } else {
                // Any other formula could also tell apart two states of which one simulates the other.
                let text = formula.to_string();
                prop_assert!(!text.contains('[') && !text.contains("not"), "{}", text);
            }
        }
    }

    #[test]
    fn a_verdict_on_parts_holds_for_the_whole(model in models(), open in sparse_masks(), dropped: u32) {
        let whole = model.lts(0);
        for (kind, s, t) in questions(&model) {
            let (left, right) = (cut(&model, open, dropped, s), cut(&model, open, dropped, t));
            let finding = refines(&left, &right, kind, &limits());
            prop_assert_ne!(finding.holds, Some(!is_below(&model, kind, s, t)), "{} {} {}", kind, s, t);
            if let Some(difference) = finding.evidence {
                let formula = as_formula(&difference, kind);
                prop_assert_eq!((holds(&formula, &whole, s), holds(&formula, &whole, t)), (Some(true), Some(false)));
            }
            // What the left side is known to do beyond a complete right side is found.
            let known = Model { size: model.size, steps: known_steps(&left) };
            let against_whole = refines(&left, &model.lts(t), kind, &limits()).holds;
            let of_known = refines(&known.lts(s), &model.lts(t), kind, &limits()).holds;
            prop_assert_eq!(against_whole == Some(false), of_known == Some(false), "{} {} {}", kind, s, t);
        }
    }
}

fn known_steps(lts: &sos_reason::lts::Lts) -> Vec<(State, usize, State)> {
    let number = |label| ACTIONS.iter().position(|action| *action == lts.action(label).to_string()).unwrap();
    let of = |state| lts.transitions(state).iter().map(move |step| (state, number(step.label), step.target));
    lts.states().flat_map(of).collect()
}
