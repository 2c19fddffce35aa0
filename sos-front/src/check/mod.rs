//! From items to the model: resolves names, checks the grammar, and turns what is not a judgment into judgments.

mod classes;
mod grammar;
mod judgments;
mod laws;
mod lexicon;
mod notation;
mod portable;
mod properties;
mod roles;
mod semantics;
mod sides;
mod switches;
mod threads;
mod types;

pub use portable::check as portable;
pub use switches::add_switches;
pub use threads::not_threaded;
pub use types::{LARGEST_TYPE, resolve};

use crate::ast::{Item, ItemKind, Layer};
use crate::budget::Budget;
use crate::errors::{Errors, suggestion};
use crate::model::{Example, Model, Target};

const MOST_ITEMS: usize = 500;

pub fn model(items: &[Item], target: Target, budget: &Budget, errors: &mut Errors) -> Model {
    let mut model = Model { target, budget: budget.clone(), ..Model::default() };
    if let Some(last) = items.last()
        && !budget.allows(items.len(), MOST_ITEMS, "items", last.name.span())
    {
        return model;
    }
    types::declare(&mut model, items, errors);
    classes::subsets(&mut model, items, errors);
    for index in 0..model.aliases.len() {
        model.aliases[index].ty = resolve(&model, &model.aliases[index].written, errors);
    }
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
            ItemKind::Example(text) => {
                let (name, doc) = (item.name.to_string(), item.attributes.doc.clone());
                model.examples.push(Example { name, doc, text: text.value() });
            }
            ItemKind::Syntax(lexicon) => model.lexicon = lexicon::lexicon(&model, items, lexicon, errors),
            ItemKind::Dialect { notations, lexicon } => {
                let lexicon = lexicon::lexicon(&model, items, lexicon, errors);
                notation::dialect(&mut model, item, notations, lexicon, errors);
            }
            ItemKind::Rust(_) if target == Target::Interpreter => {
                errors.needs_rust(item.name.span(), "this item is Rust code")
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

/// Whether a language or one of its bases asks for it. A slip in the name would silently leave rules unsound.
pub fn has_variable_convention(layers: &[Layer], errors: &mut Errors) -> bool {
    const NAME: &str = "variable_convention";
    for (name, _) in layers.iter().flat_map(|layer| &layer.attributes.others) {
        if !suggestion(name, [NAME]).is_empty() {
            errors.unknown("attribute", name, [NAME]);
        }
    }
    layers.iter().any(|layer| layer.attributes.has(NAME))
}
