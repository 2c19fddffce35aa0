//! Proofs, what they assume, and why one may be refused.

use super::trusted::certificate::Certificate;
use sos_core::__private::Meter;
use sos_core::description::Sort;
use sos_core::syntax::{Printer, TokenKind};
use sos_core::{Limit, Value};
use std::fmt;
use std::sync::Arc;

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
    /// Where the first term and the last are shown to be alike.
    pub scope: Scope,
    /// What was not proved from the rules.
    pub assumes: Vec<Assumption>,
    /// Proofs of the laws that it uses, each after the law's index.
    pub(crate) laws: Vec<(usize, Arc<Certificate>)>,
}

/// Where two phrases are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// In every context.
    Everywhere,
    /// As whole programs, from every store.
    Programs,
}

/// Something that a [`Proof`] takes from the language's `laws` item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assumption {
    /// The law with this name holds. It has been tested, but not proved.
    Law(&'static str),
    /// No context tells apart two phrases of this sort that are alike by themselves.
    Congruence(&'static Sort),
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Assumption::Law(name) => write!(f, "the tested law `{name}`"),
            Assumption::Congruence(sort) => write!(f, "congruence for `{}`", sort.name),
        }
    }
}

/// One link of a [`Proof`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// A law of the language; or `rename`, `rearrange`, `arithmetic`, `tests`, `effect`, `invariant`, `rules` or
    /// `bisimulation`.
    pub law: &'static str,
    /// Whether the law is used from right to left.
    pub reversed: bool,
    /// Where the term changes, as [`Printer::marking`] takes it.
    pub place: Vec<usize>,
    /// The whole term after the step.
    pub term: Value,
    /// More for the reader, such as the invariant that was found. The checker does not rely on it.
    pub note: Option<String>,
    /// The whole argument for it, once [`Prover::explain`](super::Prover::explain) has been asked.
    pub argument: Vec<Remark>,
    /// The cases, invariants and induction hypotheses by which it follows from the rules.
    pub(crate) certificate: Option<Arc<Certificate>>,
}

/// A line of the argument for a step: a claim, a case, the rules used in it, an invariant or an induction hypothesis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// How many lines above it it belongs under. It is at most one more than that of the line before.
    pub depth: usize,
    /// The line.
    pub text: String,
}

impl Proof {
    /// A proof without steps.
    pub(crate) fn new(start: Value, definitions: [Option<Value>; 2], scope: Scope) -> Proof {
        Proof { start, steps: Vec::new(), definitions, scope, assumes: Vec::new(), laws: Vec::new() }
    }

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
    pub(crate) fn new(law: &'static str, term: Value) -> Step {
        Step { law, reversed: false, place: Vec::new(), term, note: None, argument: Vec::new(), certificate: None }
    }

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
        write!(f, "  [{}]", self.justification())?;
        self.argument.iter().try_for_each(|remark| write!(f, "\n    {}{}", "  ".repeat(remark.depth), remark.text))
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
    /// The change is no instance of the law, a side condition fails, or its argument from the rules does not go
    /// through.
    Unjustified,
    /// The change is at a place where a rule looks at how phrases are written, or a context can put it at one.
    Inspected,
    /// A term has more nodes than the bounds allow.
    TooLarge,
    /// The timeout, the memory or the interrupt flag ended the check, so the step may still be right.
    Unchecked(Limit),
    /// It assumes something that [`Proof::assumes`] does not list.
    Unlisted,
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
            Flaw::Unlisted => "assumes something that the proof does not list",
            Flaw::TooLarge => "has a term that is too large to check",
            Flaw::Unchecked(limit) => return write!(f, "step {} was not checked: {limit}", self.step + 1),
        };
        write!(f, "step {} {flaw}", self.step + 1)
    }
}

impl std::error::Error for VerifyError {}
