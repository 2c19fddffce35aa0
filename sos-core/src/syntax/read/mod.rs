//! From text to terms.

mod automaton;
mod build;
mod contexts;
mod expected;
mod forest;
mod grammar;
mod lexer;
mod names;
mod parser;
mod stacks;

use super::shapes::Shapes;
use super::{Cache, SyntaxError, SyntaxErrorKind};
use crate::description::{Language, Type};
use crate::{Program, Sorted, Term, Value};
use automaton::Automaton;
use forest::Forest;
use grammar::{Goal, Grammar};
use lexer::Lexer;
use parser::Parser;
use std::sync::{Mutex, PoisonError};

/// Reads programs and phrases of a language.
///
/// ```
/// # use sos_core as sos;
/// use sos::description::{Language, Type};
/// use sos::syntax::{Reader, SyntaxError};
///
/// fn read_law(language: &'static Language, sort: Type) -> Result<sos::Value, SyntaxError> {
///     Reader::new(language).metavariables(true).phrase(sort, "while $b do $c")
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Reader {
    language: &'static Language,
    metavariables: bool,
    definitions: names::Definitions,
}

impl Reader {
    /// A reader with no definitions, which takes no metavariables.
    pub fn new(language: &'static Language) -> Reader {
        Reader { language, metavariables: false, definitions: names::Definitions::new() }
    }

    /// Whether `$name` may stand for any phrase, name or integer. It is read as [`Value::meta`].
    #[must_use]
    pub fn metavariables(self, allowed: bool) -> Reader {
        Reader { metavariables: allowed, ..self }
    }

    /// Reads definitions, which every program read afterwards shares. An error is placed in this text.
    pub fn definitions(mut self, text: &str) -> Result<Reader, SyntaxError> {
        let Some(definitions) = &self.language.definitions else {
            let message = format!("the language {} has no definitions", self.language.name);
            return Err(SyntaxError::new(SyntaxErrorKind::Unexpected, text, 0, message));
        };
        (self.definitions, _) = self.read_checked(Goal::Defining(Type::Sort(definitions.sort), None), text)?;
        Ok(self)
    }

    /// Reads a program: its definitions, if the language has any, and then its phrase.
    pub fn program(&self, text: &str) -> Result<Program, SyntaxError> {
        let Some(ty) = self.language.program else {
            let message = format!("the language {} has no programs, since it has no semantics", self.language.name);
            return Err(SyntaxError::new(SyntaxErrorKind::Unexpected, text, 0, message));
        };
        let sort = self.language.definitions.as_ref().map(|definitions| Type::Sort(definitions.sort));
        let goal = sort.map_or(Goal::Phrase(ty), |sort| Goal::Defining(sort, Some(ty)));
        let (definitions, phrase) = self.read_checked(goal, text)?;
        let entries = definitions.into_iter().map(|(name, definition)| (Value::new(name), definition));
        Ok(Program { phrase: phrase.expect("the goal has a phrase"), definitions: sort.map(|_| Value::map(entries)) })
    }

    /// Reads one phrase of any type. Its names may be free or undefined.
    pub fn phrase(&self, ty: Type, text: &str) -> Result<Value, SyntaxError> {
        let (forest, root) = self.parse(Goal::Phrase(ty), text)?;
        Ok(build::values(&forest, root)?.swap_remove(0))
    }

    /// All the definitions known after reading the text, and its phrase if the goal has one.
    fn read_checked(&self, goal: Goal, text: &str) -> Result<(names::Definitions, Option<Value>), SyntaxError> {
        let (forest, root) = self.parse(goal, text)?;
        let (mut values, trees) = (build::values(&forest, root)?, forest.valued(root));
        let has_phrase = !matches!(goal, Goal::Defining(_, None));
        let mut known = self.definitions.clone();
        names::define(&mut known, &forest, values.iter().zip(&trees).take(values.len() - usize::from(has_phrase)))?;
        for (value, &tree) in values.iter().zip(&trees) {
            names::check(self.language, &known, &forest, value, tree)?;
        }
        Ok((known, values.pop().filter(|_| has_phrase)))
    }

    /// Tries the usual notation, then each dialect. If none reads, the error is the one that got furthest.
    fn parse<'a>(&self, goal: Goal, text: &'a str) -> Result<(Forest<'a>, u32), SyntaxError> {
        if u32::try_from(text.len()).is_err() {
            return Err(SyntaxError::new(SyntaxErrorKind::Limit, "", 0, "the text exceeds the limit of 4 GiB"));
        }
        let attempt = |dialect| Tables::of(self.language, dialect, goal, self.metavariables).parse(text);
        (0..self.language.dialects.len())
            .fold(attempt(None), |outcome, dialect| or_else(outcome, || attempt(Some(dialect))))
    }
}

/// The first success or, of two errors, the further.
fn or_else<T>(
    first: Result<T, SyntaxError>,
    second: impl FnOnce() -> Result<T, SyntaxError>,
) -> Result<T, SyntaxError> {
    match first {
        Err(error) if error.kind() != SyntaxErrorKind::Limit => {
            second().map_err(|other| if other.offset() > error.offset() { other } else { error })
        }
        settled => settled,
    }
}

/// What it takes to read one goal in one dialect.
struct Tables {
    shapes: &'static Shapes,
    grammar: Grammar,
    lexer: Lexer,
    /// An automaton grows while it is used, so each thread takes one out and puts it back.
    automata: Mutex<Vec<Automaton>>,
}

impl Tables {
    fn of(language: &'static Language, dialect: Option<usize>, goal: Goal, metavariables: bool) -> &'static Tables {
        static CACHE: Cache<(&'static Language, Option<usize>, Goal, bool), Tables> = Cache::new();
        CACHE.get((language, dialect, goal, metavariables), || {
            let shapes = Shapes::of(language, dialect);
            let grammar = Grammar::new(shapes, goal, metavariables);
            Tables { shapes, lexer: Lexer::new(shapes, &grammar), grammar, automata: Mutex::default() }
        })
    }

    fn parse<'a>(&'static self, text: &'a str) -> Result<(Forest<'a>, u32), SyntaxError> {
        let pool = || self.automata.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = pool().pop();
        let mut automaton = spare.unwrap_or_else(|| Automaton::new(&self.grammar));
        let mut parser = Parser::new(self, &mut automaton, text);
        let mut outcome = parser.run(true);
        // A token that is usually ignored before a closer may be one that some notation needs there.
        if parser.ignored_trailing {
            drop(parser);
            outcome = or_else(outcome, || Parser::new(self, &mut automaton, text).run(false));
        }
        if automaton.states.len() < parser::MOST_STATES / 4 {
            pool().push(automaton);
        }
        outcome
    }
}

impl Language {
    /// Reads a program. [`Reader`] has more ways to read.
    pub fn parse(&'static self, text: &str) -> Result<Program, SyntaxError> {
        Reader::new(self).program(text)
    }
}

/// What `FromStr` does for a sort.
pub fn parse_sort<S: Sorted>(text: &str) -> Result<S, SyntaxError> {
    let sort = S::description();
    let unbuilt = || SyntaxError::new(SyntaxErrorKind::Unexpected, text, 0, format!("this is no {}", sort.name));
    Reader::new(sort.language).phrase(Type::Sort(sort), text)?.get().ok_or_else(unbuilt)
}

impl<S: Sorted> std::str::FromStr for Term<S> {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        parse_sort(text).map(Term::new)
    }
}
