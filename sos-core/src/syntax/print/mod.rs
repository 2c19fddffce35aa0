//! From terms, statements and rules to tokens and text.

mod layout;
mod output;
mod rules;
mod terms;

use crate::description::{Class, Constructor, Expr, Premise, Rule, Type};
use crate::{Data, Program, Statement, Value, View};
use layout::{Layout, Style};
use std::fmt;

/// A piece of printed text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token<'a> {
    /// What it is.
    pub kind: TokenKind,
    /// Its text. The texts of all the tokens, joined, are what `Display` writes.
    pub text: &'a str,
}

/// The kinds of [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenKind {
    /// A word of a notation, or the name of a function or subset.
    Keyword,
    /// An operator, a bracket or punctuation.
    Symbol,
    /// A name in a term.
    Name,
    /// An integer, with its sign.
    Number,
    /// A string with its quotes, a value of a Rust type, or Rust code.
    Text,
    /// A variable of a rule, `$name`, an unknown such as `'a`, or the `?` of a position that is not known.
    Metavariable,
    /// One space.
    Blank,
    /// The [marked](Printer::marking) subterm starts. It has no text.
    MarkStart,
    /// The marked subterm ends. It has no text.
    MarkEnd,
}

/// Something to print in a language's notation, as text by `Display` or [token by token](Self::tokens).
///
/// ```
/// # use sos_core as sos;
/// use sos::syntax::{Printer, TokenKind};
/// use sos::{Int, List};
///
/// let list = List::<Int>::from([1, 2, 3]);
/// let mut html = String::new();
/// Printer::data(&list).marking(&[1]).tokens(|token| {
///     html += match token.kind {
///         TokenKind::MarkStart => "<b>",
///         TokenKind::MarkEnd => "</b>",
///         _ => token.text,
///     };
///     Ok::<(), std::fmt::Error>(())
/// })?;
/// assert_eq!(html, "[1, <b>2</b>, 3]");
/// # Ok::<(), std::fmt::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Printer<'a> {
    subject: Subject<'a>,
    path: Option<&'a [usize]>,
    values: &'a [(&'a str, Value)],
    style: Style,
}

