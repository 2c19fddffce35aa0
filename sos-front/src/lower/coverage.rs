//! Whether the equations of a function cover every constructor.

use super::Lowered;
use crate::errors::Errors;
use crate::model::{Form, Judgment, Model};
use crate::typed::Ty;
use crate::typed::steps::{Action, Place, Places, Source, Variants};

type Row<'a> = Vec<(Place, &'a Variants)>;

/// The number of cases grows exponentially with the number of inputs, so past this many the check gives up.
const MOST_CASES: usize = 100_000;

/// Conditions, literals and `where` clauses are taken to hold: only rustc could tell, and it cannot.
pub fn check(model: &Model, function: &Judgment, lowered: &Lowered, errors: &mut Errors) {
    let places = &lowered.places;
    if lowered.rules.iter().any(|rule| *places.ty(rule.result) == Ty::Error) {
        return;
    }
    let rows = lowered.rules.iter().map(|rule| {
        let tests = rule.steps.iter().filter_map(|step| match &step.action {
            Action::Test(place, variants) if step.blame.is_none() && is_of_input(places, *place) => {
                Some((*place, variants))
            }
            _ => None,
        });
        tests.collect()
    });
    let mut missing = Vec::new();
    uncovered(model, places, rows.collect(), &mut Vec::new(), &mut missing, &mut 0);
    let Some(first) = missing.first() else { return };
    let constructors = first.iter().filter_map(|(place, variant)| match places.ty(*place) {
        Ty::Sort(sort) => Some(&model.sorts[*sort].constructors[*variant]),
        _ => None,
    });
    let newer = constructors
        .filter(|constructor| constructor.layer > function.layer)
        .map(|constructor| constructor.name.span())
        .next();
    if errors.lost_an_equation {
        return;
    }
    let show = |case: &Vec<(Place, usize)>| {
        let inputs: Vec<String> =
            (0..function.inputs.len()).map(|input| pattern(model, places, case, Some(input))).collect();
        format!("`{}({})`", function.name, inputs.join(", "))
    };
    let more = if missing.len() > 3 { format!(" and {} more", missing.len() - 3) } else { String::new() };
    let cases: Vec<String> = missing.iter().take(3).map(show).collect();
    let advice =
        if newer.is_some() { format!("; add one with `fn {} += {{ .. }}`", function.name) } else { String::new() };
    errors.at(newer.unwrap_or(function.name.span()), format!("no equation covers {}{more}{advice}", cases.join(", ")));
}

fn is_of_input(places: &Places, place: Place) -> bool {
    match places.source(place) {
        Source::Part { of, .. } => is_of_input(places, *of),
        source => matches!(source, Source::Input(_)),
    }
}

fn uncovered(
    model: &Model,
    places: &Places,
    rows: Vec<Row>,
    case: &mut Vec<(Place, usize)>,
    missing: &mut Vec<Vec<(Place, usize)>>,
    tried: &mut usize,
) {
    *tried += 1;
    let is_paid = model.budget.spend(rows.len() + case.len(), proc_macro2::Span::call_site());
    if *tried > MOST_CASES || !is_paid || rows.iter().any(Vec::is_empty) {
        return;
    }
    let Some(place) = rows.first().map(|row| row[0].0) else { return missing.push(case.clone()) };
    let ty = places.ty(place);
    let is_unknown = |variant: usize| matches!(ty, Ty::Sort(sort) if matches!(model.sorts[*sort].constructors[variant].form, Form::Unknown));
    for variant in (0..model.variant_count(ty)).filter(|variant| !is_unknown(*variant)) {
        let passing = rows.iter().filter(|row| row.iter().all(|test| test.0 != place || test.1.contains(&variant)));
        let rest = passing.map(|row| row.iter().copied().filter(|test| test.0 != place).collect()).collect();
        case.push((place, variant));
        uncovered(model, places, rest, case, missing, tried);
        case.pop();
    }
}

/// The inputs are the first places, so an input's index is its place.
fn pattern(model: &Model, places: &Places, case: &[(Place, usize)], place: Option<Place>) -> String {
    let Some(&(place, variant)) = case.iter().find(|entry| Some(entry.0) == place) else { return "_".into() };
    let ty = places.ty(place);
    let count = model.field_types(ty, variant).len();
    let fields: Vec<String> =
        (0..count).map(|field| pattern(model, places, case, places.part(place, variant, field))).collect();
    match ty {
        _ if fields.is_empty() => model.variant_name(ty, variant),
        Ty::Tuple(_) => format!("({})", fields.join(", ")),
        Ty::List(_) => format!("[{}, ..{}]", fields[0], fields[1]),
        _ => format!("{}({})", model.variant_name(ty, variant), fields.join(", ")),
    }
}
