//! Reads formulas, without recursion.

use rustc_hash::FxHashMap;

use super::{Formula, Formulas, Modality, Part};
use crate::lts::{Action, ReadError};

pub(super) fn parse(text: &str) -> Result<Formula, ReadError> {
    let mut parser = Parser { text, rest: text.trim_start(), formulas: Formulas::default(), names: Default::default() };
    while parser.eat(&["let"]) {
        parser.definition()?;
    }
    let root = parser.formula()?;
    if !parser.rest.is_empty() {
        return Err(parser.error("expected `and`, `or` or the end of the formula"));
    }
    Ok(parser.formulas.finish(root))
}

const KEYWORDS: [&str; 9] = ["tt", "true", "ff", "false", "not", "and", "or", "let", "in"];

enum Prefix {
    Not,
    Modal { modality: Modality, is_box: bool, action: Action },
}

/// What has been read so far between one pair of brackets.
#[derive(Default)]
struct Bracket {
    disjuncts: Vec<Part>,
    conjuncts: Vec<Part>,
    prefixes: Vec<Prefix>,
}

struct Parser<'a> {
    text: &'a str,
    /// Never starts with a blank.
    rest: &'a str,
    formulas: Formulas,
    names: FxHashMap<&'a str, Part>,
}

impl<'a> Parser<'a> {
    fn definition(&mut self) -> Result<(), ReadError> {
        let name = self.word();
        if name.is_empty() || KEYWORDS.contains(&name) {
            return Err(self.error("expected a name"));
        }
        self.skip(name.len());
        self.expect("=")?;
        let part = self.formula()?;
        self.names.insert(name, part);
        self.expect("in")
    }

    fn formula(&mut self) -> Result<Part, ReadError> {
        let (mut bracket, mut outer) = (Bracket::default(), Vec::new());
        loop {
            while let Some(prefix) = self.prefix()? {
                bracket.prefixes.push(prefix);
            }
            if self.eat(&["("]) {
                outer.push(std::mem::take(&mut bracket));
                continue;
            }
            let mut operand = self.atom()?;
            while let Some(whole) = self.continue_after(operand, &mut bracket) {
                let Some(enclosing) = outer.pop() else { return Ok(whole) };
                self.expect(")")?;
                (operand, bracket) = (whole, enclosing);
            }
        }
    }

    /// Adds an operand and reads the operator after it. If there is none, the bracket is done and this is its formula.
    fn continue_after(&mut self, mut operand: Part, bracket: &mut Bracket) -> Option<Part> {
        while let Some(prefix) = bracket.prefixes.pop() {
            operand = match prefix {
                Prefix::Not => !operand,
                Prefix::Modal { modality, is_box, action } => {
                    self.formulas.possibly(modality, action, operand.negated_if(is_box)).negated_if(is_box)
                }
            };
        }
        bracket.conjuncts.push(operand);
        if self.eat(&["and", "&&", "∧"]) {
            return None;
        }
        bracket.disjuncts.push(self.formulas.all(&std::mem::take(&mut bracket.conjuncts)));
        (!self.eat(&["or", "||", "∨"])).then(|| self.formulas.any(&bracket.disjuncts))
    }

    fn atom(&mut self) -> Result<Part, ReadError> {
        let word = self.word();
        let part = match word {
            "tt" | "true" => self.formulas.all(&[]),
            "ff" | "false" => self.formulas.any(&[]),
            _ if word.is_empty() || KEYWORDS.contains(&word) => return Err(self.error("expected a formula")),
            _ => *self.names.get(word).ok_or_else(|| self.error(format!("`{word}` is not defined")))?,
        };
        self.skip(word.len());
        Ok(part)
    }

    fn prefix(&mut self) -> Result<Option<Prefix>, ReadError> {
        if self.eat(&["not", "!", "¬"]) {
            return Ok(Some(Prefix::Not));
        }
        for (modality, is_box) in [Modality::Weak, Modality::Strong].into_iter().flat_map(|m| [(m, false), (m, true)]) {
            let (open, close) = modality.brackets(is_box);
            if self.eat(&[open]) {
                let action = if self.rest.starts_with('"') { self.quoted_action()? } else { self.bare_action()? };
                self.expect(close)?;
                return Ok(Some(Prefix::Modal { modality, is_box, action }));
            }
        }
        Ok(None)
    }

    fn bare_action(&mut self) -> Result<Action, ReadError> {
        let length = self.rest.find(['<', '>', '[', ']', '"']).unwrap_or(self.rest.len());
        let action = match self.rest[..length].trim_end() {
            "" => return Err(self.error("expected an action")),
            "tau" | "τ" => Action::Silent,
            text => Action::visible(text),
        };
        self.skip(length);
        Ok(action)
    }

    fn quoted_action(&mut self) -> Result<Action, ReadError> {
        let (mut text, mut chars) = (String::new(), self.rest[1..].chars());
        while let Some(c) = chars.next() {
            match c {
                '"' => {
                    self.rest = chars.as_str().trim_start();
                    return Ok(Action::visible(&text));
                }
                '\\' => text.extend(chars.next()),
                c => text.push(c),
            }
        }
        Err(self.error("the action has no closing quote"))
    }

    fn word(&self) -> &'a str {
        &self.rest[..self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len())]
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let is_next = |token: &&&str| {
            self.rest.starts_with(**token) && (!token.starts_with(char::is_alphabetic) || self.word() == **token)
        };
        spellings.iter().find(is_next).map(|token| self.skip(token.len())).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), ReadError> {
        if self.eat(&[token]) { Ok(()) } else { Err(self.error(format!("expected `{token}`"))) }
    }

    fn skip(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_start();
    }

    fn error(&self, message: impl Into<String>) -> ReadError {
        ReadError::new(self.text, self.rest, message)
    }
}
