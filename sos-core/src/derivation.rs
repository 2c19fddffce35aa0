//! Derivation trees.

use crate::Value;
use crate::data::shared::Shared;
use crate::description::{Judgment, Rule};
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
    pub(crate) fn new(judgment: &'static Judgment, positions: Vec<Option<Value>>) -> Statement {
        Statement { judgment, positions }
    }
}

/// A statement, the rule that concludes it, and the derivations of that rule's premises.
///
/// Side conditions are not among the premises. `Display` gives an outline, conclusion first.
#[derive(Clone)]
pub struct Derivation(Shared<Inference>);

#[derive(PartialEq, Hash)]
struct Inference {
    rule: &'static Rule,
    conclusion: Statement,
    premises: Vec<Derivation>,
}

impl Derivation {
    pub(crate) fn new(rule: &'static Rule, conclusion: Statement, premises: Vec<Derivation>) -> Derivation {
        Derivation(Shared::new(Inference { rule, conclusion, premises }))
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

    /// This derivation and all below it, each before its premises and with its distance from the root.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, &Derivation)> {
        let mut pending = vec![(0, self)];
        std::iter::from_fn(move || {
            let (depth, node) = pending.pop()?;
            pending.extend(node.premises().iter().rev().map(|premise| (depth + 1, premise)));
            Some((depth, node))
        })
    }

    pub(crate) fn map_statements(&self, change: &mut dyn FnMut(&Statement) -> Statement) -> Derivation {
        let conclusion = change(self.conclusion());
        let premises = crate::guard(|| self.premises().iter().map(|premise| premise.map_statements(change)).collect());
        Derivation::new(self.rule(), conclusion, premises)
    }
}

impl PartialEq for Derivation {
    fn eq(&self, other: &Self) -> bool {
        self.0.address() == other.0.address() || crate::guard(|| *self.0 == *other.0)
    }
}

impl Eq for Derivation {}

impl Hash for Derivation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        crate::guard(|| self.0.hash(state));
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
            writeln!(f, "{}  [{}]", node.conclusion(), node.rule().name)?;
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
