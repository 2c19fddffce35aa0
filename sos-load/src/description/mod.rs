//! The description of a loaded language: the same data that the macro emits as statics.

mod grammar;
mod items;
mod knot;
mod rules;

use crate::interpreter::Procedures;
use sos_core::description::{Constructor, Judgment, Language, Semantics, Sort, Subset};
use sos_front::model::Model;
use sos_front::typed::TypedForm;

/// What a language has besides its items.
pub(crate) struct Header {
    pub(crate) name: String,
    pub(crate) doc: String,
    pub(crate) source: Vec<String>,
}

pub(crate) fn build(header: Header, model: &Model, form: &TypedForm, procedures: Procedures) -> &'static Language {
    let (sorts, constructors, judgments, subsets, semantics) = Default::default();
    knot::tie(Parts { header, model, form, procedures, sorts, constructors, judgments, subsets, semantics })
}

/// Makes each part of a description from the parts made so far.
///
/// It stores the references in these lists, and never reads through them: see [`knot`].
struct Parts<'a> {
    header: Header,
    model: &'a Model,
    form: &'a TypedForm,
    procedures: Procedures,
    sorts: Vec<&'static Sort>,
    constructors: Vec<Vec<&'static Constructor>>,
    judgments: Vec<&'static Judgment>,
    subsets: Vec<&'static Subset>,
    semantics: Vec<&'static Semantics>,
}
