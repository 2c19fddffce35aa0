//! `semantics`, `typing` and `definitions`.

use super::classes::sort_named;
use super::grammar::fields;
use super::threads;
use crate::ast::{self, Call, Expr, Item, Premise, Rule, ident};
use crate::errors::Errors;
use crate::model::{Definitions, Field, Model, Semantics};
use crate::typed::{Origin, Ty};
use proc_macro2::Ident;

fn judgment_of(model: &Model, call: &Call, errors: &mut Errors) -> Option<usize> {
    if call.output.is_some() {
        errors.at(call.name.span(), "give only the inputs here, without `=>`");
    }
    model.judgment(&call.name).or_else(|| {
        errors.unknown("judgment", &call.name, model.declared().map(|(_, judgment)| &judgment.name));
        None
    })
}

fn set_program(model: &mut Model, program: &Field, errors: &mut Errors) {
    let earlier = model.program.get_or_insert(program.ty.clone()).clone();
    if earlier != program.ty && earlier != Ty::Error && program.ty != Ty::Error {
        errors.at(
            program.name.span(),
            format!("programs are of type `{}` elsewhere in this language", model.show(&earlier)),
        );
    }
}

fn words(fields: &[Field]) -> Vec<Expr> {
    fields.iter().map(|field| Expr::word(&field.name)).collect()
}

/// A judgment with one rule, which passes on the output of `call`, and its label if `is_labelled`.
fn wrap(
    model: &mut Model,
    owner: &Ident,
    inputs: (Vec<Field>, Vec<Expr>),
    mut premises: Vec<Premise>,
    call: (&Call, usize),
    is_labelled: bool,
) -> usize {
    let callee = model.judgments[call.1].clone();
    let (index, name) = model.generate(owner, Origin::Entry, inputs.0, vec![callee.output()]);
    model.judgments[index].label = callee.label.clone().filter(|_| is_labelled);
    let label = model.judgments[index].label.as_ref().map(|_| Expr::word(&ident("__label")));
    let output = Some(Expr::word(&ident("__output")));
    let (asked, output) = if callee.outputs.is_empty() { (None, Some(Expr::unit())) } else { (output.clone(), output) };
    premises.push(Call { label: label.clone(), output: asked, ..call.0.clone() }.into());
    model.judgments[index].rules.push(Rule::generated(premises, Call { label, ..Call::new(&name, inputs.1, output) }));
    index
}

pub fn semantics(model: &mut Model, item: &Item, written: &ast::Semantics, errors: &mut Errors) {
    let written = &threads::in_semantics(model, written, errors);
    let (name, parameters) = (&item.name, fields(model, &written.parameters, errors));
    let ([program] | [program, _]) = &parameters[..] else {
        return errors.at(name.span(), "a semantics takes a program, and perhaps a store");
    };
    set_program(model, program, errors);
    if let Some(store) = parameters.get(1).filter(|store| !matches!(store.ty, Ty::Map(..) | Ty::Total(..) | Ty::Error))
    {
        errors.at(store.name.span(), "a store is a `Map` or a `Total`");
    }
    let inputs = (parameters.clone(), words(&parameters));
    let (judgment, load, step) = match (&written.run, &written.start, &written.step) {
        (Some((call, premises)), None, None) => {
            let Some(judgment) = judgment_of(model, call, errors) else { return };
            if model.takes_offer(&model.judgments[judgment]) {
                errors.at(
                    call.name.span(),
                    format!("`{}` reads input, so it must be run with `start` and `step`", call.name),
                );
            }
            if let Some((pattern, ..)) = written.normal.first().or(written.canonical.first()) {
                errors.at(pattern.span, "only the configurations of small steps have a normal form");
            }
            if let Some(test) = &written.test {
                errors.at(test.configuration.span, "only the configurations of small steps can be tested");
            }
            (judgment, wrap(model, name, inputs, premises.clone(), (call, judgment), false), None)
        }
        (None, Some((start, premises)), Some((pattern, call))) => {
            let Some(judgment) = judgment_of(model, call, errors) else { return };
            let configuration = model.judgments[judgment].output();
            let (load, load_name) = model.generate_function(name, Origin::Entry, inputs.0, configuration.clone());
            // So that the message of a premise that fails can be shown.
            model.judgments[load].is_unrecorded = premises.is_empty();
            let first = Call::new(&load_name, inputs.1, Some(start.clone()));
            model.judgments[load].rules.push(Rule::generated(premises.clone(), first));
            let configuration = Field::new(ident("configuration"), configuration);
            let from = (vec![configuration], vec![pattern.clone()]);
            let step = wrap(model, name, from, Vec::new(), (call, judgment), true);
            if let Some((_, normal)) = normal_form(model, name, Origin::Helper, judgment, &written.normal) {
                apply_to_outputs(model, &normal, [load, step]);
            }
            (judgment, load, Some(step))
        }
        _ => return errors.at(name.span(), "a semantics has either `run`, or `start` and `step`"),
    };
    let final_when_irreducible = written.finals.iter().any(|clause| clause.when_irreducible);
    if written.finals.is_empty() && step.is_none() {
        errors.at(name.span(), "a semantics with `run` needs a `final` clause, to say what its result shows");
    } else if written.finals.iter().any(|clause| clause.when_irreducible != final_when_irreducible) {
        errors.at(name.span(), "a semantics has `final` clauses or `irreducible` clauses, but not both");
    }
    let finish = finish(model, name, judgment, &written.finals);
    let canonical = normal_form(model, name, Origin::Entry, judgment, &written.canonical).map(|(index, _)| index);
    let test = written.test.as_ref().map(|test| state_test(model, name, judgment, test, errors));
    let (name, doc, final_when_irreducible) =
        (name.clone(), item.attributes.doc.clone(), final_when_irreducible && step.is_some());
    model.semantics.push(Semantics {
        name,
        doc,
        parameters,
        judgment,
        load,
        step,
        finish,
        test,
        canonical,
        final_when_irreducible,
    });
}

