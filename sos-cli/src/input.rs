//! The integers that a run asks for.

use crate::error::{Bound, Error, Result, bad_input};
use crate::render::page::clipped;
use crate::request::{Request, Source};
use crate::values;
use sos_core::Int;
use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};

/// Reads a line of input in place of standard input.
pub(crate) type Prompt<'a> = &'a dyn Fn() -> Option<String>;

/// The integers on standard input, a line at a time. It ends early at a fault.
pub(crate) struct Stream<'a> {
    request: &'a Request,
    prompt: Option<Prompt<'a>>,
    /// Whether each character is an integer, its code.
    is_text: bool,
    on_fault: Box<dyn Fn(Error) + 'a>,
    /// What is left of the current line. A fault is reported only if the run reads that far.
    waiting: VecDeque<Result<Int>>,
    lines: usize,
    bytes: u64,
}

impl<'a> Stream<'a> {
    pub fn new(request: &'a Request, prompt: Option<Prompt<'a>>, on_fault: impl Fn(Error) + 'a) -> Stream<'a> {
        let (on_fault, waiting) = (Box::new(on_fault), VecDeque::new());
        Stream { request, prompt, is_text: false, on_fault, waiting, lines: 0, bytes: 0 }
    }

    /// The same, giving the code of each character, and -1 from the end on.
    pub fn of_characters(self) -> Stream<'a> {
        Stream { is_text: true, ..self }
    }

    fn line(&mut self) -> Result<Option<String>> {
        if let Some(ask) = self.prompt {
            let line = ask();
            return if self.request.is_interrupted() { Err(sos_core::Limit::Interrupted.into()) } else { Ok(line) };
        }
        if io::stdin().is_terminal() && io::stderr().is_terminal() {
            crate::console::remark("? ", None);
        }
        let (mut line, room) = (Vec::new(), self.request.max_input - self.bytes);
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
        if self.is_text {
            return self.waiting.extend(line.chars().map(|character| Ok(Int::new(u32::from(character).into()))));
        }
        for word in line.split(values::is_separator).filter(|word| !word.is_empty()) {
            // A decimal digit holds more than three bits, and reading a huge number is slow.
            let is_huge = word.len() as u64 > self.request.limits.max_integer_bits / 3 + 2;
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
            let Some(line) = self.line()? else { return Ok(self.is_text.then(|| Int::new(-1))) };
            self.split(&line);
        }
        self.waiting.pop_front().transpose()
    }
}

impl Iterator for Stream<'_> {
    type Item = Int;

    fn next(&mut self) -> Option<Int> {
        self.read().unwrap_or_else(|fault| {
            (self.on_fault)(fault);
            None
        })
    }
}
