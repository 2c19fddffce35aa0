//! The sorts of a question's phrases, and of each `$name` in them.

use super::Error;
use super::trusted::symbolic::is_recursive;
use super::trusted::terms::holds_meta;
use sos_core::__private::guard;
use sos_core::description::{Constructor, Piece, Type};
use sos_core::{Data, Language, Value, View};

/// Phrases of one type, in which each `$name` has one type.
pub(crate) struct Query<const N: usize> {
    pub(crate) phrases: [Value; N],
    pub(crate) ty: Type,
    pub(crate) metas: Vec<(String, Type)>,
}

impl<const N: usize> Query<N> {
    /// A `$name` that is expected at several types gets the narrowest: in `$x := $x + 1` it is a name.
    pub(crate) fn new(language: &'static Language, phrases: [&Value; N]) -> Result<Self, Error> {
        let sorts: Vec<_> = phrases.iter().filter_map(|phrase| phrase.sort()).collect();
        if sorts.iter().any(|sort| *sort != sorts[0] || sort.language != language) {
            return Err(Error::NotComparable);
        }
        let ty = sorts.first().map(|sort| Type::Sort(sort)).or(language.program).ok_or(Error::NotComparable)?;
        let mut uses: Vec<(String, Type)> = Vec::new();
        for phrase in phrases {
            map_metas(phrase, ty, &mut |name, ty| {
                if uses.iter().all(|known| known.0 != name || known.1 != ty) {
                    uses.push((name.into(), ty));
                }
                Value::meta(name)
            });
        }
        let mut metas: Vec<(String, Type)> = Vec::new();
        for (name, _) in &uses {
            let types = || uses.iter().filter(|other| other.0 == *name).map(|other| other.1);
            let fits_all = |narrow: &Type| types().all(|wide| widen(Value::meta(name), *narrow, wide).is_some());
            let narrowest = types().find(fits_all).ok_or_else(|| Error::TwoSorts(name.clone()))?;
            if metas.iter().all(|known| known.0 != *name) {
                metas.push((name.clone(), narrowest));
            }
        }
        let mut widened = |name: &str, wide| {
            let narrow = metas.iter().find(|meta| meta.0 == name).map_or(wide, |meta| meta.1);
            widen(Value::meta(name), narrow, wide).unwrap_or_else(|| Value::meta(name))
        };
        Ok(Query { phrases: phrases.map(|phrase| map_metas(phrase, ty, &mut widened)), ty, metas })
    }
}

/// Whether a constructor's notation is nothing but its one field.
fn is_unwritten(constructor: &Constructor) -> bool {
    constructor.fields.len() == 1 && constructor.notations.iter().any(|it| matches!(it.pieces, [Piece::Field { .. }]))
}

/// The phrases that two programs are written as, if a program only wraps one. Contexts go around those.
pub(crate) fn unwrapped(programs: [&Value; 2]) -> Option<[Value; 2]> {
    let [View::Node(constructor, left), View::Node(other, right)] = programs.map(Value::view) else { return None };
    let is_wrapper = constructor == other
        && is_unwritten(constructor)
        && matches!(constructor.fields[0].ty, Type::Sort(_))
        && constructor.sort.language.program == Some(Type::Sort(constructor.sort))
        && !is_recursive(Type::Sort(constructor.sort));
    let inner = is_wrapper.then(|| [left[0].to_value(), right[0].to_value()]);
    inner.filter(|inner| inner.iter().any(|it| it.sort().is_some()))
}

/// The value as one of the type `wide`, inside constructors whose notation is nothing but their field.
pub(crate) fn widen(value: Value, narrow: Type, wide: Type) -> Option<Value> {
    fn through(value: &Value, narrow: Type, wide: Type, depth: usize) -> Option<Value> {
        let Type::Sort(sort) = wide else { return (narrow == wide).then(|| value.clone()) };
        if narrow == wide {
            return Some(value.clone());
        }
        sort.constructors.iter().filter(|constructor| is_unwritten(constructor)).find_map(|constructor| {
            let inner = through(value, narrow, constructor.fields[0].ty, depth.checked_sub(1)?)?;
            Some(Value::node(constructor, vec![inner]))
        })
    }
    through(&value, narrow, wide, 4)
}

/// The type of the part with this index, in a value of the type `ty`.
fn part_type(ty: Type, constructor: Option<&'static Constructor>, index: usize) -> Type {
    match (constructor, ty) {
        (Some(constructor), _) => constructor.fields.get(index).map_or(ty, |field| field.ty),
        (_, Type::Tuple(parts)) => parts.get(index).copied().unwrap_or(ty),
        (_, Type::List(part) | Type::Set(part) | Type::Bag(part) | Type::Option(part)) => *part,
        (_, Type::Map(key, value) | Type::Total(key, value)) => *[key, value][index % 2],
        _ => ty,
    }
}

/// Replaces each `$name` as text, so that binders around it capture.
pub(crate) fn map_metas(value: &Value, ty: Type, replace: &mut dyn FnMut(&str, Type) -> Value) -> Value {
    fn walk(data: &dyn Data, ty: Type, replace: &mut dyn FnMut(&str, Type) -> Value) -> Value {
        let constructor = match data.view() {
            View::Meta(name) => return replace(name, ty),
            View::Node(constructor, _) => Some(constructor),
            _ => None,
        };
        let mut indices = 0..;
        guard(|| {
            Value::map_parts(data, |part| walk(part, part_type(ty, constructor, indices.next().unwrap_or(0)), replace))
        })
    }
    if holds_meta(value) { walk(value, ty, replace) } else { value.clone() }
}
