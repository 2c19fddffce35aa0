//! Terms with logic variables, and their unification.

use sos_core::description::{Constructor, Type};
use sos_core::{Data, List, Value, View};
use std::cell::Cell;
use std::rc::Rc;

/// What holds the parts of a compound term together.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Node(&'static Constructor),
    Tuple,
    Nil,
    Cons,
    None,
    Some,
    /// A map, a key and a value: the map, updated.
    Update,
    /// The set of these unknowns.
    Unknowns,
}

#[derive(Clone)]
pub(super) enum Open {
    Variable(usize),
    Known(Value),
    Compound(Shape, Rc<[Open]>),
}

impl Open {
    pub(super) fn compound(shape: Shape, parts: impl IntoIterator<Item = Open>) -> Open {
        Open::Compound(shape, parts.into_iter().collect())
    }

    pub(super) fn list(elements: Vec<Open>, rest: Open) -> Open {
        elements.into_iter().rfold(rest, |rest, first| Open::compound(Shape::Cons, [first, rest]))
    }

    pub(super) fn nil() -> Open {
        Open::compound(Shape::Nil, [])
    }

    /// The outermost layer of a known value, if it has parts that unification can see.
    pub(super) fn unfolded(self) -> Open {
        let Open::Known(value) = &self else { return self };
        let parts =
            || value.view().into_parts().into_iter().map(|part| Open::Known(part.to_value())).collect::<Vec<_>>();
        match value.view() {
            View::Node(constructor, _) => Open::compound(Shape::Node(constructor), parts()),
            View::Tuple(_) => Open::compound(Shape::Tuple, parts()),
            View::Option(part) => Open::compound(if part.is_some() { Shape::Some } else { Shape::None }, parts()),
            View::List(_) => match value.get::<List<Value>>().as_ref().and_then(List::split_first) {
                Some((first, rest)) => {
                    Open::compound(Shape::Cons, [first.clone(), Value::new(rest.clone())].map(Open::Known))
                }
                None => Open::nil(),
            },
            _ => self.clone(),
        }
    }
}

/// The logic variables, with a trail by which their bindings are undone.
pub(super) struct Variables {
    /// How many more terms may be looked at. Shared parts can make a small term stand for a huge tree.
    work: Cell<usize>,
    slots: Vec<(Option<Open>, Type)>,
    trail: Vec<usize>,
}

/// A moment to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    variables: usize,
    trail: usize,
}

impl Variables {
    pub(super) fn new(work: usize) -> Variables {
        Variables { work: Cell::new(work), slots: Vec::new(), trail: Vec::new() }
    }

    /// Counts a unit of work. Once this is false, everything fails.
    pub(super) fn proceed(&self) -> bool {
        self.work.replace(self.work.get().saturating_sub(1)) > 0
    }

    /// Holds back all the work that is left but `allowed`. Gives what to [release](Self::release) afterwards.
    pub(super) fn hold_back(&self, allowed: usize) -> usize {
        let held = self.work.get().saturating_sub(allowed);
        self.work.set(self.work.get() - held);
        held
    }

    pub(super) fn release(&self, held: usize) {
        self.work.set(self.work.get() + held);
    }

    pub(super) fn fresh(&mut self, ty: Type) -> Open {
        self.slots.push((None, ty));
        Open::Variable(self.slots.len() - 1)
    }

    /// The type of a term that is still open.
    pub(super) fn type_of(&self, term: &Open) -> Option<Type> {
        if let Open::Variable(variable) = self.head(term) { Some(self.slots[variable].1) } else { None }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { variables: self.slots.len(), trail: self.trail.len() }
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        self.trail.drain(mark.trail..).for_each(|variable| self.slots[variable].0 = None);
    }

    /// Whether a variable that was there at the mark has been bound since.
    pub(super) fn has_narrowed(&self, mark: Mark) -> bool {
        self.trail[mark.trail..].iter().any(|variable| *variable < mark.variables)
    }

    /// Follows bindings to a term that is not a bound variable.
    pub(super) fn head(&self, term: &Open) -> Open {
        let mut term = term;
        while let Open::Variable(variable) = term
            && let Some(binding) = &self.slots[*variable].0
        {
            term = binding;
        }
        term.clone()
    }

