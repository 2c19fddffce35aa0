//! Between symbolic values and those of the runtime.

use super::maps::{Entries, full_slot};
use super::value::{Form, Sym, Tag};
use sos_core::__private::guard;
use sos_core::description::{Form as Kind, Type};
use sos_core::{Data, Value, View};

/// A value of a type. `hole` says what each `$name` stands for, given the type that is expected there.
pub(crate) fn import(data: &dyn Data, ty: Type, hole: &mut dyn FnMut(&str, Type) -> Option<Sym>) -> Option<Sym> {
    let view = data.view();
    if let View::Meta(name) = view {
        return hole(name, ty).filter(|value| value.fits(ty));
    }
    let mut part = |data: &dyn Data, ty: Type| guard(|| import(data, ty, hole));
    let mut parts = |data: &[&dyn Data], types: &mut dyn Iterator<Item = Type>| {
        data.iter().zip(types).map(|(data, ty)| part(*data, ty)).collect::<Option<Vec<_>>>()
    };
    let map = |entries| Entries { base: Sym::data(Tag::Empty(ty), []), entries }.join();
    Some(match (view, ty) {
        (View::Int(n), Type::Int) => Sym::number(n.clone()),
        (View::Bool(truth), Type::Bool) => Sym::truth(truth),
        (View::Name(name), Type::Name(_)) => Sym::name(name),
        (View::Text(text), Type::Text) => Sym::new(Form::Constant(Value::new(text.to_owned()))),
        (_, Type::Rust(_)) => Sym::new(Form::Constant(data.to_value())),
        // A derived form that holds a `$name` may have stayed as it was written.
        (View::Node(constructor, _), _) if matches!(constructor.form, Kind::Derived(_)) => return None,
        (View::Node(constructor, fields), Type::Sort(sort)) if constructor.sort == sort => {
            Sym::data(Tag::Node(constructor), parts(&fields, &mut constructor.fields.iter().map(|field| field.ty))?)
        }
        (View::Tuple(fields), Type::Tuple(types)) => Sym::data(Tag::Tuple, parts(&fields, &mut types.iter().copied())?),
        (View::Option(None), Type::Option(_)) => Sym::option(None),
        (View::Option(Some(data)), Type::Option(ty)) => Sym::option(Some(part(data, *ty)?)),
        (View::List(elements), Type::List(ty)) => Sym::list(parts(&elements, &mut std::iter::repeat(*ty))?),
        (View::Set(elements), Type::Set(element)) => {
            let elements = parts(&elements, &mut std::iter::repeat(*element))?;
            map(elements.into_iter().map(|element| (element, Sym::truth(true))).collect())
        }
        (View::Map(entries), Type::Map(key, value) | Type::Total(key, value)) => {
            let entry =
                |entry: &(&dyn Data, &dyn Data)| Some((part(entry.0, *key)?, full_slot(ty, part(entry.1, *value)?)));
            map(entries.iter().map(entry).collect::<Option<_>>()?)
        }
        _ => return None,
    })
}

/// The value that a resolved one stands for. `hole` says what to write for each variable, and each integer with one.
pub(crate) fn export(value: &Sym, hole: &mut dyn FnMut(&Sym) -> Option<Value>) -> Option<Value> {
    let (tag, parts) = match value.form() {
        Form::Constant(constant) => return Some(constant.clone()),
        Form::Integer(poly) => return poly.as_constant().map(Value::new).or_else(|| hole(value)),
        Form::Variable(_) => return hole(value),
        Form::Data(tag, parts) => (*tag, parts),
    };
    let mut all = |parts: &[Sym]| parts.iter().map(|part| guard(|| export(part, hole))).collect::<Option<Vec<_>>>();
    Some(match tag {
        Tag::Node(constructor) => Value::node(constructor, all(parts)?),
        Tag::Tuple => Value::tuple(all(parts)?),
        Tag::Bool(truth) => Value::new(truth),
        Tag::None | Tag::Some => Value::new(all(parts)?.pop()),
        Tag::Nil | Tag::Cons => {
            let (mut elements, mut rest) = (Vec::new(), value);
            while let (Some(Tag::Cons), [first, later]) = (rest.tag(), rest.parts()) {
                elements.push(first.clone());
                rest = later;
            }
            return if rest.tag() == Some(Tag::Nil) { all(&elements).map(Value::list) } else { hole(value) };
        }
        Tag::Empty(_) | Tag::Updated(_) => return export_map(value, hole).or_else(|| hole(value)),
        _ => return hole(value),
    })
}

/// Only a `Map` or a set whose keys are plainly different. The runtime would not know a `Total` for one.
fn export_map(map: &Sym, hole: &mut dyn FnMut(&Sym) -> Option<Value>) -> Option<Value> {
    let Entries { base, entries } = super::Case::default().entries(map);
    let Some(Tag::Empty(ty @ (Type::Map(..) | Type::Set(_)))) = base.tag() else { return None };
    let (mut seen, mut members) = (Vec::new(), Vec::new());
    for (key, slot) in entries {
        let key = export(&key, &mut |_| None)?;
        match slot.tag()? {
            _ if seen.contains(&key) => {}
            Tag::Some => members.push((key.clone(), guard(|| export(&slot.parts()[0], hole))?)),
            Tag::Bool(true) => members.push((key.clone(), key.clone())),
            _ => {}
        }
        seen.push(key);
    }
    Some(if let Type::Set(_) = ty { Value::set(members.into_iter().map(|it| it.0)) } else { Value::map(members) })
}
