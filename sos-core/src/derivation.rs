//! Derivation trees.

use crate::Value;
use crate::data::shared::Shared;
use crate::description::{Judgment, Rule};
use crate::syntax::Printer;
use std::collections::HashSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

/// A judgment with values at its positions: its inputs, then its label, then its outputs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Statement {
    /// The judgment.
    pub judgment: &'static Judgment,
    /// The values. In a goal, those that are sought are `None`.
    pub positions: Vec<Option<Value>>,
}

impl Statement {
    #[doc(hidden)]
    pub fn new(judgment: &'static Judgment, positions: Vec<Option<Value>>) -> Statement {
        Statement { judgment, positions }
    }
}

/// A statement, the rule that concludes it, and the derivations of that rule's premises.
///
/// Its [side conditions](Self::conditions) are not among the premises. `Display` gives an outline, conclusion first.
#[derive(Clone)]
pub struct Derivation(Shared<Inference>);

struct Inference {
    rule: &'static Rule,
    conclusion: Statement,
    premises: Vec<Derivation>,
    /// The values of the metavariables, if the rule has conditions.
    values: Metavariables,
}

impl Inference {
    /// What tells it from another.
    fn parts(&self) -> (&'static Rule, &Statement, &[Derivation]) {
        (self.rule, &self.conclusion, &self.premises)
    }
}

pub(crate) type Metavariables = Box<[(&'static str, Value)]>;

impl Derivation {
    pub(crate) fn new(
        rule: &'static Rule,
        conclusion: Statement,
        premises: Vec<Derivation>,
        values: Metavariables,
    ) -> Derivation {
        Derivation(Shared::new(Inference { rule, conclusion, premises, values }))
    }

    /// The last rule applied.
    pub fn rule(&self) -> &'static Rule {
        self.0.rule
    }

    /// What is derived.
    pub fn conclusion(&self) -> &Statement {
        &self.0.conclusion
    }

    /// The derivations of the premises.
    pub fn premises(&self) -> &[Derivation] {
        &self.0.premises
    }

    /// What else the rule asks, with the values that it has here: its side conditions and its negative premises.
    pub fn conditions(&self) -> Vec<Printer<'_>> {
        let classes = Printer::side_conditions(self.rule());
        let premises = self.rule().premises.iter().filter(|premise| premise.has_no_derivation());
        let all = classes.into_iter().chain(premises.map(Printer::premise));
        all.map(|condition| condition.with_values(&self.0.values)).collect()
    }

    /// This derivation and all below it, each before its premises and with its distance from the root.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, &Derivation)> {
        let mut pending = vec![(0, self)];
        std::iter::from_fn(move || {
            let (depth, node) = pending.pop()?;
            pending.extend(node.premises().iter().rev().map(|premise| (depth + 1, premise)));
            Some((depth, node))
        })
    }

    pub(crate) fn map_values(&self, change: &mut dyn FnMut(&Value) -> Value) -> Derivation {
        let Inference { rule, conclusion, premises, values } = &*self.0;
        let positions = conclusion.positions.iter().map(|position| position.as_ref().map(&mut *change)).collect();
        let premises = crate::guard(|| premises.iter().map(|premise| premise.map_values(change)).collect());
        let values = values.iter().map(|(name, value)| (*name, change(value))).collect();
        Derivation::new(rule, Statement::new(conclusion.judgment, positions), premises, values)
    }

    /// Writes the conclusion, the rule and its conditions, as one line.
    #[doc(hidden)]
    pub fn write_line(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}  [{}]", self.conclusion(), self.rule().name)?;
        for (index, condition) in self.conditions().iter().enumerate() {
            write!(f, "{}{condition}", if index == 0 { "  if " } else { ", " })?;
        }
        writeln!(f)
    }
}

impl PartialEq for Derivation {
    fn eq(&self, other: &Self) -> bool {
        self.0.address() == other.0.address() || crate::guard(|| self.0.parts() == other.0.parts())
    }
}

impl Eq for Derivation {}

impl Hash for Derivation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        crate::guard(|| self.0.parts().hash(state));
    }
}

/// Deeper lines are numbered instead of indented further, which keeps the outline's size linear.
const DEEPEST_INDENT: usize = 40;

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, node) in self.nodes() {
            write!(f, "{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
            if depth > DEEPEST_INDENT {
                write!(f, "({depth}) ")?;
            }
            node.write_line(f)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The rules that have concluded something in the goals and runs it was given to. Clones share one record.
#[derive(Clone, Debug, Default)]
pub struct Coverage(Arc<Mutex<HashSet<&'static Rule, rustc_hash::FxBuildHasher>>>);

impl Coverage {
    /// Whether the rule was used.
    pub fn contains(&self, rule: &'static Rule) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).contains(rule)
    }

    pub(crate) fn insert(&self, rule: &'static Rule) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(rule);
    }
}
