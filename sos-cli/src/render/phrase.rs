//! A line of notation, as the tokens that every format styles in its own way.

use sos_core::syntax::TokenKind::{Blank, Symbol};
use sos_core::syntax::{Printer, Token, TokenKind};
use sos_core::{Statement, Value, View};
use std::fmt;
use unicode_width::UnicodeWidthStr;

/// No phrase is kept longer than this, whatever is asked for.
const LONGEST: usize = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// What the printer gives, but never a mark: that is [`Word::marked`].
    Token(TokenKind),
    /// The name of a sort or type.
    Sort,
    /// Words about the notation, such as `where`.
    Prose,
    /// The two ends of an arrow with its label between them. Only [`Phrase::typeset`] gives them.
    ArrowStart,
    ArrowEnd,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub marked: bool,
}

#[derive(Clone, Copy, Debug)]
struct Span {
    end: u32,
    kind: Kind,
    marked: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Phrase {
    text: String,
    spans: Vec<Span>,
}

impl Phrase {
    /// The first `clip` characters of what the printer writes, and `…` if there are more.
    pub fn clipped(printer: &Printer<'_>, clip: usize) -> Phrase {
        let (mut phrase, mut room, mut marked) = (Phrase::default(), clip.min(LONGEST), false);
        let whole = printer.tokens(|token: Token<'_>| {
            if matches!(token.kind, TokenKind::MarkStart | TokenKind::MarkEnd) {
                marked = token.kind == TokenKind::MarkStart;
                return Ok(());
            }
            let cut = token.text.char_indices().nth(room).map(|(offset, _)| offset);
            let text = &token.text[..cut.unwrap_or(token.text.len())];
            phrase.push(Word { kind: Kind::Token(token.kind), text, marked });
            room -= text.chars().count();
            if cut.is_some() { Err(()) } else { Ok(()) }
        });
        if whole.is_ok() { phrase } else { phrase.and(Kind::Token(Symbol), "…") }
    }

    /// A part of a language's definition, which is never long.
    pub fn whole(printer: &Printer<'_>) -> Phrase {
        Phrase::clipped(printer, LONGEST)
    }

    pub fn conditions(derivation: &sos_core::Derivation, clip: usize) -> Vec<Phrase> {
        derivation.conditions().iter().map(|condition| Phrase::clipped(condition, clip)).collect()
    }

    pub fn word(kind: Kind, text: &str) -> Phrase {
        Phrase::default().and(kind, text)
    }

    pub fn statement(statement: &Statement, clip: usize) -> Phrase {
        Phrase::clipped(&Printer::statement(statement), clip)
    }

    /// A value with the parts at `places` marked.
    pub fn value(value: &Value, places: &[Vec<usize>], clip: usize) -> Phrase {
        let mut marked = places.iter().map(|place| Phrase::clipped(&Printer::data(value).marking(place), clip));
        let mut phrase = marked.next().unwrap_or_else(|| Phrase::clipped(&Printer::data(value), clip));
        for other in marked {
            phrase.spans.iter_mut().zip(other.spans).for_each(|(span, other)| span.marked |= other.marked);
        }
        phrase
    }

    /// Like [`Phrase::value`], but a tuple has the angle brackets that textbooks give a configuration.
    pub fn configuration(value: &Value, places: &[Vec<usize>], clip: usize) -> Phrase {
        let View::Tuple(parts) = value.view() else { return Phrase::value(value, places, clip) };
        let parts = parts.iter().enumerate().map(|(index, part)| {
            let inside = places.iter().filter(|place| place.first() == Some(&index));
            Phrase::value(&part.to_value(), &inside.map(|place| place[1..].to_vec()).collect::<Vec<_>>(), clip)
        });
        Phrase::word(Kind::Token(Symbol), "⟨").then(&Phrase::listed(parts)).and(Kind::Token(Symbol), "⟩")
    }

    /// The phrases, with commas between them.
    pub fn listed(phrases: impl IntoIterator<Item = Phrase>) -> Phrase {
        phrases
            .into_iter()
            .reduce(|list, next| list.and(Kind::Token(Symbol), ",").blank().then(&next))
            .unwrap_or_default()
    }

