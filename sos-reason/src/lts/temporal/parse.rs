//! Reads temporal formulas.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sos_core::__private::guard;
use sos_core::Value;

use super::logic::{Actions, Atom, FALSE, Logic, Node, TRUE};
use super::{Temporal, TestReader};
use crate::lts::ReadError;
use crate::lts::formula::{Modality, Part};
use crate::lts::scanner::{AND, KEYWORDS, NOT, OR, Scanner, first_action};

const OPERATORS: [&str; 8] = ["AG", "AF", "AX", "EG", "EF", "EX", "final", "deadlock"];
/// Short for `tt` and `ff`, unless they are defined.
const TRUTHS: [&str; 2] = ["T", "F"];
const COMMENTS: [&str; 3] = ["//", "#", "*"];

type Result<T> = std::result::Result<T, ReadError>;

pub(super) fn parse(text: &str, reader: TestReader<'_>) -> Result<Temporal> {
    let (tests, abbreviations, variables, uses, negated) = Default::default();
    let input = Scanner::new(text);
    let mut parser = Parser { input, logic: Logic::new(), reader, tests, abbreviations, variables, uses, negated };
    let root = parser.whole()?;
    Ok(Temporal { text: text.trim().to_owned(), logic: parser.logic, root, tests: parser.tests })
}

struct Parser<'a> {
    input: Scanner<'a>,
    logic: Logic,
    reader: TestReader<'a>,
    tests: Vec<Value>,
    abbreviations: FxHashMap<&'a str, Part>,
    variables: FxHashMap<&'a str, Part>,
    /// Each occurrence of a variable, as a slice of the text.
    uses: Vec<&'a str>,
    /// The stretches of `uses` that stand under a negation.
    negated: Vec<Range<usize>>,
}

impl<'a> Parser<'a> {
    fn whole(&mut self) -> Result<Part> {
        while self.eat(&["let"]) {
            self.abbreviation()?;
        }
        self.check_defined()?;
        let mut first = None;
        // The ranks count down, and leave 0 to the fixed points that have no name.
        let mut rank = u32::MAX / 2;
        while let Some(variable) = self.equation(rank)? {
            (first, rank) = (first.or(Some(variable)), rank - 1);
        }
        self.check_monotone()?;
        let root = match first {
            Some(first) if self.is_at_end() => first,
            _ => self.formula()?,
        };
        self.eat(&[";"]);
        if !self.is_at_end() {
            let is_equation = self.input.rest.starts_with('=');
            let hint = if is_equation { "; an equation has `max=` or `min=`" } else { "" };
            return Err(self.input.error(format!("expected `and`, `or` or the end of the formula{hint}")));
        }
        self.check_defined().map(|()| root)
    }

    fn abbreviation(&mut self) -> Result<()> {
        let name = self.name()?;
        self.expect("=")?;
        let part = self.formula()?;
        self.abbreviations.insert(name, part);
        self.expect("in")
    }

    /// Reads `X max= F;` if that comes next.
    fn equation(&mut self, rank: u32) -> Result<Option<Part>> {
        self.skip_comments();
        let mut ahead = Scanner::new(&self.input.rest[self.input.word().len()..]);
        let is_least = ahead.eat(&["min"]);
        if !is_least && !ahead.eat(&["max"]) {
            return Ok(None);
        }
        let name = self.name()?;
        let variable = self.variable(name);
        if self.is_defined(variable) || self.abbreviations.contains_key(name) {
            return Err(self.error_at(name, format!("`{name}` is defined twice")));
        }
        self.input.rest = ahead.rest;
        self.expect("=")?;
        let body = self.formula()?;
        self.logic.nodes[variable.index()] = Node::FixedPoint { is_least, rank, body };
        if !self.is_at_end() {
            self.expect(";")?;
        }
        Ok(Some(variable))
    }

    fn formula(&mut self) -> Result<Part> {
        let start = self.uses.len();
        let mut disjuncts = vec![self.conjunction()?];
        while self.eat(OR) {
            disjuncts.push(self.conjunction()?);
        }
        let left = self.logic.any(&disjuncts);
        if !self.eat(&["=>", "->", "implies", "→", "⇒"]) {
            return Ok(left);
        }
        self.negated.push(start..self.uses.len());
        let right = guard(|| self.formula())?;
        Ok(self.logic.any(&[!left, right]))
    }

    fn conjunction(&mut self) -> Result<Part> {
        let mut conjuncts = vec![self.operand()?];
        while self.eat(AND) {
            conjuncts.push(self.operand()?);
        }
        Ok(self.logic.all(&conjuncts))
    }

    fn operand(&mut self) -> Result<Part> {
        guard(|| {
            let start = self.uses.len();
            if self.eat(NOT) {
                let body = self.operand()?;
                self.negated.push(start..self.uses.len());
                return Ok(!body);
            }
            if let Some((modality, is_box, close)) = self.input.modality() {
                let actions = self.actions(close)?;
                let body = self.operand()?.negated_if(is_box);
                let diamond = match modality {
                    Modality::Strong => self.logic.possibly(actions, body),
                    Modality::Weak => self.logic.weakly(actions, body),
                };
                return Ok(diamond.negated_if(is_box));
            }
            if self.eat(&["("]) {
                let inner = self.formula()?;
                return self.expect(")").map(|()| inner);
            }
            if self.input.rest.starts_with('{') { self.test() } else { self.worded() }
        })
    }

