//! Which ends of lines are tokens, in a grammar whose notations have `{$}`.

use super::grammar::END;
use super::lexer::Lexeme;
use crate::syntax::characters::is_line_end;

/// Where a line end counts, among the places where a notation can take one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineEnds {
    /// Unless the next line is indented further and goes on with the phrase.
    Offside,
    /// Only where the phrase cannot go on.
    Needed,
}

pub(super) struct Lines {
    rule: LineEnds,
    /// The indentation of the line after the last line end that counted.
    margin: Option<usize>,
    /// Whether some line end counted although the phrase could have gone on.
    pub has_guessed: bool,
}

impl Lines {
    pub fn new(rule: LineEnds) -> Lines {
        Lines { rule, margin: None, has_guessed: false }
    }

    /// Notes a token that was read.
    pub fn pass(&mut self, text: &str, lexeme: &Lexeme) {
        self.margin.get_or_insert_with(|| column(text, lexeme.start));
    }

    /// Whether a line end counts between the offset `at` and the `next` token. The input's end is one too.
    pub fn ends_before(&mut self, text: &str, at: usize, next: &Lexeme, can_go_on: bool) -> bool {
        // Blank lines count as one, and none counts before the first token.
        let Some(margin) = self.margin else { return false };
        let is_last = next.terminals.contains(&END);
        if !is_last && !text[at..next.start].contains(is_line_end) {
            return false;
        }
        if can_go_on && (is_last || self.rule == LineEnds::Needed || column(text, next.start) > margin) {
            return false;
        }
        self.has_guessed |= can_go_on;
        self.margin = None;
        true
    }
}

fn column(text: &str, offset: usize) -> usize {
    text[..offset].chars().rev().take_while(|&c| !is_line_end(c) && c != '\u{feff}').count()
}
