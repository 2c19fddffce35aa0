//! Every small value of a type.

use super::atoms;
use super::grammar::{always_closed, needs_element, occurs_in_terms};
use super::inspect::unbound;
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;
use sos_core::description::{Constructor, Language, Type};
use sos_core::{AnyName, Int, Value};
use std::iter::{empty, once};
use std::rc::Rc;

type Stream<T> = Box<dyn Iterator<Item = T>>;

/// Every value of a type up to a [size](super::size), smallest first and once each up to renaming.
///
/// Integers are 0 and 1, and there are two names of each kind. Values are made as they are asked for.
pub fn enumerate(language: &'static Language, ty: Type, max_size: usize) -> impl Iterator<Item = Value> + use<> {
    let names = atoms::name_pools(language).into_iter().flat_map(|pool| pool.into_iter().take(2)).collect();
    let closed = always_closed(language);
    enumerate_with(names, ty, max_size)
        .filter(move |value| unbound(language, std::slice::from_ref(value), closed).is_empty())
}

pub(super) fn enumerate_with(names: Vec<AnyName>, ty: Type, max_size: usize) -> impl Iterator<Item = Value> + use<> {
    let (enumeration, mut seen) = (Enumeration { names: names.into() }, HashSet::with_hasher(FxBuildHasher));
    (0..=max_size).flat_map(move |size| enumeration.exactly(ty, size)).filter(move |value| seen.insert(value.clone()))
}

#[derive(Clone)]
struct Enumeration {
    names: Rc<[AnyName]>,
}

impl Enumeration {
    fn exactly(&self, ty: Type, size: usize) -> Stream<Value> {
        let this = self.clone();
        match ty {
            Type::Sort(sort) if size > 0 => {
                let constructors = sort.constructors.iter().filter(|constructor| occurs_in_terms(constructor));
                Box::new(constructors.flat_map(move |constructor| this.nodes(constructor, size - 1)))
            }
            Type::Tuple(parts) => Box::new(self.rows(parts.into(), size).map(Value::tuple)),
            Type::Option(part) => {
                let present = self.exactly(*part, size).map(Some);
                Box::new((size == 0).then_some(None).into_iter().chain(present).map(Value::new))
            }
            Type::List(element) => Box::new(self.sequences(&[*element], size).map(Value::list)),
            Type::Set(element) => Box::new(self.sequences(&[*element], size).map(Value::set)),
            Type::Bag(element) => Box::new(self.sequences(&[*element], size).map(Value::bag)),
            Type::Map(key, value) | Type::Total(key, value) => Box::new(
                self.sequences(&[*key, *value], size)
                    .map(|flat| Value::map(flat.chunks_exact(2).map(|entry| (entry[0].clone(), entry[1].clone())))),
            ),
            _ if size > 0 => Box::new(empty()),
            _ => Box::new(self.leaves(ty).into_iter()),
        }
    }

    fn leaves(&self, ty: Type) -> Vec<Value> {
        match ty {
            Type::Int => [0, 1].map(|n| Value::new(Int::new(n))).into(),
            Type::Bool => [false, true].map(Value::new).into(),
            Type::Text => ["", "a"].map(|text| Value::new(text.to_owned())).into(),
            Type::Name(kind) => {
                self.names.iter().filter(|name| name.kind() == kind).map(|name| Value::new(*name)).collect()
            }
            Type::Rust(name) => (0..2).filter_map(|n| atoms::primitive(name, n)).collect(),
            _ => Vec::new(),
        }
    }

    fn nodes(&self, constructor: &'static Constructor, size: usize) -> impl Iterator<Item = Value> + use<> {
        let is_writable = move |fields: &Vec<Value>| {
            let mut needed = fields.iter().enumerate().filter(|(index, _)| needs_element(constructor, *index));
            needed.all(|(_, field)| !field.view().into_parts().is_empty())
        };
        let rows = self.rows(constructor.fields.iter().map(|field| field.ty).collect(), size);
        rows.filter(is_writable).filter_map(move |fields| (constructor.build)(&fields))
    }

    /// A value for each type, with sizes that add up.
    fn rows(&self, types: Rc<[Type]>, size: usize) -> Stream<Vec<Value>> {
        let Some((&first, rest)) = types.split_first() else {
            return Box::new((size == 0).then(Vec::new).into_iter());
        };
        let (this, rest) = (self.clone(), Rc::<[Type]>::from(rest));
        let least = if rest.is_empty() { size } else { 0 };
        Box::new((least..=size).flat_map(move |share| {
            let (inner, rest) = (this.clone(), rest.clone());
            let has_rest = this.rows(rest.clone(), size - share).next().is_some();
            let heads = if has_rest { this.exactly(first, share) } else { Box::new(empty()) };
            heads.flat_map(move |head| {
                inner.rows(rest.clone(), size - share).map(move |tail| once(head.clone()).chain(tail).collect())
            })
        }))
    }

    /// Any number of rows, one after another.
    fn sequences(&self, row: &[Type], size: usize) -> Stream<Vec<Value>> {
        let (this, row) = (self.clone(), row.to_vec());
        let own_size = usize::from(!matches!(row.last(), Some(Type::Sort(_))));
        Box::new((0..=size).flat_map(move |length| this.rows(row.repeat(length).into(), size - length * own_size)))
    }
}
