//! From values of any Rust type to data.

use super::{Boxed, Datum, Fields};
use crate::data::downcast;
use crate::description::{Constructor, Form, Type};
use crate::{Bag, Data, List, Map, Set, Total, Value, View};

impl Datum {
    /// Reads a value at a type. `None` if it has another, or holds a metavariable.
    pub fn of_type(data: &dyn Data, ty: Type) -> Option<Datum> {
        let data = data.unwrapped();
        if let Some(collection) = own_collection(data).filter(|collection| collection.starts_like(ty)) {
            return Some(collection);
        }
        let entries = |entries: Vec<(&dyn Data, &dyn Data)>, key: &Type, value: &Type| {
            let entry = |(k, v)| Some((Datum::of_type(k, *key)?, Datum::of_type(v, *value)?));
            entries.into_iter().map(entry).collect::<Option<Vec<_>>>()
        };
        if let Type::Sort(sort) = ty {
            return downcast::<Datum>(data).filter(|phrase| phrase.sort() == Some(sort)).cloned();
        }
        Some(match (ty, data.view()) {
            (Type::Int, View::Int(integer)) => Datum::int(integer.clone()),
            (Type::Bool, View::Bool(truth)) => Datum::bool(truth),
            (Type::Text, View::Text(text)) => Datum::text(text.to_owned()),
            (Type::Name(kind), View::Name(name)) if name.kind() == kind => Datum::name(name),
            (Type::Tuple(types), View::Tuple(parts)) if types.len() == parts.len() => Datum::tuple(
                parts.iter().zip(types).map(|(part, ty)| Datum::of_type(*part, *ty)).collect::<Option<_>>()?,
            ),
            (Type::Option(_), View::Option(None)) => Datum::None,
            (Type::Option(ty), View::Option(Some(part))) => Datum::option(Some(Datum::of_type(part, *ty)?)),
            (Type::List(ty), View::List(parts)) => {
                Datum::List(parts.into_iter().map(|part| Datum::of_type(part, *ty)).collect::<Option<_>>()?)
            }
            (Type::Set(ty), View::Set(parts) | View::List(parts)) => {
                Datum::Set(parts.into_iter().map(|part| Datum::of_type(part, *ty)).collect::<Option<_>>()?)
            }
            (Type::Bag(ty), View::Bag(parts) | View::Set(parts) | View::List(parts)) => {
                Datum::bag(parts.into_iter().map(|part| Datum::of_type(part, *ty)).collect::<Option<_>>()?)
            }
            (Type::Map(key, value), View::Map(all)) => Datum::Map(entries(all, key, value)?.into_iter().collect()),
            (Type::Total(key, value), View::Map(all)) => Datum::Total(entries(all, key, value)?.into_iter().collect()),
            // The type of a value that a semantics only shows.
            (Type::Rust(_), _) => return untyped(data),
            _ => return None,
        })
    }

    /// A constructor that is no derived form, applied to values. `None` if one does not fit its field.
    pub fn build(constructor: &'static Constructor, values: &[Value]) -> Option<Datum> {
        if let (Form::Unknown, [number]) = (constructor.form, values) {
            return Some(Datum::unknown(constructor, number.get()?));
        }
        if values.len() != constructor.fields.len() {
            return None;
        }
        let fields = values.iter().zip(constructor.fields).map(|(value, field)| Datum::of_type(value, field.ty));
        Some(Datum::node(constructor, fields.collect::<Option<_>>()?))
    }

    pub fn unknown(constructor: &'static Constructor, number: u32) -> Datum {
        Datum::node(constructor, Fields::from_iter([Datum::Small(number.into())]))
    }

    /// What an unset key of a `Total` has, if the type has a default.
    pub fn default_of(ty: Type) -> Option<Datum> {
        Some(match ty {
            Type::Int => Datum::Small(0),
            Type::Bool => Datum::bool(false),
            Type::Text => Datum::text(String::new()),
            Type::Option(_) => Datum::None,
            Type::List(_) => Datum::List(List::new()),
            Type::Set(_) => Datum::Set(Set::new()),
            Type::Bag(_) => Datum::bag(Bag::new()),
            Type::Map(..) => Datum::Map(Map::new()),
            Type::Total(..) => Datum::Total(Total::new()),
            Type::Tuple(parts) => {
                Datum::tuple(parts.iter().map(|part| Datum::default_of(*part)).collect::<Option<_>>()?)
            }
            Type::Sort(sort) => {
                let constructor = sort.constructors.iter().find(|constructor| constructor.is_default)?;
                let fields = constructor.fields.iter().map(|field| crate::guard(|| Datum::default_of(field.ty)));
                Datum::node(constructor, fields.collect::<Option<_>>()?)
            }
            Type::Name(_) | Type::Rust(_) => return None,
        })
    }

