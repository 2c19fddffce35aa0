//! How long the prover looks.

use sos_core::Limit;
use sos_core::description::{Constructor, Origin, Rule};
use std::fmt;

/// The bounds on one question. They count work and never time, so a verdict is the same on every machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The nodes of the e-graph, and so of a program.
    pub max_nodes: usize,
    /// The rounds in which the laws are applied.
    pub max_iterations: usize,
    /// The work of proving from the rules, in operations on nodes and monomials.
    pub max_work: u64,
    /// The trials in search of a counterexample. One that is large, or that runs out of fuel, counts as several.
    pub max_trials: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Bounds { max_nodes: 50_000, max_iterations: 40, max_work: 16_000_000, max_trials: 12_000 }
    }
}

sos_core::__setters! {
    Bounds "These bounds":
    with_max_nodes max_nodes: usize;
    with_max_iterations max_iterations: usize;
    with_max_work max_work: u64;
    with_max_trials max_trials: usize;
}

/// What ended a search that found neither a proof nor a counterexample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reached {
    /// [`Bounds::max_nodes`].
    Nodes,
    /// [`Bounds::max_iterations`].
    Iterations,
    /// [`Bounds::max_work`].
    Work,
    /// [`Bounds::max_trials`], after the rules and the laws had given all they can.
    Trials,
    /// The timeout, the memory or the interrupt flag.
    Limit(Limit),
    /// The phrases differ where a rule looks at the form of a field of this constructor, so the laws do not apply.
    Inspected(&'static Constructor),
    /// The search found a proof that the checker rejects. That is a fault of sos.
    Rejected,
    /// The two agree as programs, but it is not shown that no context tells them apart, as this rule may.
    AgreeAsPrograms(Option<&'static Rule>),
    /// This rule does something that cannot be followed on symbols, such as running Rust code.
    Unfollowed(&'static Rule),
}

impl Reached {
    /// Whether more of a search might have helped.
    pub(crate) fn is_a_bound(self) -> bool {
        !matches!(self, Reached::AgreeAsPrograms(_) | Reached::Unfollowed(_))
    }

    /// A short, stable name, such as `nodes`.
    pub fn name(self) -> &'static str {
        match self {
            Reached::Nodes => "nodes",
            Reached::Iterations => "iterations",
            Reached::Work => "work",
            Reached::Trials => "trials",
            Reached::Limit(limit) => limit.name(),
            Reached::Inspected(_) | Reached::AgreeAsPrograms(_) => "congruence",
            Reached::Unfollowed(_) => "rule",
            Reached::Rejected => "rejected-proof",
        }
    }
}

impl fmt::Display for Reached {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reached::Nodes => f.write_str("the limit on nodes was reached"),
            Reached::Iterations => f.write_str("the limit on iterations was reached"),
            Reached::Work => f.write_str("the limit on the work of proving was reached"),
            Reached::Trials => f.write_str("no proof was found, and no trial told the two apart"),
            Reached::Limit(limit) => limit.fmt(f),
            Reached::Inspected(constructor) => {
                write!(
                    f,
                    "a rule looks at how the parts of `{}` are written, so the laws do not apply there",
                    constructor.name
                )
            }
            Reached::AgreeAsPrograms(rule) => {
                f.write_str("the two agree as programs, but it is not shown that they do in every context")?;
                rule.map_or(Ok(()), |rule| write!(f, ": {} may look at how they are written", cited(rule)))
            }
            Reached::Unfollowed(rule) => write!(f, "{} cannot be followed on symbols here", cited(rule)),
            Reached::Rejected => f.write_str("a proof was found that the checker rejects, which is a fault of sos"),
        }
    }
}

fn cited(rule: &Rule) -> String {
    match rule.judgment.origin {
        Origin::Rules => format!("the rule `{}::{}`", rule.judgment.name, rule.name),
        Origin::Equations => format!("an equation of `{}`", rule.judgment.name),
        _ => format!("a premise in `{}`", rule.judgment.name),
    }
}
