//! Splits a text into tokens. Where names of different kinds or a sign leave a choice, the parser's state decides.

use super::grammar::{Action, END, Grammar, Symbol, Terminal};
use crate::description::{Lexicon, NameKind};
use crate::syntax::characters::*;
use crate::syntax::shapes::Shapes;
use crate::syntax::words::{Standing, Words};
use crate::syntax::{SyntaxError, SyntaxErrorKind};
use smallvec::{SmallVec, smallvec};

/// A piece of the text, with every terminal that it may be. A stray character is none.
pub(super) struct Lexeme {
    pub start: usize,
    pub end: usize,
    pub terminals: SmallVec<[u32; 4]>,
    /// Whether a sign after it is an operator.
    pub ends_operand: bool,
}

/// A spelling of one token or more.
struct Fixed {
    text: &'static str,
    terminals: SmallVec<[u32; 4]>,
    is_word: bool,
    /// Whether a name could start with the whole of it, as one may with the spelling `set!`.
    is_like_name: bool,
    standing: Standing,
    ends_operand: bool,
}

/// A kind of name that the text may hold.
struct Names {
    kind: &'static NameKind,
    terminal: u32,
    may_start_with_digit: bool,
}

pub(super) struct Lexer {
    /// By first byte, longest first.
    fixed: Vec<Vec<Fixed>>,
    /// What opens a comment, longest first, and what closes it if not the end of the line.
    comments: Vec<(&'static str, Option<&'static str>)>,
    names: Vec<Names>,
    /// The words of several tokens, which are reserved as a whole.
    compounds: Vec<String>,
    pub line_end: Option<u32>,
    natural: Option<u32>,
    negative: Option<u32>,
    has_minus_operator: bool,
    text: Option<u32>,
    unknown: Option<u32>,
    meta: Option<u32>,
    /// A terminal, and the terminals before which it is ignored.
    trailing: Vec<(u32, Vec<u32>)>,
}

fn starts_with_token(text: &str, token: &str, is_word: bool) -> bool {
    text.strip_prefix(token).is_some_and(|rest| !is_word || !rest.starts_with(is_in_word))
}

/// The words of what is being read.
fn words(shapes: &Shapes, grammar: &Grammar) -> Words {
    let mut words = Words::default();
    for production in &grammar.productions {
        if let Action::Node(shape) = production.action {
            words.add(shapes.language, shape);
            continue;
        }
        for symbol in &production.right {
            if let Symbol::Terminal(index) = symbol
                && let Terminal::Token(token) = grammar.terminals[*index as usize]
            {
                words.tokens.push((token, Standing::Alone));
            }
        }
    }
    words
}

impl Lexer {
    pub fn new(shapes: &Shapes, grammar: &Grammar) -> Lexer {
        let Words { tokens, compounds } = words(shapes, grammar);
        let mut lexer = Lexer {
            compounds,
            line_end: grammar.terminal(Terminal::Token("\n")),
            fixed: (0..256).map(|_| Vec::new()).collect(),
            comments: Vec::new(),
            names: Vec::new(),
            natural: grammar.terminal(Terminal::Natural),
            negative: grammar.terminal(Terminal::Negative),
            has_minus_operator: shapes.has_minus_operator,
            text: grammar.terminal(Terminal::Text),
            unknown: grammar.terminal(Terminal::Unknown),
            meta: grammar.terminal(Terminal::Meta),
            trailing: Vec::new(),
        };
        let lexicons = || [&shapes.language.lexicon].into_iter().chain(shapes.dialect.map(|dialect| &dialect.lexicon));
        for (terminal, meaning) in (0..).zip(&grammar.terminals) {
            match *meaning {
                Terminal::Token("\n") => {}
                Terminal::Token(token) => {
                    let standing = tokens.iter().filter(|word| word.0 == token).map(|word| word.1).max();
                    lexer.add_fixed(token, terminal, standing.unwrap_or(Standing::Alone), shapes.ends_operand(token));
                }
                Terminal::Unreserved(word) => lexer.add_fixed(word, terminal, Standing::Head, true),
                Terminal::Name(index) => lexer.names.push(Names {
                    kind: &shapes.language.name_kinds[usize::from(index)],
                    terminal,
                    may_start_with_digit: lexicons().any(|lexicon| lexicon.digit_names.contains(&index)),
                }),
                _ => {}
            }
        }
        lexicons().for_each(|lexicon| lexer.add_lexicon(lexicon, shapes, grammar));
        for fixed in lexer.fixed.iter_mut().flatten().filter(|fixed| fixed.text.chars().count() > 1) {
            fixed.is_like_name |=
                lexer.names.iter().any(|names| name_length(names.kind, fixed.text) == fixed.text.len());
        }
        lexer.fixed.iter_mut().for_each(|bucket| bucket.sort_by_key(|fixed| std::cmp::Reverse(fixed.text.len())));
        lexer.comments.retain(|(open, _)| !open.is_empty());
        lexer.comments.sort_by_key(|(open, _)| std::cmp::Reverse(open.len()));
        lexer
    }

