//! Proofs, and the checker that replays them. It knows nothing of egg.

use super::theory::Theory;
use sos_core::__private::Meter;
use sos_core::description::Type;
use sos_core::syntax::{Printer, TokenKind};
use sos_core::{Data, Limit, Value};
use std::fmt;

/// A chain of whole terms, each equivalent to the one before. `Display` puts each changed part in `⟦ ⟧`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// The first term.
    pub start: Value,
    /// The steps. There are none between two terms that are the same.
    pub steps: Vec<Step>,
    /// The named definitions of the first term, and those of the last.
    pub definitions: [Option<Value>; 2],
}

/// One link of a [`Proof`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// A law of the language; or `rename`, `rearrange`, `arithmetic`, `tests`, `effect`, `invariant` or `bisimulation`.
    pub law: &'static str,
    /// Whether the law is used from right to left.
    pub reversed: bool,
    /// Where the term changes, as [`Printer::marking`] takes it.
    pub place: Vec<usize>,
    /// The whole term after the step.
    pub term: Value,
    /// More for the reader, such as the invariant that was found. The checker does not rely on it.
    pub note: Option<String>,
}

impl Proof {
    /// The last term.
    pub fn end(&self) -> &Value {
        self.steps.last().map_or(&self.start, |step| &step.term)
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "  {}", self.start)?;
        self.steps.iter().try_for_each(|step| write!(f, "\n{step}"))
    }
}

impl Step {
    /// Its law, with the direction and the note: `unfold, backwards`.
    pub fn justification(&self) -> String {
        let direction = if self.reversed { ", backwards" } else { "" };
        let note = self.note.as_ref().map_or(String::new(), |note| format!(": {note}"));
        format!("{}{direction}{note}", self.law)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("= ")?;
        Printer::data(&self.term).marking(&self.place).tokens(|token| match token.kind {
            TokenKind::MarkStart => f.write_str("⟦"),
            TokenKind::MarkEnd => f.write_str("⟧"),
            _ => f.write_str(token.text),
        })?;
        write!(f, "  [{}]", self.justification())
    }
}

/// Why the checker refuses a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VerifyError {
    /// The index of the first step that does not follow.
    pub step: usize,
    /// What is wrong with it.
    pub flaw: Flaw,
}

/// What is wrong with a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// The term changes outside the place that the step names.
    WrongPlace,
    /// The change is no instance of the law, a side condition fails, or the decision procedure does not confirm it.
    Unjustified,
    /// The change is at a place where a rule looks at how phrases are written, or a context can put it at one.
    Inspected,
    /// A term has more nodes than the bounds allow.
    TooLarge,
    /// The timeout, the memory or the interrupt flag ended the check, so the step may still be right.
    Unchecked(Limit),
}

impl Flaw {
    pub(crate) fn unconfirmed(clock: &Meter) -> Flaw {
        clock.clone().check().map_or_else(Flaw::Unchecked, |()| Flaw::Unjustified)
    }
}

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flaw = match self.flaw {
            Flaw::WrongPlace => "changes the term outside the place it names",
            Flaw::Unjustified => "does not follow by the law it names",
            Flaw::Inspected => "changes a phrase whose form a rule looks at",
            Flaw::TooLarge => "has a term that is too large to check",
            Flaw::Unchecked(limit) => return write!(f, "step {} was not checked: {limit}", self.step + 1),
        };
        write!(f, "step {} {flaw}", self.step + 1)
    }
}

impl std::error::Error for VerifyError {}

/// Checks each step, and returns its note.
pub(crate) fn replay(mut theory: Theory, proof: &Proof) -> Result<Vec<Option<String>>, VerifyError> {
    let mut previous = None;
    let mut check = |step: &Step| {
        let before = previous.or_else(|| theory.import(&proof.start)).ok_or(Flaw::TooLarge)?;
        let after = theory.import(&step.term).ok_or(Flaw::TooLarge)?;
        let terms = &mut theory.terms;
        let (old, new) = terms.at(before, &step.place).zip(terms.at(after, &step.place)).ok_or(Flaw::WrongPlace)?;
        if terms.replace(before, &step.place, new) != after {
            return Err(Flaw::WrongPlace);
        }
        if theory.congruence.obstacle(&theory.terms, before, &step.place, new).is_some() {
            return Err(Flaw::Inspected);
        }
        previous = Some(after);
        let reason = theory.justify(step.law, step.reversed, old, new);
        reason.map(|reason| reason.note).ok_or_else(|| Flaw::unconfirmed(&theory.meter))
    };
    let notes = proof
        .steps
        .iter()
        .enumerate()
        .map(|(index, step)| check(step).map_err(|flaw| VerifyError { step: index, flaw }))
        .collect::<Result<_, _>>()?;
    let ends = theory.import(&proof.start).zip(previous);
    let ty = [&proof.start, proof.end()].into_iter().find_map(|end| end.sort()).map(Type::Sort);
    match ends
        .zip(ty)
        .and_then(|((start, end), ty)| theory.congruence.obstacle_in_context(&theory.terms, ty, [start, end]))
    {
        Some(_) => Err(VerifyError { step: proof.steps.len() - 1, flaw: Flaw::Inspected }),
        None => Ok(notes),
    }
}
