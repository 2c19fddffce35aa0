//! Lists and maps that are only partly known. Each is given with its type.

use super::Solver;
use super::terms::{Open, Shape};
use sos_core::description::Type;
use sos_core::{Data, Value, View};

impl Solver<'_> {
    /// The elements of a list, after filling its open end up to `length`.
    pub(super) fn closed_list(&mut self, (list, ty): (&Open, Type), length: usize) -> Vec<Open> {
        let (mut elements, rest) = self.variables.elements(list);
        if let (Open::Variable(_), Type::List(element)) = (&rest, ty) {
            let more: Vec<Open> = (elements.len()..length).map(|_| self.variables.fresh(*element)).collect();
            self.variables.unify(&rest, &Open::list(more.clone(), Open::nil()));
            elements.extend(more);
        }
        elements
    }

    pub(super) fn member(&mut self, list: (&Open, Type), element: &Open) -> bool {
        let length = 1 + self.generator.random.below(2);
        let elements = self.closed_list(list, length);
        self.any_of(elements.len(), |solver, index| solver.variables.unify(element, &elements[index]))
    }

    /// Makes `whole` the two lists one after the other. An open `front` is short, or a part of what `whole` has.
    pub(super) fn joined(&mut self, front: (&Open, Type), back: &Open, whole: &Open) -> bool {
        let longest = self.variables.elements(whole).0.len().max(1);
        self.any_of(longest + 1, |solver, length| {
            let elements = solver.closed_list(front, length);
            solver.variables.unify(whole, &Open::list(elements, back.clone()))
        })
    }

    /// Makes `key` a key of the map and `value` its value: one of the entries so far, or a new one if the map is open.
    pub(super) fn entry(&mut self, (map, ty): (&Open, Type), key: &Open, value: &Open) -> bool {
        let (entries, base) = self.entries(map);

        let is_old = self.any_of(entries.len(), |solver, index| {
            let (other, entry) = &entries[index];
            solver.variables.unify(key, &Open::Known(other.clone())) && solver.variables.unify(value, entry)
        });
        if is_old {
            return true;
        }
        if !matches!(base, Open::Variable(_)) {
            return matches!(ty, Type::Total(..));
        }
        let rest = self.variables.fresh(ty);
        self.settle(key).is_some_and(|key| entries.iter().all(|(other, _)| *other != key))
            && self.variables.unify(&base, &Open::compound(Shape::Update, [rest, key.clone(), value.clone()]))
    }

    /// The entries that no later one hides, and the map beneath all updates.
    pub(super) fn entries(&self, map: &Open) -> (Vec<(Value, Open)>, Open) {
        let (mut entries, mut base) = (Vec::<(Value, Open)>::new(), self.variables.head(map));
        let mut add = |key: Option<Value>, value: Open| {
            let key = key.filter(|key| entries.iter().all(|(other, _)| other != key));
            entries.extend(key.map(|key| (key, value)));
        };
        while let Open::Compound(Shape::Update, parts) = base.clone() {
            add(self.variables.value(&parts[1]), parts[2].clone());
            base = self.variables.head(&parts[0]);
        }
        if let Open::Known(known) = &base
            && let View::Map(known) = known.view()
        {
            known.into_iter().for_each(|(key, value)| add(Some(key.to_value()), Open::Known(Data::to_value(value))));
        }
        (entries, base)
    }
}
