//! Other names for the binders of one node, or for the name that a label binds.

use super::scopes::rebuild_declaration;
use super::{Scopes, Substitution};
use crate::description::Role;
use crate::engine::field_of;
use crate::{AnyName, Data, Typed, Value, View};

/// The name that is bound in a result of a labelled judgment, which has its label first.
fn bound_by_label(result: &dyn Data) -> Option<AnyName> {
    let View::Tuple(parts) = result.view() else { return None };
    AnyName::from_data(field_of(*parts.first()?, Role::Bound)?)
}

fn swapped<T: Typed>(value: &T, old: AnyName, new: AnyName) -> T {
    value.substituted(&mut Substitution::new([(old, &new as &dyn Data)]))
}

/// The same up to renaming, with no bound name that is `taken`. Only those that are change.
pub(crate) fn apart<T: Typed>(value: &T, taken: impl Fn(AnyName) -> bool) -> T {
    let is_used = |name| taken(name) || value.mentions(name);
    let View::Node(constructor, fields) = value.view() else {
        let clashing = bound_by_label(value).filter(|name| taken(*name));
        return clashing.map_or_else(|| value.clone(), |old| swapped(value, old, old.fresh(is_used)));
    };
    let Some(scopes) = Scopes::of(constructor, &fields) else { return value.clone() };
    let mut names: Vec<Vec<AnyName>> = scopes.fields.iter().map(|field| field.names.to_vec()).collect();
    let declared = names.concat();
    for field in 0..names.len() {
        for old in names[field].clone() {
            // Two binders of one node are told apart too, since a rule may separate them.
            if is_used(old) || names[..field].iter().any(|earlier| earlier.contains(&old)) {
                let is_declared = |name| declared.contains(&name) || names.iter().any(|it| it.contains(&name));
                let new = old.fresh(|name| is_used(name) || is_declared(name));
                names[field].iter_mut().filter(|name| **name == old).for_each(|name| *name = new);
            }
        }
    }
    if names.concat() == declared { value.clone() } else { with_names(value, &names).unwrap_or_else(|| value.clone()) }
}

/// The same up to renaming, with this name or list of names for the binder in a field. `None` if there is no such value.
pub(crate) fn rebound<T: Typed>(value: &T, binder: usize, wanted: &dyn Data) -> Option<T> {
    let wanted: Vec<AnyName> = match wanted.view() {
        View::Name(name) => vec![name],
        view => view.into_parts().into_iter().filter_map(AnyName::from_data).collect(),
    };
    let View::Node(constructor, fields) = value.view() else {
        return match (bound_by_label(value), wanted.first()) {
            (Some(old), Some(&new)) if old != new => (!value.mentions(new)).then(|| swapped(value, old, new)),
            _ => Some(value.clone()),
        };
    };
    let scopes = Scopes::of(constructor, &fields)?;
    let mut names: Vec<Vec<AnyName>> = scopes.fields.iter().map(|field| field.names.to_vec()).collect();
    if names[binder] == wanted {
        return Some(value.clone());
    }
    if names[binder].len() != wanted.len() {
        return None;
    }
    names[binder] = wanted;
    with_names(value, &names).filter(|renamed| renamed == value)
}

/// A node with these names for those that each field declares, whether or not they capture.
fn with_names<T: Typed>(node: &T, names: &[Vec<AnyName>]) -> Option<T> {
    let View::Node(constructor, fields) = node.view() else { return None };
    let scopes = Scopes::of(constructor, &fields)?;
    let rebuild = |(index, field): (usize, &&dyn Data)| {
        let changes = scopes.binders_over(index).flat_map(|at| scopes.fields[at].names.iter().zip(&names[at]));
        let mut renaming = Substitution::new(changes.map(|(old, new)| (*old, new as &dyn Data)));
        if names[index].is_empty() {
            return renaming.in_data(*field);
        }
        rebuild_declaration(*field, &mut names[index].iter().copied(), &mut |phrase| renaming.in_data(phrase))
    };
    Value::node(constructor, fields.iter().enumerate().map(rebuild).collect()).get()
}

/// The same value up to renaming, in which each bound name is the first of its `choices` that captures nothing.
pub fn with_binders_renamed(value: &dyn Data, choices: &mut dyn FnMut(AnyName) -> Vec<AnyName>) -> Value {
    let mut value = Value::map_parts(value, |part| with_binders_renamed(part, choices));
    let declared = |value: &Value| {
        let View::Node(constructor, fields) = value.view() else { return None };
        Some(Scopes::of(constructor, &fields)?.fields.iter().map(|field| field.names.to_vec()).collect::<Vec<_>>())
    };
    let mut names = declared(&value).unwrap_or_default();
    for (field, index) in
        (0..names.len()).flat_map(|field| (0..names[field].len()).map(move |index| (field, index))).collect::<Vec<_>>()
    {
        for new in choices(names[field][index]) {
            let mut tried = names.clone();
            tried[field][index] = new;
            if let Some(renamed) = with_names(&value, &tried).filter(|renamed| *renamed == value) {
                (value, names) = (renamed, tried);
                break;
            }
        }
    }
    value
}
