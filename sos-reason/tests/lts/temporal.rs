//! Temporal formulas, against fixed points found by iteration.

use std::fmt;

use proptest::prelude::*;
use sos_reason::lts::{Finding, Lts, Run, State, Temporal};

use crate::naive::{ACTIONS, Model, States, cut, models, sparse_masks};
use crate::{limits, seeded, system};

const VARIABLES: usize = 4;

#[derive(Clone, Debug)]
enum Claim {
    Variable(usize),
    Final,
    Deadlock,
    True,
    Not(Box<Claim>),
    And(Box<Claim>, Box<Claim>),
    /// The actions are bits.
    Possibly {
        is_weak: bool,
        actions: u8,
        then: Box<Claim>,
    },
    Until {
        on_all_paths: bool,
        before: Box<Claim>,
        goal: Box<Claim>,
    },
    /// The same with `not` before it and before each of its parts: `or`, a box, a release.
    Dual(Box<Claim>),
}
use Claim::*;

/// For each variable whether it is a least fixed point, and its body. The first is outermost.
#[derive(Clone, Debug)]
struct Equations(Vec<(bool, Claim)>);

fn claims() -> impl Strategy<Value = Claim> {
    let atom = || prop_oneof![Just(Final), Just(Deadlock), Just(True)];
    let leaf = prop_oneof![
        6 => (0..VARIABLES).prop_map(Variable),
        1 => atom(),
        1 => atom().prop_map(|atom| Not(Box::new(atom))),
    ];
    leaf.prop_recursive(3, 8, 2, |inner| {
        let inner = inner.prop_map(Box::new).boxed();
        let compound = prop_oneof![
            3 => (inner.clone(), inner.clone()).prop_map(|(left, right)| And(left, right)),
            5 => (prop::bool::weighted(0.2), 1..8_u8, inner.clone())
                .prop_map(|(is_weak, actions, then)| Possibly { is_weak, actions, then }),
            1 => (any::<bool>(), inner.clone(), inner)
                .prop_map(|(on_all_paths, before, goal)| Until { on_all_paths, before, goal }),
        ];
        (compound, any::<bool>()).prop_map(|(claim, is_dual)| if is_dual { Dual(Box::new(claim)) } else { claim })
    })
}

fn equations() -> impl Strategy<Value = Equations> {
    prop::collection::vec((any::<bool>(), claims()), VARIABLES).prop_map(Equations)
}

impl Claim {
    /// A dual written out.
    fn expanded(&self) -> Claim {
        let not = |claim: &Claim| Box::new(Not(Box::new(claim.clone())));
        Not(Box::new(match self {
            And(left, right) => And(not(left), not(right)),
            &Possibly { is_weak, actions, ref then } => Possibly { is_weak, actions, then: not(then) },
            &Until { on_all_paths, ref before, ref goal } => {
                Until { on_all_paths, before: not(before), goal: not(goal) }
            }
            _ => unreachable!(),
        }))
    }

    fn states(&self, model: &Model, variables: &[States]) -> States {
        let those = |test: &dyn Fn(State) -> bool| (0..model.size).filter(|&state| test(state)).collect::<States>();
        let of = |claim: &Claim| claim.states(model, variables);
        let targets = |state| model.steps_of(state).map(|(_, target)| target).collect::<States>();
        match self {
            Variable(index) => variables[*index].clone(),
            Final => [model.size - 1].into(),
            Deadlock => those(&|state| state != model.size - 1 && targets(state).is_empty()),
            True => those(&|_| true),
            Not(claim) => &of(&True) - &of(claim),
            And(left, right) => &of(left) & &of(right),
            Dual(claim) => of(&claim.expanded()),
            Possibly { is_weak, actions, then } => {
                let (goal, step) = (of(then), if *is_weak { Model::weakly_after } else { Model::after });
                those(&|state| listed(*actions).any(|action| !step(model, &[state].into(), action).is_disjoint(&goal)))
            }
            Until { on_all_paths, before, goal } => {
                let (before, goal) = (of(before), of(goal));
                iterate(States::new(), |found| {
                    let some = |state| !targets(state).is_disjoint(found);
                    let leads_on = |state| some(state) && (!on_all_paths || targets(state).is_subset(found));
                    &goal | &(&before & &those(&leads_on))
                })
            }
        }
    }
}

