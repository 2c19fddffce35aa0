//! The classes of characters, and the spelling of literals, that the reader and the printer agree on.

use crate::description::{Initial, NameKind};

pub(super) const SIGNS: [char; 2] = ['-', '−'];

pub(super) fn is_sign(token: &str) -> bool {
    token.strip_prefix(SIGNS) == Some("")
}

/// White space, and what editors leave behind unseen: soft hyphens, zero-width spaces, marks of direction and order.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

pub(super) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

pub(super) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// A letter, a digit or a combining accent.
#[inline]
pub(super) fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric();
    }
    // Unicode lets the middle dot continue an identifier, but here it multiplies.
    c.is_alphanumeric() || unicode_ident::is_xid_continue(c) && c != '·' && !is_invisible(c)
}

pub(super) fn is_in_word(c: char) -> bool {
    is_alphanumeric(c) || c == '_'
}

/// Whether a token needs a blank before a letter. A lone letter beyond ASCII does not, so that `λx` reads.
pub(super) fn is_word(token: &str) -> bool {
    let mut characters = token.chars();
    characters.next_back().is_some_and(|last| is_in_word(last) && (last.is_ascii() || characters.next().is_some()))
}

/// The length in bytes of the longest prefix whose characters all pass the test.
#[inline]
pub(super) fn run_length(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

/// The length of the name of this kind that `text` starts with, or 0.
pub(super) fn name_length(kind: &NameKind, text: &str) -> usize {
    let starts = |c: &char| match kind.initial {
        Initial::Letter => c.is_alphabetic() || *c == '_',
        Initial::Upper => c.is_uppercase(),
        Initial::Lower => c.is_alphabetic() && !c.is_uppercase() || *c == '_',
    };
    let Some(first) = text.chars().next().filter(starts).map(char::len_utf8) else { return 0 };
    first + rest_of_name(kind, &text[first..])
}

/// The length of what a name of this kind can go on with.
pub(super) fn rest_of_name(kind: &NameKind, text: &str) -> usize {
    run_length(text, |c| is_alphanumeric(c) || kind.extra.chars().any(|extra| extra == c))
}

/// `'a` to `'z`, then `'a1` and so on.
pub(super) fn unknown_name(number: u32) -> String {
    let letter = char::from(b'a' + (number % 26) as u8);
    if number < 26 { format!("'{letter}") } else { format!("'{letter}{}", number / 26) }
}

pub(super) fn unknown_number(name: &str) -> Option<u32> {
    let rest = name.strip_prefix('\'')?;
    let letter = rest.bytes().next().filter(u8::is_ascii_lowercase)?;
    let round = if rest.len() == 1 { 0 } else { rest[1..].parse::<u32>().ok()? };
    round.checked_mul(26)?.checked_add(u32::from(letter - b'a')).filter(|&number| unknown_name(number) == name)
}

pub(super) fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(c.escape_default()),
            _ if c.is_control() || is_line_end(c) || is_invisible(c) => quoted.extend(c.escape_unicode()),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// The string that `text` starts with, and the length of its spelling; or the offset of a fault, and what it is.
pub(super) fn unquote(text: &str) -> Result<(String, usize), (usize, &'static str)> {
    let (mut string, mut at) = (String::new(), 1);
    while let Some(c) = text[at..].chars().next().filter(|&c| !is_line_end(c)) {
        let (c, length) = match c {
            '"' => return Ok((string, at + 1)),
            '\\' => escape(&text[at..]).ok_or((at, r#"unknown escape: use \", \\, \n, \r, \t or \u{..}"#))?,
            _ => (c, c.len_utf8()),
        };
        string.push(c);
        at += length;
    }
    Err((0, "this string is never closed"))
}

fn escape(text: &str) -> Option<(char, usize)> {
    if let Some(code) = text.strip_prefix("\\u{") {
        let digits = run_length(code, |c| c.is_ascii_hexdigit());
        let c = char::from_u32(u32::from_str_radix(&code[..digits], 16).ok()?)?;
        return code[digits..].starts_with('}').then_some((c, digits + 4));
    }
    match text[1..].chars().next()? {
        c @ ('"' | '\\') => Some((c, 2)),
        'n' => Some(('\n', 2)),
        'r' => Some(('\r', 2)),
        't' => Some(('\t', 2)),
        _ => None,
    }
}
