//! Judgments, rules and the expressions in them.

use super::{Code, Constructor, Field, Language, Notation, Subset, Type};

/// A relation defined by rules, or a function defined by equations.
///
/// Its *positions* are its inputs, then its label if it has one, then its outputs.
pub struct Judgment {
    /// Its name.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// The language it belongs to.
    pub language: &'static Language,
    /// Where it comes from.
    pub origin: Origin,
    /// The inputs.
    pub inputs: &'static [Field],
    /// The type of the label.
    pub label: Option<Type>,
    /// The outputs: the components of a tuple, one type, or none.
    pub outputs: &'static [Type],
    /// How a statement is written, with fields that count positions.
    pub notation: Notation,
    /// The rules or equations.
    pub rules: &'static [&'static Rule],
    /// Whether the macro could tell from the rules that a goal has at most one result.
    pub deterministic: bool,
    #[doc(hidden)]
    pub code: Code,
}

/// Where a judgment comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A `judgment` item.
    Rules,
    /// A `fn` item.
    Equations,
    /// The macro made it. It does not show in derivations.
    Generated,
}

/// An inference rule, or one equation of a function.
pub struct Rule {
    /// Its name, which no other rule of the judgment has.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// The judgment it concludes.
    pub judgment: &'static Judgment,
    /// The premises, in the order written.
    pub premises: &'static [Premise],
    /// The positions of the conclusion.
    pub conclusion: &'static [Expr],
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// What stands above the bar.
#[derive(Debug)]
#[non_exhaustive]
pub enum Premise {
    /// A judgment holds at these positions.
    Holds(&'static Judgment, &'static [Expr]),
    /// Any number of steps lead from the inputs to the outputs: `step*(..) => ..`.
    Reaches(&'static Judgment, &'static [Expr]),
    /// These premises cannot hold together.
    Not(&'static [Premise]),
    /// A side condition.
    If(Expr),
    /// A pattern matches a value.
    Let(Expr, Expr),
    /// A pattern matches some element of a collection.
    Member(Expr, Expr),
    /// For a pattern matched with every element of a list, or of a tuple of lists in step, the premises hold.
    /// With the empty tuple for both, it is `premise...`.
    Each(Expr, Expr, &'static [Premise]),
    /// The metavariable is a name that occurs nowhere so far.
    Fresh(&'static str),
    /// The metavariable is an integer left to the environment.
    Any(&'static str),
    /// The metavariable is a name left to the environment.
    AnyName(&'static str),
}

/// A pattern or an expression in a rule.
#[derive(Debug)]
#[non_exhaustive]
pub enum Expr {
    /// A metavariable.
    Var(&'static str),
    /// `_`.
    Wildcard,
    /// An integer, in decimal.
    Int(&'static str),
    /// `true` or `false`.
    Bool(bool),
    /// A string, or a name given by its text.
    Text(&'static str),
    /// A constructor with its fields.
    Node(&'static Constructor, &'static [Expr]),
    /// A pattern that matches only inside a class of phrases: `v: Value`.
    Within(&'static Expr, Class),
    /// A pattern that matches only outside a class of phrases: `e: !Value`.
    Outside(&'static Expr, Class),
    /// A tuple.
    Tuple(&'static [Expr]),
    /// A list.
    List(&'static [Expr]),
    /// Inside a list, any number of elements: `..xs`.
    Splice(&'static Expr),
    /// `Some(e)` or `None`.
    Option(Option<&'static Expr>),
    /// A set or a bag; or a map with a splice.
    Set(&'static [Expr]),
    /// A map.
    Map(&'static [(Expr, Expr)]),
    /// `s[x]`.
    Lookup(&'static Expr, &'static Expr),
    /// `s[x -> n]`.
    Update(&'static Expr, &'static [(Expr, Expr)]),
    /// `e[v / x]`, as pairs of a replacement and a name.
    Substitute(&'static Expr, &'static [(Expr, Expr)]),
    /// `E[e]`.
    Plug(&'static Expr, &'static Expr),
    /// A function defined by equations, applied.
    Apply(&'static Judgment, &'static [Expr]),
    /// A built-in or Rust function, applied.
    Call(&'static str, &'static [Expr]),
    /// A method, with its receiver and arguments.
    Method(&'static Expr, &'static str, &'static [Expr]),
    /// `-e` or `!e`; or, in a splice, `e...`.
    Unary(&'static str, &'static Expr),
    /// An operator as Rust spells it, or `in`, `..` or `..=`; `|` between patterns, and `->` in braces.
    Binary(&'static Expr, &'static str, &'static Expr),
    /// `if c { a } else { b }`.
    If(&'static [Expr; 3]),
    /// `[e for p in xs if c]`: the element, the pattern, the collection and the condition.
    Comprehension(&'static [Expr; 3], Option<&'static Expr>),
    /// Any other Rust, as text.
    Rust(&'static str),
}

/// A class of phrases that a pattern can ask for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Class {
    /// The members of a subset.
    Subset(&'static Subset),
    /// The phrases with this outermost constructor.
    Constructor(&'static Constructor),
}
