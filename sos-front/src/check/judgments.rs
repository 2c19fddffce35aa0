//! The headers of judgments and functions, and the labels and inputs that rules leave out.

use super::notation::{self, plain, tokens};
use super::types::WIDEST_TUPLE;
use super::{grammar, resolve, threads};
use crate::ast::{Call, Expr, Item, ItemKind, Premise, PremiseKind, Rule, Signature, ident, placed_like};
use crate::errors::Errors;
use crate::model::{Duty, Form, Judgment, Model, Notation, Piece, Role};
use crate::typed::{Origin, Ty};
use syn::ext::IdentExt;

pub fn declare(model: &mut Model, items: &[Item], errors: &mut Errors) {
    let first = model.judgments.len();
    for item in items {
        let ItemKind::Judgment { is_function, signature: Some(signature), rules } = &item.kind else { continue };
        let judgment = judgment(model, item, *is_function, signature, errors);
        if *is_function && item.attributes.has("reading") {
            if judgment.inputs.len() != 1 {
                errors.at(item.name.span(), "a `#[reading]` takes one input, the result that it reads");
            }
            model.readings.push(model.judgments.len());
        }
        model.judgments.push(Judgment { rules: rules.clone(), ..judgment });
    }
    for index in first..model.judgments.len() {
        let mut rules = std::mem::take(&mut model.judgments[index].rules);
        for rule in &mut rules {
            supply_inputs(model, &mut rule.conclusion);
            supply_inputs_of_premises(model, &mut rule.premises);
            threads::supply(model, index, rule, errors);
            supply_label(model, index, rule, errors);
        }
        model.judgments[index].rules = rules;
    }
}

fn judgment(model: &Model, item: &Item, is_function: bool, signature: &Signature, errors: &mut Errors) -> Judgment {
    let mut outputs = match signature.output.as_ref().map(|ty| resolve(model, ty, errors)) {
        Some(Ty::Tuple(parts)) if !is_function => parts,
        output => output.into_iter().collect(),
    };
    if is_function && (outputs.is_empty() || signature.label.is_some()) {
        errors.at(item.name.span(), "a function needs the type of its value, and has no label: `fn f(..) -> Type`");
    }
    if signature.inputs.len() > WIDEST_TUPLE {
        errors
            .at(item.name.span(), format!("there can be at most {WIDEST_TUPLE} inputs; put some in a sort or a tuple"));
    }
    let inputs = grammar::fields(model, &signature.inputs, errors);
    let threaded = || inputs.iter().filter(|input| input.role == Role::Threaded);
    if let Some(state) = threaded().next().filter(|_| is_function) {
        errors
            .at(state.name.span(), "a function changes no state; make this `#[implicit]`, or the function a judgment");
    } else if let Some(state) = threaded().next_back().filter(|_| outputs.len() + threaded().count() > WIDEST_TUPLE) {
        errors.at(state.name.span(), format!("there can be at most {WIDEST_TUPLE} outputs, with the threaded ones"));
    }
    outputs.extend(threaded().filter(|_| !is_function).map(|state| state.ty.clone()));
    let mut judgment = Judgment {
        name: item.name.clone(),
        doc: item.attributes.doc.clone(),
        origin: Origin::Declared,
        is_function,
        is_unrecorded: is_function,
        duty: Duty::Plain,
        is_tabled: item.attributes.has("tabled"),
        inputs,
        label: signature.label.as_ref().map(|ty| resolve(model, ty, errors)),
        outputs,
        notation: Notation::default(),
        rules: Vec::new(),
        direction_of: None,
        owner: item.name.clone(),
        layer: item.layer,
    };
    let source = signature.notation.as_ref().map_or_else(|| default_notation(&judgment), |text| text.value());
    match notation::parse(&source, &|word| position(&judgment, word)) {
        Ok(notation) => judgment.notation = notation,
        Err(message) => errors.at(signature.notation.as_ref().map_or(item.name.span(), |text| text.span()), message),
    }
    judgment
}

pub fn default_notation(judgment: &Judgment) -> String {
    let inputs: Vec<String> = judgment.inputs.iter().map(|input| format!("{{{}}}", input.name.unraw())).collect();
    let ending = match () {
        () if judgment.is_function && !judgment.outputs.is_empty() => " = {}",
        () if judgment.label.is_some() => " —{label}→ {}",
        () if judgment.outputs.is_empty() => "",
        () => " ⇒ {}",
    };
    let name = judgment.name.unraw();
    if judgment.threaded().next().is_none() || judgment.is_function {
        return format!("{name}({}){ending}", inputs.join(", "));
    }
    let outputs: Vec<String> = (0..judgment.outputs.len()).map(|output| format!("{{{output}}}")).collect();
    format!("{name}({}){}", inputs.join(", "), ending.replace("{}", &outputs.join(", ")))
}

