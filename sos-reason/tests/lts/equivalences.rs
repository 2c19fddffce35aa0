//! Minimisation and comparison, against the definitions.

use std::collections::BTreeSet;

use proptest::prelude::*;
use sos_reason::lts::{
    Bisimilarity, Difference, Equivalence, Formula, Side, State, Verdict, compare, compare_states, equivalent,
};

use crate::naive::{Model, cut, is_trace, models, sparse_masks};
use crate::{holds, limits, seeded, system};

/// The evidence as a formula that holds on the left, after a round trip through its text.
fn as_formula(difference: &Difference, kind: Equivalence) -> Formula {
    match difference {
        Difference::Formula(formula) => {
            let parsed = formula.to_string().parse().unwrap();
            assert_eq!(*formula, parsed);
            parsed
        }
        Difference::Trace { actions, side, .. } => {
            let (open, close) = if kind == Equivalence::Trace { ("<", ">") } else { ("<<", ">>") };
            let steps: String = actions.iter().map(|action| format!("{open}{action}{close}")).collect();
            format!("{}{steps}tt", if *side == Side::Left { "" } else { "not " }).parse().unwrap()
        }
        _ => unreachable!(),
    }
}

fn decided(verdict: &Verdict) -> Option<bool> {
    match verdict {
        Verdict::Equivalent(_) => Some(true),
        Verdict::Different { .. } => Some(false),
        Verdict::Unknown { .. } => None,
    }
}

