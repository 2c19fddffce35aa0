//! Reading a program from where it comes from.

use crate::error::{Bound, Error, Result, bad_input};
use crate::request::Source;
use sos_core::syntax::{Reader, Reading, SyntaxErrorKind};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};

impl Source {
    pub fn read(&self, max_bytes: u64) -> Result<String> {
        let bytes = match self {
            Source::Text(text) if text.len() as u64 > max_bytes => return Err(Error::Reached(Bound::InputSize)),
            Source::Text(text) => return Ok(text.clone()),
            Source::StandardInput => read_at_most(io::stdin(), max_bytes),
            Source::File(path) => File::open(path).and_then(|file| read_at_most(file, max_bytes)),
        };
        let bytes = bytes.map_err(|error| bad_input!("cannot read {}: {error}{}", self.name(), self.hint(&error)))?;
        if bytes.len() as u64 > max_bytes {
            return Err(Error::Reached(Bound::InputSize));
        }
        sos_core::syntax::decode(&bytes).map_err(|error| bad_input!("{}: {error}", self.name()))
    }

    /// Reads the program in the text of this source.
    pub fn program(&self, reader: &Reader, text: &str) -> Result<Reading> {
        reader.read(text).map_err(|error| {
            if error.kind() == SyntaxErrorKind::Unfinished && reader.clone().definitions(text).is_ok() {
                let advice = "add one after them, or give this file with --defs and the program with -e";
                return bad_input!("{}: there are only definitions here, and no program; {advice}", self.name());
            }
            self.fault(error)
        })
    }

    /// Whether it is a transition system, even among the programs of a language.
    pub fn is_aut(&self) -> bool {
        matches!(self, Source::File(path) if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("aut")))
    }

    pub fn name(&self) -> String {
        match self {
            Source::File(path) => path.display().to_string(),
            Source::StandardInput => "<stdin>".to_owned(),
            Source::Text(_) => "<text>".to_owned(),
        }
    }

    fn hint(&self, error: &io::Error) -> &'static str {
        let looks_like_a_program = self.name().contains([' ', '=', '(', '!', '?', '+']);
        if error.kind() == io::ErrorKind::NotFound && looks_like_a_program {
            "; to give a program directly, use -e"
        } else {
            ""
        }
    }

    /// An error that starts with its line and column in this source.
    pub fn fault(&self, placed: impl Display) -> Error {
        bad_input!("{}:{placed}", self.name())
    }
}

fn read_at_most(source: impl Read, max_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes).map(|_| bytes)
}