fn listed(actions: u8) -> impl Iterator<Item = usize> {
    (0..ACTIONS.len()).filter(move |action| actions >> action & 1 == 1)
}

fn iterate(mut states: States, mut next: impl FnMut(&States) -> States) -> States {
    loop {
        let after = next(&states);
        if after == states {
            return states;
        }
        states = after;
    }
}

impl Equations {
    /// The values of all variables, given those of the outer ones.
    fn solve(&self, model: &Model, outer: &[States]) -> Vec<States> {
        let Some((is_least, body)) = self.0.get(outer.len()) else { return outer.to_vec() };
        let with = |value: &States| self.solve(model, &[outer, std::slice::from_ref(value)].concat());
        let start = if *is_least { States::new() } else { (0..model.size).collect() };
        with(&iterate(start, |value| body.states(model, &with(value))))
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = |actions: &u8| match actions {
            7 => "-".to_owned(),
            _ => listed(*actions).map(|action| ACTIONS[action]).collect::<Vec<_>>().join(", "),
        };
        match self {
            Variable(index) => write!(f, "X{index}"),
            Final => write!(f, "final"),
            Deadlock => write!(f, "deadlock"),
            True => write!(f, "tt"),
            Not(claim) => write!(f, "not {claim}"),
            And(left, right) => write!(f, "({left} and {right})"),
            Possibly { is_weak: false, actions, then } => write!(f, "<{}>{then}", names(actions)),
            Possibly { is_weak: true, actions, then } => write!(f, "<<{}>>{then}", names(actions)),
            Until { on_all_paths, before, goal } => {
                write!(f, "{}({before} U {goal})", if *on_all_paths { 'A' } else { 'E' })
            }
            Dual(claim) => match &**claim {
                And(left, right) => write!(f, "({left} or {right})"),
                Possibly { is_weak: false, actions, then } => write!(f, "[{}]{then}", names(actions)),
                Possibly { is_weak: true, actions, then } => write!(f, "[[{}]]{then}", names(actions)),
                other => write!(f, "{}", other.expanded()),
            },
        }
    }
}

impl fmt::Display for Equations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut equations = self.0.iter().enumerate();
        equations
            .try_for_each(|(n, (is_least, body))| write!(f, "X{n} {}= {body}; ", if *is_least { "min" } else { "max" }))
    }
}

