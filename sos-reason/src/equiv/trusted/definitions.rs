//! One set of definitions for two programs.

use super::symbolic::{Rules, Sym, import};
use crate::generate::parts_within;
use sos_core::{AnyName, Data, Map, Value, View};
use sos_load::__private::typed::Method;
use sos_load::__private::typed::steps::{Kind, Place};

/// The definitions of both programs together. `None` if either could tell those from its own.
pub(crate) fn shared_definitions(
    rules: &Rules,
    phrases: [&Value; 2],
    definitions: &[Option<Value>; 2],
) -> Option<Option<Value>> {
    if definitions[0] == definitions[1] {
        return Some(definitions[0].clone());
    }
    let own = definitions.each_ref().map(entries);
    let shared: Map<Value, Value> = own.iter().flatten().cloned().collect();
    let agree = own.iter().flatten().all(|(name, definition)| shared.get(name) == Some(definition));
    let is_unaffected = |side: usize| {
        let others = own[1 - side].iter().map(|entry| &entry.0);
        let added = others.filter(|name| own[side].iter().all(|entry| entry.0 != **name));
        let added: Vec<AnyName> = added.filter_map(Value::get).collect();
        let is_added = |part: &dyn Data| matches!(part.view(), View::Name(name) if added.contains(&name));
        let mut written = [phrases[side]].into_iter().chain(&definitions[side]).flat_map(|it| parts_within(it));
        let mut in_rules = rules.linked.form.mentioned_names().map(|(kind, text)| AnyName::new(kind, text));
        added.is_empty()
            || are_only_looked_up(rules) && !written.any(is_added) && !in_rules.any(|it| added.contains(&it))
    };
    (agree && is_unaffected(0) && is_unaffected(1)).then(|| Some(Value::new(shared)))
}

fn entries(definitions: &Option<Value>) -> Vec<(Value, Value)> {
    let Some(View::Map(entries)) = definitions.as_ref().map(Value::view) else { return Vec::new() };
    entries.iter().map(|(name, definition)| (name.to_value(), definition.to_value())).collect()
}

/// Each judgment with each of its places that holds the definitions.
fn places_of_definitions(rules: &Rules) -> impl Iterator<Item = (usize, Place)> {
    rules.linked.form.meant().iter().enumerate().flat_map(|(index, judgment)| {
        let is_it = |place: &Place| judgment.places.op(*place).is_some_and(|op| op.kind == Kind::Definitions);
        judgment.places.iter().filter(is_it).map(move |place| (index, place))
    })
}

/// Whether the rules do nothing with the definitions but ask for one by its name.
fn are_only_looked_up(rules: &Rules) -> bool {
    places_of_definitions(rules).all(|(index, place)| {
        let (judgment, places) = (rules.judgment(index), &rules.judgment(index).places);
        let mut users = places.iter().filter_map(|user| places.op(user)).filter(|op| op.operands.contains(&place));
        judgment.rules.iter().all(|rule| rule.result != place)
            && users.all(|op| {
                matches!(op.kind, Kind::Lookup | Kind::Method(Method::Contains) | Kind::Fresh) || op.kind.has_blocks()
            })
    })
}

/// The definitions of a program, as the rules see them.
pub(crate) fn symbolic_definitions(rules: &Rules, definitions: &Option<Value>) -> Option<Sym> {
    let (index, place) = places_of_definitions(rules).next()?;
    import(definitions.as_ref()?, rules.linked.type_of(index, place), &mut |_, _| None)
}
