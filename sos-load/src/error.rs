//! Why a definition was not loaded.

use std::fmt;
use std::path::Path;

/// `Display` shows this many mistakes, and counts the rest.
const MOST_SHOWN: usize = 50;

/// Why a definition was not loaded. `Display` shows each mistake with its source line.
#[derive(Clone, Debug)]
pub struct LoadError(Cause);

#[derive(Clone, Debug)]
enum Cause {
    Mistakes(Vec<Mistake>),
    Other(String),
}

impl LoadError {
    pub(crate) fn of(mistakes: Vec<sos_front::source::Mistake>) -> LoadError {
        LoadError(Cause::Mistakes(mistakes.into_iter().map(Mistake).collect()))
    }

    pub(crate) fn saying(message: String) -> LoadError {
        LoadError(Cause::Other(message))
    }

    /// The mistakes, in the order of the text. There are none if the file itself could not be read.
    pub fn mistakes(&self) -> &[Mistake] {
        if let Cause::Mistakes(mistakes) = &self.0 { mistakes } else { &[] }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mistakes = match &self.0 {
            Cause::Other(message) => return f.write_str(message),
            Cause::Mistakes(mistakes) => mistakes,
        };
        let shown: Vec<String> = mistakes.iter().take(MOST_SHOWN).map(Mistake::to_string).collect();
        f.write_str(&shown.join("\n\n"))?;
        if mistakes.len() > MOST_SHOWN {
            write!(f, "\n\nand {} more", mistakes.len() - MOST_SHOWN)?;
        }
        Ok(())
    }
}

impl std::error::Error for LoadError {}

/// One mistake in a definition. `Display` shows the message, the place, and the source line with a caret.
#[derive(Clone, Debug)]
pub struct Mistake(sos_front::source::Mistake);

impl Mistake {
    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file. A text is called `<definition>`, and a compiled base by its name in angle brackets.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.shown)
    }
}