    fn push(&mut self, word: Word<'_>) {
        if !word.text.is_empty() {
            self.text.extend(word.text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c }));
            self.spans.push(Span { end: self.text.len() as u32, kind: word.kind, marked: word.marked });
        }
    }

    pub fn and(mut self, kind: Kind, text: &str) -> Phrase {
        self.push(Word { kind, text, marked: false });
        self
    }

    pub fn blank(self) -> Phrase {
        self.and(Kind::Token(Blank), " ")
    }

    pub fn then(mut self, other: &Phrase) -> Phrase {
        other.words().for_each(|word| self.push(word));
        self
    }

    pub fn words(&self) -> impl Iterator<Item = Word<'_>> {
        let mut start = 0;
        self.spans.iter().map(move |span| {
            let text = &self.text[std::mem::replace(&mut start, span.end as usize)..span.end as usize];
            Word { kind: span.kind, text, marked: span.marked }
        })
    }

    /// With `↦` between each key of a map and its value, where the notation that can be read again has `->`.
    pub fn with_maplets(&self) -> Phrase {
        let mut phrase = Phrase::default();
        self.words_with_maplets().into_iter().for_each(|word| phrase.push(word));
        phrase
    }

    fn words_with_maplets(&self) -> Vec<Word<'_>> {
        // For each open bracket, whether it is a brace, and whether a key is being read in it.
        let mut open: Vec<(bool, bool)> = Vec::new();
        let respell = |word| match word {
            Word { kind: Kind::Token(Symbol), text, .. } => {
                match (text, open.last_mut()) {
                    ("{" | "(" | "[" | "⟨", _) => open.push((text == "{", text == "{")),
                    ("}" | ")" | "]" | "⟩", _) => drop(open.pop()),
                    (",", Some((is_brace, is_key))) => *is_key = *is_brace,
                    ("->" | "↦", Some((_, is_key @ true))) => {
                        *is_key = false;
                        return Word { text: "↦", ..word };
                    }
                    _ => {}
                }
                word
            }
            _ => word,
        };
        self.words().map(respell).collect()
    }

    /// The words, for a format that can put a label over its arrow: `—a→` or `--a-->`.
    pub fn typeset(&self) -> Vec<Word<'_>> {
        let mut words = self.words_with_maplets();
        let is = |word: &Word<'_>, symbols: &[&str]| word.kind == Kind::Token(Symbol) && symbols.contains(&word.text);
        let mut start = None;
        for index in 0..words.len() {
            if is(&words[index], &["—", "─", "–", "--"]) && index > 0 && words[index - 1].kind == Kind::Token(Blank)
            {
                start = Some(index);
            } else if is(&words[index], &["→", "⟶", "->", "-->"])
                && let Some(start) = start
                    .take()
                    .filter(|&start| words[start..=index].iter().all(|word| word.marked == words[start].marked))
            {
                (words[start].kind, words[index].kind) = (Kind::ArrowStart, Kind::ArrowEnd);
            }
        }
        words
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// The columns it takes in a terminal.
    pub fn width(&self) -> usize {
        self.text.width()
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Splits phrases into rows of at most `width` columns, where two phrases are `gap` apart.
pub(crate) fn rows(phrases: &[Phrase], gap: usize, width: usize) -> Vec<&[Phrase]> {
    let (mut rows, mut start, mut used) = (Vec::new(), 0, 0);
    for (index, phrase) in phrases.iter().enumerate() {
        if index > start && used + phrase.width() > width {
            rows.push(&phrases[start..index]);
            (start, used) = (index, 0);
        }
        used += phrase.width() + gap;
    }
    rows.extend((start < phrases.len()).then(|| &phrases[start..]));
    rows
}

/// The columns of one such row.
pub(crate) fn row_width(row: &[Phrase], gap: usize) -> usize {
    row.iter().map(|phrase| phrase.width() + gap).sum::<usize>().saturating_sub(gap)
}

/// A metavariable as its stem and subscript: `s1` and `s_1` are `s` and `1`.
pub(crate) fn subscripted(name: &str) -> (&str, &str) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match name.split_once('_') {
        Some((letter, index)) if letter.chars().count() == 1 && !index.is_empty() => (letter, index),
        _ if stem.is_empty() => (name, ""),
        _ => (stem, &name[stem.len()..]),
    }
}