/// The function that these clauses define, if there are any. A configuration that no clause fits is its own normal form.
fn normal_form(
    model: &mut Model,
    owner: &Ident,
    origin: Origin,
    judgment: usize,
    clauses: &[(Expr, Expr, Vec<Premise>)],
) -> Option<(usize, Ident)> {
    if clauses.is_empty() {
        return None;
    }
    let configuration = Field::new(ident("configuration"), model.judgments[judgment].output());
    let (any, ty) = (Expr::word(&configuration.name), configuration.ty.clone());
    let (index, name) = model.generate_function(owner, origin, vec![configuration], ty);
    let equation = |(pattern, form, premises)| Rule::generated(premises, Call::new(&name, vec![pattern], Some(form)));
    model.judgments[index].rules =
        clauses.iter().cloned().chain([(any.clone(), any, Vec::new())]).map(equation).collect();
    Some((index, name))
}

fn apply_to_outputs(model: &mut Model, function: &Ident, judgments: [usize; 2]) {
    for judgment in judgments {
        let output = &mut model.judgments[judgment].rules[0].conclusion.output;
        *output = Some(Expr::apply(function, Vec::from_iter(output.take())));
    }
}

/// The function from a phrase and a configuration to whether the test holds. It has no value where the pattern fails.
fn state_test(model: &mut Model, owner: &Ident, judgment: usize, test: &ast::StateTest, errors: &mut Errors) -> usize {
    let mut inputs = fields(model, std::slice::from_ref(&test.phrase), errors);
    inputs.push(Field::new(ident("configuration"), model.judgments[judgment].output()));
    let (index, name) = model.generate_function(owner, Origin::Entry, inputs, Ty::Bool);
    let equation = |(premises, holds)| {
        let patterns = vec![Expr::word(&test.phrase.name), test.configuration.clone()];
        Rule::generated(premises, Call::new(&name, patterns, Some(Expr::generated(ast::ExprKind::Bool(holds)))))
    };
    model.judgments[index].rules = [(test.premises.clone(), true), (Vec::new(), false)].map(equation).into();
    index
}

fn finish(model: &mut Model, owner: &Ident, judgment: usize, finals: &[ast::Final]) -> usize {
    let last = Field::new(ident("configuration"), model.judgments[judgment].output());
    let (index, name) =
        model.generate_function(owner, Origin::Entry, vec![last], Ty::Tuple(vec![Ty::option(Ty::Erased); 2]));
    let optional = |shown: &Option<Expr>| {
        shown.clone().map_or(Expr::word(&ident("None")), |shown| Expr::apply(&ident("Some"), vec![shown]))
    };
    let equation = |clause: &ast::Final| {
        let shown = Expr::bundle(vec![optional(&clause.value), optional(&clause.store)]);
        Rule::generated(clause.premises.clone(), Call::new(&name, vec![clause.pattern.clone()], Some(shown)))
    };
    model.judgments[index].rules = finals.iter().map(equation).collect();
    index
}

pub fn typing(model: &mut Model, item: &Item, program: &ast::Parameter, goal: &Call, errors: &mut Errors) {
    let inputs = fields(model, std::slice::from_ref(program), errors);
    set_program(model, &inputs[0], errors);
    let Some(judgment) = judgment_of(model, goal, errors) else { return };
    let Some((call, types)) = threads::in_typing(model, goal, errors) else {
        let inputs = (inputs.clone(), words(&inputs));
        model.typing = Some(wrap(model, &item.name, inputs, Vec::new(), (goal, judgment), false));
        return;
    };
    let output = Ty::bundle(model.judgments[judgment].outputs[..types.len()].to_vec());
    let (index, name) = model.generate(&item.name, Origin::Entry, inputs.clone(), vec![output]);
    let conclusion = Call::new(&name, words(&inputs), Some(Expr::bundle(types)));
    model.judgments[index].rules.push(Rule::generated(vec![call.into()], conclusion));
    model.typing = Some(index);
}

pub fn definitions(model: &mut Model, item: &Item, name: &Ident, predefined: &[syn::LitStr], errors: &mut Errors) {
    let Some(sort) = sort_named(model, name, errors) else { return };
    let keys: Vec<_> =
        model.sorts[sort].variants().iter().map(|variant| variant.fields.first().map(|field| &field.ty)).collect();
    match keys.first() {
        Some(first @ Some(Ty::Name(kind))) if keys.iter().all(|key| key == first) => {
            model.definitions =
                Some(Definitions { name: item.name.clone(), sort, kind: *kind, predefined: predefined.to_vec() });
        }
        _ => errors.at(
            name.span(),
            format!("every constructor of `{name}` must start with the name it defines, all of one kind"),
        ),
    }
}
