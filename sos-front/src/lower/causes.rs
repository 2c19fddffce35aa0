//! Why an operation can have no value, in the words of its rule.

use crate::model::Model;
use crate::typed::Method;
use crate::typed::steps::{Kind, Place, Places, Step, Why};
use crate::words::is_generated;
use std::collections::BTreeMap;

pub fn of_steps(
    model: &Model,
    places: &Places,
    steps: &[Step],
    variables: &[(String, Place)],
) -> BTreeMap<Place, String> {
    let undefined =
        steps.iter().filter_map(|step| if let Why::Undefined(place) = step.blame?.why { Some(place) } else { None });
    undefined.map(|place| (place, cause(model, places, variables, place))).collect()
}

fn cause(model: &Model, places: &Places, variables: &[(String, Place)], place: Place) -> String {
    let name_of = |operand: usize| {
        let operand = places.operands(place).get(operand)?;
        let (name, _) = variables.iter().find(|(name, place)| place == operand && !is_generated(name))?;
        Some(name.as_str())
    };
    match places.op(place).map(|op| &op.kind) {
        Some(Kind::Call(callee)) => format!("{} has no value for its arguments", model.judgments[*callee].owner),
        Some(Kind::Lookup | Kind::Method(Method::Replaced)) => {
            format!("{} has no entry for {}", name_of(0).unwrap_or("a map or list"), name_of(1).unwrap_or("its key"))
        }
        Some(Kind::Rebind(_)) => "a binder cannot have that name, which is free in its scope".to_owned(),
        Some(Kind::Character) => "no character has that code".to_owned(),
        Some(Kind::Arithmetic(_)) => "division by zero".to_owned(),
        Some(Kind::Substitute(_)) => "a substitution has more names than replacements, or fewer".to_owned(),
        Some(Kind::Method(..)) => "a list is too short for its pattern".to_owned(),
        _ => "a lookup, division or function in it has no value".to_owned(),
    }
}
