//! Judgments, whose rules are still as they were written.

use super::{Field, Notation, Role};
use crate::ast::Rule;
use crate::typed::{Origin, Ty};
use proc_macro2::Ident;

/// What is special about a generated judgment.
#[derive(Clone, Copy, PartialEq)]
pub enum Duty {
    Plain,
    /// It is what a negative premise denies, so it may not hold by solving its caller's unknowns.
    Denial,
    /// It expands a derived form, in which a name that is no field is fresh.
    Expansion,
    /// It takes a context apart or fills it, and so leaves binders as they are.
    Context,
}

#[derive(Clone)]
pub struct Judgment {
    pub name: Ident,
    pub doc: String,
    pub origin: Origin,
    /// The first rule that applies gives the only result, and nothing is recorded.
    pub is_function: bool,
    /// Whether its goals stay out of derivations and explanations.
    pub is_unrecorded: bool,
    pub is_tabled: bool,
    pub duty: Duty,
    pub inputs: Vec<Field>,
    pub label: Option<Ty>,
    pub outputs: Vec<Ty>,
    pub notation: Notation,
    pub rules: Vec<Rule>,
    /// For another direction of a judgment: that judgment, and the position in it of each input and output.
    pub direction_of: Option<(usize, Vec<usize>)>,
    /// The name that messages use for a generated judgment.
    pub owner: Ident,
    pub layer: usize,
}

impl Judgment {
    pub fn output(&self) -> Ty {
        Ty::bundle(self.outputs.clone())
    }

    /// The `#[threaded]` inputs, each with its position. They are also the last outputs.
    pub fn threaded(&self) -> impl Iterator<Item = (usize, &Field)> {
        self.inputs.iter().enumerate().filter(|(_, input)| input.role == Role::Threaded)
    }

    /// How many outputs its header names.
    pub fn written_outputs(&self) -> usize {
        self.outputs.len().saturating_sub(self.threaded().count())
    }

    /// The types of the inputs, the label and the outputs.
    pub fn positions(&self) -> impl Iterator<Item = &Ty> {
        self.inputs.iter().map(|input| &input.ty).chain(&self.label).chain(&self.outputs)
    }
}
