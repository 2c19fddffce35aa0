//! What is wrong with a text, and where.

use super::characters::{is_invisible, is_line_end};
use std::fmt;
use unicode_width::UnicodeWidthStr;

/// How many characters of a long line are shown on each side of a fault.
const CONTEXT: usize = 60;

/// Why a text does not read. It displays as `line:column: message`, then the source line and a caret.
#[derive(Clone, PartialEq, Eq)]
pub struct SyntaxError(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: SyntaxErrorKind,
    offset: usize,
    line: usize,
    column: usize,
    message: String,
    source_line: String,
    /// The offset of the fault in `source_line`.
    caret: usize,
}

/// The kinds of [`SyntaxError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyntaxErrorKind {
    /// There is nothing but blanks and comments.
    Empty,
    /// The text stops too soon: more of it could make it read.
    Unfinished,
    /// Something stands where it cannot.
    Unexpected,
    /// The text reads in several ways.
    Ambiguous,
    /// A name is undefined, free or defined twice.
    Name,
    /// A phrase has the right form but stands for no value, like a map with a key given twice.
    Invalid,
    /// Reading would take too long.
    Limit,
}

impl SyntaxError {
    pub(super) fn new(kind: SyntaxErrorKind, text: &str, offset: usize, message: impl Into<String>) -> SyntaxError {
        let (before, after) = text.split_at(offset);
        let line = 1 + before.matches(is_line_end).count() - before.matches("\r\n").count();
        let before = before.trim_start_matches('\u{feff}').rsplit(is_line_end).next().unwrap_or("");
        let after = after.split(is_line_end).next().unwrap_or("");
        let column = before.chars().count() + 1;

        let hidden = (column - 1).saturating_sub(CONTEXT);
        let mut source_line = String::from(if hidden > 0 { "..." } else { "" });
        source_line.extend(before.chars().skip(hidden).filter_map(visible));
        let caret = source_line.len();
        source_line.extend(clip(after, CONTEXT).chars().filter_map(visible));
        SyntaxError(Box::new(Details { kind, offset, line, column, message: message.into(), source_line, caret }))
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> SyntaxErrorKind {
        self.0.kind
    }

    /// The place of the fault in the text, in bytes from 0.
    pub fn offset(&self) -> usize {
        self.0.offset
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// What was found, and what was expected.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line with the fault, clipped if it is long, and without control characters.
    pub fn source_line(&self) -> &str {
        &self.0.source_line
    }
}

/// Keeps a text from steering the terminal that shows it.
fn visible(c: char) -> Option<char> {
    match c {
        _ if is_invisible(c) => None,
        _ if c.is_whitespace() => Some(' '),
        _ if c.is_control() => Some(char::REPLACEMENT_CHARACTER),
        _ => Some(c),
    }
}

pub(super) fn clip(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// A piece of the text, as a message quotes it.
pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", clip(text, 40).chars().filter_map(visible).collect::<String>())
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { line, column, message, source_line, caret, .. } = &*self.0;
        write!(f, "{line}:{column}: {message}")?;
        if source_line.trim().is_empty() {
            return Ok(());
        }
        let (margin, indent) = (line.to_string().len(), source_line[..*caret].width());
        write!(f, "\n {line} | {}\n {:margin$} | {:indent$}^", source_line.trim_end(), "", "")
    }
}

impl fmt::Debug for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for SyntaxError {}
