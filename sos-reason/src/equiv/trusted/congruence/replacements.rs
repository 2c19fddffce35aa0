//! What can be substituted for the name that a constructor binds. Under call by value, that is only a value.

use crate::equiv::trusted::symbolic::Rules;
use sos_core::description::{Constructor, Role, Type};
use sos_load::__private::typed::steps::{Action, Kind, Place, Rule, Source, Variants};
use std::collections::BTreeSet;

/// The constructors of whatever these judgments put for the one name that `binder` binds. `None` if it may be anything.
///
/// It is right only if the rules open a scope by substitution alone.
pub(super) fn replacements(rules: &Rules, used: &BTreeSet<usize>, binder: &'static Constructor) -> Option<Variants> {
    let binders = binder.fields.iter().enumerate().filter(|(_, field)| matches!(field.role, Role::Binds(_)));
    let [(field, declared)] = binders.collect::<Vec<_>>()[..] else { return None };
    let mut found = Variants::new();
    for &index in used.iter().filter(|_| matches!(declared.ty, Type::Name(_))) {
        let (judgment, type_of) = (rules.judgment(index), |place| rules.linked.type_of(index, place));
        let is_the_name = |place: &Place| match *judgment.places.source(*place) {
            Source::Part { of, variant, field: at } => {
                (type_of(of), variant, at) == (Type::Sort(binder.sort), binder.index, field)
            }
            _ => false,
        };
        for (place, op) in judgment.places.iter().filter_map(|place| Some((place, judgment.places.op(place)?))) {
            match &op.kind {
                _ if !op.operands.iter().any(is_the_name) => {}
                Kind::Fresh => {}
                Kind::Make(variant) if (type_of(place), *variant) == (Type::Sort(binder.sort), binder.index) => {}
                Kind::Substitute(_) => {
                    let users: Vec<&Rule> = judgment.rules.iter().filter(|rule| runs(rule, place)).collect();
                    for pair in op.operands[1..].chunks(2).filter(|pair| is_the_name(&pair[1])) {
                        if users.is_empty() || type_of(pair[0]) != Type::Sort(binder.sort) {
                            return None;
                        }
                        for rule in &users {
                            found.extend(forms(rules, index, rule, pair[0], &mut Vec::new())?);
                        }
                    }
                }
                _ => return None,
            }
        }
    }
    Some(found).filter(|found| !found.is_empty())
}

fn runs(rule: &Rule, place: Place) -> bool {
    rule.steps.iter().any(|step| step.action == Action::Run(place))
}

/// The constructors that a phrase at a place of a rule can have. `visiting` has the results that are being worked out.
fn forms(
    rules: &Rules,
    index: usize,
    rule: &Rule,
    place: Place,
    visiting: &mut Vec<(usize, Option<usize>)>,
) -> Option<Variants> {
    let places = &rules.judgment(index).places;
    let tested = rule.steps.iter().find_map(|step| match &step.action {
        Action::Test(at, variants) if *at == place => Some(variants.clone()),
        _ => None,
    });
    let is_tuple = |place| matches!(rules.linked.type_of(index, place), Type::Tuple(_));
    match places.source(place) {
        _ if tested.is_some() => tested,
        Source::Part { of, field, .. } if is_tuple(*of) => results(rules, places.callee(*of)?, Some(*field), visiting),
        Source::Op(op) => match op.kind {
            Kind::Make(variant) => Some(Variants::from([variant])),
            Kind::Call(callee) => results(rules, callee, None, visiting),
            _ => None,
        },
        _ => None,
    }
}

/// The constructors of a judgment's result, or of one part of it.
fn results(
    rules: &Rules,
    index: usize,
    part: Option<usize>,
    visiting: &mut Vec<(usize, Option<usize>)>,
) -> Option<Variants> {
    let (judgment, mut found) = (rules.judgment(index), Variants::new());
    if visiting.contains(&(index, part)) {
        return Some(found);
    }
    visiting.push((index, part));
    for rule in &judgment.rules {
        found.extend(match (part, judgment.places.op(rule.result)) {
            (None, _) => forms(rules, index, rule, rule.result, visiting)?,
            (Some(part), Some(op)) if matches!(op.kind, Kind::Make(_)) => {
                forms(rules, index, rule, op.operands[part], visiting)?
            }
            (Some(_), _) => results(rules, judgment.places.callee(rule.result)?, part, visiting)?,
        });
    }
    Some(found)
}
