//! Reading programs, and the integers that a run asks for.

use crate::error::{Bound, Error, Result, bad_input};
use crate::job::Job;
use crate::render::page::clipped;
use crate::request::Source;
use crate::values;
use sos_core::Int;
use sos_core::syntax::{Reader, Reading, SyntaxErrorKind};
use std::collections::VecDeque;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Read};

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

/// The integers on standard input, a line at a time. It ends early at a fault, which it leaves with the job.
pub(crate) struct Stream<'a> {
    job: &'a Job<'a>,
    /// What is left of the current line. A fault is reported only if the run reads that far.
    waiting: VecDeque<Result<Int>>,
    lines: usize,
    bytes: u64,
}

impl<'a> Stream<'a> {
    pub fn new(job: &'a Job<'a>) -> Stream<'a> {
        Stream { job, waiting: VecDeque::new(), lines: 0, bytes: 0 }
    }

    fn line(&mut self) -> Result<Option<String>> {
        if let Some(ask) = self.job.ask {
            let line = ask();
            return if self.job.request.is_interrupted() { Err(sos_core::Limit::Interrupted.into()) } else { Ok(line) };
        }
        if io::stdin().is_terminal() && io::stderr().is_terminal() {
            crate::console::remark("? ", None);
        }
        let (mut line, room) = (Vec::new(), self.job.request.max_input - self.bytes);
        let read = io::stdin().lock().take(room.saturating_add(1)).read_until(b'\n', &mut line);
        let length = read.map_err(|error| bad_input!("cannot read <stdin>: {error}"))? as u64;
        if length > room {
            return Err(Error::Reached(Bound::InputSize));
        }
        self.bytes += length;
        Ok((length > 0).then(|| String::from_utf8_lossy(&line).into_owned()))
    }

    fn split(&mut self, line: &str) {
        self.lines += 1;
        for word in line.split(values::is_separator).filter(|word| !word.is_empty()) {
            // A decimal digit holds more than three bits, and reading a huge number is slow.
            let is_huge = word.len() as u64 > self.job.request.limits.max_integer_bits / 3 + 2;
            let integer = if is_huge && word.bytes().skip(1).all(|byte| byte.is_ascii_digit()) {
                Err(sos_core::Limit::IntegerSize.into())
            } else {
                values::integer(word).map_err(|fault| {
                    let column = line[..word.as_ptr().addr() - line.as_ptr().addr()].chars().count() + 1;
                    let shown = clipped(line.trim_end().escape_debug(), 120);
                    Source::StandardInput.fault(format_args!("{0}:{column}: {fault}\n {0} | {shown}", self.lines))
                })
            };
            let is_fault = integer.is_err();
            self.waiting.push_back(integer);
            if is_fault {
                return;
            }
        }
    }

    fn read(&mut self) -> Result<Option<Int>> {
        while self.waiting.is_empty() {
            let Some(line) = self.line()? else { return Ok(None) };
            self.split(&line);
        }
        self.waiting.pop_front().transpose()
    }
}

impl Iterator for Stream<'_> {
    type Item = Int;

    fn next(&mut self) -> Option<Int> {
        self.read().unwrap_or_else(|fault| {
            self.job.abandon(fault);
            None
        })
    }
}
