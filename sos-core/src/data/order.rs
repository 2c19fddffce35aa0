//! The order in which sets and maps are shown.

use super::{Data, View};
use std::cmp::Ordering;

/// A total order on values that is the same in every process: integers by size, names by text, terms by
/// constructor and then by fields. It does tell apart terms that differ only in bound names.
pub fn order(left: &dyn Data, right: &dyn Data) -> Ordering {
    if std::ptr::eq(left, right) {
        return Ordering::Equal;
    }
    match (left.view(), right.view()) {
        (View::Int(a), View::Int(b)) => a.cmp(b),
        (View::Name(a), View::Name(b)) => a.cmp(&b),
        (View::Text(a), View::Text(b)) | (View::Meta(a), View::Meta(b)) => a.cmp(b),
        (View::Atom(a), View::Atom(b)) => a.to_string().cmp(&b.to_string()),
        (a, b) => rank(&a).cmp(&rank(&b)).then_with(|| {
            let (a, b) = (a.into_parts(), b.into_parts());
            let first_difference = || a.iter().zip(&b).map(|(a, b)| order(*a, *b)).find(|order| order.is_ne());
            crate::guard(first_difference).unwrap_or(a.len().cmp(&b.len()))
        }),
    }
}

fn rank(view: &View<'_>) -> (u8, usize, &'static str) {
    match view {
        View::Int(_) => (0, 0, ""),
        View::Bool(truth) => (1, usize::from(*truth), ""),
        View::Text(_) => (2, 0, ""),
        View::Name(_) => (3, 0, ""),
        View::Node(constructor, _) => (4, constructor.index, constructor.sort.name),
        View::Tuple(_) => (5, 0, ""),
        View::Option(_) => (6, 0, ""),
        View::List(_) => (7, 0, ""),
        View::Set(_) => (8, 0, ""),
        View::Bag(_) => (8, 1, ""),
        View::Map(_) => (9, 0, ""),
        View::Unknown(number) => (10, *number as usize, ""),
        View::Meta(_) => (11, 0, ""),
        View::Atom(_) => (12, 0, ""),
    }
}
