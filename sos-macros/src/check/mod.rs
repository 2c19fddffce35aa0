//! From items to the model: resolves names, checks the grammar, and turns what is not a judgment into judgments.

mod attributes;
mod classes;
mod grammar;
mod judgments;
pub mod laws;
mod lexicon;
mod notation;
mod properties;
mod roles;
mod semantics;
mod switches;
mod types;

pub use switches::add_switches;
pub use types::resolve;

use crate::ast::{Item, ItemKind};
use crate::errors::Errors;
use crate::model::Model;

pub fn model(items: &[Item], errors: &mut Errors) -> Model {
    let mut model = Model::default();
    types::declare(&mut model, items, errors);
    classes::subsets(&mut model, items, errors);
    model.aliases.iter().for_each(|alias| drop(resolve(&model, &alias.written, errors)));
    grammar::constructors(&mut model, items, errors);
    classes::flatten_subsets(&mut model);
    classes::contexts(&mut model, items, errors);
    grammar::analyse(&mut model, errors);
    judgments::declare(&mut model, items, errors);
    for item in items {
        match &item.kind {
            ItemKind::Semantics(semantics) => semantics::semantics(&mut model, item, semantics, errors),
            ItemKind::Typing { program, goal } => semantics::typing(&mut model, item, program, goal, errors),
            ItemKind::Definitions { sort, predefined } => {
                semantics::definitions(&mut model, item, sort, predefined, errors)
            }
            ItemKind::Syntax(lexicon) => model.lexicon = lexicon::lexicon(&model, items, lexicon, errors),
            ItemKind::Dialect { notations, lexicon } => {
                let lexicon = lexicon::lexicon(&model, items, lexicon, errors);
                notation::dialect(&mut model, item, notations, lexicon, errors);
            }
            ItemKind::Rust(tokens) => model.rust.push(tokens.clone()),
            _ => {}
        }
        let allowed: &[&str] = match item.kind {
            ItemKind::Sort(_) => &["brackets", "unknowns"],
            ItemKind::Property(_) => properties::ATTRIBUTES,
            ItemKind::Names => &["upper", "lower", "extra", "closed"],
            ItemKind::Judgment { is_function: false, .. } => &["tabled"],
            ItemKind::Judgment { is_function: true, .. } => &["reading"],
            _ => &[],
        };
        item.attributes.allow_only(allowed, errors);
    }
    for item in items {
        if let ItemKind::Laws(written) = &item.kind {
            model.laws = laws::laws(&mut model, item, written, errors);
        }
    }
    properties::properties(&mut model, items, errors);
    model
}
