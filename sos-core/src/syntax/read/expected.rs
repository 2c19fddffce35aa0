//! The message for a token that cannot come next.

use super::Tables;
use super::automaton::Terminals;
use super::grammar::{END, Terminal};
use super::lexer::Lexeme;
use crate::description::Initial;
use crate::syntax::characters::{is_in_word, is_word};
use crate::syntax::error::quoted;
use crate::syntax::shape::{Look, Shape};
use crate::syntax::{SyntaxError, SyntaxErrorKind};
use std::ops::Range;

/// A name that was read just before the fault.
pub(super) struct Word<'a> {
    pub span: Range<usize>,
    /// The terminals that could have stood in its place.
    pub rivals: &'a Terminals,
}

pub(super) fn error(
    tables: &Tables,
    text: &str,
    found: &Lexeme,
    previous_end: Option<usize>,
    word: Option<Word<'_>>,
    accepts: impl Fn(u32) -> bool,
) -> SyntaxError {
    let terminals = (0..).zip(&tables.grammar.terminals);
    let mut accepted: Vec<Terminal> =
        terminals.filter(|(index, _)| accepts(*index)).map(|(_, terminal)| *terminal).collect();
    accepted.sort_by_key(|terminal| match terminal {
        Terminal::End => 3,
        Terminal::Token(token) => 1 + u8::from(!is_word(token)),
        _ => 0,
    });
    let respelt = respellings(tables, &accepted);
    accepted.retain(|terminal| !matches!(terminal, Terminal::Token(token) if respelt.contains(token)));
    let expected = alternatives(tables, &accepted);
    if let Some(error) = word.and_then(|word| unknown_word(tables, text, &word, found, &expected)) {
        return error;
    }
    let (kind, offset, message) = match previous_end {
        _ if !found.terminals.contains(&END) => {
            let wants_name = accepted.iter().any(|terminal| matches!(terminal, Terminal::Name(_)));
            let found_text = describe_found(tables, &text[found.start..found.end], wants_name);
            (SyntaxErrorKind::Unexpected, found.start, format!("found {found_text}, but expected {expected}"))
        }
        Some(end) => (SyntaxErrorKind::Unfinished, end, format!("the input ends here, but expected {expected}")),
        None => (SyntaxErrorKind::Empty, 0, format!("the input is empty: expected {expected}")),
    };
    SyntaxError::new(kind, text, offset, message)
}

/// In `print x`, the fault shows only at `x`. A new word in the place of a keyword, and then an operand, is more
/// likely meant as a keyword than as a name.
fn unknown_word(tables: &Tables, text: &str, word: &Word<'_>, found: &Lexeme, expected: &str) -> Option<SyntaxError> {
    let (name, next) = (&text[word.span.clone()], &text[found.start..found.end]);
    let keyword = |(index, terminal): (u32, &Terminal)| match *terminal {
        Terminal::Token(token) if is_word(token) && word.rivals.contains(index) => Some(token),
        _ => None,
    };
    let keywords: Vec<&str> = (0..).zip(&tables.grammar.terminals).filter_map(keyword).collect();
    let distance = |keyword: &&&str| strsim::osa_distance(&name.to_lowercase(), &keyword.to_lowercase());
    let nearest = keywords.iter().min_by_key(distance).filter(|keyword| distance(keyword) <= keyword.len() / 3);

    let starts_operand = next.starts_with(|c| is_in_word(c) || c == '(' || c == '"') && !tables.lexer.is_reserved(next);
    let is_new = !text[..word.span.start].split(|c| !is_in_word(c)).any(|earlier| earlier == name);
    let is_suspect = starts_operand || nearest.is_some() && !found.terminals.contains(&END);
    if keywords.is_empty() || name.chars().count() < 2 || !is_new || !is_suspect {
        return None;
    }
    let hint = nearest.map_or(String::new(), |keyword| format!("; did you mean `{keyword}`?"));
    let (name, next) = (quoted(name), quoted(next));
    let message = format!("{name} is no keyword, and as a name it needs {expected} after it, not {next}{hint}");
    Some(SyntaxError::new(SyntaxErrorKind::Unexpected, text, word.span.start, message))
}

/// The tokens that only spell in another way what an earlier notation writes with one of the accepted tokens.
fn respellings(tables: &Tables, accepted: &[Terminal]) -> Vec<&'static str> {
    let (mut respelt, mut own) = (Vec::new(), Vec::new());
    for shapes in tables.shapes.sorts.iter().flat_map(|sort| &sort.constructors) {
        let all: Vec<Vec<Look>> = shapes.iter().map(Shape::looks).collect();
        for (index, looks) in all.iter().enumerate() {
            let is_alike = |earlier: &&Vec<Look>| {
                let is_same = |(a, b): (&Look, &Look)| a == b || matches!((a, b), (Look::Token(_), Look::Token(_)));
                earlier.len() == looks.len() && earlier.iter().zip(looks).all(is_same)
            };
            let original = all[..index].iter().find(is_alike).filter(|_| shapes[index].has_no_operator());
            for (place, look) in looks.iter().enumerate() {
                let Look::Token(token) = *look else { continue };
                match original.map(|original| original[place]) {
                    Some(Look::Token(first)) if first != token && accepted.contains(&Terminal::Token(first)) => {
                        respelt.push(token);
                    }
                    _ => own.push(token),
                }
            }
        }
    }
    respelt.retain(|token| !own.contains(token));
    respelt
}

fn describe_found(tables: &Tables, found: &str, wants_name: bool) -> String {
    let mut characters = found.chars();
    match (characters.next(), characters.next()) {
        _ if wants_name && tables.lexer.is_reserved(found) => format!("the reserved word {}", quoted(found)),
        (Some(c), None) if c.is_control() => format!("the control character U+{:04X}", u32::from(c)),
        // The code tells a dash or a quote from the ASCII one that it looks like.
        (Some(c), None) if !c.is_ascii() && !c.is_alphabetic() => format!("`{c}` (U+{:04X})", u32::from(c)),
        _ => quoted(found),
    }
}

fn alternatives(tables: &Tables, accepted: &[Terminal]) -> String {
    let mut described: Vec<String> = Vec::new();
    for description in accepted.iter().filter_map(|terminal| describe(tables, *terminal)) {
        if !described.contains(&description) {
            described.push(description);
        }
    }
    match described.split_last() {
        None => "a value of a Rust type, which has no notation".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

fn describe(tables: &Tables, terminal: Terminal) -> Option<String> {
    let description = match terminal {
        Terminal::Token("\n") => "the end of the line",
        Terminal::Token(token) => return Some(format!("`{token}`")),
        Terminal::Unreserved(word @ ("Some" | "None")) => return Some(format!("`{word}`")),
        Terminal::Negative | Terminal::Meta | Terminal::Unreserved(_) => return None,
        Terminal::End => "the end of the input",
        Terminal::Natural => "an integer",
        Terminal::Text => "a string",
        Terminal::Unknown => "an unknown such as `'a`",
        Terminal::Name(kind) => match tables.shapes.language.name_kinds[usize::from(kind)].initial {
            Initial::Letter => "a name",
            Initial::Upper => "a capitalised name",
            Initial::Lower => "a lower-case name",
        },
    };
    Some(description.to_owned())
}
