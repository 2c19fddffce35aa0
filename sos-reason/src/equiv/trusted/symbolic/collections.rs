//! The operations on lists, sets and maps.

use super::case::{Case, Evaluation, Halt};
use super::comparison::Likeness;
use super::maps::{Entries, empty_slot, full_slot};
use super::operations::{Values, one, poly};
use super::value::{Sym, Tag};
use crate::equiv::trusted::arithmetic::{Claim, Poly};
use sos_core::description::Type;
use sos_load::__private::typed::Method;
use sos_load::__private::typed::steps::Kind;

/// Keys with their values.
type Found = Vec<(Sym, Sym)>;

/// Leaves an operation unevaluated unless this is known.
macro_rules! known {
    ($option:expr) => {
        match $option {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}
pub(super) use known;

fn pair(first: Sym, second: Sym) -> Sym {
    Sym::data(Tag::Tuple, [first, second])
}

fn empty(ty: Type) -> Sym {
    Sym::data(if let Type::List(_) = ty { Tag::Nil } else { Tag::Empty(ty) }, [])
}

impl Case {
    /// The elements of a list, if its length is known.
    pub(crate) fn elements(&self, list: &Sym) -> Option<Vec<Sym>> {
        let (mut elements, mut rest) = (Vec::new(), self.head(list));
        while let (Some(Tag::Cons), [first, later]) = (rest.tag(), rest.parts()) {
            elements.push(first.clone());
            rest = self.head(later);
        }
        (rest.tag() == Some(Tag::Nil)).then_some(elements)
    }
}

impl Evaluation<'_> {
    /// `ty` is the type of the result.
    pub(super) fn on_collections(&mut self, kind: &Kind, operands: &[Sym], ty: Type) -> Values {
        match (kind, operands) {
            (Kind::Empty, _) => one(empty(ty)),
            (Kind::Definitions, _) => {
                let base = known!(self.unknown_function(Sym::data(Tag::Definitions, []), ty, false)?);
                let entries = self.definitions.map_or(Vec::new(), |map| self.case.entries(map).entries);
                one(Entries { base, entries }.join())
            }
            (Kind::Lookup, [map, key]) if map.map_type().is_some() => Ok(Some(Vec::from_iter(self.look_up(map, key)?))),
            (Kind::Lookup, [list, index]) => self.element_at(list, poly(index)?),
            (Kind::Length, [map]) if map.map_type().is_some() => one(Sym::number(known!(self.members(map)?).len())),
            (Kind::Length, [list]) => one(Sym::integer(self.length(list)?)),
            (Kind::Elements | Kind::Collect, [collection]) => {
                let elements = known!(self.elements_of(collection)?);
                self.collected(elements, ty)
            }
            (Kind::Flatten, [list]) => {
                let mut elements = Vec::new();
                for part in known!(self.case.elements(list)) {
                    elements.extend(known!(self.elements_of(&part)?));
                }
                self.collected(elements, ty)
            }
            (Kind::ChooseElement, [list]) => Ok(self.case.elements(list)),
            (Kind::ChooseSplit, [list]) => {
                let elements = known!(self.case.elements(list));
                self.work.spend(elements.len().pow(2) as u64)?;
                Ok(Some((0..=elements.len()).map(|count| split(&elements, count)).collect()))
            }
            (Kind::Method(method), [map, arguments @ ..]) if map.map_type().is_some() => {
                self.on_map(*method, map, arguments, ty)
            }
            (Kind::Method(method), [list, arguments @ ..]) => self.on_list(*method, list, arguments),
            // Rust code, unification, and the offer of an input to a premise.
            _ => Err(Halt::Unfollowed(None)),
        }
    }

    /// The elements of a list or set, or the entries of a map, in order.
    fn elements_of(&mut self, collection: &Sym) -> Result<Option<Vec<Sym>>, Halt> {
        let Some(ty) = collection.map_type() else { return Ok(self.case.elements(collection)) };
        let element = |(key, value)| if let Type::Set(_) = ty { key } else { pair(key, value) };
        Ok(self.ordered_members(collection)?.map(|members| members.into_iter().map(element).collect()))
    }

    fn collected(&mut self, elements: Vec<Sym>, ty: Type) -> Values {
        self.work.spend(elements.len() as u64)?;
        let entry = |element: &Sym| match (ty, self.case.head(element).parts()) {
            (Type::Set(_), _) => Some((element.clone(), Sym::truth(true))),
            (Type::Map(..), [key, value]) => Some((key.clone(), full_slot(ty, value.clone()))),
            _ => None,
        };
        match ty {
            Type::List(_) => one(Sym::list(elements)),
            // Of two entries for one key, the later counts.
            _ => one(Entries { base: empty(ty), entries: known!(elements.iter().rev().map(entry).collect()) }.join()),
        }
    }

    fn length(&mut self, list: &Sym) -> Result<Poly, Halt> {
        let (mut length, mut pending) = (Poly::default(), vec![list.clone()]);
        while let Some(list) = pending.pop() {
            self.work.spend(1)?;
            let list = self.case.head(&list);
            match (list.tag(), list.parts()) {
                (Some(Tag::Nil), _) => {}
                (Some(Tag::Append), lists) => pending.extend_from_slice(lists),
                (Some(Tag::Cons), [_, rest]) => {
                    length = length.offset(1);
                    pending.push(rest.clone());
                }
                _ => {
                    let unknown = self.unknown_function(Sym::data(Tag::Length, [list]), Type::Int, false)?;
                    let unknown = poly(&unknown.ok_or(Halt::Absurd)?)?.clone();
                    self.assume(&Claim::non_negative(unknown.clone()))?;
                    length = length.plus(&unknown);
                }
            }
        }
        Ok(length)
    }

    fn element_at(&mut self, list: &Sym, index: &Poly) -> Values {
        if index.as_constant().is_none_or(|index| index < 0) && self.case.elements(list).is_none() {
            return Ok(None);
        }
        let (mut rest, mut index) = (list.clone(), index.clone());
        while self.has_variant(&rest, 1)? {
            self.work.spend(1)?;
            let cell = self.case.head(&rest);
            if self.decide(Claim::zero(index.clone()))? {
                return one(cell.parts()[0].clone());
            }
            (rest, index) = (cell.parts()[1].clone(), index.offset(-1));
        }
        Ok(Some(Vec::new()))
    }

    fn on_list(&mut self, method: Method, list: &Sym, arguments: &[Sym]) -> Values {
        match (method, arguments) {
            (Method::IsEmpty, _) => return one(Sym::truth(self.has_variant(list, 0)?)),
            (Method::Concat, [back]) => return one(Sym::data(Tag::Append, [list.clone(), back.clone()])),
            _ => {}
        }
        let mut elements = known!(self.case.elements(list));
        self.work.spend(elements.len() as u64)?;
        match (method, arguments) {
            (Method::Reversed, _) => elements.reverse(),
            (Method::Indexed, _) => {
                elements = (0usize..).map(Sym::number).zip(elements).map(|it| pair(it.0, it.1)).collect()
            }
            (Method::Zip, [other]) => {
                elements =
                    elements.into_iter().zip(known!(self.case.elements(other))).map(|it| pair(it.0, it.1)).collect();
            }
            (Method::Contains, [sought]) => {
                for element in &elements {
                    if self.equal(element, sought, Likeness::Renamed)? {
                        return one(Sym::truth(true));
                    }
                }
                return one(Sym::truth(false));
            }
            (Method::Replaced, [index, element]) => match self.position(poly(index)?, elements.len())? {
                Some(index) => elements[index] = element.clone(),
                None => return Ok(Some(Vec::new())),
            },
            (Method::SplitBeforeLast, [count]) => {
                let count = self.position(poly(count)?, elements.len() + 1)?;
                return Ok(Some(Vec::from_iter(count.map(|count| split(&elements, elements.len() - count)))));
            }
            _ => return Ok(None),
        }
        one(Sym::list(elements))
    }

    /// Which of the numbers below `count` an integer is, by cases.
    fn position(&mut self, integer: &Poly, count: usize) -> Result<Option<usize>, Halt> {
        for position in 0..count {
            if self.decide(Claim::zero(integer.offset(-(position as i64))))? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    fn on_map(&mut self, method: Method, map: &Sym, arguments: &[Sym], ty: Type) -> Values {
        let own = known!(map.map_type());
        let unset = |key: Sym| Some((key, empty_slot(own)?));
        let updates = match (method, arguments) {
            (Method::IsEmpty, _) => return one(Sym::truth(known!(self.members(map)?).is_empty())),
            (Method::Contains, [key]) => return one(Sym::truth(self.look_up(map, key)?.is_some())),
            (Method::With, [key, value @ ..]) => {
                vec![(key.clone(), full_slot(own, value.first().unwrap_or(key).clone()))]
            }
            (Method::Without, [key]) => vec![known!(unset(key.clone()))],
            (Method::Union, [other]) if map.tag() == Some(Tag::Empty(own)) && other.map_type() == Some(own) => {
                return one(other.clone());
            }
            (Method::Union, [other]) => {
                known!(self.members(other)?).into_iter().map(|(key, value)| (key, full_slot(own, value))).collect()
            }
            (Method::Difference, [keys]) => {
                known!(known!(self.members(keys)?).into_iter().map(|it| unset(it.0)).collect())
            }
            (Method::Restrict | Method::Intersection, [keys]) => {
                let (kept, _) = known!(self.looked_up(keys, map)?);
                let entries = kept.into_iter().map(|(key, value)| (key, full_slot(ty, value))).collect();
                return one(Entries { base: empty(ty), entries }.join());
            }
            (Method::IsSubset, [other]) => return one(Sym::truth(known!(self.looked_up(map, other)?).1 == 0)),
            (Method::IsDisjoint, [other]) => return one(Sym::truth(known!(self.looked_up(map, other)?).0.is_empty())),
            (Method::Keys, _) => {
                let keys = known!(self.members(map)?).into_iter().map(|member| member.0).collect();
                return self.collected(keys, ty);
            }
            (Method::Values, _) => {
                return one(Sym::list(known!(self.ordered_members(map)?).into_iter().map(|it| it.1).collect()));
            }
            _ => return Ok(None),
        };
        one(self.updated(map, updates)?)
    }

    /// Those of the keys that a map has, with their values; and how many it lacks.
    fn looked_up(&mut self, keys: &Sym, map: &Sym) -> Result<Option<(Found, usize)>, Halt> {
        let (keys, mut found) = (known!(self.members(keys)?), Vec::new());
        for (key, _) in &keys {
            found.extend(self.look_up(map, key)?.map(|value| (key.clone(), value)));
        }
        let lacking = keys.len() - found.len();
        Ok(Some((found, lacking)))
    }
}

fn split(elements: &[Sym], count: usize) -> Sym {
    pair(Sym::list(elements[..count].to_vec()), Sym::list(elements[count..].to_vec()))
}