    pub(super) fn unify(&mut self, left: &Open, right: &Open) -> bool {
        match (self.head(left), self.head(right)) {
            _ if !self.proceed() => false,
            (Open::Variable(a), Open::Variable(b)) => a == b || self.bind(a.max(b), Open::Variable(a.min(b))),
            (Open::Variable(variable), term) | (term, Open::Variable(variable)) => {
                !self.occurs(variable, &term) && self.bind(variable, term)
            }
            (Open::Known(a), Open::Known(b)) => a == b,
            (left, right) => match (left.unfolded(), right.unfolded()) {
                // Maps are equal in more ways than their updates show. Running the rules forwards settles it.
                (Open::Compound(Shape::Update, _), _) | (_, Open::Compound(Shape::Update, _)) => true,
                (Open::Compound(a, left), Open::Compound(b, right)) if a == b && left.len() == right.len() => {
                    sos_core::__private::guard(|| left.iter().zip(&*right).all(|(left, right)| self.unify(left, right)))
                }
                _ => false,
            },
        }
    }

    fn bind(&mut self, variable: usize, term: Open) -> bool {
        self.slots[variable].0 = Some(term);
        self.trail.push(variable);
        true
    }

    fn occurs(&self, variable: usize, term: &Open) -> bool {
        match self.head(term) {
            _ if !self.proceed() => true,
            Open::Variable(other) => other == variable,
            Open::Known(_) => false,
            Open::Compound(_, parts) => {
                sos_core::__private::guard(|| parts.iter().any(|part| self.occurs(variable, part)))
            }
        }
    }

    /// The variables that are still open in a term, each once.
    pub(super) fn open_in(&self, term: &Open) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), vec![term.clone()]);
        while let Some(term) = pending.pop().filter(|_| self.proceed()) {
            match self.head(&term) {
                Open::Variable(variable) if !found.contains(&variable) => found.push(variable),
                Open::Compound(_, parts) => pending.extend(parts.iter().cloned()),
                _ => {}
            }
        }
        found
    }

    /// A copy of a term, with other terms for some open variables.
    pub(super) fn replaced(&self, term: &Open, replacements: &[(usize, Open)]) -> Open {
        match self.head(term) {
            Open::Variable(variable) => replacements
                .iter()
                .find(|entry| entry.0 == variable)
                .map_or(Open::Variable(variable), |it| it.1.clone()),
            Open::Compound(shape, parts) if self.proceed() => {
                let copy = |part| sos_core::__private::guard(|| self.replaced(part, replacements));
                Open::compound(shape, parts.iter().map(copy))
            }
            other => other,
        }
    }

    /// The elements of a list as far as they are known, and what follows them.
    pub(super) fn elements(&self, list: &Open) -> (Vec<Open>, Open) {
        let (mut elements, mut rest) = (Vec::new(), self.head(list).unfolded());
        while let Open::Compound(Shape::Cons, parts) = rest.clone() {
            elements.push(parts[0].clone());
            rest = self.head(&parts[1]).unfolded();
        }
        (elements, rest)
    }

    /// The value of a term without open variables.
    pub(super) fn value(&self, term: &Open) -> Option<Value> {
        let (shape, parts) = match self.head(term) {
            _ if !self.proceed() => return None,
            Open::Variable(_) => return None,
            Open::Known(value) => return Some(value),
            Open::Compound(shape, parts) => (shape, parts),
        };
        let parts =
            sos_core::__private::guard(|| parts.iter().map(|part| self.value(part)).collect::<Option<Vec<_>>>())?;
        Some(match (shape, &parts[..]) {
            (Shape::Node(constructor), _) => (constructor.build)(&parts)?,
            (Shape::Tuple, _) => Value::tuple(parts),
            (Shape::Cons, [first, rest]) => Value::new(sos_core::List::cons(first.clone(), rest.get()?)),
            (Shape::None | Shape::Some, _) => Value::new(parts.first().cloned()),
            (Shape::Update, [map, key, value]) => {
                let View::Map(entries) = map.view() else { return None };
                let entries = entries.into_iter().map(|(key, value)| (key.to_value(), Data::to_value(value)));
                Value::map(entries.chain([(key.clone(), value.clone())]))
            }
            _ => Value::list([]),
        })
    }
}
