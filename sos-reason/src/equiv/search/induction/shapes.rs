//! The *shape* of a thread is its point in the program: what is left of it once integers and stores are forgotten.

use crate::equiv::trusted::arithmetic::{Spent, Work};
use crate::equiv::trusted::statement::Statement;
use crate::equiv::trusted::symbolic::{Case, Control, Form, Sym, Tag};
use crate::generate::types_within;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use sos_core::__private::guard;
use sos_core::description::{Sort, Type};
use std::cell::{Cell, RefCell};
use std::hash::{BuildHasher, Hash};

/// Shared parts can make a thread vast. Beyond so many nodes, the rest counts as it is written.
const LARGEST: u64 = 1 << 16;

/// A hash of a shape. Two shapes with one hash can only lose a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape(u64);

pub(super) struct Shapes {
    /// The parts of the two phrases. Their literals tell points apart, unlike those that a run computes.
    written: FxHashSet<Sym>,
    /// The variables below this number are those of the statement.
    pub(super) given: u32,
    is_code: RefCell<FxHashMap<&'static Sort, bool>>,
    holds_code: RefCell<FxHashMap<Type, bool>>,
    /// How many nodes have been looked at since that was last paid for.
    unpaid: Cell<u64>,
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl Shapes {
    pub(super) fn new(statement: &Statement) -> Shapes {
        let is_integer = |part: &Sym| part.as_poly().is_some();
        let is_literal =
            |part: &Sym| is_integer(part) || !part.parts().is_empty() && part.parts().iter().all(is_integer);
        let is_phrase =
            |part: &Sym| part.as_variable().is_some() || matches!(part.tag(), Some(Tag::Node(_) | Tag::Cons));
        let parts = statement.phrases.iter().flat_map(Sym::within);
        let written = parts.filter(|part| is_phrase(part) && !is_literal(part)).cloned().collect();
        Shapes {
            written,
            given: statement.variables(),
            is_code: RefCell::default(),
            holds_code: RefCell::default(),
            unpaid: Cell::new(0),
        }
    }

    pub(super) fn pay(&self, work: &mut Work) -> Result<(), Spent> {
        work.spend(self.unpaid.take())
    }

    /// Whether it is a part of one of the two phrases, of which the case knows no more than is written.
    pub(super) fn is_written(&self, case: &Case, value: &Sym) -> bool {
        self.written.contains(value)
            && (value.is_ground()
                || !(0..self.given).any(|variable| case.is_bound(variable))
                || !value.variables().any(|variable| case.is_bound(variable)))
    }

    /// Whether it means the same in every case.
    pub(super) fn is_fixed(&self, value: &Sym) -> bool {
        value.variables().all(|variable| variable < self.given)
    }

    /// Whether a value of this type can hold a phrase of any size.
    pub(super) fn holds_code(&self, ty: Type) -> bool {
        let holds_code = || types_within(ty).into_iter().any(|ty| matches!(ty, Type::Sort(sort) if self.is_code(sort)));
        *self.holds_code.borrow_mut().entry(ty).or_insert_with(holds_code)
    }

    fn is_code(&self, sort: &'static Sort) -> bool {
        let is_recursive = || crate::equiv::trusted::symbolic::is_recursive(Type::Sort(sort));
        *self.is_code.borrow_mut().entry(sort).or_insert_with(is_recursive)
    }

    pub(super) fn of(&self, case: &Case, values: &[Sym]) -> Shape {
        let mut names = Vec::new();
        Shape(hash(values.iter().map(|value| self.shape(case, value, false, &mut names)).collect::<Vec<_>>()))
    }

    pub(super) fn of_thread(&self, case: &Case, thread: &Sym) -> Shape {
        self.of(case, std::slice::from_ref(thread))
    }

    /// The shape of a thread's goal, without its stack.
    pub(super) fn of_goal(&self, case: &Case, thread: &Sym) -> Option<Shape> {
        let Some(Control::Goal(_, goal)) = thread.control() else { return None };
        Some(self.of(case, std::slice::from_ref(goal)))
    }

    /// `None` for what is only data. Unknown names are told apart by the order in which they are met.
    fn shape(&self, case: &Case, value: &Sym, is_in_code: bool, names: &mut Vec<u32>) -> Option<u64> {
        self.unpaid.set(self.unpaid.get() + 1);
        if self.unpaid.get() > LARGEST || self.is_written(case, value) {
            return Some(hash(value));
        }
        let value = case.head(value);
        let tag = match value.form() {
            Form::Integer(_) => return None,
            Form::Constant(constant) => return (is_in_code || value.as_name().is_some()).then(|| hash(constant)),
            Form::Variable(variable) if matches!(variable.ty, Type::Name(_)) => {
                names.extend((!names.contains(&variable.number)).then_some(variable.number));
                return Some(hash(names.iter().position(|name| *name == variable.number)));
            }
            Form::Variable(_) => return None,
            Form::Data(Tag::Updated(ty), _) => return self.shape_of_map(case, &value, *ty),
            Form::Data(tag, _) => *tag,
        };
        let is_in_code = is_in_code || matches!(tag, Tag::Node(constructor) if self.is_code(constructor.sort));
        let parts: Vec<Option<u64>> =
            value.parts().iter().map(|it| guard(|| self.shape(case, it, is_in_code, names))).collect();
        let is_data = match tag {
            Tag::Empty(_) | Tag::Nil | Tag::Append => true,
            Tag::Node(_) | Tag::Bool(_) | Tag::Tuple | Tag::None | Tag::Some | Tag::Cons => !is_in_code,
            _ => false,
        };
        if is_data && parts.iter().all(Option::is_none) { None } else { Some(hash((tag, parts))) }
    }

    /// A map counts by the code in it, in whatever order its keys were set.
    fn shape_of_map(&self, case: &Case, map: &Sym, ty: Type) -> Option<u64> {
        let (Type::Map(_, value) | Type::Total(_, value)) = ty else { return None };
        if !matches!(value, Type::Sort(_) | Type::Tuple(_) | Type::List(_)) || !self.holds_code(*value) {
            return None;
        }
        let entry = |(key, slot): &(Sym, Sym)| {
            let code = guard(|| self.shape(case, slot, false, &mut Vec::new()))?;
            Some(hash((self.shape(case, key, false, &mut Vec::new()), code)))
        };
        case.entries(map)
            .join()
            .parts()
            .get(1..)?
            .chunks(2)
            .filter_map(|it| entry(&(it[0].clone(), it[1].clone())))
            .reduce(u64::wrapping_add)
    }
}
