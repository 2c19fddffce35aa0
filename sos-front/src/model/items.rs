//! The items that rest on judgments or on the grammar: semantics, properties, laws, definitions and dialects.

use super::{Field, Notation};
use crate::ast::{self, Expr};
use proc_macro2::Ident;

pub struct Semantics {
    pub name: Ident,
    pub doc: String,
    pub parameters: Vec<Field>,
    pub judgment: usize,
    pub load: usize,
    pub step: Option<usize>,
    pub finish: usize,
    pub test: Option<usize>,
    pub canonical: Option<usize>,
    pub final_when_irreducible: bool,
}

pub struct Property {
    pub name: Ident,
    pub doc: String,
    pub inputs: Vec<Field>,
    pub closed: bool,
    pub refuted: bool,
    pub without: Vec<(usize, usize)>,
    pub hypotheses: Option<usize>,
    pub claim: Claim,
}

/// As in the runtime's description, with indices of judgments and semantics.
pub enum Claim {
    Rule { violation: usize, attempt: usize },
    Functional(usize),
    Deterministic(usize),
    Agree(Vec<usize>, Option<usize>),
    Confluent(usize),
    Progress(usize, Vec<String>),
    Preservation(usize),
}

#[derive(Clone)]
pub struct Definitions {
    pub name: Ident,
    pub sort: usize,
    pub kind: u8,
    pub predefined: Vec<syn::LitStr>,
}

#[derive(Default)]
pub struct Lexicon {
    pub line_comments: Vec<String>,
    pub block_comments: Vec<(String, String)>,
    pub spellings: Vec<(String, String)>,
    pub trailing: Vec<(String, Vec<String>)>,
    pub digit_names: Vec<u8>,
    pub abbreviations: Option<usize>,
}

pub struct Dialect {
    pub name: Ident,
    pub notations: Vec<((usize, usize), Vec<Notation>)>,
    pub lexicon: Lexicon,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Observation {
    Results,
    Traces,
    Bisimilarity,
}

pub struct Laws {
    pub semantics: usize,
    pub observation: Observation,
    pub hidden: Vec<(usize, usize)>,
    /// The sort, constructor and field of each place where the laws do not hold.
    pub exceptions: Vec<[usize; 3]>,
    pub equations: Vec<Law>,
    pub players: Vec<Player>,
}

pub struct Law {
    pub written: ast::Law,
    pub sort: usize,
    /// The right side, with a metavariable for each computed part.
    pub template: Expr,
    /// From the metavariables that its inputs name to those in `computed`, if the conditions hold.
    pub computation: Option<usize>,
    pub computed: Vec<Ident>,
}

/// A form of phrase that plays a role in an adopted part.
pub struct Player {
    /// The name of a variant of the description's `Operation`.
    pub role: String,
    pub sort: usize,
    /// The outermost constructor of the pattern.
    pub variant: usize,
    pub pattern: Expr,
    pub operands: Vec<Field>,
}

pub struct Example {
    pub name: String,
    pub doc: String,
    pub text: String,
}
