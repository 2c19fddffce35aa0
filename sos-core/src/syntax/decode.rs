//! From the bytes of a file to its text.

use super::characters::is_line_end;
use std::fmt;

/// The text of a file, however it was saved: UTF-8, UTF-16 or UTF-32 with or without a byte order mark, or else
/// Windows-1252. The mark and a final Ctrl-Z are dropped, and every line ends in `\n`.
///
/// ```
/// # use sos_core as sos;
/// assert_eq!(sos::syntax::decode(b"y := 2 \xd7 3\r\n").unwrap(), "y := 2 × 3\n");
/// assert!(sos::syntax::decode(b"\x7fELF\x02\x01\x01\0\0\0").is_err());
/// ```
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest)?,
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => unmarked(bytes)?,
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    match text.char_indices().find(|&(_, c)| is_binary(c)) {
        Some((at, c)) => Err(DecodeError::after(&text[..at], Fault::Control(c))),
        None => Ok(with_plain_line_ends(text)),
    }
}

/// Control characters that no text holds. The reader reports other strays, with their line.
fn is_binary(c: char) -> bool {
    matches!(c, '\0'..='\u{6}' | '\u{e}'..='\u{19}' | '\u{1c}'..='\u{1f}')
}

fn with_plain_line_ends(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

fn unmarked(bytes: &[u8]) -> Result<String, DecodeError> {
    // In UTF-16 the high byte of every ASCII character is zero, and programs are largely ASCII.
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if bytes.len().is_multiple_of(2) && even.max(odd) > bytes.len() / 16 && even.max(odd) > 2 * even.min(odd) {
        return utf16(bytes, if odd > even { u16::from_le_bytes } else { u16::from_be_bytes });
    }
    // A file that is UTF-8 but for one damaged byte would read as nonsense in Windows-1252.
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), invalid + chunk.invalid().len().min(1))
    });
    if invalid == 0 || valid > invalid { utf8(bytes) } else { Ok(bytes.iter().map(windows_1252).collect()) }
}

fn utf8(bytes: &[u8]) -> Result<String, DecodeError> {
    match bytes.utf8_chunks().next() {
        Some(chunk) if !chunk.invalid().is_empty() => Err(DecodeError::after(chunk.valid(), Fault::Invalid("UTF-8"))),
        chunk => Ok(chunk.map_or("", |chunk| chunk.valid()).to_owned()),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    gather(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest, "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    gather(units.iter().copied().map(unit).map(char::from_u32), rest, "UTF-32")
}

fn gather(
    characters: impl Iterator<Item = Option<char>>,
    left_over: &[u8],
    encoding: &'static str,
) -> Result<String, DecodeError> {
    let mut text = String::new();
    for c in characters.chain((!matches!(left_over, [] | [0x1a])).then_some(None)) {
        let c = c.ok_or_else(|| DecodeError::after(&text, Fault::Invalid(encoding)))?;
        text.push(c);
    }
    Ok(text)
}

fn windows_1252(&byte: &u8) -> char {
    const FROM_80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|index| FROM_80.chars().nth(index.into())).unwrap_or(char::from(byte))
}

/// Why some bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    line: usize,
    column: usize,
    fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fault {
    Control(char),
    Invalid(&'static str),
}

impl DecodeError {
    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    fn after(text: &str, fault: Fault) -> DecodeError {
        let text = with_plain_line_ends(text.trim_start_matches('\u{feff}'));
        let column = text.chars().rev().take_while(|&c| !is_line_end(c)).count() + 1;
        DecodeError { line: text.matches(is_line_end).count() + 1, column, fault }
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: ", self.line, self.column)?;
        match self.fault {
            Fault::Control(c) => write!(f, "this is binary data, not text: it holds the code {:#04x}", u32::from(c)),
            Fault::Invalid(encoding) => write!(f, "the text is damaged here, or is binary data: it is not {encoding}"),
        }
    }
}

impl std::error::Error for DecodeError {}
