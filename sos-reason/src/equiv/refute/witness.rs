//! Counterexamples.

use crate::lts::{Difference, Side};
use crate::outcome::shown;
use sos_core::{Int, Outcome, Program, Results, Value, View};
use std::fmt;

/// Two programs that behave differently, made from the two phrases that were compared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Witness {
    /// The first phrase, with each `$name` filled in and the context around it.
    pub left: Program,
    /// The second, likewise.
    pub right: Program,
    /// The store that both start from, if the semantics has one.
    pub store: Option<Value>,
    /// What both read.
    pub input: Vec<Int>,
    /// What each `$name` stands for.
    pub fillings: Vec<(String, Value)>,
    /// The program around both phrases, with `$_` for its hole, if one is needed.
    pub context: Option<Value>,
    /// How they differ.
    pub evidence: Evidence,
}

/// How two programs differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Evidence {
    /// All the results of the left program and of the right. Both searches ended.
    Results(Results<Outcome>, Results<Outcome>),
    /// A formula or a trace, where no finished run shows the difference.
    Behaviour(Difference),
    /// One program has results, and the other never ends although no state of it repeats.
    #[non_exhaustive]
    Endless {
        /// The one that never ends.
        side: Side,
        /// The states that it is proved not to leave.
        reason: String,
        /// All the results of the other.
        results: Results<Outcome>,
    },
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fillings.iter().try_for_each(|(name, value)| writeln!(f, "with ${name} = {value}"))?;
        self.context.iter().try_for_each(|context| writeln!(f, "in the context {context}"))?;
        self.store.iter().try_for_each(|store| writeln!(f, "from the store {store}"))?;
        if !self.input.is_empty() {
            writeln!(f, "on the input {}", self.input.iter().map(Int::to_string).collect::<Vec<_>>().join(", "))?;
        }
        for (heading, own, other) in [("left: ", &self.left, &self.right), ("right:", &self.right, &self.left)] {
            write!(f, "{heading} ")?;
            let shared = definitions(other);
            for definition in definitions(own).iter().filter(|definition| !shared.contains(definition)) {
                write!(f, "{definition} ")?;
            }
            writeln!(f, "{}", own.phrase)?;
        }
        self.evidence.fmt(f)
    }
}

fn definitions(program: &Program) -> Vec<Value> {
    let Some(View::Map(entries)) = program.definitions.as_ref().map(Value::view) else { return Vec::new() };
    entries.iter().map(|(_, definition)| definition.to_value()).collect()
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Evidence::Results(left, right) => write!(f, "the left {}, but the right {}", ending(left), ending(right)),
            Evidence::Endless { side, reason, results } => {
                let [endless, other] = if *side == Side::Left { ["left", "right"] } else { ["right", "left"] };
                write!(f, "the {other} {}, but the {endless} never ends: {reason}", ending(results))
            }
            Evidence::Behaviour(difference) => f.write_str(&difference.sentence()),
        }
    }
}

fn ending(results: &Results<Outcome>) -> String {
    match &results.values[..] {
        [] if results.diverges => "runs for ever".into(),
        [] => "is stuck".into(),
        [one] if !results.is_complete() => format!("can give {}", shown(one)),
        outcomes => format!("gives {}", outcomes.iter().map(shown).collect::<Vec<_>>().join(" or ")),
    }
}
