//! The error of the readers of `.aut` files and of formulas.

use std::fmt;

/// How many characters of a long line are shown on each side of the fault.
const CONTEXT: usize = 60;

/// Text that could not be read. It is shown as `line:column: message`, then the line with a caret under the fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    message: String,
    offset: usize,
    line: usize,
    column: usize,
    before: String,
    after: String,
}

impl ReadError {
    /// An error at the start of `place`, which is a slice of `text`.
    pub(super) fn new(text: &str, place: &str, message: impl Into<String>) -> Self {
        let offset = place.as_ptr().addr() - text.as_ptr().addr();
        let (head, tail) = text.split_at(offset);
        let start = head.rsplit('\n').next().unwrap_or(head).trim_start_matches('\u{feff}');
        let width = start.chars().count();
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        ReadError {
            message: message.into(),
            offset,
            line: head.matches('\n').count() + 1,
            column: width + 1,
            before: start.chars().skip(width.saturating_sub(CONTEXT)).map(printable).collect(),
            after: tail.lines().next().unwrap_or("").chars().take(CONTEXT).map(printable).collect(),
        }
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The place, in bytes from the start of the text.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The line of the fault, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of the fault in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ReadError { message, line, column, before, after, .. } = self;
        write!(f, "{line}:{column}: {message}\n  {before}{after}\n  {}^", " ".repeat(before.chars().count()))
    }
}

impl std::error::Error for ReadError {}
