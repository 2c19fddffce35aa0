//! The built-in operations. One has no value where it is undefined, and where an operand has the wrong type.

use super::frame::{Frame, Use};
use super::methods::{self, charge, length};
use sos_core::__private::{
    Bindings, Boxed, Cx, Datum, Fields, Free, Replacements, character, codes, integers, offered,
};
use sos_core::description::{Form, Type};
use sos_core::{AnyName, Data, List, Map, Typed, Value};

use sos_front::typed::steps::Kind;

#[inline(always)]
pub(super) fn look_up<'m>(map: &'m Datum, key: &Datum) -> Option<&'m Datum> {
    let entries = match map {
        Datum::Map(map) => map,
        Datum::Total(total) => total.set_entries(),
        _ => return None,
    };
    entries.get(key)
}

#[inline(always)]
pub(super) fn update(map: Datum, key: Datum, value: Datum) -> Option<Datum> {
    match map {
        Datum::Map(map) => Some(Datum::Map(map.with(key, value))),
        Datum::Total(total) => Some(Datum::Total(total.with(key, value))),
        _ => None,
    }
}

pub(super) fn pair(first: Datum, second: Datum) -> Datum {
    Datum::tuple(Fields::from_iter([first, second]))
}

pub(super) fn of_bindings(bindings: Bindings) -> Datum {
    Datum::Other(Boxed::new(Value::new(bindings)))
}

/// The values of a choice that is no call.
pub(super) fn choices(
    cx: &mut Cx,
    kind: &Kind,
    ty: Type,
    operands: &[Use],
    frame: &Frame<'_, '_>,
) -> Option<Box<dyn Iterator<Item = Datum>>> {
    Some(match (kind, operands) {
        (Kind::ChooseElement, [list]) => {
            let mut rest = frame.list(list)?.clone();
            Box::new(std::iter::from_fn(move || {
                let first;
                (first, rest) = rest.split_first().map(|(first, rest)| (first.clone(), rest.clone()))?;
                Some(first)
            }))
        }
        (Kind::ChooseInteger { is_inclusive }, [first, last]) => {
            Box::new(integers(frame.int(first)?, frame.int(last)?, *is_inclusive).map(Datum::int))
        }
        (Kind::ChooseSplit, [list]) => {
            let list = frame.list(list)?.clone();
            let halves = (0..=list.len()).filter_map(move |count| list.split_at(count));
            Box::new(halves.map(|(front, back)| pair(Datum::List(front), Datum::List(back))))
        }
        (Kind::ChooseInput, [offer, goal @ ..]) if matches!(ty, Type::Name(_)) => {
            let Type::Name(kind) = ty else { return None };
            let goal: Vec<&dyn Data> = goal.iter().map(|input| frame.get(input) as _).collect();
            Box::new(cx.names(&frame.get(offer).fields().first().cloned(), kind, &goal).into_iter())
        }
        (Kind::ChooseInput, [offer]) => Box::new(cx.inputs(&Typed::from_data(frame.get(offer))?).map(Datum::int)),
        _ => return None,
    })
}

/// An operation without code of its own. `ty` is the type of its value.
pub(super) fn other(cx: &mut Cx, kind: &Kind, ty: Type, operands: &[Use], frame: &mut Frame<'_, '_>) -> Option<Datum> {
    match (kind, operands) {
        (Kind::Method(method), _) => methods::apply(cx, *method, ty, operands, frame),

        (Kind::Make(_), [part]) => Some(Datum::option(Some(frame.take(part)))),
        (Kind::Make(_), [first, rest]) => {
            let (first, Datum::List(rest)) = (frame.take(first), frame.take(rest)) else { return None };
            Some(Datum::List(List::cons(first, rest)))
        }
        (Kind::Join, [front, back]) => {
            let front = frame.take(front);
            let Datum::Text(back) = frame.get(back) else { return None };
            front.joined(back).inspect(|joined| charge(cx, length(joined)))
        }
        _ => {
            let lent: Vec<&Datum> = operands.iter().map(|operand| frame.get(operand)).collect();
            on_lent(cx, kind, ty, &lent)
        }
    }
}

fn on_lent(cx: &mut Cx, kind: &Kind, ty: Type, operands: &[&Datum]) -> Option<Datum> {
    Some(match (kind, operands) {
        (Kind::Length, [collection]) => Datum::int(length(collection).into()),
        (Kind::Lookup, [Datum::List(list), index]) => {
            let index = index.as_int()?;
            charge(cx, index.to_usize().unwrap_or(0).min(list.len()));
            list.get(index.to_usize()?)?.clone()
        }
        (Kind::Elements | Kind::Collect, [collection]) => collected(cx, elements(collection), ty)?,
        (Kind::Flatten, [Datum::List(parts)]) => collected(cx, parts.iter().flat_map(elements).collect(), ty)?,
        (Kind::Range { is_inclusive }, [first, last]) => Datum::List(
            cx.range(first.as_int()?, last.as_int()?, *is_inclusive)?.iter().cloned().map(Datum::int).collect(),
        ),
        (Kind::Definitions, []) => Datum::Map(cx.definitions()),
        (Kind::Offer, [label, otherwise]) => Datum::option(offered(*label, &otherwise.fields().first().cloned())),
        (Kind::Show, [value]) => Datum::text(cx.show(*value)?),
        (Kind::Character, [code]) => Datum::text(character(code.as_int()?)?),
        (Kind::Codes, [Datum::Text(text)]) => collected(cx, codes(text).iter().cloned().map(Datum::int).collect(), ty)?,
        (Kind::Substitute(_) | Kind::Free | Kind::Fresh | Kind::Apart | Kind::Rebind(_), _) => {
            return on_names(cx, kind, ty, operands);
        }
        _ => return on_unknowns(cx, kind, ty, operands),
    })
}

