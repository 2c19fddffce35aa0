//! Properties as they were written.

use super::{Expr, Parameter, Premise};
use proc_macro2::Ident;
use syn::LitStr;

#[derive(Clone)]
pub struct Property {
    pub inputs: Option<Vec<Parameter>>,
    pub hypotheses: Vec<Premise>,
    pub claim: Claim,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a definition has few items")]
pub enum Claim {
    /// One of these lists of premises holds.
    Alternatives(Vec<Vec<Premise>>),
    Theorem(Theorem),
}

/// A ready-made form, such as `agree(big, small)`.
#[derive(Clone)]
pub struct Theorem {
    pub form: Ident,
    pub subjects: Vec<Ident>,
    pub on: Option<Expr>,
    pub unless: Vec<LitStr>,
}
