//! Why a goal has no derivation.

use crate::description::{Premise, Rule};
use crate::{Statement, Value};
use std::fmt::{self, Write};

/// Why a goal has no derivation: the attempt that got furthest.
///
/// `Display` names the rule, the premise and the values.
#[derive(Clone, Debug)]
pub struct Failure {
    pub(crate) path: Vec<FailedGoal>,
}

impl Failure {
    /// The goal that was asked, then the goal of the premise that failed, and so on. Never empty. The middle of a
    /// long loop is left out.
    pub fn path(&self) -> &[FailedGoal] {
        &self.path
    }

    /// The goal that failed for a reason of its own.
    pub fn innermost(&self) -> &FailedGoal {
        &self.path[self.path.len() - 1]
    }

    /// The innermost message that a rule gave with `else`.
    pub fn message(&self) -> Option<&str> {
        self.path.iter().rev().find_map(|goal| goal.message.as_deref())
    }
}

/// One goal without a derivation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FailedGoal {
    /// The goal.
    pub goal: Statement,
    /// The rule that got furthest, unless no conclusion matched.
    pub rule: Option<&'static Rule>,
    /// Its premise that failed, unless the conclusion's own outputs did.
    pub premise: Option<&'static Premise>,
    /// The values of the rule's metavariables at that point.
    pub values: Vec<(&'static str, Value)>,
    /// What went wrong.
    pub reason: Reason,
    /// What the premise says with `else`.
    pub message: Option<String>,
}

/// What went wrong with a goal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reason {
    /// No rule's conclusion matches.
    NoRule,
    /// The premise has no derivation. The next goal of the path says why.
    NoDerivation,
    /// A value does not match the premise's pattern.
    #[non_exhaustive]
    Mismatch {
        /// The value.
        found: Value,
        /// What was derived instead, if the premise is a judgment.
        derived: Option<Statement>,
    },
    /// Two values cannot be unified.
    #[non_exhaustive]
    Clash {
        /// What the rule needs.
        expected: Value,
        /// What it got.
        found: Value,
        /// The statement that gave it, if the premise is a judgment.
        derived: Option<Statement>,
    },
    /// A side condition is false, or a collection has no fitting element.
    False,
    /// A lookup, a division or a function has no value. The text says which.
    Undefined(&'static str),
    /// What a negative premise denies is derivable.
    Derivable,
}

/// Longer phrases are cut, since a program can be megabytes long.
const LONGEST_PHRASE: usize = 400;
const GOALS_SHOWN: usize = 8;

struct Clipped<'a>(&'a dyn fmt::Display);

impl fmt::Display for Clipped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        struct Bounded(String);
        impl Write for Bounded {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.extend(text.chars().take(LONGEST_PHRASE));
                if self.0.len() < LONGEST_PHRASE { Ok(()) } else { Err(fmt::Error) }
            }
        }
        let mut text = Bounded(String::new());
        let ending = if write!(text, "{}", self.0).is_ok() { "" } else { " …" };
        write!(f, "{}{ending}", text.0)
    }
}

impl fmt::Display for FailedGoal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(rule) = self.rule else { return write!(f, "no rule applies to {}", Clipped(&self.goal)) };
        write!(f, "rule {} fails for {}", rule.name, Clipped(&self.goal))?;
        if let Some(premise) = self.premise {
            write!(f, "\n  premise: {premise}")?;
        }
        match &self.reason {
            Reason::NoRule | Reason::NoDerivation => f.write_str("\n  it has no derivation")?,
            Reason::Mismatch { derived: Some(derived), .. } => write!(f, "\n  but {}", Clipped(derived))?,
            Reason::Mismatch { found, .. } => write!(f, "\n  {} does not match", Clipped(found))?,
            Reason::Clash { expected, found, derived } => {
                if let Some(derived) = derived {
                    write!(f, "\n  but {}", Clipped(derived))?;
                }
                write!(f, "\n  {} clashes with {}", Clipped(found), Clipped(expected))?;
                if [found, expected].iter().any(|side| matches!(side.view(), crate::View::Unknown(_))) {
                    f.write_str(", since nothing can contain itself")?;
                }
            }
            Reason::False => f.write_str("\n  it is false")?,
            Reason::Undefined(cause) => write!(f, "\n  {cause}")?,
            Reason::Derivable => f.write_str("\n  what it denies is derivable")?,
        }
        for (index, (name, value)) in self.values.iter().enumerate() {
            write!(f, "{}{name} = {}", if index == 0 { "\n  where " } else { ", " }, Clipped(value))?;
        }
        Ok(())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(message) = self.message() {
            writeln!(f, "{message}")?;
        }
        write!(f, "{}", self.innermost())?;
        let outer = &self.path[..self.path.len() - 1];
        for needing in outer.iter().rev().take(GOALS_SHOWN) {
            let rule = needing.rule.map_or("", |rule| rule.name);
            write!(f, "\nneeded by rule {rule} for {}", Clipped(&needing.goal))?;
        }
        if outer.len() > GOALS_SHOWN {
            f.write_str("\nand by further goals")?;
        }
        Ok(())
    }
}

impl std::error::Error for Failure {}