    fn add_fixed(&mut self, text: &'static str, terminal: u32, standing: Standing, ends_operand: bool) {
        let Some(first) = text.bytes().next() else { return };
        let bucket = &mut self.fixed[usize::from(first)];
        match bucket.iter_mut().find(|fixed| fixed.text == text) {
            Some(fixed) if fixed.terminals.contains(&terminal) => {}
            Some(fixed) => {
                fixed.terminals.push(terminal);
                fixed.standing = fixed.standing.max(standing);
            }
            None => bucket.push(Fixed {
                text,
                terminals: smallvec![terminal],
                is_word: is_word(text),
                is_like_name: is_word(text),
                standing,
                ends_operand,
            }),
        }
    }

    fn add_lexicon(&mut self, lexicon: &Lexicon, shapes: &Shapes, grammar: &Grammar) {
        let terminal = |token: &&'static str| grammar.terminal(Terminal::Token(token));
        self.comments.extend(lexicon.line_comments.iter().map(|open| (*open, None)));
        self.comments.extend(lexicon.block_comments.iter().map(|(open, close)| (*open, Some(*close))));
        for (token, spelling) in lexicon.spellings {
            if let Some(terminal) = terminal(token) {
                self.add_fixed(spelling, terminal, Standing::Alone, shapes.ends_operand(token));
            }
        }
        for (token, closers) in lexicon.trailing {
            let closers = closers.iter().filter_map(terminal).chain([END]).collect();
            self.trailing.extend(terminal(token).map(|terminal| (terminal, closers)));
        }
    }

    #[inline]
    fn fixed(&self, rest: &str) -> Option<&Fixed> {
        let bucket = &self.fixed[usize::from(*rest.as_bytes().first()?)];
        bucket.iter().find(|fixed| starts_with_token(rest, fixed.text, fixed.is_word))
    }

    /// The offset of the next token.
    pub fn skip_blanks(&self, text: &str, mut at: usize) -> Result<usize, SyntaxError> {
        loop {
            at += run_length(&text[at..], is_blank);
            let rest = &text[at..];
            let opens = |(open, _): &&(&str, _)| {
                rest.as_bytes().first() == open.as_bytes().first()
                    && starts_with_token(rest, open, is_word(open))
                    && self.fixed(rest).is_none_or(|fixed| fixed.text.len() <= open.len())
            };
            at += match self.comments.iter().find(opens) {
                Some((_, None)) => run_length(rest, |c| !is_line_end(c)).max(1),
                Some((open, Some(close))) => {
                    let unclosed = || format!("this comment is never closed: expected `{close}`");
                    let inside = rest[open.len()..].find(close);
                    let inside =
                        inside.ok_or_else(|| SyntaxError::new(SyntaxErrorKind::Unfinished, text, at, unclosed()))?;
                    open.len() + inside + close.len()
                }
                None if rest.starts_with('\u{1a}') && rest.chars().all(|c| c == '\u{1a}' || is_blank(c)) => rest.len(),
                None => return Ok(at),
            };
        }
    }

