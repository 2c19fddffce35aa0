//! What a `laws` item declares.

use super::{Constructor, Expr, Judgment, Premise, Role, Semantics, Sort};

/// When two phrases count as the same, and the equations that are claimed to hold then.
#[derive(Debug)]
pub struct Laws {
    /// The semantics that the laws answer to.
    pub semantics: &'static Semantics,
    /// What is seen of a program under it.
    pub observation: Observation,
    /// Constructors of values whose insides are not seen, besides those that bind a name.
    pub hidden: &'static [&'static Constructor],
    /// The fields in which the laws are declared not to hold, each as a constructor and an index.
    pub exceptions: &'static [(&'static Constructor, usize)],
    /// The equations.
    pub equations: &'static [Law],
    /// The phrases that play a role in an adopted part.
    #[doc(hidden)]
    pub players: &'static [Player],
}

impl Laws {
    /// Whether the insides of a value with this constructor are not seen: it binds a name, or is [`hidden`](Self::hidden).
    pub fn hides(&self, constructor: &'static Constructor) -> bool {
        self.hidden.contains(&constructor)
            || constructor.fields.iter().any(|field| matches!(field.role, Role::Binds(_)))
    }
}

/// What is seen of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Observation {
    /// The set of its outcomes, from each store. Being stuck and running for ever both give none.
    Results,
    /// Its outcomes and its sequences of visible labels, those of endless runs too.
    Traces,
    /// Its transitions, up to strong bisimilarity.
    Bisimilarity,
}

impl Observation {
    /// The word that declares it: `results`, `traces` or `bisimilarity`.
    pub fn name(self) -> &'static str {
        match self {
            Observation::Results => "results",
            Observation::Traces => "traces",
            Observation::Bisimilarity => "bisimilarity",
        }
    }
}

/// A named equation between phrases.
#[derive(Debug)]
pub struct Law {
    /// Its name.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// The sort of both sides.
    pub sort: &'static Sort,
    /// The left side: constructors, literals and metavariables.
    pub left: Expr,
    /// The right side, as written.
    pub right: Expr,
    /// The side conditions.
    pub conditions: &'static [Premise],
    /// From some metavariables to the computed parts of the right side, if the conditions hold. The typed form says which.
    #[doc(hidden)]
    pub computation: Option<&'static Judgment>,
}

/// A form of phrase, and the role it plays.
#[doc(hidden)]
#[derive(Debug)]
pub struct Player {
    /// The role.
    pub role: Operation,
    /// The outermost constructor of the form, whose pattern is in the typed form.
    pub constructor: &'static Constructor,
    /// How many operands the role has.
    pub arity: usize,
}

/// A decision procedure that a language adopts by saying which of its phrases play which role.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// Integer expressions, compared as polynomials.
    Arithmetic,
    /// Boolean expressions, compared by cases.
    Tests,
    /// Commands, compared by their effect on the store.
    Commands,
}

impl Part {
    /// The name it is adopted by.
    pub fn name(self) -> &'static str {
        match self {
            Part::Arithmetic => "arithmetic",
            Part::Tests => "tests",
            Part::Commands => "commands",
        }
    }
}

/// A role in a [`Part`]. Operands are evaluated from left to right.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// An integer literal.
    Number,
    /// The value of a name in the store. In a partial store it is stuck if the name is unset.
    Variable,
    /// `-a`.
    Negate,
    /// `a + b`.
    Add,
    /// `a - b`.
    Subtract,
    /// `a * b`.
    Multiply,
    /// The quotient, rounded toward zero. It is stuck on 0.
    Divide,
    /// The remainder of that quotient.
    Remainder,
    /// An integer read from the environment.
    Input,
    /// A boolean literal.
    Truth,
    /// The test that holds.
    True,
    /// The test that fails.
    False,
    /// `a = b`.
    Equal,
    /// `a ≠ b`.
    Unequal,
    /// `a < b`.
    Less,
    /// `a ≤ b`.
    AtMost,
    /// `a > b`.
    Greater,
    /// `a ≥ b`.
    AtLeast,
    /// Negation.
    Not,
    /// Conjunction that evaluates its right side only if needed.
    And,
    /// Disjunction that evaluates its right side only if needed.
    Or,
    /// Conjunction that evaluates both sides.
    StrictAnd,
    /// Disjunction that evaluates both sides.
    StrictOr,
    /// The command that does nothing.
    Skip,
    /// `x := a`.
    Assign,
    /// `c; d`.
    Sequence,
    /// `if b then c else d`.
    If,
    /// `while b do c`.
    While,
    /// `repeat c until b`.
    Repeat,
    /// `for x := a to b do c`. The bounds are evaluated once, and `x` is set at the start of each turn.
    For,
    /// The command that has no result.
    Abort,
    /// Leaves the nearest loop.
    Break,
    /// Either of two commands.
    Choice,
    /// A name, its first value, and the command to which it is local.
    Local,
    /// Writes an integer.
    Output,
}

impl Operation {
    /// Every role.
    pub const ALL: [Operation; 35] = {
        use Operation::*;
        [
            Number, Variable, Negate, Add, Subtract, Multiply, Divide, Remainder, Input, Truth, True, False, Equal,
            Unequal, Less, AtMost, Greater, AtLeast, Not, And, Or, StrictAnd, StrictOr, Skip, Assign, Sequence, If,
            While, Repeat, For, Abort, Break, Choice, Local, Output,
        ]
    };

    /// The part it belongs to.
    pub fn part(self) -> Part {
        use Operation::*;
        match self {
            Number | Variable | Negate | Add | Subtract | Multiply | Divide | Remainder | Input => Part::Arithmetic,
            Truth | True | False | Equal | Unequal | Less | AtMost | Greater | AtLeast => Part::Tests,
            Not | And | Or | StrictAnd | StrictOr => Part::Tests,
            Skip | Assign | Sequence | If | While | Repeat | For => Part::Commands,
            Abort | Break | Choice | Local | Output => Part::Commands,
        }
    }
}
