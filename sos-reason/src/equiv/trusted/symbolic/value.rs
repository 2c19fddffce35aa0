//! Values with variables in them.

use crate::equiv::trusted::arithmetic::{Poly, Spent, Work};
use sos_core::__private::guard;
use sos_core::description::{Constructor, Type};
use sos_core::{AnyName, Int, Value};
use sos_load::__private::typed::steps::Place;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// A symbolic value. `==` compares how two are written, and knows nothing of a case.
#[derive(Clone)]
pub(crate) struct Sym(Arc<Node>);

struct Node {
    form: Form,
    hash: u64,
    size: u64,
    is_ground: bool,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Integer(Poly),
    /// A name, a string, or a value of a Rust type.
    Constant(Value),
    /// Of any type but `Int`. It is numbered together with the variables of polynomials.
    Variable(Variable),
    Data(Tag, Vec<Sym>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variable {
    pub(crate) number: u32,
    pub(crate) ty: Type,
    /// Whether it holds no name that is bound around it or substituted for, so that substitution passes it by.
    pub(crate) is_inert: bool,
}

/// What the parts of a [`Form::Data`] make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tag {
    Node(&'static Constructor),
    Tuple,
    Bool(bool),
    None,
    Some,
    Nil,
    Cons,
    /// One list and then another.
    Append,
    /// The map or set of this type in which nothing is set.
    Empty(Type),
    /// A map or set of this type, then keys and their slots in turn. Of equal keys the first counts.
    Updated(Type),

    // The questions that a case may know the answer to.
    /// A goal of this judgment.
    Goal(usize),
    /// What a map has for a key.
    Slot,
    Equal,
    /// Whether a value has this variant.
    Is(usize),
    Length,
    Definitions,
    /// An integer that some choice gave.
    Chosen,
    /// The operation at this place of this judgment, on operands for which it cannot be followed.
    Operation(usize, Place),

    // The parts of a thread, which `machine` explains.
    Thread,
    Returned,
    Configuration,
    Shows,
    /// A judgment and a node of its graph.
    Frame(usize, usize),
    Start,
    Finish,
}

impl Tag {
    /// The index that a `Switch` knows it by.
    pub(crate) fn variant(self) -> Option<usize> {
        match self {
            Tag::Node(constructor) => Some(constructor.index),
            Tag::Tuple | Tag::Bool(false) | Tag::None | Tag::Nil => Some(0),
            Tag::Bool(true) | Tag::Some | Tag::Cons => Some(1),
            _ => None,
        }
    }

    /// The variant of a type with this index, and the types of its parts.
    pub(crate) fn of_variant(ty: Type, variant: usize) -> Option<(Tag, Vec<Type>)> {
        Some(match (ty, variant) {
            (Type::Sort(sort), _) => {
                let constructor = *sort.constructors.get(variant)?;
                (Tag::Node(constructor), constructor.fields.iter().map(|field| field.ty).collect())
            }
            (Type::Tuple(parts), 0) => (Tag::Tuple, parts.to_vec()),
            (Type::Bool, 0 | 1) => (Tag::Bool(variant == 1), Vec::new()),
            (Type::Option(_), 0) => (Tag::None, Vec::new()),
            (Type::Option(part), 1) => (Tag::Some, vec![*part]),
            (Type::List(_), 0) => (Tag::Nil, Vec::new()),
            (Type::List(element), 1) => (Tag::Cons, vec![*element, ty]),
            _ => return None,
        })
    }
}

impl Sym {
    pub(crate) fn new(form: Form) -> Sym {
        let (size, is_ground) = match &form {
            Form::Integer(poly) => (1, poly.variable_terms().is_empty()),
            Form::Constant(_) => (1, true),
            Form::Variable(_) => (1, false),
            Form::Data(_, parts) => {
                (parts.iter().map(Sym::size).fold(1, u64::saturating_add), parts.iter().all(Sym::is_ground))
            }
        };
        Sym(Arc::new(Node { hash: rustc_hash::FxBuildHasher.hash_one(&form), form, size, is_ground }))
    }

    pub(crate) fn data(tag: Tag, parts: impl Into<Vec<Sym>>) -> Sym {
        Sym::new(Form::Data(tag, parts.into()))
    }

    pub(crate) fn integer(poly: Poly) -> Sym {
        Sym::new(Form::Integer(poly))
    }

    pub(crate) fn number(n: impl Into<Int>) -> Sym {
        Sym::integer(Poly::constant(n))
    }

    pub(crate) fn name(name: AnyName) -> Sym {
        Sym::new(Form::Constant(Value::new(name)))
    }

    pub(crate) fn variable(number: u32, ty: Type) -> Sym {
        match ty {
            Type::Int => Sym::integer(Poly::variable(number)),
            _ => Sym::new(Form::Variable(Variable { number, ty, is_inert: false })),
        }
    }

    pub(crate) fn truth(truth: bool) -> Sym {
        Sym::data(Tag::Bool(truth), [])
    }

    pub(crate) fn unit() -> Sym {
        Sym::data(Tag::Tuple, [])
    }

    pub(crate) fn option(part: Option<Sym>) -> Sym {
        part.map_or_else(|| Sym::data(Tag::None, []), |part| Sym::data(Tag::Some, [part]))
    }

    pub(crate) fn list(elements: Vec<Sym>) -> Sym {
        elements.into_iter().rfold(Sym::data(Tag::Nil, []), |rest, first| Sym::data(Tag::Cons, [first, rest]))
    }

    pub(crate) fn form(&self) -> &Form {
        &self.0.form
    }

    /// The number of nodes, counting a shared one each time.
    pub(crate) fn size(&self) -> u64 {
        self.0.size
    }

    /// Whether it has no variable.
    pub(crate) fn is_ground(&self) -> bool {
        self.0.is_ground
    }

    pub(crate) fn tag(&self) -> Option<Tag> {
        if let Form::Data(tag, _) = self.form() { Some(*tag) } else { None }
    }

    pub(crate) fn parts(&self) -> &[Sym] {
        if let Form::Data(_, parts) = self.form() { parts } else { &[] }
    }

    pub(crate) fn constructor(&self) -> Option<&'static Constructor> {
        if let Some(Tag::Node(constructor)) = self.tag() { Some(constructor) } else { None }
    }

    pub(crate) fn as_poly(&self) -> Option<&Poly> {
        if let Form::Integer(poly) = self.form() { Some(poly) } else { None }
    }

    pub(crate) fn as_variable(&self) -> Option<Variable> {
        if let Form::Variable(variable) = self.form() { Some(*variable) } else { None }
    }

    pub(crate) fn as_name(&self) -> Option<AnyName> {
        if let Form::Constant(value) = self.form() { value.get() } else { None }
    }

    /// Its type, if it is a map or a set.
    pub(crate) fn map_type(&self) -> Option<Type> {
        match self.form() {
            Form::Data(Tag::Empty(ty) | Tag::Updated(ty), _) => Some(*ty),
            Form::Variable(Variable { ty: ty @ (Type::Map(..) | Type::Total(..) | Type::Set(_)), .. }) => Some(*ty),
            _ => None,
        }
    }

    /// Whether its outermost part is one that a value of this type can have.
    pub(crate) fn fits(&self, ty: Type) -> bool {
        match (self.form(), ty) {
            (Form::Variable(variable), _) => variable.ty == ty,
            (Form::Integer(_), _) => ty == Type::Int,
            (Form::Constant(_), Type::Name(kind)) => self.as_name().is_some_and(|name| name.kind() == kind),
            (Form::Constant(_), _) => matches!(ty, Type::Text | Type::Rust(_)),
            (Form::Data(Tag::Empty(own) | Tag::Updated(own), _), _) => *own == ty,
            (Form::Data(Tag::Append, _), _) => matches!(ty, Type::List(_)),
            (Form::Data(tag, parts), _) => {
                let wanted = tag.variant().and_then(|variant| Tag::of_variant(ty, variant));
                wanted.is_some_and(|(wanted, types)| wanted == *tag && types.len() == parts.len())
            }
        }
    }

    /// The same with other parts.
    pub(crate) fn with_parts(&self, parts: Vec<Sym>) -> Sym {
        self.tag().map_or_else(|| self.clone(), |tag| Sym::data(tag, parts))
    }

    /// Itself and its parts at any depth, outermost first.
    pub(crate) fn within(&self) -> impl Iterator<Item = &Sym> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts().iter().rev());
            Some(next)
        })
    }

    /// The numbers of its variables, with repeats.
    pub(crate) fn variables(&self) -> impl Iterator<Item = u32> {
        self.within().flat_map(|part| match part.form() {
            Form::Integer(poly) => poly.variables(),
            Form::Variable(variable) => vec![variable.number],
            _ => Vec::new(),
        })
    }

    /// Replaces the variables for which `value_of` has a value, all at once.
    pub(crate) fn substitute(&self, work: &mut Work, value_of: &dyn Fn(u32) -> Option<Sym>) -> Result<Sym, Spent> {
        work.spend(1)?;
        Ok(match self.form() {
            _ if self.is_ground() => self.clone(),
            Form::Variable(variable) => value_of(variable.number).unwrap_or_else(|| self.clone()),
            Form::Integer(poly) => Sym::integer(work.substitute(poly, &|it| value_of(it)?.as_poly().cloned())?),
            _ => {
                let parts = self.parts().iter().map(|part| guard(|| part.substitute(work, value_of)));
                self.with_parts(parts.collect::<Result<_, _>>()?)
            }
        })
    }
}

impl PartialEq for Sym {
    fn eq(&self, other: &Sym) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.hash == other.0.hash && guard(|| self.0.form == other.0.form)
    }
}

impl Eq for Sym {}

impl Hash for Sym {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl std::fmt::Debug for Sym {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        guard(|| self.form().fmt(f))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        const SURELY_SHALLOW: u64 = 32;
        if let Form::Data(_, parts) = &mut self.form
            && self.size > SURELY_SHALLOW
        {
            guard(|| parts.clear());
        }
    }
}