/// The finding, after making sure that its run is one of the system.
fn check(formula: &str, lts: &Lts) -> Finding<Run> {
    let parsed: Temporal = formula.parse().unwrap_or_else(|error| panic!("{formula}: {error}"));
    let finding = parsed.check(lts, &limits());
    if let Some(run) = &finding.evidence {
        assert!(run.steps(lts.initial()).all(|(source, step)| lts.transitions(source).contains(&step)), "{formula}");
        let end_of_path = run.path.last().map_or(lts.initial(), |step| step.target);
        assert!(run.cycle.last().is_none_or(|step| step.target == end_of_path), "{formula}");
    }
    finding
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn verdicts_are_those_of_iteration(model in models(), equations in equations()) {
        let values = equations.solve(&model, &[]);
        for (state, variable) in (0..model.size).zip((0..VARIABLES).cycle()) {
            let formula = format!("{equations}X{variable}");
            let expected = values[variable].contains(&state);
            prop_assert_eq!(check(&formula, &model.lts(state)).holds, Some(expected), "{} in {}", formula, state);
        }
    }

    #[test]
    fn a_verdict_on_a_part_holds_for_the_whole(
        model in models(), equations in equations(), open in sparse_masks(), dropped: u32,
    ) {
        let (formula, satisfying) = (equations.to_string(), &equations.solve(&model, &[])[0]);
        for state in 0..model.size {
            let part = cut(&model, open, dropped, state);
            let verdict = check(&formula, &part).holds;
            prop_assert_ne!(verdict, Some(!satisfying.contains(&state)), "{} in {}", formula, state);
            prop_assert!(verdict.is_some() || !part.truncated(usize::MAX).0.is_complete());
        }
    }

    #[test]
    fn a_broken_invariant_is_shown_by_a_shortest_path(model in models(), open in sparse_masks(), dropped: u32) {
        let lts = cut(&model, open, dropped, 0);
        let shortest = lts.path_to_deadlock().map(|path| path.len());
        for formula in ["AG not deadlock", "EF deadlock", "X max= not deadlock and [-]X", "E(tt U deadlock)"] {
            prop_assert_eq!(check(formula, &lts).evidence.map(|run| run.path.len()), shortest, "{}", formula);
        }
    }

    #[test]
    fn a_run_that_avoids_a_goal_is_maximal(model in models()) {
        let (lts, goal) = (model.lts(0), model.size - 1);
        let finding = check("AF final", &lts);
        prop_assert_eq!(finding.holds, check("EG not final", &lts).holds.map(|holds| !holds));
        prop_assert_eq!(finding.evidence.is_some(), finding.holds == Some(false));
        if let Some(run) = finding.evidence {
            prop_assert!(run.steps(0).all(|(_, step)| step.target != goal));
            prop_assert!(!run.cycle.is_empty() || lts.is_deadlock(run.path.last().map_or(0, |step| step.target)));
        }
    }
}

#[test]
fn a_cycle_shows_what_happens_infinitely_often() {
    let lts = system("0 b 0, 0 b 1, 1 b 2, 2 a 1");
    let run = check("X max= Y; Y min= <a>X or <b>Y", &lts).evidence.unwrap();
    let actions = |steps: &[sos_reason::lts::Transition]| -> String {
        steps.iter().map(|step| lts.action(step.label).to_string()).collect()
    };
    assert_eq!((actions(&run.path), actions(&run.cycle)), ("b".into(), "ba".into()));
}

#[test]
fn short_forms_mean_the_long_ones() {
    let lts = system("0 a 1, 0 b 2, 1 c 2");
    for (formula, expected) in [
        ("EX <c>T", true),
        ("AX <c>T", false),
        ("[b][-]F", true),
        ("X max= not F and [-]X", true),
        ("F max= [-]F", true),
    ] {
        assert_eq!(check(formula, &lts).holds, Some(expected), "{formula}");
    }
}

#[test]
fn a_mistake_has_its_place() {
    for (formula, column, message) in [
        ("X max= not X", 12, "odd number of negations"),
        ("X max= X => ff", 8, "odd number of negations"),
        ("AG Y", 4, "`Y` is not defined"),
        ("X max= tt; X min= ff", 12, "defined twice"),
        ("X = tt", 3, "`max=` or `min=`"),
        ("A(tt final)", 6, "`U`"),
        ("<a, >tt", 5, "action"),
        ("AG {x = 1}", 4, "braces"),
        ("", 1, "expected a formula"),
    ] {
        let error = formula.parse::<Temporal>().unwrap_err();
        assert!(error.column() == column && error.to_string().contains(message), "{formula}: {error}");
    }
}

#[test]
fn depth_overflows_no_stack() {
    let lts = system("0 a 0");
    let alternating: String =
        (0..3000).map(|n| format!("X{n} {}= <a>X{};", ["max", "min"][n % 2], (n + 1) % 3000)).collect();
    for formula in ["<a>".repeat(100_000) + "tt", "AG (".repeat(20_000) + "<a>tt" + &")".repeat(20_000), alternating] {
        assert_eq!(check(&formula, &lts).holds, Some(true));
    }
}
