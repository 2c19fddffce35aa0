//! Checking a derivation or a trace that someone has written out, by running each rule that it names by itself.

pub mod derivation;
mod matching;
mod reading;
pub mod trace;

pub use reading::{Line, lines};

use crate::error::{Result, bad_input};
use sos_core::description::{Judgment, Rule};
use sos_core::syntax::Reader;
use sos_core::{Goal, Language, Limits, Program, Statement, Value};
use sos_load::Loader;
use sos_reason::explore::default_values;
use std::sync::{Mutex, PoisonError};

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Right,
    /// Nothing is wrong so far, but a rule, a premise or a result is still to be given.
    Open,
    Undecided,
    Wrong,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Right => "right",
            Verdict::Open => "unfinished",
            Verdict::Undecided => "undecided",
            Verdict::Wrong => "wrong",
        }
    }
}

/// What is said of one line.
pub struct Mark {
    pub line: usize,
    pub verdict: Verdict,
    pub reason: String,
    /// In a derivation, what the line states.
    pub statement: Option<Statement>,
    /// The goals that can be the next premise of its rule.
    pub next: Vec<Statement>,
}

impl Mark {
    fn new(line: usize, verdict: Verdict, reason: impl Into<String>) -> Mark {
        Mark { line, verdict, reason: reason.into(), statement: None, next: Vec::new() }
    }
}

/// A language whose rules can be tried one at a time.
pub struct Examiner {
    pub language: &'static Language,
    pub reader: Reader,
    pub definitions: Option<Value>,
    pub limits: Limits,
}

/// The copy of a language that has a judgment for each rule. A copy is never freed, so each is made once.
pub fn rule_by_rule(language: &'static Language) -> Result<&'static Language> {
    static COPIES: Mutex<Vec<(&Language, &Language)>> = Mutex::new(Vec::new());
    let mut copies = COPIES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, copy)) = copies.iter().find(|known| known.0 == language) {
        return Ok(copy);
    }
    let copy = Loader::rule_by_rule(language)
        .map_err(|error| bad_input!("the rules of {} cannot be tried one by one:\n{error}", language.name))?;
    copies.push((language, copy));
    Ok(copy)
}

impl Examiner {
    /// The judgments as they were declared.
    fn judgments(&self) -> impl Iterator<Item = &'static Judgment> {
        self.language.judgments.iter().copied().filter(|it| self.language.judgment(it.name) == Some(it))
    }

    /// The goal of a statement, with only this rule to conclude it.
    fn goal_by(&self, rule: &Rule, statement: &Statement) -> Goal {
        let is_it =
            |it: &&&Judgment| it.name == rule.judgment.name && matches!(it.rules, [only] if only.name == rule.name);
        let alone = self.language.judgments.iter().rfind(is_it).expect("each rule has its judgment");
        let inputs = statement.positions[..alone.inputs.len()].iter().flatten().cloned();
        // An input from the environment is whichever the statement says.
        let written: Vec<Program> = statement.positions.iter().flatten().cloned().map(Program::new).collect();
        alone
            .goal(inputs)
            .definitions(self.definitions.clone())
            .limits(self.limits.clone())
            .values(default_values(&written))
    }
}

/// A statement without its results.
pub fn goal_of(statement: &Statement) -> Statement {
    let mut goal = statement.clone();
    goal.positions[statement.judgment.inputs.len()..].fill(None);
    goal
}
