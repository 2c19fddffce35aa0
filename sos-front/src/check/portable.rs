//! What a definition must meet to be interpreted. In a compiled one, rustc sees to these things or its author does.

use crate::ast::{Expr, ExprKind, Meaning};
use crate::errors::Errors;
use crate::model::{Constructor, Form, Model};
use crate::typed::Ty;

/// The most constructors in the smallest phrase of a sort, in its default, or in what a derived form stands for.
const LARGEST_PHRASE: usize = 1000;
const TOO_LARGE: usize = LARGEST_PHRASE + 1;

pub fn check(model: &Model, errors: &mut Errors) {
    let smallest = sizes(model, |_| true);
    let defaults = sizes(model, |constructor| constructor.is_default);
    for (index, sort) in model.sorts.iter().enumerate() {
        let what = "constructors in the smallest phrase of a sort, or in its default";
        let size = smallest[index].max(defaults[index]).unwrap_or(0);
        model.budget.allows(size, LARGEST_PHRASE, what, sort.name.span());
        for constructor in &sort.constructors {
            let lacks_default = constructor.fields.iter().any(|field| !model.has_default(&field.ty));
            if constructor.is_default && (lacks_default || defaults[index].is_none()) {
                let message = "each field of a `#[default]` constructor needs a default that can be built first";
                errors.at(constructor.name.span(), message);
            }
            check_expansion(model, constructor, errors);
        }
    }
}

/// The size of the smallest phrase of each sort that is made of these constructors alone, if there is one.
fn sizes(model: &Model, is_used: fn(&Constructor) -> bool) -> Vec<Option<usize>> {
    fn size(ty: &Ty, known: &[Option<usize>]) -> Option<usize> {
        match ty {
            Ty::Sort(sort) => known[*sort],
            Ty::Tuple(parts) => parts.iter().map(|part| size(part, known)).sum(),
            _ => Some(0),
        }
    }
    let mut known = vec![None; model.sorts.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, sort) in model.sorts.iter().enumerate() {
            let of_node = |constructor: &Constructor| {
                let below: Option<usize> = constructor.fields.iter().map(|field| size(&field.ty, &known)).sum();
                Some(TOO_LARGE.min(1 + below?))
            };
            let least = sort.variants().iter().filter(|constructor| is_used(constructor)).filter_map(of_node).min();
            has_changed |= least != known[index];
            known[index] = least;
        }
    }
    known
}

fn check_expansion(model: &Model, constructor: &Constructor, errors: &mut Errors) {
    let Form::Derived(meaning, _) = &constructor.form else { return };
    let (mut pending, mut size): (Vec<&Expr>, usize) = (vec![meaning], 0);
    while let Some(expr) = pending.pop() {
        size += 1;
        if size > LARGEST_PHRASE {
            let message =
                format!("`{}` stands for itself, or for more than {LARGEST_PHRASE} constructors", constructor.name);
            return errors.at(constructor.name.span(), message);
        }
        // A recursion may end in a conditional or a function. That is for fuel to bound.
        if let Meaning::Constructor(sort, variant) = expr.meaning.get() {
            pending.extend(expr.parts());
            if let Form::Derived(inner, _) = &model.sorts[sort].constructors[variant].form {
                pending.push(inner);
            }
        } else if matches!(expr.kind, ExprKind::Tuple(_) | ExprKind::List(_) | ExprKind::Set(_)) {
            pending.extend(expr.parts());
        }
    }
}