/// The elements of a list or set, or the entries of a map, in order.
fn elements(collection: &Datum) -> Vec<Datum> {
    match collection {
        Datum::List(list) => list.iter().cloned().collect(),
        Datum::Set(set) => set.iter().cloned().collect(),
        Datum::Bag(bag) => bag.iter().cloned().collect(),
        Datum::Map(map) => map.iter().map(|(key, value)| pair(key.clone(), value.clone())).collect(),
        _ => Vec::new(),
    }
}

fn collected(cx: &mut Cx, elements: Vec<Datum>, ty: Type) -> Option<Datum> {
    let entry = |pair: &Datum| if let [key, value] = pair.fields() { Some((key.clone(), value.clone())) } else { None };
    let collection = match ty {
        Type::Set(_) => Datum::Set(elements.into_iter().collect()),
        Type::Bag(_) => Datum::bag(elements.into_iter().collect()),
        Type::Map(..) => Datum::Map(elements.iter().map(entry).collect::<Option<Map<_, _>>>()?),
        _ => Datum::List(elements.into()),
    };
    charge(cx, length(&collection));
    Some(collection)
}

fn on_names(cx: &mut Cx, kind: &Kind, ty: Type, operands: &[&Datum]) -> Option<Datum> {
    if !matches!(kind, Kind::Substitute(_)) {
        operands.iter().for_each(|operand| charge(cx, length(operand)));
    }
    match (kind, operands, ty) {
        (Kind::Substitute(are_lists), [target, pairs @ ..], _) => {
            let mut replacements = Replacements::default();
            for (pair, is_list) in pairs.chunks(2).zip(are_lists) {
                replacements = match pair {
                    [Datum::List(phrases), Datum::List(names)] if *is_list => replacements.each(
                        phrases,
                        &names.iter().map(|name| AnyName::from_data(name)).collect::<Option<List<_>>>()?,
                    ),
                    [phrase, Datum::Name(name)] => replacements.one(*phrase, &name.get()),
                    _ => return None,
                };
            }
            replacements.apply(cx, *target)
        }
        (Kind::Free, [phrase], Type::Set(Type::Name(kind))) => {
            Some(Datum::Set(Free::of(*phrase, 1 << kind).to_vec().into_iter().map(Datum::name).collect()))
        }
        (Kind::Apart, [value, around @ ..], _) => {
            Some(cx.apart(*value, &around.iter().map(|datum| *datum as _).collect::<Vec<&dyn Data>>()))
        }
        (Kind::Rebind(binder), [value, names], _) => cx.rebound(*value, *binder, *names),
        (Kind::Fresh, [Datum::Name(hint), around @ ..], _) => {
            let around: Vec<&dyn Data> = around.iter().map(|datum| *datum as _).collect();
            Some(Datum::name(cx.fresh_any(hint.get(), &around)))
        }
        _ => None,
    }
}

fn on_unknowns(cx: &mut Cx, kind: &Kind, ty: Type, operands: &[&Datum]) -> Option<Datum> {
    let solved = || Bindings::from_data(*operands.first()?);
    // Resolving goes by views, which do not tell a `Total` from a `Map`. So its result is read at its type.
    let typed = |value: Value, ty: Type| Datum::of_type(&value, ty);
    Some(match (kind, operands, ty) {
        (Kind::NewBindings, values, _) => {
            of_bindings(Bindings::around(&values.iter().map(|value| value.to_value()).collect::<Vec<_>>()))
        }
        (Kind::NewUnknown, _, Type::Tuple([Type::Sort(sort), _])) => {
            let constructor = sort.constructors.iter().find(|constructor| matches!(constructor.form, Form::Unknown))?;
            let (number, bindings) = solved()?.fresh();
            pair(Datum::unknown(constructor, number), of_bindings(bindings))
        }
        (Kind::Unify, [_, left, right], _) => of_bindings(solved()?.unify(cx, *left, *right)?),
        (Kind::Resolve, [_, value], _) => typed(solved()?.resolve(&value.to_value()), ty)?,
        (Kind::Solved, [_, value], _) => typed(solved()?.solved(cx, &value.to_value())?, ty)?,
        (Kind::DecideEqual, [_, left, right], _) => Datum::bool(solved()?.decide_equal(cx, *left, *right)?),
        (Kind::DecideMember, [_, collection, value], _) => {
            Datum::bool(solved()?.decide_member(cx, *collection, *value)?)
        }
        (Kind::Ground, [value], _) => cx.cut_if_open(*value).then_some(Datum::Unit)?,
        (Kind::Unchanged, [_, later], _) => {
            solved()?.is_unchanged_in(cx, &Bindings::from_data(*later)?).then_some(Datum::Unit)?
        }
        (Kind::Unknowns, [value], Type::Set(Type::Sort(sort))) => {
            let all = Bindings::unknowns::<Datum>(*value);
            Datum::Set(all.iter().filter(|unknown| unknown.sort() == Some(sort)).cloned().collect())
        }
        (Kind::Instantiate, [_, value, Datum::Set(unknowns)], Type::Tuple([ty, _])) => {
            let (instance, bindings) = solved()?.instantiate(&value.to_value(), unknowns);
            pair(typed(instance, *ty)?, of_bindings(bindings))
        }
        _ => return None,
    })
}
