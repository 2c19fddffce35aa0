//! The methods of integers and collections.

use super::frame::{Frame, Use};
use super::operations::pair;
use sos_core::__private::{Cx, Datum};
use sos_core::description::Type;
use sos_front::typed::Method;

/// How many elements a collection has, or how many bytes a string. 0 for anything else.
pub(super) fn length(datum: &Datum) -> usize {
    match datum {
        Datum::List(list) => list.len(),
        Datum::Set(set) => set.len(),
        Datum::Bag(bag) => bag.len(),
        Datum::Map(map) => map.len(),
        Datum::Total(total) => total.set_entries().len(),
        Datum::Text(text) => text.len(),
        _ => 0,
    }
}

/// Work in proportion to a collection costs fuel in proportion, so that the limits are still looked at in time.
pub(super) fn charge(cx: &mut Cx, elements: usize) {
    cx.charge(elements as u64 / 8);
}

/// `ty` is the type of the result.
pub(super) fn apply(
    cx: &mut Cx,
    method: Method,
    ty: Type,
    operands: &[Use],
    frame: &mut Frame<'_, '_>,
) -> Option<Datum> {
    let (receiver, argument) = (frame.get(operands.first()?), operands.get(1).map(|it| frame.get(it)));
    let work = match (method, receiver, argument) {
        (Method::Union, Datum::Set(set), Some(other)) => set.len().min(length(other)),
        (Method::Replaced, Datum::List(list), Some(index)) => index.as_int()?.to_usize().unwrap_or(0).min(list.len()),
        _ => method.walks(matches!(receiver, Datum::List(_))).map_or(0, |walked| length(frame.get(&operands[walked]))),
    };
    charge(cx, work);
    if !method.consumes(0) {
        return on_lent(method, ty, receiver, argument);
    }
    let receiver = frame.take(&operands[0]);
    let last = operands.get(2).map(|last| frame.take(last));
    on_given(method, receiver, frame.get(operands.get(1)?), last)
}

/// The methods that can reuse their receiver.
fn on_given(method: Method, receiver: Datum, argument: &Datum, last: Option<Datum>) -> Option<Datum> {
    use Datum::{Bag, List, Map, Set, Total};
    Some(match (method, receiver, argument) {
        (Method::With, Set(set), element) => Set(set.with(element.clone())),
        (Method::With, Bag(bag), element) => Datum::bag((*bag).clone().with(element.clone())),
        (Method::Without, Bag(bag), element) => Datum::bag((*bag).clone().without(element)),
        (Method::Union, Bag(bag), Bag(other)) => Datum::bag((*bag).clone().union(other)),
        (Method::Difference, Bag(bag), Bag(other)) => Datum::bag((*bag).clone().difference(other)),
        (Method::Without, Set(set), element) => Set(set.without(element)),
        (Method::Without, Map(map), key) => Map(map.without(key)),
        (Method::Without, Total(total), key) => Total(total.without(key)),
        (Method::Union, Set(set), Set(other)) => Set(set.union(other)),
        (Method::Union, Map(map), Map(other)) => Map(map.union(other)),
        (Method::Union, Total(total), Map(other)) => Total(total.union(other)),
        (Method::Difference, Set(set), Set(other)) => Set(set.difference(other)),
        (Method::Difference, Map(map), Set(keys)) => Map(map.difference(keys)),
        (Method::Difference, Total(total), Set(keys)) => Total(total.difference(keys)),
        (Method::Replaced, List(list), index) => List(list.replaced(index.as_int()?.clone(), last?)?),
        (Method::Min, a, b) => Datum::int(a.as_int()?.min(b.as_int()?).clone()),
        (Method::Max, a, b) => Datum::int(a.as_int()?.max(b.as_int()?).clone()),
        _ => return None,
    })
}

fn on_lent(method: Method, ty: Type, receiver: &Datum, argument: Option<&Datum>) -> Option<Datum> {
    use Datum::{Bag, List, Map, Set, Total};
    Some(match (method, receiver, argument) {
        (Method::IsEmpty, collection, _) => Datum::bool(length(collection) == 0),
        (Method::Contains, List(list), Some(element)) => Datum::bool(list.contains(element)),
        (Method::Contains, Set(set), Some(element)) => Datum::bool(set.contains(element)),
        (Method::Contains, Bag(bag), Some(element)) => Datum::bool(bag.contains(element)),
        (Method::Count, Bag(bag), Some(element)) => Datum::int(bag.count(element)),
        (Method::IsSubset, Bag(bag), Some(Bag(other))) => Datum::bool(bag.is_subset(other)),
        (Method::Contains, Map(map), Some(key)) => Datum::bool(map.contains(key)),
        (Method::Concat, List(list), Some(List(other))) => List(list.concat(other)),
        (Method::Reversed, List(list), _) => List(list.reversed()),
        (Method::Indexed, List(list), _) => List(
            list.iter().enumerate().map(|(index, element)| pair(Datum::int(index.into()), element.clone())).collect(),
        ),
        (Method::Zip, List(list), Some(List(other))) => {
            List(list.iter().zip(other).map(|(a, b)| pair(a.clone(), b.clone())).collect())
        }
        (Method::SplitBeforeLast, List(list), Some(count)) => {
            let (front, back) = list.split_before_last(count.as_int()?)?;
            pair(List(front), List(back))
        }
        (Method::Intersection, Set(set), Some(Set(other))) => Set(set.intersection(other)),
        (Method::IsSubset, Set(set), Some(Set(other))) => Datum::bool(set.is_subset(other)),
        (Method::IsDisjoint, Set(set), Some(Set(other))) => Datum::bool(set.is_disjoint(other)),
        (Method::Restrict, Map(map), Some(Set(keys))) => Map(map.restrict(keys)),
        (Method::Restrict, Total(total), Some(Set(keys))) => {
            let Type::Map(_, value) = ty else { return None };
            let default = Datum::default_of(*value)?;
            Map(keys
                .iter()
                .map(|key| (key.clone(), total.set_entries().get(key).unwrap_or(&default).clone()))
                .collect())
        }
        (Method::Keys, Map(map), _) => Set(map.keys()),
        (Method::Values, Map(map), _) => List(map.values()),
        (Method::Abs, integer, _) => Datum::int(integer.as_int()?.abs()),
        _ => return None,
    })
}
