//! Laws as pairs of patterns over numbered variables.

use super::Ty;

pub struct Equation {
    /// Those of the left side come first.
    pub variables: Vec<Variable>,
    /// How many of the variables the left side binds.
    pub given: usize,
    pub left: Pattern,
    pub right: Pattern,
    /// The variables that the law's side conditions and computed parts take.
    pub inputs: Vec<usize>,
    /// The variables that stand for the computed parts.
    pub outputs: Vec<usize>,
}

pub struct Variable {
    /// `_` for a wildcard.
    pub name: String,
    pub ty: Ty,
}

/// A term with variables. It holds no derived form.
#[derive(Clone)]
pub enum Pattern {
    Variable(usize),
    Int(String),
    Bool(bool),
    Node {
        sort: usize,
        variant: usize,
        fields: Vec<Pattern>,
    },
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    /// No part, or one.
    Option(Vec<Pattern>),
    /// A phrase, then each replacement with the name it replaces.
    Substitution(Vec<Pattern>),
}
