//! The printer's loop. What is still to be printed waits on a stack of its own, so depth costs no call stack.

use super::output::{Output, Receiver};
use super::{Printer, Subject, TokenKind};
use crate::Data;
use crate::description::{Expr, Language, Piece};
use crate::syntax::place::Place;
use crate::syntax::shape::Part;
use crate::syntax::shapes::Shapes;
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Usual,
    Bracketed,
    SpelledOut,
}

/// The values of metavariables.
pub(super) type Scope<'a> = Option<Rc<Vec<(&'a str, Phrase<'a>)>>>;

#[derive(Clone)]
pub(super) enum Phrase<'a> {
    /// A value and, if the marked subterm is in it, how much of the path leads to it.
    Data(&'a dyn Data, Option<u32>),
    Expr(&'a Expr, Scope<'a>),
    /// The name of a field, or `?`.
    Placeholder(&'a str),
}

impl<'a> Phrase<'a> {
    /// The value, if this is a metavariable that has one.
    pub fn resolved(self) -> Phrase<'a> {
        match &self {
            Phrase::Expr(Expr::Var(name), Some(scope)) => scope
                .iter()
                .find(|(known, _)| known == name)
                .map_or(Phrase::Placeholder(name), |(_, value)| value.clone()),
            Phrase::Expr(Expr::Within(inner, _) | Expr::Outside(inner, _), scope)
                if !matches!(inner, Expr::Wildcard) =>
            {
                Phrase::Expr(inner, scope.clone()).resolved()
            }
            _ => self,
        }
    }
}

pub(super) enum Task<'a> {
    Token(TokenKind, &'a str),
    /// Tokens of the printer's own, with a space wherever there is a blank.
    Spaced(&'a str),
    /// Tokens and blanks of a shape.
    Parts(&'static [Part]),
    /// Tokens and blanks of a notation.
    Pieces(&'static [Piece]),
    Phrase(Phrase<'a>, Place),
    StartMark,
    EndMark,
}

pub(super) struct Layout<'a, 'o> {
    pub output: Output<'o>,
    pub style: Style,
    pub path: Option<&'a [usize]>,
    pub scope: Scope<'a>,
    /// The next task is the last. A task adds those it consists of in reading order, and they are then reversed.
    tasks: Vec<Task<'a>>,
}

impl<'a, 'o> Layout<'a, 'o> {
    pub fn new(printer: &Printer<'a>, receive: Receiver<'o>) -> Self {
        let values = printer.values.iter().map(|(name, value)| (*name, Phrase::Data(value, None)));
        let scope = (!printer.values.is_empty()).then(|| Rc::new(values.collect()));
        Layout { output: Output::new(receive), style: printer.style, path: printer.path, scope, tasks: Vec::new() }
    }

    pub fn run(mut self, subject: Subject<'a>) -> fmt::Result {
        self.subject(subject);
        self.tasks.reverse();
        while let Some(task) = self.tasks.pop() {
            let height = self.tasks.len();
            self.perform(task)?;
            self.tasks[height..].reverse();
        }
        Ok(())
    }

    fn perform(&mut self, task: Task<'a>) -> fmt::Result {
        match task {
            Task::Token(kind, text) => self.output.token(kind, text)?,
            Task::Spaced(text) => {
                for (index, token) in text.split(' ').enumerate() {
                    if index > 0 {
                        self.output.blank();
                    }
                    self.output.fixed(token)?;
                }
            }
            Task::Parts(parts) => {
                for part in parts {
                    if let Part::Token(token) = part { self.output.fixed(token)? } else { self.output.blank() }
                }
            }
            Task::Pieces(pieces) => {
                for piece in pieces {
                    if let Piece::Token(token) = piece { self.output.fixed(token)? } else { self.output.blank() }
                }
            }
            Task::Phrase(phrase, place) => match phrase.resolved() {
                Phrase::Data(data, depth) => self.data(data, depth, place)?,
                Phrase::Expr(expr, scope) => self.expr(expr, &scope, place)?,
                Phrase::Placeholder(name) => self.output.token(TokenKind::Metavariable, name)?,
            },
            Task::StartMark => self.output.start_mark(),
            Task::EndMark => self.output.end_mark()?,
        }
        Ok(())
    }

    pub fn push(&mut self, task: Task<'a>) {
        self.tasks.push(task);
    }

    pub fn text(&mut self, text: &'a str) {
        self.push(Task::Spaced(text));
    }

    pub fn phrase(&mut self, phrase: Phrase<'a>) {
        self.push(Task::Phrase(phrase, Place::default()));
    }

    /// Adds items between two brackets, with commas.
    pub fn listed<T>(
        &mut self,
        (open, close): (&'a str, &'a str),
        items: impl IntoIterator<Item = T>,
        mut add: impl FnMut(&mut Self, T),
    ) {
        self.text(open);
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.text(", ");
            }
            add(self, item);
        }
        self.text(close);
    }

    /// Prints in this language from here on.
    pub fn enter(&mut self, language: &'static Language) -> &'static Shapes {
        let known = self.output.shapes.filter(|shapes| shapes.language == language);
        self.output.shapes.insert(known.unwrap_or_else(|| Shapes::of(language, None)))
    }

    /// Part `index` of a value.
    pub fn part(&self, part: &'a dyn Data, index: usize, depth: Option<u32>) -> Phrase<'a> {
        let leads_there = |depth: &u32| self.path.and_then(|path| path.get(*depth as usize)) == Some(&index);
        Phrase::Data(part, depth.filter(leads_there).map(|depth| depth + 1))
    }

    pub fn is_marked(&self, depth: Option<u32>) -> bool {
        depth.is_some_and(|depth| self.path.is_some_and(|path| path.len() == depth as usize))
    }
}
