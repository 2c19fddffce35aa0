//! Invariants that a user suggests.

use super::trusted::arithmetic::{Claim, Poly, Work};
use sos_core::Int;
use std::fmt;
use std::str::FromStr;

const DEEPEST_BRACKETS: usize = 64;
const WORK: u64 = 100_000;
/// Longer spellings come first.
const RELATIONS: [&str; 7] = ["<=", ">=", "!=", "==", "=", "<", ">"];

/// Comparisons that may hold of two programs at their loops, joined by `and`: `2 * s = i * (i + 1) and i@new <= n`.
///
/// A name stands for what the store of the first program has for it, and `x@new` for what that of the second has. The
/// operators are `+ - * / %`. It is only a suggestion: each comparison is used where it is proved, and nowhere else.
///
/// ```
/// use sos_reason::equiv::Invariant;
///
/// assert!("x >= 0 and y@new = x * x".parse::<Invariant>().is_ok());
/// assert_eq!("x >= ".parse::<Invariant>().unwrap_err().to_string(), "column 6: expected a name, a number or `(`");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Invariant {
    /// What each variable of the claims stands for: a key, and whether it is that of the second program.
    pub(crate) names: Vec<(String, bool)>,
    /// Each with its text.
    pub(crate) claims: Vec<(Claim, String)>,
}

/// Why a text is no [`Invariant`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InvariantError {
    /// Where, in characters and from 1.
    pub column: usize,
    expected: &'static str,
}

impl fmt::Display for InvariantError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "column {}: expected {}", self.column, self.expected)
    }
}

impl std::error::Error for InvariantError {}

impl FromStr for Invariant {
    type Err = InvariantError;

    fn from_str(text: &str) -> Result<Invariant, InvariantError> {
        let mut parser = Parser { text, rest: text.trim_start(), names: Vec::new(), work: Work::new(WORK, None) };
        let mut claims = vec![parser.comparison()?];
        while !parser.rest.is_empty() {
            if !parser.take(",") && !parser.take("and ") && !parser.take("&&") {
                return Err(parser.error("an operator, `and`, or the end"));
            }
            claims.push(parser.comparison()?);
        }
        Ok(Invariant { names: parser.names, claims })
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    names: Vec<(String, bool)>,
    work: Work,
}

impl<'a> Parser<'a> {
    fn error(&self, expected: &'static str) -> InvariantError {
        InvariantError { column: self.text[..self.text.len() - self.rest.len()].chars().count() + 1, expected }
    }

    fn take(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).inspect(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn comparison(&mut self) -> Result<(Claim, String), InvariantError> {
        let start = self.rest;
        let left = self.sum(0)?;
        let relation = RELATIONS.into_iter().find(|relation| self.take(relation));
        let relation = relation.ok_or_else(|| self.error("an operator or a comparison"))?;
        let excess = left.minus(&self.sum(0)?);
        let claim = match relation {
            "<" => Claim::positive(&excess.negated()),
            "<=" => Claim::non_negative(excess.negated()),
            ">" => Claim::positive(&excess),
            ">=" => Claim::non_negative(excess),
            "!=" => Claim::non_zero(excess),
            _ => Claim::zero(excess),
        };
        Ok((claim, start[..start.len() - self.rest.len()].trim_end().to_owned()))
    }

    fn sum(&mut self, depth: usize) -> Result<Poly, InvariantError> {
        let mut sum = self.product(depth)?;
        while let Some(operator) = ["+", "-"].into_iter().find(|operator| self.take(operator)) {
            let term = self.product(depth)?;
            sum = if operator == "+" { sum.plus(&term) } else { sum.minus(&term) };
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Poly, InvariantError> {
        let mut product = self.factor(depth)?;
        while let Some(operator) = ["*", "/", "%"].into_iter().find(|operator| self.take(operator)) {
            let (factor, work) = (self.factor(depth)?, &mut self.work);
            let result = match operator {
                "*" => work.times(&product, &factor),
                "/" => work.quotient(&product, &factor),
                _ => work
                    .quotient(&product, &factor)
                    .and_then(|it| work.times(&it, &factor))
                    .map(|it| product.minus(&it)),
            };
            product = result.map_err(|_| self.error("a smaller polynomial"))?;
        }
        Ok(product)
    }

    fn factor(&mut self, depth: usize) -> Result<Poly, InvariantError> {
        if depth > DEEPEST_BRACKETS {
            return Err(self.error("less nesting"));
        }
        if self.take("-") {
            return Ok(self.factor(depth + 1)?.negated());
        }
        if self.take("(") {
            let sum = self.sum(depth + 1)?;
            return if self.take(")") { Ok(sum) } else { Err(self.error("an operator or `)`")) };
        }
        let word: &'a str =
            self.rest.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'').next().unwrap_or("");
        let number = word.parse::<Int>().ok();
        if word.is_empty() || number.is_none() && word.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(self.error("a name, a number or `(`"));
        }
        self.take(word);
        if let Some(number) = number {
            return Ok(Poly::constant(number));
        }
        let name = (word.to_owned(), self.take("@new"));
        let index = self.names.iter().position(|known| *known == name).unwrap_or(self.names.len());
        self.names.extend((index == self.names.len()).then_some(name));
        Ok(Poly::variable(index as u32))
    }
}
