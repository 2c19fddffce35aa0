//! The front end of sos: from the text of a language to its [typed form](typed).
//!
//! The stages are `parse`, `merge`, `check`, `lower` and `plan`, and each uses only those before it.
//! This crate serves the other crates of sos, which pin its exact version. It has no stable interface.
#![allow(missing_docs)]

pub mod ast;
mod budget;
mod check;
mod errors;
mod lower;
mod merge;
pub mod model;
mod parse;
mod plan;
pub mod printed;
pub mod source;
pub mod typed;
pub mod words;

pub use errors::suggestion;
pub use model::Target;
pub use parse::layer;
pub use plan::dump;

use ast::Layer;
use budget::Budget;
use errors::Errors;
use model::Model;
use typed::TypedForm;

/// What the front end makes of a definition.
pub struct Compiled {
    /// The items with their names resolved. It refers to the tokens of the text, so it stays on its thread.
    pub model: Model,
    pub form: TypedForm,
    /// If there are any, the model and the form have types and signatures but no rules.
    pub mistakes: Vec<syn::Error>,
}

/// Compiles the layers of a definition: its most distant base first, and the language itself last.
pub fn compile(layers: &[Layer], target: Target) -> Compiled {
    compile_with(layers, target, |_| {})
}

/// The same for the interpreter, with a further judgment for each rule, so that a rule can be tried by itself.
/// It has the name and the form of the rule's own judgment, which its premises still ask.
pub fn compile_rule_by_rule(layers: &[Layer]) -> Compiled {
    compile_with(layers, Target::Interpreter, Model::declare_each_rule)
}

fn compile_with(layers: &[Layer], target: Target, extend: fn(&mut Model)) -> Compiled {
    let budget = if target == Target::Interpreter { Budget::bounded() } else { Budget::unbounded() };
    let (mut errors, mut unheard) = (Errors::default(), Errors::default());
    let parsed: Vec<_> = layers.iter().map(|layer| parse::items(layer.body.clone(), &budget, &mut errors)).collect();

    // An item that did not parse would be reported again wherever it is used.
    let is_whole = !errors.lost_an_item;
    let reported = if is_whole { &mut errors } else { &mut unheard };
    let mut items = merge::layers(parsed, reported);
    if let Some(own) = layers.last() {
        check::add_switches(&own.attributes, &mut items, reported);
    }
    let mut model = check::model(&items, target, &budget, reported);
    model.renames_binders = check::has_variable_convention(layers, reported);
    extend(&mut model);
    let mut lowered = lower::judgments(&mut model, reported);
    if target == Target::Interpreter {
        check::portable(&model, reported);
    }

    // A faulty definition keeps its signatures, so that rustc does not go on to report each use of the module.
    if !errors.is_empty() || budget.is_spent() {
        let items = if budget.is_spent() { &[] } else { &items[..] };
        model = check::model(items, target, &budget, &mut unheard).into_stub(is_whole);
        lowered = lower::judgments(&mut model, &mut unheard);
    }
    let meant = lowered.len();
    let is_sound = errors.is_empty() && !budget.is_spent();
    if is_sound {
        lower::add_congruence_forms(&mut model, &mut lowered);
    }
    let form = plan::typed_form(&mut model, lowered, is_sound.then_some(meant));

    // What was cut short for its size is full of mistakes that the user never made.
    let mistakes = match budget.excess() {
        Some(excess) => vec![excess],
        None => errors.into_mistakes(),
    };
    Compiled { model, form, mistakes }
}