#[derive(Clone, Copy)]
enum Subject<'a> {
    Data(&'a dyn Data),
    Statement(&'a Statement),
    Expr(&'a Expr),
    Premise(&'a Premise),
    Conclusion(&'a Rule),
    Production(&'static Constructor),
    /// A pattern, a class, and whether the pattern is inside it.
    Membership(&'a Expr, Class, bool),
}

impl<'a> Printer<'a> {
    fn new(subject: Subject<'a>) -> Self {
        Printer { subject, path: None, values: &[], style: Style::Usual }
    }

    /// A term, or any other value.
    pub fn data(data: &'a dyn Data) -> Self {
        Printer::new(Subject::Data(data))
    }

    /// A judgment's notation with its positions filled in, and `?` for those that are not known.
    pub fn statement(statement: &'a Statement) -> Self {
        Printer::new(Subject::Statement(statement))
    }

    /// A pattern or expression of a rule. `v: Value` prints as `v`: see [`side_conditions`](Self::side_conditions).
    pub fn expr(expr: &'a Expr) -> Self {
        Printer::new(Subject::Expr(expr))
    }

    /// A premise of a rule.
    pub fn premise(premise: &'a Premise) -> Self {
        Printer::new(Subject::Premise(premise))
    }

    /// The conclusion of a rule, or an equation of a function.
    pub fn conclusion(rule: &'a Rule) -> Self {
        Printer::new(Subject::Conclusion(rule))
    }

    /// A constructor as an alternative of a grammar, with the names of its fields: `while b do c`.
    pub fn production(constructor: &'static Constructor) -> Self {
        Printer::new(Subject::Production(constructor))
    }

    /// What the patterns of a rule ask besides their form, each once: `v ∈ Value`, `e ∉ Value`.
    pub fn side_conditions(rule: &'a Rule) -> Vec<Self> {
        let mut seen = super::HashSet::default();
        let conditions = rules::memberships(rule).into_iter().map(Printer::new);
        conditions.filter(|condition| seen.insert(condition.to_string())).collect()
    }

    /// Signals the start and end of one subterm. The path holds indices into [`View::into_parts`]; in a statement,
    /// its first index is the position.
    pub fn marking(self, path: &'a [usize]) -> Self {
        Printer { path: Some(path), ..self }
    }

    /// Prints these values in place of the metavariables of a rule.
    pub fn with_values(self, values: &'a [(&'a str, Value)]) -> Self {
        Printer { values, ..self }
    }

    /// Brackets every operand that has operands.
    pub(super) fn fully_bracketed(self) -> Self {
        Printer { style: Style::Bracketed, ..self }
    }

    /// Writes every constructor as `Name(a, b)`.
    pub(super) fn spelled_out(self) -> Self {
        Printer { style: Style::SpelledOut, ..self }
    }

    /// Gives each token in turn to `receive`, and stops at its first error.
    pub fn tokens<E>(&self, mut receive: impl FnMut(Token<'_>) -> Result<(), E>) -> Result<(), E> {
        let mut failure = None;
        let mut keep_failure = |token: Token<'_>| {
            receive(token).map_err(|error| {
                failure = Some(error);
                fmt::Error
            })
        };
        let _stopped = Layout::new(self, &mut keep_failure).run(self.subject);
        failure.map_or(Ok(()), Err)
    }

    /// The text, cut off with `...` after so many characters. The rest of a huge term is never visited.
    pub fn clipped(&self, characters: usize) -> String {
        let (mut text, mut room) = (String::new(), characters);
        let outcome = self.tokens(|token| {
            text.extend(token.text.chars().take(room));
            room = room.checked_sub(token.text.chars().count()).ok_or(())?;
            Ok::<(), ()>(())
        });
        if outcome.is_ok() { text } else { text + "..." }
    }
}

impl fmt::Display for Printer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (f.width(), f.precision()) {
            (None, None) => self.tokens(|token| f.write_str(token.text)),
            (_, precision) => f.pad(&self.clipped(precision.unwrap_or(usize::MAX))),
        }
    }
}

impl fmt::Debug for Printer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

macro_rules! display_by_printer {
    ($($type:ty => $printer:ident,)*) => {$(
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&Printer::$printer(self), f)
            }
        }
    )*};
}
display_by_printer! {
    dyn Data => data,
    Statement => statement,
    Expr => expr,
    Premise => premise,
}

/// Each definition on a line of its own, in the order of their names, and then the phrase.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(View::Map(definitions)) = self.definitions.as_ref().map(Value::view) {
            definitions.iter().try_for_each(|(_, definition)| writeln!(f, "{definition}"))?;
        }
        fmt::Display::fmt(&self.phrase, f)
    }
}

impl Premise {
    /// Whether a textbook would put it beside the bar rather than above: it holds no judgment.
    #[doc(hidden)]
    pub fn is_side_condition(&self) -> bool {
        match self {
            Premise::Holds(..) | Premise::Reaches(..) => false,
            Premise::Not(premises) | Premise::Each(_, _, premises) => premises.iter().all(Premise::is_side_condition),
            _ => true,
        }
    }

    pub(crate) fn has_no_derivation(&self) -> bool {
        matches!(self, Premise::Not(_)) || self.is_side_condition()
    }
}

impl Rule {
    /// Whether it asks for anything that has no derivation.
    pub(crate) fn has_conditions(&self) -> bool {
        self.premises.iter().any(Premise::has_no_derivation) || !rules::memberships(self).is_empty()
    }
}

/// As it is written in `language!`. A type does not know its language, so every kind of name shows as `Name`.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Int => f.write_str("Int"),
            Type::Bool => f.write_str("bool"),
            Type::Text => f.write_str("String"),
            Type::Name(_) => f.write_str("Name"),
            Type::Sort(sort) => f.write_str(sort.name),
            Type::Rust(name) => f.write_str(name),
            Type::List(element) => write!(f, "List<{element}>"),
            Type::Set(element) => write!(f, "Set<{element}>"),
            Type::Bag(element) => write!(f, "Bag<{element}>"),
            Type::Option(inner) => write!(f, "Option<{inner}>"),
            Type::Map(key, value) => write!(f, "Map<{key}, {value}>"),
            Type::Total(key, value) => write!(f, "Total<{key}, {value}>"),
            Type::Tuple(parts) => write!(f, "({})", parts.iter().map(Type::to_string).collect::<Vec<_>>().join(", ")),
        }
    }
}
