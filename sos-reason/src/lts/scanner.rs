//! The tokens that the readers of formulas share.

use super::formula::Modality;
use super::{Action, ReadError};

pub(super) const NOT: &[&str] = &["not", "!", "¬"];
pub(super) const AND: &[&str] = &["and", "&&", "∧"];
pub(super) const OR: &[&str] = &["or", "||", "∨"];
pub(super) const KEYWORDS: [&str; 9] = ["tt", "true", "ff", "false", "not", "and", "or", "let", "in"];
/// What an action can hold only inside quotes.
pub(super) const DELIMITERS: [char; 5] = ['<', '>', '[', ']', '"'];

pub(super) struct Scanner<'a> {
    pub text: &'a str,
    /// Never starts with a blank.
    pub rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Scanner { text, rest: text.trim_start() }
    }

    /// Reads the opening bracket of a modality. Gives its kind, whether it is a box, and the closing bracket.
    pub fn modality(&mut self) -> Option<(Modality, bool, &'static str)> {
        let mut kinds = [Modality::Weak, Modality::Strong].into_iter().flat_map(|kind| [(kind, false), (kind, true)]);
        kinds.find_map(|(kind, is_box)| {
            let (open, close) = kind.brackets(is_box);
            self.eat(&[open]).then_some((kind, is_box, close))
        })
    }

    /// Reads an action in quotes, or else one that takes so many bytes.
    pub fn action(&mut self, length: usize) -> Result<Action, ReadError> {
        if self.rest.starts_with('"') {
            return self.quoted_action();
        }
        let action = match self.rest[..length].trim_end() {
            "" => return Err(self.error("expected an action")),
            "tau" | "τ" => Action::Silent,
            text => Action::visible(text),
        };
        self.skip(length);
        Ok(action)
    }

    /// What comes before the next delimiter.
    pub fn bare_text(&self) -> &'a str {
        &self.rest[..self.rest.find(DELIMITERS).unwrap_or(self.rest.len())]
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

    pub fn word(&self) -> &'a str {
        &self.rest[..self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len())]
    }

    pub fn eat(&mut self, spellings: &[&str]) -> bool {
        let is_next = |token: &&&str| {
            self.rest.starts_with(**token) && (!token.starts_with(char::is_alphabetic) || self.word() == **token)
        };
        spellings.iter().find(is_next).map(|token| self.skip(token.len())).is_some()
    }

    pub fn expect(&mut self, token: &str) -> Result<(), ReadError> {
        if self.eat(&[token]) { Ok(()) } else { Err(self.error(format!("expected `{token}`"))) }
    }

    pub fn skip(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_start();
    }

    pub fn error(&self, message: impl Into<String>) -> ReadError {
        ReadError::new(self.text, self.rest, message)
    }
}

/// The length of the first of the actions that commas separate. A comma inside round or curly brackets does not.
pub(super) fn first_action(text: &str) -> usize {
    let mut depth = 0_usize;
    let separates = |c: char| {
        match c {
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == ',' && depth == 0 || DELIMITERS.contains(&c)
    };
    text.find(separates).unwrap_or(text.len())
}
