//! Phrases as they are written, each stored once.
//!
//! A [`Value`] ignores the choice of bound names, which is wrong where a binder may capture something in a `$name`:
//! `\x. $m` is not `\y. $m`. Here two terms are equal only if they are the same text.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use sos_core::__private::{guard, order};
use sos_core::description::Constructor;
use sos_core::{AnyName, Data, Typed, Value, View};
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(u32);

/// A term without its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Op(u32);

pub(crate) type Children = SmallVec<[Term; 3]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Node(&'static Constructor),
    Tuple,
    List,
    Option,
    Leaf(Leaf),
}

/// A literal, a name or a `$name`; also a set or a map, inside which nothing is rewritten.
#[derive(Clone)]
pub(crate) struct Leaf(Value);

impl PartialEq for Leaf {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 && order(&self.0, &other.0).is_eq()
    }
}

impl Eq for Leaf {}

impl Hash for Leaf {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

struct Entry {
    op: Op,
    children: Children,
    size: u64,
    weight: u64,
    holds_meta: bool,
    value: Option<Value>,
}

#[derive(Default)]
pub(crate) struct Terms {
    shapes: Vec<Shape>,
    ops: FxHashMap<Shape, Op>,
    entries: Vec<Entry>,
    known: FxHashMap<(Op, Children), Term>,
}

/// Whether `$name` occurs anywhere.
pub(crate) fn holds_meta(data: &dyn Data) -> bool {
    crate::generate::parts_within(data).any(|part| matches!(part.view(), View::Meta(_)))
}

impl Terms {
    pub(crate) fn op_for(&mut self, shape: Shape) -> Op {
        *self.ops.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Op(self.shapes.len() as u32 - 1)
        })
    }

    pub(crate) fn leaf_op(&mut self, data: impl Data) -> Op {
        self.op_for(Shape::Leaf(Leaf(Value::new(data))))
    }

    pub(crate) fn new_leaf(&mut self, data: impl Data) -> Term {
        let op = self.leaf_op(data);
        self.make(op, Children::new())
    }

    pub(crate) fn make(&mut self, op: Op, children: Children) -> Term {
        let key = (op, children);
        if let Some(&term) = self.known.get(&key) {
            return term;
        }
        let (term, children) = (Term(self.entries.len() as u32), key.1.clone());
        let size = children.iter().fold(1, |size, &child| self.size(child).saturating_add(size));
        let weight =
            children.iter().fold(self.op_weight(op), |weight, &child| self.weight(child).saturating_add(weight));
        let holds_meta = children.iter().any(|&child| self.holds_meta(child))
            || matches!(self.shape(op), Shape::Leaf(leaf) if holds_meta(&leaf.0));
        self.entries.push(Entry { op, children, size, weight, holds_meta, value: None });
        self.known.insert(key, term);
        term
    }

    /// The term for a value, unless it has more nodes than `room`.
    pub(crate) fn import(&mut self, data: &dyn Data, mut room: usize) -> Option<Term> {
        self.import_within(data, &mut room)
    }

    fn import_within(&mut self, data: &dyn Data, room: &mut usize) -> Option<Term> {
        *room = room.checked_sub(1)?;
        let view = data.view();
        let op = self.op_for(match view {
            View::Node(constructor, _) => Shape::Node(constructor),
            View::Tuple(_) => Shape::Tuple,
            View::List(_) => Shape::List,
            View::Option(_) => Shape::Option,
            _ => return Some(self.new_leaf(data.to_value())),
        });
        let children =
            guard(|| view.into_parts().iter().map(|part| self.import_within(*part, room)).collect::<Option<_>>())?;
        Some(self.make(op, children))
    }

    pub(crate) fn export(&mut self, term: Term) -> Value {
        if let Some(value) = &self.entry(term).value {
            return value.clone();
        }
        let mut parts: Vec<Value> = guard(|| self.children(term).into_iter().map(|child| self.export(child)).collect());
        let value = match self.shape(self.op(term)) {
            Shape::Node(constructor) => Value::node(constructor, parts),
            Shape::Tuple => Value::tuple(parts),
            Shape::List => Value::list(parts),
            Shape::Option => Value::new(parts.pop()),
            Shape::Leaf(leaf) => leaf.0.clone(),
        };
        self.entries[term.0 as usize].value.insert(value).clone()
    }

    fn entry(&self, term: Term) -> &Entry {
        &self.entries[term.0 as usize]
    }

    fn shape(&self, op: Op) -> &Shape {
        &self.shapes[op.0 as usize]
    }

    pub(crate) fn op(&self, term: Term) -> Op {
        self.entry(term).op
    }

    pub(crate) fn children(&self, term: Term) -> Children {
        self.entry(term).children.clone()
    }

    /// The number of nodes, counting a shared one each time.
    pub(crate) fn size(&self, term: Term) -> u64 {
        self.entry(term).size
    }

    /// What simplifying makes small: the number of phrases and then, to break ties, that of names.
    pub(crate) fn weight(&self, term: Term) -> u64 {
        self.entry(term).weight
    }

    pub(crate) fn op_weight(&self, op: Op) -> u64 {
        match self.shape(op) {
            Shape::Leaf(leaf) => match leaf.0.view() {
                View::Name(_) => 1,
                View::Meta(_) => 64,
                _ => 0,
            },
            _ => 64,
        }
    }

    pub(crate) fn holds_meta(&self, term: Term) -> bool {
        self.entry(term).holds_meta
    }

    pub(crate) fn is_meta(&self, op: Op) -> bool {
        matches!(self.shape(op), Shape::Leaf(leaf) if matches!(leaf.0.view(), View::Meta(_)))
    }

    pub(crate) fn constructor_of(&self, op: Op) -> Option<&'static Constructor> {
        if let Shape::Node(constructor) = self.shape(op) { Some(constructor) } else { None }
    }

    pub(crate) fn constructor(&self, term: Term) -> Option<&'static Constructor> {
        self.constructor_of(self.op(term))
    }

    pub(crate) fn leaf<T: Typed>(&self, term: Term) -> Option<T> {
        if let Shape::Leaf(leaf) = self.shape(self.op(term)) { leaf.0.get() } else { None }
    }

    pub(crate) fn name(&self, term: Term) -> Option<AnyName> {
        self.leaf(term)
    }

    /// The terms inside these, themselves too, each once and outermost first.
    pub(crate) fn within(&self, roots: &[Term]) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<Term> = roots.iter().copied().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.entry(term).children.iter().filter(|&&child| seen.insert(child)));
            next += 1;
        }
        found
    }

    pub(crate) fn at(&self, term: Term, place: &[usize]) -> Option<Term> {
        place.iter().try_fold(term, |term, &index| self.entry(term).children.get(index).copied())
    }

    /// `term` with `part` at a place that it has.
    pub(crate) fn replace(&mut self, term: Term, place: &[usize], part: Term) -> Term {
        let Some((&index, below)) = place.split_first() else { return part };
        let mut children = self.children(term);
        children[index] = guard(|| self.replace(children[index], below, part));
        self.make(self.op(term), children)
    }

    /// The deepest place outside which two terms are the same.
    pub(crate) fn place_of_difference(&self, mut a: Term, mut b: Term) -> Vec<usize> {
        let mut place = Vec::new();
        loop {
            let (left, right) = (&self.entry(a).children, &self.entry(b).children);
            let mut differing = (0..left.len().min(right.len())).filter(|&index| left[index] != right[index]);
            match (differing.next(), differing.next()) {
                (Some(index), None) if self.op(a) == self.op(b) && left.len() == right.len() => {
                    place.push(index);
                    (a, b) = (left[index], right[index]);
                }
                _ => return place,
            }
        }
    }
}