pub fn position(judgment: &Judgment, word: &str) -> Result<Vec<Piece>, String> {
    let (first_output, outputs) =
        (judgment.inputs.len() + usize::from(judgment.label.is_some()), judgment.outputs.len());
    let written = judgment.written_outputs();
    let after = |word: &str| judgment.threaded().position(|(_, state)| state.name.unraw() == word);
    let index = match word.parse::<usize>() {
        Ok(output) => (output < outputs).then(|| first_output + output),
        Err(_) if word.ends_with('\'') => after(&word[..word.len() - 1]).map(|state| first_output + written + state),
        Err(_) if word.is_empty() && (written == 1 || outputs == 1) => Some(first_output),
        Err(_) if word.is_empty() => {
            let parts: Vec<Vec<Piece>> =
                (first_output..first_output + written).map(|index| vec![plain(index)]).collect();
            return Ok([tokens("("), parts.join(&tokens(", ")[..]), tokens(")")].concat());
        }
        Err(_) if word == "label" && judgment.label.is_some() => Some(judgment.inputs.len()),
        Err(_) => judgment.inputs.iter().position(|input| input.name.unraw() == word),
    };
    let unknown =
        || format!("`{}` has no position `{word}`: use an input's name, `{{}}`, `{{0}}` or `{{label}}`", judgment.name);
    index.map(|index| vec![plain(index)]).ok_or_else(unknown)
}

/// Where a call leaves out `#[implicit]` inputs, each is the metavariable of its own name. Those that it gives are the
/// first, so an extension can add one after those that inherited rules give.
fn supply_inputs(model: &Model, call: &mut Call) {
    let Some(callee) = model.judgment(&call.name).map(|callee| &model.judgments[callee]) else { return };
    let implicit = || callee.inputs.iter().enumerate().filter(|(_, input)| input.role == Role::Implicit);
    let (missing, threaded) = (callee.inputs.len().saturating_sub(call.inputs.len()), callee.threaded().count());
    let has_all_outputs = matches!(&call.output, Some(Expr { kind: crate::ast::ExprKind::Tuple(parts), .. }) if parts.len() == callee.outputs.len());
    let writes_threads = missing == implicit().count() && (missing != threaded || has_all_outputs);
    let lacks_threads = missing >= threaded && !writes_threads;
    let left_out = if lacks_threads { missing - threaded } else { missing };
    let Some(given) = implicit().count().checked_sub(left_out) else { return };
    for (position, input) in implicit().skip(given) {
        let absent = callee.threaded().filter(|(earlier, _)| lacks_threads && *earlier < position).count();
        call.inputs.insert(position - absent, Expr::word(&placed_like(&input.name, &call.name)));
    }
}

fn supply_inputs_of_premises(model: &Model, premises: &mut [Premise]) {
    for premise in premises {
        match &mut premise.kind {
            PremiseKind::Call(call) => supply_inputs(model, call),
            PremiseKind::Not(inner) | PremiseKind::Each(_, _, inner) => supply_inputs_of_premises(model, inner),
            _ => {}
        }
    }
}

fn supply_label(model: &Model, judgment: usize, rule: &mut Rule, errors: &mut Errors) {
    let (Some(label), None) = (&model.judgments[judgment].label, &rule.conclusion.label) else { return };
    let mut words = Vec::new();
    rule.conclusion.exprs().for_each(|expr| expr.words(&mut words));
    rule.premises.iter().for_each(|premise| premise.words(&mut words));
    let mut names = (0..).map(|n| ident(&if n == 0 { "l".to_owned() } else { format!("l{n}") }));
    let passed = Expr::word(&names.find(|name| !words.contains(name)).unwrap_or(ident("l")));
    let mut unlabelled = rule.premises.iter_mut().filter_map(|premise| match &mut premise.kind {
        PremiseKind::Call(call) if call.label.is_none() && !call.is_repeated => {
            (model.judgments[model.judgment(&call.name)?].label.as_ref() == Some(label)).then_some(call)
        }
        _ => None,
    });
    let silent = match label {
        Ty::Sort(sort) => {
            model.sorts[*sort].constructors.iter().find(|constructor| matches!(constructor.form, Form::Silent))
        }
        _ => None,
    };
    rule.conclusion.label = match (unlabelled.next(), unlabelled.next(), silent) {
        (Some(only), None, _) => Some(only.label.insert(passed).clone()),
        (None, _, Some(silent)) => Some(Expr::word(&silent.name)),
        (first, ..) => {
            let why =
                if first.is_some() { "several premises could pass theirs on" } else { "no constructor is `#[silent]`" };
            errors.at(rule.name.span(), format!("`{}` needs a label, as in `=[label]=>`: {why}", rule.name));
            None
        }
    };
}
