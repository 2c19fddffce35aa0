//! What a transition changed.

use sos_core::{Data, Value, View};

/// Each place costs a printing of the configuration, and more would not help the eye.
const MOST_PLACES: usize = 8;
const DEEPEST: usize = 200;

/// The paths to the parts of `new` that are not in `old`.
pub(super) fn places(old: &Value, new: &Value) -> Vec<Vec<usize>> {
    let (mut places, mut pending) = (Vec::new(), vec![(Vec::new(), old.clone(), new.clone())]);
    while let Some((path, old, new)) = pending.pop() {
        let has_room =
            |parts: &Vec<_>| path.len() < DEEPEST && places.len() + pending.len() + parts.len() <= MOST_PLACES;
        let Some(parts) = changed_parts(&old, &new, path.is_empty()).filter(has_room) else {
            places.push(path);
            continue;
        };
        for (index, old, new) in parts {
            let path = [&path[..], &[index]].concat();
            match old {
                Some(old) => pending.push((path, old, new)),
                None => places.push(path),
            }
        }
    }
    places
}

/// The parts that differ, each with what stood there before; `None` if `new` is better seen as new throughout.
fn changed_parts(old: &Value, new: &Value, is_root: bool) -> Option<Vec<(usize, Option<Value>, Value)>> {
    let differing = |old: &[&dyn Data], new: &[&dyn Data]| -> Vec<_> {
        let pairs = old.iter().zip(new).map(|(old, new)| (old.to_value(), new.to_value())).enumerate();
        pairs.filter(|(_, (old, new))| old != new).map(|(index, (old, new))| (index, Some(old), new)).collect()
    };
    match (old.view(), new.view()) {
        (View::Tuple(old), View::Tuple(new)) => Some(differing(&old, &new)),
        (View::List(old), View::List(new)) if old.len() == new.len() => Some(differing(&old, &new)),
        (View::Node(before, old), View::Node(after, new)) if before == after => {
            let parts = differing(&old, &new);
            let is_leaf = new.len() == 1 && new[0].sort().is_none();
            (!is_leaf && (is_root || parts.len() <= 1)).then_some(parts)
        }
        (View::Map(old), View::Map(new)) => {
            let old: std::collections::HashMap<_, _> = old.iter().map(|(k, v)| (k.to_value(), v.to_value())).collect();
            let entries = new.iter().enumerate().flat_map(|(index, (key, value))| match old.get(&key.to_value()) {
                Some(before) if *before == value.to_value() => vec![],
                Some(before) => vec![(2 * index + 1, Some(before.clone()), value.to_value())],
                None => vec![(2 * index, None, key.to_value()), (2 * index + 1, None, value.to_value())],
            });
            Some(entries.collect())
        }
        _ => (old == new).then(Vec::new),
    }
}
