//! From text to terms.

mod abbreviations;
mod automaton;
mod build;
mod contexts;
mod expected;
mod forest;
mod grammar;
mod lexer;
mod lines;
mod names;
mod parser;
mod stacks;
mod warnings;

pub use warnings::Warning;

use super::shapes::Shapes;
use super::{Cache, SyntaxError, SyntaxErrorKind};
use crate::description::{Language, Sort, Type};
use crate::{AnyName, Program, Sorted, Term, Value};
use abbreviations::Abbreviation;
use automaton::Automaton;
use forest::Forest;
use grammar::{Goal, Grammar};
use lexer::Lexer;
use lines::{LineEnds, Lines};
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
    abbreviations: Vec<Abbreviation>,
}

/// A program, with what else its text tells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The program. Its abbreviations have been replaced.
    pub program: Program,
    /// The name of each abbreviation, with the phrase that it stands for.
    pub abbreviations: Vec<(AnyName, Value)>,
    /// What reads, but may not mean what its writer meant.
    pub warnings: Vec<Warning>,
}

/// The definitions or abbreviations of a text, and then its phrase if it has one, each with its tree.
struct Parsed<'a> {
    forest: Forest<'a>,
    parts: Vec<(Value, u32)>,
}

impl Reader {
    /// A reader with no definitions, which takes no metavariables.
    pub fn new(language: &'static Language) -> Reader {
        Reader { language, metavariables: false, definitions: names::Definitions::new(), abbreviations: Vec::new() }
    }

    /// Whether `$name` may stand for any phrase, name or integer. It is read as [`Value::meta`].
    #[must_use]
    pub fn metavariables(self, allowed: bool) -> Reader {
        Reader { metavariables: allowed, ..self }
    }

    /// Reads definitions or abbreviations, which every program read afterwards shares. An error is placed in this text.
    pub fn definitions(mut self, text: &str) -> Result<Reader, SyntaxError> {
        let goal = |dialect| Some(Goal::Defining(Type::Sort(self.language.preamble(dialect)?), None));
        let Some(parsed) = self.parse(goal, text)? else {
            let message = format!("the language {} has no definitions", self.language.name);
            return Err(SyntaxError::new(SyntaxErrorKind::Unexpected, text, 0, message));
        };
        self.define(&parsed, parsed.parts.len())?;
        Ok(self)
    }

    /// Reads a program: its definitions, if the language has any, and then its phrase.
    pub fn program(&self, text: &str) -> Result<Program, SyntaxError> {
        self.clone().define_program(&self.parse_program(text)?)
    }

    /// Reads a program, and looks for likely slips in it.
    ///
    /// ```
    /// # use sos_core as sos;
    /// sos::language! {
    ///     mod terms;
    ///
    ///     sort Expr { Var(x: Name) = "{x}", Fun(#[binds(e)] x: Name, e: Expr) = "fun {x}. {e}" }
    ///     fn same(e: Expr) -> Expr { same(e) = e; }
    ///     semantics big(e: Expr) { run same(e); final e => { value: e }; }
    /// }
    ///
    /// # fn main() -> Result<(), sos::syntax::SyntaxError> {
    /// let reading = sos::syntax::Reader::new(&terms::LANGUAGE).read("fun f. fun x. fx")?;
    /// assert!(reading.warnings[0].to_string().starts_with("1:15: `fx` is one name, and is free"));
    /// # Ok(())
    /// # }
    /// ```
    pub fn read(&self, text: &str) -> Result<Reading, SyntaxError> {
        let (mut reader, parsed) = (self.clone(), self.parse_program(text)?);
        let program = reader.define_program(&parsed)?;
        let shared = self.definitions.values().chain(self.abbreviations.iter().map(|it| &it.written));
        let warnings = warnings::find(self.language, &parsed, shared.collect(), &reader.abbreviations);
        let abbreviations = reader.abbreviations.into_iter().map(|it| (it.name, it.meaning)).collect();
        Ok(Reading { program, abbreviations, warnings })
    }

    /// Reads one phrase of any type. Its names may be free or undefined.
    pub fn phrase(&self, ty: Type, text: &str) -> Result<Value, SyntaxError> {
        let mut parsed = self.parse(|_| Some(Goal::Phrase(ty)), text)?.expect("there is a goal");
        Ok(parsed.parts.swap_remove(0).0)
    }

    /// Reads an input of a judgment. It is a phrase that may use the shared definitions and abbreviations.
    #[doc(hidden)]
    pub fn input(&self, ty: Type, text: &str) -> Result<Program, SyntaxError> {
        let Parsed { forest, parts } = self.parse(|_| Some(Goal::Phrase(ty)), text)?.expect("there is a goal");
        let phrase = abbreviations::expand(&self.abbreviations, &parts[0].0, &forest, parts[0].1)?;
        Ok(Program { phrase, definitions: self.shared_definitions() })
    }