fn check_evidence(model: &Model, kind: Equivalence, related: &BTreeSet<(State, State)>, s: State, t: State) {
    let (left, right) = (model.lts(s), model.lts(t));
    let verdict = compare(&left, &right, kind, &limits());
    assert_eq!(decided(&verdict), Some(related.contains(&(s, t))), "{kind} {s} {t}");
    assert_eq!(decided(&verdict), equivalent(&left, &right, kind, &limits()).unwrap());
    match verdict {
        Verdict::Different { difference, .. } => {
            let formula = as_formula(&difference.unwrap(), kind);
            let truths: Vec<_> = left.states().map(|state| holds(&formula, &left, state)).collect();
            assert_eq!((truths[s as usize], truths[t as usize]), (Some(true), Some(false)), "{formula}");
            assert!(related.iter().all(|&(u, v)| truths[u as usize] == truths[v as usize]), "{kind} {formula}");
            if is_trace(kind) {
                assert_eq!(Some(formula.depth()), model.trace_distance(kind, [s].into(), [t].into()));
            } else if kind == Equivalence::Strong {
                let rounds = model.approximations(kind).iter().position(|pairs| !pairs.contains(&(s, t)));
                assert_eq!(Some(formula.depth()), rounds, "{formula}");
            }
        }
        Verdict::Equivalent(relation) if is_trace(kind) => {
            assert!(relation.groups().any(|group| group.left.contains(&s) && group.right.contains(&t)));
            for group in relation.groups() {
                let [left, right] = [group.left, group.right].map(|states| states.into_iter().collect());
                assert_eq!(model.trace_distance(kind, left, right), None);
            }
        }
        Verdict::Equivalent(relation) => {
            let (lefts, rights) = (left.truncated(usize::MAX).1, right.truncated(usize::MAX).1);
            let expected = related.iter().copied().filter(|(u, v)| lefts.contains(u) && rights.contains(v));
            let mut shown = BTreeSet::new();
            for group in relation.groups() {
                shown.extend(group.left.iter().flat_map(|&u| group.right.iter().map(move |&v| (u, v))));
            }
            assert_eq!(shown, expected.collect());
        }
        Verdict::Unknown { .. } => unreachable!(),
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn classes_are_those_of_the_definition(model in models()) {
        for &kind in Bisimilarity::ALL {
            let (lts, related) = (model.lts(0), model.equivalent_pairs(kind.into()));
            let quotient = lts.minimise(kind, &limits()).unwrap();
            for (s, t) in lts.states().flat_map(|s| lts.states().map(move |t| (s, t))) {
                let merged = quotient.class_of[s as usize] == quotient.class_of[t as usize];
                prop_assert_eq!(merged, related.contains(&(s, t)), "{} {} {}", kind, s, t);
            }
            prop_assert_eq!(equivalent(&lts, &quotient.lts, kind.into(), &limits()), Ok(Some(true)));
        }
    }

    #[test]
    fn verdicts_and_evidence_are_right(model in models()) {
        for &kind in Equivalence::ALL {
            let related = model.equivalent_pairs(kind);
            (1..model.size).for_each(|t| check_evidence(&model, kind, &related, t / 3, t));
        }
    }

    #[test]
    fn a_verdict_on_a_part_holds_for_the_whole(model in models(), open in sparse_masks(), dropped: u32) {
        let (whole, part) = (model.lts(0), cut(&model, open, dropped, 0));
        for &kind in Equivalence::ALL {
            let related = model.equivalent_pairs(kind);
            for (s, t) in (1..model.size).map(|t| (t / 3, t)) {
                let verdict = compare_states(&part, s, t, kind, &limits());
                prop_assert_ne!(decided(&verdict), Some(!related.contains(&(s, t))), "{} {} {}", kind, s, t);
                if let Verdict::Different { difference, .. } = verdict {
                    let formula = as_formula(&difference.unwrap(), kind);
                    prop_assert_eq!((holds(&formula, &whole, s), holds(&formula, &whole, t)), (Some(true), Some(false)));
                }
            }
        }
    }

    #[test]
    fn a_difference_within_reach_is_found(model in models(), open in sparse_masks(), dropped: u32) {
        let (whole, part) = (model.lts(0), cut(&model, open, dropped, 0));
        for &kind in Equivalence::ALL {
            for (s, t) in (1..model.size).map(|t| (t / 3, t)) {
                let Verdict::Different { difference, .. } = compare_states(&whole, s, t, kind, &limits()) else { continue };
                let formula = as_formula(&difference.unwrap(), kind);
                if holds(&formula, &part, s).is_some() && holds(&formula, &part, t).is_some() {
                    let (left, right) = (cut(&model, open, dropped, s), cut(&model, open, dropped, t));
                    prop_assert_eq!(equivalent(&left, &right, kind, &limits()), Ok(Some(false)), "{} {}", kind, formula);
                }
            }
        }
    }

    #[test]
    fn minimising_a_part_merges_only_what_the_whole_does(model in models(), open in sparse_masks(), dropped: u32) {
        let part = cut(&model, open, dropped, 0);
        for &kind in Bisimilarity::ALL {
            let related = model.equivalent_pairs(kind.into());
            let quotient = part.minimise(kind, &limits()).unwrap();
            prop_assert_eq!(quotient.lts.is_complete(), part.is_complete());
            for (state, &class) in part.states().zip(&quotient.class_of) {
                prop_assert!(related.contains(&(state, quotient.representatives[class as usize])));
            }
        }
    }
}

fn evidence(left: &str, right: &str, kind: Equivalence) -> String {
    match compare(&system(left), &system(right), kind, &limits()) {
        Verdict::Different { difference, .. } => difference.unwrap().to_string(),
        Verdict::Equivalent(_) => "equivalent".to_owned(),
        Verdict::Unknown { .. } => "unknown".to_owned(),
    }
}

#[test]
fn textbook_pairs_get_short_evidence() {
    let third_law = ("0 a 1, 1 tau 2, 1 c 3, 2 b 3, 0 a 2", "0 a 1, 1 tau 2, 1 c 3, 2 b 3");
    for ((left, right), kind, expected) in [
        (("0 a 1", "0 b 1"), Equivalence::Strong, "<a>tt"),
        (("0 a 1", "0 tau 1, 1 a 2"), Equivalence::Strong, "<a>tt"),
        (("0 a 1", "0 tau 1, 1 a 2"), Equivalence::Branching, "equivalent"),
        (("0 a 1, 0 b 1", "0 a 1, 0 tau 2, 2 b 1"), Equivalence::Weak, "[[tau]]<<a>>tt"),
        (third_law, Equivalence::Weak, "equivalent"),
        (third_law, Equivalence::Branching, "<<tau>><a>[[tau]][c]ff"),
        (("0 a 1, 1 tau 2, 2 b 3", "0 a 1"), Equivalence::WeakTrace, "a, b"),
        (("0 a 1, 1 tau 2, 2 b 3", "0 a 1"), Equivalence::Trace, "a, tau"),
    ] {
        assert_eq!(evidence(left, right, kind), expected, "{left} against {right}, {kind}");
    }
}

#[test]
fn systems_that_agree_as_far_as_they_are_known_are_unknown() {
    let (part, _) = system("0 a 1, 1 a 2, 2 b 3").truncated(2);
    for &kind in Equivalence::ALL {
        assert!(matches!(compare(&part, &part, kind, &limits()), Verdict::Unknown { limit: None, .. }));
        assert!(matches!(compare(&part, &system("0 a 0"), kind, &limits()), Verdict::Unknown { limit: None, .. }));
    }
}

#[test]
fn the_nearest_deadlock_is_reported_and_final_states_are_not_deadlocks() {
    let model = Model { size: 5, steps: vec![(0, 1, 4), (0, 1, 1), (1, 1, 2), (2, 1, 3), (1, 2, 3)] };
    let lts = model.lts(0);
    assert_eq!(lts.deadlocks().collect::<Vec<_>>(), [3]);
    let path = lts.path_to_deadlock().unwrap();
    let shown: Vec<_> = path.iter().map(|step| format!("{} {}", lts.action(step.label), step.target)).collect();
    assert_eq!(shown, ["a 1", "b 3"]);
    assert_eq!(lts.minimise(Bisimilarity::Strong, &limits()).unwrap().lts.deadlocks().count(), 1);
    assert_eq!(lts.truncated(3).0.path_to_deadlock(), None);
}

#[test]
fn a_verdict_is_shown_with_its_evidence() {
    let (long, short) = (system("0 a 1, 1 b 2"), system("0 a 1"));
    let shown = |left, right, kind| compare(left, right, kind, &limits()).to_string();
    assert_eq!(shown(&long, &long, Equivalence::Strong), "equivalent");
    assert_eq!(shown(&long, &short, Equivalence::Strong), "different\nonly the left satisfies <a><b>tt");
    assert_eq!(shown(&short, &long, Equivalence::Trace), "different\nonly the right can do a, b");
    let cut = long.truncated(2).0;
    assert_eq!(shown(&long, &cut, Equivalence::Strong), "unknown: it depends on what open states do not list");
}

#[test]
#[should_panic(expected = "there is no state 2 among 2")]
fn only_states_of_the_system_are_compared() {
    let _ = compare_states(&system("0 a 1"), 0, 2, Equivalence::Strong, &limits());
}

#[test]
#[should_panic(expected = "there is no state 2 among 2")]
fn a_formula_is_checked_only_in_a_state_of_the_system() {
    holds(&"tt".parse().unwrap(), &system("0 a 1"), 2);
}