    fn worded(&mut self) -> Result<Part> {
        let word = self.input.word();
        if word.is_empty() || ["and", "or", "let", "in"].contains(&word) {
            return Err(self.input.error("expected a formula"));
        }
        self.input.skip(word.len());
        Ok(match word {
            "tt" | "true" => TRUE,
            "ff" | "false" => FALSE,
            "final" => self.logic.add(Node::Atom(Atom::Final)),
            "deadlock" => self.logic.add(Node::Atom(Atom::Deadlock)),
            "EF" | "AG" => {
                let goal = self.operand()?.negated_if(word == "AG");
                self.logic.reaches(Actions::Any, TRUE, goal).negated_if(word == "AG")
            }
            "EX" | "AX" => {
                let next = self.operand()?.negated_if(word == "AX");
                self.logic.possibly(Actions::Any, next).negated_if(word == "AX")
            }
            "AF" | "EG" => {
                let goal = self.operand()?.negated_if(word == "EG");
                self.logic.must_reach(TRUE, goal).negated_if(word == "EG")
            }
            "A" | "E" if self.eat(&["("]) => {
                let (before, _, goal, _) = (self.formula()?, self.expect("U")?, self.formula()?, self.expect(")")?);
                if word == "A" {
                    self.logic.must_reach(before, goal)
                } else {
                    self.logic.reaches(Actions::Any, before, goal)
                }
            }
            _ if self.abbreviations.contains_key(word) => self.abbreviations[word],
            _ => {
                self.uses.push(word);
                self.variable(word)
            }
        })
    }

    fn actions(&mut self, close: &str) -> Result<Actions> {
        let (mut listed, mut has_any) = (Vec::new(), false);
        loop {
            let length = first_action(self.input.rest);
            has_any |= self.input.rest[..length].trim_end() == "-";
            listed.push(self.input.action(length)?);
            if !self.input.eat(&[","]) {
                break;
            }
        }
        if !self.input.eat(&[close]) {
            let hint =
                if self.input.rest.starts_with(['<', '[']) { "; put such an action in double quotes" } else { "" };
            return Err(self.input.error(format!("expected `{close}`{hint}")));
        }
        Ok(if has_any { Actions::Any } else { Actions::Listed(listed.into()) })
    }

    fn test(&mut self) -> Result<Part> {
        let read = self.reader.map_err(|reason| self.input.error(reason))?;
        let mut depth = 0_usize;
        let closes = |c: char| {
            depth = depth + usize::from(c == '{') - usize::from(c == '}');
            depth == 0
        };
        let end = self.input.rest.find(closes).ok_or_else(|| self.input.error("this `{` is not closed"))?;
        let inner = &self.input.rest[1..end];
        let phrase = read(inner)
            .map_err(|error| self.error_at(inner.get(error.offset()..).unwrap_or(inner), error.message()))?;
        self.input.skip(end + 1);
        self.tests.push(phrase);
        Ok(self.logic.add(Node::Atom(Atom::Test(self.tests.len() - 1))))
    }

    fn name(&mut self) -> Result<&'a str> {
        let name = self.input.word();
        if name.is_empty() || KEYWORDS.contains(&name) || OPERATORS.contains(&name) {
            return Err(self.input.error("expected a name that is no keyword"));
        }
        self.input.skip(name.len());
        Ok(name)
    }

    /// The node of a variable, which its equation fills in.
    fn variable(&mut self, name: &'a str) -> Part {
        *self
            .variables
            .entry(name)
            .or_insert_with(|| self.logic.add(Node::All(Box::new([TRUE.negated_if(name == "F")]))))
    }

    fn is_defined(&self, variable: Part) -> bool {
        matches!(self.logic.nodes[variable.index()], Node::FixedPoint { .. })
    }

    fn check_defined(&self) -> Result<()> {
        let undefined =
            self.uses.iter().find(|name| !self.is_defined(self.variables[**name]) && !TRUTHS.contains(name));
        undefined.map_or(Ok(()), |name| Err(self.error_at(name, format!("`{name}` is not defined"))))
    }

    fn check_monotone(&self) -> Result<()> {
        let mut flips = vec![false; self.uses.len() + 1];
        self.negated.iter().flat_map(|stretch| [stretch.start, stretch.end]).for_each(|end| flips[end] ^= true);
        let mut is_negated = false;
        for (name, flips) in self.uses.iter().zip(flips) {
            is_negated ^= flips;
            if is_negated && self.is_defined(self.variables[name]) {
                let message =
                    format!("`{name}` stands under an odd number of negations, so there may be no fixed point");
                return Err(self.error_at(name, message));
            }
        }
        Ok(())
    }

    fn skip_comments(&mut self) {
        while COMMENTS.iter().any(|mark| self.input.rest.starts_with(mark)) {
            self.input.skip(self.input.rest.find(['\n', '\r']).unwrap_or(self.input.rest.len()));
        }
    }

    fn is_at_end(&mut self) -> bool {
        self.skip_comments();
        self.input.rest.is_empty()
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        self.skip_comments();
        self.input.eat(spellings)
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        self.skip_comments();
        self.input.expect(token)
    }

    fn error_at(&self, place: &str, message: impl Into<String>) -> ReadError {
        ReadError::new(self.input.text, place, message)
    }
}
