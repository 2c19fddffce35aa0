//! The message for a token that cannot come next.

use super::Tables;
use super::grammar::{END, Terminal};
use super::lexer::Lexeme;
use crate::description::Initial;
use crate::syntax::characters::is_word;
use crate::syntax::error::quoted;
use crate::syntax::{SyntaxError, SyntaxErrorKind};

pub(super) fn error(
    tables: &Tables,
    text: &str,
    found: &Lexeme,
    previous_end: Option<usize>,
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
    let expected = alternatives(tables, &accepted);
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
