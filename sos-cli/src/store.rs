//! Stores as flat lists of names and values: a store inside a store has keys like `P.x`.

use crate::error::{Result, bad_input};
use sos_core::description::Type;
use sos_core::syntax::Reader;
use sos_core::{Language, Value, View};

/// The store that these `name=value` give.
pub(crate) fn read(language: &'static Language, ty: Type, assignments: &[String]) -> Result<Value> {
    let reader = Reader::new(language);
    assignments.iter().try_fold(Value::map([]), |store, assignment| {
        let Some((name, value)) = assignment.split_once('=') else {
            return Err(bad_input!("--set {assignment}: expected NAME=VALUE, such as x=3"));
        };
        assign(&reader, Some(&store), ty, name.trim(), value).map_err(|fault| bad_input!("--set {assignment}: {fault}"))
    })
}

fn assign(
    reader: &Reader,
    store: Option<&Value>,
    ty: Type,
    name: &str,
    text: &str,
) -> std::result::Result<Value, String> {
    let (Type::Map(&key_type, &value_type) | Type::Total(&key_type, &value_type)) = ty else {
        return Err(format!("the store is a {ty}, which has no names to set"));
    };
    let holds_stores = matches!(value_type, Type::Map(..) | Type::Total(..));
    let nested = name.split_once('.').filter(|_| holds_stores);
    if holds_stores && nested.is_none() && !text.trim_start().starts_with('{') {
        return Err(format!("the store holds stores, so a name has two parts, such as P.{name}"));
    }
    let key = nested.map_or(name, |(outer, _)| outer);
    let key = reader
        .phrase(key_type, key)
        .map_err(|error| format!("`{key}` is not a name of the store; its names are bare\n{error}"))?;
    let mut entries = store.and_then(own_entries).unwrap_or_default();
    let old = entries.iter().position(|entry| entry.0 == key).map(|index| entries.swap_remove(index).1);
    let value = match nested {
        Some((_, inner)) => assign(reader, old.as_ref(), value_type, inner, text)?,
        None => {
            reader.phrase(value_type, text).map_err(|error| format!("`{text}` is not of type {value_type}\n{error}"))?
        }
    };
    Ok(Value::map(entries.into_iter().chain([(key, value)])))
}

fn own_entries(store: &Value) -> Option<Vec<(Value, Value)>> {
    let View::Map(entries) = store.view() else { return None };
    Some(entries.iter().map(|(key, value)| (key.to_value(), value.to_value())).collect())
}

/// The names and values of a store, unless it is no map.
pub(crate) fn entries(store: &Value, longest_name: usize) -> Option<Vec<(String, Value)>> {
    let flattened = own_entries(store)?.into_iter().flat_map(|(key, value)| {
        let name = crate::render::page::clipped(key, longest_name);
        match entries(&value, longest_name) {
            Some(inner) => inner.into_iter().map(|(inner, value)| (format!("{name}.{inner}"), value)).collect(),
            None => vec![(name, value)],
        }
    });
    Some(flattened.collect())
}
