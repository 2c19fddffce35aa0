//! The last stage of printing: blanks where the notation has them, and wherever two tokens would read as one.

use super::{Token, TokenKind};
use crate::syntax::characters::{is_in_word, is_sign, is_word};
use crate::syntax::shapes::Shapes;
use std::fmt;

pub(super) type Receiver<'a> = &'a mut dyn FnMut(Token<'_>) -> fmt::Result;

pub(super) struct Output<'a> {
    receive: Receiver<'a>,
    /// The language of the latest constructor.
    pub shapes: Option<&'static Shapes>,
    previous: Option<Previous>,
    blank_wanted: bool,
    /// A mark starts after the blank before its first token.
    mark_wanted: bool,
    /// As much of a word of several tokens as has been printed.
    compound: String,
}

#[derive(Clone, Copy)]
struct Previous {
    last: char,
    /// Whether a letter would go on with it.
    is_word: bool,
    is_number: bool,
    /// Whether it is a sign that would join a digit.
    is_loose_sign: bool,
    ends_operand: bool,
}

impl<'a> Output<'a> {
    pub fn new(receive: Receiver<'a>) -> Self {
        Output {
            receive,
            shapes: None,
            previous: None,
            blank_wanted: false,
            mark_wanted: false,
            compound: String::new(),
        }
    }

    pub fn blank(&mut self) {
        self.blank_wanted = true;
    }

    pub fn start_mark(&mut self) {
        self.mark_wanted = true;
    }

    pub fn end_mark(&mut self) -> fmt::Result {
        self.flush_mark()?;
        (self.receive)(Token { kind: TokenKind::MarkEnd, text: "" })
    }

    fn flush_mark(&mut self) -> fmt::Result {
        if std::mem::take(&mut self.mark_wanted) {
            (self.receive)(Token { kind: TokenKind::MarkStart, text: "" })?;
        }
        Ok(())
    }

    /// Whether a sign here would be read as an operator.
    pub fn is_after_operand(&self) -> bool {
        self.previous.is_some_and(|previous| previous.ends_operand)
    }

    /// A token of a notation.
    pub fn fixed(&mut self, text: &str) -> fmt::Result {
        let kind = match text.chars().next() {
            Some('0'..='9') => TokenKind::Number,
            _ if is_word(text) => TokenKind::Keyword,
            _ => TokenKind::Symbol,
        };
        self.token(kind, text)
    }

    pub fn token(&mut self, kind: TokenKind, text: &str) -> fmt::Result {
        let (Some(first), Some(last)) = (text.chars().next(), text.chars().next_back()) else { return Ok(()) };
        let blank_wanted = std::mem::take(&mut self.blank_wanted);
        let is_fixed = matches!(kind, TokenKind::Keyword | TokenKind::Symbol);
        let goes_on = self.goes_on_with_compound(text, is_fixed, blank_wanted);
        let needs_blank = |previous: Previous| {
            ![previous.last, first].contains(&'\n') && (blank_wanted || !goes_on && self.would_fuse(previous, first))
        };
        if self.previous.is_some_and(needs_blank) {
            (self.receive)(Token { kind: TokenKind::Blank, text: " " })?;
        }
        self.flush_mark()?;
        self.previous = Some(Previous {
            last,
            is_word: goes_on || kind != TokenKind::Symbol && (kind == TokenKind::Name || is_in_word(last)),
            is_number: kind == TokenKind::Number,
            is_loose_sign: is_fixed && is_sign(text) && !self.is_after_operand(),
            ends_operand: !is_fixed || self.shapes.is_some_and(|shapes| shapes.ends_operand(text)),
        });
        (self.receive)(Token { kind, text })
    }

    /// Whether the token goes on with a word such as `set!`.
    fn goes_on_with_compound(&mut self, text: &str, is_fixed: bool, blank_wanted: bool) -> bool {
        let Some(shapes) = self.shapes.filter(|shapes| !shapes.compounds.is_empty()) else { return false };
        let is_begun = !self.compound.is_empty() && !blank_wanted && is_fixed;
        self.compound.push_str(text);
        let goes_on = is_begun && shapes.compounds.iter().any(|compound| compound.starts_with(&self.compound));
        if !goes_on {
            self.compound.clear();
            self.compound.push_str(if is_fixed { text } else { "" });
        }
        goes_on
    }

    fn would_fuse(&self, previous: Previous, next: char) -> bool {
        if previous.is_word && is_in_word(next) || previous.is_loose_sign && next.is_ascii_digit() {
            return true;
        }
        self.shapes.is_some_and(|shapes| match previous.is_word {
            true => !previous.is_number && shapes.language.name_kinds.iter().any(|kind| kind.extra.contains(next)),
            false => shapes.fusing.contains(&(previous.last, next)),
        })
    }
}
