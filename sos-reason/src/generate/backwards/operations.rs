//! Operations that cannot be run backwards. Their operands are chosen, as little as will do, and they are run forwards.

use super::Solver;
use super::steps::Instance;
use super::terms::{Open, Shape};
use sos_core::description::{Form, Type};
use sos_core::{AnyName, Binding, Data, Int, Value, View};
use sos_load::__private::typed::Method;
use sos_load::__private::typed::steps::{Action, Block, Kind, Op, Place};

fn parts_of(value: &Value) -> Vec<Value> {
    value.view().into_parts().iter().map(|part| part.to_value()).collect()
}

fn pair(first: Open, second: Open) -> Open {
    Open::compound(Shape::Tuple, [first, second])
}

/// The value with another for each part that equals `old`.
fn with_replaced(value: &dyn Data, old: &Value, new: &Value) -> Value {
    if value.to_value() == *old { new.clone() } else { Value::map_parts(value, |part| with_replaced(part, old, new)) }
}

impl Solver<'_> {
    /// Whether an operation can have its value. One that is not known here is taken to.
    pub(super) fn operate(&mut self, instance: &mut Instance, place: Place, op: &'static Op, size: isize) -> bool {
        let (value, operands) = (self.term(instance, place), self.operands(instance, op));
        let types: Vec<Type> = op.operands.iter().map(|it| self.linked.type_of(instance.judgment, *it)).collect();
        let ty = self.linked.type_of(instance.judgment, place);
        let found = match (&op.kind, &operands[..], &types[..]) {
            (Kind::Comprehension(element, block), [list, ..], [list_type, ..]) => {
                let elements = self.some_list((list, *list_type), &value);
                self.comprehension(instance, elements, (*element, block), size)
            }
            (Kind::Method(Method::Zip), [front, back], [front_type, back_type]) => {
                let fronts = self.some_list((front, *front_type), back);
                let backs = self.closed_list((back, *back_type), fronts.len());
                Some(Open::list(fronts.into_iter().zip(backs).map(|(a, b)| pair(a, b)).collect(), Open::nil()))
            }
            (Kind::Length, [list], [ty @ Type::List(_)]) => {
                let wanted = self.variables.value(&value).and_then(|length| length.get::<Int>()?.to_usize());
                let length = wanted.map_or_else(|| self.usual_length(), |length| length.min(LONGEST_LIST));
                Some(Open::Known(Value::new(Int::from(self.closed_list((list, *ty), length).len()))))
            }
            (Kind::Collect, [list], [list_type @ Type::List(_)]) => {
                let elements = self.some_list((list, *list_type), &Open::nil());
                self.collected(elements, ty)
            }
            (Kind::Method(Method::Values) | Kind::Elements, [map], [Type::Map(..)]) if self.is_closed_map(map) => {
                let entry =
                    |(key, value)| if op.kind == Kind::Elements { pair(Open::Known(key), value) } else { value };
                Some(Open::list(self.entries(map).0.into_iter().rev().map(entry).collect(), Open::nil()))
            }
            (Kind::Method(Method::Keys), [map], _) if self.is_closed_map(map) => {
                Some(Open::Known(Value::set(self.entries(map).0.into_iter().map(|entry| entry.0))))
            }
            (Kind::Free, [phrase], _) => self.settle(phrase).map(|phrase| {
                let is_wanted = |name: &AnyName| matches!(ty, Type::Set(Type::Name(kind)) if *kind == name.kind());
                Open::Known(Value::set(phrase.all_free_names().into_iter().filter(is_wanted).map(Value::new)))
            }),
            (Kind::Unknowns, [term], _) => {
                let is_unknown = |it: &Open| {
                    self.variables.type_of(it).is_some_and(|own| matches!(ty, Type::Set(sort) if *sort == own))
                };
                let open = self.variables.open_in(term).into_iter().map(Open::Variable);
                Some(Open::compound(Shape::Unknowns, open.filter(is_unknown)))
            }
            (Kind::Method(Method::Difference), [own, others], _) if self.are_unknowns(own) => {
                Some(self.generalised(own, others))
            }
            (Kind::Instantiate, [bindings, term, unknowns], _) => {
                Some(pair(self.instantiated(term, unknowns), bindings.clone()))
            }
            _ => {
                let known: Option<Vec<Value>> = operands.iter().map(|operand| self.variables.value(operand)).collect();
                let Some(found) = known.and_then(|operands| of_known(&op.kind, &operands)) else { return true };
                Some(Open::Known(found))
            }
        };
        found.is_some_and(|found| self.variables.unify(&value, &found))
    }

    fn usual_length(&mut self) -> usize {
        if self.generator.random.one_in(2) { self.generator.style.length } else { self.generator.random.below(3) }
    }

    /// The elements of a list. If it is open it gets as many as `like` has, or else a few.
    fn some_list(&mut self, list: (&Open, Type), like: &Open) -> Vec<Open> {
        let length = match self.variables.elements(like) {
            (elements, Open::Compound(Shape::Nil, _)) if !elements.is_empty() => elements.len(),
            _ => self.usual_length(),
        };
        self.closed_list(list, length)
    }

    fn is_closed_map(&self, map: &Open) -> bool {
        matches!(self.entries(map).1, Open::Known(_))
    }

    /// An element that does not fit the pattern or the condition is left out.
    fn comprehension(
        &mut self,
        instance: &Instance,
        elements: Vec<Open>,
        (place, block): (Place, &Block),
        size: isize,
    ) -> Option<Open> {
        let (actions, mut results): (Vec<&Action>, _) = (block.actions.iter().collect(), Vec::new());
        for element in elements {
            let mut turn = instance.clone();
            let fits = self.attempt(|solver| {
                solver.unify_place(&mut turn, place, &element)
                    && solver.give_shapes(&mut turn, &actions)
                    && solver.meet(&mut turn, &actions, size)
            });
            if fits {
                results.push(self.term(&mut turn, block.result));
            }
        }
        self.variables.proceed().then(|| Open::list(results, Open::nil()))
    }

    fn collected(&mut self, elements: Vec<Open>, ty: Type) -> Option<Open> {
        if let Type::Map(key, value) = ty {
            return elements.iter().try_fold(Open::Known(Value::map([])), |map, entry| {
                let (key, value) = (self.variables.fresh(*key), self.variables.fresh(*value));
                let is_entry = self.variables.unify(entry, &pair(key.clone(), value.clone()));
                self.settle(&key).filter(|_| is_entry).map(|_| Open::compound(Shape::Update, [map, key, value]))
            });
        }
        // A set is often made to learn that its elements differ.
        let mut values: Vec<Value> = elements.iter().filter_map(|element| self.variables.value(element)).collect();
        for element in &elements {
            if let Some(Type::Name(kind)) = self.variables.type_of(element) {
                let mut unused = self.generator.pools[usize::from(kind)].iter().map(|name| Value::new(*name));
                let name = unused.find(|name| !values.contains(name))?;
                self.variables.unify(element, &Open::Known(name.clone()));
                values.push(name);
            }
        }
        let values = elements.iter().map(|element| self.settle(element)).collect::<Option<Vec<_>>>()?;
        Some(Open::Known(if let Type::Bag(_) = ty { Value::bag(values) } else { Value::set(values) }))
    }

    fn are_unknowns(&self, set: &Open) -> bool {
        matches!(self.variables.head(set), Open::Compound(Shape::Unknowns, _))
    }

    /// The unknowns of one set that the other lacks.
    fn generalised(&self, own: &Open, others: &Open) -> Open {
        let (own, others) = (self.variables.open_in(own), self.variables.open_in(others));
        Open::compound(Shape::Unknowns, own.into_iter().filter(|it| !others.contains(it)).map(Open::Variable))
    }

    fn instantiated(&mut self, term: &Open, unknowns: &Open) -> Open {
        let old = if self.are_unknowns(unknowns) { self.variables.open_in(unknowns) } else { Vec::new() };
        let renew = |old| Some((old, self.variables.fresh(self.variables.type_of(&Open::Variable(old))?)));
        let new: Vec<(usize, Open)> = old.into_iter().filter_map(renew).collect();
        self.variables.replaced(term, &new)
    }

    /// Where a rule must give `target[replacement / name]`, chooses the three so that it does: some part of the value
    /// that is wanted is what replaces the name.
    pub(super) fn invert_substitution(&mut self, instance: &mut Instance, place: Place) -> Option<()> {
        let op = self.op(instance.judgment, place).filter(|op| op.kind == Kind::Substitute(vec![false]))?;
        let (value, operands) = (self.term(instance, place), self.operands(instance, op));
        let [target, replacement, name] = &operands[..] else { return None };
        let (Type::Sort(sort), Type::Name(kind)) =
            (self.variables.type_of(replacement)?, self.variables.type_of(name)?)
        else {
            return None;
        };
        let is_variable = |it: &&&sos_core::description::Constructor| {
            matches!(it.form, Form::Variable) && it.fields[0].ty == Type::Name(kind)
        };
        self.variables.type_of(target)?;
        let (whole, name) = (self.settle(&value)?, self.settle(name)?);
        let variable = Value::node(sort.constructors.iter().find(is_variable)?, vec![name]);
        let parts = crate::generate::parts_within(&whole).filter(|part| part.sort() == Some(sort));
        let parts: Vec<Value> = parts.map(Data::to_value).collect();
        let part = self.generator.random.pick(&parts).filter(|_| !self.generator.random.one_in(4));
        if let Some(part) = part {
            self.variables.unify(replacement, &Open::Known(part.clone()));
        }
        let abstracted = part.map_or(whole.clone(), |part| with_replaced(&whole, part, &variable));
        self.variables.unify(target, &Open::Known(abstracted)).then_some(())
    }
}

const LONGEST_LIST: usize = 8;

/// The value of an operation on known operands, if it is one of those that rules most often test.
fn of_known(kind: &Kind, operands: &[Value]) -> Option<Value> {
    let keys = |collection: &Value| {
        let step = if matches!(collection.view(), View::Map(_)) { 2 } else { 1 };
        parts_of(collection).into_iter().step_by(step).collect::<Vec<_>>()
    };
    Some(match (kind, operands) {
        (Kind::Length, [collection]) => Value::new(Int::from(keys(collection).len())),
        (Kind::Method(Method::IsEmpty), [collection]) => Value::new(keys(collection).is_empty()),
        (Kind::Method(Method::Contains), [collection, element]) => Value::new(keys(collection).contains(element)),
        (Kind::Method(Method::IsSubset), [own, other]) => {
            Value::new(keys(own).iter().all(|it| keys(other).contains(it)))
        }
        (Kind::Substitute(are_lists), [target, replacement, name]) if *are_lists == [false] => {
            target.checked_substitute([(name.get::<AnyName>()?, replacement as &dyn Data)])?
        }
        _ => return None,
    })
}
