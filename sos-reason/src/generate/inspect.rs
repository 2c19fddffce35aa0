//! Questions about generated values.

use super::grammar::{Kinds, needs_element};
use sos_core::description::{Judgment, Language};
use sos_core::{AnyName, Binding, Data, Value, View};

/// The value and everything in it, each before its parts.
pub(crate) fn parts_within(data: &dyn Data) -> impl Iterator<Item = &dyn Data> {
    let mut pending = vec![data];
    std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.view().into_parts().into_iter().rev())))
}

/// The number of constructors in a value. An element of a collection that is not itself a phrase counts as one.
pub fn size(data: &dyn Data) -> usize {
    let is_plain = |element: &&&dyn Data| !matches!(element.view(), View::Node(..));
    let own = |part: &dyn Data| match part.view() {
        View::Node(..) => 1,
        View::List(elements) | View::Set(elements) | View::Bag(elements) => elements.iter().filter(is_plain).count(),
        View::Map(entries) => entries.iter().map(|entry| &entry.1).filter(is_plain).count(),
        _ => 0,
    };
    parts_within(data).map(own).sum()
}

/// Every name in the values, bound or free, in order.
pub(crate) fn names_in(values: &[Value]) -> Vec<AnyName> {
    let name = |part: &dyn Data| if let View::Name(name) = part.view() { Some(name) } else { None };
    let mut names: Vec<AnyName> = values.iter().flat_map(|value| parts_within(value)).filter_map(name).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// Whether a notation could write each node, and each definition is filed under its own name.
pub(crate) fn is_writable(language: &Language, value: &Value) -> bool {
    parts_within(value).all(|part| match part.view() {
        View::Node(constructor, fields) => fields.iter().enumerate().all(|(index, field)| {
            !matches!(field.view(), View::List(elements) | View::Set(elements) | View::Bag(elements) if elements.is_empty())
                || !needs_element(constructor, index)
        }),
        View::Map(entries) => entries
            .iter()
            .all(|(key, entry)| defined_name(language, *entry).is_none_or(|name| Value::new(name) == key.to_value())),
        _ => true,
    })
}

fn defined_name(language: &Language, data: &dyn Data) -> Option<AnyName> {
    let View::Node(constructor, fields) = data.view() else { return None };
    (constructor.sort == language.definitions.as_ref()?.sort).then(|| fields.first()?.to_value().get())?
}

/// The free names of the given kinds that no definition among the values defines.
pub(crate) fn unbound(language: &Language, values: &[Value], kinds: Kinds) -> Vec<AnyName> {
    if kinds == 0 {
        return Vec::new();
    }
    let parts = values.iter().flat_map(|value| parts_within(value));
    let defined: Vec<AnyName> =
        parts.filter_map(|part| defined_name(language, part)).chain(super::atoms::predefined_names(language)).collect();
    let free = values.iter().flat_map(|value| match value.view() {
        View::Map(entries) => entries.iter().flat_map(|entry| entry.1.to_value().all_free_names()).collect(),
        _ => value.all_free_names(),
    });
    free.filter(|name| kinds & 1 << name.kind() != 0 && !defined.contains(name)).collect()
}

/// Whether `specific` is `general` with its unknowns solved in some way. The unknowns of `specific` stay open.
pub(crate) fn is_instance(specific: &dyn Data, general: &dyn Data) -> bool {
    let (mut solved, mut pending) = (Vec::<(u32, Value)>::new(), vec![(specific, general)]);
    while let Some((specific, general)) = pending.pop() {
        let is_same = match (specific.view(), general.view()) {
            (_, View::Unknown(unknown)) => match solved.iter().find(|entry| entry.0 == unknown) {
                Some((_, solution)) => *solution == specific.to_value(),
                None => {
                    solved.push((unknown, specific.to_value()));
                    true
                }
            },
            _ if !parts_within(general).any(|part| matches!(part.view(), View::Unknown(_))) => {
                specific.to_value() == general.to_value()
            }
            (View::Node(a, _), View::Node(b, _)) if a != b => false,
            (specific, general) => {
                let (specific, general) = (specific.into_parts(), general.into_parts());
                pending.extend(specific.iter().copied().zip(general.iter().copied()));
                specific.len() == general.len()
            }
        };
        if !is_same {
            return false;
        }
    }
    true
}

/// Whether a result of the judgment has the label and outputs that are wanted.
pub(super) fn fits(judgment: &Judgment, result: &Value, wanted: &[Option<Value>]) -> bool {
    let is_single = judgment.outputs.len() + usize::from(judgment.label.is_some()) == 1;
    let parts = if is_single { vec![result as &dyn Data] } else { result.view().into_parts().to_vec() };
    let pairs = wanted.iter().zip(parts).filter_map(|(wanted, part)| Some((wanted.clone()?, part.to_value())));
    let (wanted, found): (Vec<_>, Vec<_>) = pairs.unzip();
    is_instance(&Value::tuple(wanted), &Value::tuple(found))
}