    /// The token at or after `at`. `accepts` tells which terminals may come next.
    pub fn next(
        &self,
        text: &str,
        at: usize,
        after_operand: bool,
        accepts: impl Fn(u32) -> bool,
    ) -> Result<Lexeme, SyntaxError> {
        let start = self.skip_blanks(text, at)?;
        let rest = &text[start..];
        let Some(first) = rest.chars().next() else {
            return Ok(Lexeme { start, end: start, terminals: smallvec![END], ends_operand: false });
        };
        let fixed = self.fixed(rest);
        let mut choice = Choice { accepts, length: 0, accepted: false, terminals: SmallVec::new() };
        fixed
            .iter()
            .flat_map(|fixed| fixed.terminals.iter().map(|terminal| (fixed.text.len(), *terminal)))
            .for_each(|(length, terminal)| choice.offer(length, Some(terminal)));
        let digits = |from: usize| run_length(&rest[from..], |c| c.is_ascii_digit());
        match first {
            '0'..='9' => {
                choice.offer(digits(0), self.natural);
                self.offer_names(rest, fixed, &mut choice);
            }
            '-' | '−'
                if digits(first.len_utf8()) > 0 && !(after_operand && choice.accepted && self.has_minus_operator) =>
            {
                choice.offer(first.len_utf8() + digits(first.len_utf8()), self.negative);
            }
            '"' if self.text.is_some_and(|terminal| fixed.is_none() || (choice.accepts)(terminal)) => {
                let fault = |(at, message)| SyntaxError::new(SyntaxErrorKind::Unexpected, text, start + at, message);
                choice.offer(unquote(rest).map_err(fault)?.1, self.text);
            }
            '\'' => {
                let length = 1 + run_length(&rest[1..], is_in_word);
                choice.offer(length, self.unknown.filter(|_| unknown_number(&rest[..length]).is_some()));
            }
            '$' if rest[1..].starts_with(is_in_word) => {
                choice.offer(1 + run_length(&rest[1..], |c| is_in_word(c) || c == '\''), self.meta);
            }
            _ if fixed.is_none_or(|fixed| fixed.is_like_name) => self.offer_names(rest, fixed, &mut choice),
            _ => {}
        }
        let length = if choice.length > 0 { choice.length } else { run_length(rest, is_in_word).max(first.len_utf8()) };
        let as_fixed = fixed.filter(|fixed| fixed.text.len() == length && !first.is_ascii_digit());
        let ends_operand = as_fixed.is_none_or(|fixed| fixed.ends_operand);
        Ok(Lexeme { start, end: start + length, terminals: choice.terminals, ends_operand })
    }

    fn offer_names(&self, rest: &str, keyword: Option<&Fixed>, choice: &mut Choice<impl Fn(u32) -> bool>) {
        let is_reserved = |keyword: &&Fixed| match keyword.standing {
            Standing::Alone => true,
            Standing::Tail => keyword.terminals.iter().any(|&terminal| (choice.accepts)(terminal)),
            Standing::Head => false,
        };
        let reserved_length = keyword.filter(is_reserved).map_or(0, |keyword| keyword.text.len());
        for names in &self.names {
            let length = match rest.as_bytes()[0] {
                b'0'..=b'9' if names.may_start_with_digit => rest_of_name(names.kind, rest),
                _ => name_length(names.kind, rest),
            };
            if length > reserved_length && !self.compounds.iter().any(|word| *word == rest[..length]) {
                choice.offer(length, Some(names.terminal));
            }
        }
    }

    /// Whether a line end is ignored before this token.
    pub fn is_closer_of_lines(&self, lexeme: &Lexeme) -> bool {
        let mut rules = self.trailing.iter().filter(|(terminal, _)| Some(*terminal) == self.line_end);
        rules.any(|(_, closers)| lexeme.terminals.iter().any(|terminal| closers.contains(terminal)))
    }

    /// Whether the token is one that is ignored before the token after it, like `;` before `end`.
    pub fn is_trailing(&self, text: &str, lexeme: &Lexeme) -> bool {
        let mut rules = self.trailing.iter().filter(|(terminal, _)| lexeme.terminals.contains(terminal)).peekable();
        rules.peek().is_some()
            && self.next(text, lexeme.end, false, |_| true).is_ok_and(|next| {
                rules.any(|(_, closers)| next.terminals.iter().any(|terminal| closers.contains(terminal)))
            })
    }

    /// Whether the text is a word that would be a name if the notations did not use it.
    pub fn is_reserved(&self, word: &str) -> bool {
        self.fixed(word).is_some_and(|fixed| fixed.text == word && fixed.standing == Standing::Alone)
            && self.names.iter().any(|names| name_length(names.kind, word) == word.len())
    }
}

/// The longest candidates that may come next or, failing any, the longest of all.
struct Choice<F> {
    accepts: F,
    length: usize,
    accepted: bool,
    terminals: SmallVec<[u32; 4]>,
}

impl<F: Fn(u32) -> bool> Choice<F> {
    #[inline]
    fn offer(&mut self, length: usize, terminal: Option<u32>) {
        let Some(terminal) = terminal else { return };
        let merit = ((self.accepts)(terminal), length);
        if merit > (self.accepted, self.length) {
            (self.accepted, self.length) = merit;
            self.terminals.clear();
        }
        if merit == (self.accepted, self.length) {
            self.terminals.push(terminal);
        }
    }
}