    /// The map from names to the definitions that have been read, if the language has any.
    #[doc(hidden)]
    pub fn shared_definitions(&self) -> Option<Value> {
        let entries = self.definitions.iter().map(|(name, definition)| (Value::new(*name), definition.clone()));
        self.language.definitions.as_ref().map(|_| Value::map(entries))
    }

    fn parse_program<'a>(&self, text: &'a str) -> Result<Parsed<'a>, SyntaxError> {
        let goal = |dialect| {
            let (ty, preamble) = (self.language.program?, self.language.preamble(dialect));
            Some(preamble.map_or(Goal::Phrase(ty), |sort| Goal::Defining(Type::Sort(sort), Some(ty))))
        };
        self.parse(goal, text)?.ok_or_else(|| {
            let message = format!("the language {} has no programs, since it has no semantics", self.language.name);
            SyntaxError::new(SyntaxErrorKind::Unexpected, text, 0, message)
        })
    }

    fn define_program(&mut self, parsed: &Parsed<'_>) -> Result<Program, SyntaxError> {
        let last = parsed.parts.len() - 1;
        self.define(parsed, last)?;
        let phrase =
            abbreviations::expand(&self.abbreviations, &parsed.parts[last].0, &parsed.forest, parsed.parts[last].1)?;
        Ok(Program { phrase, definitions: self.shared_definitions() })
    }

    /// Takes in the first `count` parts, and checks the names of all.
    fn define(&mut self, Parsed { forest, parts }: &Parsed<'_>, count: usize) -> Result<(), SyntaxError> {
        if self.language.definitions.is_some() {
            names::define(&mut self.definitions, forest, &parts[..count])?;
        } else {
            abbreviations::define(&mut self.abbreviations, forest, &parts[..count])?;
        }
        let is_known =
            |name| self.definitions.contains_key(&name) || self.abbreviations.iter().any(|it| it.name == name);
        parts.iter().try_for_each(|(value, tree)| names::check(self.language, &is_known, forest, value, *tree))
    }

    /// Tries the usual notation, then each dialect, where it has a `goal`. If none reads, the error is the one that
    /// got furthest.
    fn parse<'a>(
        &self,
        goal: impl Fn(Option<usize>) -> Option<Goal>,
        text: &'a str,
    ) -> Result<Option<Parsed<'a>>, SyntaxError> {
        if u32::try_from(text.len()).is_err() {
            return Err(SyntaxError::new(SyntaxErrorKind::Limit, "", 0, "the text exceeds the limit of 4 GiB"));
        }
        let dialects = [None].into_iter().chain((0..self.language.dialects.len()).map(Some));
        let mut ways = dialects.filter_map(|dialect| Some((dialect, goal(dialect)?)));
        let attempt = |(dialect, goal)| Tables::of(self.language, dialect, goal, self.metavariables).parse(text);
        let Some(first) = ways.next() else { return Ok(None) };
        let (forest, root) = ways.fold(attempt(first), |outcome, way| or_else(outcome, || attempt(way)))?;
        let parts = build::values(&forest, root)?.into_iter().zip(forest.valued(root)).collect();
        Ok(Some(Parsed { forest, parts }))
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
        let mut attempt = |lines: &mut Lines, rule| {
            let mut parser = Parser::new(self, &mut automaton, text);
            let outcome = parser.run(true, lines);
            if !parser.ignored_trailing {
                return outcome;
            }
            // A token that is usually ignored before a closer may be one that some notation needs there.
            drop(parser);
            or_else(outcome, || Parser::new(self, &mut automaton, text).run(false, &mut Lines::new(rule)))
        };
        let mut lines = Lines::new(LineEnds::Offside);
        let mut outcome = attempt(&mut lines, LineEnds::Offside);
        if lines.has_guessed {
            outcome = or_else(outcome, || attempt(&mut Lines::new(LineEnds::Needed), LineEnds::Needed));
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

    /// Whether [`Reader::definitions`] has something to read: definitions, or abbreviations in some dialect.
    #[doc(hidden)]
    pub fn has_preamble(&self) -> bool {
        self.preamble(None).is_some() || self.dialects.iter().any(|dialect| dialect.lexicon.abbreviations.is_some())
    }

    /// The sort of what may precede a program.
    fn preamble(&self, dialect: Option<usize>) -> Option<&'static Sort> {
        let of_dialect = dialect.and_then(|index| self.dialects[index].lexicon.abbreviations);
        self.definitions.as_ref().map(|definitions| definitions.sort).or(of_dialect).or(self.lexicon.abbreviations)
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
