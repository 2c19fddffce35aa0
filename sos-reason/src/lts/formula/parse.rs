//! Reads formulas, without recursion.

use rustc_hash::FxHashMap;

use super::{Formula, Formulas, Modality, Part};
use crate::lts::scanner::{AND, KEYWORDS, NOT, OR, Scanner};
use crate::lts::{Action, ReadError};

pub(super) fn parse(text: &str) -> Result<Formula, ReadError> {
    let mut parser = Parser { input: Scanner::new(text), formulas: Formulas::default(), names: Default::default() };
    while parser.input.eat(&["let"]) {
        parser.definition()?;
    }
    let root = parser.formula()?;
    if !parser.input.rest.is_empty() {
        return Err(parser.input.error("expected `and`, `or` or the end of the formula"));
    }
    Ok(parser.formulas.finish(root))
}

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
    input: Scanner<'a>,
    formulas: Formulas,
    names: FxHashMap<&'a str, Part>,
}

impl<'a> Parser<'a> {
    fn definition(&mut self) -> Result<(), ReadError> {
        let name = self.input.word();
        if name.is_empty() || KEYWORDS.contains(&name) {
            return Err(self.input.error("expected a name"));
        }
        self.input.skip(name.len());
        self.input.expect("=")?;
        let part = self.formula()?;
        self.names.insert(name, part);
        self.input.expect("in")
    }

    fn formula(&mut self) -> Result<Part, ReadError> {
        let (mut bracket, mut outer) = (Bracket::default(), Vec::new());
        loop {
            while let Some(prefix) = self.prefix()? {
                bracket.prefixes.push(prefix);
            }
            if self.input.eat(&["("]) {
                outer.push(std::mem::take(&mut bracket));
                continue;
            }
            let mut operand = self.atom()?;
            while let Some(whole) = self.continue_after(operand, &mut bracket) {
                let Some(enclosing) = outer.pop() else { return Ok(whole) };
                self.input.expect(")")?;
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
        if self.input.eat(AND) {
            return None;
        }
        bracket.disjuncts.push(self.formulas.all(&std::mem::take(&mut bracket.conjuncts)));
        (!self.input.eat(OR)).then(|| self.formulas.any(&bracket.disjuncts))
    }

    fn atom(&mut self) -> Result<Part, ReadError> {
        let word = self.input.word();
        let part = match word {
            "tt" | "true" => self.formulas.all(&[]),
            "ff" | "false" => self.formulas.any(&[]),
            _ if word.is_empty() || KEYWORDS.contains(&word) => return Err(self.input.error("expected a formula")),
            _ => *self.names.get(word).ok_or_else(|| self.input.error(format!("`{word}` is not defined")))?,
        };
        self.input.skip(word.len());
        Ok(part)
    }

    fn prefix(&mut self) -> Result<Option<Prefix>, ReadError> {
        if self.input.eat(NOT) {
            return Ok(Some(Prefix::Not));
        }
        let Some((modality, is_box, close)) = self.input.modality() else { return Ok(None) };
        let action = self.input.action(self.input.bare_text().len())?;
        self.input.expect(close)?;
        Ok(Some(Prefix::Modal { modality, is_box, action }))
    }
}
