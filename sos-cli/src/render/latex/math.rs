//! Phrases as mathematics.

use super::symbols::{self, text};
use crate::render::phrase::{Kind, Phrase, Word, subscripted};
use sos_core::Language;
use sos_core::description::{Constructor, Piece};
use sos_core::syntax::TokenKind::{Blank, Keyword, Metavariable, Name, Number, Symbol, Text};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Math {
    /// The symbols that the language also reads in a typeset spelling, such as `λ` for `\`.
    typeset: BTreeMap<&'static str, &'static str>,
}

impl Math {
    pub fn of(language: &Language) -> Math {
        let constructors = language.sorts.iter().flat_map(|sort| sort.constructors);
        let mut agreed: BTreeMap<&str, Option<&str>> = BTreeMap::new();
        for (token, other) in constructors.flat_map(|constructor| respellings(constructor)) {
            agreed.entry(token).and_modify(|agreed| *agreed = agreed.filter(|_| *agreed == other)).or_insert(other);
        }
        let mut typeset: BTreeMap<_, _> =
            agreed.into_iter().filter_map(|(token, other)| Some((token, other?))).collect();
        for (token, other) in language.lexicon.spellings.iter().filter(|(_, other)| !other.is_ascii()) {
            typeset.entry(token).or_insert(other);
        }
        Math { typeset }
    }

    /// On one line.
    pub fn inline(&self, phrase: &Phrase) -> String {
        self.write(phrase, false)
    }

    /// With places where TeX may break the line.
    pub fn flowing(&self, phrase: &Phrase) -> String {
        self.write(phrase, phrase.width() > 60)
    }

    /// On one line, or in a box of several if it is wider than `width`.
    pub fn boxed(&self, phrase: &Phrase, width: usize) -> String {
        if phrase.width() > width { format!("\\soslong{{{}}}", self.flowing(phrase)) } else { self.inline(phrase) }
    }

    fn write(&self, phrase: &Phrase, may_break: bool) -> String {
        let words = phrase.typeset();
        let (mut out, mut is_marking, mut breaks) = (String::new(), false, Breaks::default());
        for (index, word) in words.iter().enumerate() {
            if word.marked != is_marking {
                out += if word.marked { "\\sosmark{" } else { "}" };
                is_marking = word.marked;
            }
            let neighbours = [index.checked_sub(1), Some(index + 1)].map(|at| at.and_then(|at| words.get(at)));
            out += &self.word(word, neighbours);
            if let Some(penalty) = breaks.after(word, neighbours).filter(|_| may_break) {
                out += &if is_marking {
                    format!("}}\\penalty{penalty}\n\\sosmark{{")
                } else {
                    format!("\\penalty{penalty}\n")
                };
            }
        }
        out + if is_marking { "}" } else { "" }
    }

    fn word(&self, word: &Word<'_>, [before, after]: [Option<&Word<'_>>; 2]) -> String {
        let is_wordy =
            |word: Option<&Word<'_>>| word.is_some_and(|word| matches!(word.kind, Kind::Token(Keyword) | Kind::Prose));
        match word.kind {
            Kind::Token(Blank) if is_wordy(before) || is_wordy(after) => "\\ ".to_owned(),
            Kind::Token(Blank) if before.is_some_and(|word| word.text == ",") => "\\,".to_owned(),
            Kind::Token(Blank) => "\\;".to_owned(),
            Kind::Token(Keyword) => match symbols::lone_letter(word.text).filter(|_| !word.text.is_ascii()) {
                Some(letter) => letter,
                None => in_pieces("\\soskeyword", word.text),
            },
            Kind::ArrowStart => "{\\xrightarrow{".to_owned(),
            Kind::ArrowEnd => "}}".to_owned(),
            Kind::Token(Name) => name(word.text),
            Kind::Token(Metavariable) => match subscripted(word.text) {
                (stem, "") => name(stem),
                (stem, index) if index.bytes().all(|byte| byte.is_ascii_digit()) => {
                    format!("{}_{{{index}}}", name(stem))
                }
                (stem, index) => format!("{}_{{{}}}", name(stem), name(index)),
            },
            Kind::Token(Number) if word.text.len() > PIECE => in_pieces("\\text", word.text),
            Kind::Token(Number) => symbols::operator(word.text),
            Kind::Token(Text) => in_pieces("\\texttt", word.text),
            Kind::Token(_) => symbols::operator(self.typeset.get(word.text).unwrap_or(&word.text)),
            Kind::Sort => in_pieces("\\sossort", word.text),
            Kind::Prose => in_pieces("\\textnormal", word.text),
        }
    }
}

/// Finds where a line may break: best after a comma or semicolon or before a keyword, and outside brackets.
#[derive(Default)]
struct Breaks {
    depth: usize,
    unbroken: usize,
    is_in_arrow: bool,
}

impl Breaks {
    /// TeX's penalty for a break after this word, if one is allowed.
    fn after(&mut self, word: &Word<'_>, [before, next]: [Option<&Word<'_>>; 2]) -> Option<usize> {
        match (word.kind, word.text) {
            (Kind::Token(Symbol), "(" | "[" | "{" | "⟨") => self.depth += 1,
            (Kind::Token(Symbol), ")" | "]" | "}" | "⟩") => self.depth = self.depth.saturating_sub(1),
            (Kind::ArrowStart | Kind::ArrowEnd, _) => self.is_in_arrow = word.kind == Kind::ArrowStart,
            _ => {}
        }
        self.unbroken += word.text.len();
        let is_pause = before.is_some_and(|word| [",", ";"].contains(&word.text))
            || next.is_some_and(|word| word.kind == Kind::Token(Keyword));
        let penalty = match word.kind {
            _ if self.is_in_arrow => return None,
            Kind::Token(Blank) if is_pause || self.depth == 0 => 10 * self.depth.min(20),
            _ if self.unbroken > PIECE / 2 && word.kind == Kind::Token(Blank) || self.unbroken > PIECE => 500,
            _ => return None,
        };
        self.unbroken = 0;
        Some(penalty)
    }
}

/// The most characters of one word that are kept together.
const PIECE: usize = 40;

fn in_pieces(command: &str, word: &str) -> String {
    let characters: Vec<char> = word.chars().collect();
    let pieces = characters.chunks(PIECE).map(|piece| format!("{command}{{{}}}", text(&String::from_iter(piece))));
    pieces.collect::<Vec<_>>().join("\\allowbreak\n")
}

fn name(name: &str) -> String {
    let stem = name.trim_end_matches('\'');
    let primes = &name[stem.len()..];
    let stem = symbols::lone_letter(stem).unwrap_or_else(|| in_pieces("\\sosname", stem));
    if primes.is_empty() { stem } else { format!("{{{stem}{primes}}}") }
}

/// Each token of a constructor's first notation, with what a later notation of the same shape has in its place,
/// if that is not ASCII.
fn respellings(constructor: &Constructor) -> Vec<(&'static str, Option<&'static str>)> {
    let Some((first, others)) = constructor.notations.split_first() else { return Vec::new() };
    let respelled = |index: usize| {
        others.iter().filter(|other| other.pieces.len() == first.pieces.len()).find_map(|other| {
            match other.pieces[index] {
                Piece::Token(token) if !token.is_ascii() => Some(token),
                _ => None,
            }
        })
    };
    let tokens = first.pieces.iter().enumerate();
    tokens
        .filter_map(
            |(index, piece)| if let Piece::Token(token) = piece { Some((*token, respelled(index))) } else { None },
        )
        .collect()
}
