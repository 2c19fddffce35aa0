//! `laws`: what is observed, and the equations.
//!
//! The constructors of a law stay data, for the prover to match. Its side conditions and computed parts become one
//! judgment over just the metavariables they mention, so that the others may stand for anything.

use super::roles;
use super::sides::{Sides, constructor};
use crate::ast::{self, Call, Expr, Item, PremiseKind, Rule};
use crate::errors::Errors;
use crate::model::{Field, Law, Laws, Model, Observation};
use crate::typed::{Origin, Ty};

/// The names of the steps that are no declared law.
const RESERVED: [&str; 8] =
    ["rename", "rearrange", "bisimulation", "arithmetic", "tests", "commands", "effect", "invariant"];
const OBSERVATIONS: [(&str, Observation); 3] =
    [("results", Observation::Results), ("traces", Observation::Traces), ("bisimilarity", Observation::Bisimilarity)];

pub fn laws(model: &mut Model, item: &Item, written: &ast::Laws, errors: &mut Errors) -> Option<Laws> {
    let mut equations = Vec::new();
    for (index, law) in written.equations.iter().enumerate() {
        if RESERVED.iter().any(|name| law.name == name) {
            errors.at(law.name.span(), format!("`{}` names a built-in step of a proof", law.name));
        } else if written.equations[..index].iter().any(|other| other.name == law.name) {
            errors.at(law.name.span(), format!("there already is a law named `{}`", law.name));
        }
        equations.extend(equation(model, law, errors));
    }
    let Some(observe) = &written.observe else {
        errors.at(item.name.span(), "say what the laws answer to, as in `observe results by big;`");
        return None;
    };
    let hidden = observe.hidden.iter().filter_map(|path| constructor(model, path, None, errors)).collect();
    let Some(semantics) = model.semantics.iter().position(|semantics| semantics.name == observe.semantics) else {
        errors.unknown("semantics", &observe.semantics, model.semantics.iter().map(|semantics| &semantics.name));
        return None;
    };
    let Some(&(word, observation)) = OBSERVATIONS.iter().find(|entry| observe.observation == entry.0) else {
        errors.at(observe.observation.span(), "expected `results`, `traces` or `bisimilarity`");
        return None;
    };
    if word != "results" && model.semantics[semantics].step.is_none() {
        errors.at(observe.semantics.span(), format!("observing {word} needs a small-step semantics"));
    }
    if let Some(player) = written.players.iter().find(|player| word == "bisimilarity" && player.part == "commands") {
        errors.at(player.part.span(), "`commands` compares effects, but bisimilarity also counts steps");
    }
    let players = roles::players(model, semantics, &written.players, errors);
    let exceptions = written.exceptions.iter().filter_map(|written| exception(model, written, errors)).collect();
    Some(Laws { semantics, observation, hidden, exceptions, equations, players })
}

fn exception(model: &Model, written: &ast::Exception, errors: &mut Errors) -> Option<[usize; 3]> {
    // An inherited exception goes with its field.
    let errors = if written.is_inherited { &mut Errors::default() } else { errors };
    let (sort, index) = constructor(model, &written.constructor, None, errors)?;
    let fields = &model.sorts[sort].constructors[index].fields;
    let field = fields.iter().position(|field| field.name == written.field);
    if field.is_none() {
        errors.unknown("field", &written.field, fields.iter().map(|field| &field.name));
    }
    Some([sort, index, field?])
}

fn equation(model: &mut Model, law: &ast::Law, errors: &mut Errors) -> Option<Law> {
    let mut sides = Sides::new(model, errors);
    let (sort, _) = sides.root(&law.left)?;
    let template = sides.template(&law.right, &Ty::Sort(sort));
    let Sides { variables, mut conditions, computed, .. } = sides;
    conditions.extend(law.conditions.iter().cloned());
    let computation = (!conditions.is_empty() || !computed.is_empty()).then(|| {
        let mut words = Vec::new();
        conditions.iter().for_each(|premise| premise.words(&mut words));
        computed.iter().for_each(|part| part.1.words(&mut words));
        // A fresh name must be new to the whole left side.
        let needs_all = conditions.iter().any(|premise| matches!(premise.kind, PremiseKind::Fresh { .. }));
        let inputs: Vec<Field> = variables.into_iter().filter(|it| needs_all || words.contains(&it.name)).collect();
        let patterns = inputs.iter().map(|input| Expr::word(&input.name)).collect();
        let output = Expr::bundle(computed.iter().map(|part| part.1.clone()).collect());
        let (index, name) =
            model.generate(&law.name, Origin::Entry, inputs, computed.iter().map(|part| part.0.ty.clone()).collect());
        let conclusion = Call::new(&name, patterns, (!computed.is_empty()).then_some(output));
        model.judgments[index].rules.push(Rule::generated(conditions, conclusion));
        model.judgments[index].is_unrecorded = true;
        index
    });
    let computed = computed.into_iter().map(|part| part.0.name).collect();
    Some(Law { written: law.clone(), sort, template, computation, computed })
}