    /// A value that is to take the place of this one. A map stays a `Total` if this is one.
    pub(super) fn like(&self, value: &Value) -> Option<Datum> {
        match (self, untyped(value)?) {
            (Datum::Total(_), Datum::Map(map)) => Some(Datum::Total(Total::of(map))),
            (_, new) => Some(new),
        }
    }

    /// Whether this has the type, going by one element of each collection. The interpreter made the collection, and
    /// looking at all of it would make each step of a run as slow as its store is large.
    fn starts_like(&self, ty: Type) -> bool {
        let entry_fits = |entry: Option<(&Datum, &Datum)>, key: &Type, value: &Type| {
            entry.is_none_or(|(k, v)| k.starts_like(*key) && v.starts_like(*value))
        };
        match (self, ty) {
            (Datum::List(list), Type::List(ty)) => list.get(0).is_none_or(|first| first.starts_like(*ty)),
            (Datum::Set(set), Type::Set(ty)) => set.any_element().is_none_or(|element| element.starts_like(*ty)),
            (Datum::Bag(bag), Type::Bag(ty)) => bag.any_element().is_none_or(|element| element.starts_like(*ty)),
            (Datum::Map(map), Type::Map(key, value)) => entry_fits(map.any_entry(), key, value),
            (Datum::Total(total), Type::Total(key, value)) => entry_fits(total.set_entries().any_entry(), key, value),
            (Datum::Tuple(parts), Type::Tuple(types)) => {
                parts.all().len() == types.len()
                    && parts.all().iter().zip(types).all(|(part, ty)| part.starts_like(*ty))
            }
            (Datum::Some(part), Type::Option(ty)) => part.starts_like(*ty),
            (Datum::Node(_) | Datum::Constant(_), Type::Sort(sort)) => self.sort() == Some(sort),
            (Datum::Name(name), Type::Name(kind)) => name.get().kind() == kind,
            (Datum::Small(_) | Datum::Big(_), Type::Int) | (Datum::False | Datum::True, Type::Bool) => true,
            (Datum::Text(_), Type::Text) => true,
            (Datum::None, Type::Option(_)) | (Datum::Unit, Type::Tuple([])) => true,
            _ => false,
        }
    }
}

/// The datum that this unwrapped value came out of, if it is a collection of data.
fn own_collection(data: &dyn Data) -> Option<Datum> {
    let list = || downcast::<List<Datum>>(data).cloned().map(Datum::List);
    let set = || downcast::<Set<Datum>>(data).cloned().map(Datum::Set);
    let map = || downcast::<Map<Datum, Datum>>(data).cloned().map(Datum::Map);
    let bag = || downcast::<Bag<Datum>>(data).cloned().map(Datum::bag);
    downcast::<Total<Datum, Datum>>(data)
        .cloned()
        .map(Datum::Total)
        .or_else(map)
        .or_else(list)
        .or_else(set)
        .or_else(bag)
}

/// Reads a value whose type is not known. Any map that was no `Total` of data becomes a `Map`.
pub(super) fn untyped(data: &dyn Data) -> Option<Datum> {
    let data = data.unwrapped();
    if let Some(own) = downcast::<Datum>(data).cloned().or_else(|| own_collection(data)) {
        return Some(own);
    }
    Some(match data.view() {
        View::Int(integer) => Datum::int(integer.clone()),
        View::Bool(truth) => Datum::bool(truth),
        View::Text(text) => Datum::text(text.to_owned()),
        View::Name(name) => Datum::name(name),
        View::Tuple(parts) => Datum::tuple(parts.into_iter().map(untyped).collect::<Option<_>>()?),
        View::Option(None) => Datum::None,
        View::Option(Some(part)) => Datum::option(Some(untyped(part)?)),
        View::List(parts) => Datum::List(parts.into_iter().map(untyped).collect::<Option<_>>()?),
        View::Set(parts) => Datum::Set(parts.into_iter().map(untyped).collect::<Option<_>>()?),
        View::Bag(parts) => Datum::bag(parts.into_iter().map(untyped).collect::<Option<_>>()?),
        View::Map(all) => Datum::Map(all.into_iter().map(|(k, v)| untyped(k).zip(untyped(v))).collect::<Option<_>>()?),
        View::Atom(_) => Datum::Other(Boxed::new(data.to_value())),
        View::Node(..) | View::Unknown(_) | View::Meta(_) => return None,
    })
}
